"""The buffers that vision's stages fill, one after another.

Image coordinates run right and down from the top left corner, so a pixel's centre is at +0.5.
Kernels freeze these constants and records, so after changing one, delete the `__pycache__` beside this file.
"""

from functools import lru_cache
from threading import get_ident

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.vision.bitmasks import LANES
from simsoccer.core.records import Int32, Record, as_row, blank_table
from simsoccer.core.records import width as row_width

Bytes = NDArray[np.uint8]
Table = NDArray[np.int32]

FAR = 1e6  # The focal length, and how far up the horizon and the field's edge are, when unknown.
MOST_REGIONS = 48
BALL, BEACON, GOAL, MOUTH, POST, GAP, ROBOT, LINE, FAINT_BEACON = range(9)  # the kinds of `Found`
LARGEST_FAINT = 8.0  # px, in an image 208 wide. In dim light, a smaller band's class is not believed.
OUTLINE_POINTS = 32  # round the centre circle
_MOST_FOUND = 160


class View(Record):
    """What the camera's pose, if it is known, says about the image.

    Going down a row, an upright thing moves right by `splay` for each column that it is right of the middle,
    less `slope`.
    """

    unit: float  # the image's size as a multiple of 208 pixels
    posed: float = 0.0  # 1 if the pose is known
    focal: float = FAR
    horizon: float = -FAR  # its row in the middle column
    slope: float = 0.0  # by which it falls in a column
    splay: float = 0.0
    ball_rate: float = 0.0  # a ball's radius, over its foot's distance from the horizon


class Run(Record):
    """Pixels of one colour in a row. Runs and boxes end before their last coordinate."""

    y: Int32
    start: Int32
    end: Int32
    colour: Int32
    parent: Int32


class Region(Record):
    colour: int
    area: int
    left: int
    top: int
    right: int
    bottom: int
    sum_x: int  # of its pixels' centres. Both sums are doubled, to stay whole.
    sum_y: int
    owner: int  # 0 until a detector claims it


class Found(Record):
    """Something in the image. What `detail` and the two points are depends on its kind.

    BALL      see `FoundBall`
    BEACON    colour: on top; detail: the colour below; the top and the bottom of its two bands. So too
              FAINT_BEACON, whose size is less sure
    GOAL      its box
    POST      detail: 1 left or -1 right, doubled if the top is out of view; its top and its foot
    MOUTH     detail: the goal's width, negative if the image may cut it; the top and the foot of its middle
    GAP       its left and its right end, on the ground
    ROBOT     colour: of the uniform, or none for another obstacle; detail: its area; its box, to the feet
    LINE      its two ends
    """

    kind: float
    colour: float
    detail: float
    confidence: float
    x0: float
    y0: float
    x1: float
    y1: float


class FoundBall(Record):
    """A `Found` whose kind is BALL."""

    kind: float
    colour: float
    outline: float  # the share of it that fits
    confidence: float
    x: float
    y: float
    radius: float
    angle: float  # of that radius


@lru_cache(maxsize=8)
def shared_pixels(width: int, height: int, thread: int) -> tuple[Bytes, Bytes]:
    """Flat, and by channel, row and column. A thread's robots take turns on them, so they stay in cache."""
    flat = np.zeros(3 * width * height, np.uint8)
    return flat, flat.reshape(3, height, width)


class ImageBuffers:
    """One image on its way through vision. The next image of the same size overwrites it."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.unit, size = max(width, height) / 208, width * height
        self.raw: Bytes = np.zeros(3 * size, np.uint8)  # the camera's planes, flat
        # After vignetting and exposure are corrected. They last only until any detector loads an image.
        self.flat_pixels, self.pixels = shared_pixels(width, height, get_ident())
        margin = width + 2 * LANES  # Runs are sought many pixels at a time, and in the rows above and below.
        self.padded_classes: Bytes = np.zeros(size + 2 * margin, np.uint8)
        self.flat_classes = self.padded_classes[margin:-margin]
        self.classes = self.flat_classes.reshape(height, width)
        self.runs: Table = np.zeros((size // 4 + width, row_width(Run)), np.int32)
        self.regions = np.zeros((MOST_REGIONS, row_width(Region)), np.int64)  # the largest first
        self.region_count = 0
        self.edge = np.full(width, -FAR)  # for each column, the row at which the field ends
        self.gain = 1.0  # by which `pixels` were amplified
        self.level = 0  # the carpet's Y in `pixels`; 0 if unknown
        self.circle = np.zeros((OUTLINE_POINTS, 2))  # the centre circle's outline, if it has any confidence
        self.circle_confidence = 0.0
        self.view = as_row(View(self.unit))
        self.found = blank_table(_MOST_FOUND, Found)
        self.count = 0  # of rows in `found`
