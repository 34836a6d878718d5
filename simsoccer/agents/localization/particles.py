"""The particle filter's compiled loops.

A particle keeps its heading as cosine and sine, so that no loop calls a trigonometric function. It also
carries its own guess at the odometry's scale errors, which last, and so are no white noise.
"""

from math import atan2, cos, exp, pi, sin, sqrt

from simsoccer.core.compiled import Floats, Ints, kernel

# Rows of `particles`. The last is scratch space.
X, Y, COS, SIN, FORWARD_GAIN, LEFT_GAIN, TURN_GAIN, WEIGHT, MISFIT = range(9)
ROWS = 9
# Entries of `settings`.
(
    HALF_LENGTH, HALF_WIDTH, CELL, STEP_NOISE, TURN_NOISE, JITTER, HEADING_JITTER, GAIN_SD, OUTLIER,
    LINE_NOISE, RESAMPLE_BELOW, RESET_BELOW, RESET_SHARE, MEMORY, BLIND_FOR,
) = range(15)  # fmt: skip
# Entries of `state`: the last estimate; how well recent sightings fitted the particles (0 to 1); the seconds
# without one; and 1 from a misfit, a jump or a long blindness until two landmarks far apart agree again.
EST_X, EST_Y, EST_COS, EST_SIN, FIT, BLIND, DOUBT = range(7)
# A sighting is (label, distance, bearing, their two sds), and a line (x0, y0, x1, y1) in the robot's frame.
SIGHTING, LINE = 5, 4
# Columns of `memory`, a row per label: its last sighting, moved along with the robot.
SEEN_X, SEEN_Y, SEEN_RANGE_SD, SEEN_BEARING_SD, SEEN_AGE = range(5)

_GAIN_SECONDS = 20.0  # after which a guess at the odometry's scale has drifted to a new one
_FIT_FOLLOWS = 0.33  # of the way to each new sighting's fit
_JOSTLING = 20.0  # times the usual jitter's variance
_DOUBTFUL_FIT = 0.18
_DOUBTFUL_JUMP = 0.35  # of the estimate, in metres and radians together
_DOUBTFUL_SD = 0.55  # m. Particles that one landmark has gathered may be anywhere on its circle.
_FAR_APART = 1.0  # m; more than the width of an Aibo's goal, whose posts say little more than one landmark
_NO_SUCH_LINE = 0.1
_RESET_TRIES = 8
_CLUSTER_RADIUS, _CLUSTER_COSINE = 0.6, 0.6  # m, and of the difference in heading
_WORST_LINE = 3.0  # The most that one line can count against a particle: lines are easily mistaken.


@kernel
def update(
    particles: Floats, state: Floats, settings: Floats, memory: Floats, normals: Floats, dice: Ints,
    places: Floats, first_place: Ints, line_distances: Floats, seen: Floats, sightings: int, lines: int,
    forward: float, left: float, turn: float, seconds: float, jostled: float,
) -> tuple[float, float, float, float, float]:  # fmt: skip
    """Move by one step, weigh against `seen`, and give (x, y, theta, position sd, heading sd).

    Label i can stand at `places[first_place[i] : first_place[i + 1]]`. `jostled` is for how many of
    the `seconds` the robot was pressed against something, when its legs say little about its motion.
    """
    _move(particles, settings, normals, dice, forward, left, turn, seconds + _JOSTLING * jostled)
    _move_along(state, memory, forward, left, turn, seconds)
    particles[MISFIT] = 0.0
    for at in range(0, sightings * SIGHTING, SIGHTING):
        label = int(seen[at])
        mark = memory[label]
        mark[SEEN_X], mark[SEEN_Y] = seen[at + 1] * cos(seen[at + 2]), seen[at + 1] * sin(seen[at + 2])
        mark[SEEN_RANGE_SD], mark[SEEN_BEARING_SD], mark[SEEN_AGE] = seen[at + 3], seen[at + 4], 0.0
        fit = _weigh_landmark(particles, mark, places[first_place[label] : first_place[label + 1]], settings)
        state[FIT] += _FIT_FOLLOWS * (fit - state[FIT])
    for at in range(sightings * SIGHTING, sightings * SIGHTING + lines * LINE, LINE):
        fit = _weigh_line(particles, seen[at : at + LINE], line_distances, settings)
        if fit < _NO_SUCH_LINE:  # Lines are all alike, so one that fits is no reassurance.
            state[FIT] *= 1 - _FIT_FOLLOWS
    effective = _apply_misfits(particles)
    was_x, was_y, was_cos, was_sin = state[EST_X], state[EST_Y], state[EST_COS], state[EST_SIN]
    x, y, theta, position_sd, heading_sd = _estimate(particles, state)
    jump = (
        (x - was_x) ** 2
        + (y - was_y) ** 2
        + (state[EST_COS] - was_cos) ** 2
        + (state[EST_SIN] - was_sin) ** 2
    )
    state[BLIND] = 0.0 if sightings else state[BLIND] + seconds
    if state[FIT] < _DOUBTFUL_FIT or jump > _DOUBTFUL_JUMP**2 or state[BLIND] > settings[BLIND_FOR]:
        state[DOUBT] = 1.0
    elif state[DOUBT] and _is_confirmed(state, settings, memory, places, first_place):
        state[DOUBT] = 0.0

    lost = sightings > 0 and state[FIT] < settings[RESET_BELOW]
    if lost or effective < settings[RESAMPLE_BELOW]:
        _resample(particles, _uniform(dice))
    if lost:
        count = int(particles.shape[1] * settings[RESET_SHARE] * (1 - state[FIT] / settings[RESET_BELOW]) + 1)
        for _ in range(count):
            label = int(seen[SIGHTING * int(_uniform(dice) * sightings)])
            _reset_one(particles, state, settings, memory, normals, dice, places, first_place, label)
    return x, y, theta, max(position_sd, state[DOUBT] * _DOUBTFUL_SD), heading_sd


@kernel
def _is_confirmed(state: Floats, settings: Floats, memory: Floats, places: Floats, first_place: Ints) -> bool:
    first = -1
    for label in range(memory.shape[0]):
        mark = memory[label]
        if mark[SEEN_AGE] < settings[MEMORY]:
            options = places[first_place[label] : first_place[label + 1]]
            if (
                _remembered_misfit(mark, options, state[EST_X], state[EST_Y], state[EST_COS], state[EST_SIN])
                < 2
            ):
                first = label if first < 0 else first
                one, other = places[first_place[label]], places[first_place[first]]
                if abs(one[0] - other[0]) + abs(one[1] - other[1]) > _FAR_APART:
                    return True
    return False


@kernel
def _uniform(dice: Ints) -> float:
    """The generator of Park and Miller: handing numpy's to compiled code costs more than the filter."""
    dice[0] = dice[0] * 48271 % 2147483647
    return float(dice[0] / 2147483647)


@kernel
def _draw(normals: Floats, dice: Ints, count: int) -> Floats:
    start = int(_uniform(dice) * (normals.shape[0] - count))
    return normals[start : start + count]


@kernel
def _move(
    particles: Floats, settings: Floats, normals: Floats, dice: Ints,
    forward: float, left: float, turn: float, seconds: float,
) -> None:  # fmt: skip
    count = particles.shape[1]
    noise = _draw(normals, dice, 6 * count)
    walked = sqrt(forward * forward + left * left)
    # Variances grow with the way walked and the time, so they do not depend on how often this runs.
    spread = sqrt(settings[STEP_NOISE] ** 2 * walked + settings[JITTER] ** 2 * seconds)
    twist = sqrt(settings[TURN_NOISE] ** 2 * (abs(turn) + walked) + settings[HEADING_JITTER] ** 2 * seconds)
    keep = exp(-seconds / _GAIN_SECONDS)
    drift = settings[GAIN_SD] * sqrt(1 - keep * keep)
    turn_cos, turn_sin = cos(turn), sin(turn)
    x_limit, y_limit = settings[HALF_LENGTH], settings[HALF_WIDTH]
    for i in range(count):
        c, s = particles[COS, i], particles[SIN, i]
        ahead, aside = forward * (1 + particles[FORWARD_GAIN, i]), left * (1 + particles[LEFT_GAIN, i])
        x = particles[X, i] + c * ahead - s * aside + spread * noise[i]
        y = particles[Y, i] + s * ahead + c * aside + spread * noise[count + i]
        particles[X, i], particles[Y, i] = min(max(x, -x_limit), x_limit), min(max(y, -y_limit), y_limit)
        c, s = c * turn_cos - s * turn_sin, s * turn_cos + c * turn_sin
        half = (turn * particles[TURN_GAIN, i] + twist * noise[2 * count + i]) / 2
        scale = 1 / (1 + half * half)  # An exact rotation by nearly 2 * half.
        extra_cos, extra_sin = (1 - half * half) * scale, 2 * half * scale
        particles[COS, i], particles[SIN, i] = c * extra_cos - s * extra_sin, s * extra_cos + c * extra_sin
    for row in range(FORWARD_GAIN, TURN_GAIN + 1):
        start = (row - 1) * count
        for i in range(count):
            particles[row, i] = keep * particles[row, i] + drift * noise[start + i]


@kernel
def _move_along(
    state: Floats, memory: Floats, forward: float, left: float, turn: float, seconds: float
) -> None:
    c, s, was_cos, was_sin = cos(turn), sin(turn), state[EST_COS], state[EST_SIN]
    state[EST_X] += was_cos * forward - was_sin * left
    state[EST_Y] += was_sin * forward + was_cos * left
    state[EST_COS], state[EST_SIN] = was_cos * c - was_sin * s, was_sin * c + was_cos * s
    for label in range(memory.shape[0]):
        x, y = memory[label, SEEN_X] - forward, memory[label, SEEN_Y] - left
        memory[label, SEEN_X], memory[label, SEEN_Y] = c * x + s * y, c * y - s * x
        memory[label, SEEN_BEARING_SD] += 0.1 * abs(turn)
        memory[label, SEEN_AGE] += seconds


@kernel
def _misfit(
    dx: float, dy: float, c: float, s: float, towards_x: float, towards_y: float,
    distance: float, range_share: float, bearing_sd: float,
) -> float:  # fmt: skip
    """Half the squared error, in sds, of a landmark at (dx, dy) that was seen along the unit `towards`."""
    expected = sqrt(dx * dx + dy * dy) + 1e-9
    cosine = ((c * dx + s * dy) * towards_x + (c * dy - s * dx) * towards_y) / expected
    off = (distance - expected) / (range_share * (expected + distance) / 2)
    return off * off / 2 + (1 - cosine) / (bearing_sd * bearing_sd)


@kernel
def _weigh_landmark(particles: Floats, mark: Floats, places: Floats, settings: Floats) -> float:
    """Add to the misfits, and give the weighted share of the particles that agree with the sighting."""
    distance = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2) + 1e-9
    towards_x, towards_y = mark[SEEN_X] / distance, mark[SEEN_Y] / distance
    range_share, bearing_sd, worst = mark[SEEN_RANGE_SD] / distance, mark[SEEN_BEARING_SD], settings[OUTLIER]
    fit = 0.0
    for i in range(particles.shape[1]):
        misfit = 1e9
        for place in range(places.shape[0]):
            dx, dy = places[place, 0] - particles[X, i], places[place, 1] - particles[Y, i]
            c, s = particles[COS, i], particles[SIN, i]
            misfit = min(
                misfit, _misfit(dx, dy, c, s, towards_x, towards_y, distance, range_share, bearing_sd)
            )
        # Linear at first and then ever flatter: a wrong sighting must not wipe out the right particles.
        particles[MISFIT, i] += misfit * worst / (misfit + worst)
        fit += particles[WEIGHT, i] / (1 + misfit * misfit / 9)
    return fit


@kernel
def _weigh_line(particles: Floats, line: Floats, distances: Floats, settings: Floats) -> float:
    """`distances[0]` holds how far each cell is from a line along x, and `distances[1]` from one along y."""
    x0, y0, x1, y1, fit = line[0], line[1], line[2], line[3], 0.0
    first_sd = 0.04 + settings[LINE_NOISE] * sqrt(x0 * x0 + y0 * y0)
    second_sd = 0.04 + settings[LINE_NOISE] * sqrt(x1 * x1 + y1 * y1)
    for i in range(particles.shape[1]):
        x, y, c, s = particles[X, i], particles[Y, i], particles[COS, i], particles[SIN, i]
        ax, ay, bx, by = x + c * x0 - s * y0, y + s * x0 + c * y0, x + c * x1 - s * y1, y + s * x1 + c * y1
        axis = 0 if abs(bx - ax) > abs(by - ay) else 1
        first = _look_up(distances, axis, ax, ay, settings[CELL]) / first_sd
        second = _look_up(distances, axis, bx, by, settings[CELL]) / second_sd
        misfit = (first * first + second * second) / 2
        particles[MISFIT, i] += misfit * _WORST_LINE / (misfit + _WORST_LINE)
        fit += particles[WEIGHT, i] / (1 + misfit * misfit / 9)
    return fit


@kernel
def _look_up(distances: Floats, axis: int, x: float, y: float, cell: float) -> float:
    columns, rows = distances.shape[1], distances.shape[2]
    column = min(max(int(x / cell + columns / 2), 0), columns - 1)
    return float(distances[axis, column, min(max(int(y / cell + rows / 2), 0), rows - 1)])


@kernel
def _apply_misfits(particles: Floats) -> float:
    """Turn the misfits into weights that sum to 1, and give the effective share of the particles."""
    count, least, total, squares = particles.shape[1], particles[MISFIT].min(), 0.0, 0.0
    for i in range(count):
        weight = particles[WEIGHT, i] * exp(least - particles[MISFIT, i]) + 1e-300
        particles[WEIGHT, i] = weight
        total += weight
    for i in range(count):
        particles[WEIGHT, i] /= total
        squares += particles[WEIGHT, i] ** 2
    return float(1 / (squares * count))


@kernel
def _cluster(
    particles: Floats, x: float, y: float, c: float, s: float
) -> tuple[float, float, float, float, float]:
    """The weight of the particles near a pose, and their mean."""
    total = sum_x = sum_y = sum_cos = sum_sin = 1e-12
    for i in range(particles.shape[1]):
        near = (particles[X, i] - x) ** 2 + (particles[Y, i] - y) ** 2 < _CLUSTER_RADIUS**2
        if near and particles[COS, i] * c + particles[SIN, i] * s > _CLUSTER_COSINE:
            weight = particles[WEIGHT, i]
            total += weight
            sum_x += weight * particles[X, i]
            sum_y += weight * particles[Y, i]
            sum_cos += weight * particles[COS, i]
            sum_sin += weight * particles[SIN, i]
    length = sqrt(sum_cos * sum_cos + sum_sin * sum_sin)
    return total, sum_x / total, sum_y / total, sum_cos / length, sum_sin / length


@kernel
def _estimate(particles: Floats, state: Floats) -> tuple[float, float, float, float, float]:
    """The mean of the heavier of two clusters: round the last estimate, and round the best particle."""
    weight, x, y, c, s = _cluster(particles, state[EST_X], state[EST_Y], state[EST_COS], state[EST_SIN])
    if weight < 0.5:
        i = particles[WEIGHT].argmax()
        rival = _cluster(particles, particles[X, i], particles[Y, i], particles[COS, i], particles[SIN, i])
        if rival[0] > weight:
            weight, x, y, c, s = rival
    state[EST_X], state[EST_Y], state[EST_COS], state[EST_SIN] = x, y, c, s
    spread = twist = 0.0
    for i in range(particles.shape[1]):
        spread += particles[WEIGHT, i] * ((particles[X, i] - x) ** 2 + (particles[Y, i] - y) ** 2)
        twist += particles[WEIGHT, i] * 2 * (1 - particles[COS, i] * c - particles[SIN, i] * s)
    return x, y, atan2(s, c), sqrt(spread), sqrt(max(twist, 0.0))


@kernel
def _resample(particles: Floats, offset: float) -> None:
    """Systematic resampling: evenly spaced picks along the summed weights."""
    count, before = particles.shape[1], particles.copy()
    source, reached = 0, before[WEIGHT, 0]
    for i in range(count):
        while reached < (i + offset) / count and source < count - 1:
            source += 1
            reached += before[WEIGHT, source]
        for row in range(WEIGHT):
            particles[row, i] = before[row, source]
        particles[WEIGHT, i] = 1 / count


@kernel
def _reset_one(
    particles: Floats, state: Floats, settings: Floats, memory: Floats, normals: Floats, dice: Ints,
    places: Floats, first_place: Ints, label: int,
) -> None:  # fmt: skip
    """Sensor resetting: move a particle to a pose from which the sighting of `label` makes sense.

    Those poses lie on a circle. Of a few tries it takes the one that best fits the other landmarks
    remembered, and, when those say nothing, lies nearest the last estimate.
    """
    mark, i = memory[label], int(_uniform(dice) * particles.shape[1])
    distance, bearing = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2), atan2(mark[SEEN_Y], mark[SEEN_X])
    noise, best = _draw(normals, dice, 3 * _RESET_TRIES), 1e18
    for attempt in range(_RESET_TRIES):
        place = places[
            first_place[label] + int(_uniform(dice) * (first_place[label + 1] - first_place[label]))
        ]
        towards = 2 * pi * _uniform(dice)
        if attempt == 0:
            towards = atan2(place[1] - state[EST_Y], place[0] - state[EST_X]) + 0.1 * noise[2]
        away = distance + min(mark[SEEN_RANGE_SD], 0.2 * distance) * noise[3 * attempt]
        x, y = place[0] - away * cos(towards), place[1] - away * sin(towards)
        heading = towards - bearing + mark[SEEN_BEARING_SD] * noise[3 * attempt + 1]
        c, s = cos(heading), sin(heading)
        misfit = min((x - state[EST_X]) ** 2 + (y - state[EST_Y]) ** 2, 2.0)
        misfit += 20 * max(abs(x) - settings[HALF_LENGTH], abs(y) - settings[HALF_WIDTH], 0.0)
        for other in range(memory.shape[0]):
            if other != label and memory[other, SEEN_AGE] < settings[MEMORY]:
                options = places[first_place[other] : first_place[other + 1]]
                off = _remembered_misfit(memory[other], options, x, y, c, s)
                misfit += off * 30 / (off + 30)
        if misfit < best:
            best = misfit
            particles[X, i], particles[Y, i], particles[COS, i], particles[SIN, i] = x, y, c, s


@kernel
def _remembered_misfit(mark: Floats, places: Floats, x: float, y: float, c: float, s: float) -> float:
    distance = sqrt(mark[SEEN_X] ** 2 + mark[SEEN_Y] ** 2) + 1e-9
    towards_x, towards_y, misfit = mark[SEEN_X] / distance, mark[SEEN_Y] / distance, 1e9
    range_share, bearing_sd = 1.5 * mark[SEEN_RANGE_SD] / distance, 2 * mark[SEEN_BEARING_SD]
    for place in range(places.shape[0]):
        dx, dy = places[place, 0] - x, places[place, 1] - y
        misfit = min(misfit, _misfit(dx, dy, c, s, towards_x, towards_y, distance, range_share, bearing_sd))
    return misfit
