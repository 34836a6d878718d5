"""rUNSWift's team of 2006: roles by time to the ball, positions by rule, and grab, dodge and shoot."""

from simsoccer.agents.teams.unsw2006.team import Unsw2006, Unsw2006Params

__all__ = ["Unsw2006", "Unsw2006Params"]
