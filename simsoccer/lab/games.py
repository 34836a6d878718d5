"""One game of a tournament or comparison, as it is stored and reported."""

from typing import Literal

from msgspec import Struct

from simsoccer.lab.analysis.records import Analysis
from simsoccer.match.result import Result

Status = Literal["played", "crashed", "hung"]

_NO_PLAY = 1.0  # s of open play. A game that is only a shoot-out still has a tick in each half.


class Game(Struct, frozen=True):
    number: int  # from 1, in schedule order
    round: int  # 1, except in a knock-out
    home: str  # the entrants' names, as the user gave them
    away: str
    seed: int
    status: Status
    result: Result | None  # None unless it was played
    error: str = ""
    analysis: Analysis | None = None  # None too if it was played before matches were analysed

    @property
    def is_decider(self) -> bool:
        """Whether it was only a shoot-out, which settles a tie but says nothing about figures a game."""
        if self.result is None or self.result.shootout is None:
            return False
        return sum(self.result.stats["home"].time_by_zone.values()) < _NO_PLAY
