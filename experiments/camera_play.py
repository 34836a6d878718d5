"""`unsw2006` against `chaser`, both on `camera`: full matches on ten seeds, from both ends.

    python experiments/camera_play.py [FIRST_SEED [HALF_SECONDS]]

It takes about twenty minutes on two cores, and exits with 1 if a figure misses its target.
"""

import statistics
import sys

from play_quality import play, report

from simsoccer.lab.jobs.runner import Runner


def main(first: int = 0, half: float | None = None) -> bool:
    with Runner() as runner:
        results = play(runner, "unsw2006", "chaser", range(first, first + 10), sensors="camera", half=half)
    print("scores, with unsw2006 at home in every other one:", *(result.score for result in results))
    wins = sum(result.winner == ("away" if result.seed % 2 else "home") for result in results)
    error = statistics.median(stats.pose_error or 0 for result in results for stats in result.stats.values())
    return report("unsw2006's wins", wins, 8, 10) & report("median pose error (m)", error, 0, 0.2)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
