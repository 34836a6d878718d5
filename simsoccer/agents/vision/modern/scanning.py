"""Along a grid of scan lines: the carpet's colour, where the carpet ends, and the points of white lines.

Nothing is calibrated. Colour is compared as chroma over luma, which shade and sunlight hardly change.
Image coordinates run right and down from the top left corner, so a pixel's centre is at +0.5.
"""

from math import sqrt

import numpy as np

from simsoccer.agents.vision.frame import Bytes
from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.lanes import LANES, anywhere, larger, load, store, where
from simsoccer.core.records import Record, records

SPACING = 8.0  # pixels between scan lines. This and all other pixels are those of an image 320 wide.
_DARK = 24.0  # is added to luma, so that noise in the dark is not taken for strong colour
_BINS = 18  # of the histogram of colours, along each axis, 0.1 apart
_WIDTHS = (1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 18.0, 27.0, 40.0, 58.0)  # pixels, of the lines that are tried
_CALM = 16  # pixels to each side, over which the carpet's grain is measured


class Carpet(Record):
    luma: float  # 0 if none is in view
    blue: float  # Cb and Cr, less 128, over luma
    red: float


class LinePoint(Record):
    x: float
    y: float
    span: float  # pixels of white along its scan line
    upright: float  # 1 if that is a column
    level: float  # the luma halfway between the line and the carpet
    segment: float  # the row of the segment that has it, or -1


@kernel
def _colour(planes: Bytes, x: int, y: int, step: int) -> tuple[float, float, float]:
    """As a `Carpet`, of three pixels in a row."""
    left, right = max(x - step, 0), min(x + step, planes.shape[2] - 1)
    luma = (float(planes[0, y, left]) + float(planes[0, y, x]) + float(planes[0, y, right])) / 3
    blue = float(planes[1, y, left]) + float(planes[1, y, x]) + float(planes[1, y, right]) - 384
    red = float(planes[2, y, left]) + float(planes[2, y, x]) + float(planes[2, y, right]) - 384
    scale = 1 / (3 * (luma + _DARK))
    return luma, blue * scale, red * scale


@kernel
def _is_carpet(colour: tuple[float, float, float], carpet: Carpet) -> bool:
    """Of much the same hue and not too pale, or, for a carpet that is nearly grey, simply much the same."""
    luma, blue, red = colour
    strength = carpet.blue**2 + carpet.red**2
    along, aside = blue * carpet.blue + red * carpet.red, abs(blue * carpet.red - red * carpet.blue)
    same_hue = (along > 0.36 * strength) & (aside < 0.7 * along) & (strength > 0.006)
    alike = (blue - carpet.blue) ** 2 + (red - carpet.red) ** 2 < 0.006
    return (same_hue & (0.2 * carpet.luma < luma < 3 * carpet.luma + 40)) | (
        alike & (0.4 * carpet.luma < luma < 1.8 * carpet.luma + 8)
    )


@allocating_kernel
def find_carpet(planes: Bytes, horizon: tuple[float, float], carpet_row: Floats, edge: Floats) -> None:
    """`horizon` is its row in column 0, and its slope. `edge` gets the carpet's top in even columns."""
    carpet, (_, height, width) = records(carpet_row, Carpet)[0], planes.shape
    step, samples, votes = max(1, width // 160), np.zeros((16 * 12, 4)), np.zeros((_BINS + 1, _BINS + 1))
    for at in range(len(samples)):
        x, y = (2 * (at % 16) + 1) * width // 32, (2 * (at // 16) + 1) * height // 24
        luma, blue, red = _colour(planes, x, y, step)
        green = -0.344 * blue - 0.714 * red  # What is green and low in the image counts most.
        weight = (0.08 + min(max(7 * green, 0.0), 1.0)) * (0.3 + y / height)
        if (
            y > horizon[0] + horizon[1] * x
            and 8 < luma < 215
            and green > -0.01
            and max(abs(blue), abs(red)) < 0.85
        ):
            samples[at, 0], samples[at, 1], samples[at, 2], samples[at, 3] = luma, blue, red, weight
            for cell in range(4):
                votes[int(10 * blue + _BINS / 2) + cell // 2, int(10 * red + _BINS / 2) + cell % 2] += weight
    best = int(votes.argmax())
    blue, red = (best // (_BINS + 1) - _BINS / 2) / 10, (best % (_BINS + 1) - _BINS / 2) / 10
    total = carpet.luma = carpet.blue = carpet.red = 0.0
    for at in range(len(samples)):
        weight = samples[at, 3] * (max(abs(samples[at, 1] - blue), abs(samples[at, 2] - red)) <= 0.1)
        total += weight
        carpet.luma += weight * samples[at, 0]
        carpet.blue += weight * samples[at, 1]
        carpet.red += weight * samples[at, 2]
    scale = 1 / total if total > 1 else 0.0
    carpet.luma, carpet.blue, carpet.red = carpet.luma * scale, carpet.blue * scale, carpet.red * scale
    _find_edge(planes, horizon, carpet, edge, np.empty(len(edge)))


@kernel
def _find_edge(
    planes: Bytes, horizon: tuple[float, float], carpet: Carpet, edge: Floats, tops: Floats
) -> None:
    """Whatever stands on the carpet hides some of it, so the edge is the convex hull of where it ends."""
    _, height, width = planes.shape
    count, step = len(edge), max(1, width // 160)
    for column in range(count):
        x, y = column * (width - 1) // (count - 1), height - 1
        highest, score, best, tops[column] = max(horizon[0] + horizon[1] * x, 0.0), 0.0, 0.0, height
        while y >= highest and carpet.luma:
            stride = step * (1 + int(3 * (y - highest) / height))  # finer towards the horizon
            score = max(
                score + (1.0 if _is_carpet(_colour(planes, x, y, step), carpet) else -0.8),
                best - min(6 + best, 30),
            )
            if score > best:
                best, tops[column] = score, max(y - stride, 0)
            y -= stride
    for column in range(count):  # One column alone does not count.
        left, right = tops[abs(column - 1)], tops[count - 1 - abs(count - 2 - column)]
        edge[column] = max(tops[column], min(left, right))
    first = 0
    while first < count - 1:
        last = first + 1
        for other in range(first + 2, count):
            if (edge[other] - edge[first]) * (last - first) <= (edge[last] - edge[first]) * (other - first):
                last = other
        for column in range(first + 1, last):
            edge[column] = edge[first] + (edge[last] - edge[first]) * (column - first) / (last - first)
        first = last


@kernel
def is_bare(planes: Bytes, carpet_row: Floats) -> bool:
    """Whether a grid that no near ball fits through shows only carpet."""
    carpet, (_, height, width) = records(carpet_row, Carpet)[0], planes.shape
    for at in range(17 * 13):
        x, y = at % 17 * (width - 1) // 16, at // 17 * (height - 1) // 12
        if not _is_carpet(_colour(planes, x, y, max(1, width // 160)), carpet):
            return False
    return True


@kernel
def edge_at(edge: Floats, share: float) -> float:
    """`share` is of the image's width."""
    place = min(max(share, 0.0), 0.9999) * (len(edge) - 1)
    return float(edge[int(place)] + (edge[int(place) + 1] - edge[int(place)]) * (place - int(place)))


@allocating_kernel
def find_line_points(
    planes: Bytes, carpet_row: Floats, edge: Floats, spacing: float, hidden: Floats, point_table: Floats
) -> int:
    """Gives their number. `hidden` has a row x0, y0, x1, y1 for each box in which white is no line."""
    carpet, points, (_, height, width) = (
        records(carpet_row, Carpet)[0],
        records(point_table, LinePoint),
        planes.shape,
    )
    unit, luma = max(width, height) / 320, planes[0].reshape(-1)
    margin, side, count = int(80 * unit) + LANES, max(1, int(unit + 0.5)), 0
    work = np.zeros((4, max(width, height) + 2 * margin), np.float32)
    columns, rows, top = int(width / spacing), int(height / spacing), edge.min()
    for scan in range(columns + rows if carpet.luma else 0):
        upright = scan < columns
        place = int((scan + 0.5) * width / columns if upright else (scan - columns + 0.5) * height / rows)
        first = int(max(edge_at(edge, place / width) - 4 * unit, 0.0)) if upright else 0
        length, start = (height - first, first * width + place) if upright else (width, place * width)
        if length < 8 or (not upright and place < top):
            continue
        along, across = (width, side) if upright else (1, side * width)
        _ridges(luma, start, along, across, length, margin, unit, work)
        at = 0
        while at < length and count < len(points):
            if work[2, margin + at] < 1:
                at += 1
                continue
            peak = at
            while at < length and (work[2, margin + at] >= 1 or at < peak + work[3, margin + peak]):
                peak, at = (at if work[2, margin + at] > work[2, margin + peak] else peak), at + 1
            middle, span, level = _measure(work[0], margin + peak, int(work[3, margin + peak]), unit)
            middle += first - margin
            x, y = (place + 0.5, middle) if upright else (middle, place + 0.5)
            free = span > 0 and y > edge_at(edge, x / width)
            for box in range(len(hidden)):
                free &= not (hidden[box, 0] < x < hidden[box, 2] and hidden[box, 1] < y < hidden[box, 3])
            if free and _is_white_on_carpet(planes, carpet, x, y, span / 2 + 2.5 * unit, upright):
                point = points[count]
                point.x, point.y, point.span, point.upright, point.level, point.segment = (
                    x,
                    y,
                    span,
                    upright,
                    level,
                    -1,
                )
                count += 1
    return count


@kernel
def _ridges(
    luma: Bytes, start: int, along: int, across: int, length: int, margin: int, unit: float, work: Floats
) -> None:
    """Where a stretch of any of the widths is brighter than both its sides.

    The rows of `work` get the running sums of luma and of its grain, then how many times too bright the best
    stretch that begins at each place is, and its width.
    """
    sums, grains, scores, widths = work[0], work[1], work[2], work[3]
    total, grain, last, before = 0, 0, 0, 0
    for at in range(length):
        pixel = start + at * along
        value = (
            int(luma[np.uint64(pixel - across)])
            + int(luma[np.uint64(pixel)])
            + int(luma[np.uint64(pixel + across)])
        )
        total, grain = total + value, grain + min(abs(value - before), value >> 2)
        sums[np.uint64(margin + at + 1)], grains[np.uint64(margin + at + 1)], last, before = (
            total,
            grain,
            value,
            last,
        )
    for at in range(
        margin
    ):  # Beyond both ends it is white, so that no line is found with one side out of view.
        sums[margin - at], sums[margin + length + at], grains[margin + length + at] = (
            -765 * at,
            total + 765 * at,
            grain,
        )
    calm = int(_CALM * unit)
    for at in range(margin, margin + length, LANES):
        rough, begin = (load(grains, at + calm) - load(grains, at - calm)) * (1 / calm), load(sums, at)
        best, chosen = begin * 0.0, begin * 0.0
        for each in _WIDTHS:
            size = max(int(each * unit), 1)
            gap, flank = 1 + size // 8, int(2 * unit) + size // 4
            left = load(sums, at - gap) - load(sums, at - gap - flank)
            right = load(sums, at + size + gap + flank) - load(sums, at + size + gap)
            side = larger(left, right) * (1 / flank)
            excess = (load(sums, at + size) - begin) * (1 / size) - side
            score = excess / (side * 0.1 + rough * (1.25 / sqrt(each)) + 12.0)
            if anywhere(score > 1.0):
                best, chosen = larger(score, best), where(score > best, size, chosen)
        store(scores, at, best)
        store(widths, at, chosen)


@kernel
def _measure(sums: Floats, first: int, size: int, unit: float) -> tuple[float, float, float]:
    """The middle of a bright stretch, its width at half its height, and the luma there."""
    gap, flank = 1 + size // 8, int(2 * unit) + size // 4
    left = float(sums[first - gap] - sums[first - gap - flank]) / flank
    right = float(sums[first + size + gap + flank] - sums[first + size + gap]) / flank
    bright, reach = float(sums[first + size] - sums[first]) / size, gap + flank // 2
    # Each edge lies where a sharp one would give the same sum of light.
    middle = first + size // 2
    before = float(sums[middle] - sums[first - reach]) - left * (middle - first + reach)
    after = float(sums[first + size + reach] - sums[middle]) - right * (first + size + reach - middle)
    before, after = before / (bright - left), after / (bright - right)
    return middle + (after - before) / 2, before + after, (2 * bright + left + right) / 12


@kernel
def _is_white_on_carpet(
    planes: Bytes, carpet: Carpet, x: float, y: float, reach: float, upright: bool
) -> bool:
    """A streak of sunlight is brighter than the carpet too, but just as green."""
    _, height, width = planes.shape
    dx, dy, step = (0.0, reach, max(1, width // 160)) if upright else (reach, 0.0, 1)
    if not (x - dx >= 0 and y - dy >= 0 and x + dx < width and y + dy < height):
        return False
    before, after = (
        _colour(planes, int(x - dx), int(y - dy), step),
        _colour(planes, int(x + dx), int(y + dy), step),
    )
    _, blue, red = _colour(planes, int(x), int(y), step)
    green = (before[1] + after[1]) / 2 * carpet.blue + (before[2] + after[2]) / 2 * carpet.red
    kept = 0.85 if reach < width / 70 else 0.62  # A thin line is mixed with the carpet's colour.
    paler = blue * carpet.blue + red * carpet.red < kept * green + 0.004
    pale = blue * blue + red * red < max(carpet.blue**2 + carpet.red**2, 0.04)
    return pale and paler and _is_carpet(before, carpet) and _is_carpet(after, carpet)
