"""What the referee hands back. Positions are in the world's frame."""

from msgspec import Struct

from simsoccer.core.game import Event
from simsoccer.core.geometry import Pose, Vec2


class PlaceBall(Struct, frozen=True, gc=False):
    """Put the ball down at rest, out of any robot's grip."""

    position: Vec2


class PlaceRobot(Struct, frozen=True, gc=False):
    """Put a robot down upright, still and without the ball."""

    index: int
    pose: Pose


Placement = PlaceBall | PlaceRobot


class Ruling(Struct, frozen=True, gc=False):
    """The placements apply together, before the next tick. No body is placed twice."""

    placements: tuple[Placement, ...] = ()
    events: tuple[Event, ...] = ()


PLAY_ON = Ruling()
