"""How `playmaker` plays `nao2025`: full matches on percepts, with the default noise.

    python experiments/todays_league.py [FIRST_SEED] [OPPONENT ...] [--games N] [--players 7]

The opponents are playmaker, champion, austin2009 and idle, unless some are named. All four take about
half an hour on two cores. It exits with 1 if a figure misses its target.
"""

import argparse
import statistics
import sys
from collections import Counter
from math import pi

from play_quality import report

from simsoccer import Match
from simsoccer.core.game import Frame
from simsoccer.core.geometry import wrap
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.result import Result

GAMES = {"playmaker": 40, "champion": 40, "austin2009": 40, "idle": 20}
PROMPT = 1.5  # s after the whistle
BLAMED = 15.0  # s before a goal, in which its scorer's mirrored pose is taken to be the cause
Played = tuple[Result, dict[str, int]]


def is_mirrored(frame: Frame, index: int, end: int) -> bool:
    """Whether the belief is nearer to the true pose's mirror image. A radian counts as a metre."""
    if (belief := frame.beliefs[index]) is None:
        return False
    true, pose = frame.world.robots[index].pose.for_end(end), belief.pose
    straight = pose.distance_to(true) + abs(wrap(pose.theta - true.theta))
    return pose.distance_to(-true.position) + abs(wrap(pose.theta - true.theta - pi)) < straight


def play(job: tuple[str, str, int, int]) -> Played:
    """A match, and what it counted about the first team's robots. They play away on odd seeds."""
    team, other, seed, players = job
    teams, counts = (other, team) if seed % 2 else (team, other), Counter[str]()
    with Match(*teams, league="nao2025", seed=seed, players=players) as match:
        everybody = match.header.players
        ours = [n for n, player in enumerate(everybody) if teams[player.side == "away"] == team]
        mirrored_at, check_at, ticks = dict.fromkeys(ours, -BLAMED), None, 0
        while not match.finished:
            ticks += 1
            sampled = ticks % 31 == 0 and match.frame.board.state == "playing"
            match.inspected = set(ours) if sampled else set()
            match.listening = check_at is not None and match.frame.time + 0.04 > check_at
            frame = match.step()
            if frame.events or sampled or match.listening:
                active = [n for n in ours if frame.board.penalties[n] is None]
            if match.listening:
                check_at = None
                for side in {everybody[n].side for n in active}:
                    traces = [frame.traces[n] for n in active if everybody[n].side == side]
                    counts["kick-offs"] += 1
                    counts["prompt"] += not any(step.why == "set" for trace in traces for step in trace)
            for index in active if sampled else ():
                counts["samples"] += 1
                counts["sees"] += frame.cycles[index].sensors.percepts.ball is not None
                counts["knows"] += frame.cycles[index].command.insight.own_ball is not None
                if is_mirrored(frame, index, frame.board.end(everybody[index].side)):
                    counts["mirrored"] += 1
                    mirrored_at[index] = frame.time
            for event in frame.events:
                index = next((n for n in ours if everybody[n].name == event.by), None)
                if event.kind == "whistle" and event.detail == "playing":
                    check_at = frame.time + PROMPT
                    for side in {everybody[n].side for n in ours}:
                        counts["early"] += counts.pop(f"moved {side}", 0) > 0
                elif index is not None and event.detail == "motion_in_set":
                    counts[f"moved {event.side}"] += 1
                elif index is not None and event.detail == "own_goal":
                    counts["goals from a flip"] += frame.time - mirrored_at[index] < BLAMED
        return match.result(), dict(counts)


def points(result: Result) -> float:
    """The share of a match's three points."""
    ours, theirs = result.score[:: -1 if result.seed % 2 else 1]
    return 1.0 if ours > theirs else (ours == theirs) / 3


def against_itself(results: list[Result]) -> list[bool]:
    stats = [each for result in results for each in result.stats.values()]
    passes, games = sum(each.passes for each in stats), len(results)
    illegal = sum(n for each in stats for name, n in each.penalties.items() if "illegal_position" in name)
    return [
        report("self-play: goals a match", sum(each.goals for each in stats) / games, 2, 8),
        report("self-play: passes a match", passes / games, 10, 1000),
        report("self-play: share that arrive", sum(each.passes_completed for each in stats) / passes, 0.6, 1),
        report("self-play: illegal positions a team and match", illegal / len(stats), 0, 2),
    ]


def overall(played: list[Played], team: str) -> list[bool]:
    counts = sum((Counter(each) for _, each in played), Counter[str]())
    errors = [
        stats.pose_error
        for result, _ in played
        for name, stats in zip(result.teams, result.stats.values(), strict=True)
        if name == team
    ]
    breaches = sum(event.kind == "radio_breach" for result, _ in played for event in result.events)
    most = max(stats.messages for result, _ in played for stats in result.stats.values())
    sees, knows = (counts[key] / counts["samples"] for key in ("sees", "knows"))
    print(f"A robot sees the ball in {sees:.0%} of frames, and knows it by itself in {knows:.0%}.")
    print(f"The most messages of a team in a match: {most}. Kick-offs: {counts['kick-offs']}.")
    return [
        report("median pose error (m)", statistics.median(errors), 0, 0.12),
        report("share of robot time mirrored", counts["mirrored"] / counts["samples"], 0, 0.005),
        report("goals at the wrong end from a flip", counts["goals from a flip"], 0, 0),
        report(
            "share of kick-offs with all playing in 1.5 s", counts["prompt"] / counts["kick-offs"], 0.95, 1
        ),
        report("share of kick-offs with motion in set", counts["early"] / counts["kick-offs"], 0, 0.02),
        report("breaches of the radio's budget", breaches, 0, 0),
        report("faults", sum(len(result.faults) for result, _ in played), 0, 0),
    ]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    parser.add_argument("opponents", nargs="*", default=list(GAMES))
    parser.add_argument("--team", default="playmaker")
    parser.add_argument("--games", type=int)
    parser.add_argument("--players", type=int, default=5)
    given = parser.parse_args()
    met, everything = [], []
    with Runner() as runner:
        for other in given.opponents:
            seeds = range(given.seed, given.seed + (given.games or GAMES.get(other, 40)))
            played = list(runner.map(play, [(given.team, other, seed, given.players) for seed in seeds]))
            results, everything = [result for result, _ in played], everything + played
            scores = [result.score[:: -1 if result.seed % 2 else 1] for result in results]
            print(f"against {other}:", *(f"{ours}:{theirs}" for ours, theirs in scores))
            penalties = sum((Counter(s.penalties) for r in results for s in r.stats.values()), Counter())
            print("penalties a match:", *(f"{name} {n / len(seeds):.1f}" for name, n in penalties.items()))
            if other == given.team:
                met += against_itself(results)
            elif other == "idle":
                met.append(report("goals a match against idle", statistics.mean(s[0] for s in scores), 8, 10))
            else:
                met.append(
                    report(f"share of points against {other}", statistics.mean(map(points, results)), 0.85, 1)
                )
    return all(met + overall(everything, given.team))


if __name__ == "__main__":
    sys.exit(not main())
