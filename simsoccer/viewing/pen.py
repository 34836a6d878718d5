"""`Pen`: what shapes are drawn with, on a surface or into a description for a page."""

from collections.abc import Iterable
from typing import Protocol

from simsoccer.viewing.palette import Paint

XY = tuple[float, float]


class Pen(Protocol):
    """Draws in metres, in a frame of its own."""

    def at(self, x: float, y: float, theta: float = 0.0) -> "Pen": ...

    def polygon(self, paint: Paint, points: Iterable[XY]) -> None: ...

    def box(self, paint: Paint, corner: XY, opposite: XY) -> None: ...

    def disc(self, paint: Paint, centre: XY, radius: float, *, rim: float = 0.0) -> None:
        """A full circle, or only a `rim` of that width inside `radius`."""

    def stroke(self, paint: Paint, start: XY, end: XY, radius: float) -> None:
        """A line with round ends."""
