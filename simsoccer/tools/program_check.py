"""Try a team's program against the player protocol, and say what it gets wrong."""

import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.insight import INSPECTED, UNWATCHED
from simsoccer.core.senses import GameState, Message, Percepts, Sensors
from simsoccer.match.fixture import Fixture, fixture_between
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.external.process import EXIT_SECONDS
from simsoccer.onboard.faults import Fault, fault_report
from simsoccer.onboard.guard import Guard
from simsoccer.onboard.teams import load_team
from simsoccer.onboard.watchdog import Watchdog
from simsoccer.tools.checks import Check

_HALF = 4.0  # s
_CAMERA_FRAMES = 20


def check_program(name: str | Path, options: MatchOptions) -> Iterator[Check]:
    """It stops after a failure that would make the later checks fail too."""
    team = load_team(name, timeout=options.timeout)
    if team.external is None:
        raise InputError(
            f'{name}: is no program. Give a team file with a line such as command = ["./player"].'
        )
    fixture = fixture_between(team, "idle", replace(options, half=_HALF, agents="inline"))
    index = fixture.setup.team_size - 1
    senses, fault = _senses_of_a_match(fixture, index)
    yield _verdict("match", fault, f"every robot answered {len(senses)} frames, from kick-off to full time")
    if fault is not None:
        return

    first, second = _Replay(fixture, index, senses), _Replay(fixture, index, senses)
    differing = next(
        (i for i, pair in enumerate(zip(first.commands, second.commands, strict=True)) if pair[0] != pair[1]),
        None,
    )
    yield Check(
        "repeats",
        differing is None,
        "the same senses give the same commands"
        if differing is None
        else f"the same senses gave another command in frame {differing + 1}, so a seed will not repeat its "
        "match. Take random numbers from the setup's seed, and the time from the senses.",
    )
    yield Check(
        "leaves",
        first.left,
        "it ends when its input is closed"
        if first.left
        else f"it still ran {EXIT_SECONDS:g} s after its input was closed, and was killed. Exit then.",
    )
    step, tick = statistics.median(first.seconds), fixture.equipment[0].tick
    yield Check(
        "speed", step < tick, f"a step takes {1000 * step:.2f} ms, and a frame lasts {1000 * tick:.0f} ms"
    )
    unusual = _Replay(fixture, index, list(_unusual(senses[len(senses) // 2])), INSPECTED)
    yield _verdict(
        "unusual frames", unusual.fault, "a penalty, a fall, a shoot-out, nothing seen, and an odd message"
    )
    if fixture.equipment[1][0].skeleton is not None:
        with_camera = replace(fixture, options=replace(fixture.options, sensors="camera"))
        _, fault = _senses_of_a_match(with_camera, index, _CAMERA_FRAMES)
        mend = " After each line, read as many raw bytes as its key 'bytes' says."
        yield _verdict("camera", fault and replace(fault, message=fault.message + mend), "it reads images")


def _verdict(subject: str, fault: Fault | None, if_passed: str) -> Check:
    return Check(subject, fault is None, if_passed if fault is None else fault_report(fault))


def _senses_of_a_match(
    fixture: Fixture, index: int, most: int | None = None
) -> tuple[list[Sensors], Fault | None]:
    senses: list[Sensors] = []
    with Match.of(fixture) as match:
        while not (match.finished or match.faults or len(senses) == most):
            senses.append(match.sense()[index])
            match.step()
        return senses, next(iter(match.faults), None)


def _unusual(usual: Sensors) -> Iterator[Sensors]:
    game = replace(usual.game, state="playing")
    frames = [
        replace(usual, game=GameState("initial")),
        replace(usual, game=replace(game, penalized=True)),
        *[replace(usual, game=game, accelerometer=(0.0, -9.81, 0.0))] * 10,
        replace(usual, game=replace(game, shootout=True, our_kickoff=False)),
        replace(usual, game=game, percepts=Percepts(), new_frame=False),
        replace(usual, game=game, messages=(Message(1, b""), Message(1, bytes(range(250, 256))))),
        replace(usual, game=GameState("finished")),
    ]
    return (replace(frame, time=0.04 * number) for number, frame in enumerate(frames))


class _Replay:
    """A new copy of the program is given these senses."""

    def __init__(
        self, fixture: Fixture, index: int, senses: list[Sensors], listening: int = UNWATCHED
    ) -> None:
        self.commands: list[Command] = []
        self.seconds: list[float] = []
        assignment, league = fixture.assignments()[index], fixture.equipment[0]
        with (
            Watchdog(fixture.options.timeout) as watchdog,
            closing(Guard(assignment, league, watchdog)) as guard,
        ):
            for sensors in senses:
                began = time.perf_counter()
                self.commands.append(guard.step(sensors, listening))
                self.seconds.append(time.perf_counter() - began)
            ending = guard.close()
        self.fault, self.left = guard.fault, ending is not None and not ending.forced
