"""Tune a team's parameters, and test whether that helped."""
