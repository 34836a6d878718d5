"""Modern vision as an agent uses it: on all cameras, fed with joint angles, and open to an inspector."""

from math import cos, hypot

from msgspec.structs import replace

from simsoccer.agents.vision.modern.feeding import CLASSES
from simsoccer.agents.vision.modern.vision import Vision
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.geometry import wrap
from simsoccer.core.insight import Detection, Insight
from simsoccer.core.league import League
from simsoccer.core.optics import CameraPose
from simsoccer.core.robot import GET_UPS, RobotModel
from simsoccer.core.senses import Percepts, Sensors, Sighting
from simsoccer.motion.body import KinematicModel

_LONGEST_PAUSE = 0.15  # s between two frames, beyond which the camera's speed is unknown
_FASTEST = 8.0  # rad/s
_SAME = 0.3  # m, within which both cameras see one robot; it grows with their errors


class ModernPipeline:
    def __init__(self, league: League, robot: RobotModel, params: VisionParams) -> None:
        self._body = body = KinematicModel(robot)
        self.visions = [Vision(league, robot, params) for _ in body.skeleton.cameras]
        self._shown, self._survey_every, self._frames = self.visions[0], params.survey_every, 0
        self.surveyed = True
        self._last = (
            -1e9,
            body.camera_pose((0.0,) * len(body.skeleton.joints)),
        )  # the last frame's time and pose

    def perceive(self, sensors: Sensors) -> Percepts:
        """Without an image, it only notes where the head points."""
        percepts, first, seconds = None, self._body.camera_pose(sensors.joints), sensors.time - self._last[0]
        left, up = self._speed(sensors, first)
        if sensors.image is not None:
            self._frames = (self._frames + 1) % self._survey_every if 0 < seconds < _LONGEST_PAUSE else 0
            self.surveyed = not self._frames
        ahead, aside, upwards = sensors.accelerometer
        if (
            hypot(ahead, aside) > upwards or sensors.motion in GET_UPS
        ):  # The joints do not tell where it looks.
            self._shown.detector.forget()
            return Percepts()
        for camera, image in sensors.images.items():
            pose, vision = (
                self._body.camera_pose(sensors.joints, camera) if camera else first,
                self.visions[camera],
            )
            speed = left * cos(pose.pitch), up
            if self.surveyed:
                seen = vision.see(image, pose, sensors.game.uniform, speed)
            else:
                seen = vision.follow_ball(image, pose, speed, seconds)
            if percepts is None:
                self._shown = vision
            percepts = seen if percepts is None else _joined(percepts, seen)
        return percepts or Percepts()

    def shown_in(self, insight: Insight, percepts: Percepts) -> Insight:
        boxes = tuple(Detection(CLASSES[each.kind], each.box) for each in self._shown.detector.objects)
        return replace(insight, percepts=percepts, detections=boxes)

    def _speed(self, sensors: Sensors, pose: CameraPose) -> tuple[float, float]:
        """How fast the head turns left and up, which skews the image of a rolling shutter."""
        (then, before), self._last = self._last, (sensors.time, pose)
        if not 0 < (seconds := sensors.time - then) < _LONGEST_PAUSE:
            return 0.0, 0.0
        turn = sensors.odometry.theta / seconds if sensors.gyro is None else sensors.gyro[2]
        left, up = wrap(pose.yaw - before.yaw) / seconds + turn, (pose.pitch - before.pitch) / seconds
        return (left, up) if abs(left) + abs(up) < _FASTEST else (0.0, 0.0)


def _joined(a: Percepts, b: Percepts) -> Percepts:
    ball = (
        b.ball if a.ball is None or (b.ball is not None and b.ball.confidence > a.ball.confidence) else a.ball
    )
    robots = list(a.robots)
    for seen in b.robots:
        twin = next((number for number, other in enumerate(a.robots) if _one_robot(seen, other)), None)
        if twin is None:
            robots.append(seen)
        else:  # One camera sees its jersey, and the other its feet.
            better, worse = sorted((seen, robots[twin]), key=lambda each: each.distance_sd)
            robots[twin] = replace(better, label=worse.label) if better.label == "robot" else better
    return Percepts(ball, a.landmarks + b.landmarks, tuple(robots), (), a.lines + b.lines)


def _one_robot(a: Sighting, b: Sighting) -> bool:
    return a.position.distance_to(b.position) < _SAME + a.distance_sd + b.distance_sd
