"""The buffers that vision's stages fill, one after another.

Image coordinates run right and down from the top left corner, so a pixel's centre is at +0.5.
Kernels freeze these constants and records, so after changing one, delete the `__pycache__` beside this file.
"""

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.records import Int32, Record, as_row, blank_table
from simsoccer.core.records import width as row_width

Bytes = NDArray[np.uint8]
Table = NDArray[np.int32]

FAR = 1e6  # The focal length, and how far up the horizon and the field's edge are, when unknown.
MOST_REGIONS = 48
BALL, BEACON, GOAL, MOUTH, POST, GAP, ROBOT, LINE = range(8)  # the kinds of `Found`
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
    BEACON    colour: on top; detail: the colour below; the top and the bottom of its two bands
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


class ImageBuffers:
    """One image on its way through vision. The next image of the same size overwrites it."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.unit, size = max(width, height) / 208, width * height
        self.raw: Bytes = np.zeros(3 * size, np.uint8)  # the camera's planes, flat
        self.flat_pixels: Bytes = np.zeros(3 * size, np.uint8)
        self.pixels = self.flat_pixels.reshape(3, height, width)  # after vignetting correction
        self.words = np.zeros(size // 8 + 1, np.int64)  # the classes, eight at a time
        self.flat_classes: Bytes = self.words.view(np.uint8)[:size]
        self.classes = self.flat_classes.reshape(height, width)
        self.runs: Table = np.zeros((size // 4 + width, row_width(Run)), np.int32)
        self.regions = np.zeros((MOST_REGIONS, row_width(Region)), np.int64)  # the largest first
        self.region_count = 0
        self.edge = np.full(width, -FAR)  # for each column, the row at which the field ends
        self.view = as_row(View(self.unit))
        self.found = blank_table(_MOST_FOUND, Found)
        self.count = 0  # of rows in `found`
