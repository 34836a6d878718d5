"""TT-UT Austin Villa's team of 2009: a hierarchy of tasks, and a kick for every direction."""

from simsoccer.agents.teams.austin2009.team import Austin2009

__all__ = ["Austin2009"]
