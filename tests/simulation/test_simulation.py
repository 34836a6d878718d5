import copy
import pickle
from math import pi

import msgspec
import pytest

from simsoccer import Command, InputError, Pose, Simulation, Vec2, Walk
from simsoccer.physics.solver_memory import SolverMemory
from simsoccer.simulation.interventions import KnockOver, MoveBall, MoveRobot, Penalize, SwitchRadio


def scrum(**options):
    """Six robots walk at a ball in their midst."""
    simulation = Simulation(players=3, seed=1, **options)
    for index in range(6):
        place = Vec2.polar(0.3, index * pi / 3 + index / 20)
        simulation.intervene(MoveRobot(index, Pose(place.x, place.y, place.angle + pi)))
    return simulation


def play(simulation, ticks):
    """Every bit of what was sensed and what happened, with commands that depend on the senses' noise."""
    log = []
    for _ in range(ticks):
        sensed, tick, commands = simulation.observe(), round(simulation.frame.time * 30), {}
        for number, (name, model) in enumerate(zip(simulation.names, simulation.models, strict=True)):
            motions = list(model.motion_durations())
            motion = motions[(tick // 20 + number) % len(motions)] if (tick + 7 * number) % 45 == 44 else None
            commands[name] = Command(
                Walk(0.3, 0.0, sensed[name].accelerometer[0] / 10), motion=motion, message=b"hi"
            )
        log.append(msgspec.msgpack.encode((sensed, simulation.step(commands))))
    return log


def differences(make, moments, ticks):
    """The moments from which a restore, here or in a simulation that was elsewhere, goes another way."""
    simulation, other, saved, log = make(), make(), {}, []
    for tick in range(max(moments) + ticks):
        if tick in moments:
            saved[tick] = simulation.snapshot()
        log += play(simulation, 1)
    wrong = []
    for tick in moments:
        for target in simulation, other:
            target.restore(saved[tick])
            wrong += [tick] * (play(target, ticks) != log[tick : tick + ticks])
    return wrong


@pytest.mark.parametrize(
    ("options", "moments"),
    [
        ({}, range(0, 200, 9)),
        ({"league": "nao2009"}, range(0, 200, 29)),
        ({"league": "nao2025"}, range(0, 200, 29)),
        ({"league": "nao2009", "robots": ("nao6", "nao")}, range(0, 200, 59)),
        ({"league": "aibo2003", "sensors": "truth"}, range(0, 200, 29)),
        ({"physics": "articulated"}, (0, 31, 50)),
        ({"sensors": "camera"}, (0, 25)),
    ],
    ids=str,
)
def test_a_scrum_goes_on_bit_for_bit_after_a_restore(options, moments):
    assert differences(lambda: scrum(**options), moments, 5 if "camera" in options.values() else 70) == []


def test_without_the_solvers_memory_it_would_not(monkeypatch):
    monkeypatch.setattr(SolverMemory, "restore", lambda self, snapshot: None)
    assert differences(scrum, (40, 60), 30)


def test_a_snapshot_holds_what_hands_did_since_the_last_tick():
    simulation = scrum()
    play(simulation, 40)
    simulation.observe()
    assert simulation.frame.world.contacts
    nudged = simulation.frame.world.robots[0].pose
    for each in (
        MoveRobot(0, nudged),
        KnockOver(1),
        Penalize(2),
        SwitchRadio("away", False),
        MoveBall(Vec2(0.01, 0)),
    ):
        simulation.intervene(each)
    saved = simulation.snapshot()
    first = play(simulation, 40)
    simulation.restore(saved)
    assert play(simulation, 40) == first


def test_a_held_ball_stays_held():
    simulation = Simulation(players=1, seed=2)
    simulation.intervene(MoveRobot(0, Pose(-0.2, 0.0)))
    for _ in range(20):
        simulation.step({"home1": Command(motion="grab")})
    saved, turning = simulation.snapshot(), {"home1": Command(Walk(0.1, 0.0, 1.0))}
    first = [simulation.step(turning) for _ in range(30)]
    assert first[-1].world.ball.holder == 0
    simulation.intervene(MoveBall(Vec2(1.0, 1.0)))
    simulation.restore(saved)
    assert [simulation.step(turning) for _ in range(30)] == first


@pytest.mark.parametrize("physics", ["planar", "articulated"])
def test_copies_and_pickles_go_on_as_the_original(physics):
    simulation = scrum(physics=physics)
    play(simulation, 30)
    twins = copy.deepcopy(simulation), pickle.loads(pickle.dumps(simulation))
    wanted = play(simulation, 20)
    assert [play(twin, 20) == wanted for twin in twins] == [True, True]


def test_robots_that_are_left_out_stand_still_and_looking_changes_nothing():
    watched, unwatched = Simulation(players=2, seed=1), Simulation(players=2, seed=1)
    before = watched.frame.world.robots
    for _ in range(20):
        assert list(watched.observe()) == ["home1", "home2", "away1", "away2"]
        for each in watched, unwatched:
            frame = each.step({"home1": Command(Walk(0.2))})
    assert [a.position != b.position for a, b in zip(before, frame.world.robots, strict=True)] == [
        True,
        False,
        False,
        False,
    ]
    assert watched.observe() == unwatched.observe()


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda each: Simulation(leage="aibo2006"), "Did you mean 'league'"),
        (lambda each: each.step({"home9": Command()}), "unknown robot.*home9"),
        (
            lambda each: each.step({"home1": Command(Walk(float("nan")))}),
            "home1: Command.walk.forward is nan",
        ),
        (lambda each: each.step([Command()]), "dict of commands"),
        (lambda each: each.restore(Simulation(players=1, seed=5).snapshot()), "other options"),
        (lambda each: each.restore(None), "Simulation.snapshot"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(action, message):
    simulation = Simulation(players=1)
    with pytest.raises(InputError, match=message):
        action(simulation)
    assert simulation.step() == Simulation(players=1).step()


def test_todays_league_goes_on_bit_for_bit_through_signals_delays_and_penalties(tmp_path):
    (tmp_path / "hasty.toml").write_text(
        'base = "nao2025"\nradio.budget = 900\n[rules]\nstandby.seconds = [0.2, 0.6]\n'
        "kickoff = {ready_seconds = 2, set_seconds = 1, longest_set_seconds = 2}\n"
        "signals = {ready_delay = 1, playing_delay = 2, stray_whistle_seconds = 1}\nfouls.in_set_seconds = 1"
    )

    def make():
        return scrum(league=tmp_path / "hasty.toml", half=3, shootout=True)

    assert differences(make, range(0, 640, 37), 60) == []
    simulation, kinds, heard = make(), set(), False
    for sensed, frame in map(msgspec.msgpack.decode, play(simulation, 700)):
        kinds |= {event["kind"] for event in frame["events"]}
        heard |= any(each["percepts"].get("whistle") for each in sensed.values())
    assert heard
    assert kinds >= {"whistle", "penalty", "return", "radio_breach", "half_time"}
    assert simulation.frame.board.shootout is not None
