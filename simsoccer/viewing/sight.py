"""The ground that a robot's cameras show, and what it finds there."""

from math import atan2, cos, hypot, radians, sin, tan

from simsoccer.core.game import AgentCycle
from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Percepts, Sighting
from simsoccer.viewing.pen import XY

_CONE_LENGTH = 1.5  # m. Cameras see farther, but longer cones would hide the field.
FOOTPRINT_LENGTH = 2.5  # m, likewise


def sees_twice(model: RobotModel) -> bool:
    """Whether two cameras take every frame."""
    return model.camera.lower is not None and model.camera.lower.at_once


def footprint(model: RobotModel, robot: RobotState, camera: int, farthest: float) -> list[Vec2]:
    """The outline of the ground that a camera shows within a distance, in the robot's frame."""
    head, lens = model.head, model.camera
    across, up = (tan(radians(angle) / 2) for angle in lens.view_deg)
    pitch, drop = robot.tilt - lens.dip(camera), lens.lower.drop if camera and lens.lower else 0.0
    height = head.pivot_height + lens.reach * sin(robot.tilt) - drop
    eye = Pose(head.pivot_x, 0.0, robot.pan).moved(Pose(lens.reach * cos(robot.tilt), 0.0))
    outline = []
    for edge in (1, -1):  # the image's top from right to left, and back along its bottom
        ahead, rise = cos(pitch) - edge * up * sin(pitch), sin(pitch) + edge * up * cos(pitch)
        for step in range(-4, 5):
            left = edge * across * step / 4
            distance = min(farthest, height * hypot(ahead, left) / -rise) if rise < 0 else farthest
            outline.append(eye.to_field(Vec2.polar(distance, atan2(left, ahead))))
    return outline


def wedge(length: float, half_angle: float) -> list[XY]:
    angles = [half_angle * step / 8 for step in range(-8, 9)]
    return [(0.0, 0.0), *((length * cos(angle), length * sin(angle)) for angle in angles)]


def cone(model: RobotModel, robot: RobotState) -> tuple[float, float]:
    """How far along the ground the camera's upper edge reaches, and half its angle of view."""
    across, up = (radians(angle) / 2 for angle in model.camera.view_deg)
    dip = -robot.tilt - up
    return _CONE_LENGTH if dip <= 0 else clamp(model.head.pivot_height / tan(dip), 0.2, _CONE_LENGTH), across


def percepts_of(cycle: AgentCycle) -> Percepts:
    """Its own vision's, or else those that it was given."""
    insight = cycle.command.insight
    return (insight and insight.percepts) or cycle.sensors.percepts


def sightings(percepts: Percepts) -> list[Sighting]:
    first = [each for each in (percepts.gesture, percepts.ball) if each is not None]
    return [*first, *percepts.landmarks, *percepts.robots]
