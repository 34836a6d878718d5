"""The Uppsala Underdogs of 2004: a strategy of automata, read from an XML file."""

from simsoccer.agents.automata.vocabulary import action, operator, predicate, timeout
from simsoccer.agents.teams.uppsala2004.team import Uppsala2004, Uppsala2004Params

__all__ = ["Uppsala2004", "Uppsala2004Params", "action", "operator", "predicate", "timeout"]
