"""Get out of code that catches every exception, by raising another at each line that it tries to run."""

import sys
from types import CodeType, FrameType
from typing import Any


class Hung(BaseException):
    """Raised in code that has run for too long. `except Exception` does not catch it."""


class Tripwires:
    """Makes the calling thread's frames raise `Hung` at every line, up to the frame that runs `boundary`.

    Their `finally` blocks do not run, so this is a last resort.
    """

    def __init__(self, boundary: CodeType) -> None:
        self._tracer = sys.gettrace()  # a debugger's, or a coverage tool's
        self._frames: list[FrameType] = []
        frame = sys._getframe().f_back
        while frame is not None and frame.f_code is not boundary:
            # The import system has to release its locks.
            if not frame.f_code.co_filename.startswith("<frozen importlib"):
                self._frames.append(frame)
            frame = frame.f_back
        # The first is the caller's own, and without a boundary there is nothing to get out of.
        self._frames = [] if frame is None else self._frames[1:]
        for frame in self._frames:
            self.lay(frame)

    def lay(self, frame: FrameType) -> None:
        if frame in self._frames:
            frame.f_trace = _Tripwire(self, frame)
            sys.settrace(_ignore_new_frames)

    def remove(self) -> None:
        frames, self._frames = self._frames, []
        for frame in frames:
            frame.f_trace = None
        sys.settrace(self._tracer)


class _Tripwire:
    """A frame's trace function.

    When one raises, Python turns tracing off and drops it, and an outer `try` could carry on. So
    being dropped lays the next. `__call__` is static so that no traceback keeps the wire alive.
    """

    def __init__(self, owner: Tripwires, frame: FrameType) -> None:
        self._owner, self._frame = owner, frame

    @staticmethod
    def __call__(frame: FrameType, event: str, argument: Any) -> None:
        if event == "line":
            raise Hung

    def __del__(self) -> None:
        self._owner.lay(self._frame)


def _ignore_new_frames(frame: FrameType, event: str, argument: Any) -> None:
    return None
