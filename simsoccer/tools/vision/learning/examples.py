"""A frame with its labels."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simsoccer.agents.vision.frame import Bytes
from simsoccer.agents.vision.modern.feeding import CLASSES
from simsoccer.sensors.camera.boxes import Boxed
from simsoccer.sensors.camera.raycast import Singles

_LEAST_VISIBLE = {"ball": 0.3, "robot": 0.3, "post": 0.55}
_LEAST_SIZE = {"ball": 4.0, "robot": 14.0, "post": 2.8}  # pixels of the longer side, in an image 320 wide
_PLAIN_PART = 13.0  # likewise, of the shorter side of a robot that the image's border cuts


class Example(NamedTuple):
    planes: Bytes  # Y, Cb and Cr
    # A row for each thing: x0, y0, x1, y1, its class, and 1. With 0, finding it is no gain and no error.
    labels: Singles


def label_rows(things: Iterable[Boxed], width: int, height: int, scale: float = 1.0) -> Singles:
    """For things boxed in an image of this size, which the example shows `scale` times as large."""
    rows, unit = [], width / 320
    for kind, (x0, y0, x1, y1), visible, _ in things:
        cut = kind == "robot" and (min(x0, y0) <= 0 or x1 >= width or y1 >= height)
        plain = visible >= _LEAST_VISIBLE[kind] or (cut and min(x1 - x0, y1 - y0) >= _PLAIN_PART * unit)
        counts = plain and max(x1 - x0, y1 - y0) >= _LEAST_SIZE[kind] * unit
        if visible > 0:
            rows.append((x0 * scale, y0 * scale, x1 * scale, y1 * scale, CLASSES.index(kind), counts))
    return np.array(rows, np.float32).reshape(-1, 6)
