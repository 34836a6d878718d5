"""Time snapshots of a match of four a side, at moments all through it: python benchmarks/snapshots.py"""

from collections import defaultdict
from statistics import median
from time import process_time

from floor import tick_microseconds

import simsoccer


def timed(times, function, *arguments):
    began = process_time()
    value = function(*arguments)
    times.append(1e3 * (process_time() - began))
    return value


def main():
    times, floors = defaultdict(list), [tick_microseconds()]
    with simsoccer.Match("unsw2006", "champion", half=60) as match:
        while not match.finished:
            for name, owner in ("Simulation", match.simulation), ("Match", match):
                saved = timed(times[f"{name}.snapshot"], owner.snapshot)
                timed(times[f"{name}.restore"], owner.restore, saved)
            match.run(until=match.frame.time + 2.5)
    floor = (floors[0] + tick_microseconds()) / 2
    print(f"floor {floor:.0f}")
    for name, values in times.items():
        print(f"{name:20} {median(values):6.2f} ms, or {median(values) * 60 / floor:6.2f} ms at floor 60")


if __name__ == "__main__":
    main()
