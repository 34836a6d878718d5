"""The program of a worker process, and what a job may call while it runs there.

After the greeting the worker is sent a scratch folder, and then jobs, one at a time. It answers each
with any number of pulses, which are floats, and then a `Reply`.
"""

import os
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

from msgspec import msgpack

from simsoccer.core.errors import InputError, RunError, plain_text
from simsoccer.hal.link import Link
from simsoccer.lab.jobs.messages import Job, Reply
from simsoccer.match.packing.engine import engine_sources, hash_of
from simsoccer.onboard.children import link_to_parent
from simsoccer.onboard.faults import is_machine_failure, summary

FAILED_STATUS = 75  # of a worker that its machine has failed between jobs: EX_TEMPFAIL

_PULSE_SECONDS = 0.5  # between two messages, at least
_LONGEST_ERROR = 20_000


class MachineError(Exception):
    """A job raises it if the machine has let it down. The job is tried again, in a new process."""


class _Post:
    """This process's place in a runner. Outside a worker it is empty."""

    link: Link | None = None
    scratch: Path | None = None
    promised = 0.0  # s, in the last pulse that was sent
    sent_at = 0.0


def pulse(seconds: float) -> None:
    """Promise to pulse again, or to finish, within `seconds`; else the job is ended as hung.

    It is cheap enough for every tick. With 0, and before a job's first pulse, there is no limit.
    """
    now = time.monotonic()
    if _Post.link is not None and (seconds != _Post.promised or now - _Post.sent_at > _PULSE_SECONDS):
        _Post.promised, _Post.sent_at = seconds, now
        _Post.link.send(seconds + _PULSE_SECONDS if seconds else 0.0)


def scratch_folder() -> Path:
    """A folder that lasts as long as this worker."""
    if _Post.scratch is None:
        raise RuntimeError("only a job in a worker has a scratch folder")
    return _Post.scratch


@cache
def signature(function: Callable[[Any], Any]) -> tuple[Any, Any]:
    """The types of a job's argument and value."""
    hints = get_type_hints(function)
    if len(hints) != 2 or "return" not in hints:
        raise TypeError(f"{function.__name__} must take one argument, with its type and a return type given")
    value = hints.pop("return")
    return hints.popitem()[1], value


def main(incoming: int, outgoing: int) -> None:
    """Serve the coordinator on these two file descriptors."""
    link = link_to_parent(incoming, outgoing)
    try:
        _serve(link)
    except Exception as error:
        if not is_machine_failure(error):
            raise
        os._exit(FAILED_STATUS)


def _serve(link: Link) -> None:
    engine = hash_of(engine_sources())
    _warm_up()
    with suppress(EOFError):  # The work is over.
        link.greet()
        _Post.link, _Post.scratch = link, Path(link.receive(msgpack.Decoder(str)))
        while True:
            job = msgpack.decode(link.receive_large(), type=Job)
            _Post.promised = 0.0
            link.send_large(msgpack.encode(_run(job, engine)))


def _warm_up() -> None:
    """Compile the shared kernels, or load them from the cache, before any time limit runs."""
    from simsoccer.agents.warm_up import warm_up
    from simsoccer.match.match import Match
    from simsoccer.match.options import MatchOptions

    warm_up()
    with Match("idle", "idle", MatchOptions(players=1)) as match:
        match.step()


def _run(job: Job, engine: str) -> Reply:
    if job.engine != engine:
        return Reply(
            "refused",
            error="a worker's simsoccer differs from the one that started the run. Install the same "
            "version on every machine, and leave its code alone while it runs.",
        )
    try:
        module, _, name = job.function.partition(":")
        function = getattr(import_module(module), name)
        argument = msgpack.decode(job.argument, type=signature(function)[0])
        return Reply("done", msgpack.encode(function(argument)))
    except Exception as error:
        ours = isinstance(error, InputError | RunError | MachineError)
        if isinstance(error, MachineError) or is_machine_failure(error):
            return Reply("failed", error=plain_text(str(error), _LONGEST_ERROR) if ours else summary(error))
        if ours:
            return Reply("refused", error=plain_text(str(error), _LONGEST_ERROR))
        return Reply("crashed", error=plain_text(traceback.format_exc(), _LONGEST_ERROR))
