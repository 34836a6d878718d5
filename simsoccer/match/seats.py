"""The seats of a match, stepped together.

A team's robots run inline only where that is known to give the match that processes give.

Seats can serve one match after another, as an environment's episodes need: make `Seats(mode, timeout,
reusable=True)` once, give it to each `Match.of` as `kept`, and close it at the end. Each robot then
runs its team's files once, and starts every match from the globals that they left. Code that uses the
global random generators runs in a process, where it cannot disturb a trainer. Seats cannot be pickled.
"""

import sys
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from typing import Any, Literal

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.match.inline import InlineHost, InlineSeat
from simsoccer.match.process_host import ProcessHost
from simsoccer.match.processes import ProcessSeat
from simsoccer.match.profiling import Profiler
from simsoccer.match.seat import Seat
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, CannotCopyError
from simsoccer.onboard.isolation import is_debugged, why_not_inline
from simsoccer.onboard.program import Team

__all__ = ["Assignment", "Fault", "Seats", "open_seats"]

Mode = Literal["inline", "processes"]


class Seats:
    """A step that takes over `timeout` wall seconds is a hang, and 0 means no limit.

    With a `profiler` all agents run inline, where they do not compete for the processor.
    """

    def __init__(
        self, mode: Mode, timeout: float, *, profiler: Profiler | None = None, reusable: bool = False
    ) -> None:
        self._mode, self._timeout, self._profiler, self._reusable = mode, timeout, profiler, reusable
        self._seats: list[Seat] = []
        self._sending: list[tuple[int, Seat]] = []
        self._all_inline: list[InlineSeat] = []  # empty if any seat is of another kind
        self._reported: dict[int, Fault] = {}
        self._inline: InlineHost | None = None
        self._processes: ProcessHost | None = None
        self._verdicts: dict[object, bool] = {}  # whether a team's code runs inline

    def begin(
        self, assignments: Sequence[Assignment], league: League, given: Mapping[int, Seat] | None = None
    ) -> None:
        """Build an agent for each robot that is not `given` a seat. One that fails is a fault at time 0."""
        given, self._league, self._reported = given or {}, league, {}
        if with_camera := next(
            (each for i, each in enumerate(assignments) if each.camera and i not in given), None
        ):
            from simsoccer.agents.warm_up import warm_up_vision

            warm_up_vision(league, with_camera.robot)  # Once, and before any agent's time limit runs.
        old = dict(enumerate(self._seats))
        seats = [given.get(i) or self._seat_for(each.team, old.get(i)) for i, each in enumerate(assignments)]
        for seat in old.values():
            if seat not in seats:
                seat.close()
        self._take(seats)
        for index, seat in self._sending:
            seat.begin(assignments[index], league)
        for seat in seats:
            if isinstance(seat, ProcessSeat):
                seat.brief()
        for seat in seats:
            seat.await_ready()

    def step(self, sensors: Sequence[Sensors], listening: Sequence[int]) -> list[Command]:
        """A command for each seat."""
        if len(sensors) != len(self._seats):
            raise ValueError(f"{len(sensors)} robots sensed, but there are {len(self._seats)} seats")
        if self._all_inline and self._inline is not None:
            return self._inline.step(self._all_inline, sensors, listening)
        for index, seat in self._sending:
            seat.send(sensors[index], listening[index])
        return [seat.receive() for seat in self._seats]

    def reprogram(self, index: int, assignment: Assignment) -> Fault | None:
        """Give a seat a new agent, even after a fault. If that does not start, say why and keep the old."""
        self._verdicts.clear()  # Its code may have been edited.
        old = self._seats[index]
        if not isinstance(old, InlineSeat) or self._runs_inline(assignment.team):
            return old.reprogram(assignment)
        seat = self._seat_for(assignment.team, None)
        seat.begin(assignment, self._league)
        seat.await_ready()
        if seat.fault is None:
            self._take([seat if each is old else each for each in self._seats])
            old.close()
        return seat.fault

    def exchange(self, places: Sequence[int], others: "Seats") -> None:
        """Swap the seats at `places` for all of `others`. Swap them back before either is closed."""
        seats = list(self._seats)
        for place, seat in zip(places, others._seats, strict=True):
            seats[place] = seat
        others._take([self._seats[place] for place in places])
        self._take(seats)

    def take_faults(self) -> list[tuple[int, Fault]]:
        """The faults since the last call, each with the index of its seat."""
        faults = []
        for index, seat in enumerate(self._seats):
            if seat.fault is not None and seat.fault is not self._reported.get(index):
                self._reported[index] = seat.fault
                faults.append((index, seat.fault))
        return faults

    def __getitem__(self, index: int) -> Seat:
        return self._seats[index]

    def snapshot(self, names: Sequence[str]) -> list[Any]:
        saved = []
        for name, seat in zip(names, self._seats, strict=True):
            try:
                saved.append(seat.snapshot())
            except CannotCopyError as error:
                raise InputError(f"{name} cannot be saved: {str(error).rstrip('.')}.") from None
        return saved

    def check_restorable(self, snapshot: Sequence[Any], names: Sequence[str]) -> None:
        for name, seat, saved in zip(names, self._seats, snapshot, strict=False):
            if not seat.can_restore(saved):
                raise InputError(f"{name} has another kind of seat in that snapshot. Seat it as it was then.")

    def restore(self, snapshot: Sequence[Any], reported: Collection[Fault]) -> None:
        """`reported` are the faults that `take_faults` had given by then."""
        for seat, saved in zip(self._seats, snapshot, strict=True):
            try:
                seat.restore(saved)
            except CannotCopyError as error:
                raise RunError(f"{saved.assignment.player.name} could not be restored: {error}.") from None
        self._reported = {
            i: seat.fault for i, seat in enumerate(self._seats) if seat.fault and seat.fault in reported
        }

    def stop(self) -> None:
        for seat in self._seats:
            seat.stop()

    def close(self) -> None:
        """End every agent. Closing twice is harmless."""
        with ExitStack() as stack:
            for each in (*self._seats, self._inline, self._processes):  # The last is closed first.
                if each is not None:
                    stack.callback(each.close)
            self._take([])
            self._inline = self._processes = None

    def _take(self, seats: list[Seat]) -> None:
        inline = [seat for seat in seats if type(seat) is InlineSeat]
        self._all_inline = inline if len(inline) == len(seats) else []
        self._seats = seats
        # Processes think while the inline agents do.
        self._sending = sorted(enumerate(seats), key=lambda entry: isinstance(entry[1], InlineSeat))

    def _seat_for(self, team: Team, old: Seat | None) -> Seat:
        if self._runs_inline(team):
            self._inline = self._inline or InlineHost(self._timeout, self._profiler)
            return old if isinstance(old, InlineSeat) else InlineSeat(self._inline, reusable=self._reusable)
        self._processes = self._processes or ProcessHost(self._timeout)
        return old if isinstance(old, ProcessSeat) else ProcessSeat(self._processes, reusable=self._reusable)

    def _runs_inline(self, team: Team) -> bool:
        if self._mode != "inline" and self._profiler is None:
            return False
        if (code := team.code) not in self._verdicts:
            self._verdicts[code] = inline = (reason := why_not_inline(team)) is None or self._is_examined(
                team
            )
            if reason is not None:
                _say_once(
                    f"{team.name} runs inline, so its match may differ from one in processes: {reason}."
                    if inline
                    else f"{team.name} gets a process for each robot, which is slower than inline: {reason}."
                )
        return self._verdicts[code]

    def _is_examined(self, team: Team) -> bool:
        """A profiler or a debugger sees only this process."""
        return self._profiler is not None or is_debugged(team, self._timeout)


def open_seats(
    mode: Mode,
    assignments: Sequence[Assignment],
    league: League,
    *,
    timeout: float,
    profiler: Profiler | None = None,
    given: Mapping[int, Seat] | None = None,
) -> Seats:
    """Seats for one match, ready to play."""
    seats = Seats(mode, timeout, profiler=profiler)
    try:
        seats.begin(assignments, league, given)
    except BaseException:
        seats.close()
        raise
    return seats


@cache
def _say_once(text: str) -> None:
    with suppress(OSError, ValueError):
        print(text, file=sys.stderr, flush=True)
