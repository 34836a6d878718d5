"""Kernels that judge poses by what the robot sees or remembers.

A misfit is half a squared error in standard deviations: the negative logarithm of a likelihood.
"""

from math import cos, exp, sin, sqrt

from numpy import uint64

from simsoccer.agents.localization.particles import (
    AGE,
    BEARING_SD,
    COS,
    LABEL,
    LINE,
    MISFIT,
    PROBABILITY,
    RANGE_SD,
    SEEN_X,
    SEEN_Y,
    SIGHTING,
    SIN,
    SOURCE,
    WEIGHT,
    X,
    Y,
)
from simsoccer.core.compiled import Floats, Ints, kernel

_FIT_FOLLOWS = 0.33  # of the way to each new sighting's fit
_FAR_APART = 1.0  # m; more than the width of an Aibo's goal, whose posts say little more than one landmark
_NO_SUCH_LINE = 0.1
_WORST_LINE = 3.0  # The most that one line can count against a particle: lines are easily mistaken.
_WORST_MEMORY = 30.0
_MOST_GAIN, _MOST_LOSS = 0.1, 0.05  # of probability in one frame, in the 2003 report
_FRAME = 1 / 25  # s, of its camera


@kernel
def by_sightings(
    particles: Floats, memory: Floats, places: Floats, first_place: Ints, line_distances: Floats,
    seen: Floats, sightings: int, lines: int, fit: float, outlier: float, line_noise: float, cell: float,
) -> tuple[float, float, float]:  # fmt: skip
    """Weigh against `seen` and remember it. Give the new running `fit`, and the values of `_reweigh`."""
    for at in range(0, sightings * SIGHTING, SIGHTING):
        label = int(seen[at])
        mark = memory[label]
        mark[SEEN_X], mark[SEEN_Y] = seen[at + 1] * cos(seen[at + 2]), seen[at + 1] * sin(seen[at + 2])
        mark[RANGE_SD], mark[BEARING_SD], mark[AGE] = seen[at + 3], seen[at + 4], 0.0
        options = places[first_place[label] : first_place[label + 1]]
        fit += _FIT_FOLLOWS * (_by_landmark(particles, mark, options, outlier) - fit)
    for at in range(sightings * SIGHTING, sightings * SIGHTING + lines * LINE, LINE):
        if _by_line(particles, seen[at : at + LINE], line_distances, line_noise, cell) < _NO_SUCH_LINE:
            fit *= 1 - _FIT_FOLLOWS  # Lines are all alike, so one that fits is no reassurance.
    effective, likelihood = _reweigh(particles)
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
def _by_landmark(particles: Floats, mark: Floats, places: Floats, worst: float) -> float:
    """Add to the misfits, and give the weighted share of the particles that agree with the sighting.

    Each particle takes it for whichever of the `places` suits that particle best.
    """
    distance = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2) + 1e-9
    towards_x, towards_y = mark[SEEN_X] / distance, mark[SEEN_Y] / distance
    range_share, bearing_sd, fit = mark[RANGE_SD] / distance, mark[BEARING_SD], 0.0
    # Short loops over single rows compile to vector instructions. The probabilities serve as scratch space.
    x, y, c, s, least = particles[X], particles[Y], particles[COS], particles[SIN], particles[PROBABILITY]
    misfits, weights, count = particles[MISFIT], particles[WEIGHT], particles.shape[1]
    for place in range(places.shape[0]):
        place_x, place_y = places[place, 0], places[place, 1]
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
def _by_line(particles: Floats, line: Floats, distances: Floats, noise: float, cell: float) -> float:
    """`distances[0]` holds how far each cell is from a line along x, and `distances[1]` from one along y."""
    x0, y0, x1, y1, fit = line[0], line[1], line[2], line[3], 0.0
    first_sd, second_sd = 0.04 + noise * sqrt(x0 * x0 + y0 * y0), 0.04 + noise * sqrt(x1 * x1 + y1 * y1)
    xs, ys, cs, ss, count = particles[X], particles[Y], particles[COS], particles[SIN], particles.shape[1]
    squares, misfits, weights = particles[PROBABILITY], particles[MISFIT], particles[WEIGHT]  # scratch first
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
def _reweigh(particles: Floats) -> tuple[float, float]:
    """Spend the misfits on the weights. Give the effective share of the particles, and their likelihood."""
    count, least, total, squares = particles.shape[1], 1e300, 0.0, 0.0
    for i in range(count):
        least = min(least, particles[MISFIT, i])
    for i in range(count):
        particles[PROBABILITY, i], particles[MISFIT, i] = exp(max(least - particles[MISFIT, i], -300.0)), 0.0
        particles[WEIGHT, i] = particles[WEIGHT, i] * particles[PROBABILITY, i] + 1e-100
        total += particles[WEIGHT, i]
    scale = 1 / total
    for i in range(count):
        particles[WEIGHT, i] *= scale
        squares += particles[WEIGHT, i] ** 2
    return float(1 / (squares * count)), total * exp(-least)


@kernel
def by_bearings(
    particles: Floats, marks: Floats, places: Floats, first_place: Ints, bearing_sd: float, seconds: float
) -> None:
    """Move each probability, by a bounded amount, towards how well the bearings of `marks` agree."""
    count, total = particles.shape[1], 0.0
    xs, ys, c, s, misfits = particles[X], particles[Y], particles[COS], particles[SIN], particles[MISFIT]
    least, sharpness = particles[WEIGHT], 1 / (bearing_sd * bearing_sd)  # The weights serve as scratch space.
    for mark in range(marks.shape[0]):
        label, x, y = int(marks[mark, LABEL]), marks[mark, SEEN_X], marks[mark, SEEN_Y]
        distance = sqrt(x * x + y * y) + 1e-9
        x, y = x / distance, y / distance
        for place in range(first_place[label], first_place[label + 1]):
            place_x, place_y, later = places[place, 0], places[place, 1], place > first_place[label]
            for i in range(count):
                dx, dy = place_x - xs[i], place_y - ys[i]
                along = (c[i] * dx + s[i] * dy) * x + (c[i] * dy - s[i] * dx) * y
                off, so_far = 1 - along / sqrt(dx * dx + dy * dy + 1e-12), least[i] if later else 2.0
                least[i] = off if off < so_far else so_far
        for i in range(count):
            misfits[i] += sharpness * least[i]
    frames = min(max(seconds / _FRAME, 1.0), 4.0)  # One update stands for the frames since the last.
    for i in range(count):
        old = particles[PROBABILITY, i]
        new = min(
            max(exp(-particles[MISFIT, i]), old - frames * _MOST_LOSS, 1e-12), old + frames * _MOST_GAIN
        )
        particles[PROBABILITY, i], particles[MISFIT, i] = new, 0.0
        total += new
    for i in range(count):
        particles[WEIGHT, i] = particles[PROBABILITY, i] / total


@kernel
def by_fix(
    particles: Floats, x: float, y: float, theta: float, position_sd: float, heading_sd: float, worst: float
) -> float:
    """Weigh by nearness to one computed pose, and give the effective share of the particles."""
    c, s = cos(theta), sin(theta)
    for i in range(particles.shape[1]):
        misfit = ((particles[X, i] - x) ** 2 + (particles[Y, i] - y) ** 2) / (2 * position_sd**2)
        misfit += (1 - particles[COS, i] * c - particles[SIN, i] * s) / heading_sd**2
        particles[MISFIT, i] += misfit * worst / (misfit + worst)
    return _reweigh(particles)[0]


@kernel
def _recalled(mark: Floats, places: Floats, first_place: Ints, pose: Floats) -> tuple[float, int]:
    """A remembered sighting's misfit from one particle, judged leniently, and the place that suits it."""
    distance = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2) + 1e-9
    towards_x, towards_y, label = mark[SEEN_X] / distance, mark[SEEN_Y] / distance, int(mark[LABEL])
    range_share, bearing_sd = 1.5 * mark[RANGE_SD] / distance, 2 * mark[BEARING_SD]
    least, best, c, s = 1e9, 0, pose[COS], pose[SIN]
    for place in range(first_place[label], first_place[label + 1]):
        dx, dy = places[place, 0] - pose[X], places[place, 1] - pose[Y]
        misfit = _misfit(dx, dy, c, s, towards_x, towards_y, distance, range_share, bearing_sd)
        if misfit < least:
            least, best = misfit, place
    return least, best


@kernel
def by_memory(seeds: Floats, marks: Floats, places: Floats, first_place: Ints, oldest: float) -> float:
    """Add to the misfits of seeds, weigh them by those, and give the sum of their likelihoods."""
    total = 0.0
    for i in range(seeds.shape[1]):
        for mark in range(marks.shape[0]):
            if marks[mark, LABEL] != seeds[SOURCE, i] and marks[mark, AGE] < oldest:
                misfit = _recalled(marks[mark], places, first_place, seeds[:, i])[0]
                seeds[MISFIT, i] += misfit * _WORST_MEMORY / (misfit + _WORST_MEMORY)
        seeds[WEIGHT, i] = exp(-seeds[MISFIT, i]) + 1e-300
        total += seeds[WEIGHT, i]
    for i in range(seeds.shape[1]):
        seeds[WEIGHT, i] /= total
    return total


@kernel
def is_confirmed(
    estimate: Floats, memory: Floats, places: Floats, first_place: Ints, standing: int, oldest: float
) -> bool:
    """Whether two landmarks far apart agree with the estimate.

    One must be among the first `standing` labels, since the marks on the ground fit the mirrored pose too.
    """
    first = -1
    for label in range(memory.shape[0]):
        if memory[label, AGE] < oldest and (first >= 0 or label < standing):
            misfit, place = _recalled(memory[label], places, first_place, estimate[:, 0])
            if misfit < 2:
                first = place if first < 0 else first
                apart = abs(places[place, 0] - places[first, 0]) + abs(places[place, 1] - places[first, 1])
                if apart > _FAR_APART:
                    return True
    return False
