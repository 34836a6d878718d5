"""Slow cameras, two cameras, sonar, and fields with walls or without beacons."""

from math import pi, radians

import pytest

from simsoccer.agents.world.ball import BallParams, BallTracker
from simsoccer.agents.world.obstacles import ObstacleParams, Obstacles
from simsoccer.core.command import Command, Head
from simsoccer.core.command_check import InvalidCommandError, checked_command
from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState, Sensors, Sighting
from simsoccer.physics.planar import PlanarPhysics
from simsoccer.sensors.suite import SensorSuite

NAO, OPEN, WALLED = load_robot("nao"), load_league("nao2009"), load_league("aibo2003")
NO_BALL = BallState(-30.0, -30.0)


def frames(*robots, model=NAO, league=OPEN, ball=NO_BALL, mode="percepts", ticks=1):
    count = len(robots)
    players = [Player("home", number + 1) for number in range(count)]
    suite = SensorSuite(league, players, [model] * count, mode=mode, noise=0.0, seed=0)
    board = Scoreboard("playing", 1, 600, (0, 0), "home", (None,) * count, (0,) * count)
    world, games = WorldState(ball, robots), [GameState()] * count
    return [suite.sense(tick * league.tick, world, board, games)[0] for tick in range(ticks)]


def labels(*robots):
    return {mark.label for mark in frames(*robots)[0].percepts.landmarks}


@pytest.mark.parametrize(("name", "rate"), [("ers110", 15), ("ers210", 25), ("ers7", 30)])
@pytest.mark.parametrize("mode", ["percepts", "camera"])
def test_a_slow_camera_skips_ticks(name, rate, mode):
    sensed = frames(RobotState(0, 0, 0), model=load_robot(name), ball=BallState(1, 0), mode=mode, ticks=30)
    assert sum(each.new_frame for each in sensed) == rate
    assert all(bool(each.image or each.percepts.ball) == each.new_frame for each in sensed)


def test_the_ticks_between_frames_do_not_count_as_misses():
    tracker = BallTracker(OPEN, load_robot("ers110"), BallParams())
    seen, pose = Sighting("ball", 1.0, 0.0, 0.1, 0.03), Pose(0.0, 0.0, 0.0)
    for _ in range(3):
        tracker.update(Sensors(0.0), seen, pose, OPEN.tick)
    assert all(tracker.update(Sensors(0.0, new_frame=False), None, pose, OPEN.tick) for _ in range(30))
    assert not all(tracker.update(Sensors(0.0), None, pose, OPEN.tick) for _ in range(12))


@pytest.mark.parametrize(("x", "seen"), [(2.0, True), (0.3, True), (0.12, False)])
def test_percepts_come_from_both_cameras(x, seen):
    sensed = frames(RobotState(0, 0, 0, tilt=radians(-12)), ball=BallState(x, 0.0))[0]
    assert (sensed.percepts.ball is not None) == seen


@pytest.mark.parametrize(
    ("head", "camera"), [(Head(0, -0.5, 0), 0), (Head(0, -0.5, 1), 1), (Head(0, -0.2), 0), (Head(0, -1.1), 1)]
)
def test_the_image_comes_from_the_camera_asked_for_or_the_one_that_reaches(head, camera):
    physics = PlanarPhysics(OPEN, [Player("home", 1)], [NAO], 0)
    for _ in range(15):
        robot = physics.step([Command(head=head)]).robots[0]
    sensed = frames(robot, mode="camera")[0]
    assert sensed.image.camera == sensed.camera == camera
    assert sensed.head_tilt == pytest.approx(head.tilt)


@pytest.mark.parametrize("camera", [2, -1, 0.5, "lower"])
def test_a_camera_that_no_robot_has_is_refused(camera):
    with pytest.raises(InvalidCommandError, match=r"head\.camera"):
        checked_command(Command(head=Head(0.0, 0.0, camera)), ())


def test_a_post_has_a_side_only_with_its_twin_or_the_crossbar():
    assert {"post blue left", "post blue right"} <= labels(RobotState(0, 0, 0, tilt=-0.25))
    alone = labels(RobotState(1.5, 0.7, 0, tilt=-0.25))
    assert {label for label in alone if "post" in label} == {"post blue"}
    assert labels(RobotState(1.5, 0.7, 0, tilt=0.1)) & {"post blue", "post blue left"} == {"post blue left"}


def test_crossings_and_the_circle_show_within_the_range_of_lines():
    assert "circle" in labels(RobotState(-1.5, 0, 0, tilt=-0.2))
    assert "circle" not in labels(RobotState(-2.8, 0, 0, tilt=-0.2))
    assert "crossing T" in labels(RobotState(0, 0.5, pi / 2, tilt=-0.2))
    assert "crossing L" in labels(RobotState(1.0, 1.5, 0, tilt=-0.2))


def test_sonar_hears_a_robot_on_its_side_and_the_agent_makes_it_an_obstacle():
    me = RobotState(0, 0, 0)
    assert frames(me, ball=BallState(0.4, 0))[0].sonar == (0.8, 0.8)
    assert frames(me, RobotState(-0.4, 0, 0))[0].sonar == (0.8, 0.8)
    assert frames(me, model=load_robot("ers7"))[0].sonar == ()
    readings = frames(me, RobotState(0.4, 0.3, 0))[0].sonar
    assert readings == pytest.approx((0.39, 0.8), abs=0.01)
    obstacles = Obstacles(ObstacleParams())
    obstacles.feel(readings, NAO.sonar, me.pose, OPEN.field, 0.0)
    assert [each.position.distance_to(Vec2(0.4, 0.3)) < 0.1 for each in obstacles.all] == [True]


def test_range_sensors_feel_a_wall_which_is_no_obstacle():
    me = RobotState(0, WALLED.field.width / 2 - 0.5, pi / 2)
    assert frames(me, model=load_robot("ers7"), league=WALLED)[0].chest_infrared == pytest.approx(0.39)
    readings = frames(me, league=WALLED)[0].sonar
    assert readings == pytest.approx((0.5, 0.5))
    obstacles = Obstacles(ObstacleParams())
    obstacles.feel(readings, NAO.sonar, me.pose, WALLED.field, 0.0)
    assert not obstacles.all


@pytest.mark.parametrize(("name", "kick"), [("ers210", "yoshi"), ("nao", "backward_left")])
def test_a_backward_kick_sends_the_ball_out_behind(name, kick):
    model, ends = load_robot(name), []
    for seed in range(5):
        physics = PlanarPhysics(OPEN, [Player("home", 1)], [model], seed)
        physics.place_robot(0, Pose(0.0, 0.0, 0.0))
        physics.place_ball(model.kicks[kick].area.centre, Vec2(0.0, 0.0))
        for tick in range(150):
            world = physics.step([Command(motion=None if tick else kick)])
        ends.append(world.ball.x)
    assert sum(x < -0.3 for x in ends) >= 2
