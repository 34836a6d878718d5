"""For how long the ball lies still beside a robot that does not play it, and why.

    python experiments/ball_at_rest.py [--teams champion unsw2006] [--matches 40] [--first 0] [--spells]

A spell is a time of over 5 s in open play for which the ball stays within 2 cm of one place. Its seconds
count while a robot's centre is within 0.5 m of the ball. The cause is what the nearest robot was doing.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions

STILL, NEAR = 0.02, 0.5  # m
LONG = 5.0  # s
ABOUT_THE_HEAD = ("LookAtLandmark",)


class Spell(NamedTuple):
    began: float
    place: Vec2
    causes: list[str | None]  # for each tick; None while no robot is near


def cause(header: MatchHeader, frame: Frame) -> str | None:
    ball = frame.world.ball.position
    playing = [index for index, penalty in enumerate(frame.board.penalties) if penalty is None]
    nearest = min(playing, key=lambda i: frame.world.robots[i].position.distance_to(ball), default=None)
    if nearest is None or frame.world.robots[nearest].position.distance_to(ball) > NEAR:
        return None
    steps = [step for step in frame.traces[nearest] if step.skill not in ABOUT_THE_HEAD]
    who = "keeper" if header.players[nearest].number == 1 else "player"
    if len(steps) > 1 and steps[-1].skill == "WalkTo":  # Who sent it there says more.
        steps.pop()
    return f"{who}  {steps[-1].skill}: {steps[-1].why}" if steps else who


def spells(match: Match) -> Iterator[Spell]:
    """Play the match."""
    match.listening, tick = True, match.header.league.tick
    spell: Spell | None = None
    while not match.finished:
        frame = match.step()
        ball, playing = frame.world.ball.position, frame.board.state == "playing"
        if spell is not None and (not playing or ball.distance_to(spell.place) > STILL):
            if len(spell.causes) * tick > LONG and any(spell.causes):
                yield spell
            spell = None
        if playing:
            spell = spell or Spell(frame.time, ball, [])
            spell.causes.append(cause(match.header, frame))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--teams", nargs=2, default=["champion", "unsw2006"])
    parser.add_argument("--league", default="aibo2006")
    parser.add_argument("--matches", type=int, default=40)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--half", type=float, default=120.0, help="seconds")
    parser.add_argument("--spells", action="store_true", help="list each spell")
    args = parser.parse_args()
    seconds: dict[str, float] = Counter()
    unbroken, count, goals = 0.0, 0, [0, 0]
    for seed in range(args.first, args.first + args.matches):
        with Match(*args.teams, MatchOptions(league=args.league, seed=seed, half=args.half)) as match:
            tick, before = match.header.league.tick, sum(seconds.values())
            for spell in spells(match):
                count += 1
                causes = Counter(filter(None, spell.causes))
                for why, ticks in causes.items():
                    seconds[why] += ticks * tick
                runs = (len(list(run)) * tick for near, run in groupby(spell.causes, key=bool) if near)
                unbroken += sum(run for run in runs if run > LONG)
                if args.spells:
                    print(
                        f"  seed {seed} from {spell.began:.1f} s for {len(spell.causes) * tick:.1f} s "
                        f"at ({spell.place.x:.2f}, {spell.place.y:.2f}), {causes.total() * tick:.1f} s near: "
                        + "; ".join(f"{why} {ticks * tick:.1f}" for why, ticks in causes.most_common(2))
                    )
            score = match.result().score
        goals = [total + each for total, each in zip(goals, score, strict=True)]
        print(f"seed {seed}: {score[0]}-{score[1]}, {sum(seconds.values()) - before:.1f} s", flush=True)
    print(f"\n{args.teams[0]} {goals[0]} - {goals[1]} {args.teams[1]} in {args.matches} matches")
    print(f"{sum(seconds.values()):7.1f} s at rest with a robot near, in {count} spells")
    print(f"{unbroken:7.1f} s of them with a robot near for over {LONG:g} s on end\n")
    for why in sorted(seconds, key=lambda why: -seconds[why])[:20]:
        print(f"{seconds[why]:7.1f} s  {why}")


if __name__ == "__main__":
    main()
