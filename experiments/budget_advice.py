"""How often the validation that `optimize` advises finds a gain of the size that it was asked about.

    python experiments/budget_advice.py

Scores are drawn, not played. Each of 1,000 runs a case validates values that gain nothing, takes the advice,
and validates values that do have the gain. It exits with 1 if a case is outside 75% to 88%.
"""

import sys
from collections.abc import Callable

import numpy as np
from play_quality import report

from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.optimize.advice import advise
from simsoccer.lab.optimize.outcome import LEVEL

RUNS = 1000
random = np.random.default_rng(0)


def goals(gain: float, seeds: int) -> np.ndarray:
    """A seed's two games, with 1.5 goals a side."""
    return (random.poisson(1.5 + gain, (seeds, 2)) - random.poisson(1.5, (seeds, 2))).mean(axis=1)


def passes(gain: float, seeds: int) -> np.ndarray:
    return 1.0 * (random.random(seeds) < 0.5 + gain) - (random.random(seeds) < 0.5)


def seconds(gain: float, seeds: int) -> np.ndarray:
    """Skewed, as the time to pass a scenario is."""
    return random.gamma(4, 3, seeds) - random.gamma(4, 3 - gain / 4, seeds)


def share_found(draw: Callable[[float, int], np.ndarray], gain: float, seeds: int) -> float:
    found = []
    while len(found) < RUNS:
        first = draw(0.0, seeds).tolist()
        test = paired_t_test(first)
        if not (test.mean > 0 and test.p_value < LEVEL) and (advice := advise(first, gain, 1, 1)):
            test = paired_t_test(draw(gain, advice.validation).tolist())
            found.append(test.mean > 0 and test.p_value < LEVEL)
    return float(np.mean(found))


if __name__ == "__main__":
    sound = [
        report(
            f"{draw.__name__}, gain {gain}, from {seeds} seeds", share_found(draw, gain, seeds), 0.75, 0.88
        )
        for draw, gain in ((goals, 0.25), (passes, 0.1), (seconds, 1.0))
        for seeds in (10, 50)
    ]
    sys.exit(not all(sound))
