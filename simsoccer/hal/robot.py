"""`Robot`: all that an agent's loop needs of a body, simulated or real."""

from typing import Protocol

from simsoccer.core.command import Command
from simsoccer.core.senses import Sensors


class Robot(Protocol):
    @property
    def listening(self) -> int:
        """How closely somebody attends to the frame that was last sensed: see `core.insight`."""

    def sense(self) -> Sensors | None:
        """Wait for the next frame. None means that there will be no more."""

    def act(self, command: Command) -> None:
        """Carry out the answer to the last frame."""

    def close(self) -> None:
        """Bring the body to rest and let go of it. Closing twice is harmless."""
