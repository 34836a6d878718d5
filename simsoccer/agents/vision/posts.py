"""Round goal posts in the class image: upright bars of a goal's colour that stand on the carpet."""

import numpy as np

from simsoccer.agents.vision.colours import GREEN
from simsoccer.agents.vision.frame import (
    BOTTOM,
    COLOUR,
    HORIZON,
    LEFT,
    RIGHT,
    SLOPE,
    SPLAY,
    TOP,
    Bytes,
)
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel

# A row of `bars`: its colour; its top and its foot; its width, square to its axis; whether carpet shows under
# it; and the side to which a crossbar leaves its top, which is 1 for the right, -1 for the left, or 0.
BAR_SIZE = 8
MOST_BARS = 12
_SHORTEST = 6  # px


@allocating_kernel
def find_bars(
    classes: Bytes, regions: Ints, region_count: int, colour: int, view: Floats, bars: Floats, count: int
) -> int:
    """Scan lines lean as upright things do, and are named by their column in the image's middle row."""
    height, width = classes.shape
    start, stop, top, bottom = 2 * width, -width, height, 0
    for index in range(region_count):
        region = regions[index]
        if region[COLOUR] == colour and region[BOTTOM] - region[TOP] >= _SHORTEST:
            slack = 2 + int((abs(view[SPLAY]) * width + 2 * abs(view[SLOPE])) * height / 3)
            start, stop = min(start, region[LEFT] - slack), max(stop, region[RIGHT] + slack)
            top, bottom = min(top, region[TOP]), max(bottom, region[BOTTOM])
    runs = np.zeros((max(stop - start, 0) + 1, 2), np.int64)
    for x in range(start, stop):
        runs[x - start, 0], runs[x - start, 1] = _lowest_run(classes, colour, view, x + 0.5, top, bottom)

    since = 0  # Neighbours whose runs overlap are one bar.
    for at in range(1, runs.shape[0]):
        if min(runs[at, 1], runs[at - 1, 1]) > max(runs[at, 0], runs[at - 1, 0]):
            continue
        if runs[since, 1] and count < bars.shape[0]:
            _describe(classes, colour, view, runs[since:at], start + since, bars[count])
            count += 1
        since = at
    return count


@kernel
def _along(classes: Bytes, view: Floats, x: float, y: float) -> float:
    """The column of scan line `x` in row `y`."""
    height, width = classes.shape
    return float(x + (view[SPLAY] * (x - width / 2) - view[SLOPE]) * (y - height / 2))


@kernel
def _class_at(classes: Bytes, view: Floats, x: float, y: int) -> int:
    """-1 outside the image."""
    column = _along(classes, view, x, y + 0.5)
    return (
        int(classes[y, int(column)]) if 0 <= column < classes.shape[1] and 0 <= y < classes.shape[0] else -1
    )


@kernel
def _lowest_run(
    classes: Bytes, colour: int, view: Floats, x: float, top: int, bottom: int
) -> tuple[int, int]:
    """Its first row and the row after its last, across small holes. A post's ends below the horizon."""
    horizon = min(view[HORIZON] + view[SLOPE] * (x - classes.shape[1] / 2), classes.shape[0] - 3)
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
def _describe(classes: Bytes, colour: int, view: Floats, runs: Ints, first: int, out: Floats) -> None:
    """Of the bar whose scan lines start at `first`. Only those that reach its foot are part of it."""
    foot, head = 0, classes.shape[0]
    for at in range(runs.shape[0]):
        foot = max(foot, runs[at, 1])
    for at in range(runs.shape[0]):
        head = min(head, runs[at, 0])
    # Width and axis come from the lower part, behind which there is carpet and no clutter.
    horizon = view[HORIZON] + view[SLOPE] * (first - classes.shape[1] / 2)
    upper = int(max(head, min(horizon + 0.5 * (foot - horizon), foot - _SHORTEST)))
    pixels, middle = 0, 0.0
    for at in range(-1, runs.shape[0] + 1):
        for y in range(upper, foot):
            if _class_at(classes, view, first + at + 0.5, y) == colour:
                pixels, middle = pixels + 1, middle + first + at + 0.5
    x, wide = middle / max(pixels, 1), pixels / (foot - upper)
    head = runs[min(max(int(x) - first, 0), runs.shape[0] - 1), 0]
    ground = 0
    for y in range(foot, foot + 5 + int(wide)):
        ground += _class_at(classes, view, x, y) == GREEN
    row = (upper + foot) / 2
    across = _along(classes, view, x + wide / 2, row) - _along(classes, view, x - wide / 2, row)
    lean = _along(classes, view, x, 1.0) - _along(classes, view, x, 0.0)
    out[0], out[1], out[2] = colour, _along(classes, view, x, head), head
    out[3], out[4], out[5] = _along(classes, view, x, foot), foot, across / np.sqrt(1 + lean * lean)
    out[6] = ground >= 2
    out[7] = _has_bar(classes, colour, view, x, head, wide, 1) - _has_bar(
        classes, colour, view, x, head, wide, -1
    )


@kernel
def _has_bar(classes: Bytes, colour: int, view: Floats, x: float, head: int, wide: float, way: int) -> int:
    """1 if something thin of the post's colour leaves its top to that side."""
    thin = 0
    for step in range(5):
        aside = wide + 1 + step * max(wide / 3, 1.0)
        reach, pixels = int(wide + 0.6 * aside) + 1, 0
        for y in range(head - reach, head + reach + 1):
            pixels += _class_at(classes, view, x + way * aside, y) == colour
        thin += 0 < pixels <= wide + 1
    return int(thin >= 4)
