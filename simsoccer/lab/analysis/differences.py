"""Which figures differ between two teams. docs/statistics.md gives the method."""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean

from msgspec import Struct

from simsoccer.core.measurement import MOST_NAMES
from simsoccer.core.players import SIDES
from simsoccer.lab.analysis.causes import CAUSES
from simsoccer.lab.analysis.figures import CAUSE, COUNTS, ROLE, SHARES, figures_of
from simsoccer.lab.analysis.own import COUNT, MEASURE, own_figures_of
from simsoccer.lab.games import Game
from simsoccer.lab.inference import Moments

Figures = dict[str, float]


class Difference(Struct, frozen=True):
    """The first team's figure minus the second's. The intervals of all figures hold together."""

    figure: str
    first: float  # the mean over its games
    second: float
    low: float | None
    high: float | None
    differs: bool  # The interval leaves out 0.


def sample_of(games: Sequence[Game], teams: tuple[str, str]) -> tuple[Figures, Figures] | None:
    """Each team's mean figures in the games of one seed. None unless all were analysed."""
    found: tuple[list[Figures], list[Figures]] = [], []
    for game in games:
        if game.analysis is None or game.result is None:
            return None
        for side, team in zip(SIDES, (game.home, game.away), strict=True):
            if team in teams:
                found[teams.index(team)].append(
                    figures_of(game.analysis, side) | own_figures_of(game.result.stats[side])
                )
    return (_mean(found[0]), _mean(found[1])) if all(found) else None


def _may_lack(name: str) -> bool:
    """Whether a game without this figure has no value for it, and not 0."""
    return name in SHARES or name.startswith(MEASURE)


def _mean(games: Sequence[Figures]) -> Figures:
    return {
        name: fmean(each.get(name, 0.0) for each in games if name in each or not _may_lack(name))
        for name in set().union(*games)
    }


def differences(samples: Iterable[tuple[Figures, Figures]], alpha: float) -> list[Difference]:
    """Between equal teams, any of them `differs` with a chance of at most `alpha`. Those come first."""
    pairs = list(samples)
    seen = Counter(name for pair in pairs for figures in pair for name, value in figures.items() if value)
    roles = sorted(name for name in seen if name.startswith(ROLE))
    # A cause that never occurred still counts here: the family must not depend on the luck of the games.
    family = [*(CAUSE + cause for cause in CAUSES), *COUNTS, *SHARES, *roles]
    # A team that never gives a figure of its own may just lack the line that does.
    given = [{name for pair in pairs for name in pair[team]} for team in (0, 1)]
    family += sorted(name for name in given[0] & given[1] if name.startswith((COUNT, MEASURE)))[:MOST_NAMES]
    found = []
    for name in filter(seen.__contains__, family):
        known = [pair for pair in pairs if not _may_lack(name) or all(name in each for each in pair)]
        if not known:
            continue
        first, second = ([pair[team].get(name, 0.0) for pair in known] for team in (0, 1))
        gaps = Moments(round(a - b, 9) for a, b in zip(first, second, strict=True))
        test = gaps.t_test(1 - alpha / len(family))
        # Values that are all alike have no interval, unless the sign test finds them beyond luck.
        differs = test.p_value < alpha / len(family)
        low, high = (test.low, test.high) if differs or test.t is not None else (None, None)
        found.append(Difference(name, fmean(first), fmean(second), low, high, differs))
    return sorted(found, key=lambda each: not each.differs)
