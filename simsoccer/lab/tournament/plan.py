"""What a user asks of a tournament, in arguments or in a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal
from unicodedata import category

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.checking import Spec, checked, given_values
from simsoccer.core.errors import InputError
from simsoccer.core.files import find_file, read_toml, shipped_names
from simsoccer.lab.plans import MOST_TEAMS, Games, Hours, plan_from, stated_keys
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import Team, load_team

_MOST_KNOCKOUT_GAMES = 1000  # in a tie


class Named(Spec, frozen=True):
    """A team that plays under a name of its own."""

    name: str
    team: str


_Entrants = Annotated[tuple[str | Named, ...], Meta(max_length=MOST_TEAMS)]


class Plan(MatchOptions, frozen=True, kw_only=True):
    title: str = ""
    teams: _Entrants
    against: _Entrants = ()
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
        if self.format == "knockout" and (self.games or 0) > _MOST_KNOCKOUT_GAMES:
            raise ValueError(f"'games' is {self.games}. Give a knock-out at most {_MOST_KNOCKOUT_GAMES}.")


def names(entries: Sequence[str | Named]) -> list[str]:
    return [entry if isinstance(entry, str) else entry.name for entry in entries]


def read_plan(teams: Sequence[str | Path], given: Mapping[str, object]) -> tuple[Plan, Path | None]:
    """The plan, and its file if the only one of `teams` names one. `given` overrules the file."""
    values = given_values(given)
    path = _plan_file(str(teams[0])) if len(teams) == 1 and not values.get("against") else None
    if path is None:
        return checked(values | given_values({"teams": teams}), Plan, source="options"), None
    table = read_toml(path)
    keys = stated_keys(table)
    if "parameters" in keys and keys & {"team", "robot"}:
        raise InputError(f"{path}: is an optimisation. Run it with `simsoccer optimize`.")
    if "base" in keys:
        raise InputError(f"{path}: is one team. Give at least two, or name its opponents with --against.")
    return plan_from(path, table, Plan, values), path


def _plan_file(name: str) -> Path | None:
    folded = name.strip().casefold()
    if folded.endswith(".toml") or folded in shipped_names("experiments"):
        return find_file(name, "experiments", "experiment")
    return None


def load_entrants(
    entries: Sequence[str | Named], timeout: float, file: Path | None = None
) -> dict[str, Team]:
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
            name: replace(load_team(source, beside=folder, timeout=timeout), name=name)
            for name, source in sources.items()
        }
    except InputError as error:
        raise InputError(f"{file}: among the teams: {error}" if file else str(error)) from None
