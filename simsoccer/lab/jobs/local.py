"""Workers on this machine."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from simsoccer.lab.jobs.messages import Deliver, Job, Reply
from simsoccer.lab.jobs.supervisor import Supervisor


def usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalPool:
    """A thread for each worker process, which starts with that thread's first job."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._threads = ThreadPoolExecutor(workers, "simsoccer worker")
        self._supervisors: dict[int, Supervisor] = {}
        self._closed = False

    def slots(self) -> int:
        return self._workers

    def submit(self, job: Job, deliver: Deliver) -> Callable[[], None]:
        cancelled = threading.Event()
        self._threads.submit(self._run, job, deliver, cancelled)
        return cancelled.set

    def close(self) -> None:
        self._closed = True
        for supervisor in list(self._supervisors.values()):
            supervisor.abort()
        self._threads.shutdown(cancel_futures=True)
        while self._supervisors:
            self._supervisors.popitem()[1].close()

    def _run(self, job: Job, deliver: Deliver, cancelled: threading.Event) -> None:
        thread = threading.get_ident()
        try:
            if thread not in self._supervisors:
                self._supervisors[thread] = Supervisor()
            reply = self._supervisors[thread].run(job, lambda: not (self._closed or cancelled.is_set()))
        except Exception as error:  # Without a reply, the run would wait for ever.
            reply = Reply("refused", error=f"a worker could not be run ({error!r}).")
        deliver(reply)
