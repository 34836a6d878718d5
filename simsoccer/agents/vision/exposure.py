"""Bring an image to the level of light that the colour table is for. The carpet serves as the light meter."""

import numpy as np
from numpy import int32 as i32
from numpy import uint64 as u64

from simsoccer.agents.vision.colours import GREEN
from simsoccer.agents.vision.frame import Bytes, View
from simsoccer.core.compiled import Floats, allocating_kernel
from simsoccer.core.records import records

_TOLERATED = 1.35  # times brighter or darker. Training teaches a table this much.
_MOST_GAIN = 4.0
_ROWS, _COLUMNS = 6, 12  # of samples
_LEAST_SAMPLES = 12


@allocating_kernel
def carpet_level(pixels: Bytes, cells: Bytes, view_row: Floats, usual: int) -> int:
    """The median Y of what would be green at the `usual` Y. It is 0 if too little of that is in view.

    A `usual` of 0 is unknown: then it is of what is green as it is.
    """
    view = records(view_row, View)[0]
    _, height, width = pixels.shape
    top = min(max(view.horizon + abs(view.slope) * width / 2, height / 4), 0.9 * height)
    levels, count = np.zeros(256, np.uint8), 0
    for row in range(_ROWS):
        y = u64(top + (height - top) * (row + 0.5) / _ROWS)
        for column in range(_COLUMNS):
            x = u64((2 * column + 1) * width // (2 * _COLUMNS))
            light = usual if usual else int(pixels[0, y, x])
            gain = light / max(pixels[0, y, x], 1)
            cb = min(max(int((pixels[1, y, x] - 128.0) * gain) + 128, 0), 255)
            cr = min(max(int((pixels[2, y, x] - 128.0) * gain) + 128, 0), 255)
            green = (cells[u64(cb >> 2 << 12 | cr >> 2 << 6 | light >> 2)] == GREEN) & (gain < _MOST_GAIN)
            levels[pixels[0, y, x]] += green
            count += green
    if count < _LEAST_SAMPLES:
        return 0
    level, darker = -1, 0
    while 2 * darker < count:
        level += 1
        darker += levels[u64(level)]
    return level


def gain_for(level: int, usual: int) -> float:
    """Exactly 1 if the table can do without."""
    gain = usual / level if usual else 1.0
    return 1.0 if 1 / _TOLERATED < gain < _TOLERATED else gain


@allocating_kernel
def amplify(pixels: Bytes, gain: float) -> None:
    """In place. A gain above 1 amplifies noise, so it also smooths: Y along rows, and colour both ways."""
    _, height, width = pixels.shape
    plane, sums = np.empty((height, width), np.uint8), np.empty(width + 2, np.int32)
    factor, side = i32(gain * 256), i32(gain > 1)
    for channel in range(3):
        pivot, upright = i32(128 if channel else 0), i32(side if channel else 0)
        source, copy = pixels[channel].ravel(), plane.ravel()
        for at in range(source.size):
            copy[at] = source[at]
        for y in range(height):
            above, row, below = plane[max(y - 1, 0)], plane[y], plane[min(y + 1, height - 1)]
            out = pixels[channel, y]
            for x in range(u64(width)):
                bend = i32(i32(above[x]) + i32(below[x]) - 2 * i32(row[x]))
                sums[x + u64(1)] = i32(4 * (i32(row[x]) - pivot)) + i32(upright * bend)
            sums[0], sums[width + 1] = sums[1], sums[width]
            for x in range(u64(width)):
                middle = sums[x + u64(1)]
                total = i32(4 * middle + i32(side * i32(sums[x] + sums[x + u64(2)] - 2 * middle)))
                value = i32(i32(i32(total * factor + 2048) >> i32(12)) + pivot)
                out[x] = min(max(value, i32(0)), i32(255))
