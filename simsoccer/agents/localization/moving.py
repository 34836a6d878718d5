"""Kernels that move the particles: by odometry, at random, and towards the better ones."""

from math import cos, exp, sin, sqrt

import numpy as np

from simsoccer.agents.localization.particles import (
    AGE,
    BEARING_SD,
    COS,
    FORWARD_GAIN,
    LEFT_GAIN,
    PROBABILITY,
    SEEN_X,
    SEEN_Y,
    SIN,
    TURN_GAIN,
    WEIGHT,
    X,
    Y,
)
from simsoccer.core.compiled import Floats, allocating_kernel, kernel

_GAIN_SECONDS = 20.0  # after which a guess at the odometry's scale has drifted to a new one
_JOSTLING = 20.0  # times the usual jitter's variance


@kernel
def move(
    particles: Floats, estimate: Floats, memory: Floats, normals: Floats, chance: float,
    forward: float, left: float, turn: float, seconds: float, jostled: float,
    step_noise: float, turn_noise: float, jitter: float, heading_jitter: float, gain_sd: float,
    x_limit: float, y_limit: float,
) -> None:  # fmt: skip
    """Take one step. `estimate` is a set of one particle, and `chance` picks a stretch of `normals`.

    `jostled` is for how many of the `seconds` the robot was pressed against something, when its legs say
    little about its motion.
    """
    count, shaken = particles.shape[1], seconds + _JOSTLING * jostled
    noise = normals[int(chance * (normals.shape[0] - 6 * count)) :]
    walked = sqrt(forward * forward + left * left)
    # Variances grow with the way walked and the time, so they do not depend on how often this runs.
    spread = sqrt(step_noise**2 * walked + jitter**2 * shaken)
    twist = sqrt(turn_noise**2 * (abs(turn) + walked) + heading_jitter**2 * shaken)
    keep = exp(-shaken / _GAIN_SECONDS)
    drift = gain_sd * sqrt(1 - keep * keep)
    turn_cos, turn_sin = cos(turn), sin(turn)
    # Short loops over single rows compile to vector instructions.
    xs, ys, cs, ss = particles[X], particles[Y], particles[COS], particles[SIN]
    forward_gains, left_gains, turn_gains = (
        particles[FORWARD_GAIN],
        particles[LEFT_GAIN],
        particles[TURN_GAIN],
    )
    _walk(xs, cs, ss, forward_gains, left_gains, forward, -left, noise, spread, x_limit)
    _walk(ys, ss, cs, forward_gains, left_gains, forward, left, noise[count:], spread, y_limit)
    twists = noise[2 * count :]
    for i in range(count):
        c, s = cs[i] * turn_cos - ss[i] * turn_sin, ss[i] * turn_cos + cs[i] * turn_sin
        cs[i], ss[i] = _turned(c, s, turn * turn_gains[i] + twist * twists[i])
    if gain_sd:
        for row in range(FORWARD_GAIN, TURN_GAIN + 1):
            gains, drifts = particles[row], noise[(row - 1) * count :]
            for i in range(count):
                gains[i] = keep * gains[i] + drift * drifts[i]

    c, s = estimate[COS, 0], estimate[SIN, 0]
    estimate[X, 0] += c * forward - s * left
    estimate[Y, 0] += s * forward + c * left
    estimate[COS, 0], estimate[SIN, 0] = c * turn_cos - s * turn_sin, s * turn_cos + c * turn_sin
    for label in range(memory.shape[0]):
        x, y = memory[label, SEEN_X] - forward, memory[label, SEEN_Y] - left
        memory[label, SEEN_X], memory[label, SEEN_Y] = (
            turn_cos * x + turn_sin * y,
            turn_cos * y - turn_sin * x,
        )
        memory[label, BEARING_SD] += 0.1 * abs(turn)
        memory[label, AGE] += seconds


@kernel
def _walk(
    places: Floats, along: Floats, across: Floats, forward_gains: Floats, left_gains: Floats,
    forward: float, left: float, noise: Floats, spread: float, limit: float,
) -> None:  # fmt: skip
    """Along one axis of the field."""
    for i in range(places.shape[0]):
        step = along[i] * forward * (1 + forward_gains[i]) + across[i] * left * (1 + left_gains[i])
        place = places[i] + step + spread * noise[i]
        places[i] = limit if place > limit else -limit if place < -limit else place


@kernel
def _turned(c: float, s: float, angle: float) -> tuple[float, float]:
    """An exact rotation by nearly `angle`."""
    half = angle / 2
    scale = 1 / (1 + half * half)
    extra_cos, extra_sin = (1 - half * half) * scale, 2 * half * scale
    return c * extra_cos - s * extra_sin, s * extra_cos + c * extra_sin


@kernel
def wander(particles: Floats, evens: Floats, chance: float, farthest: float, widest: float) -> None:
    """The random walk, in which a more probable particle moves less. `evens` are uniform from -1 to 1.

    The 2009 report's formula draws from 0 to 1, which would be a drift; its prose asks for a random walk.
    """
    count = particles.shape[1]
    noise = evens[int(chance * (evens.shape[0] - 3 * count)) :]
    probabilities, cs, ss, twists = particles[PROBABILITY], particles[COS], particles[SIN], noise[2 * count :]
    for axis in (X, Y):
        places, steps = particles[axis], noise[axis * count :]
        for i in range(count):
            places[i] += farthest * (1 - probabilities[i]) * steps[i]
    for i in range(count):
        cs[i], ss[i] = _turned(cs[i], ss[i], widest * (1 - probabilities[i]) * twists[i])


@allocating_kernel
def resample(particles: Floats, gaps: Floats, chance: float, independent: bool) -> None:
    """Copy particles by picks along the summed weights: evenly spaced ones, or `independent` ones.

    Independent picks, in order, lie apart by exponential `gaps`, which saves a search for each.
    """
    count = particles.shape[1]
    first, total = int(chance * (gaps.shape[0] - count - 1)), 0.0
    if independent:
        for i in range(count + 1):
            total += gaps[first + i]
    sources = np.empty(count, np.int64)
    source, reached, pick = 0, particles[WEIGHT, 0], 0.0
    for i in range(count):
        pick = pick + gaps[first + i] / total if independent else (i + chance) / count
        while reached < pick and source < count - 1:
            source += 1
            reached += particles[WEIGHT, source]
        sources[i] = source
    for row in range(WEIGHT):
        for i in range(count):  # The old weights are spent, and their row serves as scratch space.
            particles[WEIGHT, i] = particles[row, sources[i]]
        for i in range(count):
            particles[row, i] = particles[WEIGHT, i]
    for i in range(count):
        particles[WEIGHT, i] = 1 / count
