"""How `playmaker` plays `nao2025` on its cameras.

    python experiments/todays_camera.py [FIRST_SEED] [idle] [chaser] [--half SECONDS] [--games N]

A full match takes about ten minutes on one core. It exits with 1 if a figure misses its target.
"""

import argparse
import statistics
import sys
from collections import Counter

from play_quality import report
from todays_league import is_mirrored

from simsoccer import Match
from simsoccer.lab.jobs.runner import Runner

GAMES = {"idle": 2, "chaser": 6}


def play(job: tuple[str, int, float]) -> tuple[tuple[int, int], float, dict[str, int]]:
    """The score, the pose error and the samples of the mirror test. `playmaker` is away on odd seeds."""
    other, seed, half = job
    side, counts = ("home", "away")[seed % 2], Counter[str]()
    teams = ("playmaker", other)[:: -1 if seed % 2 else 1]
    with Match(*teams, league="nao2025", sensors="camera", seed=seed, half=half) as match:
        ours = [n for n, player in enumerate(match.header.players) if player.side == side]
        while not match.finished:
            for _ in range(30):
                frame = match.frame if match.finished else match.step()
            for index in ours if frame.board.state == "playing" else ():
                if frame.board.penalties[index] is None:
                    counts.update(samples=1, mirrored=is_mirrored(frame, index, frame.board.end(side)))
        result = match.result()
    score = result.score[:: -1 if seed % 2 else 1]
    return score, result.stats[side].pose_error, dict(counts) | {"faults": len(result.faults)}


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    parser.add_argument("opponents", nargs="*", default=list(GAMES))
    parser.add_argument("--half", type=float, default=600)
    parser.add_argument("--games", type=int)
    given = parser.parse_args()
    met, errors, counts = [], [], Counter[str]()
    with Runner() as runner:
        for other in given.opponents:
            seeds, scores = range(given.seed, given.seed + (given.games or GAMES[other])), []
            for score, error, counted in runner.map(play, [(other, seed, given.half) for seed in seeds]):
                print(f"against {other}: {score[0]}:{score[1]}, pose error {error} m, {counted}", flush=True)
                scores, errors = [*scores, score], [*errors, error]
                counts.update(counted)
            if other == "idle":
                met.append(report("goals a match against idle", statistics.mean(s[0] for s in scores), 5, 10))
            else:
                wins = statistics.mean(ours > theirs for ours, theirs in scores)
                met.append(report(f"share of wins against {other}", wins, 5 / 6, 1))
    met.append(report("median pose error (m)", statistics.median(errors), 0, 0.15))
    met.append(report("share of robot time mirrored", counts["mirrored"] / counts["samples"], 0, 0.01))
    return all([*met, report("faults", counts["faults"], 0, 0)])


if __name__ == "__main__":
    sys.exit(not main())
