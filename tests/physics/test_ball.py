from itertools import pairwise
from math import cos, pi, sin, tau

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.geometry import Pose, Vec2
from tests.physics.pitch import LEAGUE, ORIGIN, RADIUS, STILL, Pitch, inside, speed, walk

TOP = LEAGUE.ball.top_speed
GOAL_LINE = LEAGUE.field.length / 2
BACK_WALL = GOAL_LINE + LEAGUE.goals.depth


def crosses(a, b, c, d):
    def side(start, stop, point):
        return (stop.x - start.x) * (point.y - start.y) - (stop.y - start.y) * (point.x - start.x)

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0


def shots_at(pitch, target, count, *poses, reach=0.3, angles=(0, tau)):
    """Shoot at top speed from all round. Gives each shot's start and the worlds that follow."""
    random = np.random.default_rng(1)
    for _ in range(count):
        angle = random.uniform(*angles)
        start = target - Vec2.polar(reach + random.uniform(0, 0.17), angle)
        pitch.arrange(*poses, ball=start, velocity=Vec2.polar(TOP, angle))
        yield start, pitch.run(0.2)


@pytest.mark.parametrize("start", [0.3, 0.8, 1.2])
def test_the_ball_rolls_straight_and_as_far_as_friction_allows(start):
    pitch = Pitch()
    pitch.arrange(ball=STILL, velocity=Vec2.polar(start, 0.3))
    pitch.run(start / LEAGUE.ball.deceleration + 0.1)
    assert pitch.ball.position.length == pytest.approx(start**2 / (2 * LEAGUE.ball.deceleration), rel=0.02)
    assert pitch.ball.position.angle == pytest.approx(0.3)
    assert speed(pitch.ball) < 1e-9


def test_a_ball_cannot_be_set_rolling_above_its_top_speed():
    pitch = Pitch()
    pitch.arrange(ball=STILL, velocity=Vec2(30.0, 40.0))
    assert (pitch.ball.vx, pitch.ball.vy) == pytest.approx((0.6 * TOP, 0.8 * TOP))


@pytest.mark.parametrize("end", [1, -1])
@pytest.mark.parametrize("wall", range(3))
def test_the_ball_never_passes_a_goals_wall(end, wall):
    pitch, walls = Pitch(), LEAGUE.goal_walls(end)
    a, b = walls[wall]
    for share in (0.1, 0.5, 0.9):
        for start, worlds in shots_at(pitch, a + (b - a) * share, 25, reach=0.1):
            if min(start.distance_to(start.nearest_on_segment(*each)) for each in walls) < RADIUS + 0.015:
                continue
            path = [start, *(world.ball.position for world in worlds)]
            for here, there in pairwise(path):
                near_post = here.distance_to(walls[0][0]) < 0.2 or here.distance_to(walls[2][1]) < 0.2
                assert near_post or not any(crosses(here, there, *each) for each in walls), start
            assert speed(worlds[-1].ball) < TOP - 0.06


@pytest.mark.parametrize("ticks_per_second", [5, 30, 200])
def test_the_back_wall_stops_a_shot_whatever_the_tick(ticks_per_second):
    pitch = Pitch(league=replace(LEAGUE, ticks_per_second=ticks_per_second))
    for _, worlds in shots_at(pitch, Vec2(BACK_WALL, 0.0), 20, angles=(-0.5, 0.5)):
        assert max(world.ball.x for world in worlds) < BACK_WALL
        assert worlds[-1].ball.vx < 0


@pytest.mark.parametrize(
    ("target", "angles"),
    [(Vec2(*beacon.position), (0, tau)) for beacon in LEAGUE.beacons]
    + [(LEAGUE.goal_walls(1)[0][0], (-1.2, 1.2)), (LEAGUE.goal_walls(-1)[2][1], (pi - 1.2, pi + 1.2))],
)
def test_the_ball_bounces_straight_back_off_beacons_and_posts(target, angles):
    for start, worlds in shots_at(Pitch(), target, 40, angles=angles):
        ball = worlds[-1].ball
        assert ball.position.distance_to(start) < ball.position.distance_to(target + (target - start))
        assert speed(ball) == pytest.approx(TOP * LEAGUE.ball.bounce_off_walls, rel=0.05)


def test_the_ball_bounces_off_a_robot_from_every_side_and_that_is_a_touch():
    for start, worlds in shots_at(Pitch(ORIGIN), STILL, 150, ORIGIN):
        assert not any(inside(world.robots[0].pose, world.ball.position) for world in worlds), start
        assert not any(
            crosses(start, world.ball.position, Vec2(-0.05, 0), Vec2(0.05, 0)) for world in worlds[:2]
        )
        assert any(world.touches == (0,) for world in worlds)
        assert speed(worlds[-1].ball) < 0.85 * TOP
        assert worlds[-1].robots[0].position.length < 0.01


def test_a_square_hit_on_a_robot_keeps_the_leagues_share_of_the_speed():
    pitch = Pitch(ORIGIN)
    pitch.arrange(ball=Vec2(0.3, 0.0), velocity=Vec2(-2.0, 0.0))
    pitch.run(0.1)
    assert pitch.ball.vx == pytest.approx(2.0 * LEAGUE.ball.bounce_off_robots, rel=0.12)


def test_a_ball_that_is_being_pushed_along_counts_as_touched_again_and_again():
    pitch = Pitch(ORIGIN, ball=Vec2(0.16, 0.0))
    worlds = pitch.run(4, walk(0.1))
    assert pitch.ball.x > pitch.robot.x + 0.14 > 0.5
    assert sum(world.touches == (0,) for world in worlds[-30:]) > 15


def squeezes():
    random = np.random.default_rng(2)
    for count in (2, 2, 2, 3, 3, 4, 4):
        angles = [tau * index / count + random.normal(0, 0.05) for index in range(count)]
        yield STILL, [Pose(-0.35 * cos(angle), -0.35 * sin(angle), angle) for angle in angles]
    for y in (0.0, 0.03):
        yield Vec2(BACK_WALL - 0.05, y), [Pose(BACK_WALL - 0.3, 0.0), Pose(BACK_WALL - 0.65, 0.0)]
    yield Vec2(BACK_WALL - 0.05, 0.35), [Pose(BACK_WALL - 0.28, 0.12, pi / 4)]
    yield Vec2(1.35, 1.85), [Pose(1.35, 1.6, pi / 2)]


@pytest.mark.parametrize(("ball", "poses"), list(squeezes()))
@pytest.mark.parametrize("sideways", [False, True])
def test_a_squeezed_ball_stays_out_of_robots_and_walls_and_is_not_shot_out(ball, poses, sideways):
    if sideways:  # Then the heads do not meet first.
        poses = [Pose(pose.x, pose.y, pose.theta - pi / 2) for pose in poses]
    pitch = Pitch(*poses, ball=ball)
    worlds = pitch.run(3, *[walk(left=1.0) if sideways else walk(1.0)] * len(poses))
    for world in worlds:
        assert not any(inside(robot.pose, world.ball.position) for robot in world.robots)
        assert world.ball.x < BACK_WALL
        assert speed(world.ball) < 1.5


def test_a_ball_put_down_inside_a_robot_comes_out_gently():
    pitch = Pitch(ORIGIN, ball=Vec2(0.01, 0.0))
    for world in pitch.run(0.5):
        assert not inside(world.robots[0].pose, world.ball.position)
        assert speed(world.ball) < 0.5
