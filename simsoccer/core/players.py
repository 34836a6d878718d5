"""Who the robots of a match are."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from simsoccer.core.errors import choose

Side = Literal["home", "away"]
SIDES: tuple[Side, Side] = ("home", "away")
KEEPER = 1  # The keeper's number, unless a match names another.


def other_side(side: Side) -> Side:
    return "away" if side == "home" else "home"


class Player(Struct, frozen=True, gc=False):
    """Who a robot is."""

    side: Side
    number: int  # from 1

    @property
    def name(self) -> str:
        return f"{self.side}{self.number}"


def robot_index(name: str, players: Sequence[Player], key: str) -> int:
    """The robot that a user means by "home2" or "home.2", given under `key`."""
    names = [player.name for player in players]
    return names.index(choose(name.replace(".", "").replace(" ", ""), names, f"robot in '{key}':"))
