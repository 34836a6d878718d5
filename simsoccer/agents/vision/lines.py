"""Field lines: thin white between green on a grid of scan lines, gathered into straight pieces."""

from math import atan2, cos, sin, sqrt
from typing import Any

import numpy as np

from simsoccer.agents.vision.colours import GREEN, NONE, WHITE
from simsoccer.agents.vision.frame import HORIZON, LINE, SLOPE, UNIT, Bytes
from simsoccer.core.compiled import Floats, allocating_kernel, kernel

_SCANS = 20  # across the image's longer side
_MOST_POINTS = 96
_MOST_LINES = 4
_TRIES = 14
_LEAST_POINTS = 4


@allocating_kernel
def find_lines(classes: Bytes, edge: Floats, view: Floats, found: Floats, count: int) -> int:
    height, width = classes.shape
    spacing = max(2, max(width, height) // _SCANS)
    points = np.empty((_MOST_POINTS, 3))  # x, y, and the white's length along its scan
    highest, columns = height, width // spacing
    total: Any = np.int64(0)  # A plain 0 would have `_scan` compiled twice.
    for scan in range(columns + height // spacing):
        across = scan >= columns
        if across:
            x, y = 0, highest + (scan - columns + 1) * spacing
        else:  # Towards the horizon, lines run together and tell nothing of their distance.
            x = scan * spacing + spacing // 2
            horizon = view[HORIZON] + view[SLOPE] * (x - width / 2) + 12 * view[UNIT]
            y = int(min(max(edge[x], horizon, 0.0), height))
            highest = min(highest, y)
        if y < height:
            total = _scan(classes, x, y, across, points, total)

    for _ in range(_MOST_LINES):
        best, x0, y0, dx, dy = _LEAST_POINTS - 1, 0.0, 0.0, 0.0, 0.0
        for attempt in range(_TRIES if total >= _LEAST_POINTS else 0):
            first = attempt * total // _TRIES
            second = (first + 1 + attempt * 5 % min(total - 1, 7)) % total
            u, v = points[second, 0] - points[first, 0], points[second, 1] - points[first, 1]
            length = sqrt(u * u + v * v)
            if length < spacing:
                continue
            u, v, votes = u / length, v / length, 0
            for at in range(total):
                off = (points[at, 0] - points[first, 0]) * v - (points[at, 1] - points[first, 1]) * u
                votes += abs(off) <= 1.0 + 0.08 * points[at, 2]
            if votes > best:
                best, x0, y0, dx, dy = votes, points[first, 0], points[first, 1], u, v
        if best < _LEAST_POINTS:
            break
        kept = total
        for at in range(total - 1, -1, -1):  # Move the line's points to the end.
            if abs((points[at, 0] - x0) * dy - (points[at, 1] - y0) * dx) <= 1.5 + 0.15 * points[at, 2]:
                kept -= 1
                for column in range(3):
                    points[at, column], points[kept, column] = points[kept, column], points[at, column]
        count += _fit(classes, points[kept:total], found[count])
        total = kept
    return count


@kernel
def _scan(classes: Bytes, x: int, y: int, across: bool, points: Floats, total: int) -> int:
    """From (x, y) to the right or down. Edge pixels, which are of no class, count as part of a line."""
    line = classes[y, :] if across else classes[:, x]
    at, widest = x if across else y, max(classes.shape) // 4
    while at < line.size and total < _MOST_POINTS:
        if line[at] != WHITE:
            at += 1
            continue
        start = at - 1 if at > 0 and line[at - 1] == NONE else at
        while at < line.size and line[at] == WHITE:
            at += 1
        at += at < line.size and line[at] == NONE
        if start > 0 and at < line.size and at - start < widest and line[start - 1] == line[at] == GREEN:
            middle = (start + at) / 2
            points[total, 0], points[total, 1] = (middle, y + 0.5) if across else (x + 0.5, middle)
            points[total, 2] = at - start
            total += 1
    return total


@kernel
def _fit(classes: Bytes, points: Floats, out: Floats) -> bool:
    """Least squares. Refuses an arc of the centre circle, and points with no white between them."""
    n = points.shape[0]
    x = y = sxx = sxy = syy = 0.0
    for at in range(n):
        x, y = x + points[at, 0] / n, y + points[at, 1] / n
    for at in range(n):
        u, v = points[at, 0] - x, points[at, 1] - y
        sxx, sxy, syy = sxx + u * u, sxy + u * v, syy + v * v
    angle = atan2(2 * sxy, sxx - syy) / 2
    dx, dy = cos(angle), sin(angle)
    low = high = bend = weight = 0.0
    spread = (sxx + syy) / n
    for at in range(n):
        u, v = points[at, 0] - x, points[at, 1] - y
        along = u * dx + v * dy
        low, high = min(low, along), max(high, along)
        bend += (u * dy - v * dx) * (along * along - spread)
        weight += (along * along - spread) ** 2
    white = 0
    for k in range(16):
        along = low + (high - low) * (k + 0.5) / 16
        column = min(max(int(x + along * dx), 0), classes.shape[1] - 1)
        row = min(max(int(y + along * dy), 1), classes.shape[0] - 2)
        white += (
            classes[row, column] == WHITE
            or classes[row - 1, column] == WHITE
            or classes[row + 1, column] == WHITE
        )
    sag = abs(bend / weight) * (high - low) ** 2 / 4
    out[0], out[1], out[2], out[3] = LINE, WHITE, 0.0, white / 16
    out[4], out[5], out[6], out[7] = x + low * dx, y + low * dy, x + high * dx, y + high * dy
    return bool(white >= 14 and sag < 0.7 + 0.006 * (high - low))
