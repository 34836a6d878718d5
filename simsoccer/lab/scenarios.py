"""Run a scenario on several seeds, and say whether it passed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import msgspec

from simsoccer.core.errors import InputError, choose
from simsoccer.lab.commands import command_line
from simsoccer.lab.views import Screen
from simsoccer.match.observers import Record, recording_wanted
from simsoccer.match.result import Result
from simsoccer.match.scenarios.run import Failure, start_scenario
from simsoccer.match.scenarios.scenario import Scenario

SCENARIO_OPTIONS = ("sensors", "lighting", "physics", "agents", "noise", "timeout")  # that overrule its file

_FAILURES_SHOWN = 5
_MOST_SEEDS = 100_000  # Every run's result is kept.


@dataclass(frozen=True)
class ScenarioResult:
    name: str
    required_rate: float
    runs: list[Result]
    failures: list[Failure]
    command: str  # that runs it again, without the seed
    notes: tuple[str, ...] = ()  # on what may be a mistake in its file

    @property
    def pass_rate(self) -> float:
        return 1 - len(self.failures) / len(self.runs)

    @property
    def passed(self) -> bool:
        return self.pass_rate >= self.required_rate - 1e-9

    def summary(self) -> str:
        """The verdict and, if it failed, each failure with the command that shows it."""
        count = len(self.runs)
        verdict = "passed" if self.passed else "FAILED"
        lines = [f"{verdict}  {self.name}: {count - len(self.failures)} of {count} seeds"]
        if self.failures:
            lines[0] += f", {self.required_rate:.0%} required"
        for failure in [] if self.passed else self.failures[:_FAILURES_SHOWN]:
            lines += [f"  {failure}", f"    watch it: {self.command} --seed {failure.seed} --view 2d"]
        return "\n".join([*lines, *(f"  note: {note}" for note in self.notes)])

    def assert_passed(self) -> None:
        __tracebackhide__ = True  # pytest then points at the caller.
        if not self.passed:
            faults = [fault for run in self.runs for fault in run.faults]
            raise AssertionError(
                self.summary() + (f"\n{faults[0].traceback or faults[0].message}" if faults else "")
            )

    def as_dict(self) -> dict[str, Any]:
        failures = {failure.seed: msgspec.to_builtins(failure) for failure in self.failures}
        runs = [
            run.as_dict() | {"passed": run.seed not in failures, "failure": failures.get(run.seed)}
            for run in self.runs
        ]
        rates = {"pass_rate": self.pass_rate, "required_rate": self.required_rate}
        return {"name": self.name, "passed": self.passed, **rates, "runs": runs}


def run_scenario(
    scenario: str | Path,
    *,
    seeds: int = 1,
    seed: int = 0,
    team: str | Path | None = None,
    view: str = "none",
    listen: str | int | None = None,
    record: str | Path | None = None,
    record_detail: str = "world",
    record_source: bool = True,
    **options: Any,
) -> ScenarioResult:
    """Run a file, or a shipped scenario, on `seeds` seeds from `seed`. `team` takes over the home robots.

    The options are `sensors`, `lighting`, `physics`, `agents`, `noise` and `timeout`. With several seeds,
    each recording gets its seed added to its name.
    """
    trial = ScenarioTrial(scenario, seeds, seed, team, options)
    with Screen(view, listen) as screen:
        return trial.run(screen, recording_wanted(record, record_detail, (), record_source))


def tagged(record: Record | None, tag: str) -> Record | None:
    """The same, with `tag` added to the file's name."""
    if record is None:
        return None
    if not (path := Path(record.path)).name:
        raise InputError(f"--record {path}: is a folder. Name a file, such as run.mcap.")
    return replace(record, path=path.with_stem(f"{path.stem}-{tag}"))


class ScenarioTrial:
    """A scenario with its seeds. Making one checks all its input, before anything has run."""

    def __init__(
        self, name: str | Path, seeds: int, seed: int, team: str | Path | None, options: Mapping[str, Any]
    ) -> None:
        if not isinstance(seeds, int) or not 1 <= seeds <= _MOST_SEEDS:
            raise InputError(
                f"'seeds' is {seeds!r}. Give a whole number, at least 1 and at most {_MOST_SEEDS}."
            )
        given = {
            choose(key, SCENARIO_OPTIONS, "option"): value
            for key, value in options.items()
            if value is not None
        }
        self.scenario = Scenario(name, team=team, options=given | {"seed": seed})
        self.seeds = range(self.scenario.options.seed, self.scenario.options.seed + seeds)
        flags = {"team": team} | given
        words = [
            word for key, value in flags.items() if value is not None for word in (f"--{key}", str(value))
        ]
        self._command = command_line("scenario", name, *words)

    def run(
        self, screen: Screen, record: Record | None = None, on_run: Callable[[], None] | None = None
    ) -> ScenarioResult:
        runs, failures = [], []
        for seed in self.seeds:
            path = tagged(record, str(seed)) if len(self.seeds) > 1 else record
            run, judge = start_scenario(self.scenario, seed, record=path)
            with run:
                screen.show(run)
                runs.append(run.run())
            if judge.failure is not None:
                failures.append(judge.failure)
            if on_run is not None:
                on_run()
        name, rate, notes = self.scenario.name, self.scenario.file.pass_rate, tuple(self._misspelt(runs))
        return ScenarioResult(name, rate, runs, failures, self._command, notes)

    def _misspelt(self, runs: list[Result]) -> Iterator[str]:
        """Names of a team's own figures that no robot gave, although one gave a name like it."""
        sides = [stats for run in runs for stats in run.stats.values()]
        given = {
            "counted": {name for stats in sides for name in stats.counts},
            "measured": {name for stats in sides for name in stats.measures},
        }
        expected = dict.fromkeys((each.kind, each.name) for each in self.scenario.expectations)
        for kind, name in expected:
            if name is not None and name not in given[kind]:
                others = {other.casefold(): other for other in given[kind] if (kind, other) not in expected}
                for near in get_close_matches(name.casefold(), sorted(others), n=1, cutoff=0.8):
                    yield f"no robot {kind} '{name}', but one {kind} '{others[near]}'."
