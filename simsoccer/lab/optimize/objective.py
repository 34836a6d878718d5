"""Score parameter values by trials that the job runner plays."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

from simsoccer.core.errors import InputError
from simsoccer.core.players import Side
from simsoccer.lab.copies import Entrant, check_playable, pack_entrants
from simsoccer.lab.database import FILES
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.jobs.trials import pack_tried
from simsoccer.lab.optimize.ledger import Ledger
from simsoccer.lab.optimize.outcome import Subject
from simsoccer.lab.optimize.plan import Request, Task
from simsoccer.lab.optimize.space import Space, Values
from simsoccer.lab.plans import options_of
from simsoccer.lab.progress import Trouble
from simsoccer.lab.setup import RunSetup
from simsoccer.match.packing.engine import hash_of
from simsoccer.match.packing.teams import Files, PackedTeam


class _Labelled(Protocol):
    @property
    def label(self) -> int: ...


_Job = TypeVar("_Job", bound=_Labelled)
_Outcome = TypeVar("_Outcome")


class Trial(NamedTuple):
    """One match of the tuned team, or one try of the tuned robot."""

    setting: int  # which opponent or scenario
    seed: int
    side: Side


class Kept(NamedTuple):
    """An earlier run."""

    setup: RunSetup
    folder: Path

    @property
    def root(self) -> Path:
        return self.folder / FILES

    def teams(self) -> dict[str, PackedTeam]:
        return {name: team.read(self.root) for name, team in self.setup.teams.items()}


class Objective(ABC, Generic[_Job, _Outcome]):
    """Making one checks all its input, or takes it from what is `kept`. Higher scores are better."""

    function: ClassVar[Callable[..., Any]]  # from a job to its outcome
    subject: ClassVar[Subject]
    space: Space
    unit: str  # of a gain
    played: str  # against whom, for the report

    def __init__(self, request: Request[Task], kept: Kept | None = None) -> None:
        self.trouble = ""  # the first thing that went wrong in a trial
        self.troubles = Trouble()
        self._task, self._file, self._options = request.task, request.file, options_of(request.task)
        self._entrants: dict[str, Entrant] = {}  # none, if the teams come from a folder
        self._teams = {} if kept is None else kept.teams()
        self._unchecked = kept

    def try_teams(self, runner: Runner) -> None:
        """For work without a folder: see that the teams' copies play as their sources do."""
        self._teams = {name: pack_tried(*entrant, runner) for name, entrant in self._entrants.items()}

    def settle(self, ledger: Ledger, runner: Runner, plan: dict[str, Any]) -> None:
        """Keep a copy of all that is needed in the ledger's folder, and of the `plan`."""
        tried = ledger.binding_setup() is None and not runner.remote
        self._teams = pack_entrants(self._entrants, ledger, runner)
        self._follow_copies(ledger)
        setup, copies = self._setup(plan)
        setup = ledger.adopt(setup, [*copies, *(team.files for team in self._teams.values())])
        self._unchecked = None if tried else Kept(setup, ledger.folder)

    def _follow_copies(self, ledger: Ledger) -> None:
        """The folder may have given other teams than were loaded: those of the commits that it began with."""

    @property
    def commits(self) -> dict[str, str]:
        """Of the teams that are git revisions."""
        return {name: team.commit for name, team in self._teams.items() if team.commit}

    @abstractmethod
    def _setup(self, plan: dict[str, Any]) -> tuple[RunSetup, list[Files]]:
        """With the files that it names, apart from the teams'."""

    def _check_copies(self, runner: Runner) -> None:
        """RunError if they do not start on a worker."""

    @abstractmethod
    def trials(self, first_seed: int, games: int) -> list[Trial]: ...

    @abstractmethod
    def best_file(self, tuned: Values, folder: Path) -> str:
        """The text of a file in `folder` that has these values."""

    @abstractmethod
    def _job(self, values: Values, trial: Trial, label: int) -> _Job: ...

    @abstractmethod
    def _score(self, job: _Job, outcome: _Outcome, trial: Trial) -> tuple[float | None, str]:
        """With what went wrong, if anything did."""

    def check_first_generation(self) -> None:
        """Warn of what its matches show to be a likely mistake."""

    def is_even(self, trial: Trial) -> bool:
        """Whether the starting values are known to score 0 on a seed's trials together."""
        return False

    def missing(self, wanted: Sequence[tuple[Values, Trial]], ledger: Ledger) -> bool:
        keys = {hash_of(each) for each in wanted}
        return len(ledger.scores(keys)) < len(keys)

    def scores(
        self,
        runner: Runner,
        wanted: Sequence[tuple[Values, Trial]],
        ledger: Ledger | None = None,
        on_match: Callable[[], None] = lambda: None,
    ) -> list[float | None]:
        """None for a match that crashed, hung or has no score.

        What the `ledger` holds is not played again.
        """
        keys = [hash_of(each) for each in wanted]
        known = {} if ledger is None else ledger.scores(keys)
        missing = {key: index for index, key in enumerate(keys) if key not in known}
        if missing and self._unchecked is not None:
            check_playable(*self._unchecked)
            self._check_copies(runner)
            self._unchecked = None
        jobs = (self._job(*wanted[index], index) for index in missing.values())
        with closing(runner.run(type(self).function, jobs)) as outcomes:
            for job, outcome in outcomes:
                (values, trial), value = wanted[job.label], outcome.value
                score, problem = (None, outcome.error) if value is None else self._score(job, value, trial)
                self.troubles.count(outcome.status, problem)
                known[keys[job.label]] = score
                self.trouble = self.trouble or problem
                if ledger is not None:
                    ledger.add(keys[job.label], values, trial, score, problem)
                on_match()
        return [known[key] for key in keys]

    @contextmanager
    def _blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._file}: {f'in {key!r}: ' if key else ''}{error}") from None
