"""Read a league's file, with the league that it is based on, for a size of team."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from msgspec.inspect import BoolType, StructType, Type, UnionType, type_info

from simsoccer.core.checking import checked, merged, with_keys
from simsoccer.core.errors import InputError
from simsoccer.core.files import beside, find_file, read_text, read_toml
from simsoccer.core.league import League
from simsoccer.core.rules import Players
from simsoccer.core.toml_text import toml_text

_BASE, _DIVISIONS, _PLAYERS = "base", "divisions", "players"
_MOST_BASES = 16
_LEAGUE = type_info(League)


def find_league(name: str | Path, *, beside: Path | None = None) -> Path:
    return find_file(name, "leagues", "league", beside=beside)


def load_league(name: str | Path, *, beside: Path | None = None, players: int | None = None) -> League:
    """A shipped league by its name, or a user's by its path. `players` picks among its divisions."""
    table = _table(path := find_league(name, beside=beside), ())
    listed = {_DIVISIONS: table.pop(_DIVISIONS, False) or []}
    league = checked(_without_dropped(table), League, source=str(path))
    size, taken = players or league.rules.players, set[int]()
    divisions = checked(listed, dict[str, list[dict[str, Any]]], source=str(path))[_DIVISIONS]
    for number, division in enumerate(divisions, 1):  # All are checked, whichever is played.
        try:
            sizes, changed = _division(table, division)
            if twice := sizes & taken:
                raise InputError(f"an earlier division is for {min(twice)} players too. Keep one.")
        except InputError as error:
            raise InputError(f"{path}: in '{_DIVISIONS}[{number}]': {error}") from None
        league, taken = changed if size in sizes else league, taken | sizes
    try:
        find_file(league.robot, "robots", "robot")
    except ValueError as error:
        raise InputError(f"{path}: in 'robot': {error}") from None
    return league


def league_toml(name: str | Path) -> str:
    """The league as one file that has no base, for sending to another machine."""
    path = find_league(name)
    has_base = any(_folded(key) == _BASE for key in read_toml(path))
    return toml_text(_table(path, ())) if has_base else read_text(path)


def _division(table: Mapping[str, Any], division: Mapping[str, Any]) -> tuple[set[int], League]:
    """The sizes of team that it is for, and the league as they play it."""
    changes = with_keys(division, (_PLAYERS, *League.__struct_fields__))
    if _PLAYERS not in changes:
        raise InputError(f"'{_PLAYERS}' is missing. List the sizes of team, as in {_PLAYERS} = [6, 7].")
    sizes = checked({_PLAYERS: changes.pop(_PLAYERS)}, dict[str, list[Players]], source="")[_PLAYERS]
    return set(sizes), checked(_without_dropped(merged(table, changes)), League, source="")


def _table(path: Path, heirs: tuple[Path, ...]) -> dict[str, Any]:
    """The file's content, laid over that of its base. `heirs` are the files that are based on this one."""
    written = read_toml(path)
    try:
        if path.resolve() in heirs or len(heirs) > _MOST_BASES:
            raise InputError(f"is its own '{_BASE}', or has over {_MOST_BASES}. End on a shipped league.")
        table = with_keys(written, (_BASE, _DIVISIONS, *League.__struct_fields__))
        robot = table.get("robot")
        if heirs and isinstance(robot, str) and robot.strip().casefold().endswith(".toml"):
            table["robot"] = os.path.abspath(beside(robot.strip(), path))
        if (base := table.pop(_BASE, None)) is None:
            return table
        if not isinstance(base, str):
            raise InputError(f"'{_BASE}' must be a league's name or path. Put it in quotes.")
        try:
            inherited = _table(find_league(base, beside=path.parent), (*heirs, path.resolve()))
        except InputError as error:
            raise InputError(f"in '{_BASE}': {error}") from None
        if _DIVISIONS not in table and isinstance(divisions := inherited.get(_DIVISIONS), list):
            inherited[_DIVISIONS] = [_less(each, table) for each in divisions]  # This file has the last word.
        return merged(inherited, table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _less(division: Any, overruling: Mapping[str, Any]) -> Any:
    """A base's division, without the values that `overruling` gives."""
    if not isinstance(division, Mapping):
        return division
    given, kept = {_folded(key): value for key, value in overruling.items()}, {}
    for key, value in division.items():
        if _folded(key) not in given:
            kept[key] = value
        elif isinstance(inner := given[_folded(key)], Mapping) and isinstance(value, Mapping):
            kept[key] = _less(value, inner)
    return kept


def _without_dropped(table: Mapping[str, Any], kind: Type = _LEAGUE) -> dict[str, Any]:
    """`false` drops a rule, unless its key is a switch. An unknown key stays, to be complained of."""
    options = kind.types if isinstance(kind, UnionType) else (kind,)
    fields = {f.name: f.type for each in options if isinstance(each, StructType) for f in each.fields}
    kept = {}
    for key, value in table.items():
        field = fields.get(_folded(key))
        if field is not None and isinstance(value, Mapping):
            kept[key] = _without_dropped(value, field)
        elif field is None or value is not False or isinstance(field, BoolType):
            kept[key] = value
    return kept


def _folded(key: str) -> str:
    return key.strip().casefold()
