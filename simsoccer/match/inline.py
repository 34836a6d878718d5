"""A seat whose agent runs in the match's own process."""

from collections.abc import Sequence
from typing import Any

from simsoccer.core.command import REST, Command
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.match.profiling import Profiler
from simsoccer.match.seat import Seat
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, SavedAgent
from simsoccer.onboard.loop import AgentRunner
from simsoccer.onboard.streams import GuestStreams
from simsoccer.onboard.watchdog import Watchdog


class InlineHost:
    """What the inline seats of one match share."""

    def __init__(self, timeout: float, profiler: Profiler | None) -> None:
        self.profiler = profiler
        self.streams = GuestStreams(keyboard=not timeout)
        self.watchdog = Watchdog(timeout)

    def step(
        self, seats: Sequence["InlineSeat"], sensors: Sequence[Sensors], listening: Sequence[int]
    ) -> list[Command]:
        """As `send` and `receive` on each seat, but quicker."""
        with self.streams:
            return list(map(InlineSeat.answer, seats, sensors, listening))

    def close(self) -> None:
        self.watchdog.close()


class InlineSeat(Seat):
    """The fast kind of seat for a team's code.

    It cannot catch `os._exit`, a crash, or compiled code that never returns; nor, on Windows or
    outside the main thread, a call that blocks for ever.
    """

    _runner: AgentRunner

    def __init__(self, host: InlineHost, *, reusable: bool) -> None:
        self._host, self._reusable = host, reusable
        self._command = REST

    def begin(self, assignment: Assignment, league: League) -> None:
        with self._host.streams:
            if hasattr(self, "_runner"):
                self._runner.begin(assignment, league)
            else:
                self._runner = AgentRunner(assignment, league, self._host.watchdog, reusable=self._reusable)
            self._started()

    def send(self, sensors: Sensors, listening: int) -> None:
        with self._host.streams:
            self._command = self.answer(sensors, listening)

    def answer(self, sensors: Sensors, listening: int) -> Command:
        """Call it within the host's streams."""
        guard = self._runner.guard
        command, self.fault = guard.step(sensors, listening), guard.fault
        return command

    def receive(self) -> Command:
        return self._command

    def reprogram(self, assignment: Assignment) -> Fault | None:
        with self._host.streams:
            if (refusal := self._runner.reprogram(assignment)) is None:
                self._started()
        return refusal

    def snapshot(self) -> SavedAgent:
        with self._host.streams:
            return self._runner.guard.save()

    def can_restore(self, snapshot: Any) -> bool:
        return isinstance(snapshot, SavedAgent)

    def restore(self, snapshot: SavedAgent) -> None:
        with self._host.streams:
            self._runner.guard.restore(snapshot)
        self.fault = snapshot.fault

    def close(self) -> None:
        if hasattr(self, "_runner"):
            self._runner.guard.close()

    def _started(self) -> None:
        if self._host.profiler is not None:
            self._runner.guard.attach(self._host.profiler.watch_agent)
        self.fault = self._runner.guard.fault
