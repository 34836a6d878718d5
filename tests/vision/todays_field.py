"""One robot of nao2025 that looks at a scene."""

from functools import cache

from simsoccer.agents.vision.modern.pipeline import ModernPipeline
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors
from simsoccer.sensors.camera.simulator import CameraSimulator

LEAGUE, NAO = load_league("nao2025"), load_robot("nao6")
PLAYERS = (Player("home", 1), Player("home", 2), Player("away", 1))
GONE, NO_BALL = RobotState(-40.0, -40.0, 0.0), BallState(40.0, 40.0)


@cache
def hall(seed=0, robot="nao6", **options):
    return CameraSimulator(LEAGUE, PLAYERS, [load_robot(robot)] * 3, seed=seed, **options)


def world_of(x, y, heading, ball=NO_BALL, mate=GONE, opponent=GONE, pan=0.0, tilt=-0.24):
    return WorldState(ball, (RobotState(x, y, heading, pan=pan, tilt=tilt), mate, opponent))


def senses(world, cameras=None, time=0.0, before=None):
    cameras = cameras or hall()
    upper, lower = (cameras.take(world, 0, time, before, camera=number) for number in (0, 1))
    return Sensors(time, image=upper, other_images=(lower,), joints=cameras.joints(world, 0, time))


def see(world, cameras=None):
    return ModernPipeline(LEAGUE, NAO, VisionParams()).perceive(senses(world, cameras))
