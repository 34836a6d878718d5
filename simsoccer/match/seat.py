"""A seat: the one way in which anything controls a robot."""

from abc import ABC, abstractmethod

from simsoccer.core.command import Command
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment


class Seat(ABC):
    """Every seat is sent its senses before any is asked for its command, so that they can think at once."""

    fault: Fault | None = None  # Once it is set, every command is `REST`.

    def begin(self, assignment: Assignment, league: League) -> None:  # noqa: B027
        """A match is about to start."""

    def await_ready(self) -> None:  # noqa: B027
        """Wait for whatever `begin` set going."""

    @abstractmethod
    def send(self, sensors: Sensors, listening: int) -> None:
        """`listening` is UNWATCHED, TRACED or INSPECTED."""

    @abstractmethod
    def receive(self) -> Command:
        """The answer to the senses last sent."""

    def reprogram(self, assignment: Assignment) -> Fault | None:
        """Take a new agent, even after a fault. If that does not start, say why and keep the old."""
        raise ValueError(f"{assignment.player.name} is driven from outside, and has no program to change.")

    def close(self) -> None:  # noqa: B027
        """Closing twice is harmless."""
