"""How often `optimize` claims a gain from a parameter that cannot give one, in 20 short runs.

    python experiments/placebo.py [FIRST_SEED]

It takes about five minutes on two cores, and exits with 1 if more than 3 runs claim one.
"""

import sys

from play_quality import report

import simsoccer

if __name__ == "__main__":
    first, claims = int(sys.argv[1]) if sys.argv[1:] else 0, 0
    for seed in range(first, first + 20):
        validation = simsoccer.optimize("placebo", seed=seed, out=f"results/placebo/{seed}").validation
        print(seed, validation.in_words(), flush=True)
        claims += validation.gain
    sys.exit(not report("runs that claim a gain", claims, 0, 3))
