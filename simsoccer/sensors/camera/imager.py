"""One kind of camera: its lens, its flaws, and the memory in which its frames are made."""

from math import radians, tan

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.optics import Image
from simsoccer.core.randomness import stream
from simsoccer.core.robot import Camera
from simsoccer.sensors.camera.canvas import Canvas
from simsoccer.sensors.camera.develop import MARGIN, Bytes, develop

_SPARE_NOISE = 1 << 16  # A frame's noise starts at one of so many places in the table.
_NOISE_FRAMES = 4093  # frames before the draws repeat


class Imager:
    """Cast into the `canvas`, and then ask for the `image`."""

    def __init__(self, camera: Camera, noise_sd: float, flicker: float, seed: int) -> None:
        self.width, self.height = width, height = camera.size
        self.fx, self.fy = (
            size / 2 / tan(radians(view) / 2) for size, view in zip(camera.size, camera.view_deg, strict=True)
        )  # pixels
        self.canvas = Canvas(width, height)
        self._work = np.zeros((2, 3, height + 2 * MARGIN, width + 2 * MARGIN), np.uint8)
        self._out = np.zeros((3, height, width), np.uint8)
        self._ring = _ring(camera)
        self._pivots = camera.ring_towards
        generator = stream(seed, "pixels")
        self._noise = _noise(generator, width * height + _SPARE_NOISE, noise_sd)
        self._starts = [
            (a, b, c) for a, b, c in generator.integers(_SPARE_NOISE, size=(_NOISE_FRAMES, 3)).tolist()
        ]
        self._gains: list[float] = (1 + flicker * generator.standard_normal(_NOISE_FRAMES)).tolist()

    def image(self, frame_number: int, level: float = 1.0, streak: tuple[float, float] = (0.0, 0.0)) -> Image:
        """`frame_number` picks noise and flicker. `streak` is the blur, in pixels right and down."""
        frame_number %= _NOISE_FRAMES
        develop(
            self.canvas.pixels, level * self._gains[frame_number], streak, self._work, self._ring,
            self._pivots, self._noise, self._starts[frame_number], self._out,
        )  # fmt: skip
        return Image(self.width, self.height, self._out.tobytes())


def _ring(camera: Camera) -> Bytes:
    """How far each pixel of each channel is pulled, in 128ths. It grows with the square of the radius."""
    width, height = camera.size
    x, y = np.arange(width) - (width - 1) / 2, np.arange(height)[:, None] - (height - 1) / 2
    corner = (width**2 + height**2) / 4
    pulls = [
        pull * ((x - shift) ** 2 + y**2) / corner
        for pull, shift in zip(camera.ring, camera.ring_shift, strict=True)
    ]
    return np.asarray(np.rint(128 * np.minimum(pulls, 0.99)), np.uint8)


def _noise(generator: np.random.Generator, count: int, sd: float) -> NDArray[np.int8]:
    """A row for each channel. Two neighbouring pixels share half of their colour's noise."""
    noise = generator.standard_normal((3, count), np.float32)
    noise[1:] = (noise[1:] + np.roll(noise[1:], 1, axis=1)) / np.sqrt(2)
    return np.asarray(np.rint(sd * noise).clip(-127, 127), np.int8)
