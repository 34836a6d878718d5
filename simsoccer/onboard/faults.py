"""What went wrong in a team's code, in words that can be sent to another process and stored."""

import errno
import traceback
from pathlib import Path
from typing import Literal

from msgspec import Struct

from simsoccer.core.errors import plain_text

Cause = Literal["raised", "hung", "exited", "invalid_command"]

_LONGEST_MESSAGE = 1_000
_LONGEST_TRACEBACK = 20_000
_MACHINERY = (str(Path(__file__).parent / "_")[:-1], "<frozen importlib")
_MACHINE_ERRORS = {
    getattr(errno, name, None)
    for name in ("ENOSPC", "EDQUOT", "EFBIG", "EMFILE", "ENFILE", "ENOMEM", "EIO", "EPIPE", "ESTALE", "EROFS")
} - {None}


class Fault(Struct, frozen=True):
    """Why one robot's program was stopped."""

    robot: str  # a player's name, such as "home3"
    time: float  # s, of the senses that it failed to answer; 0 if it never started
    cause: Cause
    message: str
    traceback: str = ""  # Empty if no line of the team's is to blame.
    machine: bool = False  # The computer failed it, as by running out of disk or memory.


def fault_report(fault: Fault) -> str:
    """One line, and the traceback below it."""
    return f"{fault.robot} {fault.cause} at {fault.time:.2f} s: {fault.message}\n{fault.traceback}".strip()


def is_machine_failure(error: BaseException | None) -> bool:
    """Whether `error`, or one that led to it, says that the computer has run out of something or failed."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno in _MACHINE_ERRORS):
            return True
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return False


def summary(error: BaseException) -> str:
    """The kind of `error` and what it says."""
    try:
        words = str(error.msg if isinstance(error, SyntaxError) else error)
    except Exception:  # Its `__str__` is the team's code too.
        words = ""
    return plain_text(type(error).__name__ + (f": {words}" if words else ""), _LONGEST_MESSAGE)


def team_frames(error: BaseException) -> list[traceback.FrameSummary]:
    """The frames that `error` passed through, outermost first, without those of the guard."""
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if not frame.filename.startswith(_MACHINERY)]


def team_traceback(error: BaseException) -> str:
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = team_frames(error)
    return plain_text("".join(report.format()), _LONGEST_TRACEBACK)


def stuck_at(error: BaseException) -> str:
    """Where the code was when `error` interrupted it."""
    lines = traceback.format_list(team_frames(error))
    heading = "Stopped at (most recent call last):\n" if lines else ""
    return plain_text(heading + "".join(lines), _LONGEST_TRACEBACK)
