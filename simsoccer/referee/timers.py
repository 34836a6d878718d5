"""Counts of how long something has gone on. They are told only of the ticks in which it does."""

from msgspec import Struct

LONG_AGO = -(10**9)  # a tick
_DRAIN = 0.5  # ticks forgotten for each tick of pause


class Streak(Struct, gc=False):
    """Starts afresh after a pause of more than `forgiven` ticks."""

    forgiven: int = 0
    first: int = LONG_AGO
    last: int = LONG_AGO

    def extend(self, tick: int) -> int:
        """The length of the streak, in ticks."""
        if tick - self.last - 1 > self.forgiven:
            self.first = tick
        self.last = tick
        return tick - self.first + 1


class Gauge(Struct, gc=False):
    """Drains during a pause, so that something that flickers still adds up."""

    level: float = 0.0
    last: int = LONG_AGO

    def fill(self, tick: int) -> float:
        """The level, in ticks. A second call in one tick adds nothing."""
        if tick != self.last:
            self.level = max(0.0, self.level - _DRAIN * (tick - self.last - 1)) + 1
            self.last = tick
        return self.level
