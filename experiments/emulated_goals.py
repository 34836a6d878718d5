"""Unchanged teams score through the real protocols: an emulator and `robot run`, as a user starts them.

    python experiments/emulated_goals.py [aibo|nao] [--late] [--runs N] [--seed FIRST] [--scenario FILE]

A Nao has the 13.5 Mbit/s of 802.11g and its walk's 0.8 s of dead time. `--late` adds 100 ms of delay and
loses 5% of the frames. Runs are in real time, one after another, so keep the machine quiet.
It exits with 1 if a figure misses its target.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from play_quality import report

TEAMS = {"aibo": "unsw2006", "nao": "austin2009"}
CONDITIONS = {"aibo": [], "nao": ["--bandwidth", "13.5", "--dead-time", "0.8"]}
ROBOT = [sys.executable, "-m", "simsoccer", "robot"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@contextmanager
def emulator(kind: str, *flags: str) -> Iterator[tuple[subprocess.Popen[str], str]]:
    with subprocess.Popen([*ROBOT, "emulate", kind, "--json", *flags], **PIPES) as process:
        try:
            yield process, next(line.split()[1] for line in process.stderr if line.startswith("ready "))
        finally:
            process.kill()


def scores(kind: str, seed: int, flags: list[str]) -> bool:
    with emulator(kind, "--seconds", "150", "--seed", str(seed), *flags) as (robot, url):
        command = [*ROBOT, "run", url, "--team", TEAMS[kind], "--play", "--seed", str(seed)]
        with subprocess.Popen(command, **PIPES) as agent:
            (run,) = json.loads(robot.stdout.read())[0]["runs"]
            agent.terminate()
            said = agent.communicate()[0].strip()
    outcome = f"{run['score']} after {run['sim_seconds']:.0f} s, at a load of {os.getloadavg()[0]:.1f}"
    print(f"{kind}, seed {seed}: {outcome}. {said}", flush=True)
    return run["passed"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", nargs="?", choices=list(TEAMS))
    parser.add_argument("--late", action="store_true")
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scenario")
    given, met = parser.parse_args(), []
    flags = ["--delay", "0.1", "--loss", "0.05"] * given.late
    flags += ["--scenario", given.scenario] if given.scenario else []
    for kind in [given.kind] if given.kind else TEAMS:
        goals = [scores(kind, given.seed + n, CONDITIONS[kind] + flags) for n in range(given.runs)]
        share = sum(goals) / given.runs
        met.append(report(f"{kind}: share of runs with a goal", share, 0.7 if given.late else 0.8, 1))
    sys.exit(not all(met))
