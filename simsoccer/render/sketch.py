"""Smooth shapes, given in metres."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import cos, sin

import pygame

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.viewing.palette import INK, Colour, Paint

XY = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Viewport:
    """Where the world lies on a surface: +x to the right and +y up."""

    centre: XY  # the pixel of the centre spot
    scale: float  # pixels per metre

    def pixel(self, x: float, y: float) -> XY:
        return self.centre[0] + x * self.scale, self.centre[1] - y * self.scale

    def point(self, pixel: XY) -> Vec2:
        return Vec2((pixel[0] - self.centre[0]) / self.scale, (self.centre[1] - pixel[1]) / self.scale)


@dataclass(frozen=True, slots=True)
class Pen:
    """Draws in the local frame of `pose`. A shape replaces what is under it; it does not blend."""

    surface: pygame.Surface
    view: Viewport
    pose: Pose

    def at(self, x: float, y: float, theta: float = 0.0) -> "Pen":
        return Pen(self.surface, self.view, self.pose.moved(Pose(x, y, theta)))

    def polygon(self, paint: Paint, points: Iterable[XY]) -> None:
        pygame.draw.polygon(self.surface, paint, self._pixels(points))

    def box(self, paint: Paint, corner: XY, opposite: XY) -> None:
        self.polygon(paint, [corner, (corner[0], opposite[1]), opposite, (opposite[0], corner[1])])

    def disc(self, paint: Paint, centre: XY, radius: float, *, rim: float = 0.0) -> None:
        """A full circle, or only a `rim` of that width inside `radius`."""
        scale = self.view.scale
        width = max(1, round(rim * scale)) if rim else 0
        pygame.draw.circle(self.surface, paint, self._pixels([centre])[0], radius * scale, width)

    def stroke(self, paint: Paint, start: XY, end: XY, radius: float) -> None:
        """A line with round ends."""
        across = Vec2.polar(radius, Vec2(*start).angle_to(Vec2(*end)))
        corners = ((start, 1), (end, 1), (end, -1), (start, -1))
        self.polygon(paint, [(x - sign * across.y, y + sign * across.x) for (x, y), sign in corners])
        self.disc(paint, start, radius)
        self.disc(paint, end, radius)

    def _pixels(self, points: Iterable[XY]) -> list[XY]:
        pose, pixel = self.pose, self.view.pixel
        c, s = cos(pose.theta), sin(pose.theta)
        return [pixel(pose.x + c * x - s * y, pose.y + s * x + c * y) for x, y in points]


@contextmanager
def sketch(
    surface: pygame.Surface, view: Viewport, pose: Pose, reach: float, *, fine: int = 3, edge: Colour = INK
) -> Iterator[Pen]:
    """A pen for shapes within `reach` of `pose`, which are blended onto `surface` at the end.

    They are drawn `fine` times too large and then shrunk, which smooths their rims towards `edge`.
    """
    (x, y), pixels = view.pixel(pose.x, pose.y), reach * view.scale + 2
    area = pygame.Rect(x - pixels, y - pixels, 2 * pixels, 2 * pixels).clip(surface.get_clip())
    large = pygame.Surface((area.width * fine, area.height * fine), pygame.SRCALPHA)
    large.fill((*edge, 0))
    centre = (view.centre[0] - area.x) * fine, (view.centre[1] - area.y) * fine
    yield Pen(large, Viewport(centre, view.scale * fine), pose)
    if area:
        surface.blit(pygame.transform.smoothscale(large, area.size) if fine > 1 else large, area)
