"""From pixels to regions: vignetting correction, colour classes, runs, connected regions and merging."""

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.vision.colours import ORANGE
from simsoccer.agents.vision.frame import Bytes, Region, Run, Table
from simsoccer.agents.vision.vignetting import GAIN_BITS
from simsoccer.core.compiled import Ints, allocating_kernel, kernel
from simsoccer.core.records import records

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
def find_runs(classes: Bytes, words: Ints, width: int, run_table: Table) -> int:
    """List the runs of every class but none, green and white, which are passed eight pixels at a time."""
    runs = records(run_table, Run)
    count = 0
    for y in range(classes.size // width):
        at, end = y * width, (y + 1) * width
        while at < end and count < len(runs):
            if not (words[at >> 3] + (16 - ORANGE) * _EACH_BYTE) & (16 * _EACH_BYTE):
                at = (at | 7) + 1
                continue
            colour, start = int(np.int64(classes[at])), at
            at += 1
            if colour >= ORANGE:
                while at < end and classes[at] == colour:
                    at = (at | 7) + 1 if words[at >> 3] == colour * _EACH_BYTE else at + 1
                runs[count].y, runs[count].colour, runs[count].parent = y, colour, count
                runs[count].start, runs[count].end = start - y * width, min(at, end) - y * width
                count += 1
    return count


@allocating_kernel
def connect_runs(run_table: Table, count: int, region_table: Ints) -> int:
    """Join touching runs of one colour by union-find, and keep the largest regions."""
    runs, regions = records(run_table, Run), records(region_table, Region)
    above = 0
    for run in range(count):
        y, start = runs[run].y, runs[run].start
        while runs[above].y < y - 1 or (runs[above].y < y and runs[above].end < start):
            above += 1
        other = above
        while runs[other].y < y and runs[other].start <= runs[run].end:
            if runs[other].colour == runs[run].colour:
                first, second = other, run
                while runs[first].parent != first:
                    first = runs[first].parent
                while runs[second].parent != second:
                    second = runs[second].parent
                root = min(first, second)
                runs[first].parent = runs[second].parent = root
                runs[run].parent = runs[other].parent = root
            other += 1

    sum_table = np.empty((count, region_table.shape[1]), np.int64)
    sums = records(sum_table, Region)
    for run in range(count):  # A parent comes before its children, so it already knows its root.
        root = runs[run].parent = runs[runs[run].parent].parent
        y, start, end = runs[run].y, runs[run].start, runs[run].end
        if root == run:
            sums[root].colour, sums[root].top, sums[root].left = runs[run].colour, y, start
            sums[root].area = sums[root].right = sums[root].owner = 0
            sums[root].sum_x = sums[root].sum_y = 0
        sums[root].area += end - start
        sums[root].left, sums[root].right = min(sums[root].left, start), max(sums[root].right, end)
        sums[root].bottom = y + 1
        sums[root].sum_x += (end - start) * (start + end)
        sums[root].sum_y += (end - start) * (2 * y + 1)

    kept = 0
    for run in range(count):
        if runs[run].parent == run and sums[run].area > 1:
            place = kept
            while place > 0 and regions[place - 1].area < sums[run].area:
                place -= 1
            kept = min(kept + 1, len(regions))
            for row in range(kept - 1, place - 1, -1):
                for column in range(region_table.shape[1]):
                    moved = sum_table[run, column] if row == place else region_table[row - 1, column]
                    region_table[row, column] = moved
    return kept


@kernel
def merge_regions(region_table: Ints, count: int, density: float) -> int:
    """Mend what a highlight, a seam or a thin occluder split: near regions that fill their common box."""
    regions = records(region_table, Region)
    kept = 0
    for small in range(count):
        for big in range(kept + 1):
            if big == kept:
                for column in range(region_table.shape[1]):
                    region_table[kept, column] = region_table[small, column]
                kept += 1
            elif regions[big].colour == regions[small].colour:
                a, b = regions[big], regions[small]
                left, right = min(a.left, b.left), max(a.right, b.right)
                top, bottom = min(a.top, b.top), max(a.bottom, b.bottom)
                apart = max(a.left - b.right, b.left - a.right, a.top - b.bottom, b.top - a.bottom)
                near = apart <= 1 + 0.4 * np.sqrt(b.area)
                if near and a.area + b.area >= density * (right - left) * (bottom - top):
                    a.left, a.top, a.right, a.bottom = left, top, right, bottom
                    a.area, a.sum_x, a.sum_y = a.area + b.area, a.sum_x + b.sum_x, a.sum_y + b.sum_y
                    break
    return kept
