"""A team for today's Nao league: roles, announced passes, set plays and a keeper that dives."""

from simsoccer.agents.teams.playmaker.formation import Formation
from simsoccer.agents.teams.playmaker.team import Pass, Playmaker, PlaymakerParams

__all__ = ["Formation", "Pass", "Playmaker", "PlaymakerParams"]
AGENT = Playmaker
