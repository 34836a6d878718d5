"""A seat whose agent runs in a process of its own, in lockstep with the match."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from importlib import import_module
from math import inf

from msgspec.msgpack import Decoder, encode
from msgspec.structs import replace

from simsoccer.core.command import REST, Command
from simsoccer.core.errors import RunError
from simsoccer.core.league import League
from simsoccer.core.senses import Sensors
from simsoccer.hal.link import LinkError
from simsoccer.match.seat import Seat
from simsoccer.onboard.child import Answer, Briefing, Reprogram
from simsoccer.onboard.children import Child, describe_exit
from simsoccer.onboard.commands import InvalidCommandError, checked_command
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment
from simsoccer.onboard.stalls import StallTimer
from simsoccer.onboard.streams import output_is_blocked

_ANSWER: Decoder[Answer] = Decoder(Answer)
_BOOT_SECONDS = 120.0  # for Python and numpy to load, before any of the team's code
_GRACE_SECONDS = 2.0  # beyond a limit, for the child's own guard to report a hang with its traceback
_EXIT_SECONDS = 1.0  # for all children together to flush their files and leave


class ProcessHost:
    """Starts the processes of one match's seats, times their answers, and ends them."""

    def __init__(self, timeout: float) -> None:
        if "numba" in sys.modules:
            # Fill the cache of compiled code once, or every child would compile the same kernels.
            import_module("simsoccer.agents.warm_up").warm_up()
        self.timeout = timeout
        self.overdue: set[Child] = set()
        self._children: list[Child] = []
        self._turns = 0
        self._awaited: tuple[int, Child | None] = (0, None)  # the timer's turn, and whom it is for
        # A child dies with the thread that started it, so that thread has to last until `close`.
        self._starter = ThreadPoolExecutor(1, "simsoccer children")
        self._timer = StallTimer(timeout or inf, self._kill_awaited)
        self._closed = False

    def start(self, make: Callable[[], Child]) -> Child:
        def started() -> Child:
            self._children.append(child := make())  # here, in case Ctrl-C ends the wait for it
            return child

        try:
            return self._starter.submit(started).result()
        except OSError as error:
            raise RunError(
                f"cannot start a process for each robot ({error}). Run the agents inline."
            ) from None

    def watch(self, child: Child, seconds: float) -> None:
        """Start the timer. Killing the child is what ends a read or write that blocks."""
        self._turns = turn = self._turns + 1
        self._awaited = (turn, child)
        self._timer.limit = seconds
        self._timer.turn = turn

    def unwatch(self) -> None:
        self._timer.turn = 0

    def end(self, child: Child, patience: float = 0.0) -> int:
        self.unwatch()
        status = child.end(patience)
        with suppress(ValueError):
            self._children.remove(child)
        self.overdue.discard(child)
        return status

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        with ExitStack() as stack:  # Each of these runs even if a second Ctrl-C cuts another short.
            stack.callback(self._starter.shutdown)
            stack.callback(self._end_children)
            stack.callback(self._timer.close)

    def _end_children(self) -> None:
        with suppress(RuntimeError):  # Python is ending, and has joined the thread already.
            self._starter.submit(int).result()  # Waits, in case Ctrl-C came while one was being started.
        # If we were interrupted while waiting, some child is busy and would not see its link close.
        deadline = time.monotonic() + (0.0 if self._timer.turn else _EXIT_SECONDS)
        with ExitStack() as stack:
            for child in self._children:
                stack.callback(child.end)
                child.link.close()
            for child in self._children:
                child.end(deadline - time.monotonic())

    def _kill_awaited(self, turn: int) -> None:
        awaited, child = self._awaited
        if awaited == turn and child is not None:
            self.overdue.add(child)
            child.kill()


class ProcessSeat(Seat):
    """The kind of seat that outlasts whatever a team does to its own process."""

    _child: Child
    _briefing: Briefing

    def __init__(self, host: ProcessHost, *, reusable: bool) -> None:
        self._host, self._reusable = host, reusable
        self._step_limit = (host.timeout or inf) + _GRACE_SECONDS
        self._running = self._briefed = self._owes_answer = False
        self._time = 0.0  # s, of the senses last sent

    def begin(self, assignment: Assignment, league: League) -> None:
        self._briefing = Briefing(assignment, league, float(self._host.timeout), self._reusable)
        self._motions = assignment.robot.motion_durations()
        self.fault, self._time = None, 0.0
        if self._owes_answer:  # The last match was interrupted.
            self.close()
        self._briefed = self._running
        if self._running:
            self._send(encode(self._briefing), self._step_limit)
        else:
            self._child, self._running = self._host.start(Child), True

    def brief(self) -> None:
        """Between `begin` and `await_ready`, so that all seats boot together and then load together."""
        if not self._briefed:
            self._host.watch(self._child, _BOOT_SECONDS)
            with suppress(EOFError):
                self._child.link.await_greeting()
            self._send(self._briefing, _BOOT_SECONDS)
            self._briefed = True

    def await_ready(self) -> None:
        self.brief()
        if (fault := self._await_start(self._briefing.assignment)) is not None:
            self._retire(fault)

    def send(self, sensors: Sensors, listening: int) -> None:
        if self._running:
            self._time = sensors.time
            self._send((sensors, listening), self._step_limit)

    def receive(self) -> Command:
        if not self._running:
            return REST
        answer = self._answer(self._step_limit)
        if isinstance(answer, Command):
            try:  # The child has checked it, but the team's code could have written to the link.
                checked = checked_command(answer, self._motions)
            except InvalidCommandError as error:
                self._retire(self._nonsense(error))
                return REST
            return (
                checked if checked is answer else replace(checked, trace=answer.trace, insight=answer.insight)
            )
        self._retire(answer or self._nonsense("an answer out of turn"))
        return REST

    def reprogram(self, assignment: Assignment) -> Fault | None:
        if self._running:
            self._send(encode(Reprogram(assignment)), self._step_limit)
            return self._await_start(assignment)
        old = self.fault
        self.begin(assignment, self._briefing.league)
        self.await_ready()
        refusal, self.fault = self.fault, self.fault and old  # A robot that was off has no new fault.
        return refusal

    def close(self) -> None:
        if self._running:
            self._running = False
            self._host.end(self._child, 0.0 if self._owes_answer else _EXIT_SECONDS)
        self._owes_answer = False

    def _await_start(self, assignment: Assignment) -> Fault | None:
        answer = self._answer(assignment.team.starting_limit(self._host.timeout or inf) + _GRACE_SECONDS)
        return (
            self._retire(self._nonsense("an answer out of turn")) if isinstance(answer, Command) else answer
        )

    def _send(self, message: object, seconds: float) -> None:
        self._owes_answer = True
        self._host.watch(self._child, seconds)
        try:  # noqa: SIM105 (`suppress` would cost time in every tick)
            self._child.link.send(message)
        except EOFError:  # `_answer` finds out why.
            pass
        self._host.unwatch()

    def _answer(self, seconds: float) -> Command | Fault | None:
        """If the process breaks down, the seat is retired as well."""
        host, child = self._host, self._child
        host.watch(child, seconds)
        try:
            answer = child.link.receive(_ANSWER)
        except LinkError as error:
            return self._retire(self._nonsense(error))
        except EOFError:
            if child in host.overdue:
                message = "its process stopped answering, and was killed"
                return self._retire(Fault(self._name, self._time, "hung", message, "", output_is_blocked()))
            killed = child.was_killed(_EXIT_SECONDS)
            status = host.end(child)
            return self._retire(Fault(self._name, self._time, "exited", describe_exit(status), "", killed))
        host.unwatch()
        self._owes_answer = False
        return replace(answer[0], robot=self._name, time=self._time) if isinstance(answer, tuple) else answer

    @property
    def _name(self) -> str:
        return self._briefing.assignment.player.name

    def _nonsense(self, what: object) -> Fault:
        return Fault(self._name, self._time, "invalid_command", f"its process sent the match {what}")

    def _retire(self, fault: Fault) -> Fault:
        self.close()
        self.fault = fault
        return fault
