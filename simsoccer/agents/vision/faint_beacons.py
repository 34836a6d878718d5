"""Small beacons in dim light, by contrast.

Dim light means a long exposure, which smears a far beacon into its background until no pixel has a band's
colour. Each band still differs from the other, and from all round it, in the direction of its paint. That is
tested on the means of boxes, in a strip along the horizon.
"""

from math import hypot, sqrt

import numpy as np
from numpy import uint64 as u64

from simsoccer.agents.vision.colours import BLUE, CLASS_NAMES, CLASSES, GREEN, NONE, PINK, WHITE, YELLOW
from simsoccer.agents.vision.frame import (
    BEACON,
    FAINT_BEACON,
    LARGEST_FAINT,
    Bytes,
    Found,
    ImageBuffers,
    Table,
    View,
)
from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.league import League
from simsoccer.core.records import Record, as_table, records
from simsoccer.core.records import width as row_width

# Cb + i Cr of each paint in good light, less grey. Only their directions matter much.
_PAINTS = np.zeros(CLASSES, np.complex128)
_PAINTS[[PINK, BLUE, YELLOW, GREEN]] = 0 + 52j, 30 - 36j, -70 + 22j, -6 - 38j
_STEP = 1.25  # from one size of band to the next
_SMEAR = 6.0  # px, in an image 208 wide, between a band and what counts as its background
_LEAST_CONTRAST = 8.5  # levels of Cb and Cr
_CLUTTER, _TINT = 2.0, 8.0  # levels that are forgiven for an uneven background, and for a coloured one
_LEAST_COSINE = 0.9  # between the bands' difference and that of their paints
_STEEPEST = 8.0  # bands by which the junction may be above or below the camera
_PITCH_ERRORS = 2.0  # standard deviations by which the horizon may be off
_MOST_FOREIGN = 3  # of a band's 12 samples
_DARKEST = 1.0  # times the carpet's Y
_SMALL = 5.0  # px, in an image 208 wide. Blur dilutes a larger band less, so more contrast is asked of it.
_MOST = 3


class _Kind(Record):
    top: float
    bottom: float
    band: float  # m, its height
    junction: float  # m above the ground
    farthest: float  # m from any place on the carpet


class _Best(Record):
    """In the strip."""

    contrast: float
    left: float
    row: float  # of the junction
    size: float


_BEST_WIDTH = row_width(_Best)


class FaintBeacons:
    """A stage, for a camera whose pose is known."""

    def __init__(self, league: League, pitch_sd: float) -> None:
        x, y = league.field.carpet_length / 2, league.field.carpet_width / 2
        kinds = [
            _Kind(
                CLASS_NAMES.index(each.top), CLASS_NAMES.index(each.bottom), each.band_height,
                each.height - each.band_height,
                hypot(x + abs(each.position[0]), y + abs(each.position[1])),
            )
            for each in league.beacons
            if each.top in CLASS_NAMES and each.bottom in CLASS_NAMES
        ]  # fmt: skip
        self._kinds, self._pitch_sd, self._ball_radius = as_table(kinds, _Kind), pitch_sd, league.ball.radius

    def run(self, frame: ImageBuffers) -> None:
        if frame.gain > 1:
            self.search(frame)

    def search(self, frame: ImageBuffers) -> None:
        frame.count = _find(
            frame.pixels,
            frame.classes,
            frame.level,
            frame.edge,
            frame.view,
            self._kinds,
            self._pitch_sd,
            self._ball_radius,
            frame.found,
            frame.count,
        )


@allocating_kernel
def _find(
    pixels: Bytes, classes: Bytes, level: int, edge: Floats, view_row: Floats, kind_table: Floats,
    pitch_sd: float, ball_radius: float, found_table: Floats, count: int,
) -> int:  # fmt: skip
    """Try every size and place that the horizon allows, and keep the best of each kind."""
    view, kinds, found = records(view_row, View)[0], records(kind_table, _Kind), records(found_table, Found)
    height, width = classes.shape
    largest, slack = 1.3 * LARGEST_FAINT * view.unit, int(_PITCH_ERRORS * pitch_sd * view.focal) + 1
    camera_z = ball_radius / max(view.ball_rate, ball_radius / 10)
    highest, lowest, smallest = -_STEEPEST, _STEEPEST, largest  # Rises are from the horizon, in bands.
    for kind in kinds:
        rise = min(max((kind.junction - camera_z) / kind.band, -_STEEPEST), _STEEPEST)
        highest, lowest = max(highest, rise), min(lowest, rise)
        smallest = min(smallest, view.focal * kind.band / kind.farthest)
    above = int((max(highest, 0.0) + 2) * largest) + slack + 3
    below = int((2 - min(lowest, 0.0)) * largest) + slack + 3
    if not (view.posed and -below < view.horizon < height + above and abs(view.slope) < 1):
        return count
    sums, best_table = _strip(pixels, view, above, below), np.zeros((len(kinds), _BEST_WIDTH))
    bests, smear, size = (
        records(best_table, _Best),
        int(_SMEAR * view.unit + 0.5),
        max(int(smallest + 0.9), 2),
    )
    while size <= largest:
        for row in range(above - int(size * highest) - slack, above - int(size * lowest) + slack + 1):
            for x in range(0, width - size, 1 + size // 4):
                step = _mean(sums, x, row - size, size, size) - _mean(sums, x, row, size, size)
                for index in range(len(kinds) if _square(step) > (2 * _LEAST_CONTRAST) ** 2 else 0):
                    kind, best = kinds[index], bests[index]
                    contrast = _contrast(sums, x, row, size, smear, step, kind)
                    if contrast > max(best.contrast, _LEAST_CONTRAST) and _may_stand(
                        pixels, classes, level, edge, view, kind, x, row - above, size
                    ):
                        best.contrast, best.left, best.row, best.size = contrast, x, row, size
        size = max(size + 1, int(size * _STEP))

    for _ in range(_MOST):  # the strongest first
        index = int(np.argmax(best_table[:, 0]))
        kind, best, out = kinds[index], bests[index], found[count]
        if not best.contrast:
            break
        top, bottom = _extent(sums, int(best.left), int(best.row), int(best.size), smear, kind)
        band = (bottom - top) / 2
        contrast, best.contrast = best.contrast * min(1.0, _SMALL * max(view.unit, 1.0) / band), 0.0
        out.kind, out.colour, out.detail = FAINT_BEACON, kind.top, kind.bottom
        out.confidence = contrast / (contrast + _LEAST_CONTRAST)
        out.x0, out.y0 = _in_image(view, width, best.left + best.size / 2, top - above)
        out.x1, out.y1 = _in_image(view, width, best.left + best.size / 2, bottom - above)
        new = contrast > _LEAST_CONTRAST and band * kind.farthest > view.focal * kind.band
        for known in found[:count]:
            if known.kind in (BEACON, FAINT_BEACON):
                same = known.colour == out.colour and known.detail == out.detail
                new &= not same and abs(known.x1 - out.x1) > 4 * best.size
        count += new
    return count


@kernel
def _square(value: complex) -> float:
    return value.real**2 + value.imag**2


@kernel
def _in_image(view: View, width: int, column: float, drop: float) -> tuple[float, float]:
    """Of a place in the strip, `drop` rows below the horizon."""
    return column - view.slope * drop, view.horizon + view.slope * (column - width / 2) + drop


@kernel
def _may_stand(
    pixels: Bytes,
    classes: Bytes,
    level: int,
    edge: Floats,
    view: View,
    kind: _Kind,
    left: int,
    drop: int,
    size: int,
) -> bool:
    """Whether it is in view, a pole above the field's edge, light, and of no other class, such as red."""
    height, width = classes.shape
    x, y = _in_image(view, width, left + size / 2, drop)
    if not (size <= x < width - size and size + 1 < y < height - size - 1):
        return False
    if 0 < edge[int(x)] < y + 0.7 * size * kind.junction / kind.band:
        return False
    for band in range(3):  # the upper, the lower, and the pole
        own, foreign, light = kind.top if band == 0 else kind.bottom if band == 1 else WHITE, 0, 0
        for k in range(12):
            down = (band - 1 + (k // 4 + 1) / 4 + 0.2 * (band == 2)) * size
            x, y = _in_image(view, width, left + (k % 4 + 0.5) * size / 4, drop + down)
            row, column = min(max(int(y), 0), height - 1), min(max(int(x), 0), width - 1)
            seen, light = classes[row, column], light + int(pixels[0, row, column])
            foreign += seen != own and seen != NONE and seen != WHITE
        if foreign > (_MOST_FOREIGN if band < 2 else 2 * _MOST_FOREIGN) or light < 12 * _DARKEST * level:
            return False
    return True


@allocating_kernel
def _strip(pixels: Bytes, view: View, above: int, below: int) -> Table:
    """Summed-area tables of Cb and Cr, in which the horizon is level. The image's border is repeated."""
    _, height, width = pixels.shape
    sums = np.zeros((above + below + 1, width + 1, 2), np.int32)
    for row in range(u64(above + below)):
        cb = cr = 0
        for column in range(u64(width)):
            x, y = _in_image(view, width, column + 0.5, row + 0.5 - above)
            u, v = u64(min(max(int(x), 0), width - 1)), u64(min(max(int(y), 0), height - 1))
            cb, cr = cb + int(pixels[1, v, u]) - 128, cr + int(pixels[2, v, u]) - 128
            sums[row + u64(1), column + u64(1), 0] = sums[row, column + u64(1), 0] + cb
            sums[row + u64(1), column + u64(1), 1] = sums[row, column + u64(1), 1] + cr
    return sums


@kernel
def _mean(sums: Table, x: int, y: int, wide: int, tall: int) -> complex:
    left, top, right, bottom, share = u64(x), u64(y), u64(x + wide), u64(y + tall), 1 / (wide * tall)
    cb = sums[bottom, right, 0] - sums[bottom, left, 0] - sums[top, right, 0] + sums[top, left, 0]
    cr = sums[bottom, right, 1] - sums[bottom, left, 1] - sums[top, right, 1] + sums[top, left, 1]
    return complex(cb * share, cr * share)


@kernel
def _flanks(sums: Table, x: int, y: int, size: int, tall: int, smear: int) -> tuple[complex, complex]:
    """The background on either side. At the strip's end, the other side stands in."""
    left, right = x - size - smear, x + size + smear
    left, right = left if left >= 0 else right, right if right + size < sums.shape[1] else left
    left, right = min(max(left, 0), sums.shape[1] - size - 1), min(max(right, 0), sums.shape[1] - size - 1)
    return _mean(sums, left, y, size, tall), _mean(sums, right, y, size, tall)


@kernel
def _towards(band: complex, background: complex, paint: complex) -> float:
    """How far the band has moved from the background towards the paint, less half of how far aside."""
    way = paint - background
    moved = (band - background) * np.conj(way) / max(sqrt(_square(way)), 1.0)
    return float(moved.real - 0.5 * abs(moved.imag))


@kernel
def _contrast(sums: Table, x: int, row: int, size: int, smear: int, step: complex, kind: _Kind) -> float:
    """The least of: half the `step` between the bands, and how much each stands out and has its paint's hue.

    A band has three neighbours. Its greatest contrast with them is ignored, and the least counts double.
    """
    upper, lower = _PAINTS[int(kind.top)], _PAINTS[int(kind.bottom)]
    least = (step * np.conj(upper - lower)).real / (2 * sqrt(_square(upper - lower)))
    if least < _LEAST_CONTRAST or 4 * least**2 < _LEAST_COSINE**2 * _square(step):
        return 0.0
    for side in range(2):
        y, paint = (row, lower) if side else (row - size, upper)
        band, beyond = (
            _mean(sums, x, y, size, size),
            _mean(sums, x, y + (size + 1) * (2 * side - 1), size, size),
        )
        left, right = _flanks(sums, x, y, size, size, smear)
        a, b, c = _towards(band, left, paint), _towards(band, right, paint), _towards(band, beyond, paint)
        own = (band * np.conj(paint)).real / sqrt(_square(paint))
        least = min(least, (a + b + c - max(a, b, c) + min(a, b, c)) / 3 + _CLUTTER, own + _TINT)
    return float(least)


@kernel
def _extent(sums: Table, x: int, row: int, size: int, smear: int, kind: _Kind) -> tuple[float, float]:
    """The rows of the top and the bottom, from the centroid of each paint, which blur does not move."""
    upper, lower = _PAINTS[int(kind.top)], _PAINTS[int(kind.bottom)]
    weight = moment = 0j  # real for the upper paint, imaginary for the lower
    reach = size + size // 2 + 1
    for y in range(row - reach, row + reach):
        left, right = _flanks(sums, x, y, size, 1, smear)
        background = (left + right) / 2
        seen, p, q = _mean(sums, x, y, size, 1) - background, upper - background, lower - background
        # Least squares with a ridge, since pink and green are nearly opposite.
        pp, qq, pq = _square(p) + 300, _square(q) + 300, (p * np.conj(q)).real
        sp, sq = (seen * np.conj(p)).real, (seen * np.conj(q)).real
        shares = complex(
            max(sp * qq - sq * pq, 0.0) * (y < row + size // 2),
            max(sq * pp - sp * pq, 0.0) * (y >= row - size // 2),
        ) / (pp * qq - pq * pq)
        weight, moment = weight + shares, moment + shares * (y + 0.5 - row)
    first = moment.real / weight.real if weight.real > 0 else -size / 2
    second = moment.imag / weight.imag if weight.imag > 0 else size / 2
    middle, band = row + (first + second) / 2, min(max(second - first, 0.6 * size), 1.6 * size)
    return middle - band, middle + band
