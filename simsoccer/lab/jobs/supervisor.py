"""One worker process, seen from outside: start it, hand it jobs, and replace it when it dies."""

import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from math import inf

from msgspec import msgpack

from simsoccer.hal.link import LinkError
from simsoccer.lab.jobs.messages import Job, Reply
from simsoccer.lab.jobs.worker import FAILED_STATUS
from simsoccer.onboard.children import Child, describe_exit
from simsoccer.onboard.stalls import StallTimer
from simsoccer.onboard.streams import output_is_blocked

_ATTEMPTS = 4  # at a job that the machine fails, before the run is ended
_PAUSE_SECONDS = 0.2
_EXIT_SECONDS = 0.5
_MESSAGE: msgpack.Decoder[float | bytes] = msgpack.Decoder(float | bytes)

# The first worker starts alone and fills numba's cache, or each would compile the same kernels.
_WARMING, _WARM = threading.Lock(), threading.Event()


class Supervisor:
    """Always call `run` from the same thread: the process dies with the thread that started it."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._turns = 0
        self._overdue = False
        self._aborted = False
        self._timer = StallTimer(inf, self._on_stall)

    def run(self, job: Job, wanted: Callable[[], bool] = lambda: True) -> Reply:
        """Whatever the job does to its process, there is a reply. `wanted` is asked at every pulse."""
        failures, doubted = 0, False
        while failures < _ATTEMPTS:
            if self._aborted or not wanted():
                return Reply("refused", error="it was called off.")
            reply = self._attempt(job, wanted)
            if reply.status in ("hung", "crashed") and self._child is None and not doubted:
                doubted = True  # Other work may have starved it. What the job itself does, it does again.
            elif reply.status != "failed":
                return reply
            elif output_is_blocked():  # by a pager or a paused terminal, for as long as the user likes
                while output_is_blocked() and wanted() and not self._aborted:
                    time.sleep(_PAUSE_SECONDS)
            else:
                failures += 1
                time.sleep(_PAUSE_SECONDS)
        if sys.platform == "win32" and reply.error.startswith(describe_exit(0)[:-1]):
            return Reply("crashed", error=reply.error)
        return Reply(
            "refused",
            error=f"the machine failed a job {_ATTEMPTS} times ({reply.error.rstrip('.')}). That is not "
            "stored as a result. See that there is enough disk and memory, or use fewer workers, and resume.",
        )

    def _attempt(self, job: Job, wanted: Callable[[], bool]) -> Reply:
        self._overdue, started = False, self._child is not None
        try:
            child = self._child or self._start()
            started = True
            if (reply := self._exchange(child, job, wanted)).status == "failed":
                self._end()  # It may be what has used up the memory or the descriptors.
            return reply
        except OSError as problem:
            self._end()
            return Reply("failed", error=f"cannot start a worker: {problem}")
        except LinkError as problem:
            self._end()
            return Reply("crashed", error=f"its process sent {problem}")
        except EOFError:
            status = self._end(_EXIT_SECONDS)
        if self._overdue:
            stuck = "its process stopped answering, and was killed"
            return Reply("failed" if output_is_blocked() else "hung", error=stuck)
        error = describe_exit(status)
        if status == FAILED_STATUS or _from_outside(status):
            return Reply("failed", error=error)
        if started:
            return Reply("crashed", error=error)
        return Reply("refused", error=f"a worker could not start: {error}. Run `simsoccer doctor`.")

    def abort(self) -> None:
        """Make `run` return at once, now and from now on. Any thread may call it."""
        self._aborted = True
        self._kill()

    def close(self) -> None:
        self._end()
        self._timer.close()
        if self._scratch is not None:
            self._scratch.cleanup()

    def _start(self) -> Child:
        if self._scratch is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="simsoccer-", ignore_cleanup_errors=True)
        with _WARMING:
            if not _WARM.is_set():
                child = self._spawn(self._scratch.name)
                _WARM.set()
                return child
        return self._spawn(self._scratch.name)

    def _spawn(self, scratch: str) -> Child:
        self._child = child = Child("simsoccer.lab.jobs.worker")
        if self._aborted:
            child.kill()
        child.link.await_greeting()
        child.link.send(scratch)
        return child

    def _exchange(self, child: Child, job: Job, wanted: Callable[[], bool]) -> Reply:
        child.link.send_large(msgpack.encode(job))
        pieces = []
        try:
            while (message := child.link.receive(_MESSAGE)) != b"":
                self._timer.turn = 0
                if isinstance(message, bytes):
                    pieces.append(message)
                elif wanted():
                    self._turns += 1
                    self._timer.limit = message or inf
                    self._timer.turn = self._turns
                else:
                    child.kill()
        finally:
            self._timer.turn = 0
        return msgpack.decode(b"".join(pieces), type=Reply)

    def _on_stall(self, turn: int) -> None:
        self._overdue = True
        self._kill()

    def _kill(self) -> None:
        if (child := self._child) is not None:
            child.kill()

    def _end(self, patience: float = 0.0) -> int:
        child, self._child = self._child, None
        return 0 if child is None else child.end(patience)


def _from_outside(status: int) -> bool:
    """Whether a process that ended so may have been killed. Windows does not tell."""
    if sys.platform == "win32":
        return True
    killing = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGINT)
    return -status in (*killing, signal.SIGBUS, signal.SIGPIPE, signal.SIGXCPU, signal.SIGXFSZ)
