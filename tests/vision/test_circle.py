"""The centre circle: its geometry, finding it in images, and what localization makes of it."""

from math import atan2, hypot, pi, radians

import numpy as np
import pytest

from simsoccer.agents.localization.field_map import league_map
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particle_filter import ParticleFilter
from simsoccer.agents.vision.circle_fit import fit_circle
from simsoccer.agents.vision.detector import Detector
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.pipeline import VisionPipeline
from simsoccer.agents.vision.table import load_table
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.insight import Insight
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sighting
from simsoccer.sensors.camera.simulator import CameraSimulator
from simsoccer.tools.vision.detecting import look
from simsoccer.tools.vision.footage import pixels_of

STILL = Pose(0.0, 0.0, 0.0)


def seen_from(name, me):
    league = load_league(name)
    robot, world = load_robot(league.robot), WorldState(BallState(-1.2, -0.8), (me,))
    camera = CameraSimulator(league, (Player("home", 1),), [robot], seed=3)
    pipeline, image = VisionPipeline(league, robot, VisionParams()), camera.take(world, 0)
    return pipeline, image, pipeline.look(image, camera.joints(world, 0), "red")


def circles(percepts):
    return [each for each in percepts.landmarks if each.label == "circle"]


def test_the_fit_ignores_the_halfway_line_and_finds_an_error_in_pitch():
    angles, along = np.linspace(0, 1.5 * pi, 40), np.linspace(-0.5, 0.5, 30)
    ahead = np.concatenate([0.7 + 0.18 * np.cos(angles), 0.7 + 0.3 * along])
    left = np.concatenate([0.1 + 0.18 * np.sin(angles), 0.1 + along])
    thought = 0.14 / np.tan(np.arctan2(0.14, ahead) + 0.02)  # The camera looks higher than it thinks.
    covariance = np.zeros((2, 2))
    x, y, pitch, inliers = fit_circle(
        thought, left * thought / ahead, 0.18, 0.14, 0.002, 0.005, 0.02, covariance
    )
    assert (x, y) == pytest.approx((0.7, 0.1), abs=0.015)
    assert pitch == pytest.approx(0.02, abs=0.004)
    assert 40 <= inliers < 50
    assert covariance[0, 0] > covariance[1, 1] > 0


@pytest.mark.parametrize(
    ("league", "x", "y", "turn", "tilt"),
    [
        ("aibo2006", -0.8, 0.0, 0.0, -10),
        ("aibo2006", 0.4, -0.4, 0.3, -20),
        ("aibo2006", 0.0, 0.7, -0.4, -15),
        ("aibo2003", -0.5, 0.3, 0.1, -15),
        ("aibo1999", -0.55, 0.0, 0.0, -15),
        ("nao2009", -2.0, 0.8, 0.1, -10),
    ],
)
def test_its_centre_is_a_landmark(league, x, y, turn, tilt):
    pipeline, _, percepts = seen_from(league, RobotState(x, y, atan2(-y, -x) + turn, tilt=radians(tilt)))
    [seen] = circles(percepts)
    assert [mark.position for mark in load_league(league).landmarks() if mark.label == seen.label] == [
        Vec2(0, 0)
    ]
    assert abs(seen.distance - hypot(x, y)) < 2 * seen.distance_sd < 0.3 * hypot(x, y)
    assert abs(seen.bearing + turn) < 2 * seen.bearing_sd < 0.15
    assert "circle white" in {each.label for each in pipeline.shown_in(Insight(), percepts).detections}


@pytest.mark.parametrize("place", [(1.5, 1.0, -0.57), (2.2, 1.3, 0.8), (-0.6, 1.4, 0.5), (1.4, 0.0, 0.0)])
def test_corners_and_lines_are_no_circle(place):
    _, image, percepts = seen_from("aibo2006", RobotState(*place, tilt=radians(-15)))
    assert percepts.lines
    assert circles(percepts) == []
    assert Detector(load_table(), VisionParams()).detect(image).circle == ()


def test_it_is_found_and_drawn_without_a_pose():
    pipeline, image, _ = seen_from("aibo2006", RobotState(-0.7, 0.1, -0.1, tilt=radians(-15)))
    seen = look(pixels_of(image), Detector(load_table(), VisionParams()))
    [posed], [unposed] = pipeline.vision.detections.of_kind("circle"), seen.detections.of_kind("circle")
    assert max(posed.start.distance_to(unposed.start), posed.end.distance_to(unposed.end)) < 4
    picture, at = seen.annotated(), seen.detections.circle[3]
    zoom = picture.height / image.height
    assert picture.getpixel((int(at.x * zoom), int(at.y * zoom))) == (255, 0, 0)


def after_seeing_it(start, within, **params):
    """The truth is 0.7 m before the centre, facing it."""
    field_map = league_map(load_league("aibo2006"), 1)
    estimate = ParticleFilter(field_map, LocalizationParams(**params), np.random.default_rng(0))
    estimate.expect([start], within)
    for _ in range(60):
        estimate.update(STILL, 1 / 30, [Sighting("circle", 0.7, 0.0, 0.05, 0.03)])
    return estimate


def test_it_refines_a_pose_as_a_line_does():
    start, within = Pose(-0.9, 0.0, 0.0), Pose(0.3, 0.05, 0.05)
    assert after_seeing_it(start, within).pose.x == pytest.approx(-0.7, abs=0.06)
    assert after_seeing_it(start, within, use_lines=False).pose.x == pytest.approx(-0.9, abs=0.06)


def test_it_neither_resets_a_pose_nor_ends_blindness():
    elsewhere = after_seeing_it(Pose(2.0, 1.0, 0.0), Pose(0.02, 0.02, 0.02))
    assert elsewhere.pose.position.distance_to(Vec2(2.0, 1.0)) < 0.15
    assert after_seeing_it(Pose(-0.7, 0.0, 0.0), Pose(0.02, 0.02, 0.02), blind_for=1.0).position_sd > 0.5
