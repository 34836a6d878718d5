"""Keep what a team prints out of standard output, which may be holding JSON."""

import ctypes
import io
import os
import select
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

# The streams and `sys.modules` belong to the whole process, so matches in several threads take turns.
_HOSTING = threading.RLock()


class ForgivingStream:
    """A stream that drops what it cannot write. A closed terminal or a full disk is no fault of a team's."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def write(self, text: Any) -> int:
        if self.stream is not None:
            with suppress(OSError, ValueError):
                self.stream.write(text)
        return len(text)

    def writelines(self, lines: Iterable[Any]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        if self.stream is not None:
            with suppress(OSError, ValueError):
                self.stream.flush()

    def close(self) -> None:
        """The stream is not the team's to close."""

    @property
    def buffer(self) -> "ForgivingStream":
        return ForgivingStream(getattr(self.stream, "buffer", None))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


class GuestStreams:
    """While it is entered, `print` writes to standard error and `input` finds nothing to read.

    With `keyboard`, standard input is left alone, for a debugger.
    """

    def __init__(self, *, keyboard: bool) -> None:
        self._input: TextIO | None = None if keyboard else io.StringIO()
        self._output = ForgivingStream(sys.stderr)

    def __enter__(self) -> None:
        _HOSTING.acquire()
        self._saved = sys.stdin, sys.stdout, sys.stderr
        if self._output.stream is not sys.stderr:
            self._output = ForgivingStream(sys.stderr)
        sys.stdout = sys.stderr = self._output
        if self._input is not None:
            if self._input.closed:  # `exit()` does that.
                self._input = io.StringIO()
            sys.stdin = self._input

    def __exit__(self, *error: object) -> None:
        sys.stdin, sys.stdout, sys.stderr = self._saved
        _HOSTING.release()


def output_is_blocked() -> bool:
    """Whether a `print` would have to wait, as it does for a paused terminal or a pager."""
    with suppress(OSError, ValueError):  # Windows can ask this only of a socket.
        return not select.select([], [2], [], 0)[1]
    return False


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
