"""Read a league's file, with the league that it is based on, for a size of team."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from simsoccer.core.checking import checked, merged, with_keys
from simsoccer.core.errors import InputError
from simsoccer.core.files import beside, find_file, read_text, read_toml
from simsoccer.core.league import League
from simsoccer.core.rules import Players
from simsoccer.core.toml_text import toml_text

_BASE, _DIVISIONS, _PLAYERS = "base", "divisions", "players"
_MOST_BASES = 16
_SWITCHES = {
    "centre_mark",
    "kicker_in_circle",
    "direct_goal",
    "needs_first_touch",
    "keeper_to_mark",
    "one_touch",
}
_SWITCHES |= {"clock_stops", "ball_stop"}


def find_league(name: str | Path, *, beside: Path | None = None) -> Path:
    return find_file(name, "leagues", "league", beside=beside)


def load_league(name: str | Path, *, beside: Path | None = None, players: int | None = None) -> League:
    """A shipped league by its name, or a user's by its path. `players` picks among its divisions."""
    table = _table(path := find_league(name, beside=beside), ())
    divisions = table.pop(_DIVISIONS, [])
    league = checked(_switched_off(table), League, source=str(path))
    size = players or league.rules.players
    for number, division in enumerate(
        checked({_DIVISIONS: divisions}, dict[str, list[dict[str, Any]]], source=str(path))[_DIVISIONS], 1
    ):
        source = f"{path}: in '{_DIVISIONS}[{number}]'"
        try:
            changes = with_keys(division, (_PLAYERS, *League.__struct_fields__))
            sizes = checked({_PLAYERS: changes.pop(_PLAYERS, None)}, dict[str, list[Players]], source="")[
                _PLAYERS
            ]
            changed = checked(_switched_off(merged(table, changes)), League, source="")
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        league = changed if size in sizes else league
    try:
        find_file(league.robot, "robots", "robot")
    except ValueError as error:
        raise InputError(f"{path}: in 'robot': {error}") from None
    return league


def league_toml(name: str | Path) -> str:
    """The league as one file that has no base, for sending to another machine."""
    path = find_league(name)
    has_base = any(key.strip().casefold() == _BASE for key in read_toml(path))
    return toml_text(_table(path, ())) if has_base else read_text(path)


def _table(path: Path, heirs: tuple[Path, ...]) -> dict[str, Any]:
    written = read_toml(path)
    try:
        if path.resolve() in heirs or len(heirs) > _MOST_BASES:
            raise InputError(f"is its own '{_BASE}', or has over {_MOST_BASES}. End on a shipped league.")
        table = with_keys(written, (_BASE, _DIVISIONS, *League.__struct_fields__))
        if (
            heirs
            and isinstance(robot := table.get("robot"), str)
            and robot.strip().casefold().endswith(".toml")
        ):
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


def _less(table: Any, overruling: Mapping[str, Any]) -> Any:
    if not isinstance(table, Mapping):
        return table
    given = {key.strip().casefold(): value for key, value in overruling.items()}
    return {
        key: _less(value, given[key]) if key in given else value
        for key, value in table.items()
        if key not in given or isinstance(given[key], Mapping)
    }


def _switched_off(table: Mapping[str, Any]) -> dict[str, Any]:
    """Without the keys that are `false` and are no switches. That is how a file drops a rule of its base."""
    return {
        key: _switched_off(value) if isinstance(value, Mapping) else value
        for key, value in table.items()
        if value is not False or key.strip().casefold() in _SWITCHES
    }
