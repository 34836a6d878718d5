"""Kernels that draw new poses from what the robot sees, to replace particles with."""

from math import atan2, copysign, cos, exp, log, pi, sin, sqrt

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.localization.particles import ROWS, Mark, Place, Seen, named
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel
from simsoccer.core.records import records

Points = NDArray[np.complex128]

_OFF_THE_CARPET = 20.0  # misfit per metre
_TOLERABLE_SD = 0.25  # m. A triangulation that is this uncertain has half the probability.
_FLAT_CROSSING = 0.6  # the sine of the angle between two landmarks
_FAILED = 1e3  # the misfit of a seed that could not be computed


@kernel
def uniform(state: Ints) -> float:
    """The generator of Park and Miller: handing numpy's to compiled code costs more than the filter.

    `state` is that of a `RandomGenerator`, here and below.
    """
    state[0] = state[0] * 48271 % 2147483647
    return float(state[0] / 2147483647)


@allocating_kernel
def _draw(normals: Floats, state: Ints, count: int) -> Floats:
    start = int(uniform(state) * (normals.shape[0] - count))
    return normals[start : start + count]


@kernel
def _any_place(first_place: Ints, label: int, state: Ints) -> int:
    return int(first_place[label] + int(uniform(state) * (first_place[label + 1] - first_place[label])))


@allocating_kernel
def on_circles(
    count: int, tries: int, slots: int, seen_table: Floats, memory_table: Floats, estimate_table: Floats,
    place_table: Floats, first_place: Ints, normals: Floats, state: Ints,
    x_limit: float, y_limit: float, guided: bool,
) -> Floats:  # fmt: skip
    """`tries` seeds for each of `count` particles, on the circle from which one of the sightings makes sense.

    If `guided`, those near the estimate are preferred, and the first try lies in its direction.
    """
    seen = records(seen_table, Seen)
    memory = records(memory_table, Mark)
    places = records(place_table, Place)
    estimate = named(estimate_table)
    seed_table = np.zeros((ROWS, count * tries))
    seeds, last_x, last_y = named(seed_table), estimate.x[0], estimate.y[0]
    for each in range(count):
        label = int(seen[int(uniform(state) * len(seen))].label)
        mark, slot = memory[label], int(uniform(state) * slots)
        distance, bearing = sqrt(mark.x**2 + mark.y**2), atan2(mark.y, mark.x)
        noise = _draw(normals, state, 3 * tries)
        for attempt in range(tries):
            place, i = places[_any_place(first_place, label, state)], each * tries + attempt
            towards = 2 * pi * uniform(state)
            if guided and attempt == 0:
                towards = atan2(place.y - last_y, place.x - last_x) + 0.1 * noise[2]
            away = distance + min(mark.range_sd, 0.2 * distance) * noise[3 * attempt]
            x, y = place.x - away * cos(towards), place.y - away * sin(towards)
            heading = towards - bearing + mark.bearing_sd * noise[3 * attempt + 1]
            seeds.x[i], seeds.y[i], seeds.cos[i], seeds.sin[i] = x, y, cos(heading), sin(heading)
            seeds.slot[i], seeds.source[i] = slot if guided else (each + 0.5) * slots / count, label
            seeds.misfit[i] = min((x - last_x) ** 2 + (y - last_y) ** 2, 2.0) if guided else 0.0
            seeds.misfit[i] += _OFF_THE_CARPET * max(abs(x) - x_limit, abs(y) - y_limit, 0.0)
    return seed_table


@allocating_kernel
def triangulated(
    count: int, slots: int, mark_table: Floats, place_table: Floats, first_place: Ints, normals: Floats,
    state: Ints, x_limit: float, y_limit: float,
) -> Floats:  # fmt: skip
    """Seeds from two or three of at least two `marks`, each disturbed by its own errors.

    A point is a complex number here, so that a product turns it. A seed's misfit tells its uncertainty.
    """
    marks = records(mark_table, Mark)
    places = records(place_table, Place)
    seed_table = np.zeros((ROWS, count))
    seeds, known = named(seed_table), len(marks)
    where, rays, ranges = np.empty(3, np.complex128), np.empty(3, np.complex128), np.empty(3)
    for i in range(count):
        used, noise, variance = 3 if known > 2 and i % 2 else 2, _draw(normals, state, 6), 0.0
        first, stride = int(uniform(state) * known), 1 + int(uniform(state) * (known - 1) / (used - 1))
        for k in range(used):
            mark = marks[(first + k * stride) % known]
            place = _any_place(first_place, int(mark.label), state)
            distance = sqrt(mark.x**2 + mark.y**2) + 1e-9
            where[k], ranges[k] = (
                complex(places[place].x, places[place].y),
                distance + mark.range_sd * noise[k],
            )
            rays[k] = complex(mark.x, mark.y) * complex(1.0, mark.bearing_sd * noise[3 + k])
            variance += mark.range_sd**2 if used == 2 else (distance * mark.bearing_sd) ** 2
        at, sine = _from_two(where, rays, ranges) if used == 2 else _from_three(where, rays)
        facing = (where[0] - at) * rays[0].conjugate() + (where[1] - at) * rays[1].conjugate()
        length = sqrt(_squared(facing))
        seeds.slot[i], seeds.source[i] = int(uniform(state) * slots), -1.0
        seeds.cos[i], seeds.misfit[i] = 1.0, _FAILED
        if sine > 1e-3 and length > 1e-9 and abs(at.real) <= x_limit and abs(at.imag) <= y_limit:
            seeds.x[i], seeds.y[i] = at.real, at.imag
            seeds.cos[i], seeds.sin[i] = facing.real / length, facing.imag / length
            seeds.misfit[i] = log(1 + variance / (sine * _TOLERABLE_SD) ** 2)
    return seed_table


@allocating_kernel
def anywhere(count: int, tries: int, slots: int, state: Ints, x_limit: float, y_limit: float) -> Floats:
    """`tries` seeds for each of `count` particles, drawn evenly from the whole area."""
    seed_table = np.zeros((ROWS, count * tries))
    seeds = named(seed_table)
    for i in range(count * tries):
        heading = 2 * pi * uniform(state)
        seeds.x[i], seeds.y[i] = x_limit * (2 * uniform(state) - 1), y_limit * (2 * uniform(state) - 1)
        seeds.cos[i], seeds.sin[i] = cos(heading), sin(heading)
        seeds.slot[i], seeds.source[i] = (i // tries + 0.5) * slots / count, -1.0
    return seed_table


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
def adopt(table: Floats, seed_table: Floats, tries: int) -> None:
    """The best of each `tries` seeds replaces a particle, unless none could be computed."""
    particles = named(table)
    seeds = named(seed_table)
    for first in range(0, len(seeds.x), tries):
        best = first
        for i in range(first, first + tries):
            best = i if seeds.misfit[i] < seeds.misfit[best] else best
        if seeds.misfit[best] < _FAILED:
            slot = int(seeds.slot[best])
            particles.x[slot], particles.y[slot] = seeds.x[best], seeds.y[best]
            particles.cos[slot], particles.sin[slot] = seeds.cos[best], seeds.sin[best]
            particles.probability[slot] = exp(-seeds.misfit[best])


@kernel
def scatter(
    table: Floats, count: int, state: Ints, x: float, y: float, theta: float, within: float, turned: float
) -> None:
    """Replace particles by poses drawn evenly from a region round one pose."""
    particles = named(table)
    for _ in range(count):
        i, heading = int(uniform(state) * len(particles.x)), theta + turned * (2 * uniform(state) - 1)
        particles.x[i] = x + within * (2 * uniform(state) - 1)
        particles.y[i] = y + within * (2 * uniform(state) - 1)
        particles.cos[i], particles.sin[i] = cos(heading), sin(heading)
