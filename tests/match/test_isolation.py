"""Each team plays its own code with its own globals, whatever the process mode."""

import errno
import os
import random
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from simsoccer.agents.teams.idle import Idle
from simsoccer.core.senses import Sensors
from simsoccer.match.profiling import Profiler
from simsoccer.match.seats import Seats, open_seats
from simsoccer.onboard.isolation import why_not_inline
from simsoccer.onboard.teams import Team, load_team
from tests.onboard.guests import LEAGUE, assignments, write_package, write_team

both_modes = pytest.mark.parametrize("mode", ["inline", "processes"])


def walks(seats, count, ticks=1):
    commands = [seats.step([Sensors(float(tick))] * count, [0] * count) for tick in range(ticks)][-1]
    assert seats.take_faults() == []
    return [command.walk for command in commands]


def played(mode, seated, ticks=1):
    with closing(open_seats(mode, seated, LEAGUE, timeout=5)) as seats:
        return walks(seats, len(seated), ticks)


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("sys.path.insert(0, 'lib')", "line 3, uses sys.path.insert"),
        ("from sys import modules as m; m['x'] = 1", "changes sys.modules"),
        ("import tactics_from_afar", "imports tactics_from_afar"),
        ("def late():\n    import torch", "imports torch"),
        ("import random; random.random()", "uses random.random"),
        ("from random import *", "imports random"),
        ("from helper import np; np.random.rand()", "uses numpy.random.rand"),
        ("import importlib.util; importlib.util.spec_from_file_location", "uses importlib"),
        ("Agent.speed = 3", "changes simsoccer.Agent"),
        ("os.environ.update(MODE='fast')", "changes os.environ"),
        ("import logging; logging.basicConfig()", "uses logging.basicConfig"),
        ("exec('1')", "uses exec"),
        ("import numpy as np, random; np.random.default_rng(1); random.Random(1); np.append", None),
        ("import helper, math; helper.COUNT = 1; 'a' in {'a', 'b'}; names: set[str]", None),
        ("if __name__ == '__main__':\n    import matplotlib", None),
    ],
)
def test_code_that_reaches_beyond_its_own_modules_does_not_run_inline(tmp_path, code, reason):
    (tmp_path / "helper.py").write_text("import numpy as np")
    found = why_not_inline(Team("guest", file=str(write_team(tmp_path, top=code))))
    assert found is None if reason is None else reason in found


@pytest.mark.parametrize("profiled", [False, True])
def test_two_versions_that_name_their_modules_alike_each_play_their_own(tmp_path, profiled):
    seated, path = [], list(sys.path)
    for version, speed in (("old", 0.1), ("new", 0.3)):
        (tmp_path / version / "lib").mkdir(parents=True)
        (tmp_path / version / "lib/tactics.py").write_text(f"SPEED = {speed}")
        top = "sys.path.insert(0, os.path.join(os.path.dirname(__file__), 'lib')); import tactics"
        file = write_team(tmp_path / version, "return Command(Walk(tactics.SPEED))", top=top)
        seated += assignments(load_team(file, here=profiled), 1)
    profiler = Profiler(0.1) if profiled else None
    with closing(open_seats("inline", seated, LEAGUE, timeout=5, profiler=profiler)) as seats:
        assert [walk.forward for walk in walks(seats, 2)] == [0.1, 0.3]
    assert (sys.path, "tactics" in sys.modules) == (path, False)


@both_modes
def test_a_package_found_on_the_path_has_its_own_globals_in_each_robot(tmp_path, monkeypatch, mode):
    write_package(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    assert [walk.turn for walk in played(mode, assignments(load_team("club"), 2), 3)] == [0.03, 0.03]


def test_a_team_that_patches_a_built_in_one_leaves_its_opponent_and_the_caller_alone(tmp_path):
    top = """
        import random, numpy
        from simsoccer.agents.teams.idle import Idle
        Idle.step = lambda self, sensors: Command(Walk(1.0))
        random.seed(0), numpy.random.seed(0)
    """
    step, states = Idle.step, (random.getstate(), np.random.get_state()[1].tolist())
    teams = load_team(write_team(tmp_path, top=top)), load_team("idle")
    _, idle = played("inline", [each for team in teams for each in assignments(team, 1)])
    assert (idle.forward, Idle.step) == (0, step)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == states


def test_sets_and_global_generators_give_one_match_for_one_seed(tmp_path):
    step = (
        "return Command(Walk(random.random(), np.random.rand(), int(next(iter(set(map(str, range(99))))))))"
    )
    seated = assignments(load_team(write_team(tmp_path, step, top="import random, numpy as np")), 2)
    first, second = played("inline", seated)
    assert [first, second] == played("processes", seated)
    assert first.forward != second.forward


@both_modes
def test_reusable_seats_load_a_team_once_and_start_each_match_from_its_first_globals(tmp_path, mode):
    top = f"""
        with open({str(tmp_path / "loads")!r}, "a") as file:
            file.write("x")
        import helper
        from helper import SEEN
        class Tally:
            steps = 0
        def count(box=[0]):
            box[0] += 1
            return box[0]
    """
    step = """
        import late
        SEEN.append(1); Tally.steps += 1; late.N += 1
        return Command(Walk(len(helper.SEEN) + late.N, Tally.steps, count()))
    """
    (tmp_path / "helper.py").write_text("SEEN = []")
    (tmp_path / "late.py").write_text("N = 0")
    seated = assignments(load_team(write_team(tmp_path, step, top=top)), 1)
    with closing(Seats(mode, 5, reusable=True)) as seats:
        for _ in range(3):
            seats.begin(seated, LEAGUE)
            [walk] = walks(seats, 1, 2)
            assert (walk.forward, walk.left, walk.turn) == (4, 2, 2)
    assert (tmp_path / "loads").read_text() == "xx"  # The check of the file, and the robot's copy.


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@both_modes
def test_printing_is_no_fault_when_nothing_can_be_written(tmp_path, mode):
    chatter = "print('x' * 9000, flush=True); sys.stderr.write('y\\n')"
    team = write_team(tmp_path, chatter, top=chatter)
    code = (
        "import simsoccer, os; "
        f"r = simsoccer.play({str(team)!r}, 'idle', half=1, players=1, agents={mode!r}); "
        "print(r.faults, flush=True); os._exit(0)"
    )
    with open("/dev/full", "w") as full:
        run = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=full, text=True)
    assert run.stdout == "[]\n"


@pytest.mark.parametrize(
    ("mode", "step", "machine"),
    [
        ("inline", f"raise OSError({errno.ENOSPC}, 'No space left')", True),
        ("inline", "raise ValueError from MemoryError()", True),
        ("inline", "open('no such file')", False),
        ("processes", "os.kill(os.getpid(), 9)", True),
        ("processes", "os._exit(1)", False),
    ],
)
def test_a_fault_says_whether_the_machine_is_to_blame(tmp_path, mode, step, machine):
    seated = assignments(load_team(write_team(tmp_path, step)), 1)
    with closing(open_seats(mode, seated, LEAGUE, timeout=5)) as seats:
        seats.step([Sensors(0.0)], [0])
        assert [fault.machine for _, fault in seats.take_faults()] == [machine]
