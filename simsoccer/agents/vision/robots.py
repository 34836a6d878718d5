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
)  # fmt: skip
from simsoccer.core.compiled import Floats, Ints, kernel

_MOST = 8
_COLUMNS = 16


@kernel
def find_robots(
    classes: Bytes, regions: Ints, region_count: int, edge: Floats, view: Floats, found: Floats, count: int
) -> int:
    height, width = classes.shape
    first = count
    for index in range(region_count):
        patch = regions[index]
        if patch[COLOUR] < RED or patch[OWNER] or patch[AREA] < 6 * view[UNIT] ** 2 or count - first == _MOST:
            continue
        left, top, right, bottom, area = patch[LEFT], patch[TOP], patch[RIGHT], patch[BOTTOM], patch[AREA]
        for other in range(index + 1, region_count):
            near = regions[other]
            apart = max(left - near[RIGHT], near[LEFT] - right, top - near[BOTTOM], near[TOP] - bottom)
            if near[COLOUR] == patch[COLOUR] and not near[OWNER] and apart <= 2 + 0.9 * (bottom - top):
                left, right = min(left, near[LEFT]), max(right, near[RIGHT])
                top, bottom = min(top, near[TOP]), max(bottom, near[BOTTOM])
                near[OWNER], area = 1, area + near[AREA]

        feet, white = bottom, 0
        limit = min(height, bottom + 3 + 2 * (bottom - top))
        for k in range(_COLUMNS):
            x = left + (2 * k + 1) * (right - left) // (2 * _COLUMNS)
            y = (top + bottom) // 2
            while y < limit and classes[y, x] != GREEN:
                white += classes[y, x] == WHITE
                y += 1
            if y < limit or y == height:
                feet = max(feet, y)
        middle = (left + right) // 2
        horizon = view[HORIZON] + view[SLOPE] * (middle - width / 2)
        if feet == height or (feet > max(edge[middle], horizon) + view[UNIT] and white > 0):
            out = found[count]
            out[0], out[1], out[2], out[3] = ROBOT, patch[COLOUR], 0.0, min(1.0, 0.4 + area / 100)
            out[4], out[5], out[6], out[7] = left, top, right, feet
            count += 1
    return _find_obstacles(classes, edge, view, found, first, count) if view[POSED] else count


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
        if y - start > height / 5 and y < height and classes[y, x] == GREEN:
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
