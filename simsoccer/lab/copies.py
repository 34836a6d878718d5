"""A run belongs to the copies of its teams: make them, keep them in its folder, and get them back."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.database import FILES, Database
from simsoccer.lab.jobs.matches import MatchJob, Played
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.jobs.trials import LIST_IT, Venue, pack_tried, warn
from simsoccer.lab.setup import KeptTeam, RunSetup, changed_files
from simsoccer.match.packing.engine import engine_sources, hash_of
from simsoccer.match.packing.teams import (
    LAUNCHER,
    NAMED,
    Contents,
    PackedTeam,
    contents_of,
    installed_sources,
    main_file,
    own_code,
    pack_team,
)
from simsoccer.onboard.checkouts import short_commit
from simsoccer.onboard.program import Team


class Entrant(NamedTuple):
    team: Team
    venue: Venue


def pack_entrants(
    entrants: Mapping[str, Entrant], database: Database, runner: Runner
) -> dict[str, PackedTeam]:
    """New copies, which the `runner` tries. If the folder has results, its own as the sources now stand."""
    old, packed = database.binding_setup(), {}
    for name, (team, venue) in entrants.items():
        if old is not None and name in old.teams and team.commit and old.teams[name].team.commit:
            packed[name] = _pinned(team, old.teams[name].read(database.folder / FILES))
        elif old is not None and name in old.teams:
            packed[name] = _repack(team, old.teams[name], database.folder / FILES)
        else:
            packed[name] = pack_team(team) if old else pack_tried(team, venue, runner)
    return packed


def check_playable(setup: RunSetup, folder: Path) -> None:
    """InputError if something that is not in the folder has changed since its matches were played."""
    changes = list(replace(setup, engine=engine_sources()).engine_changes(setup))
    for name, kept in setup.teams.items():
        module = kept.team.module
        if module is not None and (files := changed_files(kept.team.installed, installed_sources(module))):
            changes.append(f"the installed team '{name}' has changed ({files})")
    if changes:
        raise InputError(
            f"{folder}: can take no more matches, as {changes[0]}. "
            "Install the version that played them, or start again in another folder."
        )


def check_complete(job: MatchJob, played: Played | None) -> None:
    """RunError if a robot failed for want of something that its team had, so that this is never stored."""
    for side, wanted in () if played is None else played.wanted:
        teams = [job.home] if side == "home" else job.situation.away if job.situation else [job.away]
        for team in teams:
            path = os.path.normpath(os.path.join(team.trial.source, wanted)) if team.trial else ""
            if os.path.exists(path) and wanted not in team.files:
                raise RunError(
                    f"{path}: the team '{team.name}' needed it in mid-match, and it is not in the team's "
                    f"copy. That match is not stored. {LIST_IT}"
                )


def _pinned(team: Team, kept: PackedTeam) -> PackedTeam:
    """A run keeps the commit that it began with, wherever the revision's name has moved since."""
    if team.commit != kept.commit:
        warn(
            f"The team '{team.name}' plays on as it began, at the commit {short_commit(str(kept.commit))}. "
            f"For {short_commit(str(team.commit))}, use another folder."
        )
        return kept
    now = pack_team(team)  # A team file in the working tree may give it other parameters.
    if (now.module, Path(now.main or "").name) != (kept.module, Path(kept.main or "").name):
        return now
    named = {name: data for name, data in now.files.items() if name.startswith(NAMED)}
    return replace(kept, parameters=now.parameters, files=kept.files | named)


def _repack(team: Team, kept: KeptTeam, root: Path) -> PackedTeam:
    """It equals the kept copy unless the user has changed the team. What the team writes is no change."""
    source = _source_of(team, kept.team.main)
    if source is None:
        return pack_team(team)
    trial, old = kept.team.trial, kept.files.hashes
    libraries = [Path(each) for each in trial.libraries] if trial else []
    outputs = {source / name for name in (trial.outputs if trial else ())}
    found = contents_of(team, libraries=libraries, written=outputs, source=source)
    outputs |= found.sources.written
    stated = found.sources.code | {
        *map(Path, team.listed),
        *(team.external.named_files() if team.external else ()),
    }
    paths = {
        name: source / name for name in old if not name.startswith(NAMED) and os.path.isfile(source / name)
    }
    paths |= {name: path for name, path in found.paths.items() if name in old or path in stated}
    packed = pack_team(team, Contents(source, paths, found.sources))
    files, passed_over = dict(packed.files), [name for name in found.paths.keys() - paths if name[-1] != "/"]
    for name in (name for name in old if name not in files or hash_of(files[name]) != old[name]):
        copy = root / kept.files.folder / name
        if name.endswith("/"):
            files[name] = b""
        elif copy.is_file():
            before = copy.read_bytes()
            grown = trial is not None and name in trial.unread and files.get(name, b"").startswith(before)
            if name == LAUNCHER or grown or (source / name in outputs and name not in found.paths):
                files[name] = before
                passed_over += [name] * grown
    if passed_over:
        warn(
            f"The team '{team.name}' plays on from its copy, without what is new in "
            f"{', '.join(sorted(passed_over)[:3])}. If that is more than its output, use another folder."
        )
    return replace(packed, main=kept.team.main, files=dict(sorted(files.items())), trial=trial)


def _source_of(team: Team, main: str | None) -> Path | None:
    """The folder that an earlier copy stands for, wherever the user has since moved it."""
    if (code := own_code(team)) is None or main is None:
        return None
    parts = Path(main).parts
    file = code.root / LAUNCHER if parts[-1] == LAUNCHER else main_file(team, code)
    return file.parents[len(parts) - 1] if file.parts[-len(parts) :] == parts else None
