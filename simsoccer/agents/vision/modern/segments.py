"""Gather line points into straight segments of the image."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from simsoccer.agents.vision.frame import Bytes
from simsoccer.agents.vision.modern.scanning import LinePoint
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel
from simsoccer.core.records import Record, records

_Line = tuple[float, float, float, float]  # a point, and a unit vector
_LEAST_POINTS = (7, 3, 2)  # in each round, so that long lines get the first pick
_GAP = 3.3  # scan lines' spacings, the most between two points of a segment
_LEAST_WHITE = 0.75  # the share of a segment's length


class Segment(Record):
    x0: float
    y0: float
    x1: float
    y1: float
    width: float  # pixels, across it in its middle
    points: float


@allocating_kernel
def find_segments(luma: Bytes, point_table: Floats, spacing: float, segment_table: Floats) -> int:
    """Gives their number, and notes in each point its segment."""
    points, segments = records(point_table, LinePoint), records(segment_table, Segment)
    members, trial = np.empty(len(points), np.int64), np.empty(len(points), np.int64)
    unit, count = max(luma.shape) / 320, 0
    for least in _LEAST_POINTS:
        for seed in range(len(points)):
            if points[seed].segment >= 0 or count == len(segments):
                continue
            size, line, nearer = 0, (0.0, 0.0, 1.0, 0.0), 0.3 * spacing**2
            for _ in range(2):  # towards each of its two nearest neighbours
                other, nearer = _next_nearest(points, seed, nearer, (_GAP * spacing) ** 2)
                if other < 0 or size >= 7:
                    break
                dx, dy = points[other].x - points[seed].x, points[other].y - points[seed].y
                guess = points[seed].x, points[seed].y, dx / sqrt(nearer), dy / sqrt(nearer)
                found, guess = _grow(points, guess, spacing, unit, trial)
                if found > size:
                    size, line, members, trial = found, guess, trial, members
            if size >= least and _close(luma, points, members[:size], line, spacing, segments[count]):
                for member in members[:size]:
                    points[member].segment = count
                count += 1
    return count


@kernel
def _next_nearest(points: Sequence[LinePoint], seed: int, above: float, below: float) -> tuple[int, float]:
    """The free point whose squared distance is least between these two, and that."""
    best, x, y = -1, points[seed].x, points[seed].y
    for at in range(len(points)):
        square = (points[at].x - x) ** 2 + (points[at].y - y) ** 2
        if (above < square) & (square < below) & (points[at].segment < 0):
            best, below = at, square
    return best, below


@kernel
def _grow(
    points: Sequence[LinePoint], line: _Line, spacing: float, unit: float, members: Ints
) -> tuple[int, _Line]:
    """Take in the points near the line and fit it again, reaching further each time, until no more join."""
    size, low, high = 0, 0.0, 0.0
    while True:
        x, y, dx, dy = line
        reach, found, slack = _GAP * spacing, 0, 0.9 * unit + 0.004 * (high - low)
        for at in range(len(points)):
            u, v = points[at].x - x, points[at].y - y
            place = u * dx + v * dy
            near = abs(u * dy - v * dx) < slack + 0.06 * points[at].span * abs(
                dx if points[at].upright else dy
            )
            if near & (low - reach < place) & (place < high + reach) & (points[at].segment < 0):
                members[found], found = at, found + 1
        if found < 2:
            return 0, line
        line = _fitted(points, members[:found])
        if found <= size:
            return found, line
        size, low, high = found, 0.0, 0.0
        for member in members[:found]:
            place = (points[member].x - line[0]) * line[2] + (points[member].y - line[1]) * line[3]
            low, high = min(low, place), max(high, place)


@kernel
def _fitted(points: Sequence[LinePoint], members: Ints) -> _Line:
    """Total least squares."""
    x = y = xx = xy = yy = 0.0
    for member in members:
        u, v = points[member].x, points[member].y
        x, y, xx, xy, yy = x + u, y + v, xx + u * u, xy + u * v, yy + v * v
    count = len(members)
    xx, xy, yy = xx - x * x / count, xy - x * y / count, yy - y * y / count
    most = (xx + yy) / 2 + sqrt((xx - yy) ** 2 / 4 + xy * xy)
    dx, dy = (most - yy, xy) if xx > yy else (xy, most - xx)
    length = sqrt(dx * dx + dy * dy) + 1e-12
    return x / count, y / count, dx / length, dy / length


@kernel
def _is_white(luma: Bytes, line: _Line, place: float, level: float) -> bool:
    x, y, dx, dy = line
    for aside in (0.0, -0.8, 0.8):
        u, v = x + place * dx - aside * dy, y + place * dy + aside * dx
        if 0 <= u < luma.shape[1] and 0 <= v < luma.shape[0] and luma[int(v), int(u)] > level:
            return True
    return False


@kernel
def _close(
    luma: Bytes, points: Sequence[LinePoint], members: Ints, line: _Line, spacing: float, out: Segment
) -> bool:
    """Follow the white from the outermost points to its ends. False if carpet lies between the points."""
    x, y, dx, dy = line
    low, high, low_level, high_level, width = np.inf, -np.inf, 0.0, 0.0, 0.0
    for member in members:
        point = points[member]
        place = (point.x - x) * dx + (point.y - y) * dy
        low, low_level = (place, point.level) if place < low else (low, low_level)
        high, high_level = (place, point.level) if place > high else (high, high_level)
        width += point.span * abs(dx if point.upright else dy) / len(members)
    white, step = 0, spacing / 6
    for sample in range(12):
        white += _is_white(luma, line, low + (high - low) * (sample + 0.5) / 12, min(low_level, high_level))
    if white < (12 if len(members) < 4 else 12 * _LEAST_WHITE if len(members) < 10 else 0):
        return False
    for _ in range(int(12 + width / step)):
        low -= step * _is_white(luma, line, low - step, low_level)
        high += step * _is_white(luma, line, high + step, high_level)
    out.x0, out.y0, out.x1, out.y1 = x + low * dx, y + low * dy, x + high * dx, y + high * dy
    out.width, out.points = width, len(members)
    return high - low > max(1.5 * width, (1.4 if len(members) > 2 else 2.0) * spacing)
