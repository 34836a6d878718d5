"""From pixels to regions: colour classes, runs, connected regions and merging.

Indices are unsigned in the inner loops, since numba checks a signed one for counting from the end.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy import uint32 as u32

from simsoccer.agents.vision.bitmasks import LANES, bit_count, equal, lowest_bit, within
from simsoccer.agents.vision.colours import GREEN, ORANGE
from simsoccer.agents.vision.frame import Bytes, Region, Run, Table
from simsoccer.core.compiled import Ints, allocating_kernel, kernel
from simsoccer.core.records import records

if TYPE_CHECKING:
    u64 = int
else:
    u64 = np.uint64

_FEW = 16  # pixels of 64, up to which picking them out is quicker than looking all up


@allocating_kernel
def classify(pixels: Bytes, cells: Bytes, carpet: Ints, classes: Bytes) -> None:
    """The arrays are flat. `carpet` bounds Y, Cb and Cr in a box that is all green, and spares look-ups.

    `cells` are by Cb, Cr and Y, so that all the shades of a colour share a line of the processor's cache.
    """
    size, index = classes.size, np.empty(LANES, np.uint32)
    y, cb, cr = pixels[:size], pixels[size:], pixels[2 * size :]
    y0, y1, cb0, cb1, cr0, cr1 = carpet[0], carpet[1], carpet[2], carpet[3], carpet[4], carpet[5]
    whole = size - size % LANES
    for start in range(0, whole, LANES):
        first = u64(start)
        others = ~(within(y, start, y0, y1) & within(cb, start, cb0, cb1) & within(cr, start, cr0, cr1))
        if bit_count(others) > _FEW:  # Two loops, so that the first is vectorised.
            for k in range(u64(LANES)):
                index[k] = _cell(y[first + k], cb[first + k], cr[first + k])
            for k in range(u64(LANES)):
                classes[first + k] = cells[index[k]]
            continue
        for k in range(u64(LANES)):
            classes[first + k] = GREEN
        while others:
            at = first + u64(lowest_bit(others))
            classes[at] = cells[_cell(y[at], cb[at], cr[at])]
            others &= others - 1
    for rest in range(whole, size):
        classes[rest] = cells[_cell(y[rest], cb[rest], cr[rest])]


@kernel
def _cell(y: np.uint8, cb: np.uint8, cr: np.uint8) -> u32:
    return u32(u32(cb & 252) << 10 | u32(cr & 252) << 4 | u32(y) >> 2)


@kernel
def find_runs(padded: Bytes, width: int, height: int, run_table: Table) -> int:
    """List the runs of every class but none, green and white. A lone pixel, which is noise, makes none."""
    runs = records(run_table, Run)
    count, margin = 0, (padded.size - width * height) // 2
    for y in range(height):
        row = margin + y * width
        for x in range(0, width, LANES):
            at = row + x
            starts = within(padded, at, ORANGE, 255) & ~(-2 << min(width - x - 1, LANES - 1))
            if not starts:
                continue
            joined = equal(padded, at, at + 1)
            for aside in range(-1, 2):
                joined |= equal(padded, at, at - width + aside) | equal(padded, at, at + width + aside)
            starts &= joined & (~equal(padded, at, at - 1) | (x == 0))
            while starts and count < len(runs):
                start = end = x + lowest_bit(starts)
                starts &= starts - 1
                same = LANES
                while same == LANES and end < width:
                    same = lowest_bit(~equal(padded, row + end, row + end + 1))
                    end += same
                run = runs[u64(count)]
                run.y, run.colour, run.parent = y, padded[u64(row + start)], count
                run.start, run.end = start, min(end + 1, width)
                count += 1
    return count


@allocating_kernel
def connect_runs(run_table: Table, count: int, region_table: Ints) -> int:
    """Join touching runs of one colour by union-find, and keep the largest regions."""
    _join(run_table, count)
    return _largest(run_table, count, np.zeros((2, count + 1), np.int64), region_table)


@kernel
def _join(run_table: Table, count: int) -> None:
    runs, one = records(run_table, Run), u64(1)
    above = u64(0)
    for index in range(u64(count)):
        run, root = runs[index], u64(index)
        y, start, end, colour = run.y, run.start, run.end, run.colour
        place = (y - 1) << 32 | start  # Runs are in order of this key.
        while runs[above].y << 32 | runs[above].end < place:
            above += one
        other, place = above, (y - 1) << 32 | end
        while runs[other].y << 32 | runs[other].start <= place:
            if runs[other].colour == colour:
                first = u64(runs[other].parent)
                while u64(runs[first].parent) != first:
                    first = u64(runs[first].parent)
                later, root = max(first, root), min(first, root)
                runs[later].parent = runs[other].parent = run.parent = int(root)
            other += one


@kernel
def _largest(run_table: Table, count: int, scratch: Ints, region_table: Ints) -> int:
    runs, regions = records(run_table, Run), records(region_table, Region)
    areas, keys, roots = scratch[0], scratch[1], 0
    for index in range(count):  # A parent comes before its children, so it already knows its root.
        run = runs[u64(index)]
        root = run.parent = runs[u64(run.parent)].parent
        areas[u64(root)] += run.end - run.start
    for index in range(count):  # Of two with one area, the first has the greater key.
        keys[u64(roots)] = areas[u64(index)] << 32 | count - index
        roots += areas[u64(index)] > 1
        areas[u64(index)] = -1
    least = 2
    while roots > 2 * len(regions):  # Ranking takes the square of their number, so drop the smallest first.
        least, larger = least + 1 + least // 4, 0
        for each in range(u64(roots)):
            larger += keys[each] >= least << 32
        if larger < len(regions):
            break
        larger = 0
        for each in range(u64(roots)):
            keys[u64(larger)] = key = keys[each]
            larger += key >= least << 32
        roots = larger
    for each in range(u64(roots)):
        key, rank = keys[each], 0
        for other in range(u64(roots)):
            rank += keys[other] > key
        if rank < len(regions):
            root = count - (key & 0xFFFFFFFF)
            region, run = regions[rank], runs[root]
            region.colour, region.area, region.top, region.left = run.colour, key >> 32, run.y, run.start
            region.right = region.owner = region.sum_x = region.sum_y = 0
            areas[root] = rank
    for index in range(count):
        run = runs[u64(index)]
        rank, y, start, end = areas[u64(run.parent)], run.y, run.start, run.end
        if rank >= 0:
            region = regions[u64(rank)]
            region.left, region.right, region.bottom = min(region.left, start), max(region.right, end), y + 1
            region.sum_x += (end - start) * (start + end)
            region.sum_y += (end - start) * (2 * y + 1)
    return min(roots, len(regions))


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
