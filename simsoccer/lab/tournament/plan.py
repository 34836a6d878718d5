"""What a user asks of a tournament, in arguments or in a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal
from unicodedata import category

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.checking import Spec, checked, given_values
from simsoccer.core.errors import InputError
from simsoccer.core.files import beside, find_file, portable, read_toml, shipped_names
from simsoccer.lab.jobs.packing import PackedTeam, pack_team
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import load_team

Games = Annotated[int, Meta(ge=1, le=1_000_000)]
Hours = Annotated[float, Meta(ge=0, le=10_000)]


class Named(Spec, frozen=True):
    """A team that plays under a name of its own."""

    name: str
    team: str


class Plan(MatchOptions, frozen=True, kw_only=True):
    title: str = ""
    teams: tuple[str | Named, ...]
    against: tuple[str | Named, ...] = ()
    format: Literal["round-robin", "knockout"] = "round-robin"
    games: Games | None = None  # for each pairing
    hours: Hours | None = None

    def __post_init__(self) -> None:
        if len(self.teams) < (1 if self.against else 2):
            raise ValueError("'teams' has too few teams. Give at least two, or one and some 'against'.")
        if self.format == "knockout" and self.against:
            raise ValueError("a knock-out has no 'against'. Put every team in 'teams'.")
        if self.format == "knockout" and len(set(names(self.teams))) < len(self.teams):
            raise ValueError("'teams' holds a name twice. In a knock-out, give each team once.")


def names(entries: Sequence[str | Named]) -> list[str]:
    return [entry if isinstance(entry, str) else entry.name for entry in entries]


def options_of(plan: MatchOptions) -> MatchOptions:
    """The match options alone."""
    return MatchOptions(**{key: getattr(plan, key) for key in MatchOptions.__struct_fields__})


def read_plan(teams: Sequence[str | Path], given: Mapping[str, object]) -> tuple[Plan, Path | None]:
    """The plan, and its file if the only one of `teams` names one. `given` overrules the file."""
    values = given_values(given)
    path = _plan_file(str(teams[0])) if len(teams) == 1 and not values.get("against") else None
    if path is None:
        return checked(values | given_values({"teams": teams}), Plan, source="options"), None
    table = read_toml(path)
    if "parameters" in table and ("team" in table or "robot" in table):
        raise InputError(f"{path}: is an optimisation. Run it with `simsoccer optimize`.")
    if "base" in table:
        raise InputError(f"{path}: is one team. Give at least two, or name its opponents with --against.")
    plan = checked(table, Plan, source=str(path))
    kept = {key: getattr(plan, key) for key in Plan.__struct_fields__}
    kept["league"] = beside(plan.league, path)
    kept["robots"] = plan.robots and [beside(robot, path) for robot in plan.robots]
    for key in ("teams", "against"):
        kept[key] = [each if isinstance(each, str) else _table_of(each) for each in kept[key]]
    return checked(given_values(kept) | values, Plan, source="options"), path


def _table_of(entry: Named) -> dict[str, str]:
    return {"name": entry.name, "team": entry.team}


def _plan_file(name: str) -> Path | None:
    if name.strip().casefold().endswith(".toml") or name in shipped_names("experiments"):
        return find_file(name, "experiments", "experiment")
    return None


def pack_entrants(
    entries: Sequence[str | Named], timeout: float, file: Path | None = None
) -> dict[str, PackedTeam]:
    """Every team by its name, loaded once to check it. `file` is where they were listed."""
    sources: dict[str, str] = {}
    try:
        for name, entry in zip(names(entries), entries, strict=True):
            source = entry if isinstance(entry, str) else entry.team
            if not name or any(category(character) in ("Cc", "Cs") for character in name):
                raise InputError(f"the name {name!r} is empty or is not plain text. Give another.")
            if sources.setdefault(name, source) != source:
                raise InputError(f"the name '{name}' stands for two teams. Give each a name of its own.")
        folder = Path() if file is None else file.parent
        return {
            name: replace(
                pack_team(load_team(portable(source, folder), beside=folder, timeout=timeout)), name=name
            )
            for name, source in sources.items()
        }
    except InputError as error:
        raise InputError(f"{file}: among the teams: {error}" if file else str(error)) from None
