"""What a skill asks of the robot."""

from msgspec import Struct

from simsoccer.core.command import STAND, Head, Walk


class Action(Struct, frozen=True, gc=False):
    walk: Walk = STAND
    head: Head | None = None  # None leaves the head to the agent, which watches the ball.
    motion: str | None = None
    strength: float = 1.0  # of a kick


STAND_STILL = Action()
