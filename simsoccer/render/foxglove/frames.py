"""The tree of coordinate frames: `field`, then `ball` and `home2`, then `home2/trunk` and its links."""

from collections.abc import Iterator, Sequence
from math import cos, sin

from foxglove.messages import FrameTransform, Pose, Quaternion, Timestamp, Vector3

from simsoccer.core import geometry
from simsoccer.core.game import Frame
from simsoccer.core.ground_truth import Posture, RobotState
from simsoccer.core.robot import RobotModel
from simsoccer.core.skeleton import TRUNK, Joint
from simsoccer.motion.body import KinematicModel, lying_attitude

FIELD, BALL = "field", "ball"

Triple = Sequence[float]
Turn = tuple[float, float, float, float]  # a quaternion: x, y, z, w

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
UNTURNED: Turn = (0.0, 0.0, 0.0, 1.0)
_OPTICAL: Turn = (-0.5, 0.5, -0.5, 0.5)  # A viewer's camera looks along +z, with +x right and +y down.


def about(axis: Triple, angle: float) -> Turn:
    share = sin(angle / 2)
    return axis[0] * share, axis[1] * share, axis[2] * share, cos(angle / 2)


def then(first: Turn, second: Turn) -> Turn:
    """`second` is about the axes as `first` leaves them."""
    (a, b, c, d), (x, y, z, w) = first, second
    return (
        d * x + a * w + b * z - c * y, d * y - a * z + b * w + c * x,
        d * z + a * y - b * x + c * w, d * w - a * x - b * y - c * z,
    )  # fmt: skip


def vector(at: Triple) -> Vector3:
    return Vector3(x=at[0], y=at[1], z=at[2])


def pose(at: Triple, turn: Turn = UNTURNED) -> Pose:
    return Pose(position=vector(at), orientation=_quaternion(turn))


def on_floor(place: geometry.Pose | RobotState) -> tuple[Triple, Turn]:
    return (place.x, place.y, 0.0), about(Z, place.theta)


def transform(stamp: Timestamp, parent: str, child: str, at: Triple, turn: Turn = UNTURNED) -> FrameTransform:
    return FrameTransform(
        timestamp=stamp, parent_frame_id=parent, child_frame_id=child,
        translation=vector(at), rotation=_quaternion(turn),
    )  # fmt: skip


def _quaternion(turn: Turn) -> Quaternion:
    return Quaternion(x=turn[0], y=turn[1], z=turn[2], w=turn[3])


class RobotFrames:
    """Every joint moves if the recording has `joints`. Otherwise the neck does, and the others stand."""

    def __init__(self, name: str, index: int, model: RobotModel, *, joints: bool, camera: bool) -> None:
        self.name, self.trunk, self.camera = name, f"{name}/{TRUNK}", f"{name}:camera"
        self._index, self._model, self._sees = index, model, camera
        self._kinematic_model = None if model.skeleton is None else KinematicModel(model)
        self._joints: list[tuple[Joint, bool]] = []  # each with whether it moves
        if (skeleton := model.skeleton) is not None:
            neck = skeleton.neck.pan, skeleton.neck.tilt, skeleton.neck.nod
            self._joints = [(joint, joints or joint.name in neck) for joint in skeleton.joints]

    def fixed(self, stamp: Timestamp) -> Iterator[FrameTransform]:
        return self._links(stamp, self._posture(RobotState(0.0, 0.0, 0.0), 0.0), moving=False)

    def moving(self, stamp: Timestamp, frame: Frame) -> Iterator[FrameTransform]:
        state, postures = frame.world.robots[self._index], frame.world.postures
        posture = postures[self._index] if postures else self._posture(state, frame.time)
        yield transform(stamp, FIELD, self.name, *on_floor(state))
        leaning = then(about(Y, -posture.pitch), about(X, posture.roll))
        yield transform(stamp, self.name, self.trunk, (0.0, posture.aside, posture.height), leaning)
        yield from self._links(stamp, posture, moving=True)
        if self._sees and self._kinematic_model is not None:
            lens = self._kinematic_model.true_camera_pose(posture, state.camera)
            gaze = then(then(about(Z, lens.yaw), about(Y, -lens.pitch)), about(X, lens.roll))
            yield transform(stamp, self.name, self.camera, (lens.x, lens.y, lens.z), then(gaze, _OPTICAL))

    def _posture(self, state: RobotState, time: float) -> Posture:
        if self._kinematic_model is not None:
            return self._kinematic_model.posture(state, time, self._index)
        body = self._model.body  # With no skeleton it is a box, whose middle is the trunk's origin.
        return Posture(
            (), body.half_width if state.fallen else body.height / 2, *lying_attitude(state.fallen)
        )

    def _links(self, stamp: Timestamp, posture: Posture, *, moving: bool) -> Iterator[FrameTransform]:
        for (joint, moves), angle in zip(self._joints, posture.joints, strict=True):
            if moves == moving:
                parent, child = f"{self.name}/{joint.parent}", f"{self.name}/{joint.name}"
                yield transform(stamp, parent, child, joint.offset, about(joint.axis, angle))
