"""The field's edge: up to two straight lines, fitted by RANSAC to where the green ends."""

import numpy as np

from simsoccer.agents.vision.colours import GREEN, WHITE
from simsoccer.agents.vision.frame import FAR, Bytes, View
from simsoccer.core.compiled import Floats, allocating_kernel
from simsoccer.core.records import records

_COLUMNS = 40
_TRIES = 24
_LEAST_INLIERS = 6
_STEEPEST = 1.5


@allocating_kernel
def find_edge(classes: Bytes, view_row: Floats, edge: Floats) -> None:
    """Fill `edge`. It is far above the image if no end of the field is in view."""
    view = records(view_row, View)[0]
    height, width = classes.shape
    xs, ys, free = np.empty(_COLUMNS), np.empty(_COLUMNS), np.empty(_COLUMNS, np.bool_)
    count, depth = 0, max(3, int(4 * view.unit))
    for column in range(_COLUMNS):
        x = (2 * column + 1) * width // (2 * _COLUMNS)
        horizon = view.horizon + view.slope * (x - width / 2)
        for y in range(max(0, int(horizon - 4 * view.unit)), height - depth):
            if classes[y, x] == GREEN:
                score = 0
                for below in range(y, y + depth):
                    score += 2 * (classes[below, x] == GREEN) + (classes[below, x] == WHITE)
                if score >= 1.5 * depth:
                    xs[count], ys[count], free[count] = x + 0.5, y, y > 0
                    count += 1
                    break

    for x in range(width):
        edge[x] = -FAR
    tolerance = 1.0 + 0.7 * view.unit
    for _ in range(2):
        best, slope, offset = _LEAST_INLIERS - 0.5, 0.0, -FAR
        for attempt in range(_TRIES if count >= _LEAST_INLIERS else 0):
            # Fixed pairs stand in for random ones, so an image always gives the same edge.
            first = attempt * count // _TRIES
            second = (first + 3 + attempt * 7 % (count // 2)) % count
            if first == second or not (free[first] and free[second]):
                continue
            m = (ys[second] - ys[first]) / (xs[second] - xs[first])
            c = ys[first] - m * xs[first]
            near = beyond = 0
            for at in range(np.uint64(count)):
                below_line = ys[at] - m * xs[at] - c
                near += free[at] & (abs(below_line) <= tolerance)
                beyond += below_line < -2 * tolerance
            # Whatever stands on the field pushes a point down, but no green lies beyond a true edge.
            votes = near - 1.5 * beyond
            if votes > best and abs(m) < _STEEPEST:
                best, slope, offset = votes, m, c
        if offset == -FAR:
            return
        n = sx = sy = sxx = sxy = 0.0
        for at in range(count):
            if free[at] and abs(ys[at] - slope * xs[at] - offset) <= tolerance:
                free[at] = False
                n, sx, sy = n + 1, sx + xs[at], sy + ys[at]
                sxx, sxy = sxx + xs[at] ** 2, sxy + xs[at] * ys[at]
        slope = (n * sxy - sx * sy) / (n * sxx - sx * sx)
        offset = (sy - slope * sx) / n
        for x in range(width):
            edge[x] = max(edge[x], offset + slope * (x + 0.5))
