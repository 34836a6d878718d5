from math import degrees, pi, radians
from statistics import mean, stdev

import pytest

from simsoccer.core.command import REST, Command, Head, Walk
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.robot import GRAB, RELEASE
from tests.physics.pitch import ERS7, LEAGUE, ORIGIN, TICK, Pitch, do, speed, walk

KICKER = Pose(-0.5, 0.2, 0.4)
every_kick = pytest.mark.parametrize("name", ERS7.kicks)


def kick(pitch, name):
    """How far the ball will roll, and in how many degrees from the kick's own direction."""
    pitch.arrange(KICKER, ball=KICKER.to_field(ERS7.kicks[name].area.centre))
    if ERS7.kicks[name].needs_grab:
        pitch.grab()
    worlds = pitch.perform(name)
    assert sum(world.kicker == 0 for world in worlds) == 1
    ball = pitch.ball
    rolling = speed(ball) ** 2 / (2 * LEAGUE.ball.deceleration)
    start = worlds[0].ball.position
    off = wrap(start.angle_to(ball.position) - KICKER.theta - ERS7.kicks[name].direction)
    return start.distance_to(ball.position) + rolling, degrees(off)


@every_kick
def test_a_kick_has_the_range_direction_and_scatter_of_its_file(name):
    pitch, spec = Pitch(KICKER), ERS7.kicks[name]
    ranges, errors = zip(*[kick(pitch, name) for _ in range(80)], strict=True)
    assert mean(ranges) == pytest.approx(spec.range, rel=0.07)
    assert stdev(ranges) == pytest.approx(spec.range * spec.range_scatter, rel=0.3)
    assert abs(mean(errors)) < 3
    assert stdev(errors) == pytest.approx(spec.direction_scatter_deg, rel=0.3)


def test_some_well_placed_kicks_are_fluffed():
    pitch = Pitch(KICKER, model=ERS7)
    fluffed = mean(kick(pitch, "head_left")[0] < 0.4 for _ in range(200))
    assert fluffed == pytest.approx(ERS7.kicks["head_left"].fluffed, abs=0.06)


@every_kick
def test_a_kick_takes_its_time_and_meets_the_ball_in_its_window(name):
    spec = ERS7.kicks[name]
    pitch = Pitch(ORIGIN)
    pitch.grab()
    worlds = pitch.perform(name)
    [contact] = [world for world in worlds if world.kicker == 0]
    assert spec.window[0] - 1e-6 <= contact.robots[0].motion_time <= spec.window[1]
    assert (contact.touches, contact.ball.holder) == ((0,), None)
    assert (len(worlds) - 1) * TICK == pytest.approx(spec.duration)


@pytest.mark.parametrize("name", [*ERS7.kicks, GRAB])
def test_a_ball_outside_the_area_is_missed(name):
    area = (ERS7.kicks | {GRAB: ERS7.grab})[name].area
    for ball in (Vec2(area.x[1] + 0.005, 0.0), Vec2(0.18, area.y[0] - 0.005), Vec2(0.18, area.y[1] + 0.005)):
        pitch = Pitch(ORIGIN, ball=ball)
        assert not any(world.touches or world.kicker is not None for world in pitch.perform(name))
        assert pitch.ball.position == ball


def test_a_kick_that_needs_a_grab_misses_a_free_ball():
    pitch = Pitch(ORIGIN, ball=Vec2(0.17, 0.0))
    pitch.perform("hard_forward")
    assert pitch.ball.x == 0.17


def test_a_kick_stops_the_walk_and_cannot_be_cut_short():
    pitch = Pitch(ORIGIN)
    pitch.step(do("dive"))
    pitch.run(0.6, Command(Walk(0.4), motion="block"))
    assert (pitch.robot.motion, pitch.robot.x) == ("dive", 0)


@pytest.mark.parametrize("motion", ["dive", GRAB])
def test_neither_of_two_robots_that_go_for_the_ball_together_is_favoured(motion):
    poses = Pose(-0.19, 0.0), Pose(0.19, 0.0, pi)
    pitch, first = Pitch(*poses), 0
    for _ in range(200):
        pitch.arrange(*poses, ball=Vec2(0.0, 0.0))
        world = pitch.step(do(motion), do(motion))
        while not world.touches:
            world = pitch.step()
        first += (world.ball.holder if motion == GRAB else world.kicker) == 0
    assert 80 <= first <= 120


@pytest.mark.parametrize(
    "asked", [(9, 0, 0), (-9, 0, 0), (0, 9, 0), (0, 0, 9), (0, 0, -9), (0.3, 0.2, 2.0), (0.0, -0.2, 2.0)]
)
def test_a_grabbed_ball_stays_under_the_chin_however_the_robot_walks(asked):
    pitch = Pitch(KICKER, model=ERS7)
    pitch.grab()
    for world in pitch.run(1.5, walk(*asked)) + pitch.run(1.5, walk(*(-each for each in asked))):
        assert (world.ball.holder, world.touches) == (0, (0,))
        assert world.robots[0].pose.to_local(world.ball.position).distance_to(Vec2(0.156, 0.0)) < 0.015


def test_a_ball_can_be_grabbed_at_a_run():
    pitch = Pitch(ORIGIN, ball=Vec2(0.8, 0.0))
    while pitch.ball.x - pitch.robot.x > 0.22:
        pitch.step(walk(9))
    pitch.step(Command(Walk(9.0), motion=GRAB))
    pitch.run(1, walk(9))
    assert pitch.ball.holder == 0


def test_carrying_slows_the_walk_and_ties_the_head():
    pitch, grab = Pitch(ORIGIN), ERS7.grab
    pitch.grab()
    pitch.run(1.5, Command(Walk(9.0), Head(1.0, 0.5)))
    assert pitch.robot.forward == pytest.approx(grab.walk_share * ERS7.walk.forward, abs=1e-3)
    assert (pitch.robot.pan, pitch.robot.tilt) == (radians(grab.head_pan_deg), radians(grab.head_tilt_deg))


def test_some_grabs_are_fumbled():
    pitch, held = Pitch(ORIGIN, model=ERS7), 0
    for _ in range(200):
        pitch.arrange(ORIGIN, ball=Vec2(0.17, 0.0))
        pitch.perform(GRAB)
        held += pitch.ball.holder == 0
    assert 1 - held / 200 == pytest.approx(ERS7.grab.fumbled, abs=0.05)


@pytest.mark.parametrize(("rolling", "holder"), [(0.4, 0), (0.9, None)])
def test_only_a_slow_ball_can_be_grabbed(rolling, holder):
    pitch = Pitch(ORIGIN)
    pitch.arrange(ball=Vec2(0.18, -0.1 * rolling), velocity=Vec2(0.0, rolling))
    pitch.perform(GRAB)
    assert pitch.ball.holder == holder


def test_a_released_ball_stays_behind():
    pitch = Pitch(ORIGIN)
    pitch.grab()
    pitch.perform(RELEASE)
    pitch.run(1, walk(-0.2))
    assert (pitch.ball.holder, pitch.world.touches) == (None, ())
    assert pitch.ball.x == pytest.approx(0.156, abs=0.005)


@pytest.mark.parametrize(
    "act",
    [
        lambda physics: physics.place_ball(Vec2(0.16, 0.0), Vec2(0.0, 0.0)),
        lambda physics: physics.place_robot(0, Pose(1.0, 1.0)),
        lambda physics: physics.knock_over(0, 1),
    ],
)
def test_a_placement_or_a_fall_takes_the_ball_from_its_holder(act):
    pitch = Pitch(ORIGIN)
    pitch.grab()
    act(pitch.physics)
    pitch.run(0.5, walk(-0.2))
    assert pitch.ball.holder is None
    assert pitch.ball.position.distance_to(Vec2(0.158, 0.0)) < 0.005


def test_an_opponent_that_walks_into_a_held_ball_knocks_it_loose():
    lost = 0
    for seed in range(10):
        pitch = Pitch(ORIGIN, Pose(0.19, 0.4, -pi / 2), seed=seed)
        pitch.grab()
        lost += pitch.run(2.5, REST, walk(0.3))[-1].ball.holder is None
    assert lost >= 7


@pytest.mark.parametrize("motion", ["dive", GRAB])
def test_an_opponents_kick_or_grab_only_nudges_a_held_ball_loose(motion):
    pitch = Pitch(ORIGIN, Pose(0.352, 0.0, pi))
    pitch.grab()
    worlds = [pitch.step(REST, do(motion)), *pitch.run(0.7)]
    assert pitch.ball.holder is None
    assert 0 < max(speed(world.ball) for world in worlds) < 0.5


@pytest.mark.parametrize(
    ("block", "stopped"),
    [(None, []), ("block", [0.16, -0.16]), ("block_left", [0.16, 0.21]), ("block_right", [-0.16, -0.21])],
)
@pytest.mark.parametrize("shot", [1.2, 5.0])
def test_a_block_stops_shots_beside_the_keeper(block, stopped, shot):
    def saved(y):
        pitch = Pitch(ORIGIN)
        pitch.step(do(block))
        pitch.run(0.3)
        pitch.arrange(ball=Vec2(0.4, y), velocity=Vec2(-shot, 0.0))
        touched = any(world.touches == (0,) for world in pitch.run(0.6))
        assert touched == (pitch.ball.vx > -0.7 * shot) or abs(y) > 0.2
        return touched

    offsets = [0.16, -0.16, 0.3, -0.3] + [0.21, -0.21] * (block != "block")
    assert [y for y in offsets if saved(y)] == stopped


@pytest.mark.parametrize("delay", [-0.3, 1.25])
def test_a_block_that_is_too_late_or_too_early_stops_nothing(delay):
    pitch = Pitch(ORIGIN)
    if delay > 0:
        pitch.step(do("block"))
        pitch.run(delay)
    pitch.arrange(ball=Vec2(0.25, 0.16), velocity=Vec2(-2.0, 0.0))
    pitch.run(0.3, do("block"))
    assert pitch.ball.x < -0.3
