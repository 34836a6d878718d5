"""Pack a team so that its copy is seen to play as its source does, or say what the copy lacks."""

import hashlib
import os
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.jobs.dry_run import DryRun, DryRunResult, dry_run, files_beside
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import (
    Contents,
    Files,
    PackedTeam,
    Tried,
    contents_of,
    own_code,
    pack_team,
    user_libraries,
)
from simsoccer.onboard.checkouts import checkout_holding
from simsoccer.onboard.faults import fault_report
from simsoccer.onboard.layout import layout_of
from simsoccer.onboard.program import Team

LIST_IT = 'Name what it needs in a team file, with base = "..." and files = ["..."], and play that file.'

_REPEATS = 4  # before a difference is blamed on the copy, and not on a team that never repeats itself


class Venue(NamedTuple):
    """Where a team will play."""

    options: MatchOptions
    equipment: Files


def pack_tried(team: Team, venue: Venue, runner: Runner) -> PackedTeam:
    if (code := own_code(team)) is None:
        return pack_team(team)
    with ExitStack() as stack:  # Only this machine has the source.
        local = stack.enter_context(Runner(1)) if runner.remote else runner
        return _Packer(team, code.root, venue, local).pack()


def check_copy(team: PackedTeam, venue: Venue, runner: Runner) -> None:
    """RunError if a copy that once played has lost something, as a library or a file outside it."""
    if team.trial is None or team.trial.faulty is None:
        return
    for path, known in team.trial.outside.items():
        if _hash_of_file(path) != known:
            raise RunError(
                f"{path}: is missing or has changed, and the team '{team.name}' reads it there and not from "
                "its copy. Put it back, or start again in another folder."
            )
    for _ in range(_REPEATS):
        played = _dry_run(runner, team, venue, 1)
        new = (
            [] if played is None else [each for each in played.faults if each.robot not in team.trial.faulty]
        )
        if not new:
            return
    raise RunError(
        f"the team '{team.name}' played when it was copied, but its copy does not start on a worker. Install "
        f"its libraries there, and have it open its data by a path from __file__.\n{fault_report(new[0])}"
    )


class _Packer:
    def __init__(self, team: Team, root: Path, venue: Venue, runner: Runner) -> None:
        self._team, self._root, self._venue, self._runner = team, root, venue, runner

    def pack(self) -> PackedTeam:
        libraries = user_libraries(self._team)
        [(_, outcome)] = self._runner.run(dry_run, [DryRun((self._team,), *self._venue)])
        if (source := outcome.value) is None:
            warn(f"The team '{self._team.name}' {outcome.status} in a trial: {outcome.error.strip()}")
            return self._packed(contents_of(self._team, libraries=libraries), None, None)
        read = set(map(Path, source.read)) - set(self._team.named_files().values())
        if self._team.commit is not None:  # Its copy must not fall back on what `pip install -e` leads to.
            roots = (layout_of(path).root for path in sorted(read) if path.suffix == ".py")
            libraries = list(dict.fromkeys([*libraries, *filter(checkout_holding, roots)]))
        near = {path for path in read if path.is_relative_to(self._root) or path.suffix == ".py"}
        attempts = [(near, libraries), (read, libraries), (read, [])]
        if beside := set(files_beside(self._team)) - set(map(Path, source.written)):
            attempts.append((read | beside, libraries))
        for number, (files, folders) in enumerate(attempts):
            if (files, folders) in attempts[:number]:
                continue
            contents, copy = self._try(source, files, folders)
            if _alike(source, copy):
                return self._packed(contents, source, copy)
            if number == 0:
                self._check_committed([] if copy is None else sorted(set(copy.read) - set(source.written)))
                first = contents, copy
        contents, copy = first
        if copy is not None and self._is_chance(source, copy, pack_team(self._team, contents)):
            return self._packed(contents, source, copy)
        raise InputError(self._complaint(source, copy))

    def _try(
        self, source: DryRunResult, read: set[Path], libraries: list[Path]
    ) -> tuple[Contents, DryRunResult | None]:
        """What the copy reads where it lies need not be packed, but a module from there can be."""
        written = set(map(Path, source.written))
        contents = contents_of(self._team, libraries=libraries, read=read, written=written)
        copy = self._play(pack_team(self._team, contents), source)
        if copy is not None and (outside := read & set(map(Path, copy.read))):
            more = [layout_of(path).root for path in sorted(outside) if path.suffix == ".py" and libraries]
            other = contents_of(self._team, libraries=libraries + more, read=read - outside, written=written)
            if other.paths != contents.paths:
                return other, self._play(pack_team(self._team, other), source)
        return contents, copy

    def _play(self, team: tuple[Team] | PackedTeam, like: DryRunResult) -> DryRunResult | None:
        return _dry_run(self._runner, team, self._venue, like.ticks)

    def _is_chance(self, source: DryRunResult, copy: DryRunResult, packed: PackedTeam) -> bool:
        sources, copies = [source], [copy]
        for _ in range(_REPEATS):
            again, other = self._play((self._team,), source), self._play(packed, source)
            if again is None or other is None:
                return again is None
            sources.append(again)
            copies.append(other)
            pairs = [(one, two) for one in sources for two in copies if _faulty(one) == _faulty(two)]
            if any(one.digest == two.digest or again.digest != source.digest for one, two in pairs):
                return True
        return False

    def _complaint(self, source: DryRunResult, copy: DryRunResult | None) -> str:
        start = f"the team '{self._team.name}' plays from its own folder, but its copy"
        if copy is None:
            return f"{start} ends its process. {LIST_IT}"
        if new := [fault for fault in copy.faults if fault.robot not in _faulty(source)]:
            return f"{start} fails. {LIST_IT}\n{fault_report(new[0])}"
        return f"{start} plays differently. It may look for a file, or at its folder's name. {LIST_IT}"

    def _packed(
        self, contents: Contents, source: DryRunResult | None, copy: DryRunResult | None
    ) -> PackedTeam:
        read, written = (set(), set()) if source is None else (set(source.read), set(source.written))
        outside = sorted(set(copy.read) - written) if copy else []
        self._check_committed(outside)
        if outside:
            warn(
                f"The team '{self._team.name}' reads {', '.join(outside[:3])} from outside its copy. Leave "
                "that alone until the run is over, or have the team open it by a path from __file__."
            )
        guessed = set(contents.paths.values()) - contents.sources.code - set(map(Path, self._team.listed))
        trial = Tried(
            str(contents.source),
            None if source is None else _faulty(source),
            tuple(
                sorted(os.path.relpath(path, contents.source) for path in written if _near(path, contents))
            ),
            tuple(name for name, path in contents.paths.items() if path in guessed and str(path) not in read),
            {path: _hash_of_file(path) for path in outside},
            tuple(sorted(map(str, set(contents.sources.borrowed.values())))),
        )
        return replace(pack_team(self._team, contents), trial=trial)

    def _check_committed(self, outside: list[str]) -> None:
        """A team from a commit must not play with what the working tree holds in place of the commit's."""
        checkout = checkout_holding(self._root / "_")
        for path in outside:
            if checkout and _hash_of_file(path) != _hash_of_file(str(checkout.in_place_of(path))):
                raise InputError(
                    f"{path}: differs from the commit {checkout.short}, and the copy of '{self._team.name}' "
                    "would read it here. Have the team open it by a path from __file__."
                )


def warn(text: str) -> None:
    with suppress(OSError, ValueError):
        print(text, file=sys.stderr)


def _near(path: str, contents: Contents) -> bool:
    return Path(path).is_relative_to(contents.source)


def _dry_run(
    runner: Runner, team: tuple[Team] | PackedTeam, venue: Venue, ticks: int | None
) -> DryRunResult | None:
    [(_, outcome)] = runner.run(dry_run, [DryRun(team, *venue, ticks)])
    return outcome.value


def _faulty(played: DryRunResult) -> tuple[str, ...]:
    return tuple(sorted(fault.robot for fault in played.faults))


def _alike(source: DryRunResult, copy: DryRunResult | None) -> bool:
    return copy is not None and (source.digest, _faulty(source)) == (copy.digest, _faulty(copy))


def _hash_of_file(path: str) -> str:
    with suppress(OSError), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    return ""
