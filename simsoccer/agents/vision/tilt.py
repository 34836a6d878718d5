"""The torso's tilt, from the filtered accelerometer, after "TT-UT Austin Villa 2009: Naos Across Texas"."""

from math import atan2, cos, hypot

from msgspec.structs import replace

from simsoccer.core.geometry import Vec2
from simsoccer.core.optics import CameraPose

_FIRST_SD = 0.015  # rad by which the legs' joints may misjudge the tilt
_DRIFT_SD = 0.0002  # rad by which that changes in a frame
_READING_SD = 0.05  # rad
_GATE = 0.2  # rad; a reading that is farther off is a jolt or a fall


def felt_tilt(accelerometer: tuple[float, float, float]) -> tuple[float, float]:
    """The torso's pitch and roll, if gravity were all that it felt."""
    ahead, left, up = accelerometer
    return atan2(ahead, hypot(left, up)), atan2(left, up)


class TiltFilter:
    """The joints follow each step's sway but are biased, and the accelerometer is unbiased but noisy.

    So the state is the joints' error: a small turn about the robot's x and y axes.
    """

    def __init__(self) -> None:
        self._error, self._variance = Vec2(0.0, 0.0), _FIRST_SD**2

    def corrected(self, by_joints: CameraPose, felt: CameraPose) -> CameraPose:
        """Take in one frame: the camera's pose with the torso tilted as the legs say, and as it feels."""
        yaw, level = by_joints.yaw, max(cos(by_joints.pitch), 0.2)
        reading = Vec2((felt.roll - by_joints.roll) * level, by_joints.pitch - felt.pitch).rotated(yaw)
        self._variance += _DRIFT_SD**2
        if (residual := reading - self._error).length < _GATE:
            gain = self._variance / (self._variance + _READING_SD**2)
            self._error += residual * gain
            self._variance *= 1 - gain
        turn = self._error.rotated(-yaw)
        return replace(by_joints, pitch=by_joints.pitch - turn.y, roll=by_joints.roll + turn.x / level)
