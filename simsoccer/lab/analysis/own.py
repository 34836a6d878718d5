"""What teams have counted and measured themselves, over many games."""

from collections import Counter
from collections.abc import Iterable
from math import sqrt

from msgspec import Struct

from simsoccer.core.measurement import MOST_NAMES, TOO_MANY_NAMES
from simsoccer.core.players import SIDES
from simsoccer.lab.games import Game
from simsoccer.match.result import Measure, TeamStats

COUNT, MEASURE = "count.", "measure."  # what their names begin with among a comparison's figures


class OwnFigures(Struct, frozen=True):
    team: str
    counts: dict[str, float]  # means a game
    measures: dict[str, Measure]  # over all values of all games
    refused: dict[str, int]  # by reason


def has_own(stats: TeamStats) -> bool:
    return bool(stats.counts or stats.measures or stats.refused_measurements)


def own_figures_of(stats: TeamStats) -> dict[str, float]:
    """In one game: each count, and each measure's mean."""
    counts = {COUNT + name: float(count) for name, count in stats.counts.items()}
    return counts | {MEASURE + name: each.mean for name, each in stats.measures.items()}


class OwnTally:
    """One team's. It keeps as many names as one match may have."""

    def __init__(self) -> None:
        self._games = 0
        self._counts: Counter[str] = Counter()
        self._measures: dict[str, Measure] = {}
        self._refused: Counter[str] = Counter()

    def add(self, stats: TeamStats) -> None:
        self._games += 1
        self._refused.update(stats.refused_measurements)
        for name, count in stats.counts.items():
            if name in self._counts or self._has_room():
                self._counts[name] += count
        for name, new in stats.measures.items():
            if name in self._measures:
                self._measures[name] = _pooled(self._measures[name], new)
            elif self._has_room():
                self._measures[name] = new

    def _has_room(self) -> bool:
        if full := len(self._counts) + len(self._measures) >= MOST_NAMES:
            self._refused[TOO_MANY_NAMES] += 1
        return not full

    def figures(self, team: str) -> OwnFigures | None:
        if not (self._counts or self._measures or self._refused):
            return None
        counts = {name: count / self._games for name, count in sorted(self._counts.items())}
        return OwnFigures(team, counts, dict(sorted(self._measures.items())), dict(self._refused))


def own_figures(teams: Iterable[str], games: Iterable[Game]) -> list[OwnFigures]:
    """Of the teams that have any."""
    tallies = {team: OwnTally() for team in teams}
    for game in games:
        if game.result is not None and not game.is_decider:
            for side, team in zip(SIDES, (game.home, game.away), strict=True):
                tallies[team].add(game.result.stats[side])
    return [found for team, tally in tallies.items() if (found := tally.figures(team))]


def _pooled(one: Measure, other: Measure) -> Measure:
    count, gap = one.count + other.count, other.mean - one.mean
    squares = (one.count - 1) * one.sd**2 + (other.count - 1) * other.sd**2
    squares += gap**2 * one.count * other.count / count
    mean, sd = one.mean + gap * other.count / count, sqrt(squares / (count - 1))
    return Measure(count, mean, sd, min(one.min, other.min), max(one.max, other.max))
