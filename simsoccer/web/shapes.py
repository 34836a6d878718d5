"""Shapes as the page draws them: lists that begin with a kind and a CSS colour. Sizes are in metres.

["polygon", colour, x, y, x, y, ...]     ["line", colour, width, x, y, x, y, ...], with round ends
["disc", colour, x, y, radius, rim]      ["text", colour, x, y, words]

A line of width 0 is a hairline, and a disc with no rim is full. The colours "jersey" and "shade" are the
robot's own.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import cos, sin

from simsoccer.core.geometry import Pose
from simsoccer.viewing.palette import INK, Colour, Paint, mix
from simsoccer.viewing.pen import XY

Shape = list[str | float]

JERSEY: Colour = (255, 0, 255)  # stands in for whichever one a robot wears
_OWN: dict[Paint, str] = {mix(JERSEY, INK, each / 20): "shade" if each else "jersey" for each in range(6)}
_ORIGIN = Pose(0.0, 0.0)


def css(paint: Paint | str) -> str:
    return paint if isinstance(paint, str) else _OWN.get(paint) or f"#{bytes(paint).hex()}"


@dataclass(frozen=True, slots=True)
class Describer:
    """A `Pen` that notes its shapes."""

    pose: Pose = _ORIGIN
    shapes: list[Shape] = field(default_factory=list)

    def at(self, x: float, y: float, theta: float = 0.0) -> "Describer":
        return Describer(self.pose.moved(Pose(x, y, theta)), self.shapes)

    def polygon(self, paint: Paint, points: Iterable[XY]) -> None:
        self.shapes.append(["polygon", css(paint), *self._placed(points)])

    def box(self, paint: Paint, corner: XY, opposite: XY) -> None:
        self.polygon(paint, [corner, (corner[0], opposite[1]), opposite, (opposite[0], corner[1])])

    def disc(self, paint: Paint | str, centre: XY, radius: float, *, rim: float = 0.0) -> None:
        self.shapes.append(["disc", css(paint), *self._placed([centre]), round(radius, 3), round(rim, 3)])

    def stroke(self, paint: Paint, start: XY, end: XY, radius: float) -> None:
        self.line(paint, (start, end), 2 * radius)

    def line(self, paint: Paint | str, points: Iterable[XY], width: float = 0.0) -> None:
        self.shapes.append(["line", css(paint), round(width, 3), *self._placed(points)])

    def text(self, paint: Paint | str, at: XY, words: str) -> None:
        self.shapes.append(["text", css(paint), *self._placed([at]), words])

    def _placed(self, points: Iterable[XY]) -> list[float]:
        pose = self.pose
        c, s = cos(pose.theta), sin(pose.theta)
        return [
            round(each, 3) for x, y in points for each in (pose.x + c * x - s * y, pose.y + s * x + c * y)
        ]
