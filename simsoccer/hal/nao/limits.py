"""Joints whose range depends on a neighbour's angle, lest the shells collide. From Aldebaran's manual."""

from collections.abc import Mapping
from math import radians

import numpy as np

# Rows, in degrees: the neighbour's angle, and this joint's least and greatest there.
_HEAD = (
    (0.0, -38.5, 29.51), (27.85, -38.5, 24.18), (43.32, -31.4, 21.2), (51.74, -27.5, 18.91),
    (62.45, -24.64, 17.19), (87.49, -18.91, 11.46), (119.52, -25.73, 18.91),
)  # fmt: skip
_LEFT_ANKLE = (
    (-68.15, -2.86, 4.3), (-48.13, -10.31, 9.74), (-40.11, -22.8, 12.61), (-25.78, -22.8, 44.06),
    (5.73, -22.8, 44.06), (20.05, -22.8, 31.54), (52.87, 0.0, 2.86),
)  # fmt: skip
_COUPLED = {
    "HeadPitch": ("HeadYaw", np.radians([*((-yaw, *rest) for yaw, *rest in _HEAD[:0:-1]), *_HEAD]).T),
    "LAnkleRoll": ("LAnklePitch", np.radians(_LEFT_ANKLE).T),
    "RAnkleRoll": ("RAnklePitch", np.radians([(pitch, -high, -low) for pitch, low, high in _LEFT_ANKLE]).T),
}
_SAMPLES = 40  # along each move from one keyframe to the next
_MARGIN = radians(0.5)  # for what lies between two samples


def within_shell(angles: Mapping[str, float]) -> dict[str, float]:
    """The pose, with each such joint clamped if its neighbour is given too."""
    pose = dict(angles)
    for joint, (neighbour, (at, low, high)) in _COUPLED.items():
        if joint in pose and neighbour in pose:
            least, most = (float(np.interp(pose[neighbour], at, side)) for side in (low, high))
            pose[joint] = min(max(pose[joint], least), most)
    return pose


def path_within_shell(angles: Mapping[str, list[float]]) -> dict[str, list[float]]:
    """Keyframes, with such joints drawn towards zero until the straight moves between them fit too."""
    paths = dict(angles)
    for joint, (neighbour, (at, low, high)) in _COUPLED.items():
        if joint not in paths or neighbour not in paths:
            continue
        frames = np.arange(len(paths[joint]))
        moments = np.linspace(0, frames[-1], _SAMPLES * frames[-1] + 1)
        beside = np.interp(moments, frames, paths[neighbour])
        least = np.minimum(np.interp(beside, at, low) + _MARGIN, 0.0)
        most = np.maximum(np.interp(beside, at, high) - _MARGIN, 0.0)
        path = np.clip(paths[joint], least[::_SAMPLES], most[::_SAMPLES])
        for _ in range(1000):
            along = np.interp(moments, frames, path)
            over = np.maximum(least - along, along - most)
            if over.max() < 1e-6:
                break
            path[round(moments[over.argmax()])] *= 0.98
        paths[joint] = path.tolist()
    return paths
