"""A match as a job."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.agents.warm_up import warm_up_vision
from simsoccer.core.players import SIDES, Side
from simsoccer.lab.analysis.analyst import Analyst
from simsoccer.lab.analysis.clips import Clipper
from simsoccer.lab.analysis.records import Analysis
from simsoccer.lab.jobs.situations import Situation
from simsoccer.lab.jobs.worker import MachineError, pulse, scratch_folder
from simsoccer.match.fixture import fixture_between
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import versions
from simsoccer.match.packing.teams import Files, PackedTeam, equipped, unpack
from simsoccer.match.result import Result
from simsoccer.match.scenarios.run import start_scenario
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.isolation import why_not_inline
from simsoccer.onboard.program import Team
from simsoccer.simulation.options import Equipment, load_equipment

_MOST_ROBOTS = 14
_SPARE_SECONDS = 3.0  # for the simulator itself, on a busy machine
_BOOT_SECONDS = 120.0  # for the processes of agents that run in their own
_NO_MODULE = re.compile(r"ModuleNotFoundError: No module named '([\w.]+)'")


class MatchJob(Struct, frozen=True):
    home: PackedTeam
    away: PackedTeam
    options: MatchOptions
    equipment: Files  # as `pack_equipment` gives it
    label: int = 0  # for the caller, to tell its jobs apart
    situation: Situation | None = None  # With one, `home` plays its home robots and `away` is not used.
    analysed: bool = False
    filmed: bool = False  # Whether the goals of its analysis get clips.


class Played(Struct, frozen=True):
    result: Result
    versions: dict[str, str]  # of the worker
    passed: bool = True  # its scenario
    # The files for want of which robots may have failed, from their copy's folder.
    wanted: tuple[tuple[Side, str], ...] = ()
    analysis: Analysis | None = None
    clips: tuple[bytes, ...] = ()


def play_match(job: MatchJob) -> Played:
    """A robot that hangs may have been starved by other work. Its own fault happens a second time."""
    played = _play(job)
    return _play(job) if any(fault.cause == "hung" for fault in played.result.faults) else played


def equipment_of(options: MatchOptions) -> Equipment:
    """Unpacked files are named after their content, so a worker need read them only once."""
    return _equipment(replace(options, seed=0, half=None))


_equipment = lru_cache(8)(load_equipment)


def expect_start(teams: Sequence[Team], options: MatchOptions, equipment: Equipment | None = None) -> None:
    if options.sensors == "camera":  # Compile before a time limit is promised.
        league, robots = equipment or equipment_of(options)
        warm_up_vision(league, robots[0])
    start = max(team.starting_limit(options.timeout) for team in teams)
    boot = _SPARE_SECONDS if _all_inline(teams, options) else _BOOT_SECONDS
    pulse(options.timeout and 2 * (options.players or _MOST_ROBOTS // 2) * start + boot)


def ticks(match: Match) -> Iterator[int]:
    """Play on, and count. A match's own guards deal with most hangs, and the pulses with the rest."""
    # Every robot may hang in the same tick, and take a moment to be stopped.
    spare, timeout = 0.5 if _all_inline(match.teams, match.options) else _SPARE_SECONDS, match.options.timeout
    limit, count = timeout and len(match.header.players) * (timeout + spare) + _SPARE_SECONDS, 0
    while not (match.finished or (match.faults and any(fault.machine for fault in match.faults))):
        if count:  # A program may still be starting in the first tick.
            pulse(limit)
        match.step()
        yield (count := count + 1)


def checked_result(match: Match) -> Result:
    for fault in match.faults:
        if fault.machine:
            raise MachineError(f"{fault.robot} {fault.cause}: {fault.message}")
    return match.result()


def without_folders(faults: list[Fault], folders: Sequence[Path]) -> list[Fault]:
    """Which worker played a match is no part of its result."""
    for prefix in (f"{folder}{os.sep}" for folder in folders):
        faults = [
            replace(
                each, message=each.message.replace(prefix, ""), traceback=each.traceback.replace(prefix, "")
            )
            for each in faults
        ]
    return faults


def _play(job: MatchJob) -> Played:
    scratch = scratch_folder()
    packed = (job.home, job.away, *(job.situation.away if job.situation else ()))
    folders = [unpack(team.files, scratch).resolve() for team in packed]
    teams = [team.at(folder) for team, folder in zip(packed, folders, strict=True)]
    options = equipped(job.options, unpack(job.equipment, scratch))
    expect_start(teams, options)
    if job.situation is None:
        match, judge = (
            Match.of(fixture_between(teams[0], teams[1], options, equipment=equipment_of(options))),
            None,
        )
    else:
        match, judge = start_scenario(job.situation.scenario(teams[0], options, scratch), options.seed)
    analyst = Analyst(match.header) if job.analysed else None
    clipper = Clipper(match.header, analyst) if analyst is not None and job.filmed else None
    with match:
        match.observers += filter(None, (analyst, clipper))
        for _ in ticks(match):
            pass
        result = checked_result(match)
        playing = {player.name: team for player, team in zip(match.header.players, match.teams, strict=True)}
    wanted = []
    for fault in result.faults:
        at, side = teams.index(playing[fault.robot]), SIDES[fault.robot.startswith("away")]
        wanted += [(side, name) for name in _wanted(fault, packed[at], folders[at])]
    return Played(
        replace(result, faults=without_folders(result.faults, folders)),
        versions(),
        judge is None or judge.failure is None,
        tuple(wanted),
        None if analyst is None else analyst.analysis(),
        () if clipper is None else clipper.clips(),
    )


def _wanted(fault: Fault, team: PackedTeam, folder: Path) -> Iterator[str]:
    if module := _NO_MODULE.match(fault.message):
        if fault.time == 0 and team.trial is not None and team.trial.faulty == ():
            raise MachineError(f"the team '{team.name}' needs {module[1]}, which a worker lacks")
        for start in Path(team.main or "").parents:
            yield from (f"{start.joinpath(*module[1].split('.')).as_posix()}{end}" for end in ("", ".py"))
    for path in re.findall(rf"{re.escape(str(folder.parent))}[^'\"\n]*", fault.message):
        for guess in (path, path.partition(" ")[0]):
            if not os.path.exists(guess):
                yield Path(os.path.relpath(guess, folder)).as_posix()


def _all_inline(teams: Sequence[Team], options: MatchOptions) -> bool:
    different = {team.code: team for team in teams}.values()
    return options.agents == "inline" and not any(map(why_not_inline, different))
