"""Forward kinematics of any tree of joints, and what follows from it: the trunk's attitude, cameras, shapes.

A frame is a 3x4 array, a rotation beside an origin. Link 0 is the trunk, and joint i moves link i + 1.
"""

from math import asin, atan2, cos, hypot, radians, sin, sqrt
from typing import get_args

import numpy as np

from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.skeleton import TRUNK, Corner, Material, Shape, Skeleton

MATERIALS: tuple[str, ...] = get_args(Material)
CAPSULE = 0

Triple = tuple[float, float, float]

_SETTLING_ROUNDS = 4


def link_number(skeleton: Skeleton, link: str) -> int:
    return (TRUNK, *skeleton.names).index(link)


def tree_rows(skeleton: Skeleton) -> Floats:
    """For each joint: parent link, offset, unit axis."""
    return np.array(
        [
            (link_number(skeleton, joint.parent), *joint.offset, *np.divide(joint.axis, hypot(*joint.axis)))
            for joint in skeleton.joints
        ]
    )


def contact_rows(skeleton: Skeleton) -> Floats:
    """For each contact: link, centre, radius, corner."""
    corners = get_args(Corner)
    rows = [
        (link_number(skeleton, c.link), *c.at, c.radius, corners.index(c.corner)) for c in skeleton.contacts
    ]
    return np.array(rows, np.float64)


def camera_rows(skeleton: Skeleton) -> list[Floats]:
    """For each camera: link, position, pitch."""
    return [np.array((link_number(skeleton, c.link), *c.at, radians(c.pitch_deg))) for c in skeleton.cameras]


def shape_rows(skeleton: Skeleton, shapes: tuple[Shape, ...]) -> Floats:
    """For each shape and mirror image: link, material, both ends, radius."""
    rows = []
    for shape in shapes:
        ends, material = np.array([shape.at, shape.to or shape.at]), MATERIALS.index(shape.material)
        for link, side in [(shape.link, 1), (skeleton.twin(shape.link), -1)][: 1 + shape.mirrored]:
            rows.append((link_number(skeleton, link), material, *(ends * (1, side, 1)).flat, shape.radius))
    return np.array(rows, np.float64)


@kernel
def _point(frames: Floats, link: int, x: float, y: float, z: float) -> Triple:
    return (
        frames[link, 0, 0] * x + frames[link, 0, 1] * y + frames[link, 0, 2] * z + frames[link, 0, 3],
        frames[link, 1, 0] * x + frames[link, 1, 1] * y + frames[link, 1, 2] * z + frames[link, 1, 3],
        frames[link, 2, 0] * x + frames[link, 2, 1] * y + frames[link, 2, 2] * z + frames[link, 2, 3],
    )


@allocating_kernel
def link_frames(tree: Floats, joints: Floats, height: float, pitch: float, roll: float) -> Floats:
    """Every link's frame in the robot's. With height, pitch and roll at zero, that is the trunk's."""
    frames = np.empty((len(tree) + 1, 3, 4))
    cp, sp, cr, sr = cos(pitch), sin(pitch), cos(roll), sin(roll)
    trunk = (cp, -sp * sr, -sp * cr, 0.0, 0.0, cr, -sr, 0.0, sp, cp * sr, cp * cr, height)
    for place in range(12):
        frames[0, place // 4, place % 4] = trunk[place]
    for joint in range(len(tree)):
        parent, link = int(tree[joint, 0]), joint + 1
        origin = _point(frames, parent, tree[joint, 1], tree[joint, 2], tree[joint, 3])
        x, y, z, c, s = tree[joint, 4], tree[joint, 5], tree[joint, 6], cos(joints[joint]), sin(joints[joint])
        for row in range(3):  # Rodrigues' formula, on each row of the parent's rotation.
            p, q, r = frames[parent, row, 0], frames[parent, row, 1], frames[parent, row, 2]
            along = (1 - c) * (p * x + q * y + r * z)
            frames[link, row, 0] = c * p + s * (q * z - r * y) + along * x
            frames[link, row, 1] = c * q + s * (r * x - p * z) + along * y
            frames[link, row, 2] = c * r + s * (p * y - q * x) + along * z
            frames[link, row, 3] = origin[row]
    return frames


@allocating_kernel
def settle(tree: Floats, contacts: Floats, joints: Floats) -> Triple:
    """Height, pitch and roll of the trunk of an upright robot, from its joints alone.

    The ground is parallel to both diagonals between the corners' lowest contacts, and touches the lowest of
    all. In a trot one diagonal stands and the other swings level, so the attitude does not jump at a step.
    """
    frames = link_frames(tree, joints, 0.0, 0.0, 0.0)
    lowest = np.empty((4, 4))  # for each corner: a point, and its height
    nx, ny, nz = 0.0, 0.0, 1.0  # up, in the trunk's frame
    for rounds_left in range(_SETTLING_ROUNDS, -1, -1):
        for corner in range(4):
            lowest[corner, 3] = np.inf
        for i in range(len(contacts)):
            x, y, z = _point(frames, int(contacts[i, 0]), contacts[i, 1], contacts[i, 2], contacts[i, 3])
            radius, corner = contacts[i, 4], int(contacts[i, 5])
            level = nx * x + ny * y + nz * z - radius
            if not level >= lowest[corner, 3]:
                lowest[corner, 0], lowest[corner, 1] = x - radius * nx, y - radius * ny
                lowest[corner, 2], lowest[corner, 3] = z - radius * nz, level
        ax, ay, az = lowest[1, 0] - lowest[2, 0], lowest[1, 1] - lowest[2, 1], lowest[1, 2] - lowest[2, 2]
        bx, by, bz = lowest[0, 0] - lowest[3, 0], lowest[0, 1] - lowest[3, 1], lowest[0, 2] - lowest[3, 2]
        x, y, z = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        if rounds_left and z > 1e-9:  # Crossed legs span no ground.
            length = sqrt(x * x + y * y + z * z)
            nx, ny, nz = x / length, y / length, z / length
    return -min(min(lowest[0, 3], lowest[1, 3]), min(lowest[2, 3], lowest[3, 3])), asin(nx), atan2(ny, nz)


@allocating_kernel
def locate_camera(
    tree: Floats, camera: Floats, joints: Floats, height: float, pitch: float, roll: float
) -> tuple[float, float, float, float, float, float]:
    """The fields of a `CameraPose`."""
    frames, link = link_frames(tree, joints, height, pitch, roll), int(camera[0])
    x, y, z = _point(frames, link, camera[1], camera[2], camera[3])
    c, s = cos(camera[4]), sin(camera[4])
    ahead_x = c * frames[link, 0, 0] + s * frames[link, 0, 2]
    ahead_y = c * frames[link, 1, 0] + s * frames[link, 1, 2]
    ahead_z = c * frames[link, 2, 0] + s * frames[link, 2, 2]
    # Roll is measured against the level left, so that it makes up for any yaw when looking straight down.
    yaw = atan2(ahead_y, ahead_x)
    cy, sy, level = cos(yaw), sin(yaw), sqrt(ahead_x * ahead_x + ahead_y * ahead_y)
    left_x, left_y, left_z = frames[link, 0, 1], frames[link, 1, 1], frames[link, 2, 1]
    raised = level * left_z - ahead_z * (cy * left_x + sy * left_y)
    return x, y, z, yaw, atan2(ahead_z, level), atan2(raised, cy * left_y - sy * left_x)


@allocating_kernel
def place_shapes(
    tree: Floats, shapes: Floats, joints: Floats, height: float, pitch: float, roll: float,
    x: float, y: float, theta: float,
) -> Floats:  # fmt: skip
    """For each shape of a robot at (x, y, theta): kind, material, both ends, radius."""
    frames, placed = link_frames(tree, joints, height, pitch, roll), np.empty((len(shapes), 9))
    c, s = cos(theta), sin(theta)
    for i in range(len(shapes)):
        placed[i, 0], placed[i, 1], placed[i, 8] = CAPSULE, shapes[i, 1], shapes[i, 8]
        for k in range(2, 8, 3):
            ahead, left, up = _point(
                frames, int(shapes[i, 0]), shapes[i, k], shapes[i, k + 1], shapes[i, k + 2]
            )
            placed[i, k], placed[i, k + 1] = x + c * ahead - s * left, y + s * ahead + c * left
            placed[i, k + 2] = up
    return placed
