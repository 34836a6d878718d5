"""Beacons: two bands of like size, one on the other, on a white pole.

One band is a region. The other is probed for in the class image, because it may have run together with a goal
behind it, or be green.
"""

from simsoccer.agents.vision.colours import BLUE, GREEN, NONE, PINK, WHITE, YELLOW
from simsoccer.agents.vision.frame import BEACON, Bytes, Found, Region, View
from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import records

_OUTSIDE = 255
_ALL = 1e9


@kernel
def mark_green_bands(pixels: Bytes, classes: Bytes, edge: Floats, view_row: Floats) -> None:
    """A table's green is the carpet's. Beyond the field, let it be the bluer, stronger green of a band."""
    view = records(view_row, View)[0]
    height, width = classes.shape
    for x in range(width):
        horizon = view.horizon + view.slope * (x - width / 2)
        for y in range(int(min(max(edge[x] - 2, horizon, 0.0), height))):
            if classes[y, x] <= WHITE or classes[y, x] == BLUE:
                light, blue, red = float(pixels[0, y, x]), pixels[1, y, x] - 128.0, pixels[2, y, x] - 128.0
                if -red > 0.16 * light + 4 and abs(blue) < -0.55 * red:
                    classes[y, x] = GREEN
                elif classes[y, x] == GREEN:
                    classes[y, x] = NONE


@kernel
def find_beacons(
    classes: Bytes, region_table: Ints, region_count: int, view_row: Floats, least_confidence: float,
    least_band: float, green_bands: bool, found_table: Floats, count: int,
) -> int:  # fmt: skip
    """Every beacon. Regions within one are claimed, so that they make no goal and no ball.

    Bands lower than `least_band` pixels are left to `FaintBeacons`.
    """
    regions, found = records(region_table, Region), records(found_table, Found)
    view = records(view_row, View)[0]
    least_band *= 1.0 if view.posed else 0.5  # Without a pose, no other stage looks for the small ones.
    for index in range(region_count):
        region = regions[index]
        colour = region.colour
        if not PINK <= colour <= YELLOW or region.owner or region.area < 4:
            continue
        x, y = region.sum_x / (2 * region.area), region.sum_y / (2 * region.area)
        lean = view.splay * (x - classes.shape[1] / 2) - view.slope
        if region.right - region.left > 3 * (region.bottom - region.top) + 4:
            continue
        best, upper, lower, top, bottom, wide = least_confidence, 0, 0, 0.0, 0.0, 0.0
        for way in (1.0, -1.0):
            confidence, other, start, end, width = _pair(
                classes, colour, x, y, lean, way, 0.2 + 0.3 * view.posed, green_bands
            )
            if not view.posed:  # Nothing else will check it, so specks that happen to pair must not pass.
                confidence *= min(1.0, region.area / (16 * view.unit**2)) ** 2
            if confidence > best and abs(end - start) >= 2 * least_band:
                upper, lower = (colour, other) if way > 0 else (other, colour)
                best, top, bottom, wide = confidence, min(start, end), max(start, end), width
        if upper:
            out = found[count]
            out.kind, out.colour, out.detail, out.confidence = BEACON, upper, lower, best
            out.x0, out.y0, out.x1, out.y1 = x + lean * (top - y), top, x + lean * (bottom - y), bottom
            count += 1
            for each in range(region_count):
                area = 2 * regions[each].area
                aside, row = regions[each].sum_x / area - x, regions[each].sum_y / area
                within = abs(aside - lean * (row - y)) <= 0.7 * wide and top - wide / 2 <= row <= bottom + 1
                if within and area <= 3 * wide * (bottom - top):
                    regions[each].owner = 1
    return count


@kernel
def _at(classes: Bytes, x: float, y: float) -> int:
    if 0 <= x < classes.shape[1] and 0 <= y < classes.shape[0]:
        return int(classes[int(y), int(x)])
    return _OUTSIDE


@kernel
def _extent(classes: Bytes, colour: int, x: float, y: float, dx: float, dy: float, enough: float) -> float:
    """How many steps from (x, y) the colour lasts, across small holes. It stops once it has `enough`."""
    last, step = 0, 1
    while step - last <= 2 + last // 8 and last <= enough:
        if _at(classes, x + step * dx, y + step * dy) == colour:
            last = step
        step += 1
    return last + 0.5


@kernel
def _is_carpet(classes: Bytes, x: float, y: float, dx: float, dy: float, band: float) -> bool:
    """Whether the green at (x, y) goes on for much longer than a band. It spares measuring all of it."""
    along = _extent(classes, GREEN, x, y, dx, dy, 2 * band + 2)
    return along > 2 * band + 2


@kernel
def _pair(
    classes: Bytes, colour: int, x: float, y: float, lean: float, way: float, unsure: float, green_bands: bool
) -> tuple[float, int, float, float, float]:
    """Look for a second band below (`way` 1) or above (-1) the one at (x, y).

    `unsure` is how much a pixel of no class counts as one of the white pole.
    Gives the confidence, the second colour, the rows at which the pair starts and ends, and its width.
    """
    y = int(y) + 0.5
    back = _extent(classes, colour, x, y, -way * lean, -way, _ALL)
    forth = _extent(classes, colour, x, y, way * lean, way, _ALL)
    length = back + forth
    middle, other = 0, NONE
    for further in range(3):  # Blur leaves a seam of no class between the bands.
        middle = int(way) * int(forth + 0.5 + 0.45 * length + further)
        other = _at(classes, x + lean * middle, y + middle)
        if other != colour and PINK <= other <= YELLOW:
            break
    x2, y2 = x + lean * middle, y + middle
    if other == colour or not (other == GREEN or PINK <= other <= YELLOW):
        return 0.0, 0, 0.0, 0.0, 0.0
    if other == GREEN and _is_carpet(classes, x2, y2, way * lean, way, length):
        return 0.0, 0, 0.0, 0.0, 0.0
    back2 = _extent(classes, other, x2, y2, -way * lean, -way, _ALL)
    forth2 = _extent(classes, other, x2, y2, way * lean, way, _ALL)
    gap = max(abs(middle) - forth - back2, 0.0)
    width = _extent(classes, colour, x, y, 1.0, -lean, _ALL) + _extent(
        classes, colour, x, y, -1.0, lean, _ALL
    )
    width2 = _extent(classes, other, x2, y2, 1.0, -lean, _ALL) + _extent(
        classes, other, x2, y2, -1.0, lean, _ALL
    )
    start, end = y - way * (back + gap / 4), y2 + way * (forth2 + gap / 4)
    if way < 0 and back2 + forth2 > 1.5 * length + 1 and other != GREEN and length > 0.75 * width:
        end = y - forth - 1.5 * gap - length  # The top band runs into something of its colour behind it.
        alike = 0.5
    else:
        alike = (min(length, back2 + forth2) + 1) / (max(length, back2 + forth2) + 1)
    narrow, tall = min(width, width2), abs(end - start) / 2
    square = (min(narrow, tall) + 1) / (max(narrow, tall) + 1)
    flush = (narrow + 1) / (max(width, width2) + 1)
    if gap > 3 + 0.15 * length or min(alike, square) < 0.4 or tall < 2:
        return 0.0, 0, 0.0, 0.0, 0.0
    upper_width, lower_width = (width, width2) if way > 0 else (width2, width)
    if lower_width > 2 * upper_width + 3:
        return 0.0, 0, 0.0, 0.0, 0.0

    pole, foot = 0.0, max(start, end)
    for k in range(6):
        row = foot + 1 + tall * (0.1 + 0.1 * k)
        under = _at(classes, x + lean * (row - y) + 0.15 * narrow * (k % 3 - 1), row)
        pole += 1.0 if under == WHITE else 0.7 if under == _OUTSIDE else unsure if under == NONE else 0.0
    least_fit, least_pole = (0.55, 2) if green_bands else (0.65, 5)  # Mostly, green is the carpet.
    if other == GREEN and (min(alike, flush, square) < least_fit or pole < least_pole):
        return 0.0, 0, 0.0, 0.0, 0.0
    solid = 0
    for k in range(12):
        along = (k // 3 % 2 - 0.5) * 0.4  # of a band's length, from its middle
        row = y + way * (forth - back) / 2 + along * length
        if k >= 6:
            row = y2 + way * (min(forth2, length) - back2) / 2 + along * min(length, back2 + forth2)
        aside = 0.25 * narrow * (k % 3 - 1)
        solid += _at(classes, x + lean * (row - y) + aside, row) == (colour if k < 6 else other)
    confidence = (
        min(1.0, solid / 10) ** 2
        * min(1.0, alike / 0.75) ** 2
        * min(1.0, square / 0.65)
        * min(1.0, 0.4 + flush)
    )
    return confidence * min(1.0, 0.1 + pole / 4), other, start, end, narrow
