"""Start and end the process of one robot's agent, or of one worker."""

import faulthandler
import io
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import cast

from simsoccer.hal.link import Link
from simsoccer.onboard.streams import ForgivingStream

# Before anything is imported, the link moves off descriptors 0 and 1, where `input` and `printf` would
# spoil it. The arguments are the parent's process id and its import path.
_BOOTSTRAP = """\
import os, sys  # {program}
link = os.dup(0), os.dup(1)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
parent, sys.path[:], sys.argv[1:] = int(sys.argv[1]), sys.argv[2:], []
from simsoccer.onboard.lifeline import die_with
die_with(parent)
from {program} import main
main(*link)
"""
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_FIXED_HASHES = {"PYTHONHASHSEED": "0"}  # so that a set of strings has the same order in every run
KILLED_FROM_OUTSIDE = [
    -getattr(signal, name) for name in ("SIGKILL", "SIGTERM", "SIGHUP", "SIGXCPU") if hasattr(signal, name)
]


class Child:
    """A fresh interpreter that runs `main` of the module `program`, on its end of a link.

    On Linux it dies with the thread that made it. It has a process group of its own, so a Ctrl-C in the
    terminal does not reach it, and on POSIX whatever it starts is killed with it.
    """

    def __init__(self, program: str = "simsoccer.onboard.child") -> None:
        bootstrap = _BOOTSTRAP.format(program=program)
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-c", bootstrap, str(os.getpid()), *_import_path()],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if sys.__stderr__ is None else None,
            env=child_environment(),
            start_new_session=True,
            creationflags=flags,
        )
        assert process.stdin is not None
        self.link = Link(io.BufferedReader(cast(io.RawIOBase, process.stdout)), process.stdin)
        self._killing = threading.Lock()
        self._killed = False

    def kill(self) -> None:
        """Any thread may call it. Only the first call acts, since the id may later be another's."""
        with self._killing, suppress(ProcessLookupError, PermissionError):
            if not self._killed:
                self._killed = True
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)

    def was_killed(self, patience: float) -> bool:
        """Whether something else has killed it, as the kernel does when memory runs out."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(patience)
        return not self._killed and self._process.returncode in KILLED_FROM_OUTSIDE

    def end(self, patience: float = 0.0) -> int:
        """Close the link, allow `patience` seconds for a tidy exit, kill the rest, and give the status."""
        try:
            self.link.close()
            if patience > 0:
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(patience)
        finally:
            self.kill()
        return self._process.wait()


def child_environment() -> dict[str, str]:
    return os.environ | dict.fromkeys(_THREAD_LIMITS, "1") | _FIXED_HASHES


def link_to_parent(incoming: int, outgoing: int) -> Link:
    """What a child's `main` does first."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends us.
    faulthandler.enable()  # A crash then prints the team's line on standard error.
    sys.stdout = sys.stderr = ForgivingStream(sys.stderr)
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=lambda: _let_go(incoming, outgoing))
    return Link(open(incoming, "rb"), open(outgoing, "wb", buffering=0))


def _let_go(*descriptors: int) -> None:
    """A process that the team forks must not hold the link open, or our own end would go unnoticed."""
    with open(os.devnull, "r+b", buffering=0) as nowhere:
        for descriptor in descriptors:
            os.dup2(nowhere.fileno(), descriptor, inheritable=False)


def describe_exit(status: int, what: str = "process") -> str:
    if status >= 0:
        return f"its {what} exited with status {status}"
    names = {number.value: number.name for number in signal.Signals}
    return f"its {what} was ended by signal {names.get(-status, -status)}"


def _import_path() -> list[str]:
    """Ours, with the current folder last, so that a stray `random.py` there hides nothing."""
    path = [os.path.realpath(entry) for entry in sys.path if isinstance(entry, str)]
    here = os.path.realpath(os.curdir)
    if Path(here) == Path(__file__).resolve().parents[2]:  # Then it is where simsoccer itself comes from.
        return path
    return sorted(path, key=lambda entry: entry == here)
