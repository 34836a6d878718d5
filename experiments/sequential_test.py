"""How often the sequential test is wrong, on pairs of games with Poisson goals.

    python experiments/sequential_test.py [SEED]

It takes about two minutes on one core, and exits with 1 if a figure misses its target.
"""

import sys
from collections.abc import Iterator
from itertools import product

import numpy as np

from simsoccer.lab.inference import SequentialTest

RUNS = 10_000
RATES = (0.5, 1.5, 5.0)  # goals a side and game
GAINS = (0.2, 0.5, 1.0)
MOST_FALSE, FEWEST_FOUND = 0.06, 0.92


def pair_scores(random: np.random.Generator, ours: float, theirs: float) -> Iterator[float]:
    while True:
        yield from ((random.poisson(2 * ours, 100_000) - random.poisson(2 * theirs, 100_000)) / 2).tolist()


def trial(scores: Iterator[float], gain: float) -> tuple[float, float]:
    """The share of runs that say "better", and the mean number of pairs in a run."""
    better = pairs = 0
    for _ in range(RUNS):
        test = SequentialTest(gain)
        while test.verdict is None:
            test.add(next(scores))
        better += test.verdict == "better"
        pairs += test.pairs
    return better / RUNS, pairs / RUNS


def main(seed: int) -> bool:
    random, all_met = np.random.default_rng(seed), True
    print("goals a side   gain   false better   pairs   gain found   pairs")
    for rate, gain in product(RATES, GAINS):
        false, pairs_if_equal = trial(pair_scores(random, rate, rate), gain)
        found, pairs_if_better = trial(pair_scores(random, rate + gain, rate), gain)
        met = false <= MOST_FALSE and found >= FEWEST_FOUND
        all_met &= met
        figures = f"{false:14.1%} {pairs_if_equal:7.0f} {found:12.1%} {pairs_if_better:7.0f}"
        print(f"{rate:12g} {gain:6g} {figures}{'' if met else '   MISSED'}", flush=True)
    return all_met


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 0))
