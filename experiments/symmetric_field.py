"""How well do robots see, and know where they are, on a field whose halves look the same?

    python experiments/symmetric_field.py [HOME AWAY] [--league nao2025] [--half 120] [--seeds 1 2 3 4]

It plays whole matches, and counts the robots that are in play, in ready, set and playing. It exits with 1
if the median error is above 0.12 m, or if robots believe the mirrored pose for more than 0.5% of the time.
"""

import argparse
import sys
from collections import Counter

import numpy as np
from msgspec.structs import replace

from simsoccer import Match
from simsoccer.core.geometry import wrap
from simsoccer.core.robot import DetectionRates
from simsoccer.sensors.detection import percept_model

_EVERY = 5  # ticks between two samples


def measure(match: Match, counts: Counter[str]) -> list[float]:
    """The errors of the believed positions, in m."""
    simulation, nothing = match.simulation, DetectionRates(*[0.0] * len(DetectionRates.__struct_fields__))
    # A second pair of eyes that finds nothing true, so that its false percepts can be counted.
    blind = [
        replace(it, detection=it.detection and replace(it.detection, rates=nothing))
        for it in simulation.models
    ]
    options = simulation.setup.options
    eyes = percept_model(simulation.league, simulation.players, blind, options.seed, options.noise)
    errors, tick = [], 0
    while not match.finished:
        before, sensed, tick = match.frame, match.sense(), tick + 1
        imagined, beliefs = eyes.observe(before.world, [None] * len(blind)), match.step().beliefs
        if tick % _EVERY or before.board.state not in ("ready", "set", "playing"):
            continue
        for index, (robot, belief, senses) in enumerate(
            zip(before.world.robots, beliefs, sensed, strict=True)
        ):
            if belief is None or senses.game.penalized:
                continue
            true = robot.pose.for_end(senses.game.end)
            error, mirror = belief.pose.distance_to(true), true.for_end(-1)
            errors.append(error)
            turned = abs(wrap(belief.pose.theta - mirror.theta)) < 1.0
            counts["mirrored"] += turned and belief.pose.distance_to(mirror) < max(error, 1.0)
            counts["within twice its sd"] += error < 2 * belief.position_sd
            ball, false = senses.percepts.ball, imagined[index][0]
            off = ball and robot.pose.to_field(ball.position).distance_to(before.world.ball.position)
            false_ball = ball is not None and (off or 0.0) > 0.1 + 4 * ball.distance_sd
            counts["true ball"] += ball is not None and not false_ball
            counts["false ball"] += false_ball
            if blind[index].detection and options.noise:
                counts["any false percept"] += bool(false_ball or false.lines or false.landmarks)
    return errors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("teams", nargs="*", default=["champion", "austin2009"])
    parser.add_argument("--league", default="nao2025")
    parser.add_argument("--half", type=float, default=120.0)
    parser.add_argument("--noise", type=float, default=1.0)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4])
    options = parser.parse_args()
    errors, counts = [], Counter[str]()
    for seed in options.seeds:
        with Match(
            *options.teams, league=options.league, half=options.half, noise=options.noise, seed=seed
        ) as match:
            errors += (new := measure(match, counts))
        print(
            f"seed {seed}: median {np.median(new):.3f} m, {counts['mirrored']} mirrored samples so far",
            flush=True,
        )
    median, most, worst = np.percentile(errors, [50, 95, 99])
    print(f"error: median {median:.3f} m, 95% below {most:.2f} m, 99% below {worst:.2f} m")
    for name, count in counts.items():
        print(f"{name}: {count / len(errors):.2%} of {len(errors)} samples")
    return int(median > 0.12 or counts["mirrored"] > 0.005 * len(errors))


if __name__ == "__main__":
    sys.exit(main())
