"""Is `fork` exact, and is it quick?

    python experiments/forks.py [FIRST_SEED]

It takes about ten minutes, and exits with 1 if a figure misses its target.
"""

import subprocess
import sys
import time
from itertools import count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from play_quality import report

import simsoccer

sys.path.append(str(Path(__file__).resolve().parents[1] / "benchmarks"))
from floor import tick_microseconds

GOALS = 20
TEAM = "from simsoccer.agents.teams.{0} import {1}\n\n\nclass Mine({1}):\n    pass\n"
MATCHES = [
    ("champion", "unsw2006", {"half": 100}),
    ("playmaker", "austin2009", {"league": "nao2025", "half": 150}),
    ("unsw2006", "chaser", {"league": "nao2009", "half": 150, "agents": "processes"}),
    ("unsw2006", "idle", {"physics": "articulated", "players": 2, "half": 30}),
]


def same_goals(folder: Path, first: int) -> tuple[int, int]:
    """How many goals come again at the same tick: with the file as it was, and after an edit."""
    team, recording, same = folder / "mine.py", folder / "match.mcap", []
    for seed, (base, other, options) in zip(count(first), cycle(MATCHES)):
        team.write_text(code := TEAM.format(base, base.capitalize()))
        result = simsoccer.play(team, other, seed=seed, record=recording, **{"agents": "inline"} | options)
        for goal in [event for event in result.events if event.kind == "goal"][: min(3, GOALS - len(same))]:
            again = []
            for text in code, "raise SystemExit('edited')":
                team.write_text(text)
                fork = simsoccer.fork(recording, at=goal.time - 5, seconds=6)
                again.append(not fork.inexact and goal in fork.runs[0].events)
            same.append(again)
            print(f"{base} against {other}, goal at {goal.time:.0f} s: {again}", flush=True)
        if len(same) == GOALS:
            break
    return sum(each[0] for each in same), sum(each[1] for each in same)


def seconds_for_futures(folder: Path, seed: int) -> float:
    """Of the command, scaled to a floor of 60."""
    result = simsoccer.play(league="nao2025", seed=seed, agents="inline", record=folder / "full.mcap")
    fork = ["fork", folder / "full.mcap", "--at", f"{result.sim_seconds - 20:.0f}", "--seeds", "50"]
    before, began = tick_microseconds(), time.perf_counter()
    subprocess.run([sys.executable, "-m", "simsoccer", *fork, "--workers", "2"], check=True)
    seconds, floor = time.perf_counter() - began, (before + tick_microseconds()) / 2
    print(f"50 futures took {seconds:.1f} s at a floor of {floor:.0f}.")
    return seconds * 60 / floor


if __name__ == "__main__":
    first = int(sys.argv[1]) if sys.argv[1:] else 0
    with TemporaryDirectory() as name:
        unchanged, edited = same_goals(Path(name), first)
        met = [
            report("the same goal, with the file unchanged", unchanged, GOALS, GOALS),
            report("the same goal, after an edit", edited, GOALS, GOALS),
            report(
                "seconds for 50 futures of the last minute", seconds_for_futures(Path(name), first), 0, 45
            ),
        ]
    sys.exit(not all(met))
