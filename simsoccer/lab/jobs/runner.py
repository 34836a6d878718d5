"""Call a function on many arguments, in workers that are kept from one batch to the next."""

import sys
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Protocol, Self, TypeVar, cast

from msgspec import msgpack

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.jobs.cluster import DaskPool
from simsoccer.lab.jobs.local import LocalPool, usable_cores
from simsoccer.lab.jobs.messages import Deliver, Job, Outcome, Reply
from simsoccer.lab.jobs.worker import signature
from simsoccer.match.packing.engine import engine_sources, hash_of

_Argument = TypeVar("_Argument")
_Value = TypeVar("_Value")

_MOST_WORKERS = 10_000
_POLL_SECONDS = 1.0  # Windows sees Ctrl-C only between waits, and a cluster may have grown.


class Pool(Protocol):
    def slots(self) -> int:
        """How many jobs to keep under way now."""

    def submit(self, job: Job, deliver: Deliver) -> Callable[[], None]:
        """Start the job. Calling what this gives forgets the job, and calls it off if it still runs."""

    def close(self) -> None: ...


class Runner:
    """`workers` processes on this machine, by default one for each core, or those of a Dask `cluster`.

    A job is a function at the top of a module, with one argument. The types of argument and value are
    annotated, and msgspec can encode them. Use a runner in a `with` block, which ends its workers.
    """

    def __init__(self, workers: int | None = None, cluster: str | None = None) -> None:
        if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
            raise InputError(f"'workers' is {workers!r}. Give a whole number from 1 to {_MOST_WORKERS}.")
        self.remote = cluster is not None
        self._engine = hash_of(engine_sources())
        self._pool: Pool = (
            LocalPool(workers or usable_cores()) if cluster is None else DaskPool(cluster, workers)
        )

    def run(
        self, function: Callable[[_Argument], _Value], arguments: Iterable[_Argument]
    ) -> Generator[tuple[_Argument, Outcome[_Value]], None, None]:
        """Each argument with its outcome, in the order of finishing.

        An argument is taken only when a worker is free for it, so there may be no end to them. Closing
        the generator calls off the jobs under way. A job's InputError or RunError raises a RunError.
        """
        name, decoder = _name_of(function), msgpack.Decoder(signature(function)[1])
        waiting = enumerate(arguments)
        replies: SimpleQueue[tuple[int, Reply]] = SimpleQueue()
        under_way: dict[int, tuple[_Argument, Callable[[], None]]] = {}

        def deliver(index: int, reply: Reply) -> None:
            replies.put((index, reply))

        try:
            while True:
                for index, argument in islice(waiting, max(0, self._pool.slots() - len(under_way))):
                    job = Job(name, msgpack.encode(argument), self._engine)
                    under_way[index] = argument, self._pool.submit(job, partial(deliver, index))
                if not under_way:
                    return
                try:
                    index, reply = replies.get(timeout=_POLL_SECONDS)
                except Empty:
                    continue
                argument, forget = under_way.pop(index)
                forget()
                if reply.status == "refused" or reply.status == "failed":
                    raise RunError(reply.error)
                value = decoder.decode(reply.value) if reply.status == "done" else None
                yield argument, Outcome(reply.status, value, reply.error)
        finally:
            for _, forget in under_way.values():
                forget()

    def map(self, function: Callable[[_Argument], _Value], arguments: Iterable[_Argument]) -> list[_Value]:
        """The values, in the order of the arguments. A job that crashes or hangs raises a RunError."""
        given, values = list(arguments), {}
        with closing(self.run(function, given)) as outcomes:
            for argument, outcome in outcomes:
                if outcome.status != "done":
                    raise RunError(f"a call of {function.__name__} {outcome.status}: {outcome.error}")
                values[id(argument)] = cast(_Value, outcome.value)
        return [values[id(argument)] for argument in given]

    def close(self) -> None:
        self._pool.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _name_of(function: Callable[..., object]) -> str:
    """A worker has our import path, so it finds a script that we run under the script's own name."""
    module = function.__module__
    if module == "__main__":
        script = sys.modules[module]
        module = script.__spec__.name if script.__spec__ else Path(str(script.__file__)).stem
    return f"{module}:{function.__name__}"
