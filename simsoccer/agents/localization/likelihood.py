"""Kernels that judge poses by what the robot sees or remembers.

A misfit is half a squared error in standard deviations: the negative logarithm of a likelihood.
"""

from collections.abc import Sequence
from math import cos, exp, sin, sqrt

from numpy import uint64

from simsoccer.agents.localization.particles import Mark, Place, Seen, SeenLine, named
from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import records

_FIT_FOLLOWS = 0.33  # of the way to each new sighting's fit
_FAR_APART = 1.0  # m; more than the width of an Aibo's goal, whose posts say little more than one landmark
_NO_SUCH_LINE = 0.1
_WORST_LINE = 3.0  # The most that one line can count against a particle: lines are easily mistaken.
_WORST_MEMORY = 30.0
_MOST_GAIN, _MOST_LOSS = 0.1, 0.05  # of probability in one frame, in the 2003 report
_FRAME = 1 / 25  # s, of its camera


@kernel
def by_sightings(
    table: Floats, memory_table: Floats, place_table: Floats, first_place: Ints, line_distances: Floats,
    seen: Floats, lines: Floats, fit: float, outlier: float, line_noise: float, cell: float,
) -> tuple[float, float, float]:  # fmt: skip
    """Weigh against `seen` and remember it. Give the new running `fit`, and the values of `_reweigh`."""
    memory = records(memory_table, Mark)
    places = records(place_table, Place)
    for sighting in records(seen, Seen):
        label = int(sighting.label)
        mark = memory[label]
        mark.x, mark.y = sighting.distance * cos(sighting.bearing), sighting.distance * sin(sighting.bearing)
        mark.range_sd, mark.bearing_sd, mark.age = sighting.range_sd, sighting.bearing_sd, 0.0
        options = places[first_place[label] : first_place[label + 1]]
        fit += _FIT_FOLLOWS * (_by_landmark(table, mark, options, outlier) - fit)
    for line in records(lines, SeenLine):
        if _by_line(table, line, line_distances, line_noise, cell) < _NO_SUCH_LINE:
            fit *= 1 - _FIT_FOLLOWS  # Lines are all alike, so one that fits is no reassurance.
    effective, likelihood = _reweigh(table)
    return fit, effective, likelihood


@kernel
def _misfit(
    dx: float, dy: float, c: float, s: float, towards_x: float, towards_y: float,
    distance: float, range_share: float, bearing_sd: float,
) -> float:  # fmt: skip
    """Of a landmark at (dx, dy) that was seen along the unit `towards`."""
    expected = sqrt(dx * dx + dy * dy) + 1e-9
    cosine = ((c * dx + s * dy) * towards_x + (c * dy - s * dx) * towards_y) / expected
    off = (distance - expected) / (range_share * (expected + distance) / 2)
    return off * off / 2 + (1 - cosine) / (bearing_sd * bearing_sd)


@kernel
def _by_landmark(table: Floats, mark: Mark, places: Sequence[Place], worst: float) -> float:
    """Add to the misfits, and give the weighted share of the particles that agree with the sighting.

    Each particle takes it for whichever of the `places` suits that particle best.
    """
    particles = named(table)
    distance = sqrt(mark.x**2 + mark.y**2) + 1e-9
    towards_x, towards_y = mark.x / distance, mark.y / distance
    range_share, bearing_sd, fit = mark.range_sd / distance, mark.bearing_sd, 0.0
    # Short loops over single rows compile to vector instructions. The probabilities serve as scratch space.
    x, y, c, s, least = particles.x, particles.y, particles.cos, particles.sin, particles.probability
    misfits, weights, count = particles.misfit, particles.weight, len(particles.x)
    for place in range(len(places)):
        place_x, place_y = places[place].x, places[place].y
        for i in range(count):
            dx, dy = place_x - x[i], place_y - y[i]
            misfit = _misfit(dx, dy, c[i], s[i], towards_x, towards_y, distance, range_share, bearing_sd)
            so_far = least[i] if place else 1e9
            least[i] = misfit if misfit < so_far else so_far
    for i in range(count):
        # Linear at first and then ever flatter: a wrong sighting must not wipe out the right particles.
        misfits[i] += least[i] * worst / (least[i] + worst)
        least[i] = weights[i] / (1 + least[i] * least[i] / 9)
    for i in range(count):
        fit += least[i]
    return fit


@kernel
def by_centre(table: Floats, distance: float, bearing: float, range_sd: float, bearing_sd: float) -> None:
    """Add to the misfits, by a sighting of the field's centre. It counts for no more than a line."""
    particles = named(table)
    x, y, c, s, misfits = particles.x, particles.y, particles.cos, particles.sin, particles.misfit
    towards_x, towards_y, share = cos(bearing), sin(bearing), range_sd / (distance + 1e-9)
    for i in range(len(x)):
        misfit = _misfit(-x[i], -y[i], c[i], s[i], towards_x, towards_y, distance, share, bearing_sd)
        misfits[i] += misfit * _WORST_LINE / (misfit + _WORST_LINE)


@kernel
def _by_line(table: Floats, line: SeenLine, distances: Floats, noise: float, cell: float) -> float:
    """`distances[0]` holds how far each cell is from a line along x, and `distances[1]` from one along y."""
    particles = named(table)
    x0, y0, x1, y1, fit = line.x0, line.y0, line.x1, line.y1, 0.0
    first_sd, second_sd = 0.04 + noise * sqrt(x0 * x0 + y0 * y0), 0.04 + noise * sqrt(x1 * x1 + y1 * y1)
    xs, ys, cs, ss, count = particles.x, particles.y, particles.cos, particles.sin, len(particles.x)
    squares, misfits, weights = particles.probability, particles.misfit, particles.weight  # scratch first
    per_cell, first_weight, second_weight = 1 / cell, 0.5 / first_sd**2, 0.5 / second_sd**2
    for i in range(count):
        x, y, c, s = xs[i], ys[i], cs[i], ss[i]
        ax, ay, bx, by = x + c * x0 - s * y0, y + s * x0 + c * y0, x + c * x1 - s * y1, y + s * x1 + c * y1
        axis = uint64(abs(bx - ax) <= abs(by - ay))
        first, second = (
            _look_up(distances, axis, ax, ay, per_cell),
            _look_up(distances, axis, bx, by, per_cell),
        )
        squares[i] = first * first * first_weight + second * second * second_weight
    for i in range(count):
        misfits[i] += squares[i] * _WORST_LINE / (squares[i] + _WORST_LINE)
        squares[i] = weights[i] / (1 + squares[i] * squares[i] * (1 / 9))
    for i in range(count):
        fit += squares[i]
    return fit


@kernel
def _look_up(distances: Floats, axis: uint64, x: float, y: float, per_cell: float) -> float:
    columns, rows = distances.shape[1], distances.shape[2]
    column = uint64(min(max(int(x * per_cell + columns * 0.5), 0), columns - 1))
    return float(distances[axis, column, uint64(min(max(int(y * per_cell + rows * 0.5), 0), rows - 1))])


@kernel
def _reweigh(table: Floats) -> tuple[float, float]:
    """Spend the misfits on the weights. Give the effective share of the particles, and their likelihood."""
    particles = named(table)
    count, least, total, squares = len(particles.x), 1e300, 0.0, 0.0
    for i in range(count):
        least = min(least, particles.misfit[i])
    for i in range(count):
        particles.probability[i], particles.misfit[i] = exp(max(least - particles.misfit[i], -300.0)), 0.0
        particles.weight[i] = particles.weight[i] * particles.probability[i] + 1e-100
        total += particles.weight[i]
    scale = 1 / total
    for i in range(count):
        particles.weight[i] *= scale
        squares += particles.weight[i] ** 2
    return float(1 / (squares * count)), total * exp(-least)


@kernel
def by_bearings(
    table: Floats, marks: Floats, place_table: Floats, first_place: Ints, bearing_sd: float, seconds: float
) -> None:
    """Move each probability, by a bounded amount, towards how well the bearings of `marks` agree."""
    places = records(place_table, Place)
    particles = named(table)
    count, total = len(particles.x), 0.0
    xs, ys, c, s, misfits = particles.x, particles.y, particles.cos, particles.sin, particles.misfit
    least, sharpness = particles.weight, 1 / (bearing_sd * bearing_sd)  # The weights serve as scratch space.
    for mark in records(marks, Mark):
        label, x, y = int(mark.label), mark.x, mark.y
        distance = sqrt(x * x + y * y) + 1e-9
        x, y = x / distance, y / distance
        for place in range(first_place[label], first_place[label + 1]):
            place_x, place_y, later = places[place].x, places[place].y, place > first_place[label]
            for i in range(count):
                dx, dy = place_x - xs[i], place_y - ys[i]
                along = (c[i] * dx + s[i] * dy) * x + (c[i] * dy - s[i] * dx) * y
                off, so_far = 1 - along / sqrt(dx * dx + dy * dy + 1e-12), least[i] if later else 2.0
                least[i] = off if off < so_far else so_far
        for i in range(count):
            misfits[i] += sharpness * least[i]
    frames = min(max(seconds / _FRAME, 1.0), 4.0)  # One update stands for the frames since the last.
    for i in range(count):
        old = particles.probability[i]
        new = min(max(exp(-particles.misfit[i]), old - frames * _MOST_LOSS, 1e-12), old + frames * _MOST_GAIN)
        particles.probability[i], particles.misfit[i] = new, 0.0
        total += new
    for i in range(count):
        particles.weight[i] = particles.probability[i] / total


@kernel
def by_fix(
    table: Floats, x: float, y: float, theta: float, position_sd: float, heading_sd: float, worst: float
) -> float:
    """Weigh by nearness to one computed pose, and give the effective share of the particles."""
    particles = named(table)
    c, s = cos(theta), sin(theta)
    for i in range(len(particles.x)):
        misfit = ((particles.x[i] - x) ** 2 + (particles.y[i] - y) ** 2) / (2 * position_sd**2)
        misfit += (1 - particles.cos[i] * c - particles.sin[i] * s) / heading_sd**2
        particles.misfit[i] += misfit * worst / (misfit + worst)
    return _reweigh(table)[0]


@kernel
def _recalled(
    mark: Mark, places: Sequence[Place], first_place: Ints, table: Floats, i: int
) -> tuple[float, int]:
    """A remembered sighting's misfit from particle `i`, judged leniently, and the place that suits it."""
    particles = named(table)
    distance = sqrt(mark.x**2 + mark.y**2) + 1e-9
    towards_x, towards_y, label = mark.x / distance, mark.y / distance, int(mark.label)
    range_share, bearing_sd = 1.5 * mark.range_sd / distance, 2 * mark.bearing_sd
    least, best, c, s = 1e9, 0, particles.cos[i], particles.sin[i]
    for place in range(first_place[label], first_place[label + 1]):
        dx, dy = places[place].x - particles.x[i], places[place].y - particles.y[i]
        misfit = _misfit(dx, dy, c, s, towards_x, towards_y, distance, range_share, bearing_sd)
        if misfit < least:
            least, best = misfit, place
    return least, best


@kernel
def by_memory(
    seed_table: Floats, marks: Floats, place_table: Floats, first_place: Ints, oldest: float
) -> float:
    """Add to the misfits of seeds, weigh them by those, and give the sum of their likelihoods."""
    places = records(place_table, Place)
    seeds = named(seed_table)
    total = 0.0
    for i in range(len(seeds.x)):
        for mark in records(marks, Mark):
            if mark.label != seeds.source[i] and mark.age < oldest:
                misfit = _recalled(mark, places, first_place, seed_table, i)[0]
                seeds.misfit[i] += misfit * _WORST_MEMORY / (misfit + _WORST_MEMORY)
        seeds.weight[i] = exp(-seeds.misfit[i]) + 1e-300
        total += seeds.weight[i]
    for i in range(len(seeds.x)):
        seeds.weight[i] /= total
    return total


@kernel
def is_confirmed(
    estimate_table: Floats,
    memory_table: Floats,
    place_table: Floats,
    first_place: Ints,
    standing: int,
    oldest: float,
) -> bool:
    """Whether two landmarks far apart agree with the estimate.

    One must be among the first `standing` labels, since the marks on the ground fit the mirrored pose too.
    """
    memory = records(memory_table, Mark)
    places = records(place_table, Place)
    first = -1
    for label in range(len(memory)):
        if memory[label].age < oldest and (first >= 0 or label < standing):
            misfit, place = _recalled(memory[label], places, first_place, estimate_table, 0)
            if misfit < 2:
                first = place if first < 0 else first
                apart = abs(places[place].x - places[first].x) + abs(places[place].y - places[first].y)
                if apart > _FAR_APART:
                    return True
    return False
