"""Calls that may block, each kind on a thread of its own."""

import threading
from collections.abc import Callable


class Errands:
    """Runs one at a time, so that none overtakes another. Of those that wait, only the newest is kept."""

    def __init__(self, on_error: Callable[[Exception], None]) -> None:
        self._on_error, self._changed = on_error, threading.Condition()
        self._next: Callable[[], object] | None = None
        self._running = self._closed = False
        threading.Thread(target=self._work, name="simsoccer errands", daemon=True).start()

    @property
    def busy(self) -> bool:
        return self._next is not None or self._running

    def post(self, errand: Callable[[], object]) -> None:
        with self._changed:
            self._next = errand
            self._changed.notify_all()

    def close(self, patience: float) -> None:
        """Give what is posted so many seconds to end."""
        with self._changed:
            self._changed.wait_for(lambda: not self.busy, patience)
            self._closed, self._next = True, None
            self._changed.notify_all()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._running = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._next is not None or self._closed)
                if self._closed or (errand := self._next) is None:
                    return
                self._running, self._next = True, None
            try:
                errand()
            except (RuntimeError, OSError) as error:
                self._on_error(error)
            del errand  # It holds objects of qi's. Freed on this thread as Python ends, they would abort it.
