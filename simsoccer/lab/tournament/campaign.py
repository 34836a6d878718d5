"""Play fixtures into a results folder, leaving out those that it holds already."""

import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Self

from msgspec.structs import asdict, replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import MatchHeader
from simsoccer.core.league_files import load_league
from simsoccer.core.output import REPORT_PAGE, write_text
from simsoccer.core.players import Side
from simsoccer.lab.analysis.differences import Difference
from simsoccer.lab.analysis.figures import CauseCount
from simsoccer.lab.analysis.own import OwnFigures, has_own, own_figures
from simsoccer.lab.clip_folder import ClipFolder
from simsoccer.lab.copies import Entrant, check_complete, check_playable, pack_entrants
from simsoccer.lab.database import FILES, REPORT
from simsoccer.lab.games import Game, Status
from simsoccer.lab.jobs.matches import MatchJob, Played, play_match
from simsoccer.lab.jobs.messages import Outcome
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.jobs.trials import Venue, check_copy
from simsoccer.lab.progress import Progress, Trouble
from simsoccer.lab.setup import RunSetup
from simsoccer.lab.standings import Standings
from simsoccer.lab.tournament.schedule import Fixture
from simsoccer.lab.tournament.store import Entry, Store
from simsoccer.lab.tournament.table import write_goals, write_table
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import listed, versions
from simsoccer.match.packing.teams import Files, PackedTeam, equipped, pack_equipment
from simsoccer.onboard.faults import fault_report
from simsoccer.onboard.program import Team
from simsoccer.simulation.options import load_equipment
from simsoccer.web.scene import make_scene

_NO_TIME = 0.001  # s: the halves of a match that is only its shoot-out


class Score(NamedTuple):
    """As much of a played game as a schedule or a test needs."""

    lead: int  # home's goals minus away's
    winner: Side | None


class Lineup(NamedTuple):
    """A run as its command states it."""

    shape: dict[str, Any]  # as in its `RunSetup`
    plan: dict[str, Any]
    teams: Mapping[str, Team] | None  # None takes the copies in the folder.
    options: MatchOptions


class Campaign:
    """A results folder, locked, and the workers that fill it. Without `out`, the folder is temporary.

    Leaving its `with` block writes the CSV files, even after Ctrl-C or an error. With 0 `hours` it plays
    nothing, and so opens results whatever has become of the code that played them.
    """

    def __init__(
        self,
        lineup: Lineup,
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
        self.trouble = Trouble()
        self._has_own = False  # Whether any team has counted or measured.
        self.scores: dict[int, Score | None] = {}  # by number; None if it crashed or hung
        self._options, self._on_progress = lineup.options, on_progress
        self._teams: dict[str, PackedTeam] = {}  # from the first match on
        self._equipment: Files = {} if lineup.teams is None else pack_equipment(lineup.options)
        self._filmed, self._has_scene = out is not None, False
        with ExitStack() as stack:
            self._runner = stack.enter_context(Runner(workers, cluster))
            if out is None:
                out = stack.enter_context(TemporaryDirectory(prefix="simsoccer-"))
            self.folder = Path(os.path.expanduser(out))
            self._store = stack.enter_context(Store(self.folder, writing=True))
            self._clips = ClipFolder(self.folder)
            self._setup = self._settle(lineup, playing=hours != 0)
            self.standings = Standings(self._setup.teams)
            self.conceded = CauseCount(self._setup.teams)
            kept = self._setup.equipment.checked_under(self.folder / FILES)
            self._equipped = equipped(self._options, kept)
            self._league = load_league(self._equipped.league)
            for game in self.games():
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
                if not self._teams:
                    self._take_copies()
                under_way[fixture.number] = fixture
                yield self._job(fixture)

        self._show_progress()
        with closing(self._runner.run(play_match, jobs())) as outcomes:
            for job, outcome in outcomes:
                check_complete(job, outcome.value)
                self._keep(under_way.pop(job.label), job.options, outcome)
                yield job.label
                self._show_progress()

    def play_all(self, fixtures: Iterable[Fixture]) -> None:
        for _ in self.play(fixtures):
            pass

    @property
    def commits(self) -> dict[str, str]:
        """Of the teams that are git revisions."""
        return {name: kept.team.commit for name, kept in self._setup.teams.items() if kept.team.commit}

    def own_figures(self) -> list[OwnFigures]:
        return own_figures(self._setup.teams, self.games()) if self._has_own else []

    def games(self) -> Iterator[Game]:
        """In schedule order. One that has an analysis comes without its events."""
        return self._store.games(events=False)

    def write_report(
        self,
        title: str,
        *,
        knockout: bool = False,
        facts: Mapping[str, str],
        compared: tuple[tuple[str, str], Sequence[Difference]] | None = None,
    ) -> None:
        from simsoccer.lab.report import render_report

        self._runner.close()
        facts = {
            **facts,
            **{f"Commit of {name}": commit for name, commit in self.commits.items()},
            "Options": listed(asdict(self._options)),
            **{f"Hash of {name}": team.hash for name, team in self._setup.teams.items()},
            "Versions": "; ".join(map(listed, self._store.versions() or [versions()])),
        }
        page = render_report(
            title, list(self._setup.teams), self.games(), facts=facts, league=self._league,
            knockout=knockout, planned=max(self.planned or 0, len(self.scores)), clips=self._clips,
            compared=compared,
        )  # fmt: skip
        write_text(self.folder / REPORT, page, REPORT_PAGE)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        # After a failure, that failure is the one to report.
        with self._resources, suppress(*((InputError, RunError) if kind else ())):
            write_table(self._store)
            write_goals(self._store)

    def _settle(self, lineup: Lineup, *, playing: bool) -> RunSetup:
        """The set-up to go on with, with its files in the folder."""
        store = self._store
        if lineup.teams is None:
            old = store.setup()
            assert old is not None
            return store.replan(old, lineup.plan) if playing else old
        venue = Venue(lineup.options, self._equipment)
        entrants = {name: Entrant(team, venue) for name, team in lineup.teams.items()}
        teams = pack_entrants(entrants, store, self._runner)
        setup = RunSetup.of(lineup.shape, lineup.options, self._equipment, teams, lineup.plan)
        if store.binding_setup() is None and not self._runner.remote:  # They have just been tried.
            self._teams = teams
        return store.adopt(
            setup, [self._equipment, *(team.files for team in teams.values())], playing=playing
        )

    def _take_copies(self) -> None:
        check_playable(self._setup, self.folder)
        self._equipment = self._setup.equipment.read(self.folder / FILES)
        self._teams = {name: kept.read(self.folder / FILES) for name, kept in self._setup.teams.items()}
        for team in self._teams.values():
            check_copy(team, Venue(self._options, self._equipment), self._runner)

    def _job(self, fixture: Fixture) -> MatchJob:
        options = replace(self._options, seed=fixture.seed)
        if fixture.decider:
            options = replace(options, half=_NO_TIME, shootout=True)
        home, away = self._teams[fixture.home], self._teams[fixture.away]
        return MatchJob(
            home, away, options, self._equipment, fixture.number, analysed=True, filmed=self._filmed
        )

    def _keep(self, fixture: Fixture, options: MatchOptions, outcome: Outcome[Played]) -> None:
        status: Status = "played" if outcome.status == "done" else outcome.status
        played, home, away = outcome.value, fixture.home, fixture.away
        result, analysis = (None, None) if played is None else (played.result, played.analysis)
        game = Game(
            fixture.number, fixture.round, home, away, fixture.seed, status, result, outcome.error, analysis
        )
        hashes = self._setup.teams[home].hash, self._setup.teams[away].hash
        if played is not None and played.clips:  # First, so that a stored match never lacks them.
            self._keep_clips(fixture.number, played.clips)
        self._store.add(Entry(game, options, versions() if played is None else played.versions), hashes)
        self._count(game)

    def _keep_clips(self, number: int, clips: Sequence[bytes]) -> None:
        if not self._has_scene:
            league, robots = load_equipment(self._equipped)
            self._clips.put_scene(make_scene(MatchHeader(("", ""), league, robots, (), 0, "", "")))
            self._has_scene = True
        self._clips.put(number, clips)

    def _count(self, game: Game) -> None:
        result = game.result
        self.standings.add(game)
        self.conceded.add(game)
        self._has_own |= result is not None and any(map(has_own, result.stats.values()))
        self.scores[game.number] = (
            None if result is None else Score(result.score[0] - result.score[1], result.winner)
        )
        problem = fault_report(result.faults[0]) if result is not None and result.faults else game.error
        match = f"Match {game.number}, {game.home} against {game.away}: "
        self.trouble.count(game.status, problem and match + problem.strip())

    def _show_progress(self) -> None:
        if self._on_progress is None:
            return
        now, done = time.monotonic(), len(self.scores)
        left = max(self._deadline - now, 0)
        if self.planned is not None and done > self.resumed:
            left = min(left, max(self.planned - done, 0) * (now - self._began) / (done - self.resumed))
        seconds, rows = None if left == inf else left, self.standings.rows()
        self._on_progress(
            Progress(done, self.planned, seconds, rows, self.note, trouble=replace(self.trouble))
        )
