"""Tune a team's or a robot's parameters, and test whether that helped."""
