"""Is a difference real? Tests on the scores of pairs of games; docs/statistics.md gives the methods.

scipy is imported where it is used, so that a command which tests nothing does not wait for it.
"""

from collections.abc import Iterable, Sequence
from math import ceil, isfinite, log, sqrt
from typing import Literal

from msgspec import Struct

from simsoccer.core.errors import InputError

Verdict = Literal["better", "not_better"]

MIN_PAIRS = 20  # A variance estimated from fewer is too rough to stop on.
# Taken off the evidence for a hypothesis that was chosen to suit the scores, so that luck seldom gains by it.
_HINDSIGHT = 5.0


class TTest(Struct, frozen=True):
    """A mean, tested against 0. What the values cannot tell is None, never NaN or infinite."""

    count: int
    mean: float  # 0 if there are no values
    low: float | None  # the confidence interval
    high: float | None
    t: float | None
    p_value: float  # two-sided


class Moments:
    """A running mean and variance, by Welford's method: equal values have a variance of exactly 0."""

    __slots__ = ("count", "mean", "squares")

    def __init__(self, values: Iterable[float] = ()) -> None:
        self.count = 0
        self.mean = 0.0
        self.squares = 0.0  # the sum of squared distances from the mean
        for value in values:
            self.add(value)

    def add(self, value: float) -> None:
        if not isfinite(value):
            raise ValueError(f"a score must be a finite number, not {value}")
        self.count += 1
        step = float(value) - self.mean
        self.mean += step / self.count
        self.squares += step * step * (self.count - 1) / self.count

    @property
    def variance(self) -> float:
        return self.squares / max(self.count - 1, 1)

    def t_test(self, confidence: float = 0.95) -> TTest:
        if not 0 < confidence < 1:
            raise InputError(f"the confidence must be between 0 and 1, as 0.95 is, not {confidence:g}.")
        count, mean = self.count, self.mean
        if count < 2:
            return TTest(count, mean, None, None, None, 1.0)
        error = sqrt(self.variance / count)
        if error == 0:
            # There is no t. The sign test asks instead how often so many values fall on one side by luck.
            p_value = 0.5 ** (count - 1)
            edge = mean if p_value < 1 - confidence else None
            return TTest(count, mean, edge, edge, None, p_value if mean else 1.0)
        from scipy.special import stdtr, stdtrit

        t = mean / error
        reach = error * float(stdtrit(count - 1, (1 + confidence) / 2))
        return TTest(count, mean, mean - reach, mean + reach, t, 2 * float(stdtr(count - 1, -abs(t))))


def paired_t_test(differences: Iterable[float], confidence: float = 0.95) -> TTest:
    """Student's test of a number of differences that was fixed beforehand."""
    return Moments(differences).t_test(confidence)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted so that, of all those under a level, the chance that any is there by luck is that level."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted


def samples_needed(mean: float, variance: float, alpha: float = 0.05, power: float = 0.8) -> int:
    """About how many samples in all let a two-sided t-test find a true `mean`, which must not be 0."""
    if variance == 0:
        return ceil(1 - log(alpha, 2))  # for the sign test
    from scipy.special import ndtri

    z_alpha, z_power = float(ndtri(1 - alpha / 2)), float(ndtri(power))
    # The last term pays for having to estimate the variance.
    return ceil((z_alpha + z_power) ** 2 * variance / mean**2 + z_alpha**2 / 2)


class SequentialTest:
    """Wald's test of "no better" against "better by `gain` goals a game", with the variance unknown.

    `alpha` is the chance of "better" for an equal team, `beta` that of "not_better" for one with the gain.
    """

    def __init__(self, gain: float, alpha: float = 0.05, beta: float = 0.05) -> None:
        if not (isfinite(gain) and gain > 0):
            raise InputError(f"the gain must be a number of goals above 0, not {gain:g}.")
        for name, rate in (("alpha", alpha), ("beta", beta)):
            if not 0 < rate < 0.5:
                raise InputError(f"{name} must be between 0 and 0.5, as 0.05 is, not {rate:g}.")
        self.gain = gain
        self.bounds = (log(beta / (1 - alpha)), log((1 - beta) / alpha))  # of `llr`: not better, better
        self.llr = 0.0  # the log-likelihood ratio
        self.verdict: Verdict | None = None
        self._scores = Moments()

    @property
    def pairs(self) -> int:
        return self._scores.count

    def add(self, pair_score: float) -> None:
        """Take the mean goal difference of the next pair, in seed order. After a verdict, nothing changes."""
        if self.verdict is not None:
            return
        scores, gain = self._scores, self.gain
        scores.add(pair_score)
        count, mean = scores.count, scores.mean
        # The floor is the variance of a pair in which the gain's own Poisson goals are the only ones.
        # Without it, a run of 0:0 would be infinite evidence against the smallest gain.
        spread = max(scores.squares / count, gain / 2)
        if mean >= gain / 2:
            self.llr = _evidence(count, mean, spread, gain)
        else:  # The two hypotheses change places.
            self.llr = -_evidence(count, gain - mean, spread, gain)
        if count >= MIN_PAIRS:
            if self.llr >= self.bounds[1]:
                self.verdict = "better"
            elif self.llr <= self.bounds[0]:
                self.verdict = "not_better"


def _evidence(count: int, mean: float, variance: float, gain: float) -> float:
    """The log-likelihood ratio for a `mean` of at least half the gain. A larger mean never gives less."""
    # Normal likelihoods, each with the variance that suits its own hypothesis best. Past its peak their
    # ratio would fall back to 1, since both fit a large lead badly.
    held = min(mean, gain / 2 + sqrt(variance + gain**2 / 4))
    ratio = count / 2 * log((variance + held**2) / (variance + (held - gain) ** 2))
    # A lead above the gain is weighed against none as well.
    return max(ratio, count / 2 * log(1 + mean**2 / variance) - _HINDSIGHT) if mean > gain else ratio
