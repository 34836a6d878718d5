"""What a user asks of an optimisation."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import asdict

from simsoccer.core.checking import checked, given_values
from simsoccer.core.errors import choose
from simsoccer.core.files import beside, find_file, read_toml
from simsoccer.lab.tournament.plan import Games
from simsoccer.match.options import MatchOptions

Method = Literal["cma-es", "spsa", "nelder-mead"]
MEASURES = ("goal_difference", "pass_rate", "time")


class Task(MatchOptions, frozen=True, kw_only=True):
    """What is tuned, and to what end."""

    team: str | None = None
    robot: str | None = None  # in place of a team
    kick: str | None = None  # of that robot. Without one, its walk is tuned.
    parameters: Annotated[tuple[str, ...], Meta(min_length=1)]  # names or patterns
    ranges: dict[str, object] = {}  # noqa: RUF012 (msgspec copies an empty default)
    against: tuple[str, ...] = ()  # With no scenarios either, the team's starting values.
    scenarios: tuple[str, ...] = ()
    objective: str | None = None  # one of MEASURES, or "FILE.py:FUNCTION"
    games: Games = 2  # for a candidate against each opponent, or in each scenario

    def __post_init__(self) -> None:
        if (self.team is None) == (self.robot is None):
            raise ValueError("give either 'team' or 'robot', whichever is to be tuned.")
        for key in ("kick",) if self.robot is None else ("against", "scenarios", "objective", "robots"):
            if getattr(self, key):
                raise ValueError(
                    f"'{key}' means nothing for a {'robot' if self.robot else 'team'}. Remove it."
                )
        if self.against and self.scenarios:
            raise ValueError("'against' and 'scenarios' are both given. Keep one.")
        if self.measure in ("pass_rate", "time") and not self.scenarios:
            raise ValueError(f"the objective '{self.measure}' needs scenarios. Add scenarios = [\"NAME\"].")
        self._check_pairs("games", self.games)

    @property
    def measure(self) -> str:
        if self.robot is not None:
            return "walk_speed" if self.kick is None else "kick_range"
        if self.objective is None:
            return "pass_rate" if self.scenarios else "goal_difference"
        if ".py" in self.objective.casefold():
            return self.objective
        return choose(self.objective, MEASURES, "'objective' value (or give \"FILE.py:FUNCTION\")")

    def _check_pairs(self, key: str, games: int) -> None:
        if games % 2 and not (self.scenarios or self.robot):
            raise ValueError(f"'{key}' is {games}, but games come in pairs. Give {games + 1}.")


class Plan(Task, frozen=True, kw_only=True):
    title: str = ""
    method: Method = "cma-es"
    matches: Games | None = None  # for the search
    hours: Annotated[float, Meta(gt=0, le=10_000)] | None = None  # for the search and the validation
    population: Annotated[int, Meta(ge=4, le=1000)] | None = None
    step: Annotated[float, Meta(gt=0, le=0.5)] = 0.2  # the first steps, as a share of each range
    validation: Annotated[int, Meta(ge=4, le=1_000_000)] = 100  # as `games`

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_pairs("validation", self.validation)
        if self.matches is None and self.hours is None:
            raise ValueError("there is no budget. Add matches = N, hours = H or both.")


def read_plan(file: str | Path, given: Mapping[str, object]) -> tuple[Plan, Path]:
    """The plan in a file or a shipped experiment. `given` overrules it."""
    path = find_file(file, "experiments", "experiment")
    table = {key.strip().casefold(): value for key, value in read_toml(path).items()}
    plan = checked(given_values(given) | table, Plan, source=str(path))
    kept = asdict(plan) | {
        "league": beside(plan.league, path),
        "robots": plan.robots and [beside(robot, path) for robot in plan.robots],
    }
    return checked(given_values(kept) | given_values(given), Plan, source="options"), path
