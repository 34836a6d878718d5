"""Round goal posts in the class image: upright bars of a goal's colour that stand on the carpet."""

from collections.abc import Sequence

import numpy as np

from simsoccer.agents.vision.colours import GREEN
from simsoccer.agents.vision.frame import Bytes, Region, View
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel
from simsoccer.core.records import Record, records

MOST_BARS = 12
_SHORTEST = 6  # px


class Bar(Record):
    colour: float
    x0: float  # its top
    y0: float
    x1: float  # its foot
    y1: float
    width: float  # square to its axis
    on_carpet: float  # 1 if carpet shows under it
    crossbar: float  # the side to which one leaves its top: 1 for the right, -1 for the left, or 0


class _Span(Record):
    """The rows of a post's colour on one scan line."""

    head: int
    foot: int


@allocating_kernel
def find_bars(
    classes: Bytes,
    region_table: Ints,
    region_count: int,
    colour: int,
    view_row: Floats,
    bars: Floats,
    count: int,
) -> int:
    """Scan lines lean as upright things do, and are named by their column in the image's middle row."""
    regions, view = records(region_table, Region), records(view_row, View)[0]
    height, width = classes.shape
    start, stop, top, bottom = 2 * width, -width, height, 0
    for index in range(region_count):
        region = regions[index]
        if region.colour == colour and region.bottom - region.top >= _SHORTEST:
            slack = 2 + int((abs(view.splay) * width + 2 * abs(view.slope)) * height / 3)
            start, stop = min(start, region.left - slack), max(stop, region.right + slack)
            top, bottom = min(top, region.top), max(bottom, region.bottom)
    runs = records(np.zeros((max(stop - start, 0) + 1, 2), np.int64), _Span)
    for x in range(start, stop):
        runs[x - start].head, runs[x - start].foot = _lowest_run(classes, colour, view, x + 0.5, top, bottom)

    since = 0  # Neighbours whose runs overlap are one bar.
    for at in range(1, len(runs)):
        if min(runs[at].foot, runs[at - 1].foot) > max(runs[at].head, runs[at - 1].head):
            continue
        if runs[since].foot and count < bars.shape[0]:
            _describe(classes, colour, view, runs[since:at], start + since, records(bars, Bar)[count])
            count += 1
        since = at
    return count


@kernel
def _along(classes: Bytes, view: View, x: float, y: float) -> float:
    """The column of scan line `x` in row `y`."""
    height, width = classes.shape
    return float(x + (view.splay * (x - width / 2) - view.slope) * (y - height / 2))


@kernel
def _class_at(classes: Bytes, view: View, x: float, y: int) -> int:
    """-1 outside the image."""
    column = _along(classes, view, x, y + 0.5)
    return (
        int(classes[y, int(column)]) if 0 <= column < classes.shape[1] and 0 <= y < classes.shape[0] else -1
    )


@kernel
def _lowest_run(classes: Bytes, colour: int, view: View, x: float, top: int, bottom: int) -> tuple[int, int]:
    """Its first row and the row after its last, across small holes. A post's ends below the horizon."""
    horizon = min(view.horizon + view.slope * (x - classes.shape[1] / 2), classes.shape[0] - 3)
    head = foot = 0
    for y in range(bottom - 1, top - 1, -1):
        if _class_at(classes, view, x, y) == colour:
            head, foot = y, foot if foot else y + 1
        elif foot and head - y > 2 + (foot - head) // 8:
            if foot - head >= _SHORTEST:
                break
            foot = 0
        elif not foot and y < horizon:
            break
    return (head, foot) if foot - head >= _SHORTEST and foot > horizon else (0, 0)


@kernel
def _describe(classes: Bytes, colour: int, view: View, runs: Sequence[_Span], first: int, out: Bar) -> None:
    """Of the bar whose scan lines start at `first`. Only those that reach its foot are part of it."""
    foot, head = 0, classes.shape[0]
    for at in range(len(runs)):
        foot = max(foot, runs[at].foot)
    for at in range(len(runs)):
        head = min(head, runs[at].head)
    # Width and axis come from the lower part, behind which there is carpet and no clutter.
    horizon = view.horizon + view.slope * (first - classes.shape[1] / 2)
    upper = int(max(head, min(horizon + 0.5 * (foot - horizon), foot - _SHORTEST)))
    pixels, middle = 0, 0.0
    for at in range(-1, len(runs) + 1):
        for y in range(upper, foot):
            if _class_at(classes, view, first + at + 0.5, y) == colour:
                pixels, middle = pixels + 1, middle + first + at + 0.5
    x, wide = middle / max(pixels, 1), pixels / (foot - upper)
    head = runs[min(max(int(x) - first, 0), len(runs) - 1)].head
    ground = 0
    for y in range(foot, foot + 5 + int(wide)):
        ground += _class_at(classes, view, x, y) == GREEN
    row = (upper + foot) / 2
    across = _along(classes, view, x + wide / 2, row) - _along(classes, view, x - wide / 2, row)
    lean = _along(classes, view, x, 1.0) - _along(classes, view, x, 0.0)
    out.colour, out.x0, out.y0 = colour, _along(classes, view, x, head), head
    out.x1, out.y1, out.width = _along(classes, view, x, foot), foot, across / np.sqrt(1 + lean * lean)
    out.on_carpet = ground >= 2
    out.crossbar = _has_bar(classes, colour, view, x, head, wide, 1) - _has_bar(
        classes, colour, view, x, head, wide, -1
    )


@kernel
def _has_bar(classes: Bytes, colour: int, view: View, x: float, head: int, wide: float, way: int) -> int:
    """1 if something thin of the post's colour leaves its top to that side."""
    thin = 0
    for step in range(5):
        aside = wide + 1 + step * max(wide / 3, 1.0)
        reach, pixels = int(wide + 0.6 * aside) + 1, 0
        for y in range(head - reach, head + reach + 1):
            pixels += _class_at(classes, view, x + way * aside, y) == colour
        thin += 0 < pixels <= wide + 1
    return int(thin >= 4)
