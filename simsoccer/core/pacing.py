"""Keep a loop to real time."""

import time

_MOST_BEHIND = 0.25  # s that it catches up on; time lost beyond that stays lost


class Pacer:
    def __init__(self, tick: float) -> None:
        self._tick = tick
        self._due: float | None = None

    def pause(self) -> float:
        """The seconds to wait until the next tick is due."""
        now = time.monotonic()
        self._due = max(now if self._due is None else self._due, now - _MOST_BEHIND) + self._tick
        return max(self._due - now, 0.0)
