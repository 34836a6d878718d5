"""The processes of one match's seats."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from importlib import import_module
from math import inf

from simsoccer.core.errors import RunError
from simsoccer.onboard.children import Child
from simsoccer.onboard.stalls import StallTimer

EXIT_SECONDS = 1.0  # for all children together to flush their files and leave


class ProcessHost:
    """Starts the processes of one match's seats, times their answers, and ends them."""

    def __init__(self, timeout: float) -> None:
        if "numba" in sys.modules:
            # Fill the cache of compiled code once, or every child would compile the same kernels.
            import_module("simsoccer.agents.warm_up").warm_up()
        self.timeout = timeout
        self.overdue: set[Child] = set()
        self._children: list[Child] = []
        self._turns = 0
        self._awaited: tuple[int, Child | None] = (0, None)  # the timer's turn, and whom it is for
        # A child dies with the thread that started it, so that thread has to last until `close`.
        self._starter = ThreadPoolExecutor(1, "simsoccer children")
        self._timer = StallTimer(timeout or inf, self._kill_awaited)
        self._closed = False

    def start(self, make: Callable[[], Child]) -> Child:
        def started() -> Child:
            self._children.append(child := make())  # here, in case Ctrl-C ends the wait for it
            return child

        try:
            return self._starter.submit(started).result()
        except OSError as error:
            raise RunError(
                f"cannot start a process for each robot ({error}). Run the agents inline."
            ) from None

    def watch(self, child: Child, seconds: float) -> None:
        """Start the timer. Killing the child is what ends a read or write that blocks."""
        self._turns = turn = self._turns + 1
        self._awaited = (turn, child)
        self._timer.limit = seconds
        self._timer.turn = turn

    def unwatch(self) -> None:
        self._timer.turn = 0

    def end(self, child: Child, patience: float = 0.0) -> int:
        self.unwatch()
        status = child.end(patience)
        with suppress(ValueError):
            self._children.remove(child)
        self.overdue.discard(child)
        return status

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        with ExitStack() as stack:  # Each of these runs even if a second Ctrl-C cuts another short.
            stack.callback(self._starter.shutdown)
            stack.callback(self._end_children)
            stack.callback(self._timer.close)

    def _end_children(self) -> None:
        with suppress(RuntimeError):  # Python is ending, and has joined the thread already.
            self._starter.submit(int).result()  # Waits, in case Ctrl-C came while one was being started.
        # If we were interrupted while waiting, some child is busy and would not see its link close.
        deadline = time.monotonic() + (0.0 if self._timer.turn else EXIT_SECONDS)
        with ExitStack() as stack:
            for child in self._children:
                stack.callback(child.end)
                child.link.close()
            for child in self._children:
                child.end(deadline - time.monotonic())

    def _kill_awaited(self, turn: int) -> None:
        awaited, child = self._awaited
        if awaited == turn and child is not None:
            self.overdue.add(child)
            child.kill()
