"""What a match asks of a physics back end."""

from collections.abc import Sequence
from typing import Any, Protocol

from simsoccer.core.command import Command
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import WorldState


class Physics(Protocol):
    """Robots are known by their index. Everything is in the world's frame."""

    def step(self, commands: Sequence[Command]) -> WorldState:
        """Apply one command per robot, all together, and advance by one tick."""

    def state(self) -> WorldState:
        """The present state, with whatever has been placed since the last step."""

    def place_ball(self, position: Vec2, velocity: Vec2) -> None:
        """Put the ball down, out of the grip of any robot."""

    def give_ball(self, index: int) -> None:
        """Put the ball under the chin of a robot that can grab, as if it had just done so."""

    def place_robot(self, index: int, pose: Pose) -> None:
        """Put a robot down upright and still, without the ball."""

    def knock_over(self, index: int, side: int, *, back: bool = False) -> None:
        """Lay a robot on its left (+1) or right (-1) side; or further, on its `back`, if it has one."""

    def snapshot(self) -> Any:
        """All that the next steps depend on, as `Stateful` gives it."""

    def restore(self, snapshot: Any) -> None:
        """From here on it goes bit for bit as it did after that snapshot."""
