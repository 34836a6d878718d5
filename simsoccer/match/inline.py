"""Seats whose agents run in the match's own process, one after another."""

from collections.abc import Sequence

from simsoccer.core.command import Command
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.match.profiling import Profiler
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment
from simsoccer.onboard.loop import Pilot
from simsoccer.onboard.streams import GuestStreams
from simsoccer.onboard.watchdog import Watchdog


class InlineSeats:
    """The fast kind of `Seats`.

    It cannot catch `os._exit`, a crash, or compiled code that never returns; nor, on Windows or
    outside the main thread, a call that blocks for ever.
    """

    def __init__(
        self,
        assignments: Sequence[Assignment],
        league: League,
        timeout: float,
        profiler: Profiler | None = None,
    ) -> None:
        self._profiler = profiler
        self._streams = GuestStreams(keyboard=not timeout)
        self._watchdog = Watchdog(timeout)
        self._reported: set[int] = set()
        try:
            with self._streams:
                self._pilots = [Pilot(assignment, league, self._watchdog) for assignment in assignments]
                for pilot in self._pilots:
                    self._profile(pilot)
        except BaseException:
            self._watchdog.close()
            raise

    def step(self, sensors: Sequence[Sensors], listening: Sequence[int]) -> list[Command]:
        with self._streams:
            return [
                pilot.guard.step(each, level)
                for pilot, each, level in zip(self._pilots, sensors, listening, strict=True)
            ]

    def reprogram(self, seat: int, assignment: Assignment) -> Fault | None:
        with self._streams:
            fault = self._pilots[seat].reprogram(assignment)
        if fault is None:
            self._reported.discard(seat)
            self._profile(self._pilots[seat])
        return fault

    def take_faults(self) -> list[tuple[int, Fault]]:
        faults = []
        for seat, pilot in enumerate(self._pilots):
            if pilot.guard.fault is not None and seat not in self._reported:
                self._reported.add(seat)
                faults.append((seat, pilot.guard.fault))
        return sorted(faults, key=lambda entry: entry[1].time) if faults else faults

    def close(self) -> None:
        self._watchdog.close()

    def _profile(self, pilot: Pilot) -> None:
        if self._profiler is not None:
            pilot.guard.attach(self._profiler.watch_agent)
