"""Tune a team: which matches that takes, and what each is worth."""

import math
import runpy
from collections.abc import Callable
from numbers import Real
from pathlib import Path

from msgspec.structs import replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.files import beside, portable, read_text, relative
from simsoccer.core.params import describe, differences, overridden
from simsoccer.core.toml_text import toml_text
from simsoccer.core.world import SIDES
from simsoccer.lab.jobs.engine import hash_of
from simsoccer.lab.jobs.matches import MatchJob, Played, play_match
from simsoccer.lab.jobs.packing import Files, PackedTeam, pack_equipment, pack_team
from simsoccer.lab.jobs.situations import Situation, pack_scenario
from simsoccer.lab.optimize.objective import Objective, Trial
from simsoccer.lab.optimize.plan import MEASURES, Request, Task
from simsoccer.lab.optimize.space import Space, Values
from simsoccer.lab.scenarios import SCENARIO_OPTIONS
from simsoccer.lab.setup import Setup
from simsoccer.match.options import MatchOptions
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.onboard.faults import fault_report, summary
from simsoccer.onboard.program import BUILTIN_PACKAGE
from simsoccer.onboard.teams import Team, load_team, loaded_params

_UNITS = {"goal_difference": "goals a game", "pass_rate": "in pass rate", "time": "seconds saved"}


class TeamObjective(Objective[MatchJob, Played]):
    function, subject = staticmethod(play_match), "team"

    def __init__(self, request: Request[Task]) -> None:
        super().__init__(request)
        task = request.task
        self.unit = _UNITS.get(task.measure, "in score")
        self.played = ", ".join(task.scenarios or task.against) or "against the starting values"
        with self._blaming("team"):
            self.team = self._load(str(task.team))
            self._start = loaded_params(self.team, task.timeout)
            self._defaults = loaded_params(replace(self.team, parameters={}), task.timeout)
        with self._blaming(""):
            self.space = Space(describe(self._start), task.parameters, task.ranges)
            self._equipment = pack_equipment(self._options)
        self._packed = pack_team(self.team)
        with self._blaming("against"):
            self._opponents = [pack_team(self._load(name)) for name in task.against] or [self._packed]
        with self._blaming("scenarios"):
            given = {key: getattr(task, key) for key in SCENARIO_OPTIONS if key in request.stated}
            self._scenarios = [self._scenario(name, given) for name in task.scenarios]
        with self._blaming("objective"):
            self._function, self._source = self._user_function()

    def setup(self) -> Setup:
        shape = {
            "objective": self._task.measure,
            "objective's code": hash_of(self._source),
            "against": self._task.against,
            "scenarios": [hash_of(each) for each in self._scenarios],
        }
        teams = dict(zip(self._task.against, self._opponents, strict=False)) | {self.team.name: self._packed}
        return Setup.of(shape, self._options, self._equipment, teams)

    def trials(self, first_seed: int, games: int) -> list[Trial]:
        """Against an opponent, each seed is played from both sides."""
        sides = SIDES[:1] if self._scenarios else SIDES
        return [
            Trial(setting, first_seed + number, side)
            for number in range(games // len(sides))
            for setting in range(len(self._scenarios or self._opponents))
            for side in sides
        ]

    def is_even(self, trial: Trial) -> bool:
        """Whether the starting values play themselves, so that the two sides of a seed cancel exactly."""
        itself = not self._scenarios and self._opponents[trial.setting].hash == self._packed.hash
        return itself and self._task.measure == "goal_difference"

    def best_file(self, tuned: Values, folder: Path) -> str:
        """It holds the starting team's own changes too, so that it stays as it played if that is edited."""
        team = self.team
        base = str(team.module).removeprefix(f"{BUILTIN_PACKAGE}.")
        files = {name: relative(path, folder) for name, path in team.named_files().items()}
        base = base if team.file is None else relative(Path(team.file), folder)
        return toml_text({"base": base, "parameters": team.parameters | files | tuned})

    def _job(self, values: Values, trial: Trial, label: int) -> MatchJob:
        try:
            changes = differences(self._defaults, overridden(self._start, values))
        except Exception:  # The team refuses these values together. Its robots then fail, and score badly.
            changes = self.team.parameters | values
        files = {name: self._packed.parameters[name] for name in self.team.named_files()}
        team: PackedTeam = replace(self._packed, parameters=changes | files)
        if self._scenarios:
            options, equipment, situation = self._scenarios[trial.setting]
            return MatchJob(team, team, replace(options, seed=trial.seed), equipment, label, situation)
        teams = team, self._opponents[trial.setting]
        home, away = teams if trial.side == "home" else teams[::-1]
        return MatchJob(home, away, replace(self._options, seed=trial.seed), self._equipment, label)

    def _score(self, outcome: Played, trial: Trial) -> tuple[float, str]:
        faults = outcome.result.faults
        return self._worth(outcome, trial), fault_report(faults[0]) if faults else ""

    def _worth(self, played: Played, trial: Trial) -> float:
        result, measure = played.result, self._task.measure
        if measure == "pass_rate":
            return float(played.passed)
        if measure == "time":  # A failure counts as taking all the time that there is.
            return -(result.sim_seconds if played.passed else self._scenarios[trial.setting][2].file.seconds)
        if self._function is None:
            return float(result.score[0] - result.score[1]) * (1 if trial.side == "home" else -1)
        try:
            score = self._function(result, trial.side)
        except Exception as error:
            raise RunError(f"{measure} ended in {summary(error)}. Correct it, and start again.") from None
        if not isinstance(score, Real) or not math.isfinite(score):
            raise RunError(f"{measure} returned {score!r:.60}. Have it return a finite number.")
        return float(score)

    def _load(self, name: str) -> Team:
        return load_team(name, beside=self._file.parent, timeout=self._task.timeout)

    def _scenario(self, name: str, given: dict[str, object]) -> tuple[MatchOptions, Files, Situation]:
        scenario = Scenario(beside(name, self._file), team=self.team, options=given)
        if all(player.side != "home" for player in scenario.players):
            raise InputError(f"{scenario.path}: has no home robot for the team to play. Add one.")
        if not scenario.expectations and self._task.measure in ("pass_rate", "time"):
            raise InputError(f"{scenario.path}: has nothing to pass. Add an [[expect]] table.")
        return scenario.options, pack_equipment(scenario.options), pack_scenario(scenario)

    def _user_function(self) -> tuple[Callable[..., object] | None, str]:
        if self._task.measure in MEASURES:
            return None, ""
        name, _, function = self._task.measure.rpartition(":")
        if not (name.casefold().endswith(".py") and function.isidentifier()):
            raise InputError(f"'{self._task.measure}' names no function. Write \"FILE.py:FUNCTION\".")
        path = self._file.parent / portable(name, self._file.parent)
        source = read_text(path)
        try:
            found = runpy.run_path(str(path)).get(function)
        except (Exception, SystemExit) as error:
            raise InputError(f"{path}: running it ended in {summary(error)}. Correct that code.") from None
        if not callable(found):
            raise InputError(f"{path}: has no function '{function}'. Define {function}(result, side).")
        return found, source
