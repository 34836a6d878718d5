"""Play a branch's futures, here or on all cores."""

import pickle
from collections.abc import Callable, Sequence
from contextlib import closing
from math import ceil

from msgspec import Struct

from simsoccer.core.errors import RunError
from simsoccer.lab.jobs.local import usable_cores
from simsoccer.lab.jobs.matches import checked_result, expect_start, ticks
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.forks.branch import Branch, Future
from simsoccer.match.forks.replay import swapped
from simsoccer.match.result import Result

_WORTH_WORKERS = 8000  # ticks in all, from which starting workers pays
_BATCHES = 3  # for each worker and branch, so that progress shows


class Batch(Struct, frozen=True):
    branch: bytes  # pickled by the process that started the worker
    futures: list[Future]
    place: tuple[int, int]  # its branch's, and its first future's


def play_batch(batch: Batch) -> list[Result]:
    branch: Branch = pickle.loads(batch.branch)
    fixture, results = swapped(branch.past.fixture, branch.swaps), []
    expect_start(fixture.teams, fixture.options, fixture.equipment)
    matches = branch.matches(
        batch.futures, lambda: expect_start(fixture.teams, fixture.options, fixture.equipment)
    )
    for match, future in zip(matches, batch.futures, strict=True):
        for _ in ticks(match):
            pass
        checked_result(match)
        results.append(branch.result(match, future))
    return results


def play_futures(
    branches: Sequence[Branch], futures: Sequence[Future], workers: int | None, on_future: Callable[[], None]
) -> list[list[Result]]:
    """For each branch, a result for each future."""
    first, cores = branches[0], workers or usable_cores()
    length = first.seconds / first.past.header.league.tick + first.past.tick * (first.snapshot is None)
    if cores == 1 or len(futures) == 1 or len(branches) * len(futures) * length < _WORTH_WORKERS:
        return [_played_here(branch, futures, on_future) for branch in branches]
    size, pickled = ceil(len(futures) / (_BATCHES * cores)), [pickle.dumps(branch) for branch in branches]
    batches = [
        Batch(data, list(futures[start : start + size]), (number, start))
        for number, data in enumerate(pickled)
        for start in range(0, len(futures), size)
    ]
    done: dict[tuple[int, int], list[Result]] = {}
    with Runner(workers) as runner, closing(runner.run(play_batch, batches)) as outcomes:
        for batch, outcome in outcomes:
            if outcome.value is None:
                raise RunError(f"a future {outcome.status}: {outcome.error}")
            done[batch.place] = outcome.value
            for _ in batch.futures:
                on_future()
    return [
        [run for place in sorted(done) if place[0] == n for run in done[place]] for n in range(len(branches))
    ]


def _played_here(branch: Branch, futures: Sequence[Future], on_future: Callable[[], None]) -> list[Result]:
    results = []
    for match, future in zip(branch.matches(futures, lambda: None), futures, strict=True):
        match.run()
        results.append(branch.result(match, future))
        on_future()
    return results
