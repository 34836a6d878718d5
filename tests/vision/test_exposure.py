"""Vision in light of another level than its table's."""

from math import radians

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.table import ColourTable, load_table
from simsoccer.agents.vision.vision import Vision
from simsoccer.core.checking import checked
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.motion.body import KinematicModel
from simsoccer.sensors.camera.simulator import CameraSimulator
from simsoccer.tools.vision.footage import shots
from simsoccer.tools.vision.labels import Labels
from simsoccer.tools.vision.samples import Example
from simsoccer.tools.vision.survey import survey
from simsoccer.tools.vision.training import train
from tests.vision.drawn import lessons

LEAGUE, ROBOT = load_league("aibo2003"), load_robot("ers210")  # Its lens has no ring, so light just scales.


def relit(level, tilt=-12):
    camera = CameraSimulator(LEAGUE, (Player("home", 1),), [ROBOT], seed=3)
    world = WorldState(BallState(1.0, 0.6), (RobotState(0.2, 0.2, 0.55, tilt=radians(tilt)),))
    image, grey = camera.take(world, 0), np.array([0, 128, 128]).reshape(3, 1, 1)
    planes = np.rint((image.planes() - grey) * level + grey).clip(0, 255).astype(np.uint8)
    return replace(image, data=planes.tobytes()), KinematicModel(ROBOT).camera_pose(camera.joints(world, 0))


@pytest.mark.parametrize("level", [0.3, 0.45, 0.65, 1.0, 1.5])
def test_the_same_is_seen_at_any_level(level):
    vision = Vision(LEAGUE, ROBOT, VisionParams())
    percepts = vision.see(*relit(level), "red")
    assert vision.detector.frame.gain == pytest.approx(1 / level, rel=0.15)
    assert percepts.ball.distance == pytest.approx(0.89, rel=0.1)
    beacons = {each.label: each.distance for each in percepts.landmarks if each.label.startswith("beacon")}
    assert beacons == {"beacon blue/pink": pytest.approx(2.36, rel=0.2)}


def test_with_no_carpet_in_view_the_light_is_taken_to_be_as_it_was():
    vision = Vision(LEAGUE, ROBOT, VisionParams())
    vision.see(*relit(0.5), "red")
    vision.see(*relit(0.5, tilt=35), "red")
    assert vision.detector.frame.gain == pytest.approx(2, rel=0.15)


def test_a_table_keeps_its_carpet_and_works_without_one(tmp_path):
    examples = [
        Example(each.ycbcr(), None, checked(each.labels, Labels, source="")) for each in lessons().values()
    ]
    train(examples).save(tmp_path / "new.json")
    assert load_table(tmp_path / "new.json").carpet == pytest.approx((94, 103, 90), abs=2)
    vision = Vision(LEAGUE, ROBOT, VisionParams(), ColourTable(load_table().cells))
    assert vision.see(*relit(0.65), "red").ball is not None
    assert vision.detector.frame.gain == 1


def test_beacons_in_dim_play():
    rows = [row for row in survey(shots(200, seed=1, lighting="dim", every=7)).rows if row.kind == "beacon"]
    plain = [row for row in rows if row.visible > 0.95]
    found = [row for row in plain if row.found and not row.wrong_identity]
    assert len(found) > 0.75 * len(plain) > 30
    assert np.mean([abs(row.distance_error) < 2 * row.distance_sd for row in found]) > 0.9
    assert sum(row.false or row.wrong_identity for row in rows) <= 4
