"""The primitives and the materials that a scene is made of."""

from dataclasses import dataclass
from enum import IntEnum

from simsoccer.core.league import Colour

Rgb = tuple[int, int, int]
Point3 = tuple[float, float, float]

CLASS_NAMES = ("none", "green", "white", "orange", "pink", "yellow", "blue", "red", "navy")


class Kind(IntEnum):
    """What a shape makes of its points a and b and its radius."""

    CAPSULE = 0  # all within the radius of the line from a to b; a sphere if they are equal
    CYLINDER = 1  # upright, from a up to b's height
    WALL = 2  # an upright box from a to b, a's height to b's, and the radius thick to either side
    STRIP = 3  # paint on the floor from a to b, the radius wide to either side
    SHADOW = 4  # darkens the floor, most on the line from a to b, and not at all at the radius
    BALL = 5  # a sphere at a with black patches; b is the x, y and z of its quaternion, whose w is positive


@dataclass(frozen=True, slots=True)
class Material:
    rgb: Rgb  # as a camera sees it in full, white light
    colour_class: str = "none"  # what vision ought to call it
    gloss: float = 0.0  # the light that a highlight adds, as a share; of paint on the floor, how worn it is


@dataclass(frozen=True, slots=True)
class Shape:
    """In the world's frame, in metres."""

    kind: Kind
    material: Material
    a: Point3
    b: Point3
    radius: float
    label: str = ""  # of the landmark whose coloured part this is


@dataclass(frozen=True, slots=True)
class Panel:
    """A rectangle of colour on a wall of the room. Later panels cover earlier ones."""

    wall: int  # 0 to 3: the wall at +x, -x, +y, -y
    span: tuple[float, float]  # m, in the world's x or y, whichever the wall runs along
    heights: tuple[float, float]  # m
    rgb: Rgb


CARPET = Material((50, 112, 46), "green")
WHITE = Material((222, 222, 218), "white")
BALL = Material((255, 116, 28), "orange", gloss=0.8)
BALLS = {"orange": BALL, "black_and_white": Material((232, 232, 228), "white", gloss=0.3)}
SHELL = Material((214, 214, 216), "white", gloss=0.4)
DARK = Material((38, 38, 44), gloss=0.9)
TRIM = Material((104, 108, 116), gloss=0.4)
UNIFORMS = {"home": Material((190, 36, 44), "red"), "away": Material((30, 42, 98), "navy")}
PAINTS: dict[Colour, Material] = {
    "yellow": Material((244, 216, 52), "yellow"),
    "blue": Material((72, 156, 216), "blue"),
    "pink": Material((248, 104, 160), "pink"),
    "green": Material((36, 140, 96), "green"),
    "red": UNIFORMS["home"],
    "white": WHITE,
}
