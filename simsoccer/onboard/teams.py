"""Turn what a user calls a team into a `Team` that is known to load."""

import os
import pkgutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta

from simsoccer.core.checking import Spec
from simsoccer.core.errors import InputError, suggest
from simsoccer.core.files import load_toml, portable, read_text
from simsoccer.core.params import Params, describe, differences, file_checks, overridden
from simsoccer.onboard.checkouts import Checkout, checkout_holding
from simsoccer.onboard.external.declaration import ExternalProgram, Input, declare
from simsoccer.onboard.faults import summary, team_frames
from simsoccer.onboard.finding import listed_files, users_module
from simsoccer.onboard.folders import TeamFolder
from simsoccer.onboard.generators import global_generators_kept
from simsoccer.onboard.isolation import is_debugged, why_not_inline
from simsoccer.onboard.layout import PACKAGE_FILE, is_installed
from simsoccer.onboard.probe import load_elsewhere
from simsoccer.onboard.program import BUILTIN_PACKAGE, Team, agent_class, team_folder, team_params
from simsoccer.onboard.revisions import at_revision
from simsoccer.onboard.streams import GuestStreams
from simsoccer.onboard.tripwires import Hung
from simsoccer.onboard.watchdog import Watchdog

__all__ = ["Team", "agent_class", "builtin_teams", "load_team", "loaded_params", "team_params", "toml_files"]

_AUTOMATA_TEAM, _STRATEGY = "uppsala2004", "strategy"  # who plays a .xml file, and under which parameter
_Changes = list[tuple[Path, dict[str, Any]]]  # Each file's parameters, from the outermost file to its bases.


class _TeamFile(Spec, frozen=True):
    base: str | None = None
    command: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None
    input: Input | None = None
    parameters: dict[str, Any] = {}  # noqa: RUF012 (msgspec copies an empty default)
    files: tuple[str, ...] = ()

    @classmethod
    def spelt_alike(cls, table: dict[str, Any]) -> dict[str, Any]:
        if "base" in table and (key := next((key for key in ("command", "input") if key in table), None)):
            raise InputError(
                f"'{key}' cannot stand beside 'base'. Put it in the file that gives the command."
            )
        if "base" not in table and "command" not in table:
            raise InputError("'base' is missing. Name a team with it, or a program with 'command'.")
        return table


_TeamFiles = list[tuple[Path, _TeamFile]]  # from the outermost to its bases


def builtin_teams() -> list[str]:
    """The names of the built-in teams. None of them is imported."""
    modules = pkgutil.iter_modules(import_module(BUILTIN_PACKAGE).__path__)
    return sorted(module.name for module in modules if not module.name.startswith("_"))


def load_team(
    name: str | Path, *, beside: Path | None = None, timeout: float = 5.0, here: bool = False
) -> Team:
    """A built-in name, a module, a package, or a .py, .xml or .toml file, checked by running its code once.

    With @ and a git revision after it, it is the team of that commit.
    A relative path starts from the folder `beside`. `timeout` is that of an agent's step, and 0 means
    none; the import gets several times as long. Whatever is wrong raises an `InputError`. Code that could
    disturb this process is run in another, unless it is wanted `here` or by a debugger.
    """
    checkouts: list[Checkout] = []
    try:
        team = _load(str(name), beside or Path(), timeout, here, checkouts)
    except InputError as error:
        raise InputError(reduce(lambda text, each: each.reworded(text), checkouts, str(error))) from None
    if not checkouts:
        return team
    source = Path(team.source or "")
    if (checkout := checkout_holding(source)) is not None:
        team = msgspec.structs.replace(team, source=checkout.team_name(source))
    return msgspec.structs.replace(team, commit=checkouts[0].commit)


def _load(name: str, beside: Path, timeout: float, here: bool, checkouts: list[Checkout]) -> Team:
    changes: _TeamFiles = []
    if "@" in name and name.partition("@")[0].casefold() in builtin_teams() and not _is_file(name, beside):
        raise InputError(
            f"{name}: a built-in team has no revisions. Give a team of your own, as in mine.py@HEAD."
        )
    try:
        written, folder = _follow_bases(name, beside, [], changes, checkouts)
        automata = _path(written, folder) if written.casefold().endswith(".xml") else None
        if not (changes and changes[-1][1].command):
            team = _locate(name, _AUTOMATA_TEAM if automata else written, folder)
    except InputError as error:
        raise _in_base(error, changes) from None
    if changes and changes[-1][1].command:
        path, table = changes[-1]
        external, ours = _declared(path, table)
        team, changes[-1] = (
            Team(name, external=external),
            (path, _TeamFile(None, None, None, ours, table.files)),
        )
    if not here and why_not_inline(team) is not None and not is_debugged(team, timeout):
        return load_elsewhere(name, beside, timeout, revisions=bool(checkouts))
    try:
        defaults = _guarded(team, partial(_default_params, team), timeout, folder)
        own = {}
        if automata is not None:
            file_checks(defaults)[_STRATEGY](automata)
            written = own[_STRATEGY] = str(automata.resolve())
    except InputError as error:
        raise _in_base(error, changes) from None
    source = str(changes[0][0].resolve()) if changes else team.file or written
    parameters = _merged(
        defaults, [*((path, table.parameters) for path, table in changes), _own_files(team, defaults, own)]
    )
    listed = tuple(sorted({each for path, table in changes for each in listed_files(path, table.files)}))
    return msgspec.structs.replace(
        team, parameters=parameters, source=source, files=tuple(file_checks(defaults)), listed=listed
    )


def _is_file(name: str, folder: Path) -> bool:
    """Whether the user has something of that name, with or without its revision."""
    return any(os.path.exists(folder / each) for each in (name, name.partition("@")[0]))


def loaded_params(team: Team, timeout: float = 5.0) -> Params:
    """A loaded team's parameters, with its changes. This runs its code once more."""
    return _guarded(team, lambda modules: team_params(team, agent_class(team, modules)), timeout, Path())


def load_program(path: Path) -> ExternalProgram:
    """From a team file that gives a command."""
    return _declared(path, load_toml(path, _TeamFile))[0]


def _declared(path: Path, table: _TeamFile) -> tuple[ExternalProgram, dict[str, Any]]:
    command = table.command or ("",)
    if (checkout := checkout_holding(path)) is not None:
        command = _committed_command(command, path.parent, checkout)
    return declare(path, command, table.input or "sensors", table.parameters)


def _committed_command(command: tuple[str, ...], folder: Path, checkout: Checkout) -> tuple[str, ...]:
    """A virtual environment is never committed, so it is the one that is there now."""
    program, *words = command
    now = checkout.original(folder) / os.path.expanduser(program)
    if os.path.dirname(program) and os.path.isfile(now.parent.parent / "pyvenv.cfg"):
        program = os.path.normpath(now)
    elif os.path.dirname(program):
        if not os.path.exists(meant := _path(program, folder)):
            raise InputError(
                f"{meant}: is not in that commit. Commit the program, or a script that builds and starts it."
            )
        program = program if meant == folder / program else str(meant)
    return program, *(str(checkout.in_place_of(word)) if os.path.isabs(word) else word for word in words)


def toml_files(team: Team) -> list[Path]:
    """The file that a team was loaded from and its bases, up to the first that cannot be read now."""
    paths: list[Path] = []
    with suppress(InputError):
        _follow_bases(team.source or "", Path(), paths, [], [])
    return paths


def _in_base(error: InputError, changes: _TeamFiles) -> InputError:
    return InputError(f"{changes[-1][0]}: in 'base': {error}" if changes else str(error))


def _follow_bases(
    name: str, folder: Path, tried: list[Path], changes: _TeamFiles, checkouts: list[Checkout]
) -> tuple[str, Path]:
    """The first base that is no .toml file, and the folder that it starts from. It fills the lists.

    A file with a command has the base "".
    """
    while True:
        if (found := at_revision(name := name.strip(), folder)) is not None:
            name, folder = str(found[0]), found[0].parent
            checkouts.append(found[1])
        if not name.casefold().endswith(".toml"):
            return name, folder
        tried.append(path := _path(name, folder))
        table = load_toml(path, _TeamFile)
        if any(path.samefile(other) for other in tried[:-1]):
            circle = " -> ".join(each.name for each in tried)
            raise InputError(
                f"the bases go round in a circle ({circle}). End with a built-in team or a .py file."
            )
        changes.append((path, table))
        name, folder = table.base or "", path.parent


def _path(written: str, folder: Path) -> Path:
    path = folder / written
    if any(character < " " or "\ud800" <= character <= "\udfff" for character in str(path)):
        raise InputError(
            f"{str(path)!r} holds a character that is not text. Write paths with / or in single quotes."
        )
    path = folder / os.path.expanduser(portable(written, folder))
    return path if (checkout := checkout_holding(folder)) is None else checkout.meant_by(path)


def _locate(name: str, written: str, folder: Path) -> Team:
    if written.casefold().endswith(".py"):
        path = _path(written, folder)
        read_text(path)  # for its messages about a missing or unreadable file
        return Team(name, file=str(path.resolve()))
    if written.casefold() in builtin_teams():
        return Team(name, module=f"{BUILTIN_PACKAGE}.{written.casefold()}")
    if written and (path := _path(written, folder) / PACKAGE_FILE).is_file():
        return Team(name, file=str(path.resolve()))
    if all(part.isidentifier() for part in written.split(".")):
        file, checkout = users_module(written, folder), checkout_holding(folder)
        if file is not None and checkout is not None:
            read_text(file := checkout.in_place_of(file))
        return Team(name, module=written) if file is None else Team(name, file=str(file))
    raise _unknown(written, folder)


def _unknown(written: str, folder: Path) -> InputError:
    for suffix in (".py", ".toml", ".xml"):
        if os.path.isfile(folder / (written + suffix)):
            return InputError(f"unknown team '{written}'. Did you mean '{written}{suffix}'?")
    if written and os.path.isdir(folder / written):
        inside = sorted(each for each in (folder / written).iterdir() if each.suffix in (".py", ".toml"))
        example = next((each for each in inside if each.stem == "team"), inside[0] if inside else None)
        return InputError(
            f"'{written}' is a folder with no {PACKAGE_FILE}. Add one that imports the team's agent"
            + ("." if example is None else f", or name a file, such as '{Path(written, example.name)}'.")
        )
    return InputError(
        f"unknown team '{written}'. {suggest(written, builtin_teams())} "
        "Or give a .py, .xml or .toml file, a package's folder, or an importable module."
    )


def _default_params(team: Team, modules: TeamFolder | None) -> Params:
    return agent_class(team, modules).Parameters()


def _guarded(
    team: Team, function: Callable[[TeamFolder | None], Params], timeout: float, folder: Path
) -> Params:
    with GuestStreams(keyboard=not timeout), global_generators_kept(), Watchdog(timeout) as watchdog:
        limit = team.starting_limit(watchdog.timeout)
        modules = team_folder(team)
        if modules is not None:
            modules.enter()
        try:
            return watchdog.run(function, modules, limit)
        except BaseException as error:
            if error is watchdog.interruption:
                raise
            raise _explained(error, team, limit, folder) from None
        finally:
            if modules is not None:
                modules.leave()


def _explained(error: BaseException, team: Team, limit: float, folder: Path) -> InputError:
    if isinstance(error, Hung):
        return InputError(
            f"{_place(error.__context__ or error, team)}: still running {limit:g} s after it was imported. "
            "Move long work into the agent, or raise the timeout."
        )
    if isinstance(error, ModuleNotFoundError) and f"{team.module}.".startswith(f"{error.name}."):
        return _unknown(str(team.module), folder)
    source = team.file or team.module or ""
    if isinstance(error, InputError) and str(error).startswith((source, os.sep)):
        return error
    if isinstance(error, SystemExit):
        mend = "Put what should only run as a script under `if __name__ == '__main__':`."
    elif isinstance(error, ModuleNotFoundError):
        mend = "Install that module, or put its file beside the team's."
    else:
        mend = "Correct that code."
    return InputError(f"{_place(error, team)}: importing it ended in {summary(error).rstrip('.')}. {mend}")


def _place(error: BaseException, team: Team) -> str:
    """The file and line to blame: the innermost among the team's own, if there is one."""
    if isinstance(error, SyntaxError) and error.filename and os.path.isfile(error.filename):
        return f"{error.filename}, line {error.lineno}"
    frames = team_frames(error)
    home = os.path.dirname(team.file or (frames[0].filename if frames else ""))
    own = [
        frame
        for frame in frames
        if os.path.dirname(frame.filename) == home
        or (os.path.isfile(frame.filename) and not is_installed(frame.filename))
    ]
    return f"{own[-1].filename}, line {own[-1].lineno}" if own else str(team.file or team.module)


def _own_files(team: Team, defaults: Params, more: dict[str, str]) -> tuple[Path, dict[str, Any]]:
    """The files that a team's code names, as if a file of parameters in its place did."""
    code = team.file or getattr(sys.modules.get(str(team.module)), "__file__", None) or str(team.module)
    files = file_checks(defaults)
    named = {each.name: each.value for each in describe(defaults) if each.name in files and each.value}
    return Path(code), named | more


def _merged(defaults: Params, changes: _Changes) -> dict[str, Any]:
    """Every changed value under its dotted name. A file overrules its base."""
    params, merged = defaults, {}
    found: set[tuple[str, str]] = set()
    for path, table in (change for change in reversed(changes) if change[1]):
        try:
            params = _with_files(overridden(params, table), path.parent, found)
            merged = differences(defaults, params)
            # As an agent in another process will get them, and apply them.
            merged = msgspec.msgpack.decode(msgspec.msgpack.encode(merged))
            overridden(defaults, merged)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except Exception as error:  # A team may check its parameters against each other.
            raise InputError(f"{path}: [parameters] were refused ({summary(error)}). Change them.") from None
    return merged


def _with_files(params: Params, folder: Path, found: set[tuple[str, str]]) -> Params:
    """Check the files that a file in `folder` has just named, and make their paths absolute."""
    values = {each.name: each.value for each in describe(params)}
    for name, check in file_checks(params).items():
        if not values[name] or (name, values[name]) in found:
            continue
        path = _path(values[name].strip(), folder)
        try:
            check(path)
        except InputError as error:
            raise InputError(f"in '{name}': {error}") from None
        found.add((name, str(path.resolve())))
        params = overridden(params, {name: str(path.resolve())})
    return params
