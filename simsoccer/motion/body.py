"""A robot's whole body: its posture from the planar state, and its camera and shapes from the posture."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import cos, pi, radians, sin

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.errors import InputError
from simsoccer.core.ground_truth import ON_BACK, ON_FRONT, Posture, RobotState
from simsoccer.core.optics import CameraPose
from simsoccer.core.robot import GET_UP, GET_UP_BACK, GET_UPS, RobotModel
from simsoccer.motion import kinematics
from simsoccer.motion.biped import Legs
from simsoccer.motion.head import aim_neck, neck_row
from simsoccer.motion.jersey import number_rows
from simsoccer.motion.keyframes import Track
from simsoccer.motion.kinematics import locate_camera, place_shapes, settle
from simsoccer.motion.legs import gait_row, leg_row, trot_legs

_STAGGER = 0.381966  # strides from one robot to the next: the golden section, so that no two march in step
_GET_UP_FRONT = "get_up_front"  # The keyframes that `GET_UP` plays for a robot that lies on its front.


def lying_attitude(fallen: int, angle: float = pi / 2) -> tuple[float, float]:
    """The pitch and the roll of a trunk that has tipped by `angle`, the way that `RobotState.fallen` says."""
    return (-fallen / 2 * angle, 0.0) if fallen in (ON_FRONT, ON_BACK) else (0.0, -fallen * angle)


class KinematicModel:
    """It keeps nothing of a match, so one serves every robot of a model."""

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
        self._get_ups: dict[int, Track] = {}  # by the way in which it lies
        self._numbers: dict[int, Floats] = {}
        if (keyframes := model.keyframes) is not None:
            durations = model.motion_durations()
            for name, seconds in durations.items():
                if name in keyframes.motions and name not in GET_UPS:
                    self._tracks[name] = Track(skeleton, keyframes, name, seconds)
            for way, name in ((1, GET_UP), (-1, GET_UP), (ON_FRONT, _GET_UP_FRONT), (ON_BACK, GET_UP_BACK)):
                if name in keyframes.motions:
                    seconds = durations.get(name, durations[GET_UP])
                    self._get_ups[way] = Track(skeleton, keyframes, name, seconds, mirrored=way == -1)
        self._get_up_duration = model.falls.get_up_duration
        self._back_get_up_duration = model.falls.back_get_up_duration or self._get_up_duration

    def posture(
        self, state: RobotState, time: float, index: int, neck: Mapping[int, float] | None = None
    ) -> Posture:
        """What planar physics implies for robot number `index` of the match at `time`.

        `neck` gives the angles of its joints, where they are not to follow from the state's pan and tilt.
        """
        if state.fallen:
            return self._lying(state)
        if (track := self._tracks.get(state.motion)) is not None and track.tips:
            return self._off_its_feet(state, track, state.motion_time)
        joints = self._stance.copy()
        height, pitch, roll = self._standing
        sway_pitch = sway_roll = aside = 0.0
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
        seconds = state.motion_time if state.motion in GET_UPS else 0.0
        if (track := self._get_ups.get(state.fallen)) is not None:
            return self._off_its_feet(state, track, seconds)
        # Without keyframes for this way of lying, it tips up stiffly.
        duration = self._back_get_up_duration if state.motion == GET_UP_BACK else self._get_up_duration
        risen = min(1.0, seconds / duration)
        pitch, roll = lying_attitude(state.fallen, (1 - risen) * pi / 2)
        return self._grounded(self._gazing(state), pitch + risen * self._standing[1], roll)

    def _off_its_feet(self, state: RobotState, track: Track, seconds: float) -> Posture:
        keyed, free, roll = track.at(seconds)
        joints, upright = keyed + free * self._gazing(state), max(0.0, 1 - abs(roll) / (pi / 2))
        pitch = track.pitch(seconds, upright * self._settle(joints)[1])
        return self._grounded(joints, pitch, roll, track.aside(seconds))

    def _gazing(self, state: RobotState) -> Floats:
        joints = self._stance.copy()
        self._aim(state, self._standing[1], self._standing[2], joints)
        return joints

    def _grounded(self, joints: Floats, pitch: float, roll: float, aside: float = 0.0) -> Posture:
        """At the height at which its lowest shape touches the ground."""
        shapes = place_shapes(self._tree, self._detail, joints, 0.0, pitch, roll, 0.0, 0.0, 0.0)
        height = (shapes[:, 8] - np.minimum(shapes[:, 4], shapes[:, 7])).max()
        return Posture(tuple(joints.tolist()), float(height), pitch, roll, aside)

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
        return self._placed(self._detail if detail else self._outline, state, posture)

    def number(self, state: RobotState, posture: Posture, number: int) -> Floats:
        """Such rows for the strokes of the number on its jersey, if it wears one."""
        if number not in self._numbers:
            self._numbers[number] = number_rows(self.skeleton, number)
        return self._placed(self._numbers[number], state, posture)

    def _placed(self, shapes: Floats, state: RobotState, posture: Posture) -> Floats:
        x, y = state.x - posture.aside * sin(state.theta), state.y + posture.aside * cos(state.theta)
        return place_shapes(
            self._tree, shapes, self._angles(posture.joints),
            posture.height, posture.pitch, posture.roll, x, y, float(state.theta),
        )  # fmt: skip

    def _angles(self, joints: Sequence[float]) -> Floats:
        if len(joints) != len(self._tree):  # A kernel would read past the end.
            raise ValueError(f"this robot has {len(self._tree)} joints, but {len(joints)} angles were given")
        return np.fromiter(joints, np.float64, len(joints))
