"""How well the built-in teams play: full matches on percepts with the default noise.

    python experiments/play_quality.py [FIRST_SEED]

It takes about ten minutes on two cores, and exits with 1 if a figure misses its target.
"""

import statistics
import sys
from typing import Any

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.randomness import stream
from simsoccer.lab.jobs.matches import MatchJob, play_match
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import pack_equipment, pack_team
from simsoccer.match.result import Result
from simsoccer.onboard.teams import load_team
from simsoccer.simulation.interventions import MoveRobot

SEEDS = 20
TRIALS = 200


def play(runner: Runner, team: str, other: str, seeds: range, **options: Any) -> list[Result]:
    """On odd seeds, `team` plays away."""
    teams, equipment = [pack_team(load_team(name)) for name in (team, other)], pack_equipment(MatchOptions())
    jobs = [
        MatchJob(teams[seed % 2], teams[1 - seed % 2], MatchOptions(seed=seed, **options), equipment)
        for seed in seeds
    ]
    return [played.result for played in runner.map(play_match, jobs)]


def wins(runner: Runner, team: str, other: str, seeds: range) -> int:
    results = play(runner, team, other, seeds)
    return sum(result.winner == ("away" if result.seed % 2 else "home") for result in results)


def recovers(seed: int) -> bool:
    """Carry a field player 2 m in open play. Within 10 s, is its belief within 0.3 m for a second?"""
    random = stream(seed, "carrying")
    with Match("unsw2006", "unsw2006", MatchOptions(seed=seed)) as match:
        index = int(random.integers(1, 4))
        while (
            match.frame.time < 25
            or match.frame.board.state != "playing"
            or match.frame.board.penalties[index]
        ):
            match.step()
        while True:
            place = match.frame.world.robots[index].position + Vec2.polar(2.0, random.uniform(-3.15, 3.15))
            if abs(place.x) < 2.0 and abs(place.y) < 1.7:
                break
        match.intervene(MoveRobot(index, Pose(place.x, place.y, random.uniform(-3.15, 3.15))))
        rate, streak = match.header.league.ticks_per_second, 0
        for _ in range(10 * rate):
            frame = match.step()
            belief = frame.beliefs[index]
            found = belief is not None and belief.pose.distance_to(frame.world.robots[index].pose) <= 0.3
            streak = streak + 1 if found else 0
            if streak >= rate:
                return True
    return False


def report(what: str, value: float, low: float, high: float) -> bool:
    met = low <= value <= high
    print(f"{what:48} {value:7.3g}   target {low:g} to {high:g}{'' if met else '   MISSED'}", flush=True)
    return met


def main(first: int) -> bool:
    seeds = range(first, first + SEEDS)
    with Runner() as runner:
        results = play(runner, "unsw2006", "unsw2006", seeds)
        stats = [each for result in results for each in result.stats.values()]
        goals = sum(each.goals for each in stats)
        met = [
            report("self-play: goals a match", goals / SEEDS, 3, 12),
            report("self-play: share of own goals", sum(each.own_goals for each in stats) / goals, 0, 0.15),
            report("self-play: clumping", statistics.mean(result.clumping for result in results), 0, 0.15),
            report("median pose error (m)", statistics.median(s.pose_error or 0 for s in stats), 0, 0.15),
            report(
                "median heading error (deg)", statistics.median(s.heading_error_deg or 0 for s in stats), 0, 8
            ),
            report(
                "share of recoveries",
                statistics.mean(runner.map(recovers, range(first, first + TRIALS))),
                0.9,
                1,
            ),
            report("unsw2006's wins against chaser", wins(runner, "unsw2006", "chaser", seeds), 16, SEEDS),
            report("chaser's wins against idle", wins(runner, "chaser", "idle", seeds), 18, SEEDS),
        ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 0))
