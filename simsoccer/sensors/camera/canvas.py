"""The memory that rays are cast into, and the camera that casts them."""

from typing import NamedTuple

import numpy as np

from simsoccer.core.lanes import LANES
from simsoccer.sensors.camera.backdrop import Backdrop
from simsoccer.sensors.camera.raycast import Packed, Rays, Singles, aim, cast_room, cast_shapes

NOBODY = (0, 0)  # the rows of a viewer without a body


class View(NamedTuple):
    """A camera on the field. Kernels get `view[:]`, since numba accepts a plain tuple much faster."""

    x: float
    y: float
    z: float
    yaw: float
    pitch: float
    roll: float
    fx: float  # pixels
    fy: float
    # A rolling shutter: the pixels by which the picture moves, right and down, from row to row.
    shear: float = 0.0
    stretch: float = 0.0

    def rays(self, width: int, height: int) -> Rays:
        return aim(self[:], width, height)


class Palette(NamedTuple):
    """By the number of a material."""

    colours: Packed
    glosses: Singles


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        size = 2 * height * -(-width // LANES) * LANES
        spare = np.zeros(size + LANES, np.uint32)
        start = -spare.ctypes.data // 4 % LANES  # A vector that straddles two lines of the cache is slow.
        self.layers: Packed = spare[start : start + size].reshape(2, height, -1)
        self._places = np.zeros(width + 3 * LANES, np.uint32)
        self.pixels: Packed = self.layers[0]  # Its rows may be longer than `width`.
        self.depths: Singles = self.layers[1].view(np.float32)

    def start(self, view: View, backdrop: Backdrop) -> None:
        cast_room(self.pixels, self.depths, self.width, view[:], backdrop.look, backdrop.texels, self._places)

    def add(
        self, view: View, backdrop: Backdrop, rows: Singles, palette: Palette, own: tuple[int, int] = NOBODY
    ) -> None:
        cast_shapes(
            self.pixels, self.depths, self.width, view[:], backdrop.look, backdrop.texels, rows, *palette, own
        )
