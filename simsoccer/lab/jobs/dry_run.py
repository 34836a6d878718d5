"""A very short match of one team alone, as a job that tells which files the team used."""

import filecmp
import json
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import source_from_cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.files import shipped_folder
from simsoccer.lab.jobs import accesses
from simsoccer.lab.jobs.matches import checked_result, equipment_of, expect_start, ticks, without_folders
from simsoccer.lab.jobs.worker import scratch_folder
from simsoccer.match.fixture import fixture_between
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import Files, PackedTeam, equipped, unpack
from simsoccer.match.seat import CommandSeat
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.finding import files_at
from simsoccer.onboard.layout import is_installed
from simsoccer.onboard.program import Team

_HALF = 1.0  # s
_LONGEST = 3.0  # s of wall time, for a slow team or a slow simulator
_MOST_FILES = 5000
_SYSTEM = ("/dev/", "/proc/", "/sys/", "/etc/", "/usr/lib/", "/usr/share/")


class DryRun(Struct, frozen=True):
    team: tuple[Team] | PackedTeam  # from its source, or from a copy. The tuple tells them apart.
    options: MatchOptions
    equipment: Files
    ticks: int | None = None  # None is as many as there is time for.


class DryRunResult(Struct, frozen=True):
    ticks: int
    digest: str
    faults: list[Fault]
    read: list[str]  # absolute paths, but for the files of a copy and those that it had written itself
    written: list[str]


def dry_run(job: DryRun) -> DryRunResult:
    scratch = scratch_folder()
    if isinstance(job.team, PackedTeam):
        folders = [unpack(job.team.files, scratch).resolve()]
        team = job.team.at(folders[0])
    else:
        folders, (team,) = [], job.team
    options = replace(equipped(job.options, unpack(job.equipment, scratch)), half=_HALF, shootout=False)
    fixture = fixture_between(team, team, options, equipment=equipment_of(options))
    opponents = {player.name: CommandSeat() for player in fixture.setup.players if player.side == "away"}
    expect_start([team], options)
    count, before = 0, _changes(team)
    with _watching(scratch) as (read, written), Match.of(fixture, seat=opponents) as match:
        deadline = time.monotonic() + _LONGEST
        for count in ticks(match):
            if count == job.ticks or (job.ticks is None and time.monotonic() > deadline):
                break
        result = checked_result(match)
    if team.external is not None:  # We do not see what a program opens, but we see what it has changed.
        changed = [path for path, change in _changes(team).items() if change != before.get(path)]
        written += filter(None, (_users_file(path, scratch) for path in changed))
        named = (_users_file(str(path), scratch) for path in team.external.named_files())
        read += [path for path in named if path is not None and path not in written]
    return DryRunResult(count, result.digest, without_folders(result.faults, folders), read, written)


def files_beside(team: Team) -> list[Path]:
    """Those in an outside program's folder, if it has few enough."""
    found = () if team.external is None else files_at(Path(team.external.folder))
    files = list(islice(found, _MOST_FILES + 1))
    return files if len(files) <= _MOST_FILES else []


def _changes(team: Team) -> dict[str, int]:
    return {str(path): path.stat().st_mtime_ns for path in files_beside(team) if path.is_file()}


@contextmanager
def _watching(scratch: Path) -> Iterator[tuple[list[str], list[str]]]:
    """The lists are filled at the end. Then a user's files that were overwritten are put back."""
    read: list[str] = []
    written: list[str] = []
    with TemporaryDirectory(dir=scratch) as folder:
        notes = Path(folder, accesses.NOTES)
        notes.touch()
        shutil.copyfile(accesses.__file__, Path(folder, "sitecustomize.py"))
        accesses.watch()
        path = os.environ.get("PYTHONPATH", "")
        os.environ |= {accesses.VARIABLE: folder, "PYTHONPATH": os.pathsep.join(filter(None, (folder, path)))}
        try:
            yield read, written
        finally:
            del os.environ[accesses.VARIABLE]
            os.environ["PYTHONPATH"] = path
            for name, writes in map(json.loads, notes.read_bytes().splitlines()):
                if (file := _users_file(name, scratch)) is not None and file not in written:
                    (written if writes else read).append(file)
                    backup = accesses.backup_of(name, folder)
                    with suppress(OSError):
                        if writes and not filecmp.cmp(backup, name, shallow=False):
                            shutil.copyfile(backup, name)


def _users_file(name: str, scratch: Path) -> str | None:
    if "__pycache__" in name:
        try:
            name = source_from_cache(name)
        except ValueError:
            return None
    ours = (scratch.resolve(), shipped_folder("leagues"), shipped_folder("robots"), Path.home() / ".cache")
    real = Path(os.path.realpath(name))
    if name.startswith(_SYSTEM) or is_installed(real) or any(map(real.is_relative_to, ours)):
        return None
    return name if name.isprintable() and real.suffix not in (".nbc", ".nbi") and real.is_file() else None
