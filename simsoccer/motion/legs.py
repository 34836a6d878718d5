"""A quadruped's legs: inverse kinematics and the half-ellipse trot.

After section 5.1 of "UT Austin Villa 2003: A New RoboCup Four-Legged Team", but with the true lengths and
offsets of the links. A leg is solved in its own mirrored axes, from the shoulder: `u` where the rotator
swings it, `v` outwards, and `w` down (as in the report's equations, although its prose has z up).
"""

from math import acos, asin, atan2, copysign, cos, pi, radians, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.skeleton import Leg, Skeleton, Trot

Triple = tuple[float, float, float]

# The columns of a leg's row. Those from _JOINTS on hold three values each.
_SWING, _OUT, _KNEE_U, _KNEE_W, _FOOT_U, _FOOT_W, _SIDE, _RADIUS, _HOME_X, _HOME_Y = range(10)
_JOINTS, _SHOULDER, _LOW, _HIGH = range(10, 22, 3)
_EXACT = 1e-14  # m^2
_SCANNED, _HALVINGS = 8, 10  # knee angles tried for a point out of reach, and refinements of the best
_FULL_STEP_SPEED = 0.05  # m/s of a foot. Below it the steps flatten, so that walking fades into standing.


def leg_row(skeleton: Skeleton, leg: Leg) -> Floats:
    """A leg as the kernels take it."""
    rotator, abductor, knee = joints = [skeleton.joint(name) for name in leg.joints]
    swing, out = -rotator.axis[1], abductor.axis[0]
    (kx, ky, kz), (fx, fy, fz) = knee.offset, leg.foot
    links = [swing * kx, -kz, swing * fx, -fz, out * (ky + fy), leg.radius]
    (home_x, home_y), (x, y, z), trot = leg.home, rotator.offset, skeleton.trot
    if trot is not None and trot.ideal is not None:  # The home keeps its distance from the shoulder.
        (link, length), ahead = trot.ideal, home_x - x
        links, x = [0.0, link, 0.0, link, 0.0, 0.0], copysign(length / 2, x)
        home_x = x * cos(gait_row(skeleton, trot)[3]) + ahead
    row = [swing, out, *links, home_x, home_y, *map(skeleton.names.index, leg.joints), x, y, z]
    return np.array(row + [radians(joint.limits_deg[end]) for end in (0, 1) for joint in joints])


def gait_row(skeleton: Skeleton, trot: Trot) -> Floats:
    """The gait as `trot_legs` takes it."""
    (front_x, _, front_z), (rear_x, _, _) = (skeleton.joint(leg.joints[0]).offset for leg in trot.legs[::2])
    if trot.ideal is not None:
        front_x, rear_x = trot.ideal[1] / 2, -trot.ideal[1] / 2
    front, rear = trot.shoulder_height
    pitch = asin((front - rear) / (front_x - rear_x))
    height = front - front_x * sin(pitch) - front_z * cos(pitch)
    sway = trot.bounce, radians(trot.pitch_deg), radians(trot.roll_deg)
    return np.array(
        [trot.period, trot.ground_fraction, height, pitch, *sway, *trot.clearance, trot.inward_step]
    )


@kernel
def _limited(angle: float, low: float, high: float) -> float:
    """The nearest angle within the limits, the short way round."""
    middle = (low + high) / 2
    angle = middle + (angle - middle + pi) % (2 * pi) - pi
    return low if angle < low else high if angle > high else angle


@kernel
def _pointed(leg: Floats, u: float, v: float, w: float, knee: float) -> tuple[float, Triple]:
    """Point a leg whose knee is fixed at a target. Gives the squared distance left, and the angles."""
    knee = _limited(knee, leg[_LOW + 2], leg[_HIGH + 2])
    c, s, side = cos(knee), sin(knee), leg[_SIDE]
    foot_u = leg[_KNEE_U] + c * leg[_FOOT_U] + s * leg[_FOOT_W]
    bent_w = leg[_KNEE_W] + c * leg[_FOOT_W] - s * leg[_FOOT_U]
    radius2, splay = side * side + bent_w * bent_w, atan2(side, bent_w)
    scale = sqrt((radius2 + foot_u * foot_u) / max(radius2 * (u * u + v * v + w * w), 1e-30))
    lift = asin(max(-1.0, min(1.0, v * scale)))

    least, best = np.inf, (0.0, 0.0, knee)
    for branch in range(2):  # The foot is below the abductor's level, as in walking, or above it.
        abductor = (pi - lift if branch else lift) - splay
        for _ in range(2):  # If the rotator meets a limit, the abductor makes up for it.
            abductor = _limited(abductor, leg[_LOW + 1], leg[_HIGH + 1])
            c, s = cos(abductor), sin(abductor)
            foot_v, foot_w = c * side + s * bent_w, c * bent_w - s * side
            rotator = _limited(atan2(u * foot_w - w * foot_u, w * foot_w + u * foot_u), leg[_LOW], leg[_HIGH])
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
def leg_angles(leg: Floats, x: float, y: float, z: float) -> Triple:
    """Rotator, abductor and knee that put the foot at a point of the trunk's frame, or nearest to it."""
    u, v, w = leg[_SWING] * (x - leg[_SHOULDER]), leg[_OUT] * (y - leg[_SHOULDER + 1]), leg[_SHOULDER + 2] - z
    knee_u, knee_w, shank_u, shank_w = leg[_KNEE_U], leg[_KNEE_W], leg[_FOOT_U], leg[_FOOT_W]
    thigh2, shank2 = knee_u * knee_u + knee_w * knee_w, shank_u * shank_u + shank_w * shank_w
    cosine = (u * u + v * v + w * w - leg[_SIDE] ** 2 - thigh2 - shank2) / (2 * sqrt(thigh2 * shank2))
    bend = acos(max(-1.0, min(1.0, cosine)))
    straight = atan2(knee_u * shank_w - knee_w * shank_u, knee_w * shank_w + knee_u * shank_u)

    # The distance gives the knee's angle, bent either way. If neither reaches, the point is too far, past a
    # limit, or in the report's "impossible sphere" beside the shoulder. Then the knee's range is searched.
    least, best = np.inf, (0.0, 0.0, 0.0)
    step = (leg[_HIGH + 2] - leg[_LOW + 2]) / (_SCANNED - 1)
    for attempt in range(2 + _SCANNED + 2 * _HALVINGS):
        if attempt < 2:
            knee = straight + (-bend if attempt else bend)
        elif attempt < 2 + _SCANNED:
            knee = leg[_LOW + 2] + (attempt - 2) * step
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
    for leg in legs:
        strain = 1.0
        for place in range(3):
            joint = int(leg[_JOINTS + place])
            strain = max(strain, abs(joints[joint] - before[joint]) / reach[joint])
        for place in range(3):
            joint = int(leg[_JOINTS + place])
            joints[joint] = before[joint] + (joints[joint] - before[joint]) / strain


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
        # A leg hardly swings inwards, so long steps sideways need a wider stance.
        # The low front legs also reach ahead then, to keep clear of the impossible sphere.
        wider = max(0.0, half * abs(left + turn * leg[_HOME_X]) - gait[9])
        x, y = leg[_HOME_X] + (wider if number < 2 else 0.0), leg[_HOME_Y] + leg[_OUT] * wider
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
