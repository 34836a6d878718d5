"""The program of a match's child process: one guarded agent on the simulator's link.

After the link's greeting, the match sends a `Briefing`, and the child answers None once its agent is
built. Then each frame of senses gets a `Command`. A fault takes the place of an answer, and is the last.
A note holds a new `Assignment`, and gets None, or the fault for which the old agent stays.
"""

import faulthandler
import os
import signal
import sys
from contextlib import suppress

from msgspec import Struct
from msgspec.msgpack import Decoder, decode

from simsoccer.core.command import Command
from simsoccer.core.league import League
from simsoccer.hal.link import Link, SimulatedRobot
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment
from simsoccer.onboard.loop import Pilot
from simsoccer.onboard.watchdog import Watchdog

Answer = Command | tuple[Fault] | None  # The tuple tells a fault from a command without a tag.


class Briefing(Struct, frozen=True):
    assignment: Assignment
    league: League
    timeout: float  # s for a step; 0 means no limit


def main(incoming: int, outgoing: int) -> None:
    """Serve the match on these two file descriptors."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the match, which then ends us.
    faulthandler.enable()  # A crash then prints the team's line on standard error.
    sys.stdout = sys.stderr
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=lambda: _let_go(incoming, outgoing))
    link = Link(open(incoming, "rb"), open(outgoing, "wb", buffering=0))  # noqa: SIM115 (the link closes them)
    with suppress(EOFError):  # The match is over.
        link.greet()
        _serve(link, link.receive(Decoder(Briefing)))


def _serve(link: Link, briefing: Briefing) -> None:
    def reprogram(note: bytes) -> Answer:
        refusal = pilot.reprogram(decode(note, type=Assignment))
        return None if refusal is None else (refusal,)

    robot = SimulatedRobot(link, reprogram)
    with Watchdog(briefing.timeout) as watchdog:
        pilot = Pilot(briefing.assignment, briefing.league, watchdog)
        if pilot.guard.fault is None:
            link.send(None)
        fault = pilot.run(robot)
    if fault is not None:
        link.send((fault,))
    robot.close()


def _let_go(*descriptors: int) -> None:
    """A process that the team forks must not hold the link open, or our own end would go unnoticed."""
    with open(os.devnull, "r+b", buffering=0) as nowhere:
        for descriptor in descriptors:
            os.dup2(nowhere.fileno(), descriptor, inheritable=False)
