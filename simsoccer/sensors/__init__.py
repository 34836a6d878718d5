"""Simulated senses: what each robot gets to know of the world."""
