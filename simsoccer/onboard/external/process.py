"""A running program, with which lines are exchanged. A guard's watchdog sets the time limit."""

import errno
import os
import select
import socket
import subprocess
import sys
import weakref
from contextlib import suppress
from typing import NamedTuple, NoReturn

from simsoccer.core.errors import plain_text, shortened
from simsoccer.onboard.children import KILLED_FROM_OUTSIDE, child_environment, describe_exit
from simsoccer.onboard.external import reaper
from simsoccer.onboard.external.declaration import ExternalProgram
from simsoccer.onboard.faults import Cause, is_machine_failure

LONGEST_LINE = 1_000_000  # bytes
EXIT_SECONDS = 1.0  # for a program to leave once its input is closed

_POLL_MS = 50  # Outside the main thread, a watchdog can only interrupt Python between two calls.
_MENDS = {
    errno.ENOENT: "Build it, or correct 'command' in the team file",
    errno.EACCES: "Allow it to run, with chmod +x",
    errno.ENOEXEC: "Build it for this machine, or begin the script with a #! line",
}


class ProgramError(Exception):
    def __init__(self, cause: Cause, message: str, *, machine: bool = False) -> None:
        super().__init__(message)
        self.cause, self.machine = cause, machine


class Ending(NamedTuple):
    status: int | None  # None if it never started
    forced: bool  # We had to kill it.
    errors: str  # the end of its standard error
    errno: int = 0  # why it never started


class ProgramProcess:
    def __init__(self, program: ExternalProgram) -> None:
        if sys.platform == "win32":
            raise ProgramError("exited", "a team that is a program needs Linux or macOS. Use WSL on Windows.")
        self._name = program.command[0]
        self._line, theirs = socket.socketpair()
        with theirs:
            self._reaper = subprocess.Popen(
                [sys.executable, "-I", "-S", reaper.__file__, str(theirs.fileno()), *program.command],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL if sys.__stderr__ is None else None,
                cwd=program.folder,
                env=child_environment(),
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is for us, and we then end it.
            )
        assert self._reaper.stdin is not None
        assert self._reaper.stdout is not None
        self._input, self._output = self._reaper.stdin, self._reaper.stdout
        os.set_blocking(self._input.fileno(), False)
        self._readable, self._either = select.poll(), select.poll()
        for poll in (self._readable, self._either):
            poll.register(self._output, select.POLLIN)
        self._either.register(self._input, select.POLLOUT)
        self._unsent = b""
        self._owner, self._ending = os.getpid(), list[Ending]()
        self._finalizer = weakref.finalize(self, _end, self._reaper, self._line, self._owner, 0.0)

    def tell(self, data: bytes) -> None:
        """Send what needs no answer. Whatever does not fit the pipe goes with the next question."""
        self._unsent += data
        with suppress(BlockingIOError, BrokenPipeError):
            self._unsent = self._unsent[os.write(self._input.fileno(), self._unsent) :]

    def ask(self, data: bytes) -> bytes:
        """The line that answers `data`."""
        if self._readable.poll(0):
            self._out_of_turn(self._read())
        unsent, self._unsent, line = self._write(memoryview(self._unsent + data)), b"", b""
        while unsent:
            if self._output.fileno() in dict(self._either.poll(_POLL_MS)):
                line = self._longer(line)
            unsent = self._write(unsent)
        while b"\n" not in line:
            if self._readable.poll(_POLL_MS):
                line = self._longer(line)
        line, _, surplus = line.partition(b"\n")
        if surplus:
            self._out_of_turn(surplus if line.lstrip().startswith(b"{") else line)
        return line

    def end(self, patience: float = 0.0) -> Ending:
        """Close its input, allow it `patience` seconds to leave, and kill whatever is left."""
        if not self._ending:
            self._ending.append(_end(self._reaper, self._line, self._owner, patience))
            self._finalizer.detach()
        return self._ending[0]

    def _write(self, data: memoryview) -> memoryview:
        try:
            return data[os.write(self._input.fileno(), data) :]
        except BlockingIOError:
            return data
        except BrokenPipeError:
            self._ended("closed its input")

    def _longer(self, line: bytes) -> bytes:
        if len(line) > LONGEST_LINE:
            raise ProgramError(
                "invalid_command", f"its program wrote over {LONGEST_LINE:,} bytes for one frame"
            )
        return line + self._read()

    def _read(self) -> bytes:
        return os.read(self._output.fileno(), 65536) or self._ended("closed its output")

    def _out_of_turn(self, data: bytes) -> NoReturn:
        shown = shortened(data.decode(errors="replace").partition("\n")[0])
        raise ProgramError(
            "invalid_command",
            f"its program wrote '{shown}' out of turn. Write one line for each frame, none for the setup, "
            "and all else to standard error.",
        )

    def _ended(self, otherwise: str) -> NoReturn:
        ending = self.end(EXIT_SECONDS)
        if ending.status is None:
            error = OSError(ending.errno, os.strerror(ending.errno))
            message = f"its program {shortened(self._name)} did not start ({error.strerror})"
            mend = f". {_MENDS[ending.errno]}." if ending.errno in _MENDS else ""
            raise ProgramError("exited", message + mend, machine=is_machine_failure(error))
        if ending.forced:
            raise ProgramError("exited", f"its program {otherwise}")
        message = describe_exit(ending.status, "program")
        raise ProgramError("exited", message, machine=ending.status in KILLED_FROM_OUTSIDE)


def _end(reaping: "subprocess.Popen[bytes]", line: socket.socket, owner: int, patience: float) -> Ending:
    if os.getpid() != owner:  # A fork's copy leaves the program to its parent.
        return Ending(0, False, "")
    assert reaping.stdin is not None
    assert reaping.stdout is not None
    report = b""
    with line, reaping.stdout:
        try:
            reaping.stdin.close()
            ended = select.poll()
            ended.register(line, select.POLLIN)
            forced = not ended.poll(1000 * patience)
        finally:
            with suppress(OSError):
                line.shutdown(socket.SHUT_WR)
        with suppress(OSError):
            while data := line.recv(65536):
                report += data
    own_status = reaping.wait()
    first, _, errors = report.decode(errors="replace").partition("\n")
    how, _, number = first.partition(" ")
    if how == "unstarted":
        return Ending(None, False, "", int(number))
    return Ending(int(number or own_status), forced, plain_text(errors, LONGEST_LINE))
