"""Everything that must stay the same for the results in one folder to belong together."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, replace

from simsoccer.core.errors import InputError
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import engine_sources, hash_of
from simsoccer.match.packing.teams import Files, PackedTeam

_MOST_LISTED = 3
_HARMLESS = ("league", "robots")  # Their files are compared, whatever they are called.


class KeptFiles(Struct, frozen=True):
    """Files that have a copy in the results folder."""

    folder: str
    hashes: dict[str, str]

    @classmethod
    def of(cls, files: Files) -> Self:
        return cls(hash_of(files), {name: hash_of(data) for name, data in files.items()})

    def checked_under(self, root: Path) -> Path:
        """Their folder, if they are all as they were."""
        for name, expected in self.hashes.items():
            path = root / self.folder / name
            if not (name.endswith("/") or (path.is_file() and hash_of(path.read_bytes()) == expected)):
                raise InputError(f"{path}: is missing or was edited. Put back the file that played.")
        return root / self.folder

    def read(self, root: Path) -> Files:
        folder = self.checked_under(root)
        return {name: b"" if name.endswith("/") else (folder / name).read_bytes() for name in self.hashes}


class KeptTeam(Struct, frozen=True):
    hash: str
    team: PackedTeam  # without its files
    files: KeptFiles

    @classmethod
    def of(cls, team: PackedTeam) -> Self:
        return cls(team.hash, replace(team, files={}), KeptFiles.of(team.files))

    def read(self, root: Path) -> PackedTeam:
        return replace(self.team, files=self.files.read(root))


class RunSetup(Struct, frozen=True):
    shape: dict[str, Any]  # what decides the schedule, such as the format and the order of the teams
    options: MatchOptions
    equipment: KeptFiles
    teams: dict[str, KeptTeam]
    engine: dict[str, str]
    plan: dict[str, Any] = {}  # the rest of what was last asked for, which --resume asks for again

    @classmethod
    def of(
        cls,
        shape: dict[str, Any],
        options: MatchOptions,
        equipment: Files,
        teams: Mapping[str, PackedTeam],
        plan: dict[str, Any],
    ) -> Self:
        kept = {name: KeptTeam.of(team) for name, team in teams.items()}
        setup = cls(shape, options, KeptFiles.of(equipment), kept, engine_sources(), plan)
        return msgspec.json.decode(msgspec.json.encode(setup), type=cls)  # as it will be read back

    @property
    def command(self) -> str:
        """The one that made it."""
        kind = self.shape.get("format")
        return "optimize" if kind is None else "compare" if kind == "comparison" else "tournament"

    def request_changes(self, old: "RunSetup") -> Iterator[str]:
        """In what the user asks for."""
        yield from _changed_values("", old.shape, self.shape)
        before, now = (asdict(each.options) | dict.fromkeys(_HARMLESS) for each in (old, self))
        yield from _changed_values("the option ", before, now)

    def file_changes(self, old: "RunSetup") -> Iterator[str]:
        """In the equipment and the teams."""
        if files := changed_files(old.equipment.hashes, self.equipment.hashes):
            yield f"the league or the robots have changed ({files})"
        for name in (name for name in self.teams if name in old.teams):
            yield from _team_changes(name, old.teams[name], self.teams[name])

    def engine_changes(self, old: "RunSetup") -> Iterator[str]:
        if files := changed_files(old.engine, self.engine):
            yield f"simsoccer's own code has changed ({files})"


def changed_files(before: Mapping[str, str], now: Mapping[str, str]) -> str:
    names = sorted(name for name in {*before, *now} if before.get(name) != now.get(name))
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def _team_changes(name: str, old: KeptTeam, new: KeptTeam) -> Iterator[str]:
    before, now = (each.files.hashes | each.team.installed for each in (old, new))
    if (old.team.main, old.team.module) != (new.team.main, new.team.module):
        was, is_now = (each.team.main or each.team.module for each in (old, new))
        yield f"the code of the team '{name}' was {was} and is now {is_now}"
    elif files := changed_files(before, now):
        yield f"the code of the team '{name}' has changed ({files})"
    yield from _changed_values(
        f"in the team '{name}', the parameter ", old.team.parameters, new.team.parameters
    )


def _changed_values(what: str, before: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    for key in {**before, **now}:
        if before.get(key) != now.get(key):
            yield f"{what}'{key}' was {_shown(before.get(key))} and is now {_shown(now.get(key))}"


def _shown(value: object) -> str:
    return "unset" if value is None else msgspec.json.encode(value).decode()
