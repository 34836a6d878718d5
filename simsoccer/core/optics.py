"""A camera's image, and where the camera was."""

from typing import TYPE_CHECKING

from msgspec import Struct

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Image(Struct, frozen=True, gc=False):
    """Full-range YCbCr, as in JPEG: the whole Y plane, then Cb, then Cr, each by rows from the top left."""

    width: int
    height: int
    data: bytes
    camera: int = 0  # which of the robot's cameras took it

    def planes(self) -> "NDArray[np.uint8]":
        """A read-only view of shape (3, height, width)."""
        import numpy as np

        return np.frombuffer(self.data, np.uint8).reshape(3, self.height, self.width)

    def rgb(self) -> "NDArray[np.uint8]":
        """A new array of shape (height, width, 3)."""
        from simsoccer.core.pixels import as_rgb

        return as_rgb(self.planes().transpose(1, 2, 0))

    def __repr__(self) -> str:
        return f"<Image {self.width}x{self.height}>"


class CameraPose(Struct, frozen=True, gc=False, array_like=True):
    """In the robot's frame: origin on the ground under the body's centre, +x ahead, +y left, +z up.

    From looking along +x, the camera is turned left by `yaw`, then up by `pitch`, and then about its line of
    sight by `roll`, which raises its left side.
    """

    x: float
    y: float
    z: float
    yaw: float
    pitch: float
    roll: float
