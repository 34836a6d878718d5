"""Play fixtures into a results folder, leaving out those that it holds already."""

import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, suppress
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Self

from msgspec import Struct
from msgspec.structs import asdict, replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.league import load_league
from simsoccer.core.output import REPORT_PAGE, write_text
from simsoccer.core.world import Side
from simsoccer.lab.database import REPORT
from simsoccer.lab.games import Game, Status
from simsoccer.lab.jobs.engine import listed, versions
from simsoccer.lab.jobs.matches import MatchJob, Played, play_match
from simsoccer.lab.jobs.messages import Outcome
from simsoccer.lab.jobs.packing import PackedTeam, equipped, pack_equipment, unpack
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.setup import Setup
from simsoccer.lab.standings import Row, Standings
from simsoccer.lab.tournament.schedule import Fixture
from simsoccer.lab.tournament.store import FILES, Entry, Store
from simsoccer.lab.tournament.table import write_table
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.faults import fault_report

_NO_TIME = 0.001  # s: the halves of a match that is only its shoot-out


class Score(NamedTuple):
    """As much of a played game as a schedule or a test needs."""

    lead: int  # home's goals minus away's
    winner: Side | None


class Progress(Struct, frozen=True):
    done: int  # matches, with those of earlier runs
    planned: int | None  # None if only the time sets a limit
    seconds_left: float | None  # None until a match has finished
    standings: list[Row]
    note: str
    counted: str = "matches"  # or a robot's "trials"


class Trouble(Struct):
    """Matches that did not go as they should."""

    crashed: int = 0
    hung: int = 0
    with_faults: int = 0  # played to the end, with a robot whose program failed
    example: str = ""


class Campaign:
    """A results folder, locked, and the workers that fill it. Without `out`, the folder is temporary.

    Leaving its `with` block writes matches.csv, even after Ctrl-C or an error. With 0 `hours` it plays
    nothing, and so opens results whatever has become of the code that played them.
    """

    def __init__(
        self,
        shape: dict[str, Any],
        teams: Mapping[str, PackedTeam],
        options: MatchOptions,
        *,
        out: str | Path | None,
        hours: float | None,
        workers: int | None,
        cluster: str | None,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.planned: int | None = None
        self.note = ""
        self.out_of_time = False  # Whether a fixture was left out for that reason.
        self.standings, self.trouble = Standings(teams), Trouble()
        self.scores: dict[int, Score | None] = {}  # by number; None if it crashed or hung
        self._teams, self._options, self._on_progress = teams, options, on_progress
        self._equipment = pack_equipment(options)
        setup = Setup.of(shape, options, self._equipment, teams)
        with ExitStack() as stack:
            self._runner = stack.enter_context(Runner(workers, cluster))
            if out is None:
                out = stack.enter_context(TemporaryDirectory(prefix="simsoccer-"))
            self.folder = Path(os.path.expanduser(out))
            self._store = stack.enter_context(Store(self.folder, writing=True))
            self._setup = self._store.adopt(setup, playing=hours != 0)
            if self._setup is setup:
                for files in (self._equipment, *(team.files for team in teams.values())):
                    unpack(files, self.folder / FILES)
            kept = self._setup.equipment.checked_under(self.folder / FILES)
            self._league = load_league(equipped(options, kept).league)
            for game in self._store.games():
                self._count(game)
            self._resources = stack.pop_all()
        self.resumed = len(self.scores)
        self._began = time.monotonic()
        self._deadline = inf if hours is None else self._began + hours * 3600

    def play(self, fixtures: Iterable[Fixture]) -> Generator[int, None, None]:
        """Yield each match's number once it is stored. When time is up, those under way are the last."""
        under_way: dict[int, Fixture] = {}

        def jobs() -> Iterator[MatchJob]:
            for fixture in (each for each in fixtures if each.number not in self.scores):
                if time.monotonic() >= self._deadline:
                    self.out_of_time = True
                    return
                under_way[fixture.number] = fixture
                yield self._job(fixture)

        self._show_progress()
        with closing(self._runner.run(play_match, jobs())) as outcomes:
            for job, outcome in outcomes:
                self._keep(under_way.pop(job.label), job.options, outcome)
                yield job.label
                self._show_progress()

    def play_all(self, fixtures: Iterable[Fixture]) -> None:
        for _ in self.play(fixtures):
            pass

    def write_report(self, title: str, *, knockout: bool = False, facts: Mapping[str, str]) -> None:
        from simsoccer.lab.report import render_report

        self._runner.close()
        facts = {
            **facts,
            "Options": listed(asdict(self._options)),
            **{f"Hash of {name}": team.hash for name, team in self._setup.teams.items()},
            "Versions": "; ".join(map(listed, self._store.versions() or [versions()])),
        }
        page = render_report(
            title, list(self._teams), self._store.games(), facts=facts, league=self._league,
            knockout=knockout, planned=max(self.planned or 0, len(self.scores)),
        )  # fmt: skip
        write_text(self.folder / REPORT, page, REPORT_PAGE)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        # After a failure, that failure is the one to report.
        with self._resources, suppress(*((InputError, RunError) if kind else ())):
            write_table(self._store)

    def _job(self, fixture: Fixture) -> MatchJob:
        options = replace(self._options, seed=fixture.seed)
        if fixture.decider:
            options = replace(options, half=_NO_TIME, shootout=True)
        home, away = self._teams[fixture.home], self._teams[fixture.away]
        return MatchJob(home, away, options, self._equipment, fixture.number)

    def _keep(self, fixture: Fixture, options: MatchOptions, outcome: Outcome[Played]) -> None:
        status: Status = "played" if outcome.status == "done" else outcome.status
        played, home, away = outcome.value, fixture.home, fixture.away
        result = None if played is None else played.result
        game = Game(fixture.number, fixture.round, home, away, fixture.seed, status, result, outcome.error)
        hashes = self._setup.teams[home].hash, self._setup.teams[away].hash
        self._store.add(Entry(game, options, versions() if played is None else played.versions), hashes)
        self._count(game)

    def _count(self, game: Game) -> None:
        result, trouble = game.result, self.trouble
        self.standings.add(game)
        self.scores[game.number] = (
            None if result is None else Score(result.score[0] - result.score[1], result.winner)
        )
        trouble.crashed += game.status == "crashed"
        trouble.hung += game.status == "hung"
        problem = game.error
        if result is not None and result.faults:
            trouble.with_faults += 1
            problem = fault_report(result.faults[0])
        if problem and not trouble.example:
            trouble.example = f"Match {game.number}, {game.home} against {game.away}: {problem.strip()}"

    def _show_progress(self) -> None:
        if self._on_progress is None:
            return
        now, done = time.monotonic(), len(self.scores)
        left = max(self._deadline - now, 0)
        if self.planned is not None and done > self.resumed:
            left = min(left, max(self.planned - done, 0) * (now - self._began) / (done - self.resumed))
        self._on_progress(
            Progress(done, self.planned, None if left == inf else left, self.standings.rows(), self.note)
        )
