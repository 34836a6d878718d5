"""How a match is played, apart from who plays it."""

from collections.abc import Mapping
from typing import Literal

from simsoccer.core.checking import Seconds, checked, given_values
from simsoccer.simulation.options import SimulationOptions


class MatchOptions(SimulationOptions, frozen=True, kw_only=True):
    agents: Literal["inline", "processes"] = "inline"
    timeout: Seconds = 5.0  # of wall time for an agent's step; 0 means no limit


def match_options(given: Mapping[str, object]) -> MatchOptions:
    """Check options that a user gave. One that is None keeps its default."""
    return checked(given_values(given), MatchOptions, source="options")
