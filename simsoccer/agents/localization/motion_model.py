"""The motion model: how the particles follow odometry, and stray from it."""

from math import cos, exp, sin, sqrt

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import Mark, named
from simsoccer.agents.localization.random_generator import RandomGenerator
from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, as_row, records

_GAIN_SECONDS = 20.0  # after which a guess at the odometry's scale has drifted to a new one
_JOSTLING = 20.0  # times the usual jitter's variance


class _Noise(Record):
    step: float
    turn: float
    jitter: float
    heading_jitter: float
    gain: float


class MotionModel:
    def __init__(self, params: LocalizationParams, random: RandomGenerator) -> None:
        self._params, self._random, p = params, random, params
        sds = p.step_noise, p.turn_noise, p.jitter, p.heading_jitter, p.odometry_bias
        self._noise = as_row(_Noise(*sds))

    def move(
        self, particles: Floats, estimate: Floats, memory: Floats, field_map: FieldMap,
        step: tuple[float, float, float], seconds: float, jostled: float,
    ) -> None:  # fmt: skip
        """The estimate and the latest sightings take the same step (forward, left, turn), without noise."""
        random = self._random
        _move(
            particles, estimate, memory, self._noise, random.normals, random.uniform(),
            *step, seconds, jostled, *field_map.limits,
        )  # fmt: skip

    def random_walk(self, particles: Floats) -> None:
        params, random = self._params, self._random
        if params.random_walk or params.random_turn:
            _random_walk(particles, random.uniforms, random.uniform(), params.random_walk, params.random_turn)


@kernel
def _move(
    table: Floats, estimate_table: Floats, memory: Floats, noises: Floats, normals: Floats, chance: float,
    forward: float, left: float, turn: float, seconds: float, jostled: float, x_limit: float, y_limit: float,
) -> None:  # fmt: skip
    """Take one step. The estimate is a table of one particle, and `chance` picks a stretch of `normals`.

    `jostled` is for how many of the `seconds` the robot was pressed against something, when its legs say
    little about its motion.
    """
    particles = named(table)
    estimate = named(estimate_table)
    sd, count, shaken = records(noises, _Noise)[0], len(particles.x), seconds + _JOSTLING * jostled
    noise = normals[int(chance * (normals.shape[0] - 6 * count)) :]
    walked = sqrt(forward * forward + left * left)
    # Variances grow with the way walked and the time, so they do not depend on how often this runs.
    spread = sqrt(sd.step**2 * walked + sd.jitter**2 * shaken)
    twist = sqrt(sd.turn**2 * (abs(turn) + walked) + sd.heading_jitter**2 * shaken)
    keep = exp(-shaken / _GAIN_SECONDS)
    drift = sd.gain * sqrt(1 - keep * keep)
    turn_cos, turn_sin = cos(turn), sin(turn)
    # Short loops over single rows compile to vector instructions.
    xs, ys, cs, ss = particles.x, particles.y, particles.cos, particles.sin
    forward_gains, left_gains, turn_gains = particles.forward_gain, particles.left_gain, particles.turn_gain
    _walk(xs, cs, ss, forward_gains, left_gains, forward, -left, noise, spread, x_limit)
    _walk(ys, ss, cs, forward_gains, left_gains, forward, left, noise[count:], spread, y_limit)
    twists = noise[2 * count :]
    for i in range(count):
        c, s = cs[i] * turn_cos - ss[i] * turn_sin, ss[i] * turn_cos + cs[i] * turn_sin
        cs[i], ss[i] = _turned(c, s, turn * turn_gains[i] + twist * twists[i])
    if sd.gain:
        for axis, gains in enumerate((forward_gains, left_gains, turn_gains)):
            drifts = noise[(3 + axis) * count :]
            for i in range(count):
                gains[i] = keep * gains[i] + drift * drifts[i]

    c, s = estimate.cos[0], estimate.sin[0]
    estimate.x[0] += c * forward - s * left
    estimate.y[0] += s * forward + c * left
    estimate.cos[0], estimate.sin[0] = c * turn_cos - s * turn_sin, s * turn_cos + c * turn_sin
    for mark in records(memory, Mark):
        x, y = mark.x - forward, mark.y - left
        mark.x, mark.y = turn_cos * x + turn_sin * y, turn_cos * y - turn_sin * x
        mark.bearing_sd += 0.1 * abs(turn)
        mark.age += seconds


@kernel
def _walk(
    places: Floats, along: Floats, across: Floats, forward_gains: Floats, left_gains: Floats,
    forward: float, left: float, noise: Floats, spread: float, limit: float,
) -> None:  # fmt: skip
    """Along one axis of the field."""
    for i in range(len(places)):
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
def _random_walk(table: Floats, uniforms: Floats, chance: float, farthest: float, widest: float) -> None:
    """A more probable particle moves less. `uniforms` run from -1 to 1.

    The 2009 report's formula draws from 0 to 1, which would be a drift; its prose asks for a random walk.
    """
    particles = named(table)
    count = len(particles.x)
    noise = uniforms[int(chance * (uniforms.shape[0] - 3 * count)) :]
    probabilities, cs, ss, twists = particles.probability, particles.cos, particles.sin, noise[2 * count :]
    for axis, places in enumerate((particles.x, particles.y)):
        steps = noise[axis * count :]
        for i in range(count):
            places[i] += farthest * (1 - probabilities[i]) * steps[i]
    for i in range(count):
        cs[i], ss[i] = _turned(cs[i], ss[i], widest * (1 - probabilities[i]) * twists[i])
