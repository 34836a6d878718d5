"""Robots, by the patches of their uniforms, and other obstacles, by the carpet that they hide."""

from collections.abc import Sequence

from simsoccer.agents.vision.colours import GREEN, NONE, RED, WHITE
from simsoccer.agents.vision.frame import ROBOT, Bytes, Found, Region, View
from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import records

_MOST = 8
_LENGTH = 1.9  # of a robot, over the camera's height
_COLUMNS = 16


@kernel
def find_robots(
    classes: Bytes,
    region_table: Ints,
    region_count: int,
    edge: Floats,
    view_row: Floats,
    found_table: Floats,
    count: int,
) -> int:
    """Patches of one colour are one robot's while they are no wider together than its feet allow."""
    regions, found = records(region_table, Region), records(found_table, Found)
    view = records(view_row, View)[0]
    height, width = classes.shape
    first = count
    for index in range(region_count):
        patch = regions[index]
        left, top, right, bottom, area = patch.left, patch.top, patch.right, patch.bottom, patch.area
        if (
            patch.colour < RED
            or patch.owner
            or area < max(8 * view.unit**2, 0.3 * (right - left) * (bottom - top))
        ):
            continue
        middle = (left + right) // 2
        horizon = view.horizon + view.slope * (middle - width / 2)
        if bottom < min(max(horizon + 2 * view.unit, edge[middle] - 3 * view.unit), height):
            continue
        feet = _feet(classes, patch, horizon if view.posed else top)
        if feet < min(max(edge[left], edge[right - 1], 0.0) + 1.5 * view.unit, height):
            continue
        for row in range(first, count + 1):
            out = found[row]
            if row == count:
                if count - first < _MOST:
                    out.kind, out.colour, out.detail, out.confidence = (
                        ROBOT,
                        patch.colour,
                        area,
                        min(1.0, 0.4 + area / 100),
                    )
                    out.x0, out.y0, out.x1, out.y1 = left, top, right, feet
                    count += 1
                break
            size = max(out.y1, feet) - (horizon if view.posed else out.y0)
            if max(out.x1, right) - min(out.x0, left) > _LENGTH * size and max(out.y1, feet) < height:
                continue
            within = out.x0 - 0.2 * size <= middle <= out.x1 + 0.2 * size and bottom > out.y0 + 0.1 * size
            if feet < out.y1 - 0.3 * size and not (within and out.colour == patch.colour):
                continue
            if out.colour == patch.colour:
                out.x0, out.y0, out.x1 = min(out.x0, left), min(out.y0, top), max(out.x1, right)
                out.detail, out.y1 = out.detail + area, max(out.y1, feet)
                break
            if out.x0 <= middle <= out.x1 and area < out.detail / 3:
                break  # It is seen past a nearer robot, whose feet those are.
    return _find_obstacles(classes, edge, view, found, first, count) if view.posed else count


@kernel
def _feet(classes: Bytes, patch: Region, horizon: float) -> int:
    """The lowest row down to which something under a patch hides the carpet; 0 if there is no telling."""
    height, feet = classes.shape[0], 0
    limit = min(height, int(patch.bottom + 3 + 1.5 * max(patch.bottom - horizon, patch.bottom - patch.top)))
    for k in range(_COLUMNS):
        x = patch.left + (2 * k + 1) * (patch.right - patch.left) // (2 * _COLUMNS)
        y = (patch.top + patch.bottom) // 2
        while y < limit and (
            classes[y, x] == patch.colour or classes[y, x] == WHITE or classes[y, x] == NONE
        ):
            y += 1
        if y == height or (y < limit and classes[y, x] == classes[min(y + 1, height - 1), x] == GREEN):
            feet = max(feet, y, patch.bottom)
    return feet


@kernel
def _find_obstacles(
    classes: Bytes, edge: Floats, view: View, found: Sequence[Found], first: int, count: int
) -> int:
    """Stretches in which something of no telling colour reaches far down from the field's edge."""
    height, width = classes.shape
    since, feet, known = -1, 0, count
    for k in range(_COLUMNS + 1):
        x = min((2 * k + 1) * width // (2 * _COLUMNS), width - 1)
        start = y = int(min(max(edge[x], view.horizon + view.slope * (x - width / 2), 0.0), height))
        while k < _COLUMNS and y < height and (classes[y, x] == NONE or classes[y, x] == WHITE):
            y += 2
        if y - start > height / 5 and y < height - 2 and classes[y, x] == classes[y + 2, x] == GREEN:
            since, feet = k if since < 0 else since, max(feet, y)
        elif since >= 0:
            left, right = since * width / _COLUMNS, k * width / _COLUMNS
            new = k - since >= 3
            for row in range(first, known):
                margin = (found[row].x1 - found[row].x0) / 2
                new &= right < found[row].x0 - margin or left > found[row].x1 + margin
            if new:
                out = found[count]
                out.kind, out.colour, out.detail, out.confidence = ROBOT, NONE, 0.0, 0.3
                out.x0, out.y0, out.x1, out.y1 = left, start, right, feet
                count += 1
            since, feet = -1, 0
    return count
