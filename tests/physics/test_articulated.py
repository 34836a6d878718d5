"""Bodies on joints, motors and contacts."""

from math import hypot, radians
from typing import get_args

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.command import REST, Command, Head, Walk
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import fitted, load_robot
from simsoccer.motion.falls import FallDetector
from simsoccer.physics.articulated.backend import LONGEST_STEP, ArticulatedPhysics
from simsoccer.tools.bodies.calibration import home_league
from simsoccer.tools.bodies.trials import Bench, Lying

ROBOTS = {name: fitted(load_robot(name), "articulated") for name in ("ers210", "ers7")}
LEAGUES = {name: home_league(model) for name, model in ROBOTS.items()}
PUBLISHED_SPEED = 0.235  # m/s
FAR, STILL = Pose(0.0, 100.0), Vec2(0.0, 0.0)


def bench(name, seed, watcher=None):
    return Bench(LEAGUES[name], ROBOTS[name], "articulated", seed, watcher)


def physics(name="ers7", places=(FAR,), league=None, model=None):
    players = [Player("home", number) for number, _ in enumerate(places, 1)]
    made = ArticulatedPhysics(league or LEAGUES[name], players, [model or ROBOTS[name]] * len(places), 1)
    for index, place in enumerate(places):
        made.place_robot(index, place)
    return made


def run(made, ticks, *commands):
    return [made.step(commands or [REST]) for _ in range(ticks)]


def test_the_published_gait_walks_at_about_the_published_speed_for_a_minute():
    walked = bench("ers210", 0).walk(Walk(ROBOTS["ers210"].walk.forward), 60)
    assert not walked.fell
    assert walked.velocity.forward == pytest.approx(PUBLISHED_SPEED, rel=0.2)


def test_a_grab_may_close_at_once():
    model = replace(ROBOTS["ers7"], grab=replace(ROBOTS["ers7"].grab, window=(0.0, 0.0)))
    assert run(physics(model=model), 2, Command(motion="grab"))[-1].robots[0].motion == "grab"


def test_half_the_step_gives_the_same_speed(monkeypatch):
    def way(step):
        monkeypatch.setattr("simsoccer.physics.articulated.backend.LONGEST_STEP", step)
        states = run(physics("ers210"), 250, Command(Walk(1.0)))
        return states[-1].robots[0].position.distance_to(states[49].robots[0].position)

    assert way(LONGEST_STEP / 2) == pytest.approx(way(LONGEST_STEP), rel=0.1)
    assert way(LONGEST_STEP / 2) != way(LONGEST_STEP)


@pytest.mark.parametrize("name", ROBOTS)
def test_it_walks_each_way_as_fast_as_its_file_says(name):
    top = ROBOTS[name].walk
    for asked in Walk(top.forward), Walk(-top.backward), Walk(left=-top.sideways), Walk(turn=top.turn):
        got = bench(name, 3).walk(asked, 4).velocity
        key = next(key for key in ("forward", "left", "turn") if getattr(asked, key))
        assert getattr(got, key) == pytest.approx(getattr(asked, key), rel=0.12)


def test_only_the_grip_of_its_legs_moves_it():
    model = ROBOTS["ers7"]
    on_ice = replace(model, articulated=replace(model.articulated, friction=1e-4))
    made = physics(model=on_ice)
    end = run(made, 90, Command(Walk(0.3)))[-1]
    assert end.robots[0].position.distance_to(FAR) < 0.03
    assert not made.data.xfrc_applied.any()
    assert not made.data.qfrc_applied.any()
    assert made.model.neq == 0


@pytest.mark.parametrize("name", ROBOTS)
def test_servos_keep_to_their_speeds_and_limits(name):
    states, joints = [], ROBOTS[name].skeleton.joints
    bench(name, 0, states.append).walk(Walk(1.0), 2)
    angles = np.degrees([state.postures[0].joints for state in states])
    speeds = np.abs(np.diff(angles, axis=0)).max(axis=0) / LEAGUES[name].tick
    shares = speeds / [joint.speed_deg for joint in joints]
    assert 0.9 < shares.max() < 1.25  # A servo whose load is taken off overshoots for a moment.
    low, high = np.array([joint.limits_deg for joint in joints]).T
    assert np.all((angles > low - 2) & (angles < high + 2))


@pytest.mark.parametrize(
    ("name", "kick"), [("ers7", "hard_forward"), ("ers7", "dive"), ("ers210", "front_power")]
)
def test_a_forward_kick_sends_the_ball_a_metre(name, kick):
    kicks = [bench(name, seed).kick(kick) for seed in range(10)]
    assert sum(each is not None and each.upright and each.way.x >= 1 for each in kicks) >= 8


@pytest.mark.parametrize(("name", "kick"), [(name, kick) for name in ROBOTS for kick in ROBOTS[name].kicks])
def test_every_kick_on_offer_mostly_goes_its_way(name, kick):
    spec = ROBOTS[name].kicks[kick]
    kicks = [each for seed in range(100, 108) if (each := bench(name, seed).kick(kick))]
    along = [each.way.rotated(-spec.direction).x for each in kicks]
    assert np.median(along) > 0.5 * spec.range


def test_a_kick_that_touches_nothing_leaves_the_ball():
    made = physics()
    made.place_ball(Vec2(0.3, FAR.y), STILL)
    states = [made.step([Command(motion="head_left")]), *run(made, 30)]
    assert states[-1].ball.position.distance_to(Vec2(0.3, FAR.y)) < 1e-4
    assert {(state.kicker, state.touches) for state in states} == {(None, ())}


def test_the_chin_keeps_a_grabbed_ball_while_it_turns():
    assert sum((bench("ers7", seed).hold(1.8) or 0) > 1.79 for seed in range(10)) >= 8


@pytest.mark.parametrize(
    ("name", "block"), [(name, block) for name in ROBOTS for block in ROBOTS[name].blocks]
)
def test_a_block_stops_shots(name, block):
    assert sum(bench(name, seed).block(block) for seed in range(10)) >= 7


@pytest.mark.parametrize("lying", get_args(Lying))
@pytest.mark.parametrize("name", ROBOTS)
def test_it_gets_up(name, lying):
    assert sum(bench(name, seed).get_up(lying) for seed in range(10)) >= 9


@pytest.mark.parametrize("side", [1, -1])
def test_a_fallen_robot_stays_down_and_feels_which_way(side):
    made, detector = physics(), FallDetector()
    made.knock_over(0, side)
    states = run(made, 45, Command(Walk(0.3)))
    assert states[-1].robots[0].fallen == side
    assert [detector.update(state.sensed[0].acceleration, None) for state in states][-1] == (
        "left" if side > 0 else "right"
    )


def test_the_senses_come_from_the_body():
    end = run(physics(), 45, Command(head=Head(0.8, -0.3)))[-1]
    assert (end.robots[0].pan, end.robots[0].tilt) == pytest.approx((0.8, -0.3), abs=radians(4))
    assert end.sensed[0].acceleration == pytest.approx((0, 0, 9.81), abs=0.6)
    assert 0.12 < end.sensed[0].camera[2] < 0.22


def test_robots_that_walk_into_each_other_meet_and_feel_it():
    made = physics(places=(Pose(-0.3, 0.0), Pose(0.3, 0.0, np.pi)))
    made.place_ball(Vec2(1.0, 1.0), STILL)
    states = run(made, 60, *[Command(Walk(0.3))] * 2)
    assert any(state.contacts == ((0, 1),) for state in states)
    assert any(state.robots[0].left_paw or state.robots[0].right_paw for state in states)
    assert min(a.position.distance_to(b.position) for a, b in (state.robots for state in states)) > 0.12


def test_the_ball_rolls_as_far_as_the_league_says():
    made = physics()
    made.place_ball(Vec2(-1.0, 0.0), Vec2(0.8, 0.6))
    end = run(made, 300)[-1].ball
    assert hypot(end.vx, end.vy) < 0.01
    way = 1 / (2 * LEAGUES["ers7"].ball.deceleration)
    assert (end.x + 1, end.y) == pytest.approx((0.8 * way, 0.6 * way), rel=0.05)


def test_walls_and_goals_keep_the_ball_in():
    league = load_league("aibo2003")
    for velocity in Vec2(0.3, 2.0), Vec2(2.5, 0.0):
        made = physics("ers210", league=league)
        made.place_ball(Vec2(0.5, 0.0), velocity)
        balls = [state.ball for state in run(made, 150)]
        assert max(abs(ball.y) for ball in balls) < league.field.width / 2
        assert max(ball.x for ball in balls) < league.field.length / 2 + league.goals.depth
        assert min(ball.vx * velocity.x + ball.vy * velocity.y for ball in balls) < 0
