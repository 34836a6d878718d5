"""What a user asks of an optimisation."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Generic, Literal, NamedTuple, TypeVar

from msgspec import Meta

from simsoccer.core.checking import checked, given_values
from simsoccer.core.errors import choose
from simsoccer.core.files import find_file, read_toml
from simsoccer.lab.optimize.own_figures import own_figure
from simsoccer.lab.plans import Entries, Games, check_pairs, plan_from, refuse_keys, stated_keys
from simsoccer.match.options import MatchOptions

Method = Literal["cma-es", "spsa", "nelder-mead"]
MEASURES = ("goal_difference", "pass_rate", "time")
MOST_AT_ONCE = 100_000  # matches in a generation, or of the tuned values in the validation

_OTHER_OBJECTIVES = '"count:NAME", "measure:NAME" or "FILE.py:FUNCTION"'
_OF_A_MATCH = ("robots", "players", "keepers", "half", "shootout")
_OF_AGENTS = ("sensors", "lighting", "agents", "noise", "timeout")


class Task(MatchOptions, frozen=True, kw_only=True):
    """What is tuned, and to what end."""

    team: str | None = None
    robot: str | None = None  # in place of a team
    kick: str | None = None  # of that robot. Without one, its walk is tuned.
    parameters: Annotated[tuple[str, ...], Meta(min_length=1, max_length=1000)]  # names or patterns
    ranges: dict[str, object] = {}  # noqa: RUF012 (msgspec copies an empty default)
    against: Entries = ()  # With no scenarios either, the team's starting values.
    scenarios: Entries = ()
    objective: str | None = None  # one of MEASURES, or of the other kinds
    games: Games = 2  # for a candidate against each opponent, or in each scenario

    def __post_init__(self) -> None:
        if (self.team is None) == (self.robot is None):
            raise ValueError("give either 'team' or 'robot', whichever is to be tuned.")
        if self.against and self.scenarios:
            raise ValueError("'against' and 'scenarios' are both given. Keep one.")
        if self.measure in ("pass_rate", "time") and not self.scenarios:
            raise ValueError(f"the objective '{self.measure}' needs scenarios. Add scenarios = [\"NAME\"].")
        self._check_games("games", self.games)

    @property
    def measure(self) -> str:
        if self.robot is not None:
            return "walk_speed" if self.kick is None else "kick_range"
        if self.objective is None:
            return "pass_rate" if self.scenarios else "goal_difference"
        if own_figure(self.objective) or ".py" in self.objective.casefold():
            return self.objective
        return choose(self.objective, MEASURES, f"'objective' value (or give {_OTHER_OBJECTIVES})")

    def _check_games(self, key: str, games: int) -> None:
        if not (self.scenarios or self.robot):
            check_pairs(key, games)
        if games > (most := MOST_AT_ONCE // max(len(self.scenarios or self.against), 1)):
            raise ValueError(f"'{key}' is {games}. Give at most {most}.")


class Plan(Task, frozen=True, kw_only=True):
    title: str = ""
    method: Method = "cma-es"
    matches: Games | None = None  # for the search
    hours: Annotated[float, Meta(gt=0, le=10_000)] | None = None  # for the search and the validation
    population: Annotated[int, Meta(ge=4, le=1000)] | None = None
    step: Annotated[float, Meta(gt=0, le=0.5)] = 0.2  # the first steps, as a share of each range
    validation: Annotated[int, Meta(ge=4)] = 100  # as `games`
    gain: Annotated[float, Meta(ge=1e-9, le=1e12)] | None = None  # that is worth finding, for advice

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_games("validation", self.validation)


_Task = TypeVar("_Task", bound=Task, covariant=True)


class Request(NamedTuple, Generic[_Task]):
    task: _Task
    file: Path  # which complaints name, and from whose folder paths start
    stated: set[str]  # the keys that the user gave, since a scenario's own value beats a mere default


def read_plan(file: str | Path, given: Mapping[str, object]) -> Request[Plan]:
    """The plan in a file or a shipped experiment. `given` overrules it."""
    path = find_file(file, "experiments", "experiment")
    table = read_toml(path)
    plan, options = plan_from(path, table, Plan, given), stated_keys(given)
    _refuse_idle_keys(plan, options, "options")
    _refuse_idle_keys(plan, stated_keys(table), path)
    if plan.method == "nelder-mead" and "method" not in options:  # --method lets one file try them all.
        refuse_keys(["population"], stated_keys(table), where="for 'nelder-mead'", source=path)
    return Request(plan, path, stated_keys(table) | options)


def task_from(given: Mapping[str, object]) -> Request[Task]:
    """A task that has no file."""
    task, stated = checked(given_values(given), Task, source="options"), stated_keys(given)
    _refuse_idle_keys(task, stated, "options")
    return Request(task, Path("options"), stated)


def _refuse_idle_keys(task: Task, stated: set[str], source: object) -> None:
    if task.robot is not None:
        keys = ("against", "scenarios", "objective", *_OF_A_MATCH, *_OF_AGENTS)
        refuse_keys(keys, stated, where="for a robot", source=source)
        if task.physics != "articulated":
            refuse_keys(["physics"], stated, where="for a robot, which is always articulated", source=source)
        return
    refuse_keys(["kick"], stated, where="for a team", source=source)
    if task.scenarios:
        where = "with 'scenarios', whose files say it"
        refuse_keys(("league", *_OF_A_MATCH), stated, where=where, source=source)
