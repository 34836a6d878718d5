"""Borrow a signal for a while, and give it back."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FrameType

PassOn = Callable[[], None]


class BorrowedSignal:
    """Calls `handler(pass_on)` on a signal; `pass_on()` runs the handler that was there before.

    Only the main thread can make one. Several may borrow one signal, and be closed in any order.
    """

    def __init__(self, number: int, handler: Callable[[PassOn], None]) -> None:
        self._number = number
        self._handler: Callable[[PassOn], None] | None = handler
        self._previous = signal.getsignal(number)
        signal.signal(number, self)

    def __call__(self, number: int, frame: FrameType | None) -> None:
        def pass_on() -> None:
            if callable(self._previous):
                self._previous(number, frame)

        if self._handler is None:
            pass_on()
        else:
            self._handler(pass_on)

    def close(self) -> None:
        self._handler = None
        current = owner = signal.getsignal(self._number)
        while isinstance(owner, BorrowedSignal) and owner._handler is None:
            owner = owner._previous
        if owner is not current:
            with suppress(ValueError):  # Not the main thread. What stays behind only passes signals on.
                signal.signal(self._number, owner)


@contextmanager
def ended_in_order() -> Iterator[None]:
    """Within it, a request to end acts like Ctrl-C, so that whatever is open gets closed."""

    def interrupt(_: PassOn) -> None:
        raise KeyboardInterrupt

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in "SIGTERM", "SIGHUP":
                if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
                    stack.callback(BorrowedSignal(number, interrupt).close)
            if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # as in a shell script's background job
                stack.callback(BorrowedSignal(signal.SIGINT, interrupt).close)
        yield
