"""From segments of the image to the field's markings: lines, crossings, the circle and penalty marks.

Places on the ground are in m from the spot under the camera, with x along the way in which the camera looks.
"""

from collections.abc import Sequence
from math import cos, hypot, pi, sin

import numpy as np

from simsoccer.agents.vision.frame import Bytes
from simsoccer.agents.vision.modern.scanning import LinePoint
from simsoccer.agents.vision.modern.segments import Segment
from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, records

LINE, CORNER, JUNCTION, CROSS, CIRCLE, MARK = range(6)  # the kinds of `Marking`
_Point = tuple[float, float]
_BARE, _PAINTED, _UNKNOWN = range(3)
_SHORTEST = 0.25  # m, of a line
_STRAIGHT = 1.7  # of the circle's radius: a longer segment cannot be part of it
_SQUARE = 0.3  # the largest cosine between two lines that meet
_ARM = 0.2  # m from a crossing, at which its arms are looked for
_OUTLINE = 32  # points at which the circle is checked


class Sight(Record):
    """A camera above the ground."""

    height: float  # m
    pitch: float
    roll: float
    focal_x: float  # pixels
    focal_y: float
    columns: float
    rows: float
    shear: float  # pixels by which the picture moves right between two rows' exposures
    stretch: float  # and down


class Layout(Record):
    """In m."""

    line_width: float
    circle_radius: float
    line_range: float
    crossing_range: float
    circle_range: float
    mark_range: float


class Marking(Record):
    kind: float
    x: float
    y: float
    end_x: float  # of a line
    end_y: float


@kernel
def aim(sight_row: Floats, maps: Floats) -> None:
    """`maps[0]` takes (column, row, 1) to the direction of its ray, and `maps[1]` is its inverse."""
    sight = records(sight_row, Sight)[0]
    level, rise, c, s = cos(sight.pitch), sin(sight.pitch), cos(sight.roll), sin(sight.roll)
    for axis, (ahead, left, up) in enumerate(((level, 0.0, -rise), (0.0, 1.0, 0.0), (rise, 0.0, level))):
        across = -(c * left + s * up) / sight.focal_x
        down = (s * left - c * up) / sight.focal_y * (1 - sight.stretch) - across * sight.shear
        maps[0, axis, 0], maps[0, axis, 1] = across, down
        maps[0, axis, 2] = ahead - (across * sight.columns + down * sight.rows) / 2
    for row in range(3):
        for column in range(3):
            a, b, i, j = (column + 1) % 3, (column + 2) % 3, (row + 1) % 3, (row + 2) % 3
            maps[1, row, column] = maps[0, a, i] * maps[0, b, j] - maps[0, a, j] * maps[0, b, i]
    scale = 1 / (
        maps[0, 0, 0] * maps[1, 0, 0] + maps[0, 0, 1] * maps[1, 1, 0] + maps[0, 0, 2] * maps[1, 2, 0]
    )
    for cell in range(9):
        maps[1, cell // 3, cell % 3] *= scale


@kernel
def _mapped(matrix: Floats, x: float, y: float, z: float) -> tuple[float, float, float]:
    return (
        matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2] * z,
        matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2] * z,
        matrix[2, 0] * x + matrix[2, 1] * y + matrix[2, 2] * z,
    )


@kernel
def _ground(maps: Floats, height: float, column: float, row: float) -> _Point:
    """Far off, for what is not below the horizon."""
    x, y, z = _mapped(maps[0], column, row, 1.0)
    reach = height / max(-z, 0.01)
    return x * reach, y * reach


@kernel
def _pixel(maps: Floats, height: float, x: float, y: float) -> _Point:
    """Far outside the image, for what is behind the camera."""
    column, row, depth = _mapped(maps[1], x, y, -height)
    return (column / depth, row / depth) if depth > 0.01 else (-1e6, -1e6)


@kernel
def to_ground(
    maps: Floats, height: float, layout_row: Floats, point_table: Floats, segment_table: Floats,
    piece_table: Floats, candidates: Floats,
) -> int:  # fmt: skip
    """Fill a `Marking` in `piece_table` for each segment, of kind -1 if it is not as wide as a line.

    Gives the number of points that may be of the circle, whose x and y are the two rows of `candidates`.
    """
    layout, pieces, count = records(layout_row, Layout)[0], records(piece_table, Marking), 0
    for number, segment in enumerate(records(segment_table, Segment)):
        piece, u, v = pieces[number], (segment.x0 + segment.x1) / 2, (segment.y0 + segment.y1) / 2
        piece.x, piece.y = _ground(maps, height, segment.x0, segment.y0)
        piece.end_x, piece.end_y = _ground(maps, height, segment.x1, segment.y1)
        (x, y), (dx, dy) = _ground(maps, height, u, v), _way(piece)
        aside_u, aside_v = _pixel(maps, height, x - dy * layout.line_width, y + dx * layout.line_width)
        du, dv = segment.x1 - segment.x0, segment.y1 - segment.y0
        due = abs((aside_u - u) * dv - (aside_v - v) * du) / hypot(du, dv)
        smear = (0.01 + 0.025 * abs(dv) / hypot(du, dv)) / abs(
            maps[0, 1, 0]
        )  # A turning head blurs upright lines.
        piece.kind = LINE if 0.55 * due - 0.3 < segment.width < 1.7 * due + smear else -1
    for point in records(point_table, LinePoint):
        if point.segment >= 0:
            piece = pieces[int(point.segment)]
            x, y = _ground(maps, height, point.x, point.y)
            curved = piece.kind == LINE and _length(piece) < _STRAIGHT * layout.circle_radius
            if curved and hypot(x, y) < layout.circle_range + layout.circle_radius:
                candidates[0, count], candidates[1, count], count = x, y, count + 1
    return count


@kernel
def _length(piece: Marking) -> float:
    return hypot(piece.end_x - piece.x, piece.end_y - piece.y) + 1e-9


@kernel
def _way(piece: Marking) -> _Point:
    return (piece.end_x - piece.x) / _length(piece), (piece.end_y - piece.y) / _length(piece)


@kernel
def _shade(luma: Bytes, hidden: Floats, column: float, row: float) -> float:
    """The luma there, or NaN if that is outside the image or in a hidden box."""
    if not (1 <= column < luma.shape[1] - 1 and 0 <= row < luma.shape[0]):
        return np.nan
    for box in range(len(hidden)):
        if hidden[box, 0] < column < hidden[box, 2] and hidden[box, 1] < row < hidden[box, 3]:
            return np.nan
    u, v = int(column), int(row)
    return (float(luma[v, u - 1]) + 2 * float(luma[v, u]) + float(luma[v, u + 1])) / 4


@kernel
def _paint(
    luma: Bytes, hidden: Floats, maps: Floats, height: float, width: float, at: _Point, way: _Point
) -> int:
    """Whether a line of this width and direction runs through a place."""
    (x, y), (dx, dy) = at, way
    u, v = _pixel(maps, height, x, y)
    next_u, next_v = _pixel(maps, height, x + 0.01 * dx, y + 0.01 * dy)
    aside_u, aside_v = _pixel(maps, height, x - width * dy, y + width * dx)
    length = hypot(next_u - u, next_v - v) + 1e-9
    across, down = (v - next_v) / length, (next_u - u) / length
    wide, brightest = abs((aside_u - u) * across + (aside_v - v) * down), 0.0
    for offset in (-0.9 - wide / 3, 0.0, 0.9 + wide / 3):
        shade = _shade(luma, hidden, u + offset * across, v + offset * down)
        brightest = shade if not shade <= brightest and brightest == brightest else brightest
    reach = 1.3 * wide + 3
    one = _shade(luma, hidden, u - reach * across, v - reach * down)
    other = _shade(luma, hidden, u + reach * across, v + reach * down)
    if not np.isfinite(brightest + one + other):
        return _UNKNOWN
    return (
        _PAINTED
        if brightest > 1.2 * max(one, other) + 4
        else _BARE
        if brightest < 1.5 * min(one, other) + 4
        else _UNKNOWN
    )


@kernel
def read_markings(
    luma: Bytes, hidden: Floats, maps: Floats, height: float, layout_row: Floats, point_table: Floats,
    piece_table: Floats, circle: _Point, found_table: Floats,
) -> int:  # fmt: skip
    """Gives the rows of `found_table` that it has filled. `circle` is a fitted centre, or NaN."""
    layout, pieces, found = (
        records(layout_row, Layout)[0],
        records(piece_table, Marking),
        records(found_table, Marking),
    )
    painted, bare, count, radius = 0, 0, 0, layout.circle_radius
    for step in range(_OUTLINE if hypot(circle[0], circle[1]) < layout.circle_range else 0):
        c, s = cos(2 * pi * step / _OUTLINE), sin(2 * pi * step / _OUTLINE)
        seen = _paint(
            luma,
            hidden,
            maps,
            height,
            layout.line_width,
            (circle[0] + radius * c, circle[1] + radius * s),
            (-s, c),
        )
        painted, bare = painted + (seen == _PAINTED), bare + (seen == _BARE)
    has_circle = painted >= _OUTLINE // 4 and bare <= 0.25 * painted
    if has_circle:
        count = _add(found, count, CIRCLE, circle, circle)
    first = count
    for piece in pieces:
        x, y = (piece.x + piece.end_x) / 2, (piece.y + piece.end_y) / 2
        on_circle = has_circle and max(
            abs(hypot(x - circle[0], y - circle[1]) - radius),
            abs(hypot(piece.x - circle[0], piece.y - circle[1]) - radius) - 0.1,
            abs(hypot(piece.end_x - circle[0], piece.end_y - circle[1]) - radius) - 0.1,
        ) < 0.1 + 0.04 * hypot(x, y)  # fmt: skip
        curved = _length(piece) < _STRAIGHT * radius and (
            on_circle or _bends(piece, pieces, _STRAIGHT * radius)
        )
        if piece.kind == LINE and not curved:
            count = _add_line(found, count, piece, layout.line_range)
    lines = found[first:count]
    for number, line in enumerate(lines):
        for other in lines[:number]:
            count = _add_crossing(luma, hidden, maps, height, layout, line, other, found, count)
        dx, dy = _way(line)
        if (
            has_circle and abs((circle[0] - line.x) * dy - (circle[1] - line.y) * dx) < 0.15
        ):  # the halfway line
            middle = (circle[0] - line.x) * dx + (circle[1] - line.y) * dy
            for along in (middle - radius, middle + radius):
                at = line.x + along * dx, line.y + along * dy
                if _ARM < along < _length(line) - _ARM and hypot(at[0], at[1]) < layout.crossing_range:
                    count = _add(found, count, CROSS, at, at)
    for point in records(point_table, LinePoint):
        if point.upright and (point.segment < 0 or _length(pieces[int(point.segment)]) < _SHORTEST):
            at = _mark(luma, hidden, maps, height, layout, point)
            if at[0] == at[0]:
                return _add(found, count, MARK, at, at)
    return count


@kernel
def _add(found: Sequence[Marking], count: int, kind: int, at: _Point, end: _Point) -> int:
    if count == len(found):
        return count
    row = found[count]
    row.kind, row.x, row.y, row.end_x, row.end_y = kind, at[0], at[1], end[0], end[1]
    return count + 1


@kernel
def _bends(piece: Marking, pieces: Sequence[Marking], longest: float) -> bool:
    """Whether another short piece goes on from it at a slight angle, as on the circle and nowhere else."""
    dx, dy = _way(piece)
    for other in pieces:
        ex, ey = _way(other)
        if other.kind == LINE and _length(other) < longest and 0.45 < abs(dx * ex + dy * ey) < 0.985:
            for x, y in ((piece.x, piece.y), (piece.end_x, piece.end_y)):
                gap = min(hypot(other.x - x, other.y - y), hypot(other.end_x - x, other.end_y - y))
                if gap < 0.15 + 0.08 * hypot(x, y):
                    return True
    return False


@kernel
def _add_line(found: Sequence[Marking], count: int, piece: Marking, reach: float) -> int:
    """The part that is within range."""
    near, far = (piece.x, piece.y), (piece.end_x, piece.end_y)
    if hypot(near[0], near[1]) > hypot(far[0], far[1]):
        near, far = far, near
    start, end = hypot(near[0], near[1]), hypot(far[0], far[1])
    share = 1.0 if end <= reach else (reach - start) / (end - start)
    if not share * _length(piece) >= _SHORTEST + 0.06 * start:
        return count
    return _add(
        found, count, LINE, near, (near[0] + share * (far[0] - near[0]), near[1] + share * (far[1] - near[1]))
    )


@kernel
def _add_crossing(
    luma: Bytes, hidden: Floats, maps: Floats, height: float, layout: Layout, a: Marking, b: Marking,
    found: Sequence[Marking], count: int,
) -> int:  # fmt: skip
    """Its kind is by how many of its four arms are painted. All of them must be in view."""
    (ax, ay), (bx, by) = _way(a), _way(b)
    if abs(ax * bx + ay * by) > _SQUARE:
        return count
    along = ((b.x - a.x) * by - (b.y - a.y) * bx) / (ax * by - ay * bx)
    x, y, arms = a.x + along * ax, a.y + along * ay, 0
    distance = hypot(x, y)
    if distance > layout.crossing_range:
        return count
    arm = _ARM * min(0.4 + 0.5 * distance, 1.6)
    for line in (a, b):
        dx, dy = _way(line)
        along = (x - line.x) * dx + (y - line.y) * dy
        for sign, reach in ((-1.0, along), (1.0, _length(line) - along)):
            if reach < -arm:
                return count
            at = x + sign * arm * dx, y + sign * arm * dy
            seen = (
                _PAINTED
                if reach > arm
                else _paint(luma, hidden, maps, height, layout.line_width, at, (dx, dy))
            )
            if seen == _UNKNOWN:
                return count
            arms += seen == _PAINTED
    return _add(found, count, CORNER + arms - 2, (x, y), (x, y)) if arms >= 2 else count


@kernel
def _mark(
    luma: Bytes, hidden: Floats, maps: Floats, height: float, layout: Layout, point: LinePoint
) -> _Point:
    """The middle of a small white spot with bare carpet all round it, or NaN."""
    x, y = _ground(maps, height, point.x, point.y)
    deep = (
        _ground(maps, height, point.x, point.y - point.span / 2)[0]
        - _ground(maps, height, point.x, point.y + point.span / 2)[0]
    )
    distance, wrong = hypot(x, y), (np.nan, np.nan)
    if distance > layout.mark_range or not 0.03 < deep < 0.15 + 0.03 * distance**2:
        return wrong
    carpet, shown = 0.0, 0
    for step in range(24):
        reach, angle = 0.15 + 0.06 * (step % 2), 2 * pi * step / 24
        u, v = _pixel(maps, height, x + reach * cos(angle) * (1 + 0.12 * distance), y + reach * sin(angle))
        shade = _shade(luma, hidden, u, v)
        if shade > point.level:
            return wrong
        if shade == shade:
            carpet, shown = carpet + shade, shown + 1
    if shown < 20:
        return wrong
    white = east = north = 0.0
    for cell in range(121):  # 2 cm apart
        a, b = x + 0.02 * (cell // 11 - 5), y + 0.02 * (cell % 11 - 5)
        u, v = _pixel(maps, height, a, b)
        if _shade(luma, hidden, u, v) > point.level:
            white, east, north = white + 1, east + a, north + b
    return (
        (east / white, north / white) if 10 <= white <= 50 and point.level > 1.2 * carpet / shown else wrong
    )
