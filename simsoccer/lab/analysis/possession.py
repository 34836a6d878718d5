"""Which side has the ball. In a scramble the touches alternate, and possession does not."""

from simsoccer.core.geometry import Vec2
from simsoccer.core.players import Side

_SETTLED = 2.0  # s for which a side must have had the last touch


class Possession:
    """Places are in the world's frame."""

    def __init__(self) -> None:
        self.side: Side | None = None
        self._claim: tuple[Side, float, Vec2] | None = None  # the other side's first touch since ours

    def touch(self, side: Side, time: float, ball: Vec2) -> None:
        if self.side in (side, None):
            self.side, self._claim = side, None
        elif self._claim is None:
            self._claim = side, time, ball

    def settle(self, time: float, *, now: bool = False) -> tuple[Side, float, Vec2] | None:
        """If possession has changed: who lost it, when and where."""
        if self._claim is None or not (now or time - self._claim[1] >= _SETTLED):
            return None
        loser, (self.side, since, place), self._claim = self.side, self._claim, None
        return None if loser is None else (loser, since, place)
