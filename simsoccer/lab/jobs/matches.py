"""A match as a job."""

import os

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.agents.warm_up import warm_up_vision
from simsoccer.lab.jobs.engine import versions
from simsoccer.lab.jobs.packing import Files, PackedTeam, equipped, unpack
from simsoccer.lab.jobs.situations import Situation
from simsoccer.lab.jobs.worker import pulse, scratch_folder
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions, load_equipment
from simsoccer.match.result import Result
from simsoccer.match.scenarios.run import ScenarioRun

_MOST_ROBOTS = 14
_SPARE_SECONDS = 3.0  # for the simulator itself, on a busy machine
_BOOT_SECONDS = 120.0  # for the processes of agents that run in their own


class MatchJob(Struct, frozen=True):
    home: PackedTeam
    away: PackedTeam
    options: MatchOptions
    equipment: Files  # as `pack_equipment` gives it
    label: int = 0  # for the caller, to tell its jobs apart
    situation: Situation | None = None  # With one, `home` plays its home robots and `away` is not used.


class Played(Struct, frozen=True):
    result: Result
    versions: dict[str, str]  # of the worker
    passed: bool = True  # its scenario


def play_match(job: MatchJob) -> Played:
    """A match's own guards deal with most hangs. The pulses catch those in compiled code as well."""
    scratch, timeout = scratch_folder(), job.options.timeout
    folders = [unpack(team.files, scratch).resolve() for team in (job.home, job.away)]
    home, away = job.home.at(folders[0]), job.away.at(folders[1])
    options = equipped(job.options, unpack(job.equipment, scratch))
    if options.sensors == "camera":  # Compile before a time limit is promised.
        league, robots = load_equipment(options)
        warm_up_vision(league, robots[0])
    start = max(team.starting_limit(timeout) for team in (home, away))
    boot = _SPARE_SECONDS if options.agents == "inline" else _BOOT_SECONDS
    pulse(timeout and 2 * (options.players or _MOST_ROBOTS // 2) * start + boot)
    if job.situation is None:
        match = Match(home, away, options)
    else:
        match = ScenarioRun(job.situation.scenario(home, options, scratch), options.seed)
    with match:
        # Every robot may hang in the same tick, and take a moment to be stopped.
        spare = 0.5 if options.agents == "inline" else _SPARE_SECONDS
        limit = timeout and len(match.header.players) * (timeout + spare) + _SPARE_SECONDS
        while not match.finished:
            pulse(limit)
            match.step()
        result = match.result()
    faults = result.faults
    for folder in folders:  # Which worker played a match is no part of its result.
        prefix = f"{folder}{os.sep}"
        faults = [
            replace(
                each, message=each.message.replace(prefix, ""), traceback=each.traceback.replace(prefix, "")
            )
            for each in faults
        ]
    return Played(
        replace(result, faults=faults), versions(), not (isinstance(match, ScenarioRun) and match.failure)
    )
