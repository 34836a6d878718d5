"""The neck's angles that point the camera in a direction."""

from math import asin, atan2, cos, hypot, radians, sin

import numpy as np

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.skeleton import Skeleton

_TILT, _PAN, _NOD = range(3)
_JOINT, _SIGN, _LOW, _HIGH, _REST = range(5)
_STOOP = 0.2  # rad by which a neck without a nod leans further than it would for a look straight ahead


def neck_rows(skeleton: Skeleton) -> Floats:
    """A row each for tilt, pan and nod, with angles positive up and to the left. A missing joint is stiff."""
    neck, rows = skeleton.neck, np.zeros((3, 5))
    rows[:, _JOINT] = -1
    for row, name in enumerate((neck.tilt, neck.pan, neck.nod)):
        if name is not None:
            joint = skeleton.joint(name)
            sign = joint.axis[2] if row == _PAN else -joint.axis[1]
            low, high = sorted(sign * radians(limit) for limit in joint.limits_deg)
            rows[row] = skeleton.names.index(name), sign, low, high, sign * radians(joint.rest_deg)
    return rows


@kernel
def aim_neck(
    neck: Floats,
    mount: float,
    yaw: float,
    pitch: float,
    trunk_pitch: float,
    trunk_roll: float,
    joints: Floats,
) -> None:
    """Write into `joints` the angles nearest to a line of sight in the robot's frame.

    `mount` is the camera's pitch in the head. The neck leans only for what the nod cannot reach, because a
    leaning neck lowers the camera and rolls the image of a turned head.
    """
    x, y, z = cos(pitch) * cos(yaw), cos(pitch) * sin(yaw), sin(pitch)
    c, s = cos(trunk_pitch), sin(trunk_pitch)
    x, z = c * x + s * z, c * z - s * x
    c, s = cos(trunk_roll), sin(trunk_roll)
    y, z = c * y + s * z, c * z - s * y

    tilt = neck[_TILT, _REST]
    rise = cos(tilt) * z - sin(tilt) * x  # the sine of the line's elevation, seen from the neck
    possible = max(sin(neck[_NOD, _LOW] + mount), min(sin(neck[_NOD, _HIGH] + mount), rise))
    if possible != rise:
        tilt = atan2(z, x) - asin(max(-1.0, min(1.0, possible / max(hypot(x, z), 1e-12))))
        if neck[_NOD, _JOINT] < 0:  # Far to one side, only a neck that lay flat would give that pitch.
            tilt = max(pitch - trunk_pitch - _STOOP, min(pitch - trunk_pitch + _STOOP, tilt))
        tilt = max(neck[_TILT, _LOW], min(neck[_TILT, _HIGH], tilt))
    x, z = cos(tilt) * x + sin(tilt) * z, cos(tilt) * z - sin(tilt) * x
    pan = max(neck[_PAN, _LOW], min(neck[_PAN, _HIGH], atan2(y, x)))
    nod = max(neck[_NOD, _LOW], min(neck[_NOD, _HIGH], atan2(z, cos(pan) * x + sin(pan) * y) - mount))
    angles = (tilt, pan, nod)
    for row in range(3):
        if neck[row, _JOINT] >= 0:
            joints[int(neck[row, _JOINT])] = neck[row, _SIGN] * angles[row]
