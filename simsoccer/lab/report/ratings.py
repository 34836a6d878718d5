"""Bradley-Terry ratings on the Elo scale: 400 points more are odds of 10 to 1."""

from collections.abc import Iterable
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simsoccer.lab.report.tally import Matchup

_ELO = 400 / log(10)  # points in a unit of log-odds
_PRIOR = (_ELO / 1000) ** 2  # The precision of a faint normal prior, which centres teams that never met.
_COIN = 0.25  # the variance of a toss, the most that a share can have
_Z = 1.96

_Array = NDArray[np.float64]


class Rating(NamedTuple):
    team: str
    elo: float  # The mean of all teams is 0.
    low: float  # the 95% interval
    high: float


def ratings(matchups: Iterable[Matchup]) -> list[Rating]:
    """Best first, of the teams that have met another."""
    from scipy.optimize import root
    from scipy.special import expit

    met = [matchup for matchup in matchups if matchup.first != matchup.second]
    teams = list(dict.fromkeys(team for matchup in met for team in (matchup.first, matchup.second)))
    if not teams:
        return []
    design = np.array([[(team == m.first) - (team == m.second) for team in teams] for m in met], dtype=float)
    real, mean, squares = np.array([(m.share.count, m.share.mean, m.share.squares) for m in met]).T
    # Each team gets about one imagined draw, spread over its opponents: it keeps a perfect record finite.
    imagined = np.abs(design) @ (0.5 / np.abs(design).sum(axis=0))
    count = real + imagined
    share = (real * mean + imagined / 2) / count

    def weighted(weights: _Array) -> _Array:
        return np.asarray((design.T * weights) @ design + _PRIOR * np.eye(len(teams)))

    def gradient(strength: _Array) -> _Array:
        return np.asarray(design.T @ (count * (expit(design @ strength) - share)) + _PRIOR * strength)

    def hessian(strength: _Array) -> _Array:
        expected = expit(design @ strength)
        return weighted(count * expected * (1 - expected))

    strength = root(gradient, np.zeros(len(teams)), jac=hessian, method="lm").x
    # The sandwich estimate takes the scatter that the samples show: draws and pairs make it less than a
    # coin's. The imagined draws scatter like two tosses, so that a few equal samples do not look certain.
    residuals = squares + real * (mean - expit(design @ strength)) ** 2
    scatter = weighted(residuals + 2 * _COIN * imagined)
    centred = (np.eye(len(teams)) - 1 / len(teams)) @ np.linalg.inv(hessian(strength))
    reaches = _Z * _ELO * np.sqrt(np.diag(centred @ scatter @ centred.T))
    rows = zip(teams, (_ELO * strength).tolist(), reaches.tolist(), strict=True)
    return sorted((Rating(team, elo, elo - r, elo + r) for team, elo, r in rows), key=lambda each: -each.elo)
