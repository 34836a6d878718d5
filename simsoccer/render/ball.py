"""The ball's pattern, and how it turns."""

import numpy as np
from scipy.spatial.transform import Rotation

from simsoccer.core.compiled import Floats
from simsoccer.core.ground_truth import BallState
from simsoccer.sensors.camera.ball import Rolling

_GOLDEN = (1 + 5**0.5) / 2
_CORNERS = [np.roll((a, b * _GOLDEN, 0.0), axis) for a in (1, -1) for b in (1, -1) for axis in range(3)]
# On a ball of radius 1: the centres of its twelve patches, at the corners of an icosahedron.
PATCHES: Floats = np.array(_CORNERS) / np.hypot(1, _GOLDEN)


def _pentagon(centre: Floats) -> Floats:
    """Each corner lies a third of the way to a neighbouring patch."""
    corners = np.array([2 * centre + other for other in PATCHES if 0.4 < other @ centre < 0.5])
    order = np.argsort(
        np.arctan2(corners @ np.cross(centre, corners[0]), corners @ (corners[0] - corners.mean(0)))
    )
    return np.asarray(corners[order] / np.linalg.norm(corners[0]))


PENTAGONS: Floats = np.array([_pentagon(centre) for centre in PATCHES])


class Spin:
    def __init__(self, radius: float) -> None:
        self._rolling = Rolling(radius)

    def follow(self, ball: BallState) -> Rotation:
        return Rotation.from_quat(self._rolling.follow(ball))
