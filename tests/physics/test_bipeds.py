"""Dives, falls and both get-ups of the nao6."""

from math import pi

import pytest
from msgspec.structs import replace

from simsoccer.core.command import REST
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import ON_BACK, ON_FRONT
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from tests.physics.pitch import ORIGIN, Pitch, do, walk

LEAGUE, NAO = load_league("nao2025"), load_robot("nao6")


def pitch(*poses, **falls):
    falls = replace(NAO.falls, **{"rate": 0.0, "walking": 0.0, "failed_get_ups": 0.0} | falls)
    return Pitch(*poses, model=replace(NAO, falls=falls), league=LEAGUE).physics


def run(physics, seconds, *commands):
    for _ in range(round(seconds * 30)):
        world = physics.step(commands)
    return world


def perform(physics, motion):
    """The name under which it ran, and its seconds."""
    robot, ticks = physics.step([do(motion)]).robots[0], 1
    while physics.state().robots[0].motion is not None:
        physics.step([REST])
        ticks += 1
    return robot.motion, ticks / 30


@pytest.mark.parametrize(
    ("motion", "y", "stops", "lies"),
    [("dive_left", 0.55, True, 1), ("dive_left", -0.4, False, 1), ("dive_left", 0.85, False, 1),
     ("dive_right", -0.55, True, -1), ("squat", 0.22, True, 0), ("squat", 0.4, False, 0)],
)  # fmt: skip
def test_a_dive_stops_a_ball_on_its_side_and_ends_on_the_ground(motion, y, stops, lies):
    physics = pitch(ORIGIN)
    physics.place_ball(Vec2(1.3, y), Vec2(-1.5, 0.0))
    perform(physics, motion)
    world = physics.state()
    assert (world.ball.x > 0, world.robots[0].fallen) == (stops, lies)


def test_a_dive_that_is_too_late_stops_nothing():
    physics = pitch(ORIGIN)
    physics.place_ball(Vec2(0.4, 0.5), Vec2(-1.5, 0.0))
    perform(physics, "dive_left")
    assert physics.state().ball.x < -1


@pytest.mark.parametrize(
    ("lies", "motion", "seconds"),
    [(ON_FRONT, "get_up", 4.2), (ON_BACK, "get_up_back", 3.55), (1, "get_up", 4.2)],
)
@pytest.mark.parametrize("asked", ["get_up", "get_up_back"])
def test_the_get_up_fits_how_it_lies(lies, motion, seconds, asked):
    physics = pitch(ORIGIN)
    physics.knock_over(0, lies)
    assert run(physics, 1, walk(0.2)).robots[0].x == pytest.approx(0, abs=0.01)
    assert perform(physics, asked) == (motion, pytest.approx(seconds, abs=0.07))
    assert not physics.state().robots[0].fallen


def test_some_get_ups_fail():
    physics, failures = pitch(ORIGIN, failed_get_ups=0.3), 0
    for _ in range(40):
        physics.knock_over(0, ON_BACK)
        perform(physics, "get_up")
        failures += physics.state().robots[0].fallen == ON_BACK
    assert 5 <= failures <= 20


@pytest.mark.parametrize(("heading", "lies"), [(0.0, ON_FRONT), (pi, ON_BACK), (pi / 2, -1), (-pi / 2, 1)])
def test_a_robot_that_is_pushed_over_falls_away_from_the_pusher(heading, lies):
    physics = pitch(Pose(0.0, 0.0, heading), Pose(-0.4, 0.0), rate=50.0)
    assert [robot.fallen for robot in run(physics, 2, REST, walk(0.27)).robots] == [lies, 0]


def test_a_robot_stumbles_only_while_it_walks():
    physics = pitch(ORIGIN, Pose(-4.0, 1.0), walking=0.5)
    stands, walks = run(physics, 15, REST, walk(0.27)).robots
    assert (stands.fallen, abs(walks.fallen)) == (0, 2)
