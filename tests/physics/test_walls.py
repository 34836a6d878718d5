"""Walls and round posts."""

from math import pi, tau

import numpy as np
import pytest

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league_files import load_league
from tests.physics.pitch import Pitch, speed, walk

WALLED, NAO = load_league("aibo2003"), load_league("nao2009")
RADIUS, SIDE = WALLED.ball.radius, WALLED.field.width / 2


@pytest.mark.parametrize("name", ["aibo1999", "aibo2003"])
def test_no_shot_passes_a_wall(name):
    league, random = load_league(name), np.random.default_rng(0)
    pitch = Pitch(league=league)
    for _ in range(40):
        velocity = Vec2.polar(league.ball.top_speed, random.uniform(0, tau))
        pitch.arrange(ball=Vec2(*random.uniform(-0.7, 0.7, 2)), velocity=velocity)
        assert all(league.encloses(world.ball.x, world.ball.y) for world in pitch.run(3))


@pytest.mark.parametrize("heading", [0.0, pi / 4, pi / 2])
@pytest.mark.parametrize("holding", [False, True])
def test_a_robot_forces_neither_itself_nor_the_ball_through(heading, holding):
    start = Pose(1.5, 0.75, heading)
    pitch = Pitch(start, ball=start.to_field(Vec2(0.25, 0.0)), league=WALLED)
    if holding:
        pitch.grab()
    for world in pitch.run(5, walk(0.4)):
        assert WALLED.field.clearance(world.ball.x, world.ball.y) > 0
        assert WALLED.field.clearance(world.robots[0].x, world.robots[0].y) > 0.05


def test_paws_feel_a_wall():
    pitch = Pitch(Pose(0.7, 1.0, pi / 2), ball=Vec2(0.0, 0.0), league=WALLED)
    assert any(world.robots[0].left_paw or world.robots[0].right_paw for world in pitch.run(2, walk(0.3)))


@pytest.mark.parametrize("spot", [Vec2(0.5, SIDE - RADIUS), Vec2(-2.1 + RADIUS, 0.7), Vec2(1.92, -1.17)])
def test_a_slope_returns_a_resting_ball(spot):
    pitch = Pitch(ball=spot, league=WALLED)
    pitch.run(3)
    gap = WALLED.field.clearance(pitch.ball.x, pitch.ball.y) - RADIUS
    assert gap == pytest.approx(WALLED.field.wall_return, abs=0.02)
    assert speed(pitch.ball) < 1e-3


def test_a_ball_rests_in_a_goals_mouth():
    pitch = Pitch(ball=Vec2(2.1 - RADIUS, 0.0), league=WALLED)
    pitch.run(1)
    assert pitch.ball.position == Vec2(2.1 - RADIUS, 0.0)


@pytest.mark.parametrize(("y", "goes_in"), [(0.0, True), (0.58, True), (0.7, False)])
def test_a_post_stops_a_shot_and_the_net_keeps_a_goal(y, goes_in):
    pitch = Pitch(league=NAO)
    pitch.arrange(ball=Vec2(2.0, y), velocity=Vec2(3.0, 0.0))
    deepest = max(world.ball.x for world in pitch.run(2))
    assert 3.2 < deepest < 3.45 if goes_in else deepest < 2.95
