"""Between what an agent asks for and a robot's joints, in both directions."""

from collections.abc import Callable, Sequence
from math import cos, radians, sin
from typing import NamedTuple

import numpy as np

from simsoccer.core.command import Head
from simsoccer.core.geometry import clamp, wrap
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.robot import RobotModel
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.keyframes import Track

Vector = tuple[float, float, float]
Angles = dict[str, float]  # rad, by joint
_ROUNDS = 3


class Keys(NamedTuple):
    """A motion as a robot's own player takes it."""

    times: list[float]  # s from its start, all above 0
    angles: dict[str, list[float]]  # rad at each time, for the joints that it moves


class Anatomy:
    def __init__(self, model: RobotModel) -> None:
        self.model, self._kinematic_model = model, KinematicModel(model)
        self.skeleton = skeleton = self._kinematic_model.skeleton
        self.names = skeleton.names
        standing = self._kinematic_model.posture(RobotState(0.0, 0.0, 0.0), 0.0, 0)
        self.stance, self._lean = standing.joints, standing.pitch
        self.gaze(self.stance)  # Compile it now.

    def neck(self, head: Head, camera: int = 0, allowed: Callable[[Angles], Angles] = dict) -> Angles:
        """The angles that point a camera as near to `head` as the robot can, once `allowed` has limited them.

        A leaning neck or trunk rolls a turned head, and that turns its camera further or less far. The pan
        makes up for it, or a scan that steps on from the sensed pan would stall or drift outwards.
        """
        limits, neck = self.model.head, self.skeleton.neck
        pan = clamp(head.pan, -radians(limits.pan_deg), radians(limits.pan_deg))
        tilt = clamp(head.tilt + self.model.camera.dip(camera), *map(radians, limits.tilt_deg))
        joints = self._kinematic_model.posture(RobotState(0.0, 0.0, 0.0, pan=pan, tilt=tilt), 0.0, 0).joints
        wanted = {name: joints[self.names.index(name)] for name in (neck.tilt, neck.pan, neck.nod) if name}
        turning = self.skeleton.joint(neck.pan)
        for _ in range(_ROUNDS):
            angles = allowed(wanted)
            sensed, _ = self.gaze(
                [angles.get(*each) for each in zip(self.names, self.stance, strict=True)], camera
            )
            turned = wanted[neck.pan] + turning.axis[2] * wrap(pan - sensed)
            wanted[neck.pan] = clamp(turned, *map(radians, turning.limits_deg))
        return allowed(wanted)

    def gaze(self, joints: Sequence[float], camera: int = 0) -> tuple[float, float]:
        """A camera's pan and tilt, as `Sensors` has them."""
        pose = self._kinematic_model.camera_pose(joints, camera)
        return float(pose.yaw), float(pose.pitch)

    def levelled(self, reading: Vector, *, back: bool = False) -> Vector:
        """From the trunk's axes, which lean, to ones that are level while it stands; or `back`."""
        (x, y, z), lean = reading, -self._lean if back else self._lean
        return x * cos(lean) - z * sin(lean), y, x * sin(lean) + z * cos(lean)

    def keys(self, motion: str, *, mirrored: bool = False) -> Keys | None:
        """None if the robot's file has no keyframes for it."""
        model = self.model
        if model.keyframes is None or motion not in model.keyframes.motions:
            return None
        seconds = model.motion_durations()[motion]
        track = Track(self.skeleton, model.keyframes, motion, seconds, mirrored=mirrored)
        times = [time for time in track.times if time > 0]
        keyed, free = (np.array(each) for each in zip(*(track.at(time)[:2] for time in times), strict=True))
        low, high = np.radians([joint.limits_deg for joint in self.skeleton.joints]).T
        angles = (keyed + free * self.stance).clip(low, high)
        moved = np.flatnonzero(free.min(axis=0) < 0.5)
        return Keys(times, {self.names[joint]: angles[:, joint].tolist() for joint in moved})
