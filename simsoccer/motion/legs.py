"""A quadruped's legs: inverse kinematics and the half-ellipse trot.

After section 5.1 of "UT Austin Villa 2003: A New RoboCup Four-Legged Team", but with the true lengths and
offsets of the links. A leg is solved in its own mirrored axes, from the shoulder: `u` where the rotator
swings it, `v` outwards, and `w` down (as in the report's equations, although its prose has z up).
"""

from math import acos, asin, atan2, cos, hypot, pi, radians, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.skeleton import Leg, Skeleton, Trot

Triple = tuple[float, float, float]

# The columns of a leg's row. Those from _JOINTS on hold three values each.
_SWING, _OUT, _KNEE_U, _KNEE_W, _FOOT_U, _FOOT_W, _SIDE, _RADIUS, _HOME_X, _HOME_Y = range(10)
_JOINTS, _SHOULDER, _LOW, _HIGH = range(10, 22, 3)
_EXACT = 1e-14  # m^2
_PROJECTION_ROUNDS = 12
_FULL_STEP_SPEED = 0.05  # m/s of a foot. Below it the steps flatten, so that walking fades into standing.


def leg_row(skeleton: Skeleton, leg: Leg) -> Floats:
    """A leg as the kernels take it."""
    rotator, abductor, knee = joints = [skeleton.joint(name) for name in leg.joints]
    swing, out = -rotator.axis[1], abductor.axis[0]
    (kx, ky, kz), (fx, fy, fz) = knee.offset, leg.foot
    row = [swing, out, swing * kx, -kz, swing * fx, -fz, out * (ky + fy), leg.radius, *leg.home]
    row += [*map(skeleton.names.index, leg.joints), *rotator.offset]
    return np.array(row + [radians(joint.limits_deg[end]) for end in (0, 1) for joint in joints])


def gait_row(skeleton: Skeleton, trot: Trot) -> Floats:
    """The gait as `trot_legs` takes it."""
    (front_x, _, front_z), (rear_x, _, _) = (skeleton.joint(leg.joints[0]).offset for leg in trot.legs[::2])
    front, rear = trot.shoulder_height
    pitch = asin((front - rear) / (front_x - rear_x))
    height = front - front_x * sin(pitch) - front_z * cos(pitch)
    sway = trot.bounce, radians(trot.pitch_deg), radians(trot.roll_deg)
    return np.array([trot.period, trot.ground_fraction, height, pitch, *sway, *trot.clearance])


@kernel
def _bent(leg: Floats, knee: float) -> tuple[float, float]:
    """The foot's u and w while only the knee is turned."""
    c, s = cos(knee), sin(knee)
    return (
        leg[_KNEE_U] + c * leg[_FOOT_U] + s * leg[_FOOT_W],
        leg[_KNEE_W] + c * leg[_FOOT_W] - s * leg[_FOOT_U],
    )


@kernel
def _limited(angle: float, low: float, high: float) -> float:
    """The nearest angle within the limits, the short way round."""
    middle = (low + high) / 2
    angle = middle + (angle - middle + pi) % (2 * pi) - pi
    return low if angle < low else high if angle > high else angle


@kernel
def _swung(leg: Floats, u: float, v: float, w: float, abductor: float, knee: float) -> tuple[float, float]:
    """The rotator's angle that brings the foot nearest to the target, and the squared distance left."""
    (foot_u, bent_w), c, s = _bent(leg, knee), cos(abductor), sin(abductor)
    foot_v, foot_w = c * leg[_SIDE] + s * bent_w, c * bent_w - s * leg[_SIDE]
    rotator = _limited(atan2(u * foot_w - w * foot_u, w * foot_w + u * foot_u), leg[_LOW], leg[_HIGH])
    c, s = cos(rotator), sin(rotator)
    du, dv, dw = c * foot_u + s * foot_w - u, foot_v - v, c * foot_w - s * foot_u - w
    return rotator, du * du + dv * dv + dw * dw


@kernel
def leg_angles(leg: Floats, x: float, y: float, z: float) -> Triple:
    """Rotator, abductor and knee that put the foot at a point of the trunk's frame, or near it if none do."""
    u, v, w = leg[_SWING] * (x - leg[_SHOULDER]), leg[_OUT] * (y - leg[_SHOULDER + 1]), leg[_SHOULDER + 2] - z
    knee_u, knee_w, shank_u, shank_w, side = (
        leg[_KNEE_U],
        leg[_KNEE_W],
        leg[_FOOT_U],
        leg[_FOOT_W],
        leg[_SIDE],
    )
    thigh2, shank2 = knee_u * knee_u + knee_w * knee_w, shank_u * shank_u + shank_w * shank_w
    cosine = (u * u + v * v + w * w - side * side - thigh2 - shank2) / (2 * sqrt(thigh2 * shank2))
    bend = acos(max(-1.0, min(1.0, cosine)))
    straight = atan2(knee_u * shank_w - knee_w * shank_u, knee_w * shank_w + knee_u * shank_u)

    # Knee and abductor have two solutions each. The first pair is the one that walks.
    best, least = (0.0, 0.0, 0.0), np.inf
    for branch in range(4):
        knee = _limited(straight + (bend if branch < 2 else -bend), leg[_LOW + 2], leg[_HIGH + 2])
        bent_w = _bent(leg, knee)[1]
        lift = asin(max(-1.0, min(1.0, v / max(hypot(side, bent_w), 1e-12))))
        lift = (pi - lift if branch % 2 else lift) - atan2(side, bent_w)
        abductor = _limited(lift, leg[_LOW + 1], leg[_HIGH + 1])
        rotator, error = _swung(leg, u, v, w, abductor, knee)
        if error < _EXACT:
            return rotator, abductor, knee
        if error < least - _EXACT:
            best, least = (rotator, abductor, knee), error

    # Too far, past a limit, or in the "impossible sphere" beside the shoulder: each joint in turn gets nearer.
    rotator, abductor, knee = best
    for _ in range(_PROJECTION_ROUNDS):
        c, s = cos(rotator), sin(rotator)
        goal_u, goal_w = c * u - s * w, c * w + s * u
        abductor = _limited(
            atan2(v, goal_w) - atan2(side, _bent(leg, knee)[1]), leg[_LOW + 1], leg[_HIGH + 1]
        )
        goal_w = cos(abductor) * goal_w + sin(abductor) * v
        knee = atan2(goal_u - knee_u, goal_w - knee_w) - atan2(shank_u, shank_w)
        knee = _limited(knee, leg[_LOW + 2], leg[_HIGH + 2])
        rotator = _swung(leg, u, v, w, abductor, knee)[0]
    return rotator, abductor, knee


@kernel
def trot_legs(
    legs: Floats, gait: Floats, forward: float, left: float, turn: float, phase: float, joints: Floats
) -> tuple[float, float]:
    """Write the legs' angles into `joints`, and give the pitch and roll by which the trunk sways.

    `phase` counts strides, from when the left front and right rear feet land.
    """
    period, grounded = gait[0], gait[1]
    half = period * grounded / 2  # s from landing until a foot passes its home
    speed = sqrt(forward * forward + left * left) + abs(turn) * abs(legs[0, _HOME_X])
    vigour = min(1.0, speed / _FULL_STEP_SPEED)
    cycle = 2 * pi * phase
    height = gait[2] - vigour * gait[4] * cos(2 * cycle)
    nod, roll = vigour * gait[5] * sin(2 * cycle), vigour * gait[6] * sin(cycle)
    cp, sp, cr, sr = cos(gait[3] + nod), sin(gait[3] + nod), cos(roll), sin(roll)
    for number in range(4):
        leg = legs[number]
        own = (phase + (0.5 if 0 < number < 3 else 0.0)) % 1.0
        if own < grounded:
            seconds, lift = half * (2 * own / grounded - 1), 0.0
        else:
            angle = pi * (own - grounded) / (1 - grounded)
            seconds, lift = half * cos(angle), vigour * gait[7 + number // 2] * sin(angle)
        # A leg hardly swings inwards, so the feet move apart by as much as they step sideways.
        x = leg[_HOME_X]
        y = leg[_HOME_Y] + leg[_OUT] * half * abs(left + turn * x)
        # Where a point of the ground is, `seconds` after it was at (x, y): an arc, so a turn does not scuff.
        angle = turn * seconds / 2
        c, s = cos(angle), sin(angle)
        chord = seconds * (s / angle if abs(angle) > 1e-9 else 1.0)
        x, y = c * x + s * y - chord * forward, c * y - s * x - chord * left
        x, y, z = c * x + s * y, c * y - s * x, leg[_RADIUS] + lift - height
        x, z = cp * x + sp * z, cp * z - sp * x
        angles = leg_angles(leg, x, cr * y + sr * z, cr * z - sr * y)
        for place in range(3):
            joints[int(leg[_JOINTS + place])] = angles[place]
    return nod, roll
