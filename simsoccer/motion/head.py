"""The neck's angles that point the camera in a direction."""

from math import asin, atan2, cos, hypot, radians, sin

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, as_row, records
from simsoccer.core.skeleton import Skeleton

_STOOP = 0.2  # rad by which a neck without a nod leans further than it would for a look straight ahead


class _Joint(Record):
    """Its angles are positive up and to the left. A joint that the robot lacks is stiff."""

    index: float = -1.0  # among the skeleton's joints
    sign: float = 0.0  # from these angles to the joint's own
    low: float = 0.0
    high: float = 0.0
    rest: float = 0.0


class _Neck(Record):
    tilt: _Joint
    pan: _Joint
    nod: _Joint


def neck_row(skeleton: Skeleton) -> Floats:
    """The neck as `aim_neck` takes it."""
    neck = skeleton.neck
    pan = _joint(skeleton, neck.pan, sideways=True)
    return as_row(_Neck(_joint(skeleton, neck.tilt), pan, _joint(skeleton, neck.nod)))


def _joint(skeleton: Skeleton, name: str | None, *, sideways: bool = False) -> _Joint:
    if name is None:
        return _Joint()
    joint = skeleton.joint(name)
    sign = joint.axis[2] if sideways else -joint.axis[1]
    low, high = sorted(sign * radians(limit) for limit in joint.limits_deg)
    return _Joint(skeleton.names.index(name), sign, low, high, sign * radians(joint.rest_deg))


@kernel
def aim_neck(
    row: Floats,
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

    neck = records(row, _Neck)[0]
    tilt = neck.tilt.rest
    rise = cos(tilt) * z - sin(tilt) * x  # the sine of the line's elevation, seen from the neck
    possible = max(sin(neck.nod.low + mount), min(sin(neck.nod.high + mount), rise))
    if possible != rise:
        tilt = atan2(z, x) - asin(max(-1.0, min(1.0, possible / max(hypot(x, z), 1e-12))))
        if neck.nod.index < 0:  # Far to one side, only a neck that lay flat would give that pitch.
            tilt = max(pitch - trunk_pitch - _STOOP, min(pitch - trunk_pitch + _STOOP, tilt))
        tilt = max(neck.tilt.low, min(neck.tilt.high, tilt))
    x, z = cos(tilt) * x + sin(tilt) * z, cos(tilt) * z - sin(tilt) * x
    pan = max(neck.pan.low, min(neck.pan.high, atan2(y, x)))
    nod = max(neck.nod.low, min(neck.nod.high, atan2(z, cos(pan) * x + sin(pan) * y) - mount))
    for joint, angle in ((neck.tilt, tilt), (neck.pan, pan), (neck.nod, nod)):
        if joint.index >= 0:
            joints[int(joint.index)] = joint.sign * angle
