"""What the network and the scan lines make of rendered frames."""

from math import pi

import pytest
from msgspec.structs import replace

from simsoccer.agents.vision.choice import uses_network
from simsoccer.agents.vision.modern.pipeline import ModernPipeline
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, RobotState
from simsoccer.core.league_files import load_league
from tests.vision.todays_field import LEAGUE, NAO, hall, see, senses, world_of


def places(world, sightings, label):
    return [world.robots[0].pose.to_field(each.position) for each in sightings if each.label == label]


def is_at(found, x, y, within):
    return any(each.distance_to(Vec2(x, y)) < within for each in found)


@pytest.mark.parametrize("distance", [0.22, 0.5, 1.0, 2.0, 3.0])
@pytest.mark.parametrize(
    ("seed", "lighting", "robot"), [(0, "normal", "nao6"), (1, "dim", "nao6"), (2, "warm", "nao6-full")]
)
def test_the_ball_is_found_within_its_stated_error(distance, seed, lighting, robot):
    ball = see(
        world_of(-2.0, 1.2, 0.0, BallState(distance - 2, 1.2)), hall(seed, robot, lighting=lighting)
    ).ball
    assert ball.distance == pytest.approx(distance, abs=3 * ball.distance_sd)
    assert ball.bearing == pytest.approx(0, abs=3 * ball.bearing_sd)
    assert ball.distance_sd < 0.08 * distance


def test_a_penalty_mark_is_no_ball():
    world = world_of(2.0, 0.1, 0.0)
    percepts = see(world)
    assert percepts.ball is None
    assert is_at(places(world, percepts.landmarks, "penalty mark"), 3.2, 0.0, 0.08)
    for y in (0.8, -0.8):
        assert is_at(places(world, percepts.landmarks, "post white"), 4.5, y, 0.35)


def test_the_circle_is_no_line():
    world = world_of(-1.9, 0.3, -0.1)
    percepts = see(world)
    assert is_at(places(world, percepts.landmarks, "circle"), 0.0, 0.0, 0.12)
    assert is_at(places(world, percepts.landmarks, "crossing X"), 0.0, 0.75, 0.15)
    ends = [world.robots[0].pose.to_field(end) for line in percepts.lines for end in (line.start, line.end)]
    assert ends
    assert all(min(abs(end.x), abs(end.x - 2.85) / 3) < 0.2 for end in ends)


@pytest.mark.parametrize(
    ("pose", "label", "at"), [((1.7, 1.3, 0.6), "L", (2.85, 2.0)), ((-0.8, 1.8, 1.0), "T", (0.0, 3.0))]
)
def test_corners_and_junctions_are_told_apart(pose, label, at):
    world = world_of(*pose)
    marks = see(world).landmarks
    assert is_at(places(world, marks, f"crossing {label}"), *at, 0.12)
    assert not is_at(places(world, marks, f"crossing {'LT'.replace(label, '')}"), *at, 0.3)


def test_robots_are_told_by_their_jerseys():
    world = world_of(-2.0, 1.5, 0.0, mate=RobotState(-0.6, 1.9, 2.0), opponent=RobotState(0.2, 1.0, pi))
    robots = see(world).robots
    assert len(robots) == 2
    assert is_at(places(world, robots, "teammate"), -0.6, 1.9, 0.2)
    assert is_at(places(world, robots, "opponent"), 0.2, 1.0, 0.3)


def test_between_surveys_it_follows_a_ball_while_the_head_sweeps():
    pipeline, before, surveys = ModernPipeline(LEAGUE, NAO, VisionParams()), None, []
    for tick in range(7):
        world = world_of(-2.0, 1.2, 0.0, BallState(-0.4 - 0.03 * tick, 1.2), pan=0.06 * tick - 0.2)
        percepts, before = pipeline.perceive(senses(world, time=tick / 30, before=before)), world
        surveys.append(pipeline.surveyed)
        assert is_at(places(world, [percepts.ball], "ball"), world.ball.x, 1.2, 0.15)
        assert bool(percepts.lines) == pipeline.surveyed
    assert surveys == [True, False, False] * 2 + [True]


@pytest.mark.parametrize("state", [{"accelerometer": (0.0, 9.0, 3.0)}, {"motion": "get_up"}])
def test_a_fallen_robot_believes_nothing_that_it_sees(state):
    sensors = senses(world_of(0.0, 0.0, 0.0, BallState(1.0, 0.0)))
    percepts = ModernPipeline(LEAGUE, NAO, VisionParams()).perceive(replace(sensors, **state))
    assert (percepts.ball, percepts.lines) == (None, ())


@pytest.mark.parametrize(
    ("league", "params", "complaint"),
    [
        ("nao2025", {"detector": "colours"}, "no coloured ball"),
        ("aibo2006", {"detector": "network"}, "no beacons"),
        ("nao2025", {"table": "lab.json"}, "`vision.table` is set"),
        ("nao2009", {"model": "lab.onnx"}, "`vision.model` is set"),
    ],
)
def test_a_league_that_the_chosen_vision_cannot_see_is_refused(league, params, complaint):
    with pytest.raises(InputError, match=complaint):
        uses_network(load_league(league), VisionParams(**params))
