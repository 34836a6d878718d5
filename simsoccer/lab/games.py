"""One game of a tournament or comparison, as it is stored and reported."""

from typing import Literal

from msgspec import Struct

from simsoccer.lab.analysis.records import Analysis
from simsoccer.match.result import Result

Status = Literal["played", "crashed", "hung"]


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
