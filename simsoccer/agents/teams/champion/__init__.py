"""The best parts of the five teams, with passing, kicks chosen by outcome, marking and an active keeper."""

from simsoccer.agents.teams.champion.team import Champion, ChampionParams

__all__ = ["Champion", "ChampionParams"]
