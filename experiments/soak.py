"""Many matches over all leagues, robots and teams, with the invariants checked in every tick.

    python experiments/soak.py [--matches 500] [--seed FIRST] [--half SECONDS] [--set-plays] [--workers N]

A third of the teams act at random or ignore the referee. `--seed N --matches 1` repeats one match.
`--set-plays` plays only nao2025, with such a team in every match, and in nine of ten with shorter waits.
It takes about a quarter of an hour on two cores, needs Linux's /proc to watch memory, file
descriptors and child processes, and exits with 1 if anything is wrong.
"""

import argparse
import gc
import os
import sys
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from statistics import median

from invariants import Invariants
from msgspec import Struct
from play_quality import report

from simsoccer.core.files import shipped_names
from simsoccer.core.game import Event
from simsoccer.core.randomness import stream
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.jobs.worker import pulse
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import builtin_teams

WILD = [str(Path(__file__).with_name("teams") / name) for name in ("random_walker.py", "rusher.py")]
HURRIED = str(Path(__file__).with_name("leagues") / "nao2025-hurried.toml")
HUNG_AFTER = 180.0  # s of wall time for one tick, which may have to compile
ENDLESS = 3600.0  # simulated s beyond the two halves
LEAP = 20  # MB; a match that adds more to its worker is named


class Job(Struct, frozen=True):
    seed: int
    half: float
    set_plays: bool = False


class Soaked(Struct, frozen=True):
    seed: int
    broken: list[str]  # the first time for each kind
    ticks: int
    events: dict[str, int]
    worker: int
    megabytes: float  # of the worker afterwards, and likewise its open files and children
    files: int
    children: int


def set_play_fixture(job: Job) -> tuple[str, str, MatchOptions]:
    random = stream(job.seed, "soak")
    other = random.choice(WILD if random.random() < 2 / 3 else ["champion", "austin2009", "chaser"])
    home, away = map(str, random.permutation([random.choice(WILD, p=[0.3, 0.7]), other]))
    players = int(random.choice([1, 2, 3, 5, 5, 5, 7]))
    return home, away, MatchOptions(
        league=HURRIED if job.seed % 10 else "nao2025", seed=job.seed, half=job.half, players=players,
        keepers=(int(random.integers(1, players + 1)), int(random.integers(1, players + 1))),
        shootout=random.random() < 0.15, noise=float(random.choice([0, 1, 1, 1, 5])), timeout=60,
    )  # fmt: skip


def fixture(job: Job) -> tuple[str, str, MatchOptions]:
    if job.set_plays:
        return set_play_fixture(job)
    random, leagues = stream(job.seed, "soak"), shipped_names("leagues")
    league = leagues[job.seed % len(leagues)]
    home, away = (str(random.choice(WILD if random.random() < 1 / 3 else builtin_teams())) for _ in "ha")
    mode = random.choice(["articulated", "camera", "processes", "truth", ""], p=[0.06, 0.03, 0.02, 0.09, 0.8])
    robots = ["ers7", "ers210"] if mode == "articulated" else shipped_names("robots")
    mixed, most = mode == "articulated" or random.random() < 0.2, 7 if mode in ("truth", "") else 3
    return home, away, MatchOptions(
        league=league, seed=job.seed, half=job.half, shootout=mode in ("truth", "") and random.random() < 0.1,
        robots=(str(random.choice(robots)), str(random.choice(robots))) if mixed else None,
        players=int(random.integers(1, most + 1)) if most < 7 or random.random() < 0.3 else None,
        noise=float(random.choice([0, 1, 1, 1, 5])), timeout=60,
        physics="articulated" if mode == "articulated" else "planar",
        sensors="camera" if mode == "camera" else "truth" if mode == "truth" else "percepts",
        agents="processes" if mode == "processes" else "inline",
    )  # fmt: skip


def soak(job: Job) -> Soaked:
    broken: dict[str, float] = {}
    pulse(HUNG_AFTER)
    with Match(*fixture(job)) as match:
        invariants, ticks = Invariants(match.header, match.frame), 0
        while not match.finished and match.frame.time < 2 * job.half + ENDLESS:
            pulse(HUNG_AFTER)
            for problem in invariants.broken_by(match.step()):
                broken.setdefault(problem, match.frame.time)
            ticks += 1
        result = match.result()
    problems = [f"{problem}, at {time:.2f} s" for problem, time in broken.items()]
    problems += [f"{fault.robot} {fault.cause}: {fault.message}" for fault in result.faults]
    problems += [] if result.finished else ["it does not end"]
    del match
    gc.collect()
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return Soaked(
        job.seed, problems, ticks, Counter(map(kind_of, result.events)), os.getpid(),
        pages * os.sysconf("SC_PAGE_SIZE") / 1e6, len(os.listdir("/proc/self/fd")), children(),
    )  # fmt: skip


def kind_of(event: Event) -> str:
    return str(event.detail) if event.kind in ("set_play", "penalty", "no_goal") else event.kind


def children() -> int:
    def parent(stat: Path) -> int:
        try:
            return int(stat.read_text().rpartition(")")[2].split()[1])
        except OSError:  # It has just ended.
            return 0

    return sum(parent(stat) == os.getpid() for stat in Path("/proc").glob("[0-9]*/stat"))


def main(jobs: list[Job], workers: int | None) -> bool:
    by_worker: dict[int, list[Soaked]] = defaultdict(list)
    failed = 0
    with Runner(workers=workers) as runner:
        for number, (job, outcome) in enumerate(runner.run(soak, jobs), 1):
            problems = (
                [f"{outcome.status}: {outcome.error}"] if outcome.value is None else outcome.value.broken
            )
            if outcome.value is not None:
                by_worker[outcome.value.worker].append(outcome.value)
            if problems:
                failed += 1
                print(f"Seed {job.seed}, {fixture(job)}:", *problems, sep="\n  ", flush=True)
            if number % 25 == 0:
                print(f"{number} of {len(jobs)} matches", file=sys.stderr, flush=True)
    played = [each for runs in by_worker.values() for each in runs]
    events = sum((Counter(each.events) for each in played), Counter())
    print(f"{sum(each.ticks for each in played):,} ticks, with these events: {dict(events.most_common())}")
    for before, after in (pair for runs in by_worker.values() for pair in pairwise(runs)):
        if after.megabytes > before.megabytes + LEAP:
            print(f"Seed {after.seed} took a worker from {before.megabytes:.0f} to {after.megabytes:.0f} MB")
    # Each mode's code and caches have loaded by half way.
    quarters = [
        (runs[len(runs) // 2 : 3 * len(runs) // 4], runs[3 * len(runs) // 4 :]) for runs in by_worker.values()
    ]
    met = [
        report(f"matches with a fault, of {len(jobs)}", failed, 0, 0),
        report("processes left over", children() + sum(each.children for each in played), 0, 0),
    ]
    for third, last in (pair for pair in quarters if pair[0]):
        before, after = (median(each.megabytes for each in runs) for runs in (third, last))
        met.append(
            report(f"a worker's growth from {before:.0f} MB, in its last quarter", after / before, 0, 1.05)
        )
        met.append(report("  and in file descriptors", last[-1].files - third[0].files, -99, 0))
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--matches", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--half", type=float, default=60)
    parser.add_argument("--set-plays", action="store_true")
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    seeds = range(given.seed, given.seed + given.matches)
    sys.exit(not main([Job(seed, given.half, given.set_plays) for seed in seeds], given.workers))
