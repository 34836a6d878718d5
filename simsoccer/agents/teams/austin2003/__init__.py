"""UT Austin Villa's team of 2003: a global map, sticky roles, and the chin-pinch turn."""

from simsoccer.agents.teams.austin2003.team import Austin2003

__all__ = ["Austin2003"]
