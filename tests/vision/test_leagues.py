"""Vision among walls and green beacons, and before goals of posts."""

from functools import cache
from math import pi, radians

import numpy as np
import pytest

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.pipeline import VisionPipeline
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.optics import CameraPose, Image
from simsoccer.core.params import overridden
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.sensors.camera.simulator import CameraSimulator

PLAYERS = (Player("home", 1), Player("away", 1))
FAR_OFF = RobotState(-1.1, -0.6, 0.0)


@cache
def equipment(name):
    league = load_league(name)
    robot = load_robot(league.robot)
    return league, robot, CameraSimulator(league, PLAYERS, [robot] * 2, seed=3)


def open_vision(name, method):
    return VisionPipeline(*equipment(name)[:2], overridden(VisionParams(), {"method": method}))


def see(name, method, me, other=FAR_OFF):
    camera_simulator, world = equipment(name)[2], WorldState(BallState(-1.2, 0.0), (me, other))
    return open_vision(name, method).look(
        camera_simulator.take(world, 0), camera_simulator.joints(world, 0), "red"
    )


def distances(percepts, kind):
    return {each.label: each.distance for each in percepts.landmarks if each.label.startswith(kind)}


@pytest.mark.parametrize(("name", "method"), [("aibo1999", "cmu1999"), ("aibo2003", "austin2003")])
@pytest.mark.parametrize(("way", "label"), [(1, "beacon green/pink"), (-1, "beacon pink/green")])
def test_green_beacons(name, method, way, label):
    y = equipment(name)[0].beacons[0].position[1] - 1.1
    percepts = see(name, method, RobotState(0.0, way * y, way * pi / 2))
    assert distances(percepts, "beacon") == {label: pytest.approx(1.1, rel=0.12)}


@pytest.mark.parametrize("name", ["aibo1999", "aibo2003"])
@pytest.mark.parametrize(("back", "heading"), [(0.35, pi / 2), (0.5, pi / 2), (0.5, pi / 4)])
def test_a_wall_is_no_line_and_no_robot(name, back, heading):
    field = equipment(name)[0].field
    me = RobotState(field.length / 2 - 0.7, field.width / 2 - back, heading, tilt=radians(-12))
    percepts = see(name, "unsw2006", me)
    assert (percepts.lines, percepts.robots) == ((), ())


@pytest.mark.parametrize("method", ["unsw2006", "cmu1999", "austin2009"])
def test_two_posts_make_a_goal_and_a_keeper_splits_it(method):
    percepts = see("nao2009", method, RobotState(0.6, 0.0, 0.0), RobotState(2.7, 0.0, pi))
    assert distances(percepts, ("post", "goal")) == pytest.approx(
        {"post blue left": 2.5, "post blue right": 2.5, "goal blue": 2.4}, rel=0.08
    )
    assert [gap.middle > 0 for gap in percepts.gaps] == [True, False]


@pytest.mark.parametrize(("way", "side"), [(1, "left"), (-1, "right")])
@pytest.mark.parametrize(
    ("x", "y", "heading", "tilt"), [(1.4, 0.7, 0.0, 0), (1.6, 1.1, 0.0, -20)], ids=["crossbar", "lines"]
)
def test_a_lone_post_is_told_by_its_surroundings(way, side, x, y, heading, tilt):
    me = RobotState(x, way * y, way * heading, tilt=radians(tilt))
    assert list(distances(see("nao2009", "austin2009", me), "post")) == [f"post blue {side}"]
    assert list(distances(see("nao2009", "unsw2006", me), "post")) == ["post blue"]


def test_crossings_are_landmarks_for_the_method_that_uses_them():
    me = RobotState(1.5, 0.9, 0.59, tilt=radians(-25))
    assert distances(see("nao2009", "austin2009", me), "crossing") == pytest.approx(
        {"crossing T": 1.62, "crossing L": 1.86}, abs=0.1
    )
    assert not distances(see("nao2009", "unsw2006", me), "crossing")


@pytest.mark.parametrize("pan", [0.0, 1.0])
def test_the_accelerometer_makes_up_for_legs_that_misjudge_the_tilt(pan):
    _, robot, camera_simulator = equipment("nao2009")
    world = WorldState(BallState(-1.2, 0.0), (RobotState(0.6, 0.0, -pan, pan=pan), FAR_OFF))
    image, true = camera_simulator.take(world, 0), camera_simulator.scene.postures(world, 0.0)[0].joints
    joints = [
        angle + 0.04 * ("ankle" in name.lower() and "pitch" in name.lower())
        for name, angle in zip(robot.skeleton.names, true, strict=True)
    ]
    pipeline, random = open_vision("nao2009", "austin2009"), np.random.default_rng(0)

    def horizon(*senses):
        pipeline.look(image, *senses)
        return np.array([end.y for end in pipeline.vision.detections.horizon])

    right, biased = horizon(true, "red"), horizon(joints, "red")
    for _ in range(120):
        filtered = horizon(joints, "red", tuple(random.normal((0, 0, 9.81), 0.4)))
    assert abs(filtered - right).max() < 0.25 * abs(biased - right).max()


@pytest.mark.parametrize("name", ["aibo1999", "nao2009"])
def test_noise_in_any_pose_gives_finite_percepts(name):
    vision, random = open_vision(name, "austin2009").vision, np.random.default_rng(0)
    for _ in range(200):
        rows, columns = random.choice((1, 4, 20, 60), 2)
        pixels = random.integers(256, size=(3, 120 // rows, 120 // columns), dtype=np.uint8)
        image = Image(120, 120, pixels.repeat(rows, 1).repeat(columns, 2).tobytes())
        pose = CameraPose(0.1, 0.0, random.uniform(0.02, 0.9), *random.uniform(-1.6, 1.6, 3).tolist())
        text = repr(vision.see(image, pose, "blue")) + repr(vision.detections)
        assert "nan" not in text
        assert "inf" not in text
