"""Feed a robot's recorded senses to today's code, and find the commands that differ."""

import pdb
from collections import Counter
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
from simsoccer.match.fixture import Fixture
from simsoccer.match.packing.recipe import read_recipe
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, Guard
from simsoccer.onboard.streams import GuestStreams
from simsoccer.onboard.teams import load_team
from simsoccer.onboard.watchdog import Watchdog
from simsoccer.recording.reader import Recording

_COMPARED = ("walk", "head", "motion", "message", "belief", "joints", "strength")
_ONE_SPAN = 1.0  # s. Differences no further apart than this are told together.


class Difference(Struct, frozen=True):
    frame: int  # the recording's
    time: float  # s, of that frame
    fields: list[str]  # of the command
    recorded: Command
    now: Command
    fault: Fault | None = None  # If today's code failed there.


class Span(Struct, frozen=True):
    """Differences that follow each other closely."""

    start: float  # s, of the first
    end: float  # s, of the last
    frames: int  # that differ
    fields: dict[str, int]  # in how many of them each does


class Findings(Struct, frozen=True):
    compared: int  # frames
    alike: int  # of them, before the first difference
    first: Difference | None
    spans: list[Span]
    moment: Difference | None  # The frame that was asked for. Its `fields` may be none.
    fault: Fault | None  # that ended the comparison


class Rerun:
    """`team` plays in place of the one that the recording names."""

    def __init__(self, recording: Recording, robot: str, team: str | Path | None = None) -> None:
        header = recording.header
        self.index = index = robot_index(robot, header.players, "--robot")
        self.player = player = header.players[index]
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
        if data := recording.recipe():  # It says what the robot was told of its start.
            recipe, robots = read_recipe(data, len(header.players), recording.path), len(header.players)
            equipment = header.league, header.robots
            told = Fixture(header.teams, (loaded,) * robots, recipe.options, equipment, recipe.start)
            self._assignment = told.assignments()[index]

    def compare(self, at: float | None = None, progress: Callable[[], None] = lambda: None) -> Findings:
        """From the time `at` on. The agent senses all before that too, or it would lack its beliefs."""
        recording, tick = self._recording, self._recording.header.league.tick
        begin = 0 if at is None else max(recording.index_at(at + tick / 2), 1)
        compared = alike = 0
        first = moment = fault = None
        spans: list[Span] = []
        with (
            Watchdog(5.0) as watchdog,
            GuestStreams(keyboard=False),
            closing(Guard(self._assignment, recording.header.league, watchdog)) as guard,
        ):
            for number, cycle in recording.cycles(self.index):
                now = guard.step(cycle.sensors, INSPECTED)
                progress()
                fields = [name for name in _COMPARED if getattr(now, name) != getattr(cycle.command, name)]
                if number < begin and not (fields and guard.fault):
                    continue
                compared += 1
                alike += first is None and not fields
                if fields or number == begin:
                    recorded, now = replace(cycle.command, insight=None), replace(now, insight=None)
                    found = Difference(
                        number, recording.frame(number).time, fields, recorded, now, guard.fault
                    )
                    moment = found if number == begin else moment
                if fields:
                    first = first or found
                    _extend(spans, found)
                    if (fault := guard.fault) is not None:
                        break
        return Findings(compared, alike, first, spans, moment, fault)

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


def _extend(spans: list[Span], found: Difference) -> None:
    joins = bool(spans) and found.time - spans[-1].end <= _ONE_SPAN + 1e-9
    span = spans.pop() if joins else Span(found.time, found.time, 0, {})
    fields = Counter(span.fields) + Counter(found.fields)
    spans.append(Span(span.start, found.time, span.frames + 1, dict(fields)))
