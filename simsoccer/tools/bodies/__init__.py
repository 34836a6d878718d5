"""Measure and tune what a body does on its own: its walk, kicks, grab, blocks and get-up."""
