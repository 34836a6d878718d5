"""Looking into agents, and changing them while they play."""

import os
import textwrap

import pytest

import simsoccer
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import Drawing
from simsoccer.match.match import Match
from simsoccer.match.observers import Record
from simsoccer.match.options import MatchOptions
from simsoccer.match.scenarios.capture import save_situation
from simsoccer.match.workbench import Workbench
from simsoccer.recording.reader import Recording
from simsoccer.simulation.interventions import MoveBall, MoveRobot, Penalize, Restart

MODES = ["inline", "processes"]
TEAM = """
    from simsoccer import *
    from words import WORD

    class Mine(Agent):
        class Parameters(Params):
            size: float = param(1.0, range=(0, 5), doc="")

        def step(self, sensors):
            speed = 0.25
            self.trace.note("Outer", "because")
            self.inner()
            self.trace.note("After", "then")
            self.trace.show("speed", speed)
            self.trace.show("odd", float("nan"))
            self.trace.draw(Vec2(1, 2), radius=0.5, colour="red")
            self.trace.draw("nonsense")
            return Command(belief=Belief(Pose(0, 0), role=f"{WORD} {self.params.size}"))

        def inner(self):
            self.trace.note("Inner", "called")
"""


def save(path, text):
    before = path.stat().st_mtime_ns if path.exists() else 0
    path.write_text(textwrap.dedent(text))
    os.utime(path, ns=(before + 10**9,) * 2)


@pytest.fixture
def team(tmp_path):
    save(tmp_path / "words.py", "WORD = 'old'")
    save(tmp_path / "mine.py", TEAM)
    return tmp_path / "mine.py"


def role(match):
    match.step()
    return match.step().beliefs[0] and match.frame.beliefs[0].role


@pytest.mark.parametrize("agents", MODES)
def test_an_inspected_robot_shows_its_tree_values_and_drawings(team, agents):
    with Match(team, "idle", MatchOptions(players=1, agents=agents)) as match:
        assert match.step().cycles == ()
        match.inspected = {0}
        cycle, other = match.step().cycles
    trace, insight = cycle.command.trace, cycle.command.insight
    assert [(step.skill, step.depth) for step in trace] == [("Outer", 0), ("Inner", 1), ("After", 0)]
    assert ("speed", "0.25") in trace[0].variables
    assert insight.values[:2] == (("speed", 0.25), ("odd", "nan"))
    assert insight.drawings == (Drawing((Vec2(1.0, 2.0),), 0.5, "red"),)
    assert other is None


def test_inspecting_and_recording_senses_change_nothing_and_minds_are_stored_exactly(tmp_path):
    options, cycles = MatchOptions(half=4, players=2), []
    with Match(
        "unsw2006", "chaser", options, record=Record(tmp_path / "m.mcap", "senses", ("home.2",))
    ) as match:
        match.inspected = {0}
        match.observers.append(lambda frame: cycles.append(frame.cycles[1]))
        digest = match.run().digest
    with Match("unsw2006", "chaser", options) as match:
        assert match.run().digest == digest
    assert len(cycles[-1].command.insight.particles) == 100 * 6
    with Recording(tmp_path / "m.mcap") as recording:
        assert [cycle for _, cycle in recording.cycles(1)] == cycles
        assert (recording.cycle(200, 1), recording.cycle(200, 0)) == (cycles[199], None)


@pytest.mark.parametrize("agents", MODES)
def test_saving_reloads_and_a_broken_file_leaves_the_old_code_playing(team, agents):
    with Match(team, "idle", MatchOptions(players=1, agents=agents)) as match:
        bench = Workbench(match)
        assert (bench.reload_saved(), role(match)) == ([], "old 1.0")
        bench.set_parameter(0, "size", 2)
        with pytest.raises(simsoccer.InputError, match="from 0 to 5"):
            bench.set_parameter(0, "size", 9)
        assert (role(match), bench.parameters(0)[0].value) == ("old 2.0", 2.0)

        save(team.with_name("words.py"), "WORD = 'new'")
        assert (bench.reload_saved()[0][0], role(match)) == (True, "new 2.0")

        for broken, complaint in [
            ("def (", "line 1"),
            (TEAM + "\n        def __init__(self, setup): 1 / 0", "ZeroDivisionError"),
        ]:
            save(team, broken)
            ((worked, message),) = bench.reload_saved()
            assert (worked, complaint in message, role(match)) == (False, True, "new 2.0")
            assert bench.reload_saved() == []
        assert (match.result().faults, match.result().interventions) == ([], 2)


@pytest.mark.parametrize("agents", MODES)
def test_a_robot_that_has_failed_returns_with_mended_code(team, agents):
    save(team, TEAM.replace("0.25", "1 / 0"))
    with Match(team, "idle", MatchOptions(players=1, agents=agents)) as match:
        bench = Workbench(match)
        assert (role(match), match.frame.board.penalties[0]) == (None, "fault")
        save(team, TEAM)
        bench.reload_saved()
        assert (role(match), match.frame.board.penalties[0]) == ("old 1.0", None)


def test_saving_a_base_reloads_however_it_is_named(team):
    (team.parent / "bases").mkdir()
    save(base := team.parent / "bases/base.toml", "base = '../mine.py'")
    save(outer := team.with_name("outer.toml"), "Base = 'bases\\base.toml'")
    with Match(outer, "idle", MatchOptions(players=1)) as match:
        bench = Workbench(match)
        save(base, "base = '../mine.py'\nparameters.size = 3")
        assert (len(bench.reload_saved()), role(match)) == (1, "old 3.0")


def test_a_match_in_real_time_loads_its_teams_within_its_own_timeout(team):
    save(team, "import time\nfor _ in range(900): time.sleep(0.01)")
    with pytest.raises(simsoccer.InputError, match=r"still running 0\.1 s"):
        Match(team, "idle", timeout=0.01, gamecontroller=["127.0.0.1:9"])


def test_a_robot_keeps_its_place_in_mind_across_a_change_of_parameters():
    with Match("unsw2006", "idle", MatchOptions(players=2)) as match:
        while match.frame.time < 6:
            match.step()
        Workbench(match).set_parameter(1, "keeper.depth", 0.1)
        frame = match.step()
    assert frame.beliefs[1].pose.distance_to(frame.world.robots[1].pose) < 0.3


def test_a_restart_calls_a_kick_off():
    with Match("idle", "idle", MatchOptions(players=1)) as match:
        match.intervene(Restart("away"))
        frame = match.step()
    assert (frame.board.state, frame.board.kickoff) == ("ready", "away")


def test_a_saved_situation_runs_as_a_scenario_and_replaces_no_file(team, tmp_path):
    with Match(team, "idle", MatchOptions(players=2)) as match:
        match.intervene(MoveBall(Vec2(1.0, 0.5), Vec2(0.0, 0.0)))
        match.intervene(MoveRobot(1, Pose(0.25, -1.0, 1.0)))
        match.intervene(Penalize(3))
        paths = [save_situation(match.header, match.step(), tmp_path) for _ in range(2)]
    assert [path.name for path in paths] == ["situation-1.toml", "situation-2.toml"]
    assert 'team = "mine.py"' in paths[0].read_text()
    simsoccer.run_scenario(paths[0], record=tmp_path / "m.mcap").assert_passed()
    with Recording(tmp_path / "m.mcap") as recording:
        world = recording.frame(0).world
    assert (len(world.robots), world.ball.position) == (3, Vec2(1.0, 0.5))
    assert (world.robots[1].x, world.robots[1].theta) == pytest.approx((0.25, 1.0), abs=0.002)
