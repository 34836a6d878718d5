"""Calls to NAOqi: their time limit, and how many may be on their way."""

from math import inf
from typing import Any

from simsoccer.core.geometry import clamp
from simsoccer.hal.driver import CONNECT_SECONDS

_QUEUED = 0.06  # s longer than the quickest, after which an answer must have waited behind another
_MOST_ASKED = 16


def answer(future: Any, seconds: float = CONNECT_SECONDS) -> Any:
    """Raises OSError if the call failed, or took too long."""
    future.wait(round(1000 * seconds))
    if not future.isFinished():
        raise TimeoutError(f"no answer in {seconds:g} s")
    if not future.hasValue():
        raise OSError(future.error() if future.hasError() else "the call was cancelled")
    return future.value()


class Window:
    """How many images may be asked for at once, chosen as TCP Vegas chooses its window.

    A late link needs several on their way. On a narrow one they only queue, and hold up every other answer.
    """

    def __init__(self) -> None:
        self._size, self._quickest = 1.0, inf

    @property
    def size(self) -> int:
        return int(self._size)

    def answered(self, seconds: float, place: int) -> None:
        """`place` is 1 for a request that had none ahead of it, 2 for the next, and so on."""
        self._quickest = min(self._quickest, seconds)
        if place == 1:  # Only such an answer can tell that the link itself has got slower.
            self._quickest += 0.1 * (seconds - self._quickest)
        if seconds > self._quickest + _QUEUED:
            self._size = clamp(self._size - 0.5, 1, _MOST_ASKED)
        elif place >= self.size:
            self._size = clamp(self._size + 0.2, 1, _MOST_ASKED)
