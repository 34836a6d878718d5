"""What a frame shows, and how the camera spoils it."""

from math import cos, pi, radians, sin, tan
from typing import get_args

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.players import Player
from simsoccer.motion.body import KinematicModel
from simsoccer.sensors.camera.lighting import LIGHTINGS
from simsoccer.sensors.camera.scene import Scene
from simsoccer.sensors.camera.simulator import CLASS_NAMES, CameraSimulator
from simsoccer.simulation.options import LightingName
from tests.sensors.scene import ERS7, LEAGUE, NO_BALL

PLAYERS = (Player("home", 1), Player("home", 2), Player("away", 1))
BODY = KinematicModel(ERS7)
FX, FY = 104 / tan(radians(56.9 / 2)), 80 / tan(radians(45.2 / 2))
VIEWER, AWAY = RobotState(0.3, 0.0, 0.0), RobotState(-20.0, -20.0, 0.0)
BALL = BallState(1.5, 0.0)


def studio_of(model=ERS7, **options):
    return CameraSimulator(LEAGUE, PLAYERS, [model] * 3, **options)


@pytest.fixture(scope="module")
def camera_simulator():
    return studio_of()


@pytest.fixture(scope="module")
def clean():
    return studio_of(noise=0)


def world_of(viewer=VIEWER, mate=AWAY, opponent=AWAY, ball=BALL):
    return WorldState(ball, (viewer, mate, opponent))


def camera_of(robot):
    """Its place, and its axes ahead, left and up, in the world."""

    def turn(angle, first, second):
        matrix = np.eye(3)
        matrix[np.ix_((first, second), (first, second))] = (cos(angle), -sin(angle)), (sin(angle), cos(angle))
        return matrix

    pose, body = BODY.true_camera_pose(BODY.posture(robot, 0.0, 0)), turn(robot.theta, 0, 1)
    axes = body @ turn(pose.yaw, 0, 1) @ turn(pose.pitch, 0, 2) @ turn(pose.roll, 1, 2)
    return body @ (pose.x, pose.y, pose.z) + (robot.x, robot.y, 0), axes


def project(robot, *point):
    """Column and row, where a pixel's centre is a whole number, and the depth."""
    place, axes = camera_of(robot)
    ahead, left, up = (point - place) @ axes
    return 103.5 - FX * left / ahead, 79.5 - FY * up / ahead, ahead


def shown(camera_simulator, world, name, **options):
    return camera_simulator.classes(world, 0, **options) == CLASS_NAMES.index(name)


def class_at(camera_simulator, robot, *point):
    u, v, _ = project(robot, *point)
    return CLASS_NAMES[camera_simulator.classes(world_of(robot, ball=NO_BALL), 0)[round(v), round(u)]]


def planes(camera_simulator, world, **options):
    return camera_simulator.take(world, 0, **options).planes().astype(float)


@pytest.mark.parametrize(
    "robot",
    [
        VIEWER,
        RobotState(0.8, -0.5, 0.2, pan=0.6, tilt=-0.3),
        RobotState(2.0, 0.6, -1.3, pan=-1.1, tilt=-0.1, forward=0.3),
        RobotState(0.5, 0.1, 0.0, fallen=1),
    ],
)
def test_the_ball_is_where_a_pinhole_puts_it(clean, robot):
    u, v, depth = project(robot, BALL.x, BALL.y, LEAGUE.ball.radius)
    rows, columns = np.nonzero(shown(clean, world_of(robot), "orange"))
    assert (columns.mean(), rows.mean()) == pytest.approx((u, v), abs=0.7)
    assert len(rows) == pytest.approx(pi * FX * FY * (LEAGUE.ball.radius / depth) ** 2, rel=0.12)
    _, cb, cr = planes(clean, world_of(robot))[:, round(v), round(u)]
    assert cb < 100 < 165 < cr


def test_the_field_is_where_the_league_says(clean):
    to_beacon, to_goal = RobotState(1.0, 0.8, 1.2, tilt=0.1), RobotState(-1.2, 0.1, pi, tilt=-0.1)
    bands = [class_at(clean, to_beacon, 1.35, 1.9, z) for z in (0.1, 0.25, 0.35, 0.45)]
    assert bands == ["white", "pink", "blue", "none"]
    assert [class_at(clean, to_goal, -3.0, 0.0, z) for z in (0.15, 0.4)] == ["yellow", "none"]
    to_centre = RobotState(-0.65, 0.0, 0.0, tilt=-0.3)
    floor = [class_at(clean, to_centre, x, 0.0, 0.0) for x in (-0.21, -0.18, -0.1, 0.0, 0.1)]
    assert floor == ["green", "white", "green", "white", "green"]
    to_edge = RobotState(0.5, 1.4, pi / 2, tilt=-0.3)
    assert [class_at(clean, to_edge, 0.5, y, 0.0) for y in (1.8, 1.96, 2.04)] == ["white", "green", "none"]


@pytest.mark.parametrize("x", [0.9, 2.0])
def test_home_wears_red_and_away_navy(clean, x):
    world = world_of(mate=RobotState(x, 0.17, 1.0), opponent=RobotState(x, -0.17, 2.0))
    assert np.nonzero(shown(clean, world, "red"))[1].max() < 104
    assert np.nonzero(shown(clean, world, "navy"))[1].min() > 104


def test_near_things_hide_far_ones_unless_benched(clean):
    viewer, ball = RobotState(-0.5, 0.0, 0.0), BallState(1.2, 0.0)
    world = world_of(viewer, opponent=RobotState(1.0, 0.0, 0.0), ball=ball)
    whole = shown(clean, world_of(viewer, ball=ball), "orange").sum()
    share = clean.visible(world, 0)["ball"]
    assert 0.1 < share < 0.8
    assert shown(clean, world, "orange").sum() / whole == pytest.approx(share, abs=0.15)
    assert clean.visible(world, 0, benched=[2])["ball"] == 1
    assert not shown(clean, world, "navy", benched=[2]).any()
    assert planes(clean, world, benched=[0])[0].max() < 20
    assert clean.visible(world_of(viewer, opponent=RobotState(1.5, 0.0, 0.0), ball=ball), 0)["ball"] == 1


def test_visible_counts_the_frames_edge(clean):
    seen = clean.visible(world_of(), 0)
    assert set(seen) == {"ball"} | {
        mark.label for mark in LEAGUE.landmarks() if mark.height and "post" not in mark.label
    }
    assert {label for label, share in seen.items() if share > 0} == {"ball", "goal blue"}
    place, _ = camera_of(VIEWER)
    on_the_edge = BallState(place[0] + 1, place[1] + 104 / FX)
    assert clean.visible(world_of(ball=on_the_edge), 0)["ball"] == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_orange_clutter_stands_off_the_carpet(seed):
    clutter = Scene(LEAGUE, PLAYERS, [ERS7] * 3, seed).surroundings.clutter
    assert all(
        abs(x) - shape.radius > 3 or abs(y) - shape.radius > 2
        for shape in clutter
        for x, y, _ in (shape.a, shape.b)
    )
    camera_simulator, misleading = studio_of(seed=seed, noise=0), 0
    for theta in np.arange(8) * pi / 4:
        world = world_of(RobotState(0.0, 0.0, float(theta)), ball=NO_BALL)
        _, cb, cr = planes(camera_simulator, world)
        misleading += ((cb < 95) & (cr > 170) & shown(camera_simulator, world, "none")).sum()
        assert not shown(camera_simulator, world, "orange").any()
    assert misleading > 50


@pytest.mark.parametrize("noise", [0, 1, 2])
def test_noise_is_as_the_robots_file_says(noise):
    camera_simulator = studio_of(noise=noise)
    first, second = (
        camera_simulator.plain((120, 128, 128), time=time).planes().astype(float) for time in (0, 1)
    )
    assert (first - second).std(axis=(1, 2)) / 2**0.5 == pytest.approx([3 * noise] * 3, rel=0.1)
    world = world_of()
    errors = [camera_simulator.joints(world, 0, tick / 30) for tick in range(300)]
    errors = np.array(errors) - BODY.posture(VIEWER, 0.0, 0).joints
    assert errors.std(axis=0).mean() == pytest.approx(0.01 * noise, rel=0.1, abs=1e-9)
    assert errors.mean(axis=0).std() == pytest.approx(0.005 * noise, rel=0.5, abs=1e-9)


def test_corners_are_dark_and_blue(clean):
    frame = clean.plain((178, 128, 128)).planes()
    assert frame[:, 80, 104].tolist() == [178, 128, 128]
    assert frame[:, ::159, ::207].mean(axis=(1, 2)) == pytest.approx((124, 144, 128), abs=3)


def test_a_turn_blurs_along_its_direction(clean):
    def smear(before):
        orange = planes(clean, world_of(), previous=world_of(before))[2] - 112
        u, v, _ = map(round, project(VIEWER, BALL.x, BALL.y, LEAGUE.ball.radius))
        return (orange[v, u - 25 : u + 25] > 0).sum(), (orange[v - 12 : v + 25, u] > 0).sum()

    wide, high = smear(VIEWER)
    for turned in (replace(VIEWER, pan=0.25), replace(VIEWER, theta=-0.25)):
        assert smear(turned)[0] >= wide + 4
        assert smear(turned)[1] <= high
    assert smear(replace(VIEWER, tilt=0.3))[1] >= high + 4
    assert smear(replace(VIEWER, theta=2 * pi)) == (wide, high)


def test_blur_brings_in_nothing_from_earlier_frames(camera_simulator):
    world, spun = world_of(), world_of(replace(VIEWER, theta=2.0, tilt=0.7))
    first = camera_simulator.take(world, 0, 1.0, spun)
    camera_simulator.plain((255, 0, 255))
    camera_simulator.take(spun, 0, 2.0, world_of(replace(VIEWER, tilt=-1.5)))
    assert camera_simulator.take(world, 0, 1.0, spun) == first


def test_lightings_differ():
    assert set(LIGHTINGS) == set(get_args(LightingName))
    normal, dim, bright, warm = (
        planes(studio_of(lighting=name), world_of()).mean(axis=(1, 2))
        for name in ("normal", "dim", "bright", "warm")
    )
    assert dim[0] < 0.7 * normal[0] < normal[0] < bright[0]
    assert warm[2] - warm[1] > normal[2] - normal[1] + 5
    with pytest.raises(InputError, match="unknown lighting 'dimm'"):
        studio_of(lighting="dimm")


def test_light_is_uneven():
    camera_simulator = studio_of(lighting="uneven", noise=0)
    views = [world_of(RobotState(x, y, 0.0, tilt=-0.8)) for x in (-1.5, 0.4, 2.2) for y in (-1.4, 0.4, 1.4)]
    carpet = [planes(camera_simulator, world)[0, 70:90, 94:114].mean() for world in views]
    assert max(carpet) > 1.1 * min(carpet)


def test_the_seed_and_the_time_fix_the_frame(camera_simulator):
    frame = camera_simulator.take(world_of(), 0, 2.0)
    assert studio_of().take(world_of(), 0, 2.0) == frame
    assert camera_simulator.take(world_of(), 0, 2.1) != frame
    assert studio_of(seed=1).take(world_of(), 0, 2.0) != frame


def test_any_size_of_image_and_any_place():
    odd = studio_of(replace(ERS7, camera=replace(ERS7.camera, size=(89, 61))), noise=0)
    assert odd.take(world_of(), 0).planes().shape == (3, 61, 89)
    assert np.nonzero(shown(odd, world_of(), "orange"))[1].mean() == pytest.approx(44, abs=0.5)
    assert len(odd.take(world_of(), 1).data) == 3 * 61 * 89  # from outside the room
