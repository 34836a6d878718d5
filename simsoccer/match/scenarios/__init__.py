"""Scenarios: a situation, things that happen to it, and what is expected of it."""
