"""How often the sequential test is wrong, on pairs of games with Poisson goals.

    python experiments/sequential_test.py [SEED]

It also shows how soon large leads are decided. It takes about two minutes on one core,
and exits with 1 if a figure misses its target.
"""

import sys
from collections.abc import Iterator
from itertools import cycle, product

import numpy as np

from simsoccer.lab.inference import MIN_PAIRS, SequentialTest

RUNS = 10_000
RATES = (0.5, 1.5, 5.0)  # goals a side and game
GAINS = (0.2, 0.5, 1.0)
MOST_FALSE, FEWEST_FOUND = 0.06, 0.92
LEADS = (1, 2, 5, 10)  # goals a game, with a deviation of 1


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


def stop(scores: Iterator[float]) -> SequentialTest:
    test = SequentialTest(0.5)
    while test.verdict is None:
        test.add(next(scores))
    return test


def leads(random: np.random.Generator) -> bool:
    """Pairs of exactly that mean and deviation must be decided at once. Drawn ones may fall short of it."""
    all_met = True
    print("lead   exact: pairs   drawn: better at the first chance   mean pairs")
    for lead in LEADS:
        exact = stop(cycle((lead - 1, lead + 1)))
        scores = iter(random.normal(lead, 1, 2 * MIN_PAIRS * RUNS).tolist())
        drawn = [stop(scores) for _ in range(RUNS)]
        at_once = np.mean([(test.verdict, test.pairs) == ("better", MIN_PAIRS) for test in drawn])
        met = (exact.verdict, exact.pairs) == ("better", MIN_PAIRS)
        all_met &= met
        figures = f"{exact.pairs:14} {at_once:35.1%} {np.mean([test.pairs for test in drawn]):12.2f}"
        print(f"{lead:4} {figures}{'' if met else '   MISSED'}", flush=True)
    return all_met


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
    return leads(random) and all_met


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 0))
