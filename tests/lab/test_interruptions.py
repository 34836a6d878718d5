"""Real processes, killed midway. Each run has to end as the unbroken one does."""

import json
import os
import signal
import sqlite3
import subprocess
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from simsoccer.core.errors import RunError
from simsoccer.lab.tournament.run import tournament
from tests.lab.small import (
    as_flags,
    has_ended,
    query,
    quick_options,
    running,
    starts,
    table,
    wait_for,
    write_gated_team,
)
from tests.onboard.guests import write_team

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    home = tmp_path_factory.mktemp("unbroken")
    teams = write_gated_team(home), "unsw2006"
    options = quick_options(home) | {"games": 8, "timeout": 0, "half": 12}
    tournament(*teams, out=home / "out", workers=1, **options)
    return SimpleNamespace(home=home, teams=teams, options=options, table=table(home / "out"))


def explained(folder):
    """The analyses, the goals and their clips."""
    files = [folder / "goals.csv", *(folder / "clips").iterdir()]
    assert len(files) > 3
    analyses = query(folder, "SELECT analysis FROM matches ORDER BY number")
    return analyses, {file.name: file.read_bytes() for file in files}


@pytest.fixture
def cup(unbroken):
    (unbroken.home / "starts").unlink()
    (unbroken.home / "gate").touch()
    return unbroken


def command(cup, out, *more):
    return "simsoccer", "tournament", *cup.teams, *as_flags(cup.options), "--out", out, *more


def test_a_killed_run_resumes_with_other_workers_and_plays_nothing_twice(cup, tmp_path):
    with running(
        *command(cup, tmp_path, "--workers", 1), env=os.environ | {"TMPDIR": str(cup.home)}
    ) as coordinator:
        wait_for(lambda: len(starts(cup.home)) == 4)
        with pytest.raises(RunError, match="another run is using"):
            tournament(*cup.teams, out=tmp_path, **cup.options)
        coordinator.kill()
    wait_for(lambda: has_ended(starts(cup.home)[-1][0]))
    (cup.home / "gate").unlink()
    resumed = tournament(*cup.teams, out=tmp_path, workers=2, **cup.options)
    assert (resumed.resumed, len(starts(cup.home))) == (3, 4 + 5)
    assert table(tmp_path) == cup.table
    assert explained(tmp_path) == explained(cup.home / "out")
    assert len({row["digest"] for row in cup.table}) == 8


def test_ctrl_c_ends_the_workers_and_keeps_what_finished(cup, tmp_path):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    options = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": as_in_a_terminal}
    with running(*command(cup, tmp_path, "--workers", 1), **options) as coordinator:
        wait_for(lambda: len(starts(cup.home)) == 4)
        reader = sqlite3.connect(tmp_path / "results.sqlite")
        rows = reader.execute("SELECT number FROM matches")
        coordinator.send_signal(signal.SIGINT)
        said = coordinator.communicate()[1]
    assert (coordinator.returncode, len(list(rows))) == (130, 3)
    reader.close()
    assert said == "Stopped. What has finished is kept: the same command resumes.\n"
    assert has_ended(starts(cup.home)[-1][0])
    assert table(tmp_path) == cup.table[:3]


def test_a_run_that_nobody_can_hear_plays_on(tmp_path):
    team = write_team(tmp_path, "print('hello'); 1 / 0 if sensors.time > 1 else 0")
    line = "simsoccer", "tournament", team, "idle", *as_flags(quick_options(tmp_path)), "--games", 2
    with running(*line, "--workers", 1, "--out", tmp_path / "out", stderr=subprocess.PIPE) as coordinator:
        coordinator.stderr.close()
        assert coordinator.wait() == 0
    said = query(tmp_path / "out", "SELECT result ->> '$.faults[0].message' FROM matches")
    assert said == [("ZeroDivisionError: division by zero",)] * 2


def test_a_dask_cluster_gives_the_same_results_when_a_worker_is_killed(cup, tmp_path):
    contact, out, workers = tmp_path / "scheduler.json", tmp_path / "out", set()
    far = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(tmp_path)}}

    def sabotage(progress):
        if progress.done == 3:
            wait_for(lambda: len(starts(cup.home)) >= 4)
            victim = starts(cup.home)[3][1]
            assert victim in workers
            os.kill(victim, signal.SIGKILL)
            (cup.home / "gate").unlink()

    with ExitStack() as stack:
        scheduler = ("dask", "scheduler", "--port", 0)
        worker = ("dask", "worker", "--nthreads", 1, "--no-nanny")
        stack.enter_context(running(*scheduler, *LOOPBACK, "--scheduler-file", contact, **far))
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers |= {stack.enter_context(running(*worker, address, *LOOPBACK, **far)).pid for _ in range(2)}
        tournament(*cup.teams, out=out, cluster=address, on_progress=sabotage, **cup.options)
    assert not (cup.home / "gate").exists()
    assert table(out) == cup.table
    assert explained(out) == explained(cup.home / "out")
    assert query(out, "PRAGMA integrity_check") == [("ok",)]
