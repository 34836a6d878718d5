"""The buffers that vision's stages fill, one after another.

Image coordinates run right and down from the top left corner, so a pixel's centre is at +0.5.
Kernels freeze these constants, so after changing one, delete the `__pycache__` beside this file.
"""

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Table = NDArray[np.int32]

# Entries of `view`. The horizon is at HORIZON in the middle column, and falls by SLOPE a column. Going down
# a row, an upright thing moves right by SPLAY for each column that it is right of the middle, less SLOPE.
# A ball's radius is BALL_RATE times its foot's distance from the horizon.
# UNIT is the image's size as a multiple of 208 pixels.
POSED, FOCAL, HORIZON, SLOPE, SPLAY, BALL_RATE, UNIT = range(7)
FAR = 1e6  # The focal length, and how far up the horizon and the field's edge are, when unknown.

# Columns of `runs`. Runs and boxes end before their last coordinate.
RUN_Y, RUN_START, RUN_END, RUN_COLOUR, RUN_PARENT = range(5)
# Columns of `regions`, which come largest first. OWNER is 0 until a detector claims the region.
COLOUR, AREA, LEFT, TOP, RIGHT, BOTTOM, SUM_X, SUM_Y, OWNER = range(9)
MOST_REGIONS = 48

# A row of `found` is (kind, colour, detail, confidence, four coordinates):
#   BALL      detail: the share of its outline that fits; x, y, radius, and the angle of that radius
#   BEACON    colour: on top; detail: the colour below; the top and the bottom of its two bands
#   GOAL      its box
#   POST      detail: 1 left or -1 right, doubled if the top is out of view; its top and its foot
#   MOUTH     detail: the goal's width, negative if the image may cut it; the top and the foot of its middle
#   GAP       its left and its right end, on the ground
#   ROBOT     colour: of the uniform, or none for another obstacle; detail: its area; its box, to the feet
#   LINE      its two ends
BALL, BEACON, GOAL, MOUTH, POST, GAP, ROBOT, LINE = range(8)
_MOST_FOUND = 160


class ImageBuffers:
    """One image on its way through vision. The next image of the same size overwrites it."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        size = width * height
        self.raw: Bytes = np.zeros(3 * size, np.uint8)  # the camera's planes, flat
        self.flat_pixels: Bytes = np.zeros(3 * size, np.uint8)
        self.pixels = self.flat_pixels.reshape(3, height, width)  # after vignetting correction
        self.words = np.zeros(size // 8 + 1, np.int64)  # the classes, eight at a time
        self.flat_classes: Bytes = self.words.view(np.uint8)[:size]
        self.classes = self.flat_classes.reshape(height, width)
        self.runs: Table = np.zeros((size // 4 + width, 5), np.int32)
        self.regions = np.zeros((MOST_REGIONS, 9), np.int64)
        self.region_count = 0
        self.edge = np.full(width, -FAR)  # for each column, the row at which the field ends
        self.view = np.array([0.0, FAR, -FAR, 0.0, 0.0, 0.0, max(width, height) / 208])
        self.found = np.zeros((_MOST_FOUND, 8))
        self.count = 0  # of rows in `found`
