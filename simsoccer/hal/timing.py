"""Put what a robot sensed at different moments, and by its own clock, on one time line."""

from collections import deque
from collections.abc import Sequence
from math import inf

_DRIFT = 0.002  # s a second by which two clocks may part
_JUMP = 1.0  # s of lateness that mean a clock was set, and not that a packet was slow


class RobotClock:
    """Takes the quickest delivery so far for one that took no time."""

    def __init__(self) -> None:
        self._offset, self._when = inf, 0.0

    def local(self, stamp: float, arrived: float) -> float:
        """The time here, by `time.monotonic`, of a `stamp` of the robot's."""
        self._offset = min(self._offset + _DRIFT * (arrived - self._when), arrived - stamp)
        self._when = arrived
        if arrived - stamp - self._offset > _JUMP:
            self._offset = arrived - stamp
        return stamp + self._offset


class History:
    """The last second or two of some numbers, such as joint angles."""

    def __init__(self) -> None:
        self._samples: deque[tuple[float, Sequence[float]]] = deque(maxlen=64)

    def add(self, time: float, values: Sequence[float]) -> None:
        self._samples.append((time, values))

    def at(self, time: float) -> tuple[float, ...]:
        """Interpolated; the newest for a time that it does not cover; and nothing at first."""
        samples = list(self._samples)
        for (before, old), (after, new) in zip(reversed(samples[:-1]), reversed(samples), strict=False):
            if before <= time < after:
                share = (time - before) / (after - before)
                return tuple(a + share * (b - a) for a, b in zip(old, new, strict=True))
        return tuple(samples[-1][1]) if samples else ()
