"""Do negative information and field lines help a Nao to know where it is in match play?

    python experiments/negative_information.py [FIRST_SEED] [--workers N]

`chaser` plays itself in nao2009 with the method austin2009, on the same seeds with each option on and off.
It takes three minutes of CPU. It exits with 1 unless both together lower the error, or if negative
information raises it, at 95% confidence. kidnapping.py measures that method where it should matter.
"""

import argparse
import statistics
import sys

from localization_methods import errors

from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.options import MatchOptions

SEEDS = 12
HALF = 60.0  # s
ARMS = {
    "neither": (False, False),
    "negative information": (True, False),
    "lines": (False, True),
    "both": (True, True),
}
PAIRS = ("negative information", "neither"), ("both", "lines"), ("lines", "neither"), ("both", "neither")


def mean_error(job: tuple[int, bool, bool]) -> float:
    """In metres, over open play and every robot on the field."""
    seed, negative, lines = job
    options: dict[str, object] = {
        "method": "austin2009",
        "negative_information": negative,
        "use_lines": lines,
    }
    return float(errors("chaser", options, MatchOptions(league="nao2009", half=HALF, seed=seed))[0].mean())


def main(first: int, workers: int | None) -> bool:
    seeds = range(first, first + SEEDS)
    means, tests = {}, []
    with Runner(workers) as runner:
        for name, arm in ARMS.items():
            means[name] = runner.map(mean_error, [(seed, *arm) for seed in seeds])
            print(f"{name:21} {1000 * statistics.mean(means[name]):4.0f} mm", flush=True)
    for one, other in PAIRS:
        test = paired_t_test(1000 * (a - b) for a, b in zip(means[one], means[other], strict=True))
        print(f"{one} against {other}: {test.mean:+.0f} mm, 95% interval {test.low:+.0f} to {test.high:+.0f}")
        tests.append(test)
    return tests[-1].high < 0 and all(test.low <= 0 for test in tests)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_seed", nargs="?", type=int, default=0)
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    sys.exit(not main(given.first_seed, given.workers))
