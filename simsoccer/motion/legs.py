"""A quadruped's legs: inverse kinematics and the half-ellipse trot.

After section 5.1 of "UT Austin Villa 2003: A New RoboCup Four-Legged Team", but with the true lengths and
offsets of the links. A leg is solved in its own mirrored axes, from the shoulder: `u` where the rotator
swings it, `v` outwards, and `w` down (as in the report's equations, although its prose has z up).
"""

from math import acos, asin, atan2, copysign, cos, pi, radians, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, as_row, column, records
from simsoccer.core.skeleton import Leg, Skeleton, Trot

Triple = tuple[float, float, float]

_EXACT = 1e-14  # m^2
_SCANNED, _HALVINGS = 8, 10  # knee angles tried for a point out of reach, and refinements of the best
_FULL_STEP_SPEED = 0.05  # m/s of a foot. Below it the steps flatten, so that walking fades into standing.


class _Joint(Record):
    index: float  # among the skeleton's joints
    low: float  # rad
    high: float


class _Leg(Record):
    """Lengths are in m."""

    swing: float  # +1 or -1: from the trunk's x to u, and from its y to v
    out: float
    knee_u: float  # from the shoulder, in a leg whose joints are at 0
    knee_w: float
    foot_u: float  # from the knee
    foot_w: float
    side: float  # the foot's v
    radius: float  # of the foot
    home_x: float  # where the foot stands
    home_y: float
    shoulder_x: float  # in the trunk's frame
    shoulder_y: float
    shoulder_z: float
    rotator: _Joint
    abductor: _Joint
    knee: _Joint


class _Gait(Record):
    period: float  # s
    ground_fraction: float
    height: float  # m, of the trunk
    pitch: float  # rad
    bounce: float  # m by which the trunk sways; the next two in rad
    nod: float
    roll: float
    front_clearance: float  # m by which a foot lifts
    rear_clearance: float
    inward_step: float  # m


PERIOD = column(_Gait, "period")


def leg_row(skeleton: Skeleton, leg: Leg) -> Floats:
    """A leg as the kernels take it."""
    rotator, abductor, knee = joints = [skeleton.joint(name) for name in leg.joints]
    swing, out = -rotator.axis[1], abductor.axis[0]
    (kx, ky, kz), (fx, fy, fz) = knee.offset, leg.foot
    links = swing * kx, -kz, swing * fx, -fz, out * (ky + fy), leg.radius
    (home_x, home_y), (x, y, z), trot = leg.home, rotator.offset, skeleton.trot
    if trot is not None and trot.ideal is not None:  # The home keeps its distance from the shoulder.
        (link, length), ahead = trot.ideal, home_x - x
        links, x = (0.0, link, 0.0, link, 0.0, 0.0), copysign(length / 2, x)
        home_x = x * cos(_gait(skeleton, trot).pitch) + ahead
    first, second, third = (
        _Joint(skeleton.names.index(name), *map(radians, joint.limits_deg))
        for name, joint in zip(leg.joints, joints, strict=True)
    )
    return as_row(_Leg(swing, out, *links, home_x, home_y, x, y, z, first, second, third))


def gait_row(skeleton: Skeleton, trot: Trot) -> Floats:
    """The gait as `trot_legs` takes it."""
    return as_row(_gait(skeleton, trot))


def _gait(skeleton: Skeleton, trot: Trot) -> _Gait:
    (front_x, _, front_z), (rear_x, _, _) = (skeleton.joint(leg.joints[0]).offset for leg in trot.legs[::2])
    if trot.ideal is not None:
        front_x, rear_x = trot.ideal[1] / 2, -trot.ideal[1] / 2
    front, rear = trot.shoulder_height
    pitch = asin((front - rear) / (front_x - rear_x))
    height = front - front_x * sin(pitch) - front_z * cos(pitch)
    sway = trot.bounce, radians(trot.pitch_deg), radians(trot.roll_deg)
    return _Gait(trot.period, trot.ground_fraction, height, pitch, *sway, *trot.clearance, trot.inward_step)


@kernel
def _limited(angle: float, low: float, high: float) -> float:
    """The nearest angle within the limits, the short way round."""
    middle = (low + high) / 2
    angle = middle + (angle - middle + pi) % (2 * pi) - pi
    return low if angle < low else high if angle > high else angle


@kernel
def _pointed(leg: _Leg, u: float, v: float, w: float, knee: float) -> tuple[float, Triple]:
    """Point a leg whose knee is fixed at a target. Gives the squared distance left, and the angles."""
    knee = _limited(knee, leg.knee.low, leg.knee.high)
    c, s, side = cos(knee), sin(knee), leg.side
    foot_u = leg.knee_u + c * leg.foot_u + s * leg.foot_w
    bent_w = leg.knee_w + c * leg.foot_w - s * leg.foot_u
    radius2, splay = side * side + bent_w * bent_w, atan2(side, bent_w)
    scale = sqrt((radius2 + foot_u * foot_u) / max(radius2 * (u * u + v * v + w * w), 1e-30))
    lift = asin(max(-1.0, min(1.0, v * scale)))

    least, best = np.inf, (0.0, 0.0, knee)
    for branch in range(2):  # The foot is below the abductor's level, as in walking, or above it.
        abductor = (pi - lift if branch else lift) - splay
        for _ in range(2):  # If the rotator meets a limit, the abductor makes up for it.
            abductor = _limited(abductor, leg.abductor.low, leg.abductor.high)
            c, s = cos(abductor), sin(abductor)
            foot_v, foot_w = c * side + s * bent_w, c * bent_w - s * side
            rotator = _limited(
                atan2(u * foot_w - w * foot_u, w * foot_w + u * foot_u), leg.rotator.low, leg.rotator.high
            )
            c, s = cos(rotator), sin(rotator)
            goal_u, goal_w = c * u - s * w, c * w + s * u
            error = (goal_u - foot_u) ** 2 + (v - foot_v) ** 2 + (goal_w - foot_w) ** 2
            if error < least:
                least, best = error, (rotator, abductor, knee)
            if least < _EXACT:
                return least, best
            abductor = atan2(v, goal_w) - splay
    return least, best


@kernel
def leg_angles(row: Floats, x: float, y: float, z: float) -> Triple:
    """Rotator, abductor and knee that put the foot at a point of the trunk's frame, or nearest to it."""
    leg = records(row, _Leg)[0]
    u, v, w = leg.swing * (x - leg.shoulder_x), leg.out * (y - leg.shoulder_y), leg.shoulder_z - z
    knee_u, knee_w, shank_u, shank_w = leg.knee_u, leg.knee_w, leg.foot_u, leg.foot_w
    thigh2, shank2 = knee_u * knee_u + knee_w * knee_w, shank_u * shank_u + shank_w * shank_w
    cosine = (u * u + v * v + w * w - leg.side**2 - thigh2 - shank2) / (2 * sqrt(thigh2 * shank2))
    bend = acos(max(-1.0, min(1.0, cosine)))
    straight = atan2(knee_u * shank_w - knee_w * shank_u, knee_w * shank_w + knee_u * shank_u)

    # The distance gives the knee's angle, bent either way. If neither reaches, the point is too far, past a
    # limit, or in the report's "impossible sphere" beside the shoulder. Then the knee's range is searched.
    least, best = np.inf, (0.0, 0.0, 0.0)
    step = (leg.knee.high - leg.knee.low) / (_SCANNED - 1)
    for attempt in range(2 + _SCANNED + 2 * _HALVINGS):
        if attempt < 2:
            knee = straight + (-bend if attempt else bend)
        elif attempt < 2 + _SCANNED:
            knee = leg.knee.low + (attempt - 2) * step
        else:
            step = -step if attempt % 2 else abs(step) / 2
            knee = best[2] + step
        error, angles = _pointed(leg, u, v, w, knee)
        if error < least:
            least, best = error, angles
        if least < _EXACT:
            break
    return best


@kernel
def keep_in_reach(legs: Floats, reach: Floats, before: Floats, joints: Floats) -> None:
    """Shorten each leg's move from `before`, until no joint turns further than its `reach`.

    All three joints slow down together, so a foot that cannot keep up still heads the right way.
    """
    for leg in records(legs, _Leg):
        strain, own = 1.0, (int(leg.rotator.index), int(leg.abductor.index), int(leg.knee.index))
        for joint in own:
            strain = max(strain, abs(joints[joint] - before[joint]) / reach[joint])
        for joint in own:
            joints[joint] = before[joint] + (joints[joint] - before[joint]) / strain


@kernel
def trot_legs(
    leg_table: Floats, gait_values: Floats, forward: float, left: float, turn: float, phase: float,
    joints: Floats,
) -> tuple[float, float]:  # fmt: skip
    """Write the legs' angles into `joints`, and give the pitch and roll by which the trunk sways.

    `phase` counts strides, from when the left front and right rear feet land.
    """
    legs, gait = records(leg_table, _Leg), records(gait_values, _Gait)[0]
    period, grounded = gait.period, gait.ground_fraction
    half = period * grounded / 2  # s from landing until a foot passes its home
    speed = sqrt(forward * forward + left * left) + abs(turn) * abs(legs[0].home_x)
    vigour = min(1.0, speed / _FULL_STEP_SPEED)
    cycle = 2 * pi * phase
    height = gait.height - vigour * gait.bounce * cos(2 * cycle)
    nod, roll = vigour * gait.nod * sin(2 * cycle), vigour * gait.roll * sin(cycle)
    cp, sp, cr, sr = cos(gait.pitch + nod), sin(gait.pitch + nod), cos(roll), sin(roll)
    for number in range(4):
        leg = legs[number]
        own = (phase + (0.5 if 0 < number < 3 else 0.0)) % 1.0
        if own < grounded:
            seconds, lift = half * (2 * own / grounded - 1), 0.0
        else:
            angle = pi * (own - grounded) / (1 - grounded)
            clearance = gait.front_clearance if number < 2 else gait.rear_clearance
            seconds, lift = half * cos(angle), vigour * clearance * sin(angle)
        # A leg hardly swings inwards, so long steps sideways need a wider stance.
        # The low front legs also reach ahead then, to keep clear of the impossible sphere.
        wider = max(0.0, half * abs(left + turn * leg.home_x) - gait.inward_step)
        x, y = leg.home_x + (wider if number < 2 else 0.0), leg.home_y + leg.out * wider
        # Where a point of the ground is, `seconds` after it was at (x, y): an arc, so a turn does not scuff.
        angle = turn * seconds / 2
        c, s = cos(angle), sin(angle)
        chord = seconds * (s / angle if abs(angle) > 1e-9 else 1.0)
        x, y = c * x + s * y - chord * forward, c * y - s * x - chord * left
        x, y, z = c * x + s * y, c * y - s * x, leg.radius + lift - height
        x, z = cp * x + sp * z, cp * z - sp * x
        rotator, abductor, knee = leg_angles(leg_table[number], x, cr * y + sr * z, cr * z - sr * y)
        joints[int(leg.rotator.index)], joints[int(leg.abductor.index)] = rotator, abductor
        joints[int(leg.knee.index)] = knee
    return nod, roll
