"""Do negative information and field lines help a Nao to know where it is, as the 2009 report has it?

    python experiments/negative_information.py [FIRST_SEED]

`chaser` plays itself in nao2009 with the method austin2009, on the same seeds with each option on and off.
It takes three minutes of CPU, and exits with 1 unless both together lower the error, at 95% confidence.
"""

import statistics
import sys

from localization_methods import errors

from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.options import MatchOptions

SEEDS = 12
HALF = 60.0  # s
ARMS = {"negative information": (True, False), "lines": (False, True), "both": (True, True)}


def mean_error(job: tuple[int, bool, bool]) -> float:
    """In metres, over open play and every robot on the field."""
    seed, negative, lines = job
    options: dict[str, object] = {
        "method": "austin2009",
        "negative_information": negative,
        "use_lines": lines,
    }
    return float(errors("chaser", options, MatchOptions(league="nao2009", half=HALF, seed=seed))[0].mean())


def main(first: int) -> bool:
    seeds = range(first, first + SEEDS)
    with Runner() as runner:
        off = runner.map(mean_error, [(seed, False, False) for seed in seeds])
        print(f"{'neither':21} {1000 * statistics.mean(off):4.0f} mm", flush=True)
        for name, arm in ARMS.items():
            on = runner.map(mean_error, [(seed, *arm) for seed in seeds])
            test = paired_t_test(1000 * (one - other) for one, other in zip(on, off, strict=True))
            interval = "none" if test.low is None else f"{test.low:+.0f} to {test.high:+.0f}"
            error = 1000 * statistics.mean(on)
            print(f"{name:21} {error:4.0f} mm, {test.mean:+.0f} mm, 95% interval {interval}", flush=True)
    return test.high is not None and test.high < 0


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 0))
