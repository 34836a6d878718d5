"""Does negative information help a Nao that was carried off, and sees few landmarks?

    python experiments/kidnapping.py [FIRST_SEED] [--workers N]

A Nao walks on the field of 2009, where the two goals are the only upright landmarks. It is put down somewhere
else without being told. Its walk and its head follow a script, so every filter gets the very same senses.
It takes five minutes of CPU, and exits with 1 unless negative information alone lowers the error, at 95%
confidence, both with a head that sweeps and with one that looks ahead.
"""

import argparse
import sys
from math import asin, pi, sin
from typing import NamedTuple

import numpy as np

from simsoccer import AgentSetup, Command, CommandSeat, Head, Pose, Sensors, Vec2, Walk
from simsoccer.agents.localization.monte_carlo import MonteCarloLocalizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.skills.gaze import HORIZON_TILT
from simsoccer.core.params import overridden
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.fixture import fixture_between
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import load_team
from simsoccer.referee.referee import Opening
from simsoccer.simulation.interventions import MoveRobot
from simsoccer.simulation.options import Start, load_equipment

TRIALS = 800
BEFORE, AFTER = 2.0, 15.0  # s of walking before it is carried, and after
FOUND = 0.5  # m
SWEEPS = {"sweeps": 1.5, "looks ahead": 0.0}  # rad that the head turns to each side
FILTERS = {
    "neither": {"negative_information": False, "use_lines": False},
    "negative information": {"negative_information": True, "use_lines": False},
    # The option also updates the particles more often while nothing shows. This does only that.
    "placebo": {"negative_information": True, "use_lines": False, "miss_chance": 1.0},
    "lines": {"negative_information": False, "use_lines": True},
    "both": {"negative_information": True, "use_lines": True},
}
PAIRS = ("negative information", "neither"), ("negative information", "placebo"), ("both", "lines")
LEAGUE, (NAO, _) = EQUIPMENT = load_equipment(MatchOptions(league="nao2009"))


class Moment(NamedTuple):
    sensors: Sensors
    true: Pose


def walk(seed: int, sweep: float) -> list[Moment]:
    """Along an arc, from one random pose and then from another, among five robots that stand about."""
    random, idle = stream(seed, "kidnapping"), load_team("idle")
    poses: list[Pose] = []
    while len(poses) < 7:
        pose = Pose(*random.uniform((-2.2, -1.6, -pi), (2.2, 1.6, pi)).tolist())
        if all(pose.distance_to(other) > 0.8 for other in poses):
            poses.append(pose)
    arc = Walk(0.08, 0.0, random.choice((-1, 1)).item() * random.uniform(0.15, 0.4))
    players = [Player(side, number) for side in ("home", "away") for number in (1, 2, 3)]
    robots = tuple(zip(players, poses, strict=False))
    start = Start(robots, Vec2(2.7, 1.8), Vec2(0.0, 0.0), Opening("playing"))
    options, moments = MatchOptions(league="nao2009", seed=seed), []
    fixture, seat = fixture_between(idle, idle, options, start=start, equipment=EQUIPMENT), CommandSeat()
    with Match.of(fixture, seat={"home1": seat}) as match:
        for tick in range(round((BEFORE + AFTER) / LEAGUE.tick)):
            if tick == round(BEFORE / LEAGUE.tick):
                match.intervene(MoveRobot(0, poses[-1]))
            # To and fro at 3.6 rad/s, as `LookAround` does.
            pan = sweep * 2 / pi * asin(sin(1.2 * pi * tick * LEAGUE.tick))
            seat.command = Command(arc, Head(pan, HORIZON_TILT))
            moments.append(Moment(match.sense()[0], match.frame.world.robots[0].pose))
            match.step()
    return moments


def errors(moments: list[Moment], seed: int, **options: object) -> list[float]:
    """In metres, in each frame after the kidnapping, of a filter that knew where it started."""
    params = overridden(LocalizationParams(), {"method": "austin2009", **options})
    localizer = MonteCarloLocalizer(
        AgentSetup(1, 3, LEAGUE, NAO, params, seed), params, stream(seed, "filter")
    )
    localizer.filter.expect([moments[0].true], Pose(0.05, 0.05, 0.05))
    found = [
        localizer.update(sensors, sensors.percepts, LEAGUE.tick)[0].distance_to(true)
        for sensors, true in moments
    ]
    return found[round(BEFORE / LEAGUE.tick) :]


def trial(job: tuple[int, float]) -> list[list[float]]:
    """For each of `FILTERS`: the mean error in metres, and the share of the time for which it was found."""
    seed, sweep = job
    moments = walk(seed, sweep)
    runs = (np.array(errors(moments, seed, **options)) for options in FILTERS.values())
    return [[float(run.mean()), float(np.mean(run < FOUND))] for run in runs]


def main(first: int, workers: int | None) -> bool:
    met, names = True, list(FILTERS)
    with Runner(workers) as runner:
        for head, sweep in SWEEPS.items():
            results = np.array(runner.map(trial, [(seed, sweep) for seed in range(first, first + TRIALS)]))
            print(f"The head {head}, {TRIALS} trials:")
            for name, (error, found) in zip(names, results.mean(axis=0), strict=True):
                print(f"  {name:20} {1000 * error:5.0f} mm, within {FOUND} m for {found:.0%} of the time")
            for one, other in PAIRS:
                change = results[:, names.index(one), 0] - results[:, names.index(other), 0]
                test = paired_t_test((1000 * change).tolist())
                interval = f"95% interval {test.low:+.0f} to {test.high:+.0f}"
                print(f"  {one} against {other}: {test.mean:+.0f} mm, {interval}", flush=True)
                met &= test.high < 0 or (one, other) != PAIRS[0]
    return met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_seed", nargs="?", type=int, default=1000)
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    sys.exit(not main(given.first_seed, given.workers))
