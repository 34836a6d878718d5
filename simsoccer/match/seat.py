"""A seat: the one way in which anything controls a robot."""

from abc import ABC, abstractmethod
from typing import Any

from simsoccer.core.command import REST, Command
from simsoccer.core.game import AgentCycle
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, CannotCopyError


class Seat(ABC):
    """Every seat is sent its senses before any is asked for its command, so that they can think at once."""

    kind = "driven from outside"  # for messages, after "is"
    fault: Fault | None = None  # Once it is set, every command is `REST`.
    cycle: AgentCycle | None = None  # the last senses and command, if they were not the simulation's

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
        raise ValueError(f"{assignment.player.name} is {self.kind}, and has no program to change.")

    def snapshot(self) -> Any:
        """All that its next commands depend on, in a form that can be pickled."""
        raise CannotCopyError(f"it is {self.kind}")

    def can_restore(self, snapshot: Any) -> bool:
        return False

    def restore(self, snapshot: Any) -> None:
        raise CannotCopyError(f"it is {self.kind}")

    def stop(self) -> None:  # noqa: B027
        """The match is over."""

    def close(self) -> None:  # noqa: B027
        """Closing twice is harmless."""


class CommandSeat(Seat):
    """It obeys whatever `command` holds. A learner or an emulator's firmware sets that between ticks."""

    def __init__(self) -> None:
        self.command = REST

    def send(self, sensors: Sensors, listening: int) -> None:
        pass

    def receive(self) -> Command:
        return self.command

    def snapshot(self) -> Command:
        return self.command

    def can_restore(self, snapshot: Any) -> bool:
        return isinstance(snapshot, Command)

    def restore(self, snapshot: Command) -> None:
        self.command = snapshot
