"""Matches an hour with two workers against one, beside what two bare busy processes gain on this machine.

    python benchmarks/workers.py [GAMES [HALF_SECONDS]]

Each figure is for a whole tournament, with its workers' start and its report. It exits with 1 if the
gain is under 1.8 and also under 95% of the bare one. Run it on a quiet machine.
"""

import statistics
import subprocess
import sys
import tempfile
import time

from floor import tick_microseconds

from simsoccer.lab.tournament.run import tournament

TARGET, SHARE_OF_BARE = 1.8, 0.95
BUSY = "total = 0\nfor step in range(30_000_000): total += step % 7"


def matches_an_hour(workers: int, games: int, half: float) -> float:
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        tournament("unsw2006", "austin2003", games=games, half=half, workers=workers, out=out)
        return games * 3600 / (time.perf_counter() - began)


def busy_seconds(processes: int) -> float:
    began = time.perf_counter()
    for process in [subprocess.Popen([sys.executable, "-c", BUSY]) for _ in range(processes)]:
        process.wait()
    return time.perf_counter() - began


def main(games: int = 6, half: float = 600) -> bool:
    matches_an_hour(1, 1, 1)  # Compiles, and imports what the report needs.
    floors = [tick_microseconds()]
    one = matches_an_hour(1, games, half)
    floors.append(tick_microseconds())
    two = matches_an_hour(2, 2 * games, half)
    floor = statistics.mean([*floors, tick_microseconds()])
    print(f"one worker: {one:.0f} matches an hour; two: {two:.0f}, which is {two / one:.2f} times as many")
    print(f"that is at a floor of {floor:.0f}; at one of 60, two would play {two * floor / 60:.0f}")
    bare = statistics.median(2 * busy_seconds(1) / busy_seconds(2) for _ in range(3))
    print(f"two bare busy processes do {bare:.2f} times the work of one")
    return two / one >= min(TARGET, SHARE_OF_BARE * bare)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
