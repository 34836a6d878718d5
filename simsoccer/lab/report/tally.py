"""All that a report needs, gathered in one pass over the games without keeping their results."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.players import SIDES, Side
from simsoccer.lab.analysis.own import OwnTally
from simsoccer.lab.games import Game
from simsoccer.lab.inference import Moments, TTest
from simsoccer.lab.standings import DRAW, WIN, Standings, points
from simsoccer.match.result import Grid, Result
from simsoccer.onboard.faults import Fault

COUNTS = (  # of `TeamStats`
    *("goals", "shots", "saves", "kicks", "grabs", "own_goals", "balls_out", "falls"),
    *("passes", "passes_completed", "messages"),
)

_MOST_EXAMPLES = 20  # of lost games, and of faults for each team
_HISTORY_STEP = 1.04  # A matchup's estimate is noted each time that its games have grown by this factor.
_SHARE = {WIN: 1.0, DRAW: 0.5, 0: 0.0}  # of a win, by points


class Outcome(NamedTuple):
    """A game as the first team of its matchup saw it."""

    margin: int
    points: int
    their_points: int


@dataclass(slots=True)
class Heat:
    grid: NDArray[np.int64] | None = None

    def add(self, grid: Grid | NDArray[np.int64]) -> None:
        more = np.array(grid, dtype=np.int64)
        self.grid = more if self.grid is None else self.grid + more


@dataclass(slots=True)
class Matchup:
    """The games between two teams, seen from `first`; from the home side if they are the same team."""

    first: str
    second: str
    margins: Counter[int] = field(default_factory=Counter)  # games, by goal difference
    outcomes: Counter[int] = field(default_factory=Counter)  # games, by points
    difference: Moments = field(default_factory=Moments)  # over samples
    share: Moments = field(default_factory=Moments)  # of wins, with a draw as half; over samples
    history: list[tuple[int, TTest]] = field(default_factory=list)  # by the number of games

    @property
    def games(self) -> int:
        return self.margins.total()


@dataclass(slots=True)
class Tie:
    """Two teams' games in one round of a knock-out."""

    wins: Counter[str] = field(default_factory=Counter)  # by team
    goals: Counter[str] = field(default_factory=Counter)
    kicks: Counter[str] = field(default_factory=Counter)  # goals in the deciding shoot-out
    shootout_winner: str | None = None

    @property
    def leader(self) -> str | None:
        for counts in (self.wins, self.goals):
            if len(set(counts.values())) > 1:
                return counts.most_common(1)[0][0]
        return self.shootout_winner


@dataclass(slots=True)
class TeamTally:
    sides: int = 0  # games played, where one against itself counts twice
    counts: Counter[str] = field(default_factory=Counter)
    possession: float = 0.0  # summed over `sides`
    penalties: Counter[str] = field(default_factory=Counter)
    faults: Counter[str] = field(default_factory=Counter)  # by cause
    first_faults: dict[str, tuple[int, Fault]] = field(default_factory=dict)  # by message; the game's number
    margins: Counter[int] = field(default_factory=Counter)
    difference: Moments = field(default_factory=Moments)  # over samples
    points: Moments = field(default_factory=Moments)
    robots: Heat = field(default_factory=Heat)
    ball: Heat = field(default_factory=Heat)
    own: OwnTally = field(default_factory=OwnTally)

    def add(self, number: int, result: Result, side: Side) -> None:
        stats, maps = result.stats[side], result.heat_maps
        self.sides += 1
        self.own.add(stats)
        self.counts.update({name: getattr(stats, name) for name in COUNTS})
        self.possession += stats.possession
        self.penalties.update(stats.penalties)
        self.robots.add(maps.home if side == "home" else maps.away)
        self.ball.add(maps.ball if side == "home" else np.flip(maps.ball))
        for fault in result.faults:
            if fault.robot.startswith(side):
                self.faults[fault.cause] += 1
                if len(self.first_faults) < _MOST_EXAMPLES:
                    self.first_faults.setdefault(fault.message, (number, fault))


class Tally:
    """A sample is a pair of games, or a game that has no partner."""

    def __init__(self, teams: Sequence[str], games: Iterable[Game]) -> None:
        self.teams = {team: TeamTally() for team in teams}
        self.standings = Standings(teams)
        self.matchups: dict[tuple[str, str], Matchup] = {}
        self.rounds: defaultdict[int, dict[tuple[str, str], Tie]] = defaultdict(dict)
        self.statuses: Counter[str] = Counter()
        self.lost: list[Game] = []  # the first that crashed or hung
        self._waiting: dict[tuple[str, str, int, int], Outcome] = {}
        for game in games:
            self._add(game)
        self.unpaired = len(self._waiting)  # games between two teams whose partner is missing
        for (first, second, _, _), outcome in self._waiting.items():
            self._sample(self.matchups[first, second], outcome)
        self._waiting.clear()

    def _add(self, game: Game) -> None:
        for team in (game.home, game.away):
            if team not in self.teams:
                self.teams[team] = TeamTally()
        first, second = sorted((game.home, game.away), key=list(self.teams).index)
        self.statuses[game.status] += 1
        self.standings.add(game)
        tie = self.rounds[game.round].setdefault((first, second), Tie())
        if (result := game.result) is None:
            if len(self.lost) < _MOST_EXAMPLES:
                self.lost.append(game)
            return
        tie.goals.update(dict(zip((game.home, game.away), result.score, strict=True)))
        if result.shootout is not None and game.is_decider:
            tie.kicks.update(dict(zip((game.home, game.away), result.shootout, strict=True)))
            tie.shootout_winner = game.home if result.winner == "home" else game.away
            return
        for side, team in zip(SIDES, (game.home, game.away), strict=True):
            self.teams[team].add(game.number, result, side)
            tie.wins[team] += result.winner == side
        outcome = Outcome(result.score[0] - result.score[1], points(result, "home"), points(result, "away"))
        if first != game.home:
            outcome = _turned(outcome)
        if (first, second) not in self.matchups:
            self.matchups[first, second] = Matchup(first, second)
        matchup, key = self.matchups[first, second], (first, second, game.round, game.seed)
        if first == second:
            self._sample(matchup, outcome)
        elif key in self._waiting:
            self._sample(matchup, self._waiting.pop(key), outcome)
        else:
            self._waiting[key] = outcome

    def _sample(self, matchup: Matchup, *outcomes: Outcome) -> None:
        matchup.margins.update(each.margin for each in outcomes)
        matchup.outcomes.update(each.points for each in outcomes)
        matchup.difference.add(fmean([each.margin for each in outcomes]))
        matchup.share.add(fmean([_SHARE[each.points] for each in outcomes]))
        if not matchup.history or matchup.games >= _HISTORY_STEP * matchup.history[-1][0]:
            matchup.history.append((matchup.games, matchup.difference.t_test()))
        # For a team that meets itself the second entry replaces the first, which leaves the home side's view.
        views = {matchup.second: [_turned(each) for each in outcomes], matchup.first: list(outcomes)}
        for name, seen in views.items():
            team = self.teams[name]
            team.margins.update(each.margin for each in seen)
            team.difference.add(fmean([each.margin for each in seen]))
            team.points.add(fmean([each.points for each in seen]))


def _turned(outcome: Outcome) -> Outcome:
    return Outcome(-outcome.margin, outcome.their_points, outcome.points)
