"""What is done for every joint and contact in every step."""

from math import asin, atan2, cos, sin, sqrt

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import Record, records

# What a shape belongs to, if not to a robot.
BALL, GROUND, WALL = -1, -2, -3

_LAG = 0.025  # s by which a servo trails its target
_FULL_TORQUE = 1.0  # rad/s too slow, at which it pushes with all its torque
_LOAD_SECONDS = 0.04  # in which it takes up a load


class Servo(Record):
    torque: float  # N m at most
    speed: float  # rad/s at most
    low: float  # rad, as are the next two
    high: float
    offset: float  # by which it misses its target
    load: float = 0.0  # the share of its torque with which it has learnt to bear its load
    stiffness: float = 1.0  # the share that it may use


class JointAddress(Record):
    """Where MuJoCo keeps a joint's values."""

    angle: int
    speed: int


class Links(Record):
    """MuJoCo's numbers for two of a robot's bodies."""

    trunk: int
    head: int


class Mount(Record):
    """Where a robot's camera sits in its head, and by how much its trunk leans in the stance."""

    x: float
    y: float
    z: float
    pitch: float
    lean: float


class BodyReading(Record):
    """What is read from MuJoCo about a robot, once a tick."""

    x: float  # the trunk's, on the field, down to `roll`
    y: float
    theta: float
    height: float
    pitch: float
    roll: float
    pan: float  # the line of sight
    tilt: float
    upright: float  # the cosine of the trunk's lean from its stance
    camera_x: float  # on the field
    camera_y: float
    camera_z: float
    ax: float  # the accelerometer
    ay: float
    az: float


class FrontContact(Record):
    """A robot's foremost contact with an obstacle in this tick."""

    ahead: float  # m, or 0 if there is none
    x: float  # on the field
    y: float


@kernel
def drive(
    servos: Floats, places: Ints, before: Floats, after: Floats, share: float, angles: Floats, speeds: Floats,
    step: float, torques: Floats,
) -> None:  # fmt: skip
    """Position servos: each wants a speed that closes its error, up to its top speed, and pushes for it."""
    addresses = records(places, JointAddress)
    for index, servo in enumerate(records(servos, Servo)):
        target = before[index] + share * (after[index] - before[index]) + servo.offset
        error = min(max(target, servo.low), servo.high) - angles[addresses[index].angle]
        wanted = min(max(error / _LAG, -servo.speed), servo.speed)
        short = (wanted - speeds[addresses[index].speed]) / _FULL_TORQUE
        servo.load = min(max(servo.load + short * step / _LOAD_SECONDS, -1.0), 1.0)
        torques[index] = servo.torque * min(max(short + servo.load, -servo.stiffness), servo.stiffness)


@kernel
def note_contacts(
    shapes: NDArray[np.int32], points: Floats, owners: Ints, touching: Floats, front_contacts: Floats,
    readings: Floats,
) -> None:  # fmt: skip
    """Mark who is `touching` whom, with the ball in the last column, and keep each `FrontContact`.

    `readings` are those of the tick before.
    """
    fronts, poses = records(front_contacts, FrontContact), records(readings, BodyReading)
    for contact in range(len(shapes)):
        for side in range(2):
            me, other = owners[shapes[contact, side]], owners[shapes[contact, 1 - side]]
            if me < 0 or other in (me, GROUND):
                continue
            if other != WALL:
                touching[me, other] = 1.0
            if other != BALL:
                x, y, pose, front = points[contact, 0], points[contact, 1], poses[me], fronts[me]
                ahead = (x - pose.x) * cos(pose.theta) + (y - pose.y) * sin(pose.theta)
                if ahead > front.ahead:
                    front.ahead, front.x, front.y = ahead, x, y


@kernel
def read_bodies(
    links: Ints, mount_table: Floats, origins: Floats, rotations: Floats, pushes: Floats, readings: Floats
) -> None:
    """`pushes` are the trunks' accelerations against gravity, in the world's frame."""
    mounts, bodies = records(mount_table, Mount), records(readings, BodyReading)
    for index, link in enumerate(records(links, Links)):
        at, turn, out = origins[link.trunk], rotations[link.trunk], bodies[index]
        out.x, out.y, out.height, out.theta = at[0], at[1], at[2], atan2(turn[3], turn[0])
        out.pitch, out.roll = asin(min(max(turn[6], -1.0), 1.0)), atan2(turn[7], turn[8])
        push, mount = pushes[index], mounts[index]
        ahead = turn[0] * push[0] + turn[3] * push[1] + turn[6] * push[2]
        up = turn[2] * push[0] + turn[5] * push[1] + turn[8] * push[2]
        c, s = cos(mount.lean), sin(mount.lean)  # The accelerometer reads level in the robot's stance.
        out.ax, out.az = c * ahead - s * up, s * ahead + c * up
        out.ay = turn[1] * push[0] + turn[4] * push[1] + turn[7] * push[2]
        out.upright = s * turn[6] + c * turn[8]

        at, turn = origins[link.head], rotations[link.head]
        out.camera_x = at[0] + turn[0] * mount.x + turn[1] * mount.y + turn[2] * mount.z
        out.camera_y = at[1] + turn[3] * mount.x + turn[4] * mount.y + turn[5] * mount.z
        out.camera_z = at[2] + turn[6] * mount.x + turn[7] * mount.y + turn[8] * mount.z
        c, s = cos(mount.pitch), sin(mount.pitch)
        x, y, z = c * turn[0] + s * turn[2], c * turn[3] + s * turn[5], c * turn[6] + s * turn[8]
        c, s = cos(out.theta), sin(out.theta)
        out.pan, out.tilt = atan2(c * y - s * x, c * x + s * y), atan2(z, sqrt(x * x + y * y))
