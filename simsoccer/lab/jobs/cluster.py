"""Workers on a Dask cluster.

Each thread of a Dask worker supervises a process of its own, as a thread of the local pool does. So a
team that exits or hangs never takes a Dask worker with it.
"""

import logging
import sys
import threading
from collections.abc import Callable
from typing import Any

from msgspec import msgpack

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.jobs.messages import Deliver, Job, Reply
from simsoccer.lab.jobs.supervisor import Supervisor

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 1
_RESUBMISSIONS = 3  # after Dask has itself given up on a job whose workers kept dying

_LOG = logging.getLogger("distributed.client")
_SUPERVISORS: dict[int, tuple[str, Supervisor]] = {}  # In a Dask worker: each thread's, with its engine.


class DaskPool:
    def __init__(self, address: str, most: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--cluster needs Dask. Run: pip install 'simsoccer[cluster]'") from None
        dask: Any = distributed
        self._address, self._most, self._killed = address, most, dask.KilledWorker
        try:
            if not address.strip():  # Dask would start a cluster of its own.
                raise ValueError("it is empty")
            self._client = dask.Client(address.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"--cluster {address}: is no address ({error}). Give one like tcp://127.0.0.1:8786."
            ) from None
        except OSError:
            raise RunError(
                f"no Dask scheduler answers at {address}. Start `dask scheduler`, or mend the address."
            ) from None
        _LOG.addFilter(_has_no_traceback)
        if not self._threads():
            print(f"Waiting for workers: start some with `dask worker {address}`.", file=sys.stderr)

    def slots(self) -> int:
        """One more than the cluster runs at once, so that a worker which joins finds a job."""
        return self._most or self._threads() + 1

    def submit(self, job: Job, deliver: Deliver) -> Callable[[], None]:
        attempts: list[Any] = []  # Dask calls a job off once its future is released.

        def start() -> None:
            attempts.append(self._client.submit(run_on_worker, msgpack.encode(job), pure=False))
            attempts[-1].add_done_callback(finish)

        def finish(future: Any) -> None:
            try:
                try:
                    deliver(msgpack.decode(future.result(), type=Reply))
                except self._killed:
                    if not 0 < len(attempts) <= _RESUBMISSIONS:
                        raise
                    start()
            except BaseException as error:  # A cancelled future raises no `Exception`.
                deliver(Reply("refused", error=self._explain(error)))

        def release() -> None:
            while attempts:
                attempts.pop().release()

        try:
            start()
        except Exception as error:
            raise RunError(self._explain(error)) from None
        return release

    def close(self) -> None:
        try:
            self._client.close(timeout=_CLOSE_SECONDS)
        except OSError:  # The scheduler notices the closed socket anyway.
            pass
        finally:
            _LOG.removeFilter(_has_no_traceback)

    def _threads(self) -> int:
        try:
            return int(sum(self._client.nthreads().values()))
        except Exception as error:
            raise RunError(self._explain(error)) from None

    def _explain(self, error: BaseException) -> str:
        return (
            f"the cluster at {self._address} failed ({type(error).__name__}: {str(error).strip()[:300]}). "
            "Check that its scheduler runs, and that simsoccer is installed there and on every worker."
        )


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """Dask logs one when it loses the scheduler, which we report in a sentence."""
    return not record.exc_info


def run_on_worker(message: bytes) -> bytes:
    """A Dask task: a `Job` in, and its `Reply` out."""
    from distributed import get_worker

    job, thread = msgpack.decode(message, type=Job), threading.get_ident()
    if thread in _SUPERVISORS and _SUPERVISORS[thread][0] != job.engine:  # simsoccer may have been updated.
        _SUPERVISORS.pop(thread)[1].close()
    if thread not in _SUPERVISORS:
        _SUPERVISORS[thread] = job.engine, Supervisor()
    worker: Any = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    reply = _SUPERVISORS[thread][1].run(job, lambda: task.state != "cancelled")
    if reply.status == "refused":
        _SUPERVISORS.pop(thread)[1].close()
    return msgpack.encode(reply)
