"""Kernels that draw new poses from what the robot sees, to replace particles with."""

from math import atan2, copysign, cos, exp, log, pi, sin, sqrt

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.localization.particles import (
    BEARING_SD,
    COS,
    LABEL,
    MISFIT,
    PROBABILITY,
    RANGE_SD,
    ROWS,
    SEEN_X,
    SEEN_Y,
    SIGHTING,
    SIN,
    SLOT,
    SOURCE,
    X,
    Y,
)
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel

Points = NDArray[np.complex128]

_OFF_THE_CARPET = 20.0  # misfit per metre
_TOLERABLE_SD = 0.25  # m. A triangulation that is this uncertain has half the probability.
_FLAT_CROSSING = 0.6  # the sine of the angle between two landmarks
_FAILED = 1e3  # the misfit of a seed that could not be computed


@kernel
def uniform(dice: Ints) -> float:
    """The generator of Park and Miller: handing numpy's to compiled code costs more than the filter."""
    dice[0] = dice[0] * 48271 % 2147483647
    return float(dice[0] / 2147483647)


@allocating_kernel
def _draw(normals: Floats, dice: Ints, count: int) -> Floats:
    start = int(uniform(dice) * (normals.shape[0] - count))
    return normals[start : start + count]


@kernel
def _any_place(first_place: Ints, label: int, dice: Ints) -> int:
    return int(first_place[label] + int(uniform(dice) * (first_place[label + 1] - first_place[label])))


@allocating_kernel
def on_circles(
    count: int, tries: int, slots: int, seen: Floats, sightings: int, memory: Floats, estimate: Floats,
    places: Floats, first_place: Ints, normals: Floats, dice: Ints,
    x_limit: float, y_limit: float, guided: bool,
) -> Floats:  # fmt: skip
    """`tries` seeds for each of `count` particles, on the circle from which one of the sightings makes sense.

    If `guided`, those near the `estimate` are preferred, and the first try lies in its direction.
    """
    seeds, last_x, last_y = np.zeros((ROWS, count * tries)), estimate[X, 0], estimate[Y, 0]
    for each in range(count):
        label = int(seen[SIGHTING * int(uniform(dice) * sightings)])
        mark, slot = memory[label], int(uniform(dice) * slots)
        distance, bearing = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2), atan2(mark[SEEN_Y], mark[SEEN_X])
        noise = _draw(normals, dice, 3 * tries)
        for attempt in range(tries):
            place, i = places[_any_place(first_place, label, dice)], each * tries + attempt
            towards = 2 * pi * uniform(dice)
            if guided and attempt == 0:
                towards = atan2(place[1] - last_y, place[0] - last_x) + 0.1 * noise[2]
            away = distance + min(mark[RANGE_SD], 0.2 * distance) * noise[3 * attempt]
            x, y = place[0] - away * cos(towards), place[1] - away * sin(towards)
            heading = towards - bearing + mark[BEARING_SD] * noise[3 * attempt + 1]
            seeds[X, i], seeds[Y, i], seeds[COS, i], seeds[SIN, i] = x, y, cos(heading), sin(heading)
            seeds[SLOT, i], seeds[SOURCE, i] = slot if guided else (each + 0.5) * slots / count, label
            seeds[MISFIT, i] = min((x - last_x) ** 2 + (y - last_y) ** 2, 2.0) if guided else 0.0
            seeds[MISFIT, i] += _OFF_THE_CARPET * max(abs(x) - x_limit, abs(y) - y_limit, 0.0)
    return seeds


@allocating_kernel
def triangulated(
    count: int, slots: int, marks: Floats, places: Floats, first_place: Ints, normals: Floats, dice: Ints,
    x_limit: float, y_limit: float,
) -> Floats:  # fmt: skip
    """Seeds from two or three of at least two `marks`, each disturbed by its own errors.

    A point is a complex number here, so that a product turns it. A seed's misfit tells its uncertainty.
    """
    seeds, known = np.zeros((ROWS, count)), marks.shape[0]
    where, rays, ranges = np.empty(3, np.complex128), np.empty(3, np.complex128), np.empty(3)
    for i in range(count):
        used, noise, variance = 3 if known > 2 and i % 2 else 2, _draw(normals, dice, 6), 0.0
        first, stride = int(uniform(dice) * known), 1 + int(uniform(dice) * (known - 1) / (used - 1))
        for k in range(used):
            mark = marks[(first + k * stride) % known]
            place = _any_place(first_place, int(mark[LABEL]), dice)
            distance = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2) + 1e-9
            where[k], ranges[k] = (
                complex(places[place, 0], places[place, 1]),
                distance + mark[RANGE_SD] * noise[k],
            )
            rays[k] = complex(mark[SEEN_X], mark[SEEN_Y]) * complex(1.0, mark[BEARING_SD] * noise[3 + k])
            variance += mark[RANGE_SD] ** 2 if used == 2 else (distance * mark[BEARING_SD]) ** 2
        at, sine = _from_two(where, rays, ranges) if used == 2 else _from_three(where, rays)
        facing = (where[0] - at) * rays[0].conjugate() + (where[1] - at) * rays[1].conjugate()
        length = sqrt(_squared(facing))
        seeds[SLOT, i], seeds[SOURCE, i] = int(uniform(dice) * slots), -1.0
        seeds[COS, i], seeds[MISFIT, i] = 1.0, _FAILED
        if sine > 1e-3 and length > 1e-9 and abs(at.real) <= x_limit and abs(at.imag) <= y_limit:
            seeds[X, i], seeds[Y, i] = at.real, at.imag
            seeds[COS, i], seeds[SIN, i] = facing.real / length, facing.imag / length
            seeds[MISFIT, i] = log(1 + variance / (sine * _TOLERABLE_SD) ** 2)
    return seeds


@allocating_kernel
def anywhere(count: int, tries: int, slots: int, dice: Ints, x_limit: float, y_limit: float) -> Floats:
    """`tries` seeds for each of `count` particles, drawn evenly from the whole area."""
    seeds = np.zeros((ROWS, count * tries))
    for i in range(count * tries):
        heading = 2 * pi * uniform(dice)
        seeds[X, i], seeds[Y, i] = x_limit * (2 * uniform(dice) - 1), y_limit * (2 * uniform(dice) - 1)
        seeds[COS, i], seeds[SIN, i] = cos(heading), sin(heading)
        seeds[SLOT, i], seeds[SOURCE, i] = (i // tries + 0.5) * slots / count, -1.0
    return seeds


@kernel
def _squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@kernel
def _from_two(where: Points, rays: Points, ranges: Floats) -> tuple[complex, float]:
    """Where two circles of distance cross, and the sine of the angle at which they do.

    Of the two crossings it is the one from which the landmarks appear in the order seen. Circles round the
    posts of a far goal barely cross, if at all, so then the triangle seen is scaled to fit the two instead.
    """
    base, between = where[1] - where[0], rays[1] * rays[0].conjugate()
    apart, sine = sqrt(_squared(base)) + 1e-9, between.imag / sqrt(_squared(between))
    along = (ranges[0] ** 2 - ranges[1] ** 2 + apart * apart) / (2 * apart)
    if abs(sine) > _FLAT_CROSSING and abs(along) < ranges[0]:
        aside = copysign(sqrt(ranges[0] ** 2 - along * along), sine)
        return where[0] + base * complex(along / apart, aside / apart), abs(sine)
    side = between * (ranges[1] / ranges[0] / sqrt(_squared(between))) - 1  # with the first ray as 1
    return where[0] - base * side.conjugate() * (1 / _squared(side)), abs(sine)


@kernel
def _from_three(where: Points, rays: Points) -> tuple[complex, float]:
    """The same from bearings alone: the angle between two landmarks puts the robot on a circle through both.

    Two such circles meet at the middle landmark, and again at its mirror image in the line of their centres.
    """
    before, after = rays[0] * rays[1].conjugate(), rays[2] * rays[1].conjugate()
    one = (where[0] - where[1]) * complex(0.5, 0.5 * before.real / before.imag)  # from the middle landmark
    other = (where[2] - where[1]) * complex(0.5, 0.5 * after.real / after.imag)
    between, area = other - one, (one.conjugate() * other).imag
    at = where[1] + between * complex(0.0, -2 * area / _squared(between))
    return at, abs(area) / sqrt(_squared(one) * _squared(other))


@kernel
def adopt(particles: Floats, seeds: Floats, tries: int) -> None:
    """The best of each `tries` seeds replaces a particle, unless none could be computed."""
    for first in range(0, seeds.shape[1], tries):
        best = first
        for i in range(first, first + tries):
            best = i if seeds[MISFIT, i] < seeds[MISFIT, best] else best
        if seeds[MISFIT, best] < _FAILED:
            slot = int(seeds[SLOT, best])
            for row in range(SIN + 1):
                particles[row, slot] = seeds[row, best]
            particles[PROBABILITY, slot] = exp(-seeds[MISFIT, best])


@kernel
def scatter(
    particles: Floats, count: int, dice: Ints, x: float, y: float, theta: float, within: float, turned: float
) -> None:
    """Replace particles by poses drawn evenly from a region round one pose."""
    for _ in range(count):
        i, heading = int(uniform(dice) * particles.shape[1]), theta + turned * (2 * uniform(dice) - 1)
        particles[X, i] = x + within * (2 * uniform(dice) - 1)
        particles[Y, i] = y + within * (2 * uniform(dice) - 1)
        particles[COS, i], particles[SIN, i] = cos(heading), sin(heading)
