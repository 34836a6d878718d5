"""A thread that notices when one piece of work goes on for too long."""

import threading
from collections.abc import Callable
from math import inf

_SHORTEST_POLL, _LONGEST_POLL = 0.01, 0.1  # s


class StallTimer:
    """Calls `on_stall(turn)`, from its own thread, at every poll for which a turn is over its limit.

    The worker sets `limit`, then `turn` to a number that it has not used before, and `turn` to 0 when
    it is done: no clock, lock or system call. The thread counts its own polls and reads no clock
    either, so time during which the process was suspended or the machine slept does not count.
    """

    def __init__(self, usual_limit: float, on_stall: Callable[[int], None]) -> None:
        self.turn = 0
        self.limit = inf  # s
        self._poll = min(max(usual_limit / 5, _SHORTEST_POLL), _LONGEST_POLL)
        self._on_stall = on_stall
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="simsoccer stall timer", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _watch(self) -> None:
        watched, polls = 0, 0
        while not self._closed.wait(self._poll):
            limit, turn = self.limit, self.turn
            polls = polls + 1 if turn == watched else 0
            watched = turn
            if turn and polls * self._poll >= limit:
                self._on_stall(turn)
