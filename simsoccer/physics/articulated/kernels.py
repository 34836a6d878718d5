"""What is done for every joint and contact in every step."""

from math import asin, atan2, cos, sin, sqrt

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.compiled import Floats, Ints, kernel

# Columns of a servo's model, and the share of its torque with which it has learnt to bear its load.
TORQUE, SPEED, LOW, HIGH, OFFSET, LOAD, STIFFNESS = range(7)
# What a shape belongs to, if not to a robot.
BALL, GROUND, WALL = -1, -2, -3
# Columns of what a robot's body tells.
X, Y, THETA, HEIGHT, PITCH, ROLL, PAN, TILT, UPRIGHT, CAMERA, ACCELERATION = *range(9), 9, 12
TOLD = 15

_LAG = 0.025  # s by which a servo trails its target
_FULL_TORQUE = 1.0  # rad/s too slow, at which it pushes with all its torque
_LOAD_SECONDS = 0.04  # in which it takes up a load


@kernel
def drive(
    servos: Floats, places: Ints, before: Floats, after: Floats, share: float, angles: Floats, speeds: Floats,
    step: float, torques: Floats,
) -> None:  # fmt: skip
    """Position servos: each wants a speed that closes its error, up to its top speed, and pushes for it."""
    for index in range(len(servos)):
        servo = servos[index]
        target = before[index] + share * (after[index] - before[index]) + servo[OFFSET]
        error = min(max(target, servo[LOW]), servo[HIGH]) - angles[places[index, 0]]
        wanted = min(max(error / _LAG, -servo[SPEED]), servo[SPEED])
        short = (wanted - speeds[places[index, 1]]) / _FULL_TORQUE
        servo[LOAD] = min(max(servo[LOAD] + short * step / _LOAD_SECONDS, -1.0), 1.0)
        torques[index] = servo[TORQUE] * min(max(short + servo[LOAD], -servo[STIFFNESS]), servo[STIFFNESS])


@kernel
def note_contacts(
    shapes: NDArray[np.int32], points: Floats, owners: Ints, met: Floats, pressed: Floats, poses: Floats
) -> None:
    """Mark in `met` who touches whom, with the ball in the last column.

    `pressed` keeps each robot's foremost contact with an obstacle, in the world's frame, after how far ahead
    it is. `poses` are the robots' of the tick before.
    """
    for contact in range(len(shapes)):
        for side in range(2):
            me, other = owners[shapes[contact, side]], owners[shapes[contact, 1 - side]]
            if me < 0 or other in (me, GROUND):
                continue
            if other != WALL:
                met[me, other] = 1.0
            if other != BALL:
                x, y, pose = points[contact, 0], points[contact, 1], poses[me]
                ahead = (x - pose[X]) * cos(pose[THETA]) + (y - pose[Y]) * sin(pose[THETA])
                if ahead > pressed[me, 0]:
                    pressed[me, 0], pressed[me, 1], pressed[me, 2] = ahead, x, y


@kernel
def read_bodies(
    links: Ints, mounts: Floats, origins: Floats, rotations: Floats, pushes: Floats, told: Floats
) -> None:
    """`links` holds each robot's trunk and head, and `mounts` its camera's place and pitch, and its lean.

    `pushes` are the trunks' accelerations against gravity, in the world's frame.
    """
    for index in range(len(links)):
        at, turn, out = origins[links[index, 0]], rotations[links[index, 0]], told[index]
        out[X], out[Y], out[HEIGHT], out[THETA] = at[0], at[1], at[2], atan2(turn[3], turn[0])
        out[PITCH], out[ROLL] = asin(min(max(turn[6], -1.0), 1.0)), atan2(turn[7], turn[8])
        push, mount = pushes[index], mounts[index]
        ahead = turn[0] * push[0] + turn[3] * push[1] + turn[6] * push[2]
        up = turn[2] * push[0] + turn[5] * push[1] + turn[8] * push[2]
        c, s = cos(mount[4]), sin(mount[4])  # The accelerometer reads level in the robot's stance.
        out[ACCELERATION], out[ACCELERATION + 2] = c * ahead - s * up, s * ahead + c * up
        out[ACCELERATION + 1] = turn[1] * push[0] + turn[4] * push[1] + turn[7] * push[2]
        out[UPRIGHT] = s * turn[6] + c * turn[8]

        at, turn = origins[links[index, 1]], rotations[links[index, 1]]
        for axis in range(3):
            row = turn[3 * axis : 3 * axis + 3]
            out[CAMERA + axis] = at[axis] + row[0] * mount[0] + row[1] * mount[1] + row[2] * mount[2]
        c, s = cos(mount[3]), sin(mount[3])
        x, y, z = c * turn[0] + s * turn[2], c * turn[3] + s * turn[5], c * turn[6] + s * turn[8]
        c, s = cos(out[THETA]), sin(out[THETA])
        out[PAN], out[TILT] = atan2(c * y - s * x, c * x + s * y), atan2(z, sqrt(x * x + y * y))
