"""Feed a robot's recorded senses to today's code, and find the first command that differs."""

import pdb
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.insight import INSPECTED, UNWATCHED
from simsoccer.core.players import robot_index
from simsoccer.core.randomness import derive_seed
from simsoccer.core.robot_files import driven_joints
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, Guard
from simsoccer.onboard.streams import GuestStreams
from simsoccer.onboard.teams import load_team
from simsoccer.onboard.watchdog import Watchdog
from simsoccer.recording.reader import Recording

_COMPARED = ("walk", "head", "motion", "message", "belief", "joints", "strength")


class Difference(Struct, frozen=True):
    frame: int  # the recording's
    time: float  # s, of that frame
    fields: list[str]  # of the command
    recorded: Command
    now: Command
    fault: Fault | None = None  # If today's code failed there.


class Rerun:
    """`team` plays in place of the one that the recording names."""

    def __init__(self, recording: Recording, robot: str, team: str | Path | None = None) -> None:
        header = recording.header
        self.index = index = robot_index(robot, header.players, "--robot")
        self.player = player = header.players[index]
        self.compared = 0  # frames
        self._recording = recording
        first = recording.cycle(min(1, len(recording) - 1), index)
        if first is None or (header.sensors == "camera" and header.origin.detail != "images"):
            detail = "images" if header.sensors == "camera" else "senses"
            raise InputError(
                f"{recording.path}: does not hold {player.name}'s {detail}. "
                f"Record with --record-detail {detail}."
            )
        try:
            loaded = load_team(header.program_of(index) if team is None else team)
        except InputError as error:
            raise InputError(f"{error}{' Or name a team with --team.' * (team is None)}") from None
        seed = derive_seed(header.seed, "agent", player.name)
        model, camera = header.robot_of(player), header.sensors == "camera"
        joints = driven_joints(model, "articulated" if recording.frame(0).world.postures else "planar")
        self._assignment = Assignment(player, loaded, model, header.origin.team_size, seed, camera, joints)

    def first_difference(self, progress: Callable[[], None] | None = None) -> Difference | None:
        recording = self._recording
        with (
            Watchdog(5.0) as watchdog,
            GuestStreams(keyboard=False),
            closing(Guard(self._assignment, recording.header.league, watchdog)) as guard,
        ):
            for number, cycle in recording.cycles(self.index):
                now = guard.step(cycle.sensors, INSPECTED)
                fields = [name for name in _COMPARED if getattr(now, name) != getattr(cycle.command, name)]
                if fields:
                    recorded, now = replace(cycle.command, insight=None), replace(now, insight=None)
                    return Difference(
                        number, recording.frame(number).time, fields, recorded, now, guard.fault
                    )
                self.compared += 1
                if progress is not None:
                    progress()
        return None

    def debug(self, frame: int) -> None:
        """Run again, and stop in Python's debugger as the agent begins the step of that frame."""
        if self._assignment.team.external is not None:
            raise InputError("Python's debugger cannot enter a program. Name your debugger in its 'command'.")
        with Watchdog(0) as watchdog:
            guard = Guard(self._assignment, self._recording.header.league, watchdog)
            for number, cycle in self._recording.cycles(self.index):
                if number == frame:
                    guard.step_through(pdb.runcall, cycle.sensors)
                    return
                guard.step(cycle.sensors, UNWATCHED)
