"""The program of a match's child process: one guarded agent on the simulator's link.

After the link's greeting, the match sends a `Briefing`, and the child answers None once its agent is
built. Then each frame of senses gets a `Command`. A fault takes the place of an answer, and is the last.
Between frames may come a note, which gets None or a fault unless its class says otherwise.
"""

from contextlib import suppress

from msgspec import Struct
from msgspec.msgpack import Decoder

from simsoccer.core.command import Command
from simsoccer.core.league import League
from simsoccer.hal.link import Link, SimulatedRobot
from simsoccer.onboard.children import link_to_parent
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, CannotCopyError, Guard, SavedAgent
from simsoccer.onboard.loop import AgentRunner
from simsoccer.onboard.watchdog import Watchdog

Answer = Command | tuple[Fault] | None  # The tuple tells a fault from a command without a tag.


class Briefing(Struct, frozen=True, tag=True):
    """As a note, it begins another match."""

    assignment: Assignment
    league: League
    timeout: float  # s for a step; 0 means no limit
    reusable: bool = False  # More matches may follow.


class Reprogram(Struct, frozen=True, tag=True):
    """A note. If the new agent does not start, the old one stays."""

    assignment: Assignment


class Save(Struct, frozen=True, tag=True):
    """A note. The agent's data comes first, and then None or the reason why there is none."""


class Restore(Struct, frozen=True, tag=True):
    """A note, which the agent's data follows. It gets None, or the reason why it failed."""

    assignment: Assignment


_Note = Briefing | Reprogram | Save | Restore
_NOTE: Decoder[_Note] = Decoder(_Note)


def main(incoming: int, outgoing: int) -> None:
    """Serve the match on these two file descriptors."""
    link = link_to_parent(incoming, outgoing)
    with suppress(EOFError):  # The match is over.
        link.greet()
        _serve(link, link.receive(Decoder(Briefing)))


def _serve(link: Link, briefing: Briefing) -> None:
    def follow(data: bytes) -> Answer | str:
        match _NOTE.decode(data):
            case Briefing(assignment, league):
                fault = runner.begin(assignment, league)
            case Reprogram(assignment):
                fault = runner.reprogram(assignment)
            case Save():
                return _send_agent(runner.guard, link)
            case Restore(assignment):
                return _receive_agent(runner.guard, assignment, link)
        return None if fault is None else (fault,)

    robot = SimulatedRobot(link, follow)
    with Watchdog(briefing.timeout) as watchdog:
        runner = AgentRunner(
            briefing.assignment, briefing.league, watchdog, reusable=briefing.reusable, alone=True
        )
        if runner.guard.fault is None:
            link.send(None)
        fault = runner.run(robot)
    runner.guard.close()
    if fault is not None:
        link.send((fault,))
    robot.close()


def _send_agent(guard: Guard, link: Link) -> str | None:
    data, problem = b"", None
    try:
        data = guard.save().data
    except CannotCopyError as error:
        problem = str(error)
    link.send_large(data)
    return problem


def _receive_agent(guard: Guard, assignment: Assignment, link: Link) -> str | None:
    try:
        guard.restore(SavedAgent(assignment, None, link.receive_large()))
    except CannotCopyError as error:
        return str(error)
    return None
