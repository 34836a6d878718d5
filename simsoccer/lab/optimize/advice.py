"""When a validation finds no gain: how large one would have to be to find a gain of a given size."""

from bisect import bisect_left
from collections.abc import Sequence
from math import sqrt

import numpy as np

from simsoccer.lab.inference import Moments
from simsoccer.lab.optimize.outcome import LEVEL, POWER, Advice

_FEWEST_SEEDS, _MOST_SEEDS = 4, 10**9
_QUANTILES = (np.arange(50) + 0.5) / 50


def advise(gains: Sequence[float], gain: float | None, games: int, matches: int) -> Advice | None:
    """From each seed's gain. None if they do not show the noise.

    A seed counts as so many `games` of the plan's `validation`, and takes so many `matches`.
    Without a `gain`, it is half of what these seeds could find.
    """
    seen = Moments(gains)
    if seen.count < 2 or (sd := sqrt(seen.variance)) <= 1e-12 * abs(seen.mean):
        return None
    from scipy.optimize import brentq
    from scipy.special import chdtri

    # The noise is itself an estimate, so the power is averaged over all that it may really be.
    sds = sd * np.sqrt((seen.count - 1) / chdtri(seen.count - 1, _QUANTILES))
    detectable = sd * brentq(lambda size: _power(size * sd / sds, seen.count) - POWER, 0.0, 1000.0, rtol=1e-4)
    size = gain or float(f"{detectable / 2:.2g}")
    seeds = bisect_left(range(_MOST_SEEDS), POWER, _FEWEST_SEEDS, key=lambda n: _power(size / sds, n))
    return Advice(detectable, size, seeds * games, seeds * matches)


def _power(effects: np.ndarray, seeds: int) -> float:
    """The mean chance that the t-test finds these gains, each given in standard deviations of a seed."""
    from scipy.special import nctdtr, stdtrit

    missed = nctdtr(seeds - 1, effects * sqrt(seeds), stdtrit(seeds - 1, 1 - LEVEL / 2))
    return 1 - float(np.nan_to_num(missed).mean())  # SciPy gives NaN far out in the tail.
