"""Robots, by the patches of their uniforms, and other obstacles, by the carpet that they hide."""

from simsoccer.agents.vision.colours import GREEN, NONE, RED, WHITE
from simsoccer.agents.vision.frame import (
    AREA,
    BOTTOM,
    COLOUR,
    HORIZON,
    LEFT,
    OWNER,
    POSED,
    RIGHT,
    ROBOT,
    SLOPE,
    TOP,
    UNIT,
    Bytes,
)
from simsoccer.core.compiled import Floats, Ints, kernel

_MOST = 8
_LENGTH = 1.9  # of a robot, over the camera's height
_COLUMNS = 16


@kernel
def find_robots(
    classes: Bytes, regions: Ints, region_count: int, edge: Floats, view: Floats, found: Floats, count: int
) -> int:
    """Patches of one colour are one robot's while they are no wider together than its feet allow."""
    height, width = classes.shape
    first = count
    for index in range(region_count):
        patch = regions[index]
        left, top, right, bottom, area = patch[LEFT], patch[TOP], patch[RIGHT], patch[BOTTOM], patch[AREA]
        if (
            patch[COLOUR] < RED
            or patch[OWNER]
            or area < max(8 * view[UNIT] ** 2, 0.3 * (right - left) * (bottom - top))
        ):
            continue
        middle = (left + right) // 2
        horizon = view[HORIZON] + view[SLOPE] * (middle - width / 2)
        if bottom < min(max(horizon + 2 * view[UNIT], edge[middle] - 3 * view[UNIT]), height):
            continue
        feet = _feet(classes, patch, horizon if view[POSED] else top)
        if feet < min(max(edge[left], edge[right - 1], 0.0) + 1.5 * view[UNIT], height):
            continue
        for row in range(first, count + 1):
            out = found[row]
            if row == count:
                if count - first < _MOST:
                    out[0], out[1], out[2], out[3] = ROBOT, patch[COLOUR], area, min(1.0, 0.4 + area / 100)
                    out[4], out[5], out[6], out[7] = left, top, right, feet
                    count += 1
                break
            size = max(out[7], feet) - (horizon if view[POSED] else out[5])
            if max(out[6], right) - min(out[4], left) > _LENGTH * size and max(out[7], feet) < height:
                continue
            within = out[4] - 0.2 * size <= middle <= out[6] + 0.2 * size and bottom > out[5] + 0.1 * size
            if feet < out[7] - 0.3 * size and not (within and out[1] == patch[COLOUR]):
                continue
            if out[1] == patch[COLOUR]:
                out[4], out[5], out[6] = min(out[4], left), min(out[5], top), max(out[6], right)
                out[2], out[7] = out[2] + area, max(out[7], feet)
                break
            if out[4] <= middle <= out[6] and area < out[2] / 3:
                break  # It is seen past a nearer robot, whose feet those are.
    return _find_obstacles(classes, edge, view, found, first, count) if view[POSED] else count


@kernel
def _feet(classes: Bytes, patch: Ints, horizon: float) -> int:
    """The lowest row down to which something under a patch hides the carpet; 0 if there is no telling."""
    height, feet = classes.shape[0], 0
    limit = min(
        height, int(patch[BOTTOM] + 3 + 1.5 * max(patch[BOTTOM] - horizon, patch[BOTTOM] - patch[TOP]))
    )
    for k in range(_COLUMNS):
        x = patch[LEFT] + (2 * k + 1) * (patch[RIGHT] - patch[LEFT]) // (2 * _COLUMNS)
        y = (patch[TOP] + patch[BOTTOM]) // 2
        while y < limit and (
            classes[y, x] == patch[COLOUR] or classes[y, x] == WHITE or classes[y, x] == NONE
        ):
            y += 1
        if y == height or (y < limit and classes[y, x] == classes[min(y + 1, height - 1), x] == GREEN):
            feet = max(feet, y, patch[BOTTOM])
    return feet


@kernel
def _find_obstacles(classes: Bytes, edge: Floats, view: Floats, found: Floats, first: int, count: int) -> int:
    """Stretches in which something of no telling colour reaches far down from the field's edge."""
    height, width = classes.shape
    since, feet, known = -1, 0, count
    for k in range(_COLUMNS + 1):
        x = min((2 * k + 1) * width // (2 * _COLUMNS), width - 1)
        start = y = int(min(max(edge[x], view[HORIZON] + view[SLOPE] * (x - width / 2), 0.0), height))
        while k < _COLUMNS and y < height and (classes[y, x] == NONE or classes[y, x] == WHITE):
            y += 2
        if y - start > height / 5 and y < height - 2 and classes[y, x] == classes[y + 2, x] == GREEN:
            since, feet = k if since < 0 else since, max(feet, y)
        elif since >= 0:
            left, right = since * width / _COLUMNS, k * width / _COLUMNS
            new = k - since >= 3
            for row in range(first, known):
                margin = (found[row, 6] - found[row, 4]) / 2
                new &= right < found[row, 4] - margin or left > found[row, 6] + margin
            if new:
                out = found[count]
                out[0], out[1], out[2], out[3] = ROBOT, NONE, 0.0, 0.3
                out[4], out[5], out[6], out[7] = left, start, right, feet
                count += 1
            since, feet = -1, 0
    return count
