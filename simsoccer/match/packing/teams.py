"""Teams, leagues and robots as values, so that they can be hashed, kept and sent to another machine."""

import os
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.league_files import league_toml
from simsoccer.core.robot_files import robot_toml
from simsoccer.core.toml_text import toml_text
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import engine_sources, hash_of
from simsoccer.match.packing.sources import Sources
from simsoccer.onboard.checkouts import checkout_holding
from simsoccer.onboard.imports import module_files
from simsoccer.onboard.layout import is_installed, layout_of
from simsoccer.onboard.program import BUILTIN_PACKAGE, Team, agent_class
from simsoccer.onboard.teams import load_program
from simsoccer.simulation.options import load_equipment

Files = dict[str, bytes]  # by relative path, with /. One that ends with / is a folder.

NAMED = "_parameters_/"  # the folder of the files that parameters name
LAUNCHER = "_team_.py"  # the main file of a module that runs only under its dotted name
DECLARATION = "_team_.toml"  # that of an outside program

_MOST_BYTES = 200_000_000
_MOST_GUESSED_BYTES = 20_000_000
_LEAGUE, _ROBOTS = "league.toml", ("home-robot.toml", "away-robot.toml")
_EXECUTABLE = (
    b"#!",
    b"\x7fELF",
    b"\xcf\xfa\xed\xfe",
    b"\xca\xfe\xba\xbe",
)  # how such files begin, on Linux and macOS
_DATABASES = ("results.sqlite", "search.sqlite")


class Tried(Struct, frozen=True):
    """What was learnt when a team's copy was tried."""

    source: str  # the folder that was copied
    faulty: tuple[str, ...] | None  # the robots that failed, from the source too; None if the match did
    outputs: tuple[str, ...] = ()  # the files that it wrote
    unread: tuple[str, ...] = ()  # the data files that were packed in case they are needed
    outside: dict[str, str] = {}  # a hash of each file that it reads where it lies, by absolute path
    libraries: tuple[str, ...] = ()  # the folders from which modules were taken to lie beside it


class PackedTeam(Struct, frozen=True, omit_defaults=True):
    """A team with its code. It has a `main` file among its `files`, or an installed `module`."""

    name: str
    main: str | None
    module: str | None
    parameters: dict[str, Any]
    files: Files
    installed: dict[str, str]  # a hash of each of its sources that stays where it is installed
    trial: Tried | None = None
    commit: str | None = None  # as in `Team`

    @property
    def hash(self) -> str:
        return hash_of(replace(self, name="", trial=None, commit=None))

    def named_files(self) -> dict[str, str]:
        """The files that its parameters name, by parameter."""
        return {
            name: value
            for name, value in self.parameters.items()
            if isinstance(value, str) and value.startswith(NAMED) and value in self.files
        }

    def at(self, folder: Path) -> Team:
        """The team, once its files are in `folder`."""
        file = None if self.main is None else str((folder / self.main).resolve())
        named = {name: str((folder / value).resolve()) for name, value in self.named_files().items()}
        team = Team(
            self.name, file, self.module, self.parameters | named, files=tuple(named), commit=self.commit
        )
        if file is not None and Path(file).name == DECLARATION:
            return replace(team, file=None, external=load_program(Path(file)))
        return team


class Code(NamedTuple):
    root: Path  # where its imports start from
    mains: list[Path]


def main_file(team: Team, code: Code) -> Path:
    """What the copy is loaded from. Only a team's own .py file is there in the source too."""
    return Path(team.file or code.root / (DECLARATION if team.external else LAUNCHER))


class Contents(NamedTuple):
    """The files of a team's copy, before they are read."""

    source: Path  # the folder that the copy stands for
    paths: dict[str, Path]  # by their names in the copy
    sources: Sources


def pack_team(team: Team, contents: Contents | None = None) -> PackedTeam:
    """A team as it is on disk now. To vary its parameters, replace those of the packed team."""
    packed = PackedTeam(team.name, None, team.module, team.parameters, {}, {}, commit=team.commit)
    if (code := own_code(team)) is None:
        packed = replace(packed, installed=installed_sources(str(team.module)))
    else:
        contents = contents or contents_of(team, libraries=user_libraries(team))
        main = main_file(team, code).relative_to(contents.source).as_posix()
        files = _read(contents.paths) | ({} if team.file else {main: _launcher(team)})
        packed = replace(packed, main=main, module=None, files=files)
    for name, path in team.named_files().items():
        place = f"{NAMED}{name}{path.suffix.casefold()}"
        packed = replace(
            packed, parameters=packed.parameters | {name: place}, files=packed.files | _read({place: path})
        )
    return packed


def contents_of(
    team: Team,
    *,
    libraries: Sequence[Path] = (),
    read: Collection[Path] = (),
    written: Collection[Path] = (),
    source: Path | None = None,
) -> Contents:
    """What a team's code names and its file lists, with what it was seen to read, less what it only writes.

    Modules from `libraries` are put beside the team's own, where they are found first.
    """
    code = own_code(team)
    assert code is not None
    root, main = code.root, code.mains[0] if code.mains else main_file(team, code)
    listed = _no_results({*map(Path, team.listed), *_program_files(team)}, main)
    mains = [*code.mains, *sorted(path for path in listed if path.suffix == ".py")]
    found = Sources(root, mains, libraries)
    if more := sorted(path for path in read if path.suffix == ".py" and path not in found.code):
        found = Sources(root, mains + more, libraries)
    outputs = {*written, *found.written}
    paths = _no_results(found.code | ({*listed, *found.named} - outputs), main)
    paths |= _within(_MOST_BYTES - sum(map(_size, paths)), {*read} - paths)
    guessed = found.matched | _neighbours({*read} - found.named - found.code, root)
    paths |= _within(_MOST_GUESSED_BYTES, _no_results(guessed - outputs - paths, main))
    source = source or Path(os.path.commonpath([root, *(paths - found.borrowed.keys())]))
    places = {path: path for path in paths}
    places |= {path: root / path.relative_to(each) for path, each in found.borrowed.items() if path in paths}
    named = {
        place.relative_to(source).as_posix(): path
        for path, place in sorted(places.items(), key=lambda pair: pair[0] == pair[1])  # Its own come last.
        if place.is_relative_to(source)
    }
    for folder in found.folders | {path.parent for path in outputs}:  # It may count on a folder for its logs.
        empty = not any(folder in place.parents for place in places.values())
        if empty and source in folder.parents and os.path.isdir(folder):
            named[f"{folder.relative_to(source).as_posix()}/"] = folder
    return Contents(source, named, found)


def user_libraries(team: Team | None = None) -> list[Path]:
    """The folders on the import path that hold a user's own modules, as those of PYTHONPATH do.

    For a `team` from a commit, that commit's take the place of the working tree's.
    """
    folders = (Path(os.path.realpath(entry)) for entry in sys.path if isinstance(entry, str))
    if team is not None and team.file is not None and (checkout := checkout_holding(Path(team.file))):
        folders = (checkout.in_place_of(each) for each in list(folders))
    return [each for each in dict.fromkeys(folders) if os.path.isdir(each) and not is_installed(each / "_")]


def own_code(team: Team) -> Code | None:
    """None for a team that is built in or installed."""
    if team.external is not None:
        return Code(Path(team.external.folder), [])
    if team.file is not None:
        return Code(layout_of(Path(team.file)).root, [Path(team.file)])
    code = _code_of(str(team.module))
    return None if code is None or is_installed(code.mains[0]) else code


def installed_sources(module: str) -> dict[str, str]:
    """A hash of each file of a team that is built in or installed."""
    if (package := module.partition(".")[0]) == "simsoccer":
        return {name: each for name, each in engine_sources().items() if name.startswith("agents/")}
    if (code := _code_of(module)) is None:
        return {}
    found = Sources(*code, package=package)
    paths = (path for path in found.code | found.named if path.is_relative_to(code.root))
    files = _read({path.relative_to(code.root).as_posix(): path for path in paths})
    return {name: hash_of(data) for name, data in files.items()}


def _code_of(module: str) -> Code | None:
    parts = tuple(module.split("."))
    try:
        spec = None if parts[0] == "simsoccer" else find_spec(module)
    except (ImportError, ValueError):
        return None
    if spec is None or not os.path.isfile(spec.origin or ""):
        return None
    root = Path(str(spec.origin)).parents[len(parts) - (spec.submodule_search_locations is None)]
    return Code(root, mains) if (mains := module_files(parts, root)) else None


def _program_files(team: Team) -> list[Path]:
    """Those that an outside program's command names by a relative path."""
    if (program := team.external) is None:
        return []
    return [path for path in program.named_files() if not any(str(path) in word for word in program.command)]


def _launcher(team: Team) -> bytes:
    """A team's file for a module or a program. Results keep it for good, so it imports nothing of ours."""
    if team.external is not None:
        return team.external.toml().encode()
    agent, names = agent_class(team), vars(import_module(str(team.module)))
    name = next(name for name, value in names.items() if value is agent)
    return f"from {team.module} import {name} as AGENT\n".encode()


def team_file(team: PackedTeam, copy: str, changes: Mapping[str, Any]) -> str:
    """The text of a TOML file that plays the team from its unpacked `copy`, a path from that file."""
    base = f"{copy}/{team.main}" if team.main else str(team.module).removeprefix(f"{BUILTIN_PACKAGE}.")
    named = {name: f"{copy}/{value}" for name, value in team.named_files().items()}
    listed = [
        f"{copy}/{name}"
        for name in team.files
        if name != team.main and not name.startswith(NAMED) and name[-1] != "/"
    ]
    keys: dict[str, object] = {"base": base, "files": listed} if listed else {"base": base}
    return toml_text(keys | {"parameters": team.parameters | named | dict(changes)})


def pack_equipment(options: MatchOptions) -> Files:
    """The files of the league and of both sides' robots, checked."""
    _, robots = load_equipment(options)
    texts = league_toml(options.league), *map(robot_toml, robots)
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
            if name.endswith("/"):
                path.mkdir(parents=True, exist_ok=True)
            elif not (path.is_file() and path.read_bytes() == data):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
                if data.startswith(_EXECUTABLE):
                    path.chmod(path.stat().st_mode | 0o111)
    except OSError as error:
        raise RunError(f"{folder}: cannot be written ({error.strerror}). Make room there.") from None
    return folder


def _neighbours(read: Iterable[Path], root: Path) -> set[Path]:
    """Where a folder of data gave one file by a computed name, others of its kind may be wanted later."""
    kinds = {(path.parent, path.suffix) for path in read if root in path.parent.parents}
    files = ((path, suffix) for folder, suffix in kinds for path in folder.glob("[!.]*"))
    return {path for path, suffix in files if path.suffix == suffix and path.is_file()}


def _no_results(paths: set[Path], main: Path) -> set[Path]:
    """A results folder may lie among a team's files, and is no part of the team."""
    folders = {folder for path in paths for folder in path.parents} - set(main.parents)
    results = {each for each in folders if any(os.path.isfile(each / name) for name in _DATABASES)}
    return {path for path in paths if results.isdisjoint(path.parents)}


def _within(room: int, paths: Iterable[Path]) -> set[Path]:
    """The smallest of them that fit into so many bytes."""
    ordered = sorted(filter(os.path.isfile, paths), key=lambda path: (_size(path), path))
    return {path for path, size in zip(ordered, accumulate(map(_size, ordered)), strict=True) if size <= room}


def _size(path: Path) -> int:
    return os.path.getsize(path) if os.path.isfile(path) else 0


def _read(paths: Mapping[str, Path]) -> Files:
    files, size = {}, 0
    for name, path in sorted(paths.items()):
        try:
            if (size := size + _size(path)) > _MOST_BYTES:
                raise InputError(
                    f"{path}: brings a team's files to over {_MOST_BYTES // 1_000_000} MB, too much to send "
                    "with every match. Have the team read it by an absolute path."
                )
            files[name] = b"" if name.endswith("/") else path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Make it readable.") from None
    return files
