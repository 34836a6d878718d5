"""An image as the network takes it: reduced, and padded with black to whole blocks."""

import numpy as np
from numpy import uint16 as u16
from numpy import uint64 as u64

from simsoccer.agents.vision.frame import Bytes
from simsoccer.core.compiled import kernel

CLASSES = ("ball", "robot", "post")  # in the order of their numbers
BALL, ROBOT, POST = range(3)
BLOCK = 32  # pixels
WIDTH = 320  # pixels, about which the network has learned its sizes
_OTHER_NAMES = {
    "sportsball": BALL, "soccerball": BALL, "football": BALL, "nao": ROBOT, "player": ROBOT, "goalpost": POST,
}  # fmt: skip


def class_named(name: str) -> int | None:
    """The number for a name as data sets spell it, such as "Goal_post" or "balls"."""
    plain = "".join(filter(str.isalpha, name)).casefold().removesuffix("s")
    return CLASSES.index(plain) if plain in CLASSES else _OTHER_NAMES.get(plain)


class Feed:
    """The two inputs, for images of one size. `image` is reduced by the whole factor `scale`."""

    def __init__(self, width: int, height: int, wanted_width: int = WIDTH) -> None:
        self.scale = scale = max(1, round(max(width, height) / wanted_width))
        rows, columns = (-(-size // (scale * BLOCK)) * BLOCK for size in (height, width))
        self.image = np.full((1, 3, rows, columns), 128, np.uint8)
        self.image[0, 0] = 0
        self.luma = np.zeros((1, 1, rows * scale, columns * scale), np.uint8)
        self._whole = self.luma[0, 0, :height, :width]
        self._reduced = self.image[0, :, : height // scale, : width // scale]

    def fill(self, planes: Bytes) -> None:
        self._whole[...] = planes[0]
        if self.scale == 1:
            self._reduced[...] = planes
        else:
            whole = np.ascontiguousarray(planes).view()
            whole.flags.writeable = False  # so that one compiled kernel serves every caller
            _reduce(whole, self.scale, self.image)


@kernel
def _reduce(planes: Bytes, scale: int, image: Bytes) -> None:
    height, width = planes.shape[1] // scale, planes.shape[2] // scale
    for channel in range(3):
        for v in range(height):
            if scale == 2:  # The usual case, as a loop that is vectorised.
                upper, lower, out = planes[channel, 2 * v], planes[channel, 2 * v + 1], image[0, channel, v]
                for u in range(u64(width)):
                    left, right = u + u, u + u + u64(1)
                    out[u] = u16(
                        u16(upper[left]) + u16(upper[right]) + u16(lower[left]) + u16(lower[right]) + u16(2)
                    ) >> u16(2)
                continue
            for column in range(width):
                total = 0
                for cell in range(scale * scale):
                    total += int(planes[channel, v * scale + cell // scale, column * scale + cell % scale])
                image[0, channel, v, column] = total // (scale * scale)
