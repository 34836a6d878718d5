"""Nothing that a match starts outlives it. These tests need POSIX signals and `ps`."""

import gc
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

import pytest

from simsoccer.core.errors import RunError
from simsoccer.core.senses import Sensors
from simsoccer.match import processes
from simsoccer.match.seats import open_seats
from simsoccer.onboard.teams import load_team
from tests.onboard.guests import LEAGUE, assignments, write_team

# Steps two seats until it is stopped.
PARENT = """
import signal, sys
from contextlib import closing
from simsoccer.core.senses import Sensors
from simsoccer.match.seats import open_seats
from simsoccer.onboard.teams import load_team
from tests.onboard.guests import LEAGUE, assignments

signal.signal(signal.SIGINT, signal.default_int_handler)
with closing(open_seats("processes", assignments(load_team(sys.argv[1]), 2), LEAGUE, timeout=0)) as seats:
    seats.step([Sensors(0.0)] * 2, [0, 0])
"""


def running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def survivors(pids):
    """Those that have not ended after a generous wait. They are then killed."""
    for _ in range(500):
        if not (pids := [pid for pid in pids if running(pid)]):
            break
        time.sleep(0.02)
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    return pids


@pytest.fixture
def children(monkeypatch):
    """Every process that is started during the test."""
    started = []

    class Noted(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Noted)
    return started


def test_each_robot_has_a_fresh_process_that_ends_with_the_match_and_takes_its_own_along(tmp_path):
    step = """
        helper = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(60)"])
        threading.Thread(target=time.sleep, args=(60,)).start()
        return Command(Walk(os.getpid(), helper.pid, int("pytest" in sys.modules)))
    """
    team = load_team(write_team(tmp_path, step, top="import subprocess, threading"))
    with closing(open_seats("processes", assignments(team, 2), LEAGUE, timeout=5)) as seats:
        walks = [command.walk for command in seats.step([Sensors(0.0)] * 2, [0, 0])]
        pids = {int(pid) for walk in walks for pid in (walk.forward, walk.left)}
        assert len(pids - {0, os.getpid()}) == 4
        assert all(map(running, pids))
    assert survivors(pids) == []
    assert [walk.turn for walk in walks] == [0, 0]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_busy_children_do_not_outlive_a_match_that_is_stopped(tmp_path, number):
    team = write_team(tmp_path, "os.write(2, b'%d\\n' % os.getpid()); time.sleep(60)")
    root = Path(__file__).parents[2]
    with subprocess.Popen([sys.executable, "-c", PARENT, team], cwd=root, stderr=subprocess.PIPE) as parent:
        try:
            pids = [int(parent.stderr.readline()) for _ in range(2)]
            assert all(map(running, pids))
            parent.send_signal(number)
            assert survivors([parent.pid, *pids]) == []
        finally:
            parent.kill()


@pytest.mark.parametrize(("mode", "matches"), [("inline", 100), ("processes", 3)])
def test_descriptors_threads_modules_and_children_stay_flat(tmp_path, children, mode, matches):
    team = load_team(write_team(tmp_path, "1 / sensors.time"))

    def play(time):
        with closing(open_seats(mode, assignments(team, 1), LEAGUE, timeout=5)) as seats:
            seats.step([Sensors(time)], [0])
            assert len(seats.take_faults()) == (time == 0)
        return seats

    def held():
        return len(os.listdir("/dev/fd")), threading.active_count(), len(sys.modules), len(sys.meta_path)

    play(0.0)
    gc.collect()
    before = held()
    kept = [play(float(match % 2)) for match in range(matches - 1)]  # So that no finaliser does the closing.
    assert held() == before
    assert len(children) == (len(kept) + 1) * (mode == "processes")
    assert all(child.returncode is not None for child in children)


def test_if_a_process_cannot_be_started_the_others_are_ended(children, monkeypatch):
    def one_only(real=processes.Child):
        if children:
            raise OSError("too many open files")
        return real()

    monkeypatch.setattr(processes, "Child", one_only)
    with pytest.raises(RunError, match="Run the agents inline"):
        open_seats("processes", assignments(load_team("idle"), 2), LEAGUE, timeout=5)
    assert [child.returncode is not None for child in children] == [True]
