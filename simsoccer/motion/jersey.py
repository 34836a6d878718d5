"""A player's number, as strokes that lie on the front and the back of its trunk."""

from itertools import pairwise

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.skeleton import Skeleton
from simsoccer.motion.kinematics import shape_rows

# Each digit is one line through points "xy" of a grid that is 4 wide and 8 high.
_DIGITS = (
    "10 02 06 18 38 46 42 30 10",
    "16 38 34 30",
    "06 18 38 47 45 01 00 20 40",
    "07 18 38 47 45 24 43 41 30 10 01",
    "30 34 38 02 22 42",
    "48 28 08 04 25 44 41 30 10 01",
    "38 17 04 01 10 30 41 44 25 04",
    "08 28 48 24 10",
    "24 05 07 18 38 47 45 24 03 01 10 30 41 43 24",
    "10 31 44 47 38 18 07 04 23 44",
)
_THICKNESS = 0.085  # a stroke's radius, as a share of the height
_SAMPLES = 9  # spheres that stand for one capsule of the trunk


def number_rows(skeleton: Skeleton, number: int) -> Floats:
    """Capsules on the trunk, laid out as `shape_rows` does. None if the skeleton has no `jersey_number`."""
    if (place := skeleton.jersey_number) is None:
        return np.empty((0, 9))
    shapes = shape_rows(skeleton, skeleton.detail or skeleton.outline)
    trunk, digits, unit = shapes[shapes[:, 0] == 0], str(number), place.height / 8
    centres = np.linspace(trunk[:, 2:5], trunk[:, 5:8], _SAMPLES).reshape(-1, 3)
    radii, radius = np.tile(trunk[:, 8], _SAMPLES), _THICKNESS * place.height

    def on_trunk(right: float, up: float, facing: int) -> tuple[float, float, float]:
        """Whoever looks at its front has its left on their right."""
        y, z = facing * right, place.up + up
        depths = radii**2 - (centres[:, 1] - y) ** 2 - (centres[:, 2] - z) ** 2
        reach = (facing * centres[:, 0] + np.sqrt(depths.clip(0)))[depths > 0].max(initial=0.0)
        return facing * (float(reach) - 0.3 * radius), y, z

    rows = []
    for facing in (1, -1):
        for position, digit in enumerate(digits):
            left = 6 * position - 3 * len(digits) + 1
            points = [
                on_trunk((left + int(x)) * unit, (int(y) - 4) * unit, facing)
                for x, y in map(tuple, _DIGITS[int(digit)].split())
            ]
            rows += [(0, 0, *a, *b, radius) for a, b in pairwise(points)]
    return np.array(rows, np.float64)
