"""Field lines: thin white between green on a grid of scan lines, gathered into straight pieces."""

from collections.abc import Sequence
from math import atan2, cos, sin, sqrt
from typing import Any

import numpy as np
from numpy import uint64 as u64

from simsoccer.agents.vision.bitmasks import LANES, lowest_bit, within
from simsoccer.agents.vision.colours import GREEN, NONE, WHITE
from simsoccer.agents.vision.frame import LINE, Bytes, Found, View
from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.records import Record, records
from simsoccer.core.records import width as row_width

_SCANS = 20  # across the image's longer side
_MOST_POINTS = 96
_MOST_LINES = 4
_TRIES = 14
_LEAST_POINTS = 4


class _Point(Record):
    x: float
    y: float
    length: float  # of the white along its scan


_POINT_WIDTH = row_width(_Point)


@allocating_kernel
def find_lines(classes: Bytes, edge: Floats, view_row: Floats, found_table: Floats, count: int) -> int:
    view, found = records(view_row, View)[0], records(found_table, Found)
    height, width = classes.shape
    spacing = max(2, max(width, height) // _SCANS)
    point_table = np.empty((_MOST_POINTS, _POINT_WIDTH))
    points = records(point_table, _Point)
    highest, columns = height, width // spacing
    total: Any = np.int64(0)  # A plain 0 would have `_scan` compiled twice.
    for scan in range(columns + height // spacing):
        across = scan >= columns
        if across:
            x, y = 0, highest + (scan - columns + 1) * spacing
        else:  # Towards the horizon, lines run together and tell nothing of their distance.
            x = scan * spacing + spacing // 2
            horizon = view.horizon + view.slope * (x - width / 2) + 12 * view.unit
            y = int(min(max(edge[x], horizon, 0.0), height))
            highest = min(highest, y)
        if y < height:
            total = _scan(classes, x, y, across, points, total)

    for _ in range(_MOST_LINES):
        best, x0, y0, dx, dy = _LEAST_POINTS - 1, 0.0, 0.0, 0.0, 0.0
        for attempt in range(_TRIES if total >= _LEAST_POINTS else 0):
            first = attempt * total // _TRIES
            second = (first + 1 + attempt * 5 % min(total - 1, 7)) % total
            u, v = points[second].x - points[first].x, points[second].y - points[first].y
            length = sqrt(u * u + v * v)
            if length < spacing:
                continue
            u, v, votes = u / length, v / length, 0
            for at in range(u64(total)):
                off = (points[at].x - points[first].x) * v - (points[at].y - points[first].y) * u
                votes += abs(off) <= 1.0 + 0.08 * points[at].length
            if votes > best:
                best, x0, y0, dx, dy = votes, points[first].x, points[first].y, u, v
        if best < _LEAST_POINTS:
            break
        kept = total
        for at in range(total - 1, -1, -1):  # Move the line's points to the end.
            if abs((points[at].x - x0) * dy - (points[at].y - y0) * dx) <= 1.5 + 0.15 * points[at].length:
                kept -= 1
                a, b = points[at], points[kept]
                a.x, a.y, a.length, b.x, b.y, b.length = b.x, b.y, b.length, a.x, a.y, a.length
        count += _fit(classes, points[kept:total], found[count])
        total = kept
    return count


@kernel
def _scan(classes: Bytes, x: int, y: int, across: bool, points: Sequence[_Point], total: int) -> int:
    """From (x, y) to the right or down. Edge pixels, which are of no class, count as part of a line."""
    line = classes[y, :] if across else classes[:, x]
    at, widest = x if across else y, max(classes.shape) // 4
    while total < _MOST_POINTS:
        skipped = LANES * across
        while skipped == LANES and at < line.size:  # `ImageBuffers` has room after the last row.
            skipped = lowest_bit(within(classes, y * line.size + at, WHITE, WHITE))
            at += skipped
        while at < line.size and line[u64(at)] != WHITE:
            at += 1
        if at >= line.size:
            break
        start = at - 1 if at > 0 and line[at - 1] == NONE else at
        while at < line.size and line[u64(at)] == WHITE:
            at += 1
        at += at < line.size and line[at] == NONE
        if start > 0 and at < line.size and at - start < widest and line[start - 1] == line[at] == GREEN:
            middle = (start + at) / 2
            points[total].x, points[total].y = (middle, y + 0.5) if across else (x + 0.5, middle)
            points[total].length = at - start
            total += 1
    return total


@kernel
def _fit(classes: Bytes, points: Sequence[_Point], out: Found) -> bool:
    """Least squares. Refuses an arc of the centre circle, and points with no white between them."""
    n = len(points)
    x = y = sxx = sxy = syy = 0.0
    for at in range(n):
        x, y = x + points[at].x / n, y + points[at].y / n
    for at in range(n):
        u, v = points[at].x - x, points[at].y - y
        sxx, sxy, syy = sxx + u * u, sxy + u * v, syy + v * v
    angle = atan2(2 * sxy, sxx - syy) / 2
    dx, dy = cos(angle), sin(angle)
    low = high = bend = weight = 0.0
    spread = (sxx + syy) / n
    for at in range(n):
        u, v = points[at].x - x, points[at].y - y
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
    out.kind, out.colour, out.detail, out.confidence = LINE, WHITE, 0.0, white / 16
    out.x0, out.y0, out.x1, out.y1 = x + low * dx, y + low * dy, x + high * dx, y + high * dy
    return bool(white >= 14 and sag < 0.7 + 0.006 * (high - low))
