"""Seats whose agents each run in a process of their own, in lockstep with the match."""

import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from math import inf

from msgspec.msgpack import Decoder, encode
from msgspec.structs import replace

from simsoccer.core.command import REST, Command
from simsoccer.core.errors import RunError
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.hal.link import LinkError
from simsoccer.match.children import Child, describe_exit
from simsoccer.onboard.child import Answer, Briefing
from simsoccer.onboard.commands import InvalidCommandError, checked_command
from simsoccer.onboard.faults import Cause, Fault
from simsoccer.onboard.guard import Assignment
from simsoccer.onboard.stalls import StallTimer

_ANSWER: Decoder[Answer] = Decoder(Answer)
_BOOT_SECONDS = 120.0  # for Python and numpy to load, before any of the team's code
_GRACE_SECONDS = 2.0  # beyond a limit, for the child's own guard to report a hang with its traceback
_EXIT_SECONDS = 1.0  # for all children together to flush their files and leave


class ProcessSeats:
    """The kind of `Seats` that outlasts whatever a team does to its own process."""

    def __init__(self, assignments: Sequence[Assignment], league: League, timeout: float) -> None:
        if assignments and "numba" in sys.modules:
            # Fill the cache of compiled code once, or every child would compile the same kernels.
            import_module("simsoccer.agents.warm_up").warm_up()
        self._assignments = list(assignments)
        self._motions = [assignment.robot.motion_durations() for assignment in assignments]
        self._timeout = timeout or inf
        self._children: list[Child] = []
        self._playing: dict[int, Child] = {}
        self._faults: list[tuple[int, Fault]] = []
        self._refusal: Fault | None = None
        self._briefing = partial(Briefing, league=league, timeout=float(timeout))
        self._turns = 0
        self._awaited = (0, 0)  # the timer's turn, and the seat that it is for
        self._overdue: set[int] = set()
        self._closed = False
        # A child dies with the thread that started it, so that thread has to last until `close`.
        self._starter = ThreadPoolExecutor(1, "simsoccer children")
        self._timer = StallTimer(self._timeout, self._kill_awaited)
        try:
            self._start([self._briefing(assignment) for assignment in assignments])
        except BaseException:
            self.close()
            raise

    def step(self, sensors: Sequence[Sensors], listening: Sequence[int]) -> list[Command]:
        if len(sensors) != len(self._assignments):
            raise ValueError(f"{len(sensors)} robots sensed, but there are {len(self._assignments)} seats")
        commands = [REST] * len(sensors)
        playing = list(self._playing)
        self._timer.limit = self._timeout + _GRACE_SECONDS
        for seat in playing:
            self._send(seat, (sensors[seat], listening[seat]))
        for seat in playing:
            commands[seat] = self._receive(seat, sensors[seat].time, starting=False)
        self._timer.turn = 0
        return commands

    def reprogram(self, seat: int, assignment: Assignment) -> Fault | None:
        running, known = seat in self._playing, len(self._faults)
        self._timer.limit = _BOOT_SECONDS + assignment.team.starting_limit(self._timeout)
        if running:
            self._send(seat, encode(assignment))
        else:
            self._playing[seat] = self._children[seat] = self._starter.submit(Child).result()
            self._overdue.discard(seat)
            self._send(seat, self._briefing(assignment), after_greeting=True)
        self._refusal = None
        self._receive(seat, 0.0, starting=True, may_refuse=running)
        self._timer.turn = 0
        if len(self._faults) > known:  # A robot that was off already has no new fault to report.
            return (self._faults[-1] if running else self._faults.pop())[1]
        return self._refusal

    def take_faults(self) -> list[tuple[int, Fault]]:
        faults, self._faults = self._faults, []
        return faults

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        self._playing.clear()
        with ExitStack() as stack:  # Each of these runs even if a second Ctrl-C cuts another short.
            stack.callback(self._starter.shutdown)
            stack.callback(self._end_children)
            stack.callback(self._timer.close)

    def _start(self, briefings: list[Briefing]) -> None:
        self._starting = self._starter.submit(self._start_children, len(briefings))
        try:
            self._starting.result()
        except OSError as error:
            raise RunError(
                f"cannot start a process for each robot ({error}). Run the agents inline."
            ) from None
        self._playing = dict(enumerate(self._children))
        self._timer.limit = _BOOT_SECONDS
        for seat, briefing in enumerate(briefings):
            self._send(seat, briefing, after_greeting=True)
        for seat, assignment in enumerate(self._assignments):
            self._timer.turn = 0
            self._timer.limit = assignment.team.starting_limit(self._timeout) + _GRACE_SECONDS
            self._receive(seat, 0.0, starting=True)
        self._timer.turn = 0

    def _start_children(self, count: int) -> None:
        while len(self._children) < count and not self._closed:
            self._children.append(Child())

    def _end_children(self) -> None:
        if hasattr(self, "_starting"):
            self._starting.exception()  # Waits, in case Ctrl-C came while they were being started.
        # If we were interrupted while waiting, some child is busy and would not see its link close.
        deadline = time.monotonic() + (0.0 if self._timer.turn else _EXIT_SECONDS)
        with ExitStack() as stack:
            for child in self._children:
                stack.callback(child.end)
                child.link.close()
            for child in self._children:
                child.end(deadline - time.monotonic())

    def _watch(self, seat: int) -> Child:
        """Start the timer on this seat. Killing its child is what ends a read or write that blocks."""
        self._turns = turn = self._turns + 1
        self._awaited = (turn, seat)
        self._timer.turn = turn
        return self._children[seat]

    def _kill_awaited(self, turn: int) -> None:
        awaited, seat = self._awaited
        if awaited == turn:
            self._overdue.add(seat)
            self._children[seat].kill()

    def _send(self, seat: int, message: object, *, after_greeting: bool = False) -> None:
        link = self._watch(seat).link
        try:
            if after_greeting:
                link.await_greeting()
            link.send(message)
        except EOFError:  # `_receive` finds out why.
            pass

    def _receive(self, seat: int, now: float, *, starting: bool, may_refuse: bool = False) -> Command:
        child = self._watch(seat)
        try:
            answer = child.link.receive(_ANSWER)
            if isinstance(answer, tuple) and may_refuse:
                self._refusal = answer[0]
            elif isinstance(answer, tuple):
                self._retire(seat, now, answer[0].cause, answer[0].message, answer[0].traceback)
            elif (answer is None) != starting:
                raise LinkError("an answer out of turn")
            elif answer is not None:
                # The child has checked it, but the team's code could have written to the link.
                checked = checked_command(answer, self._motions[seat])
                return (
                    checked
                    if checked is answer
                    else replace(checked, trace=answer.trace, insight=answer.insight)
                )
        except (LinkError, InvalidCommandError) as error:
            self._retire(seat, now, "invalid_command", f"its process sent the match {error}")
        except EOFError:
            status = child.end()
            if seat in self._overdue:
                self._retire(seat, now, "hung", "its process stopped answering, and was killed")
            else:
                self._retire(seat, now, "exited", describe_exit(status))
        return REST

    def _retire(self, seat: int, now: float, cause: Cause, message: str, traceback: str = "") -> None:
        self._timer.turn = 0
        self._playing.pop(seat).end(_EXIT_SECONDS)
        name = self._assignments[seat].player.name
        self._faults.append((seat, Fault(name, float(now), cause, message, traceback)))
