"""A look into an agent's head. It is made only while somebody inspects that robot.

Positions are on the field, in the frame in which the agent attacks +x.
"""

from typing import Final

from msgspec import Struct

from simsoccer.core.geometry import Vec2
from simsoccer.core.senses import Percepts

# How closely somebody attends to an agent.
UNWATCHED: Final = 0
TRACED: Final = 1  # Its commands hold its trace,
INSPECTED: Final = 2  # and also its skills' variables and an `Insight`.


class TraceStep(Struct, frozen=True, gc=False, omit_defaults=True):
    """One skill that ran in a frame, and why it did what it did."""

    skill: str
    why: str
    depth: int = 0  # in the tree of running skills; only while inspected
    variables: tuple[tuple[str, str], ...] = ()  # names and values; likewise


class Drawing(Struct, frozen=True, gc=False):
    """One point is a dot, or a circle if it has a radius. More are a line through them."""

    points: tuple[Vec2, ...]
    radius: float = 0.0  # m
    colour: str = ""  # a common name, or "#rrggbb"
    label: str = ""


class Detection(Struct, frozen=True, gc=False):
    """What vision found, and its box in the image, in pixels from the top left."""

    label: str
    box: tuple[float, float, float, float]  # x0, y0, x1, y1


class Caption(Struct, frozen=True, gc=False, array_like=True):
    text: str
    at: tuple[int, int]  # its top left, in an editor's pixels, with y downwards


class Node(Struct, frozen=True, gc=False, array_like=True):
    at: tuple[int, int]
    name: Caption | None
    initial: bool
    passing: bool  # It is left at once.


class Arrow(Struct, frozen=True, gc=False, array_like=True):
    source: int
    target: int
    bends: tuple[tuple[int, int], ...]
    guard: Caption | None
    order: Caption | None


class Diagram(Struct, frozen=True, gc=False, array_like=True):
    nodes: tuple[Node, ...]
    arrows: tuple[Arrow, ...]


class Automaton(Struct, frozen=True, gc=False):
    name: str
    active: int  # the number of a node
    taken: int  # that of the arrow by which it got there, or -1
    diagram: bytes  # a `Diagram` in MessagePack, which is cheap to pass on in every frame and compresses away


class Insight(Struct, frozen=True, gc=False, omit_defaults=True):
    values: tuple[tuple[str, float | str], ...] = ()  # that the agent chose to show
    drawings: tuple[Drawing, ...] = ()
    particles: bytes = b""  # x, y and theta of each, as little-endian 16-bit thousandths
    own_ball: Vec2 | None = None
    team_ball: Vec2 | None = None
    teammates: tuple[Vec2, ...] = ()  # the obstacles that it knows of
    opponents: tuple[Vec2, ...] = ()
    heard: tuple[str, ...] = ()  # each team-mate's latest message, in words
    percepts: Percepts | None = None  # what its own vision found
    detections: tuple[Detection, ...] = ()
    classes: bytes = b""  # a colour class for each pixel of the image, by rows
    automata: tuple[Automaton, ...] = ()
