"""The seats of a match: every robot's agent, stepped together, in this process or in one each."""

from collections.abc import Sequence
from typing import Literal, Protocol

from simsoccer.core.command import Command
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.match.inline import InlineSeats
from simsoccer.match.processes import ProcessSeats
from simsoccer.match.profiling import Profiler
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment

__all__ = ["Assignment", "Fault", "Seats", "open_seats"]


class Seats(Protocol):
    """Both kinds give the same commands, and faults of the same robot, time and cause."""

    def step(self, sensors: Sequence[Sensors], listening: Sequence[int]) -> list[Command]:
        """A command for each seat. A robot whose program has failed gives `REST` for ever after."""

    def reprogram(self, seat: int, assignment: Assignment) -> Fault | None:
        """Give a seat a new agent, even after a fault. If that does not start, say why and keep the old."""

    def take_faults(self) -> list[tuple[int, Fault]]:
        """The faults since the last call, each with the index of its seat."""

    def close(self) -> None:
        """End every agent. Closing twice is harmless."""


def open_seats(
    mode: Literal["inline", "processes"],
    assignments: Sequence[Assignment],
    league: League,
    *,
    timeout: float,
    profiler: Profiler | None = None,
) -> Seats:
    """Build the agents; one that fails to start is a fault at time 0.

    A step that takes over `timeout` wall seconds is a hang, and 0 means no limit. With a `profiler` all
    agents run inline, where they do not compete for the processor.
    """
    if with_camera := next((each for each in assignments if each.camera), None):
        from simsoccer.agents.warm_up import warm_up_vision

        warm_up_vision(league, with_camera.robot)  # Once, and before any agent's time limit runs.
    if mode == "inline" or profiler is not None:
        return InlineSeats(assignments, league, timeout, profiler)
    return ProcessSeats(assignments, league, timeout)
