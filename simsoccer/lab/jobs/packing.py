"""Teams, leagues and robots as values, so that they can be hashed, kept and sent to another machine."""

import os
import sysconfig
from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.files import read_text
from simsoccer.core.league import find_league
from simsoccer.core.robot_files import robot_toml
from simsoccer.lab.jobs.engine import engine_sources, hash_of
from simsoccer.lab.jobs.sources import module_files, needed_files
from simsoccer.match.options import MatchOptions, load_equipment
from simsoccer.onboard.program import Team, agent_class

Files = dict[str, bytes]  # by relative path, with /

_MOST_BYTES = 200_000_000
_LEAGUE, _ROBOTS = "league.toml", ("home-robot.toml", "away-robot.toml")
_NAMED = "_parameters_/"  # the folder of the files that parameters name
_LAUNCHER = "_team_.py"


class PackedTeam(Struct, frozen=True):
    """A team with its code. It has a `main` file among its `files`, or an installed `module`."""

    name: str
    main: str | None
    module: str | None
    parameters: dict[str, Any]
    files: Files
    installed: dict[str, str]  # a hash of each of its sources that stays where it is installed

    @property
    def hash(self) -> str:
        return hash_of(replace(self, name=""))

    def at(self, folder: Path) -> Team:
        """The team, once its files are in `folder`."""
        file = None if self.main is None else str((folder / self.main).resolve())
        named = {
            name: str((folder / value).resolve())
            for name, value in self.parameters.items()
            if isinstance(value, str) and value.startswith(_NAMED) and value in self.files
        }
        return Team(self.name, file, self.module, self.parameters | named, files=tuple(named))


def pack_team(team: Team) -> PackedTeam:
    """A team as it is on disk now. To vary its parameters, replace those of the packed team."""
    packed = _with_code(team)
    for name, path in team.named_files().items():
        place, (data,) = f"{_NAMED}{name}{path.suffix.casefold()}", _read([path], path.parent).values()
        packed = replace(
            packed, parameters=packed.parameters | {name: place}, files=packed.files | {place: data}
        )
    return packed


def _with_code(team: Team) -> PackedTeam:
    packed = PackedTeam(team.name, None, team.module, team.parameters, {}, {})
    if team.file is not None:
        main = Path(team.file)
        return replace(packed, main=main.name, files=_read(needed_files(main, main.parent), main.parent))
    parts = tuple(str(team.module).split("."))
    if parts[0] == "simsoccer":
        agents = {name: each for name, each in engine_sources().items() if name.startswith("agents/")}
        return replace(packed, installed=agents)
    spec = find_spec(str(team.module))
    if spec is None or not os.path.isfile(spec.origin or ""):
        return packed
    root = Path(str(spec.origin)).parents[len(parts) - (spec.submodule_search_locations is None)]
    installed = root in {Path(sysconfig.get_path(kind)) for kind in ("purelib", "platlib")}
    package = parts[0] if installed else ""
    paths = {path for main in module_files(parts, root) for path in needed_files(main, root, package=package)}
    files = _read(paths, root)
    if installed:
        return replace(packed, installed={name: hash_of(data) for name, data in files.items()})
    files[_LAUNCHER] = _launcher(team).encode()
    return replace(packed, main=_LAUNCHER, module=None, files=files)


def _launcher(team: Team) -> str:
    """A team's file for a module. Results keep it for good, so it names nothing of simsoccer's."""
    agent, names = agent_class(team), vars(import_module(str(team.module)))
    name = next(name for name, value in names.items() if value is agent)
    return f"from {team.module} import {name} as AGENT\n"


def pack_equipment(options: MatchOptions) -> Files:
    """The files of the league and of both sides' robots, checked."""
    _, robots = load_equipment(options)
    texts = read_text(find_league(options.league)), *map(robot_toml, robots)
    return {name: text.encode() for name, text in zip((_LEAGUE, *_ROBOTS), texts, strict=True)}


def equipped(options: MatchOptions, folder: Path) -> MatchOptions:
    """The options, with the league and the robots that were unpacked into `folder`."""
    home, away = (str(folder / name) for name in _ROBOTS)
    return replace(options, league=str(folder / _LEAGUE), robots=(home, away))


def unpack(files: Files, root: Path) -> Path:
    """Their folder under `root`, named after their hash. Whatever differs there is written afresh."""
    folder = root / hash_of(files)
    try:
        for name, data in files.items():
            path = folder / name
            if not (path.is_file() and path.read_bytes() == data):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
    except OSError as error:
        raise RunError(f"{folder}: cannot be written ({error.strerror}). Make room there.") from None
    return folder


def _read(paths: Iterable[Path], root: Path) -> Files:
    files, size = {}, 0
    for path in sorted(paths):
        try:
            if (size := size + path.stat().st_size) > _MOST_BYTES:
                raise InputError(
                    f"{path}: brings a team's files to over {_MOST_BYTES // 1_000_000} MB, too much to send "
                    "with every match. Have the team read it by an absolute path."
                )
            files[path.relative_to(root).as_posix()] = path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Make it readable.") from None
    return files
