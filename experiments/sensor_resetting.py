"""The localization experiment of the 1999 report, and its claim that sensor resetting recovers faster.

    python experiments/sensor_resetting.py [FIRST_SEED]

An ERS-110 walks 156 steps round the 1999 field and slowly turns its head, with the percepts and the noise of
a match. It starts with no idea of its pose. It takes 20 s, and exits with 1 if cmu1999 misses a target.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from math import atan2, cos, degrees, radians, sin, sqrt, tau

import numpy as np

from simsoccer.agents.localization.field_map import league_map
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particle_filter import ParticleFilter
from simsoccer.core.geometry import Pose, wrap
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.params import overridden
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.robot_files import load_robot
from simsoccer.sensors.percepts import PerceptModel

LEAGUE, ROBOT = load_league("aibo1999"), load_robot("ers110")
RUNS, STEPS = 30, 156
MEASURED_AFTER = [round(STEPS * part / 7) for part in range(1, 8)]  # steps
FRAMES = LEAGUE.ticks_per_second  # in a step, which lasts a second
LAP = 78  # steps round an ellipse of 2.0 by 1.1 m, each of about 64 mm
CARRIED_AT = 39  # steps
# The report's errors of odometry: in distance, in the direction of the movement, and in turn at each step.
TOO_FAR, ASKEW, VEER = 1.25, radians(10), radians(0.6)
PUBLISHED = 100.0, 95.0, 14.3  # mm, mm, degrees

# Its interval makes the filter skip every other frame, as the report's robot had to.
RESETTING = overridden(LocalizationParams(), {"method": "cmu1999"})
# The report's filter was told to expect errors of only 10% in a step and 15% in a sighting.
TRUSTING = replace(
    RESETTING, step_noise=0.1 * sqrt(0.064), turn_noise=0.1 * sqrt(tau / LAP), jitter=0.0, heading_jitter=0.0,
    caution=0.15 / ROBOT.noise.of("landmark").distance, range_floor=0.001, bearing_floor=0.001,
)  # fmt: skip


def on_path(laps: float) -> Pose:
    angle = tau * laps
    return Pose(cos(angle), 0.55 * sin(angle), atan2(0.55 * cos(angle), -sin(angle)))


def walk(params: LocalizationParams, seed: int, carried: bool) -> Iterator[tuple[Pose, ParticleFilter]]:
    """The true pose and the filter in each frame. Carrying moves the robot a third to two thirds of a lap."""
    random = stream(seed, "walk")
    sight = PerceptModel(LEAGUE, [Player("home", 2)], [ROBOT], seed, noise=1.0)
    estimate = ParticleFilter(league_map(LEAGUE, 1), params, stream(seed, "filter"))
    laps, lift = random.random(), random.uniform(1 / 3, 2 / 3)
    for frame in range(STEPS * FRAMES):
        if frame % FRAMES == 0:
            gain, turn_gain = random.normal(1, ROBOT.noise.odometry, 2).tolist()
        if carried and frame == CARRIED_AT * FRAMES:
            laps += lift
        before, laps = on_path(laps), laps + 1 / (LAP * FRAMES)
        true = on_path(laps)
        way = before.to_local(true).rotated(ASKEW) * (TOO_FAR * gain)
        odometry = Pose(way.x, way.y, wrap(true.theta - before.theta) * turn_gain + VEER / FRAMES)
        pan = radians(ROBOT.head.pan_deg) * sin(tau * frame / (8 * FRAMES))
        world = WorldState(BallState(0.0, 0.0), (RobotState(true.x, true.y, true.theta, pan=pan),))
        estimate.update(odometry, LEAGUE.tick, sight.observe(world, [None])[0][0].landmarks)
        yield true, estimate


def mean_errors(params: LocalizationParams, seeds: range) -> list[float]:
    """In x, y and heading, and the share of positions within two of the filter's own sds."""
    errors = []
    for seed in seeds:
        for frame, (true, estimate) in enumerate(walk(params, seed, carried=False), start=1):
            if frame / FRAMES in MEASURED_AFTER:
                off = estimate.pose.position - true.position
                twist = degrees(wrap(estimate.pose.theta - true.theta))
                errors.append((1000 * off.x, 1000 * off.y, twist, off.length <= 2 * estimate.position_sd))
    return np.abs(errors).mean(axis=0).tolist()


def recovery(params: LocalizationParams, seed: int) -> float:
    """Seconds until the belief comes within 0.25 m and 20 degrees for a second, or until the walk ends."""
    streak = since = 0
    for since, (true, estimate) in enumerate(walk(params, seed, carried=True), start=1 - CARRIED_AT * FRAMES):
        near = estimate.pose.distance_to(true) < 0.25 and abs(wrap(estimate.pose.theta - true.theta)) < 0.35
        streak = streak + 1 if near and since > 0 else 0
        if streak == FRAMES:
            break
    return (since - streak) / FRAMES


def main(first: int) -> bool:
    seeds, met = range(first, first + RUNS), True
    print("published: mean errors {:.0f} mm, {:.0f} mm, {:.1f} degrees".format(*PUBLISHED))
    for name, params in ("cmu1999", RESETTING), ("with the report's deviations", TRUSTING):
        *errors, inside = mean_errors(params, seeds)
        print(f"{name}: mean errors {errors[0]:.0f} mm, {errors[1]:.0f} mm, {errors[2]:.1f} degrees", end="")
        print(f"; {inside:.0%} within two sds")
        if params is RESETTING:
            met = all(error <= most for error, most in zip(errors, PUBLISHED, strict=True))
    means = []
    for name, params in ("sensor resetting", RESETTING), ("plain", replace(RESETTING, reset_below=0.0)):
        seconds = [recovery(params, seed) for seed in seeds]
        means.append(float(np.mean(seconds)))
        print(f"{name}: recovers in {means[-1]:.1f} s on average, and {max(seconds):.1f} s at worst")
    print(f"sensor resetting is {means[1] / means[0]:.1f} times as fast; the target is 3")
    return met and means[1] >= 3 * means[0]


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 0))
