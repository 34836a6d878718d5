"""Camera pixels as a screen shows them."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image as Pillow


def as_rgb(ycbcr: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Both of shape (height, width, 3)."""
    size = (ycbcr.shape[1], ycbcr.shape[0])
    return np.array(Pillow.frombytes("YCbCr", size, ycbcr.tobytes()).convert("RGB"))
