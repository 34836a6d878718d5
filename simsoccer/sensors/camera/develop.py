"""Turn cast pixels into what the sensor delivers: exposed, blurred, vignetted and noisy.

The arithmetic is in 16 bits where it can be, which doubles the pixels in a vector.
"""

import numpy as np
from numpy import float32 as f32
from numpy import int16 as i16
from numpy import int32 as i32
from numpy import uint16 as u16
from numpy import uint64 as u64
from numpy.typing import NDArray

from simsoccer.core.compiled import allocating_kernel, kernel

Bytes = NDArray[np.uint8]

MARGIN = 20  # pixels round the working planes, for the blur to reach into
_LONGEST_STREAK = 32.0  # pixels; its passes together reach less far than the margin
_THIRD = u16(85)
_SOFTNESS = u16(44)  # of 256: what the lens spreads to each neighbour
_GLARE = f32(165)  # Light above this is a highlight, which has the lamp's colour and not the surface's.


@allocating_kernel
def develop(
    pixels: NDArray[np.uint32],
    gain: float,
    streak: tuple[float, float],
    work: Bytes,
    vignetting: Bytes,
    pivots: tuple[int, int, int],
    noise: NDArray[np.int8],
    starts: tuple[int, int, int],
    out: Bytes,
) -> None:
    """Fill `out`, of shape (3, height, width).

    `streak` is how far the picture moved while the shutter was open, in pixels right and down. `work` has
    shape (2, 3, height + 2 MARGIN, width + 2 MARGIN). Vignetting pulls each value `vignetting` / 128
    of the way to its channel's pivot. A channel's noise is its row of `noise`, from its entry of `starts` on.
    """
    length = max(abs(streak[0]), abs(streak[1]), 1e-9)
    scale = min(1.0, _LONGEST_STREAK / length)
    x, y, stride = streak[0] * scale, streak[1] * scale, work.shape[3]
    across, down = 3 + int(abs(x) * 0.5), 3 + int(abs(y) * 0.5)  # how far all passes reach together
    used = slice((MARGIN - down) * stride, (MARGIN + out.shape[1] + down) * stride)
    _expose(pixels, f32(gain), work[0])
    for channel in range(3):
        _extend(work[0, channel], across, down)
        source, target = work[0, channel].ravel(), work[1, channel].ravel()
        # Three taps at a third of the streak, at a ninth and so on add up to an even smear.
        for part in (3, 9, 27):
            offset = abs(round(y / part) * stride + round(x / part))
            if offset > 0:
                _spread(source[used], target[used], u64(offset), _THIRD)
                source, target = target, source
        # Colour has half the resolution of brightness.
        _spread(source[used], target[used], u64(1), _SOFTNESS if channel == 0 else _THIRD)
        grain = noise[channel, starts[channel] :]
        _finish(target, u64(stride), vignetting[channel], i16(pivots[channel]), grain, out[channel])


@kernel
def _expose(pixels: NDArray[np.uint32], gain: f32, planes: Bytes) -> None:
    height, width = len(pixels), planes.shape[2] - 2 * MARGIN
    gain, grey, top, margin = gain / f32(128), f32(128), f32(255), u64(MARGIN)
    for v in range(u64(height)):
        for u in range(u64(width)):
            pixel = pixels[v, u]
            light = f32(i32(pixel >> 24))
            glare = light - _GLARE if light > _GLARE else f32(0)
            luma = (f32(i32(pixel & 255)) * (light - glare) + glare * f32(110)) * gain
            strength = (light - glare * f32(2.2)) * gain
            blue = i32((f32(i32((pixel >> 8) & 255)) - grey) * strength + f32(128.5))
            red = i32((f32(i32((pixel >> 16) & 255)) - grey) * strength + f32(128.5))
            planes[0, v + margin, u + margin] = i32(luma + f32(0.5) if luma < top else top)
            planes[1, v + margin, u + margin] = min(max(blue, i32(0)), i32(255))
            planes[2, v + margin, u + margin] = min(max(red, i32(0)), i32(255))


@kernel
def _extend(plane: Bytes, across: int, down: int) -> None:
    """Repeat the picture's border outwards."""
    first, bottom, right = u64(MARGIN), u64(plane.shape[0] - MARGIN - 1), u64(plane.shape[1] - MARGIN - 1)
    for step in range(u64(1), u64(across + 1)):
        for v in range(first, bottom + u64(1)):
            plane[v, first - step] = plane[v, first]
            plane[v, right + step] = plane[v, right]
    for step in range(u64(1), u64(down + 1)):
        for u in range(u64(plane.shape[1])):
            plane[first - step, u] = plane[first, u]
        for u in range(u64(plane.shape[1])):
            plane[bottom + step, u] = plane[bottom, u]


@kernel
def _mix(before: np.uint8, value: np.uint8, after: np.uint8, weight: u16) -> u16:
    sides, middle = u16(u16(before) + u16(after)), u16(u16(256) - u16(weight + weight))
    return u16(u16(u16(sides * weight) + u16(u16(value) * middle) + u16(128)) >> u16(8))


@kernel
def _spread(source: Bytes, target: Bytes, offset: u64, weight: u16) -> None:
    """Mix into each value `weight` / 256 of those that lie `offset` before it and after it."""
    for i in range(u64(len(source)) - offset - offset):
        target[i + offset] = _mix(source[i], source[i + offset], source[i + offset + offset], weight)


@kernel
def _finish(source: Bytes, stride: u64, pull: Bytes, pivot: i16, noise: NDArray[np.int8], out: Bytes) -> None:
    """The lens's softness from row to row, then vignetting and the noise."""
    height, width = out.shape
    for v in range(u64(height)):
        first, above = v * u64(width), (v + u64(MARGIN - 1)) * stride + u64(MARGIN)
        middle, below = above + stride, above + stride + stride
        for u in range(u64(width)):
            value = i16(_mix(source[above + u], source[middle + u], source[below + u], _SOFTNESS))
            shift = i16(i16(i16(i16(pivot - value) * i16(pull[v, u])) + i16(64)) >> i16(7))
            value = i16(i16(value + shift) + i16(noise[first + u]))
            out[v, u] = min(max(value, i16(0)), i16(255))
