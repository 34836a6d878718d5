"""Plane geometry on plain floats: metres and radians, angles anticlockwise from +x."""

from __future__ import annotations

from math import atan2, cos, hypot, pi, sin, tau

from msgspec import Struct


def wrap(angle: float) -> float:
    """The same direction, between -pi and pi."""
    return (angle + pi) % tau - pi


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


class Vec2(Struct, frozen=True, gc=False, array_like=True):
    """A point or a displacement."""

    x: float
    y: float

    @staticmethod
    def polar(length: float, angle: float) -> Vec2:
        return Vec2(length * cos(angle), length * sin(angle))

    @property
    def length(self) -> float:
        return hypot(self.x, self.y)

    @property
    def angle(self) -> float:
        return atan2(self.y, self.x)

    def __add__(self, other: Vec2) -> Vec2:
        return Vec2(self.x + other.x, self.y + other.y)

    def __sub__(self, other: Vec2) -> Vec2:
        return Vec2(self.x - other.x, self.y - other.y)

    def __mul__(self, factor: float) -> Vec2:
        return Vec2(self.x * factor, self.y * factor)

    __rmul__ = __mul__

    def __neg__(self) -> Vec2:
        return Vec2(-self.x, -self.y)

    def distance_to(self, other: Vec2 | Pose) -> float:
        return hypot(other.x - self.x, other.y - self.y)

    def angle_to(self, other: Vec2 | Pose) -> float:
        """The direction in which `other` lies from here."""
        return atan2(other.y - self.y, other.x - self.x)

    def rotated(self, angle: float) -> Vec2:
        c, s = cos(angle), sin(angle)
        return Vec2(c * self.x - s * self.y, s * self.x + c * self.y)

    def nearest_on_segment(self, start: Vec2, end: Vec2) -> Vec2:
        dx, dy = end.x - start.x, end.y - start.y
        squared = dx * dx + dy * dy
        if squared == 0.0:
            return start
        share = clamp(((self.x - start.x) * dx + (self.y - start.y) * dy) / squared, 0.0, 1.0)
        return Vec2(start.x + share * dx, start.y + share * dy)


class Pose(Struct, frozen=True, gc=False, array_like=True):
    """A place and a heading. Its own, local frame has +x ahead and +y to the left."""

    x: float
    y: float
    theta: float = 0.0

    @property
    def position(self) -> Vec2:
        return Vec2(self.x, self.y)

    def to_local(self, point: Vec2 | Pose) -> Vec2:
        c, s = cos(self.theta), sin(self.theta)
        dx, dy = point.x - self.x, point.y - self.y
        return Vec2(c * dx + s * dy, c * dy - s * dx)

    def to_field(self, point: Vec2 | Pose) -> Vec2:
        c, s = cos(self.theta), sin(self.theta)
        return Vec2(self.x + c * point.x - s * point.y, self.y + s * point.x + c * point.y)

    def moved(self, step: Pose) -> Pose:
        """Where this pose ends up after a step that is given in its local frame."""
        c, s, theta = cos(self.theta), sin(self.theta), self.theta + step.theta
        return Pose(
            self.x + c * step.x - s * step.y,
            self.y + s * step.x + c * step.y,
            theta if -3.0 < theta < 3.0 else wrap(theta),
        )

    def distance_to(self, other: Vec2 | Pose) -> float:
        return hypot(other.x - self.x, other.y - self.y)

    def bearing_to(self, other: Vec2 | Pose) -> float:
        """How far to turn, anticlockwise, to face `other`."""
        return wrap(atan2(other.y - self.y, other.x - self.x) - self.theta)

    def for_end(self, end: int) -> Pose:
        """Convert, either way, between the world's frame and that of a team attacking `end` (+1 or -1)."""
        return self if end > 0 else Pose(-self.x, -self.y, wrap(self.theta + pi))
