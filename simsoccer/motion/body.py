"""A robot's whole body: its posture from the planar state, and its camera and shapes from the posture."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import cos, pi, radians, sin

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.errors import InputError
from simsoccer.core.ground_truth import Posture, RobotState
from simsoccer.core.optics import CameraPose
from simsoccer.core.robot import GET_UP, RobotModel
from simsoccer.motion import kinematics
from simsoccer.motion.biped import Legs
from simsoccer.motion.head import aim_neck, neck_row
from simsoccer.motion.keyframes import Track
from simsoccer.motion.kinematics import locate_camera, place_shapes, settle
from simsoccer.motion.legs import gait_row, leg_row, trot_legs

_STAGGER = 0.381966  # strides from one robot to the next: the golden section, so that no two march in step


class KinematicModel:
    """It keeps no state, so one serves every robot of a model."""

    def __init__(self, model: RobotModel) -> None:
        if (skeleton := model.skeleton) is None:
            raise InputError(
                f"robot '{model.name}' has no 'skeleton', so it has no joints and no camera. "
                'Add skeleton = "ers7" or a file of your own to its file, or use --sensors percepts.'
            )
        self.skeleton = skeleton
        self._tree = kinematics.tree_rows(skeleton)
        self._cameras, self._neck = kinematics.camera_rows(skeleton), neck_row(skeleton)
        self._mount = radians(skeleton.cameras[0].pitch_deg)
        self._outline = kinematics.shape_rows(skeleton, skeleton.outline)
        self._detail = kinematics.shape_rows(skeleton, skeleton.detail or skeleton.outline)

        self._stance = np.radians([joint.rest_deg for joint in skeleton.joints])
        self._settle: Callable[[Floats], tuple[float, float, float]]
        self._settle = partial(settle, self._tree, kinematics.contact_rows(skeleton))
        self._walk: Callable[[float, float, float, float, Floats], tuple[float, float]] | None = None
        if (trot := skeleton.trot) is not None:
            rows = np.array([leg_row(skeleton, leg) for leg in trot.legs])
            self._walk, self._period = partial(trot_legs, rows, gait_row(skeleton, trot)), trot.period
        elif (biped := skeleton.biped) is not None:
            legs = Legs(skeleton, biped)
            self._walk, self._period, self._settle = legs.walk, biped.period, legs.settle
        if self._walk is not None:
            self._walk(0.0, 0.0, 0.0, 0.0, self._stance)
        self._standing = self._settle(self._stance)

        self._tracks: dict[str | None, Track] = {}
        self._get_ups: dict[int, Track] = {}  # by the side on which it lies
        if (keyframes := model.keyframes) is not None:
            for name, seconds in model.motion_durations().items():
                if name in keyframes.motions:
                    self._tracks[name] = Track(skeleton, keyframes, name, seconds)
                    if name == GET_UP:
                        from_right = Track(skeleton, keyframes, name, seconds, mirrored=True)
                        self._get_ups = {1: self._tracks.pop(name), -1: from_right}

    def posture(
        self, state: RobotState, time: float, index: int, neck: Mapping[int, float] | None = None
    ) -> Posture:
        """What planar physics implies for robot number `index` of the match at `time`.

        `neck` gives the angles of its joints, where they are not to follow from the state's pan and tilt.
        """
        if state.fallen:
            return self._lying(state)
        joints = self._stance.copy()
        height, pitch, roll = self._standing
        sway_pitch = sway_roll = aside = 0.0
        track = self._tracks.get(state.motion)
        if self._walk is not None and (state.forward or state.left or state.turn):
            phase = time / self._period + index * _STAGGER
            velocity = float(state.forward), float(state.left), float(state.turn)
            sway_pitch, sway_roll = self._walk(*velocity, phase, joints)
            if track is None:
                height, pitch, roll = self._settle(joints)
        if track is not None:
            keyed, free, _ = track.at(state.motion_time)
            height, pitch, roll = self._settle(keyed + free * joints)
            aside = track.aside(state.motion_time)
        # The neck makes up for the stance and for a motion's lean, but is too slow for the sway of a step.
        self._aim(state, pitch - sway_pitch, roll - sway_roll, joints)
        if neck is not None:
            joints[list(neck)] = list(neck.values())
        if track is not None:
            joints = keyed + free * joints
        return Posture(tuple(joints.tolist()), height, pitch, roll, aside)

    def _lying(self, state: RobotState) -> Posture:
        joints = self._stance.copy()
        self._aim(state, self._standing[1], self._standing[2], joints)
        roll = -state.fallen * pi / 2
        if (track := self._get_ups.get(state.fallen)) is not None:
            keyed, free, roll = track.at(state.motion_time if state.motion == GET_UP else 0.0)
            joints = keyed + free * joints
        upright = max(0.0, 1 - abs(roll) / (pi / 2))
        pitch = upright * self._settle(joints)[1]
        shapes = place_shapes(self._tree, self._detail, joints, 0.0, pitch, roll, 0.0, 0.0, 0.0)
        height = (shapes[:, 8] - np.minimum(shapes[:, 4], shapes[:, 7])).max()
        return Posture(tuple(joints.tolist()), float(height), pitch, roll)

    def _aim(self, state: RobotState, pitch: float, roll: float, joints: Floats) -> None:
        aim_neck(self._neck, self._mount, float(state.pan), float(state.tilt), pitch, roll, joints)

    def camera_pose(self, joints: Sequence[float], camera: int = 0) -> CameraPose:
        """Where the camera is if the robot is upright on level ground, from its joint angles alone."""
        angles = self._angles(joints)
        height, pitch, roll = self._settle(angles)
        return CameraPose(*locate_camera(self._tree, self._cameras[camera], angles, height, pitch, roll))

    def true_camera_pose(self, posture: Posture, camera: int = 0) -> CameraPose:
        angles, mount = self._angles(posture.joints), self._cameras[camera]
        x, y, *rest = locate_camera(self._tree, mount, angles, posture.height, posture.pitch, posture.roll)
        return CameraPose(x, y + posture.aside, *rest)

    def shapes(self, state: RobotState, posture: Posture, detail: bool = False) -> Floats:
        """A row (kind, material, x0, y0, z0, x1, y1, z1, radius) for each capsule, in the world's frame."""
        x, y = state.x - posture.aside * sin(state.theta), state.y + posture.aside * cos(state.theta)
        return place_shapes(
            self._tree, self._detail if detail else self._outline, self._angles(posture.joints),
            posture.height, posture.pitch, posture.roll, x, y, float(state.theta),
        )  # fmt: skip

    def _angles(self, joints: Sequence[float]) -> Floats:
        if len(joints) != len(self._tree):  # A kernel would read past the end.
            raise ValueError(f"this robot has {len(self._tree)} joints, but {len(joints)} angles were given")
        return np.fromiter(joints, np.float64, len(joints))
