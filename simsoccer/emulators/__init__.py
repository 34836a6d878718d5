"""Simulated robots behind the real robots' wire protocols, in real time."""
