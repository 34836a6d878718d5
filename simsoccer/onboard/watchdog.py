"""Call a team's code, and take control back if it runs for too long.

It cannot stop compiled code that never returns to Python. A blocking call, such as a long sleep, is
interrupted only in the main thread, and not on Windows. An agent in its own process has neither limit,
because the match kills the process.
"""

import ctypes
import signal
import sys
import threading
from collections.abc import Callable
from math import inf
from typing import Self, TypeVar

from simsoccer.onboard.signals import BorrowedSignal, PassOn
from simsoccer.onboard.stalls import StallTimer
from simsoccer.onboard.tripwires import Hung, Tripwires

_Argument = TypeVar("_Argument")
_Result = TypeVar("_Result")

# Polls for which interrupted code may tidy up before it is torn out.
_POLLS_OF_GRACE = 3


class Watchdog:
    """Runs one call at a time, each within a limit of wall seconds. A `timeout` of 0 means no limit."""

    def __init__(self, timeout: float) -> None:
        self.timeout = timeout or inf
        # What the user's handler of Ctrl-C or SIGTERM raised during the last call: no fault of the team's.
        self.interruption: BaseException | None = None
        self._turns = 0
        self._overdue = 0  # the last turn that went over its limit
        self._strikes = 0  # in that turn
        self._thread = 0
        self._striking = threading.Lock()
        self._due: type[Hung] | None = None  # what our signal is to raise
        self._tripwires: Tripwires | None = None
        self._relentless = self._relentless_kind()
        self._signals: list[BorrowedSignal] = []
        self._signalled_thread = 0
        self._timer = StallTimer(self.timeout, self._strike)
        if threading.current_thread() is threading.main_thread():
            self._borrow_signals()

    def run(self, function: Callable[[_Argument], _Result], argument: _Argument, limit: float) -> _Result:
        """`function(argument)`, or `Hung` if it took over `limit` seconds, even if it then returned.

        The context of that `Hung` is the exception, if any, with which the function ended.
        """
        timer = self._timer
        self._thread = threading.get_ident()
        self._turns = turn = self._turns + 1
        timer.limit = limit
        self.interruption = None
        try:
            timer.turn = turn
            return function(argument)
        finally:
            # `_strike` sets `_overdue` and then reads `turn`. This does the reverse, so either it
            # holds back, or we see that it may not have and wait here for its exception.
            timer.turn = 0
            if self._overdue == turn:
                try:
                    with self._striking:
                        pass
                    _let_exception_land()
                except Hung:
                    pass
                self._due = None
                if self._tripwires is not None:
                    self._tripwires.remove()
                    self._tripwires = None
                raise self.interruption or Hung
            if self.interruption is not None:
                raise self.interruption

    def close(self) -> None:
        self._timer.close()
        for borrowed in self._signals:
            borrowed.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _borrow_signals(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            if callable(signal.getsignal(number)):
                self._signals.append(BorrowedSignal(number, self._on_user_signal))
        # Hardly any program uses SIGURG, and one that arrives late is ignored.
        if sys.platform != "win32" and signal.getsignal(signal.SIGURG) is not None:
            self._signals.append(BorrowedSignal(signal.SIGURG, self._on_own_signal))
            self._signalled_thread = threading.get_ident()

    def _on_user_signal(self, pass_on: PassOn) -> None:
        try:
            pass_on()
        except BaseException as error:
            if self._timer.turn and self._thread == threading.get_ident():
                self.interruption = error
                self._timer.limit = 0.0  # The team may swallow it.
            raise

    def _on_own_signal(self, pass_on: PassOn) -> None:
        due, self._due = self._due, None
        if due is None:
            pass_on()
        elif self._timer.turn == self._overdue:
            raise due

    def _strike(self, turn: int) -> None:
        with self._striking:
            self._strikes = self._strikes + 1 if self._overdue == turn else 0
            self._overdue = turn
            if self._timer.turn != turn or 0 < self._strikes < _POLLS_OF_GRACE:
                return
            kind = self._relentless if self._strikes else Hung
            if sys.platform != "win32" and self._thread == self._signalled_thread:
                self._due = kind
                signal.pthread_kill(self._thread, signal.SIGURG)
            else:
                thread, exception = ctypes.c_ulong(self._thread), ctypes.py_object(kind)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, exception)

    def _relentless_kind(self) -> type[Hung]:
        watchdog = self

        class Relentless(Hung):
            # Tracing can only be turned on from within a thread, and that is where an exception is built.
            def __init__(self) -> None:
                if watchdog._tripwires is not None:
                    watchdog._tripwires.remove()
                watchdog._tripwires = Tripwires(Watchdog.run.__code__)

        return Relentless


def _let_exception_land() -> None:
    """On entering a function, Python raises any exception that another thread has set for this one."""
