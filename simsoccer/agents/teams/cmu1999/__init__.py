"""Carnegie Mellon's team of 1999: it pushes the ball, stops to look, and needs no radio."""

from simsoccer.agents.teams.cmu1999.team import Cmu1999

__all__ = ["Cmu1999"]
