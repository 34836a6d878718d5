"""What the plans of tournaments, comparisons and optimisations share."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Annotated, TypeVar

from msgspec import Meta, to_builtins

from simsoccer.core.checking import checked, given_values
from simsoccer.core.errors import InputError
from simsoccer.core.files import beside
from simsoccer.match.options import MatchOptions

_Plan = TypeVar("_Plan", bound=MatchOptions)

MOST_TEAMS = 200  # in one list
Games = Annotated[int, Meta(ge=1, le=1_000_000)]
Hours = Annotated[float, Meta(ge=0, le=10_000)]
Entries = Annotated[tuple[str, ...], Meta(max_length=MOST_TEAMS)]


def options_of(plan: MatchOptions) -> MatchOptions:
    """The match options alone."""
    return MatchOptions(**{key: getattr(plan, key) for key in MatchOptions.__struct_fields__})


def plan_from(
    path: Path, table: Mapping[str, object], kind: type[_Plan], given: Mapping[str, object]
) -> _Plan:
    """The plan in a file's `table`, with the paths of league and robots resolved. `given` overrules it."""
    plan = checked(table, kind, source=str(path))
    robots = plan.robots and [beside(robot, path) for robot in plan.robots]
    kept = to_builtins(plan) | {"league": beside(plan.league, path), "robots": robots}
    return checked(given_values(kept) | given_values(given), kind, source="options")


def stated_keys(values: Mapping[str, object]) -> set[str]:
    return {key.strip().casefold() for key in given_values(values)}


def refuse_keys(keys: Iterable[str], stated: Collection[str], *, where: str, source: object) -> None:
    """A key that would have no effect is a mistake, even with its default for a value."""
    for key in keys:
        if key in stated:
            raise InputError(f"{source}: '{key}' means nothing {where}. Remove it.")


def check_pairs(key: str, games: int | None) -> None:
    if games is not None and games % 2:
        raise ValueError(f"'{key}' is {games}, but games come in pairs. Give {games + 1}.")
