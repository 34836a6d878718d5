"""A biped's legs: Jacobian inverse kinematics, the walk, and the states of the kick engine.

After section 5 of "TT-UT Austin Villa 2009: Naos Across Texas". Soles stay level, unless a leg reaches
so far sideways that its ankle meets a limit.
"""

from math import asin, atan2, cos, hypot, pi, radians, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.skeleton import Biped, Skeleton, Vector

Triple = tuple[float, float, float]

# The columns of a joint's row. A leg has six rows.
_OFFSET, _AXIS, _INDEX, _LOW, _HIGH = 0, 3, 6, 7, 8
_ACCURATE = 0.0005  # m, as in the report
_MOST_ROUNDS = 20
_DAMPING = 1e-5  # m^2. It keeps the step short where a straight knee makes the Jacobian singular.
_LEVER = 0.1  # m, at which a tilt of the sole counts as a distance
_ASKEW = 0.02  # rad of roll between the soles
_FULL_STEP_SPEED = 0.02  # m/s of a foot. Below it the steps flatten, so that walking fades into standing.
_ARM_SWING = 4.0  # rad for each metre by which a foot is ahead


class Legs:
    """Each method writes the legs' angles into `joints`, and starts its search from those that are there."""

    def __init__(self, skeleton: Skeleton, biped: Biped) -> None:
        sides = biped.leg, tuple(map(skeleton.twin, biped.leg))
        self._rows = np.array([[_joint_row(skeleton, name) for name in leg] for leg in sides])
        self.indices = self._rows[:, :, _INDEX].astype(int).ravel()
        self._biped, self._lean = biped, -radians(biped.lean_deg)
        arms = () if biped.arm is None else (biped.arm, skeleton.twin(biped.arm))
        self._arms = [skeleton.names.index(name) for name in arms]
        x, _, z = self._rows[0, 0, :3]
        self._height = biped.hip_height - float(sin(self._lean) * x + cos(self._lean) * z)

    def settle(self, joints: Floats) -> Triple:
        """Height, pitch and roll of the trunk."""
        return _settle(self._rows, self._biped.ankle_height, joints)

    def reach(self, ankles: tuple[Vector, Vector], groin: float, joints: Floats) -> float:
        """Take a state of the kick engine. Gives how far the trunk has moved left, over the lower foot."""
        c, s = cos(self._lean), sin(self._lean)
        for leg, (x, y, z) in zip(self._rows, ankles, strict=True):
            hip_x, hip_y, hip_z = leg[0, :3].tolist()
            x, z = x + c * hip_x - s * hip_z, z + s * hip_x + c * hip_z
            solve_leg(leg, float(x), y + hip_y, float(z), groin, self._lean, 0.0, joints)
        return -min(ankles, key=lambda ankle: ankle[2])[1]

    def walk(
        self, forward: float, left: float, turn: float, phase: float, joints: Floats
    ) -> tuple[float, float]:
        """Gives the trunk's sway in pitch and roll. `phase` counts strides, from when the left foot lands."""
        biped, (home_x, home_y) = self._biped, self._biped.home
        quarter = biped.period / 4
        vigour = min(1.0, (hypot(forward, left) + abs(turn) * home_y) / _FULL_STEP_SPEED)
        roll = -vigour * radians(biped.roll_deg) * sin(2 * pi * phase)
        # One motor turns both feet out. It opens during one step and closes during the other.
        own = phase % 1.0
        splay = abs(turn) * quarter + turn * quarter * (4 * abs(own - 0.5) - 1)
        for number, side in enumerate((1, -1)):
            own = (phase + number / 2) % 1.0
            if own < 0.5:
                seconds, lift = quarter * (4 * own - 1), 0.0
            else:
                angle = 2 * pi * (own - 0.5)
                seconds, lift = quarter * cos(angle), vigour * biped.clearance * sin(angle)
            y = side * (home_y + quarter * (abs(left) + abs(turn) * home_y))  # The feet must not meet.
            x, y = home_x - seconds * (forward - turn * y), y - seconds * (left + turn * home_x)
            z = biped.ankle_height + lift - self._height
            solve_leg(self._rows[number], x, y, z, -sqrt(2) * splay, self._lean, roll, joints)
            if self._arms:
                joints[self._arms[number]] += _ARM_SWING * (x - home_x)
        return 0.0, roll


def _joint_row(skeleton: Skeleton, name: str) -> list[float]:
    joint = skeleton.joint(name)
    axis = [part / hypot(*joint.axis) for part in joint.axis]
    return [*joint.offset, *axis, skeleton.names.index(name), *map(radians, joint.limits_deg)]


@kernel
def _cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@allocating_kernel
def _chain(leg: Floats, joints: Floats, out: Floats) -> tuple[Triple, Triple]:
    """The ankle and the sole's normal in the trunk's frame. `out` gets each joint's place and axis."""
    turn = np.zeros((3, 4))  # a rotation beside an origin
    turn[0, 0] = turn[1, 1] = turn[2, 2] = 1.0
    for i in range(6):
        angle = joints[int(leg[i, _INDEX])]
        x, y, z, c, s = leg[i, _AXIS], leg[i, _AXIS + 1], leg[i, _AXIS + 2], cos(angle), sin(angle)
        for row in range(3):
            p, q, r = turn[row, 0], turn[row, 1], turn[row, 2]
            turn[row, 3] += p * leg[i, _OFFSET] + q * leg[i, _OFFSET + 1] + r * leg[i, _OFFSET + 2]
            along = p * x + q * y + r * z
            out[i, row], out[i, 3 + row] = turn[row, 3], along
            turn[row, 0] = c * p + s * (q * z - r * y) + (1 - c) * along * x
            turn[row, 1] = c * q + s * (r * x - p * z) + (1 - c) * along * y
            turn[row, 2] = c * r + s * (p * y - q * x) + (1 - c) * along * z
    return (turn[0, 3], turn[1, 3], turn[2, 3]), (turn[0, 2], turn[1, 2], turn[2, 2])


@allocating_kernel
def solve_leg(
    leg: Floats, x: float, y: float, z: float, groin: float, pitch: float, roll: float, joints: Floats
) -> float:
    """Put the ankle at a point, given along level axes from the trunk's origin, with the sole level.

    Damped least squares on the five joints below the groin. Gives the error that is left, in m.
    """
    cp, sp, cr, sr = cos(pitch), sin(pitch), cos(roll), sin(roll)
    x, z = cp * x + sp * z, cp * z - sp * x
    goal, up = (x, cr * y + sr * z, cr * z - sr * y), (sp, cp * sr, cp * cr)
    joints[int(leg[0, _INDEX])] = max(leg[0, _LOW], min(leg[0, _HIGH], groin))
    chain, rows, system = np.empty((6, 6)), np.empty((6, 6)), np.empty((5, 6))
    error = 0.0
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        ankle, normal = _chain(leg, joints, chain)
        error = 0.0
        for k in range(3):  # The Jacobian takes five columns, and the residual the sixth.
            rows[k, 5], rows[3 + k, 5] = goal[k] - ankle[k], _LEVER * (up[k] - normal[k])
            error += rows[k, 5] ** 2 + rows[3 + k, 5] ** 2
        if error < _ACCURATE**2 or not rounds_left:
            break
        for j in range(1, 6):
            axis = chain[j, 3], chain[j, 4], chain[j, 5]
            moved = _cross(axis, (ankle[0] - chain[j, 0], ankle[1] - chain[j, 1], ankle[2] - chain[j, 2]))
            tipped = _cross(axis, normal)
            for k in range(3):
                rows[k, j - 1], rows[3 + k, j - 1] = moved[k], _LEVER * tipped[k]
        _least_squares(rows, system)
        for j in range(1, 6):
            index = int(leg[j, _INDEX])
            angle = joints[index] + max(-0.5, min(0.5, system[j - 1, 5]))
            joints[index] = max(leg[j, _LOW], min(leg[j, _HIGH], angle))
    return sqrt(error)


@kernel
def _least_squares(rows: Floats, system: Floats) -> None:
    """Gauss-Jordan on the damped normal equations. The solution ends up in the last column of `system`."""
    for i in range(5):
        for j in range(6):
            system[i, j] = _DAMPING if i == j else 0.0
            for k in range(6):
                system[i, j] += rows[k, i] * rows[k, j]
    for i in range(5):
        pivot = system[i, i]
        for j in range(6):
            system[i, j] /= pivot
        for other in range(5):
            factor = 0.0 if other == i else system[other, i]
            for j in range(6):
                system[other, j] -= factor * system[i, j]


@allocating_kernel
def _settle(legs: Floats, ankle_height: float, joints: Floats) -> Triple:
    """The ground is parallel to the soles, but for one that is askew, and touches the lower one."""
    chain = np.empty((6, 6))
    (left, a), (right, b) = _chain(legs[0], joints, chain), _chain(legs[1], joints, chain)
    if abs(a[1] - b[1]) > _ASKEW:
        a = b = a if abs(a[1]) < abs(b[1]) else b
    x, y, z = a[0] + b[0], a[1] + b[1], a[2] + b[2]
    length = max(sqrt(x * x + y * y + z * z), 1e-9)
    lowest = min(x * left[0] + y * left[1] + z * left[2], x * right[0] + y * right[1] + z * right[2])
    return ankle_height - lowest / length, asin(x / length), atan2(y, z)
