"""A seat whose agent runs in a process of its own, in lockstep with the match."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf
from typing import Any

from msgspec.msgpack import Decoder, encode
from msgspec.structs import replace

from simsoccer.core.command import REST, Command
from simsoccer.core.command_check import InvalidCommandError, checked_command
from simsoccer.core.league import League
from simsoccer.core.measurement import rechecked
from simsoccer.core.senses import Sensors
from simsoccer.hal.link import Link, LinkError
from simsoccer.match.process_host import EXIT_SECONDS, ProcessHost
from simsoccer.match.seat import Seat
from simsoccer.onboard.child import Answer, Briefing, Reprogram, Restore, Save
from simsoccer.onboard.children import Child, describe_exit
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, CannotCopyError, SavedAgent
from simsoccer.onboard.streams import output_is_blocked

_ANSWER: Decoder[Answer] = Decoder(Answer)
_PROBLEM: Decoder[str | None] = Decoder(str | None)
_BOOT_SECONDS = 120.0  # for Python and numpy to load, before any of the team's code
_GRACE_SECONDS = 2.0  # beyond a limit, for the child's own guard to report a hang with its traceback


class ProcessSeat(Seat):
    """The kind of seat that outlasts whatever a team does to its own process."""

    _child: Child
    _briefing: Briefing

    def __init__(self, host: ProcessHost, *, reusable: bool) -> None:
        self._host, self._reusable = host, reusable
        self._step_limit = (host.timeout or inf) + _GRACE_SECONDS
        self._running = self._briefed = self._owes_answer = self._starting = False
        self._time = 0.0  # s, of the senses last sent

    def begin(self, assignment: Assignment, league: League) -> None:
        self._briefing = Briefing(assignment, league, float(self._host.timeout), self._reusable)
        self._assignment, self._motions = assignment, assignment.robot.motion_durations()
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
        if (fault := self._await_start(self._assignment)) is not None:
            self._retire(fault)

    def send(self, sensors: Sensors, listening: int) -> None:
        if self._running:
            self._time = sensors.time
            self._send((sensors, listening), self._limit())

    def receive(self) -> Command:
        if not self._running:
            return REST
        answer, self._starting = self._answer(self._limit()), False
        if isinstance(answer, Command):
            try:  # The child has checked it, but the team's code could have written to the link.
                checked = checked_command(answer, self._motions, self._assignment.joints)
            except InvalidCommandError as error:
                self._retire(self._nonsense(error))
                return REST
            if checked is answer:
                return checked
            measurements = rechecked(answer.measurements)
            return replace(checked, trace=answer.trace, insight=answer.insight, measurements=measurements)
        self._retire(answer or self._nonsense("an answer out of turn"))
        return REST

    def reprogram(self, assignment: Assignment) -> Fault | None:
        if self._running:
            self._send(encode(Reprogram(assignment)), self._step_limit)
            if (refusal := self._await_start(assignment)) is None:
                self._assignment = assignment
            return refusal
        old = self.fault
        self.begin(assignment, self._briefing.league)
        self.await_ready()
        refusal, self.fault = self.fault, self.fault and old  # A robot that was off has no new fault.
        return refusal

    def snapshot(self) -> SavedAgent:
        if not self._running:
            return SavedAgent(self._assignment, self.fault)
        with self._copying(Save()) as link:
            data = link.receive_large()
        return SavedAgent(self._assignment, None, data)

    def can_restore(self, snapshot: Any) -> bool:
        return isinstance(snapshot, SavedAgent)

    def restore(self, snapshot: SavedAgent) -> None:
        if snapshot.fault is not None:
            self._retire(snapshot.fault)
            return
        if self._owes_answer or not self._running:
            self.begin(snapshot.assignment, self._briefing.league)
            self.await_ready()
        if self.fault is not None:
            raise CannotCopyError(self.fault.message)
        with self._copying(Restore(snapshot.assignment)) as link:
            link.send_large(snapshot.data)
        self._assignment = snapshot.assignment

    @contextmanager
    def _copying(self, note: Save | Restore) -> Iterator[Link]:
        limit = self._assignment.team.starting_limit(self._host.timeout or inf) + _GRACE_SECONDS
        self._send(encode(note), limit)
        self._host.watch(self._child, limit)
        try:
            yield self._child.link
            problem = self._child.link.receive(_PROBLEM)
        except (EOFError, LinkError):
            problem = self._retire(Fault(self._name, self._time, "exited", "its process ended")).message
        self._host.unwatch()
        self._owes_answer = False
        if problem is not None:
            raise CannotCopyError(problem)

    def close(self) -> None:
        if self._running:
            self._running = False
            self._host.end(self._child, 0.0 if self._owes_answer else EXIT_SECONDS)
        self._owes_answer = False

    def _limit(self) -> float:
        """An outside program may still be starting in its first step."""
        return self._assignment.team.starting_limit(self._step_limit) if self._starting else self._step_limit

    def _await_start(self, assignment: Assignment) -> Fault | None:
        self._starting = assignment.team.external is not None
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
            killed = child.was_killed(EXIT_SECONDS)
            status = host.end(child)
            return self._retire(Fault(self._name, self._time, "exited", describe_exit(status), "", killed))
        host.unwatch()
        self._owes_answer = False
        return replace(answer[0], robot=self._name, time=self._time) if isinstance(answer, tuple) else answer

    @property
    def _name(self) -> str:
        return self._assignment.player.name

    def _nonsense(self, what: object) -> Fault:
        return Fault(self._name, self._time, "invalid_command", f"its process sent the match {what}")

    def _retire(self, fault: Fault) -> Fault:
        self.close()
        self.fault = fault
        return fault
