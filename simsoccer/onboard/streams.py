"""Keep what a team prints out of standard output, which may be holding JSON."""

import ctypes
import io
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress

# The streams and `sys.modules` belong to the whole process, so matches in several threads take turns.
_HOSTING = threading.RLock()


class GuestStreams:
    """While it is entered, `print` writes to standard error and `input` finds nothing to read.

    With `keyboard`, standard input is left alone, for a debugger.
    """

    def __init__(self, *, keyboard: bool) -> None:
        self._keyboard = keyboard

    def __enter__(self) -> None:
        _HOSTING.acquire()
        self._saved = sys.stdin, sys.stdout
        sys.stdout = sys.stderr
        if not self._keyboard:
            sys.stdin = io.StringIO()  # A new one, because `exit()` closes it.

    def __exit__(self, *error: object) -> None:
        sys.stdin, sys.stdout = self._saved
        _HOSTING.release()


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send all standard output to standard error: Python's, compiled code's and child processes'."""
    _flush()
    try:
        saved = os.dup(1)
    except OSError:  # There is no standard output to protect.
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno() if sys.__stderr__ is None else 2, 1)
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _flush()
        os.dup2(saved, 1)
        os.close(saved)


def _flush() -> None:
    for stream in (sys.stdout, sys.__stdout__):
        if stream is not None:
            with suppress(OSError, ValueError):
                stream.flush()
    with suppress(OSError, AttributeError):  # C's `printf` has a buffer of its own.
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
