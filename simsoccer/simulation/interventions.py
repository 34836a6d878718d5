"""Interventions: besides the robots' commands, the only input to a simulation.

Robots are known by their index, and places are in the world's frame.
"""

from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import Side


class _Intervention(Struct, frozen=True, tag=True):
    pass


class MoveBall(_Intervention, frozen=True):
    position: Vec2
    velocity: Vec2 = Vec2(0.0, 0.0)


class MoveRobot(_Intervention, frozen=True):
    robot: int
    pose: Pose
    announced: bool = True  # False where a body follows a real robot, or an emulator's firmware


class KnockOver(_Intervention, frozen=True):
    robot: int
    side: int = 1  # +1 lays it on its left, -1 on its right
    announced: bool = True


class Penalize(_Intervention, frozen=True):
    robot: int


class Restart(_Intervention, frozen=True):
    """From a kick-off for this side."""

    side: Side


class SwitchRadio(_Intervention, frozen=True):
    side: Side
    on: bool


class Retire(_Intervention, frozen=True):
    """Take off a robot whose program has failed."""

    robot: int
    time: float  # s, of the failure
    cause: str


class Reinstate(_Intervention, frozen=True):
    """These robots have new programs, so any that was retired comes back."""

    robots: tuple[int, ...]
    reason: str | None  # None is not announced.


Intervention = MoveBall | MoveRobot | KnockOver | Penalize | Restart | SwitchRadio | Retire | Reinstate
