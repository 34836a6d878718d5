"""Vignetting: how a lens darkens and tints an image towards its corners.

The model is that of "Road to RoboCup 2006: rUNSWift 2006 Behaviors & Vision Optimizations". In each channel,
a true value v at distance d from its centre is seen as v + sum of (a_k v + b_k) d^k, for k = 1 to 3.
"""

from functools import lru_cache
from math import hypot
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from simsoccer.core.checking import Spec

GAIN_BITS = 6  # of the fraction, in the tables of gains and offsets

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
def correction_table(vignetting: Vignetting, width: int, height: int) -> NDArray[np.int16]:
    """The inverse, as a gain and an offset for each value of an image's planes. Robots share it.

    It is about 128, the value of no colour, so that rounding the gain tints nothing.
    """
    table = np.empty((2, 3, height, width))
    for channel, each in enumerate(vignetting):
        powers = distance_powers(each.centre, width, height)
        gain = 1 / np.maximum(1 + (powers * each.a).sum(axis=-1), 0.25)
        table[:, channel] = gain, (128 - (powers * each.b).sum(axis=-1)) * gain - 127.5
    return np.asarray(np.rint(table * 2**GAIN_BITS).clip(-32768, 32767), np.int16).reshape(2, -1)
