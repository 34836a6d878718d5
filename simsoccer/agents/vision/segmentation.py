"""From pixels to regions: vignetting correction, colour classes, runs, connected regions and merging."""

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.vision.colours import ORANGE
from simsoccer.agents.vision.frame import (
    AREA,
    BOTTOM,
    COLOUR,
    LEFT,
    OWNER,
    RIGHT,
    RUN_COLOUR,
    RUN_END,
    RUN_PARENT,
    RUN_START,
    RUN_Y,
    SUM_X,
    SUM_Y,
    TOP,
    Bytes,
    Table,
)
from simsoccer.agents.vision.vignetting import GAIN_BITS
from simsoccer.core.compiled import Ints, allocating_kernel, kernel

_EACH_BYTE = 0x0101010101010101
_CHUNK = 1024  # pixels


@kernel
def correct_vignetting(raw: Bytes, table: NDArray[np.int16], out: Bytes) -> None:
    gains, offsets = table[0], table[1]
    for at in range(raw.size):  # The casts keep numba from widening, so the loop is vectorised.
        change = np.int32(np.int32(np.int32(raw[at]) - np.int32(128)) * np.int32(gains[at]))
        value = np.int32(np.int32(change + np.int32(offsets[at])) >> np.int32(GAIN_BITS))
        out[at] = min(max(np.int32(value + np.int32(128)), np.int32(0)), np.int32(255))


@allocating_kernel
def classify(pixels: Bytes, cells: Bytes, classes: Bytes) -> None:
    """All three are flat. Finding the cells and reading them are two loops, so the first is vectorised."""
    size = classes.size
    index = np.empty(_CHUNK, np.uint32)
    for start in range(0, size, _CHUNK):
        y, cb, cr = pixels[start:], pixels[size + start :], pixels[2 * size + start :]
        out = classes[start : start + _CHUNK]
        for at in range(out.size):
            index[at] = (y[at] >> 2 << 12) | (cb[at] >> 2 << 6) | (cr[at] >> 2)
        for at in range(out.size):
            out[at] = cells[index[at]]


@kernel
def find_runs(classes: Bytes, words: Ints, width: int, runs: Table) -> int:
    """List the runs of every class but none, green and white, which are passed eight pixels at a time."""
    count = 0
    for y in range(classes.size // width):
        at, end = y * width, (y + 1) * width
        while at < end and count < runs.shape[0]:
            if not (words[at >> 3] + (16 - ORANGE) * _EACH_BYTE) & (16 * _EACH_BYTE):
                at = (at | 7) + 1
                continue
            colour, start = np.int64(classes[at]), at
            at += 1
            if colour >= ORANGE:
                while at < end and classes[at] == colour:
                    at = (at | 7) + 1 if words[at >> 3] == colour * _EACH_BYTE else at + 1
                runs[count, RUN_Y], runs[count, RUN_COLOUR], runs[count, RUN_PARENT] = y, colour, count
                runs[count, RUN_START], runs[count, RUN_END] = start - y * width, min(at, end) - y * width
                count += 1
    return count


@allocating_kernel
def connect_runs(runs: Table, count: int, regions: Ints) -> int:
    """Join touching runs of one colour by union-find, and keep the largest regions."""
    above = 0
    for run in range(count):
        y, start = runs[run, RUN_Y], runs[run, RUN_START]
        while runs[above, RUN_Y] < y - 1 or (runs[above, RUN_Y] < y and runs[above, RUN_END] < start):
            above += 1
        other = above
        while runs[other, RUN_Y] < y and runs[other, RUN_START] <= runs[run, RUN_END]:
            if runs[other, RUN_COLOUR] == runs[run, RUN_COLOUR]:
                first, second = other, run
                while runs[first, RUN_PARENT] != first:
                    first = runs[first, RUN_PARENT]
                while runs[second, RUN_PARENT] != second:
                    second = runs[second, RUN_PARENT]
                root = min(first, second)
                runs[first, RUN_PARENT] = runs[second, RUN_PARENT] = root
                runs[run, RUN_PARENT] = runs[other, RUN_PARENT] = root
            other += 1

    sums = np.empty((count, regions.shape[1]), np.int64)
    for run in range(count):  # A parent comes before its children, so it already knows its root.
        root = runs[run, RUN_PARENT] = runs[runs[run, RUN_PARENT], RUN_PARENT]
        y, start, end = runs[run, RUN_Y], runs[run, RUN_START], runs[run, RUN_END]
        if root == run:
            sums[root, COLOUR], sums[root, TOP], sums[root, LEFT] = runs[run, RUN_COLOUR], y, start
            sums[root, AREA] = sums[root, RIGHT] = sums[root, OWNER] = 0
            sums[root, SUM_X] = sums[root, SUM_Y] = 0
        sums[root, AREA] += end - start
        sums[root, LEFT], sums[root, RIGHT] = min(sums[root, LEFT], start), max(sums[root, RIGHT], end)
        sums[root, BOTTOM] = y + 1
        sums[root, SUM_X] += (end - start) * (start + end)  # Both sums are doubled, to stay whole.
        sums[root, SUM_Y] += (end - start) * (2 * y + 1)

    kept = 0
    for run in range(count):
        if runs[run, RUN_PARENT] == run and sums[run, AREA] > 1:
            place = kept
            while place > 0 and regions[place - 1, AREA] < sums[run, AREA]:
                place -= 1
            kept = min(kept + 1, regions.shape[0])
            for row in range(kept - 1, place - 1, -1):
                for column in range(regions.shape[1]):
                    regions[row, column] = sums[run, column] if row == place else regions[row - 1, column]
    return kept


@kernel
def merge_regions(regions: Ints, count: int, density: float) -> int:
    """Mend what a highlight, a seam or a thin occluder split: near regions that fill their common box."""
    kept = 0
    for small in range(count):
        for big in range(kept + 1):
            if big == kept:
                for column in range(regions.shape[1]):
                    regions[kept, column] = regions[small, column]
                kept += 1
            elif regions[big, COLOUR] == regions[small, COLOUR]:
                a, b = regions[big], regions[small]
                left, right = min(a[LEFT], b[LEFT]), max(a[RIGHT], b[RIGHT])
                top, bottom = min(a[TOP], b[TOP]), max(a[BOTTOM], b[BOTTOM])
                apart = max(a[LEFT] - b[RIGHT], b[LEFT] - a[RIGHT], a[TOP] - b[BOTTOM], b[TOP] - a[BOTTOM])
                near = apart <= 1 + 0.4 * np.sqrt(b[AREA])
                if near and a[AREA] + b[AREA] >= density * (right - left) * (bottom - top):
                    a[LEFT], a[TOP], a[RIGHT], a[BOTTOM] = left, top, right, bottom
                    for column in (AREA, SUM_X, SUM_Y):
                        a[column] += b[column]
                    break
    return kept
