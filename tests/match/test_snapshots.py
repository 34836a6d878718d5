"""A match goes back with its agents, its script and its judge."""

import pickle

import pytest

import simsoccer
from simsoccer import Command, InputError, Match, Walk
from simsoccer.match.rewind import Rewinder
from simsoccer.match.scenarios.run import start_scenario
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.match.seat import CommandSeat, Seat
from simsoccer.match.workbench import Workbench
from simsoccer.onboard.teams import builtin_teams
from tests.onboard.guests import write_team

both_modes = pytest.mark.parametrize("agents", ["inline", "processes"])


@pytest.mark.parametrize("team", builtin_teams())
def test_every_built_in_team_plays_the_same_match_again(team):
    with Match(team, "chaser", half=6, seed=7, players=2) as match:
        while match.step().board.state != "playing":
            pass
        match.run(until=match.frame.time + 2)
        saved = match.snapshot()
        first = match.run(until=saved.time + 8)
        assert (first.sim_seconds, first.finished) == (pytest.approx(saved.time + 8, abs=0.04), False)
        match.restore(saved)
        assert match.run(until=saved.time + 8) == first


REMEMBERING = """
    import random, helper
    class Tally:
        steps = 0
    def count(box=[0]):
        box[0] += 1
        return box[0]
"""
STEP = """
    import late
    if not hasattr(self, "log"):
        self.log, self.seen = open(os.path.join(os.path.dirname(__file__), "log.txt"), "a"), []
        self.latest = lambda: len(self.seen)
    self.seen.append(1); self.log.write("."); Tally.steps += 1; helper.N += 1; late.TIMES.append(1)
    total = Tally.steps + helper.N + count() + len(late.TIMES) + self.latest()
    if sensors.time > 0.95 and number == 2: raise ValueError
    return Command(Walk(0.2, {chance}, total % 7 - 3))
"""


@pytest.mark.parametrize(
    ("agents", "chance"), [("inline", "self.random.random()"), ("processes", "random.random()")]
)
def test_globals_closures_logs_and_faults_go_back_too(tmp_path, agents, chance):
    (tmp_path / "helper.py").write_text("N = 0")
    (tmp_path / "late.py").write_text("TIMES = []")
    team, options = (
        write_team(tmp_path, STEP.format(chance=chance), top=REMEMBERING),
        {"players": 2, "agents": agents},
    )
    idle = {name: CommandSeat() for name in ("away1", "away2")}
    with (
        Match(team, "idle", seat=idle, **options) as match,
        Match(team, "idle", seat=dict(idle), **options) as other,
    ):
        saved = [match.run(until=time) and match.snapshot() for time in (0, 0.5, 1.5)]
        first = match.run(until=2)
        assert [fault.robot for fault in first.faults] == ["home2"]
        for snapshot in saved[1], saved[0], saved[2]:
            for target in match, other:
                target.restore(pickle.loads(pickle.dumps(snapshot)))
                assert target.run(until=2) == first


@both_modes
def test_an_agent_that_cannot_be_copied_says_why_and_plays_on(tmp_path, agents):
    team = write_team(tmp_path, "self.plan = (step for step in range(9))")
    with Match(team, "idle", players=1, agents=agents, seat={"away1": CommandSeat()}) as match:
        match.step()
        with pytest.raises(InputError, match=r"home1 cannot be saved: .*generator"):
            match.snapshot()
        assert match.run(until=1).faults == []


def test_a_scenario_with_a_seat_driven_from_outside_goes_back_with_its_script_and_judge():
    seat, scenario = CommandSeat(), Scenario("attacker-penalised")
    match, judge = start_scenario(scenario, 1, seat={scenario.players[-1].name: seat})
    with match:
        seat.command = Command(Walk(turn=1.0))
        saved = match.snapshot()
        first, verdict = match.run(), (judge.failure, judge.decided)
        assert first.interventions == 1
        seat.command = Command()
        match.restore(saved)
        assert not match.finished
        assert (match.run(), (judge.failure, judge.decided)) == (first, verdict)


def test_what_cannot_go_back_refuses_clearly(tmp_path):
    class Joystick(Seat):
        send = receive = None

    with (
        Match("idle", "idle", players=1, seat={"home1": Joystick()}) as match,
        pytest.raises(InputError, match="home1 cannot be saved: it is driven from outside"),
    ):
        match.snapshot()
    with Match("idle", "idle", players=1, record=tmp_path / "m.mcap") as match:
        saved = match.snapshot()
        with pytest.raises(InputError, match="'record'"):
            match.restore(saved)
    with pytest.raises(InputError, match="closed"):
        match.step()
    for home, seed, message in ("chaser", 0, "same teams"), ("idle", 1, "other options"):
        with Match(home, "idle", players=1, seed=seed) as match, pytest.raises(InputError, match=message):
            match.restore(saved)


def test_stepping_back_keeps_a_parameter_that_was_changed_since(tmp_path):
    with Match(write_team(tmp_path), "idle", players=1) as match:
        rewinder, frames = Rewinder(match, clock=lambda: 0.0), {}
        for _ in range(100):
            rewinder.note()
            frames[match.frame.time] = match.frame
            match.step()
        Workbench(match).set_parameter(0, "turn", 0.5)
        rewinder.step_back(2.0)
        assert (match.frame.time, match.frame.world) == (1.0, frames[1.0].world)
        assert match.run(until=2).faults == []
        assert match.frame.world.robots[0].turn > 0.4


def test_a_match_is_what_play_plays_and_its_recording_opens_as_arrays(tmp_path):
    options = {"half": 2, "players": 1, "seed": 3}
    with Match("chaser", "idle", record=tmp_path / "m.mcap", **options) as match:
        result = match.run()
    assert result == simsoccer.play("chaser", "idle", agents="inline", **options)
    with simsoccer.open_recording(tmp_path / "m.mcap") as recording:
        table, kinds = recording.table(), [event.kind for event in recording.events]
    assert kinds == [event.kind for event in result.events]
    assert table["time"].shape == (3 * len(recording),)
    assert table["x"][table["name"] == "home1"][-1] == pytest.approx(match.frame.world.robots[0].x, abs=1e-3)
    assert set(table["state"]) == {"initial", "ready", "set", "playing", "finished"}
