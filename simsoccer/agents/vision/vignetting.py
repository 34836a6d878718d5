"""Vignetting: how a lens darkens and tints an image towards its corners.

The model is that of "Road to RoboCup 2006: rUNSWift 2006 Behaviors & Vision Optimizations". In each channel,
a true value v at distance d from its centre is seen as v + sum of (a_k v + b_k) d^k, for k = 1 to 3.
"""

from functools import lru_cache
from math import hypot
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy import int16 as i16
from numpy import uint16 as u16
from numpy import uint64 as u64
from numpy.typing import NDArray

from simsoccer.agents.vision.bitmasks import LANES, prefetch
from simsoccer.agents.vision.frame import Bytes
from simsoccer.core.checking import Spec
from simsoccer.core.compiled import kernel

_GAIN_BITS, _OFFSET_BITS = 6, 4  # of the fraction
_AHEAD = 4096  # bytes. A new image is in no near cache, and the processor does not look ahead past a page.
_BANDS = 40  # of rows

Correction = tuple[Bytes, NDArray[np.int16]]  # gains and offsets, by channel, band and column
_Term = Annotated[float, Meta(ge=-1e5, le=1e5)]


class ChannelVignetting(Spec, frozen=True):
    """Lengths are in half diagonals of the image, so that one model serves a camera at every size."""

    centre: tuple[_Term, _Term]  # right of and below the image's middle
    a: tuple[_Term, _Term, _Term]
    b: tuple[_Term, _Term, _Term]


Vignetting = tuple[ChannelVignetting, ChannelVignetting, ChannelVignetting]  # Y, Cb, Cr


def distance_powers(centre: tuple[float, float], width: int, height: int) -> NDArray[np.float64]:
    """d, d^2 and d^3 of every pixel, in shape (height, width, 3)."""
    half = hypot(width, height) / 2
    xs = (np.arange(width) + 0.5 - width / 2) / half - centre[0]
    ys = (np.arange(height) + 0.5 - height / 2) / half - centre[1]
    squared = xs[None, :] ** 2 + ys[:, None] ** 2
    return np.stack([np.sqrt(squared), squared, squared * np.sqrt(squared)], axis=-1)


@lru_cache(maxsize=4)
def correction_table(vignetting: Vignetting, width: int, height: int) -> Correction:
    """The inverse, as gains and offsets. Robots share it, and so do the rows of a band: it stays in cache.

    The offset makes up for the gain's rounding at 128, the value of no colour, so that nothing is tinted.
    """
    bands = min(height, _BANDS)
    rows = np.arange(height) * bands // height == np.arange(bands)[:, None]
    gains, offsets = np.empty((2, 3, bands, width))
    for channel, each in enumerate(vignetting):
        powers = distance_powers(each.centre, width, height)
        powers = np.array([powers[band].mean(axis=0) for band in rows])
        gain = 1 / np.maximum(1 + (powers * each.a).sum(axis=-1), 0.25)
        gains[channel] = np.rint(gain * 2**_GAIN_BITS).clip(0, 255)
        grey = (128 - (powers * each.b).sum(axis=-1)) * gain
        offsets[channel] = (grey + 0.5 - 128 * gains[channel] / 2**_GAIN_BITS) * 2**_OFFSET_BITS
    return gains.astype(np.uint8), np.rint(offsets).clip(-16000, 16000).astype(np.int16)


@kernel
def correct_vignetting(raw: Bytes, gains: Bytes, offsets: NDArray[np.int16], out: Bytes) -> None:
    """`raw` and `out` are flat. With these casts and an unsigned product, LLVM makes vectors of 16 bits."""
    bands, width = gains.shape[1], u64(gains.shape[2])
    height = raw.size // (3 * gains.shape[2])
    for channel in range(3):
        for y in range(height):
            at, band = u64(channel * height + y) * width, u64(y * bands) // u64(height)
            for ahead in range(_AHEAD, _AHEAD + gains.shape[2], LANES):
                prefetch(raw, np.int64(at) + ahead)
            for x in range(width):
                scaled = u16(u16(raw[at + x]) * u16(gains[channel, band, x])) >> u16(
                    _GAIN_BITS - _OFFSET_BITS
                )
                value = i16(i16(scaled) + offsets[channel, band, x])
                out[at + x] = min(max(i16(value >> i16(_OFFSET_BITS)), i16(0)), i16(255))
