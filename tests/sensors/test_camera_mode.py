"""`--sensors camera` in a match."""

import subprocess
import sys

import simsoccer
from simsoccer.core.ground_truth import BallState, RobotState
from simsoccer.core.senses import Percepts
from tests.sensors.scene import ERS7, Scene, sensed

STEERS_BY_PIXELS = """
from simsoccer import Agent, Command, Walk

class Moth(Agent):
    def step(self, sensors):
        luma = sensors.image.planes()[0]
        turn = (luma[:, :104].mean() - luma[:, 104:].mean()) / 20 + sensors.joints[0]
        return Command(walk=Walk(0.2, 0.0, float(turn)))
"""


def test_an_image_and_joints_replace_the_percepts():
    robots = RobotState(0.0, 0.0, 0.0), RobotState(0.6, 0.0, 0.0)
    with_camera, without = (sensed(*robots, ball=BallState(0.5, 0.1), mode=m) for m in ("camera", "percepts"))
    assert (with_camera.percepts, with_camera.truth) == (Percepts(), None)
    assert (with_camera.image.width, with_camera.image.height) == ERS7.camera.size
    assert len(with_camera.joints) == len(ERS7.skeleton.joints)
    assert with_camera.infrared == without.infrared < 1
    assert (without.image, without.joints) == (None, ())


def test_a_benched_robot_sees_darkness():
    playing, benched = Scene(
        RobotState(0.0, 0.0, 0.0), RobotState(1.0, 0.0, 0.0), mode="camera", off=[1]
    ).sense()
    assert benched.image.planes()[0].max() < 20 < playing.image.planes()[0].mean()


def test_pixels_give_one_match_in_both_process_modes(tmp_path):
    (team := tmp_path / "moth.py").write_text(STEERS_BY_PIXELS)
    (scenario := tmp_path / "dusk.toml").write_text(
        'sensors = "camera"\nlighting = "dim"\nseconds = 1\n'
        '[[robots]]\nside = "home"\nnumber = 2\nteam = "idle"\nposition = [0.5, 0.4]\n'
    )
    inline, processes, bright = (
        simsoccer.run_scenario(scenario, team=team, **options).runs[0]
        for options in ({"agents": "inline"}, {"agents": "processes"}, {"lighting": "bright"})
    )
    assert inline.faults == processes.faults == []
    assert inline.digest == processes.digest != bright.digest


def test_other_modes_do_not_load_the_renderer():
    code = (
        "import sys; from tests.sensors.scene import *; import simsoccer.match.match; Scene();"
        "assert not [name for name in sys.modules if name.startswith('simsoccer.sensors.camera')]"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=simsoccer.__path__[0] + "/..")
