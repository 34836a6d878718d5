"""Tune a team: which matches that takes, and what each is worth."""

from pathlib import Path
from typing import Any

from msgspec import Struct, convert, msgpack
from msgspec.structs import replace

from simsoccer.core.errors import InputError, suggest
from simsoccer.core.files import beside
from simsoccer.core.params import describe, differences, overridden
from simsoccer.core.players import SIDES
from simsoccer.lab.copies import Entrant, check_complete
from simsoccer.lab.database import FILES
from simsoccer.lab.jobs.matches import MatchJob, Played, play_match
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.jobs.situations import Situation
from simsoccer.lab.jobs.trials import Venue, check_copy, warn
from simsoccer.lab.optimize.functions import load_function
from simsoccer.lab.optimize.ledger import Ledger
from simsoccer.lab.optimize.objective import Kept, Objective, Trial
from simsoccer.lab.optimize.own_figures import own_figure
from simsoccer.lab.optimize.plan import MEASURES, Request, Task
from simsoccer.lab.optimize.space import Space, Values
from simsoccer.lab.scenarios import SCENARIO_OPTIONS
from simsoccer.lab.setup import KeptFiles, RunSetup
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import hash_of
from simsoccer.match.packing.teams import Files, PackedTeam, pack_equipment, pack_team, team_file
from simsoccer.match.scenarios.format import ScenarioFile
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.onboard.faults import fault_report
from simsoccer.onboard.teams import Team, load_team, loaded_params

_STAGES = "_scenarios_.msgpack"
_UNITS = {"goal_difference": "goals a game", "pass_rate": "in pass rate", "time": "seconds saved"}


class _Stage(Struct, frozen=True):
    """A scenario, with its away robots' teams by name."""

    options: MatchOptions
    equipment: Files
    name: str
    file: ScenarioFile
    away: tuple[str, ...]


class TeamObjective(Objective[MatchJob, Played]):
    function, subject = staticmethod(play_match), "team"

    def __init__(self, request: Request[Task], kept: Kept | None = None) -> None:
        super().__init__(request, kept)
        task = request.task
        self._figure = own_figure(task.measure)
        self._names_given: set[str] | None = None  # to figures of that kind, once a match has been played
        self.unit = self._figure.unit if self._figure else _UNITS.get(task.measure, "in score")
        self.played = ", ".join(task.scenarios or task.against) or "against the starting values"
        self._name = str(task.team)
        self._take_team(kept)
        if kept is None:
            self._read_sources(request.stated)
        else:
            self._read_copies(kept)

    def _take_team(self, kept: Kept | None) -> None:
        name, task = self._name, self._task
        with self._blaming("team"):
            if kept is None:
                self.team = self._load(name)
            else:
                self.team = self._teams[name].at(kept.setup.teams[name].files.checked_under(kept.root))
            self._start = loaded_params(self.team, task.timeout)
            self._defaults = loaded_params(replace(self.team, parameters={}), task.timeout)
        with self._blaming(""):
            self.space = Space(describe(self._start), task.parameters, task.ranges)

    def _follow_copies(self, ledger: Ledger) -> None:
        if self._teams[self._name].commit != self.team.commit and (setup := ledger.binding_setup()):
            self._take_team(Kept(setup, ledger.folder))

    def _read_sources(self, stated: set[str]) -> None:
        task = self._task
        with self._blaming(""):
            self._equipment = pack_equipment(self._options)
        with self._blaming("against"):
            venue = Venue(self._options, self._equipment)
            self._entrants = {name: Entrant(self._load(name), venue) for name in task.against}
        with self._blaming("scenarios"):
            given = {key: getattr(task, key) for key in SCENARIO_OPTIONS if key in stated}
            self._stages = [self._stage(name, given) for name in task.scenarios]
        self._entrants[self._name] = Entrant(self.team, self._venue(self._name))
        self._teams = {name: pack_team(entrant.team) for name, entrant in self._entrants.items()}
        with self._blaming("objective"):
            built_in = self._figure or task.measure in MEASURES
            self._function = None if built_in else load_function(task.measure, self._file.parent)

    def _read_copies(self, kept: Kept) -> None:
        self._equipment = kept.setup.equipment.read(kept.root)
        files = convert(kept.setup.plan["files"], KeptFiles).read(kept.root)
        self._stages = msgpack.decode(files.pop(_STAGES), type=list[_Stage])
        self._function = None
        if main := kept.setup.plan["objective"]:
            folder = kept.root / kept.setup.plan["files"]["folder"]
            self._function = load_function(f"{main}:{self._task.measure.rpartition(':')[2]}", folder)

    def _setup(self, plan: dict[str, Any]) -> tuple[RunSetup, list[Files]]:
        shape = {
            "objective": self._task.measure,
            "objective's code": hash_of(self._function.source if self._function else ""),
            "against": self._task.against,
            "scenarios": [
                hash_of((each.options, each.equipment, self._situation(each, tried=False)))
                for each in self._stages
            ],
        }
        code = self._function and pack_team(Team("objective", str(self._function.file.resolve())))
        files = (code.files if code else {}) | {_STAGES: msgpack.encode(self._stages)}
        plan = plan | {"files": KeptFiles.of(files), "objective": code and code.main}
        return RunSetup.of(shape, self._options, self._equipment, self._teams, plan), [self._equipment, files]

    def _check_copies(self, runner: Runner) -> None:
        for name, team in self._teams.items():
            check_copy(team, self._venue(name), runner)

    def _venue(self, name: str) -> Venue:
        stage = next((each for each in self._stages if name == self._name or name in each.away), None)
        return (
            Venue(self._options, self._equipment) if stage is None else Venue(stage.options, stage.equipment)
        )

    def _opponent(self, trial: Trial) -> PackedTeam:
        return self._teams[(self._task.against or [self._name])[trial.setting]]

    def _situation(self, stage: _Stage, *, tried: bool = True) -> Situation:
        teams = (self._teams[name] for name in stage.away)
        return Situation(
            stage.name, stage.file, tuple(each if tried else replace(each, trial=None) for each in teams)
        )

    def trials(self, first_seed: int, games: int) -> list[Trial]:
        """Against an opponent, each seed is played from both sides."""
        sides = SIDES[:1] if self._stages else SIDES
        return [
            Trial(setting, first_seed + number, side)
            for number in range(games // len(sides))
            for setting in range(len(self._stages or self._task.against) or 1)
            for side in sides
        ]

    def is_even(self, trial: Trial) -> bool:
        """Whether the starting values play themselves, so that the two sides of a seed cancel exactly."""
        itself = not self._stages and self._opponent(trial).hash == self._teams[self._name].hash
        return itself and self._task.measure == "goal_difference"

    def best_file(self, tuned: Values, folder: Path) -> str:
        """It names the copy that was tuned, so that it stays as it played whatever becomes of the source."""
        team = self._teams[self._name]
        return team_file(team, f"{FILES}/{hash_of(team.files)}", tuned)

    def _job(self, values: Values, trial: Trial, label: int) -> MatchJob:
        try:
            changes = differences(self._defaults, overridden(self._start, values))
        except Exception:  # The team refuses these values together. Its robots then fail, and score badly.
            changes = self.team.parameters | values
        packed = self._teams[self._name]
        files = {name: packed.parameters[name] for name in self.team.named_files()}
        team = replace(packed, parameters=changes | files)
        if self._stages:
            stage = self._stages[trial.setting]
            options = replace(stage.options, seed=trial.seed)
            return MatchJob(team, team, options, stage.equipment, label, self._situation(stage))
        teams = team, self._opponent(trial)
        home, away = teams if trial.side == "home" else teams[::-1]
        return MatchJob(home, away, replace(self._options, seed=trial.seed), self._equipment, label)

    def _score(self, job: MatchJob, outcome: Played, trial: Trial) -> tuple[float | None, str]:
        check_complete(job, outcome)
        faults, figure = outcome.result.faults, self._figure
        problem = fault_report(faults[0]) if faults else ""
        if figure is None:
            return self._worth(outcome, trial), problem
        stats = outcome.result.stats[trial.side]
        self._names_given = (self._names_given or set()) | figure.names_in(stats)
        if (score := figure.score(stats)) is None:
            problem = problem or f"The team measured no '{figure.name}' in a match. {self._other_names()}"
        return score, problem.strip()

    def check_first_generation(self) -> None:
        if self._figure and self._names_given is not None and self._figure.name not in self._names_given:
            warn(f"The team gave no '{self._figure.name}' in the first generation. {self._other_names()}")

    def _other_names(self) -> str:
        assert self._figure is not None
        others = sorted((self._names_given or set()) - {self._figure.name})
        return suggest(self._figure.name, others) if others else f"It has to call world.{self._figure.kind}."

    def _worth(self, played: Played, trial: Trial) -> float:
        result, measure = played.result, self._task.measure
        if measure == "pass_rate":
            return float(played.passed)
        if measure == "time":  # A failure counts as taking all the time that there is.
            return -(result.sim_seconds if played.passed else self._stages[trial.setting].file.seconds)
        if self._function is None:
            return float(result.score[0] - result.score[1]) * (1 if trial.side == "home" else -1)
        return self._function.score(result, trial.side)

    def _load(self, name: str) -> Team:
        return load_team(name, beside=self._file.parent, timeout=self._task.timeout)

    def _stage(self, name: str, given: dict[str, object]) -> _Stage:
        scenario = Scenario(beside(name, self._file), team=self.team, options=given)
        if all(player.side != "home" for player in scenario.players):
            raise InputError(f"{scenario.path}: has no home robot for the team to play. Add one.")
        if not scenario.expectations and self._task.measure in ("pass_rate", "time"):
            raise InputError(f"{scenario.path}: has nothing to pass. Add an [[expect]] table.")
        venue, away = Venue(scenario.options, pack_equipment(scenario.options)), []
        for player, team in zip(scenario.players, scenario.teams, strict=True):
            if player.side == "away":
                away.append(f"{team.name} in {name}")
                self._entrants[away[-1]] = Entrant(team, venue)
        return _Stage(*venue, scenario.path.stem, scenario.file, tuple(away))
