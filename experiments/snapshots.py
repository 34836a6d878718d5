"""Restore matches at random ticks, play on, and compare every frame with the first time round.

    python experiments/snapshots.py [--restores 500] [--seconds 20] [--seed 0]

Half of the snapshots are restored in their own match, and half through a pickle in another. Moments are
drawn evenly from the kinds of situation that a match has, so that rare ones such as a scrum are tried too.
"""

import argparse
import pickle
import random
import sys
from collections import Counter, defaultdict
from hashlib import sha256
from itertools import cycle, islice

import msgspec

import simsoccer

# Teams and options, with the share of the restores that each gets.
MATCHES = [
    ("champion", "unsw2006", {"half": 60}, 3),
    ("chaser", "chaser", {"players": 7, "half": 25, "shootout": True}, 2),
    ("idle", "idle", {"players": 2, "half": 2, "shootout": True}, 0.5),
    ("austin2003", "uppsala2004", {"league": "aibo2003", "half": 50}, 2),
    ("cmu1999", "chaser", {"league": "aibo1999", "half": 50, "sensors": "truth"}, 1),
    ("austin2009", "unsw2006", {"league": "nao2009", "half": 60}, 2),
    ("unsw2006", "chaser", {"half": 30, "agents": "processes", "players": 3}, 1),
    ("unsw2006", "chaser", {"half": 30, "physics": "articulated", "players": 2}, 1.5),
    ("unsw2006", "chaser", {"half": 25, "sensors": "camera", "players": 1}, 1),
    ("austin2009", "chaser", {"league": "nao2009", "half": 25, "sensors": "camera", "players": 1}, 0.5),
    ("unsw2006", "chaser", {"half": 15, "sensors": "camera", "physics": "articulated", "players": 1}, 0.5),
]


def situations(frame):
    world, board = frame.world, frame.board
    kicking = any(robot.motion not in (None, "grab", "release", "get_up") for robot in world.robots)
    kinds = {
        board.state: True,
        "shoot-out": board.shootout is not None,
        "scrum": len(world.contacts) >= 2 and bool(world.touches),
        "contact": bool(world.contacts),
        "kick": kicking,
        "ball held": world.ball.holder is not None,
        "fallen": any(robot.fallen for robot in world.robots),
        "penalty": any(board.penalties),
        "just placed": any(
            event.kind in ("ball_out", "penalty", "return", "placed") for event in frame.events
        ),
    }
    return [kind for kind, holds in kinds.items() if holds]


def mark(frame):
    return sha256(msgspec.msgpack.encode(frame)).digest()


def trial(home, away, options, restores, seconds, seed):
    """Yields the situation of each restore, and whether all that followed was the same."""
    draw, moments = random.Random(f"{seed} {home} {options}"), defaultdict(list)
    with (
        simsoccer.Match(home, away, seed=seed, **options) as match,
        simsoccer.Match(home, away, seed=seed, **options) as other,
    ):
        start, frames = match.snapshot(), [match.frame]
        while not match.finished:
            frames.append(match.step())
        marks, result = list(map(mark, frames)), match.result()
        for tick, frame in enumerate(frames):
            for kind in situations(frame):
                moments[kind].append(tick)
        kinds = draw.sample(sorted(moments), len(moments))
        chosen = sorted((draw.choice(moments[kind]), kind) for kind in islice(cycle(kinds), restores))
        match.restore(start)
        now, saved = 0, []
        for tick, _ in chosen:
            for _ in range(tick - now):
                match.step()
            now = tick
            saved.append(match.snapshot())
        ticks = round(seconds * match.header.league.ticks_per_second)
        for number in draw.sample(range(restores), restores):
            (tick, kind), target = chosen[number], match if number % 2 else other
            target.restore(saved[number] if number % 2 else pickle.loads(pickle.dumps(saved[number])))
            wanted = marks[tick : tick + ticks + 1]
            same = [mark(target.frame), *(mark(target.step()) for _ in wanted[1:])] == wanted
            yield kind, same and (not target.finished or target.result() == result)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--restores", type=int, default=500)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seed", type=int, default=0)
    given, tried, failed = parser.parse_args(), Counter(), Counter()
    shares = sum(share for *_, share in MATCHES)
    for home, away, options, share in MATCHES:
        count = -int(-given.restores * share // shares)
        outcomes = list(trial(home, away, options, count, given.seconds, given.seed))
        tried.update(kind for kind, _ in outcomes)
        failed.update(kind for kind, same in outcomes if not same)
        print(f"{home} v {away} {options}: {sum(same for _, same in outcomes)} of {count}", flush=True)
    for kind, count in sorted(tried.items()):
        print(f"{kind:12} {count - failed[kind]} of {count}")
    print(f"{tried.total() - failed.total()} of {tried.total()} restores went on bit for bit.")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
