"""Vision with the shipped table, on frames from the simulated camera."""

import io
from math import atan2, hypot, pi, radians

import numpy as np
import pytest
from msgspec.structs import replace
from PIL import Image as Pillow

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.pipeline import VisionPipeline
from simsoccer.agents.vision.table import load_table
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.insight import Insight
from simsoccer.core.league_files import load_league
from simsoccer.core.optics import CameraPose, Image
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.sensors.camera.simulator import CameraSimulator
from simsoccer.tools.vision.dataset import as_image
from simsoccer.tools.vision.footage import pixels_of, shots
from simsoccer.tools.vision.survey import survey
from simsoccer.tools.vision.vignetting_fit import corner_error, corrected, fit_vignetting

LEAGUE, ERS7 = load_league("aibo2006"), load_robot("ers7")
PLAYERS = (Player("home", 1), Player("home", 2), Player("away", 1))
AWAY = RobotState(-2.5, 1.5, 0.0)


@pytest.fixture(scope="module")
def camera_simulator():
    return CameraSimulator(LEAGUE, PLAYERS, [ERS7] * 3, seed=3)


@pytest.fixture(scope="module")
def pipeline():
    return VisionPipeline(LEAGUE, ERS7, VisionParams())


@pytest.fixture
def see(camera_simulator, pipeline):
    def run(me, ball=(-2.5, -1.5), mate=AWAY, opponent=AWAY, change=lambda image: image):
        world = WorldState(BallState(*ball), (me, mate, opponent))
        return pipeline.look(
            change(camera_simulator.take(world, 0)), camera_simulator.joints(world, 0), "red"
        )

    return run


@pytest.mark.parametrize(
    ("x", "y", "tilt"),
    [
        (2.5, 0.3, -5),
        (1.0, -0.2, -10),
        (0.4, 0.12, -25),
        (0.26, 0.0, -20),
        (0.19, 0.0, -55),
        (0.16, 0.01, -55),
        (0.18, -0.02, -34),
    ],
)
def test_the_ball_from_afar_to_the_chest(see, x, y, tilt):
    ball = see(RobotState(-1.0, 0.5, 0.0, tilt=radians(tilt)), (x - 1.0, y + 0.5)).ball
    assert ball.distance == pytest.approx(hypot(x, y), abs=min(2 * ball.distance_sd, 0.02 + 0.1 * x))
    assert ball.bearing == pytest.approx(atan2(y, x), abs=2 * ball.bearing_sd)


def test_a_keeper_splits_the_goal_into_two_gaps(see):
    me = RobotState(1.2, 0.0, 0.0)
    empty, kept = see(me), see(me, opponent=RobotState(2.6, 0.1, pi))
    assert {each.label for each in kept.landmarks} == {"goal blue", "post blue left", "post blue right"}
    assert [(gap.left, gap.right) for gap in empty.gaps] == [pytest.approx((0.26, -0.26), abs=0.04)]
    left, right = kept.gaps
    assert (left.right, right.left) == pytest.approx((0.135, 0.0), abs=0.04)


def test_uniforms_are_told_apart(see):
    percepts = see(
        RobotState(-1.0, 0.0, 0.0), mate=RobotState(0.2, 0.3, 1.0), opponent=RobotState(-0.1, -0.2, 2.5)
    )
    places = {each.label: (each.position.x, each.position.y) for each in percepts.robots}
    assert places == {
        "teammate": pytest.approx((1.2, 0.3), abs=0.2),
        "opponent": pytest.approx((0.9, -0.2), abs=0.2),
    }


def test_the_corner_of_the_penalty_area_is_an_l(see, pipeline):
    percepts = see(RobotState(1.5, 1.0, -0.57, tilt=radians(-15)))
    assert len(percepts.lines) >= 2
    assert [each.distance for each in pipeline.vision.crossings if each.label == "crossing L"] == [
        pytest.approx(0.65, abs=0.08)
    ]


@pytest.mark.parametrize("size", [(88, 60), (176, 144), (320, 240)])
def test_other_sizes_and_jpeg(see, size):
    def change(image):
        picture, file = Pillow.frombytes("YCbCr", (208, 160), pixels_of(image).tobytes()), io.BytesIO()
        picture.resize(size).save(file, "JPEG", quality=85)
        return as_image(np.array(Pillow.open(file).convert("YCbCr")))

    percepts = see(RobotState(1.35, -0.5, -pi / 2), (1.45, -1.3), change=change)
    assert percepts.ball.distance == pytest.approx(0.81, rel=0.12)
    assert {each.label: each.distance for each in percepts.landmarks} == {
        "beacon pink/blue": pytest.approx(1.45, rel=0.15)
    }


def test_an_inspector_gets_classes_and_detections(see, pipeline):
    percepts = see(RobotState(0.0, 0.0, 0.0), (0.8, 0.0))
    insight = pipeline.shown_in(Insight(), percepts)
    assert len(insight.classes) == 208 * 160
    assert {"ball", "goal blue"} <= {each.label for each in insight.detections}


def test_noise_in_any_pose_gives_finite_percepts(pipeline):
    random = np.random.default_rng(0)
    for _ in range(150):
        block = random.integers(1, 30)
        pixels = random.integers(256, size=(3, 160, 208), dtype=np.uint8).repeat(block, 1)[:, :160]
        image = Image(208, 160, pixels[:, :, : 208 // block + 1].repeat(block, 2)[:, :, :208].tobytes())
        pose = CameraPose(0.1, 0.0, random.uniform(0.02, 0.5), *random.uniform(-1.6, 1.6, 3).tolist())
        text = repr(pipeline.vision.see(image, pose, "blue")) + repr(pipeline.vision.detections)
        assert "nan" not in text
        assert "inf" not in text
    with pytest.raises(ValueError, match="three for each pixel"):
        pipeline.vision.see(replace(image, data=b"short"), pose, "blue")


def test_the_ring_is_corrected_for_colours_that_it_was_not_fitted_to(camera_simulator):
    colours = np.random.default_rng(0).integers((50, 70, 70), (220, 190, 190), (12, 3))
    sheets = [pixels_of(camera_simulator.plain(colour)) for colour in colours]
    for ring in (fit_vignetting(sheets[:6]), load_table().vignetting):
        assert corner_error([corrected(each, ring) for each in sheets[6:]]) < 0.2 * corner_error(sheets[6:])


def test_frames_from_real_play():
    rows = survey(shots(200, seed=0, every=7)).rows
    for kind in ("ball", "beacon"):
        plain = [row for row in rows if row.kind == kind and row.visible > 0.95 and row.distance < 3]
        found = [row for row in plain if row.found and not row.wrong_identity]
        assert len(found) > 0.9 * len(plain) > 10
        assert np.mean([abs(row.distance_error) < 2 * row.distance_sd for row in found]) > 0.9
        assert sum(row.false for row in rows if row.kind == kind) <= 6
