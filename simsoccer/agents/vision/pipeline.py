"""Vision as an agent uses it: fed with joint angles, and open to an inspector."""

from collections.abc import Sequence

from msgspec.structs import replace

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.tilt import TiltFilter, felt_tilt
from simsoccer.agents.vision.vision import Vision
from simsoccer.core.ground_truth import Posture, RobotState
from simsoccer.core.insight import Detection, Insight
from simsoccer.core.league import League
from simsoccer.core.optics import Image
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Percepts, Sensors
from simsoccer.motion.body import KinematicModel


class VisionPipeline:
    surveyed = True

    def __init__(self, league: League, robot: RobotModel, params: VisionParams) -> None:
        self.vision = Vision(league, robot, params)
        self._kinematic_model = kinematic_model = KinematicModel(robot)
        self._tilt = TiltFilter() if params.tilt_filter else None
        self._stance = kinematic_model.posture(RobotState(0.0, 0.0, 0.0), 0.0, 0)
        kinematic_model.camera_pose((0.0,) * len(kinematic_model.skeleton.joints))  # Compile it now.

    def perceive(self, sensors: Sensors) -> Percepts:
        assert sensors.image is not None
        felt = sensors.accelerometer if sensors.motion is None else None
        return self.look(sensors.image, sensors.joints, sensors.game.uniform, felt)

    def look(
        self,
        image: Image,
        joints: Sequence[float],
        uniform: str,
        accelerometer: tuple[float, float, float] | None = None,
    ) -> Percepts:
        """The `accelerometer` reads level in the robot's stance. Leave it out during a kick or a fall."""
        pose = self._kinematic_model.camera_pose(joints, image.camera)
        if self._tilt is not None and accelerometer is not None:
            pitch, roll = felt_tilt(accelerometer)
            felt = Posture(tuple(joints), 0.0, self._stance.pitch + pitch, self._stance.roll + roll)
            pose = self._tilt.corrected(pose, self._kinematic_model.true_camera_pose(felt, image.camera))
        return self.vision.see(image, pose, uniform)

    def shown_in(self, insight: Insight, percepts: Percepts) -> Insight:
        found, boxes = self.vision.detections, []
        if (ball := found.ball) is not None:
            boxes.append(
                Detection("ball", (ball.x - ball.r, ball.y - ball.r, ball.x + ball.r, ball.y + ball.r))
            )
        for mark in found.marks:
            if mark.kind != "line":
                (x0, x1), (y0, y1) = sorted((mark.start.x, mark.end.x)), sorted((mark.start.y, mark.end.y))
                half = (y1 - y0) / 4 if mark.kind == "beacon" else 0.0
                boxes.append(
                    Detection(f"{mark.kind} {'/'.join(mark.colours)}", (x0 - half, y0, x1 + half, y1))
                )
        boxes += [Detection(each.shape, (each.at.x, each.at.y) * 2) for each in found.crossings]
        return replace(
            insight, percepts=percepts, detections=tuple(boxes), classes=self.vision.classes.tobytes()
        )
