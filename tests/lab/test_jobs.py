import os
import sys
from itertools import count, islice

import pytest

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.jobs import runner as runner_module
from simsoccer.lab.jobs import supervisor
from simsoccer.lab.jobs.runner import Runner
from tests.lab.work import misbehave, reverse


def test_batches_keep_their_order_and_their_worker(runner):
    large = bytes(range(256)) * 20_000
    first, second = runner.map(reverse, [b"ab", large, b"ab"]), runner.map(reverse, [b"cd"])
    assert [data for _, data in first + second] == [b"ba", large[::-1], b"ba", b"dc"]
    [worker] = {pid for pid, _ in first + second}
    assert worker != os.getpid()


def test_arguments_are_taken_only_as_workers_come_free(runner):
    numbers = count()
    assert len(list(islice(runner.run(misbehave, map(str, numbers)), 3))) == 3
    assert next(numbers) == 3


def test_a_job_that_fails_costs_no_other_and_a_killed_one_is_retried(runner):
    outcomes = dict(runner.run(misbehave, ["raise", "hang", "be killed once", "work"]))
    assert [each.status for each in outcomes.values()] == ["crashed", "hung", "done", "done"]
    assert "KeyError: 'lost'" in outcomes["raise"].error
    assert outcomes["be killed once"].value == "be killed once"


def test_what_the_machine_fails_is_tried_again_and_is_never_an_outcome(runner, monkeypatch):
    assert runner.map(misbehave, ["run out once"]) == ["run out once"]
    monkeypatch.setattr(supervisor, "_ATTEMPTS", 1)
    with pytest.raises(RunError, match=r"SIGKILL.*not stored as a result"):
        list(runner.run(misbehave, ["be killed"]))


@pytest.mark.parametrize(("how", "words"), [("raise", "misbehave crashed"), ("refuse", "no such thing")])
def test_map_raises_what_went_wrong(runner, how, words):
    with pytest.raises(RunError, match=words):
        runner.map(misbehave, ["work", how])


def test_a_worker_with_another_simulator_is_refused(monkeypatch):
    monkeypatch.setattr(runner_module, "engine_sources", dict)
    with Runner(1) as other, pytest.raises(RunError, match="same version"):
        other.map(misbehave, ["work"])


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install 'simsoccer\[cluster\]'"):
        Runner(cluster="tcp://127.0.0.1:8786")
