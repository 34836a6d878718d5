"""What articulated physics must show, beyond `simsoccer calibrate` and `simsoccer optimize gait`.

    python experiments/articulated.py [PART...] [--seed FIRST] [--half SECONDS]

The parts are named below, and all run if none is given. `teams` takes about half an hour on two cores, and
resumes from results/articulated/. It exits with 1 if a figure misses its target.
"""

import argparse
import sys
from collections.abc import Iterator
from itertools import combinations
from statistics import fmean
from typing import get_args

from msgspec.structs import replace
from play_quality import report
from teams import margins, share_of_points

import simsoccer
from simsoccer.core.command import Walk
from simsoccer.core.robot_files import fitted, load_robot
from simsoccer.tools.bodies.calibration import home_league
from simsoccer.tools.bodies.trials import Bench, Lying

RANKED = "unsw2006", "chaser", "idle"


def benches(robot: str, first: int, count: int, grip: float = 1.0) -> Iterator[Bench]:
    model = fitted(load_robot(robot), "articulated")
    part, league = model.parts().articulated, home_league(model)
    model = replace(model, articulated=replace(part, friction=grip * part.friction))
    return (Bench(league, model, "articulated", seed) for seed in range(first, first + count))


def gaits(given: argparse.Namespace) -> Iterator[bool]:
    for grip in 1.0, 0.8, 1.2:
        published, learned = (
            [bench.walk(Walk(1.0), 60) for bench in benches(robot, given.seed, 5, grip)]
            for robot in ("ers210", "ers210-learned")
        )
        before, after = (fmean(each.velocity.forward for each in walks) for walks in (published, learned))
        print(f"With {grip:.0%} of the friction: {before:.3f} m/s published, {after:.3f} learned")
        if grip == 1:
            yield report("  the published gait against the real 0.235", before / 0.235, 0.8, 1.2)
        yield report("  the learned gait against the published", after / before, 1.15, 9)
        yield report("  falls in ten minutes", sum(each.fell for each in published + learned), 0, 0)


def motions(given: argparse.Namespace) -> Iterator[bool]:
    for robot, kick in ("ers7", "hard_forward"), ("ers7", "dive"), ("ers210", "front_power"):
        kicks = [bench.kick(kick) for bench in benches(robot, given.seed, 100)]
        share = fmean(each is not None and each.upright and each.way.x >= 1 for each in kicks)
        yield report(f"{robot}: {kick} goes 1 m ahead", share, 0.8, 1)
    for robot in "ers7", "ers210":
        for lying in get_args(Lying):
            share = fmean(bench.get_up(lying) for bench in benches(robot, given.seed, 100))
            yield report(f"{robot}: gets up from the {lying}", share, 0.9, 1)


def teams(given: argparse.Namespace) -> Iterator[bool]:
    for physics in "articulated", "planar":
        for better, worse in combinations(RANKED, 2):
            out = f"results/articulated/{physics}-{better}-{worse}-{given.seed}-{given.half or 'full'}"
            options = {"physics": physics, "seed": given.seed, "half": given.half, "games": 10}
            played = list(simsoccer.tournament(better, worse, out=out, **options).games())
            leads = margins(played, better)
            name = f"{physics}: {better} v {worse} ({fmean(leads):+.1f})"
            if (better, worse) == ("unsw2006", "idle"):
                yield report(f"{name}, wins", sum(lead > 0 for lead in leads), 9, 10)
            else:
                yield report(f"{name}, points", share_of_points(played, better), 0.55, 1)


PARTS = {part.__name__: part for part in (gaits, motions, teams)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--seed", type=int, default=7000)
    parser.add_argument("--half", type=float)
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        sys.exit(f"Unknown part '{min(unknown)}'. Choose from: {', '.join(PARTS)}.")
    outcomes = [met for name in given.parts or PARTS for met in PARTS[name](given)]
    sys.exit(not all(outcomes))
