"""A bank of extended Kalman filters. Each matches the percepts to the map by itself, and pays for misfits.

A pose and its mirror image explain everything equally well, so the bank holds only one of the two: the one
that is nearer to a `Place`. The first place is where the robot last knew that it was, moved by odometry.
"""

from collections.abc import Sequence
from math import atan2, cos, exp, floor, log, pi, sin, sqrt
from typing import NamedTuple

from simsoccer.agents.localization.symmetric.tables import (
    FORWARD_GAIN,
    LEFT_GAIN,
    PITCH,
    SEEN_STATES,
    STATES,
    THETA,
    TURN_BIAS,
    Hypothesis,
    Landmark,
    Line,
    Piece,
    Place,
    Progress,
    Seen,
    Settings,
    Step,
    X,
    Y,
)
from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import records, width

_STEP, _SEEN = width(Step), width(Seen)
_UPSET_JITTER, _UPSET_TURN = 0.12, 0.12  # m/sqrt(s) and rad/sqrt(s)
_BLOCKED_TURN = 0.4  # rad/sqrt(rad)
_FLOOR, _BEARING_FLOOR = 0.02, 0.005  # m and rad, added to every percept's error
_TEMPER = 0.4  # Errors last, so one frame is worth less than its likelihood says.
_AMBIGUOUS = 1.5  # A percept corrects nothing if a second match costs less than this more.
_MISFIT_GAIN = 0.06  # for each percept
_HOPELESS = 25.0  # the cost at which a hypothesis is dropped
_SAME, _SAME_HEADING = 0.12, 0.08  # m and rad within which two hypotheses are one
_NEW_SD, _NEW_HEADING_SD = 0.3, 0.15  # m and rad
_CONFIRMED = 20.0  # landmarks that a hypothesis explains before it becomes the first place
_VAGUE, _VAGUE_HEADING = 0.45, 0.3  # m and rad. With more it looks for other poses, however good the fit.
_DOUBTFUL_SD, _LOST_SD = 0.55, 3.0  # m

_Row = tuple[float, float, float, float]  # of the Jacobian: by x, y, theta and pitch
_Residual = tuple[float, float, _Row]  # measured less expected, the variance of its noise, and its row


class _Bank(NamedTuple):
    """Its last filter is scratch, in which a new hypothesis is tried."""

    means: Floats
    covariances: Floats
    hypotheses: Sequence[Hypothesis]
    progress: Progress
    settings: Settings
    places: Sequence[Place]
    landmarks: Sequence[Landmark]
    lines: Sequence[Line]
    seen: Sequence[Seen]
    pieces: Sequence[Piece]


@kernel
def update(
    given: Floats, sightings: int, size: int, means: Floats, covariances: Floats, hypothesis_table: Floats,
    progress_table: Floats, place_table: Floats, settings_table: Floats, landmark_table: Floats,
    line_table: Floats,
) -> tuple[float, float, float, float, float]:  # fmt: skip
    """Give x, y, theta, and the sds of position and heading.

    The first `size` numbers of `given` are a `Step`, so many `Seen` rows, and then `Piece` rows.
    """
    step, split = records(given[:_STEP], Step)[0], _STEP + sightings * _SEEN
    progress, settings = records(progress_table, Progress)[0], records(settings_table, Settings)[0]
    hypotheses, places = records(hypothesis_table, Hypothesis), records(place_table, Place)
    bank = _Bank(
        means, covariances, hypotheses, progress, settings, places, records(landmark_table, Landmark),
        records(line_table, Line), records(given[_STEP:split], Seen), records(given[split:size], Piece),
    )  # fmt: skip
    for seen in bank.seen:
        if seen.distance > 1.0:
            progress.noise += 0.1 * (
                min(max(seen.bearing_sd / settings.bearing_sd, 1.0), 4.0) - progress.noise
            )
    anchor = places[0]
    c, s = cos(anchor.theta), sin(anchor.theta)
    anchor.x, anchor.y = anchor.x + c * step.x - s * step.y, anchor.y + s * step.x + c * step.y
    anchor.theta = _wrap(anchor.theta + step.theta)
    is_dizzy = covariances[0, THETA, THETA] > _VAGUE_HEADING**2
    if is_dizzy:  # The next line that it sees may be matched a quarter turn off.
        hypotheses[0].support = 0.0
    for index in range(int(progress.count)):
        _predict(means[index], covariances[index], step, settings)
        _correct(bank, index)
    best = hypotheses[0]
    is_vague = covariances[0, X, X] + covariances[0, Y, Y] > _VAGUE**2 or is_dizzy
    if size > _STEP and (not progress.count or best.misfit > settings.search_above or is_vague):
        _search(bank)
    _tidy(bank)
    if not progress.count:
        return anchor.x, anchor.y, anchor.theta, _LOST_SD, pi / 2
    position_sd, heading_sd = _spread(bank)
    if best.support >= _CONFIRMED and position_sd < _VAGUE:
        anchor.x, anchor.y, anchor.theta, anchor.cost = means[0, X], means[0, Y], means[0, THETA], 0.0
    if best.misfit > 0.5:
        position_sd = max(position_sd, _DOUBTFUL_SD)
    return means[0, X], means[0, Y], means[0, THETA], position_sd, heading_sd


@kernel
def begin(mean: Floats, covariance: Floats, place_row: Floats, settings_table: Floats) -> None:
    """Start a filter at a place."""
    place, settings = records(place_row, Place)[0], records(settings_table, Settings)[0]
    _begin(mean, covariance, place.x, place.y, place.theta, place.x_sd, place.y_sd, place.theta_sd, settings)


@kernel
def _begin(
    mean: Floats, covariance: Floats, x: float, y: float, theta: float, x_sd: float, y_sd: float,
    theta_sd: float, settings: Settings,
) -> None:  # fmt: skip
    sds = x_sd, y_sd, theta_sd, settings.pitch_sd, settings.gain_sd, settings.gain_sd, settings.turn_bias_sd
    for i in range(STATES):
        mean[i] = 0.0
        for j in range(STATES):
            covariance[i, j] = sds[i] ** 2 if i == j else 0.0
    mean[X], mean[Y], mean[THETA] = x, y, _wrap(theta)


@kernel
def _wrap(angle: float) -> float:
    return angle - 2 * pi * floor(angle / (2 * pi) + 0.5)


@kernel
def _predict(mean: Floats, covariance: Floats, step: Step, settings: Settings) -> None:
    c, s = cos(mean[THETA]), sin(mean[THETA])
    ahead, aside = step.x * (1 + mean[FORWARD_GAIN]), step.y * (1 + mean[LEFT_GAIN])
    dx, dy = c * ahead - s * aside, s * ahead + c * aside
    lever = step.seconds if settings.has_gyro else step.theta
    kept = exp(-step.seconds / settings.pitch_seconds)
    mean[X] = min(max(mean[X] + dx, -settings.half_length), settings.half_length)
    mean[Y] = min(max(mean[Y] + dy, -settings.half_width), settings.half_width)
    mean[THETA] = _wrap(mean[THETA] + step.theta + lever * mean[TURN_BIAS])
    mean[PITCH] *= kept
    for _ in range(2):  # P = F P F', as twice P = (F P)'
        for j in range(STATES):
            turn, forward, left = covariance[THETA, j], covariance[FORWARD_GAIN, j], covariance[LEFT_GAIN, j]
            covariance[X, j] += c * step.x * forward - s * step.y * left - dy * turn
            covariance[Y, j] += s * step.x * forward + c * step.y * left + dx * turn
            covariance[THETA, j] += lever * covariance[TURN_BIAS, j]
            covariance[PITCH, j] *= kept
        for i in range(STATES):
            for j in range(i):
                covariance[i, j], covariance[j, i] = covariance[j, i], covariance[i, j]
    walked = sqrt(dx * dx + dy * dy)
    shift = (
        settings.step_noise**2 * walked + settings.jitter**2 * step.seconds + _UPSET_JITTER**2 * step.upset
    )
    covariance[X, X] += shift
    covariance[Y, Y] += shift
    covariance[THETA, THETA] += (
        settings.turn_noise**2 * abs(step.theta) + settings.veer_noise**2 * walked
        + settings.heading_jitter**2 * step.seconds + _UPSET_TURN**2 * step.upset
        + _BLOCKED_TURN**2 * step.blocked
    )  # fmt: skip
    covariance[PITCH, PITCH] += settings.pitch_sd**2 * (1 - kept * kept)
    for gain in (FORWARD_GAIN, LEFT_GAIN):  # A blocked walk must not spoil them for good.
        covariance[gain, gain] += 0.01 * settings.gain_sd**2 * walked


@kernel
def _between(covariance: Floats, a: _Row, b: _Row) -> float:
    """a P b'"""
    total = 0.0
    for i in range(SEEN_STATES):
        row = covariance[i]
        total += a[i] * (row[0] * b[0] + row[1] * b[1] + row[2] * b[2] + row[3] * b[3])
    return total


@kernel
def _surprise(covariance: Floats, first: _Residual, second: _Residual) -> tuple[float, float]:
    """Half the squared Mahalanobis distance of a pair, and what the filter's own vagueness costs."""
    (a, a_noise, a_row), (b, b_noise, b_row) = first, second
    aa, bb = _between(covariance, a_row, a_row) + a_noise, _between(covariance, b_row, b_row) + b_noise
    ab = _between(covariance, a_row, b_row)
    determinant = aa * bb - ab * ab
    distance = (a * a * bb - 2 * a * b * ab + b * b * aa) / determinant
    return distance / 2, log(determinant / (a_noise * b_noise)) / 2


@kernel
def _absorb(mean: Floats, covariance: Floats, gain: Floats, first: _Residual, second: _Residual) -> None:
    """The Kalman update, one residual at a time. `gain` is scratch."""
    explained = 0.0  # of the second, by the first
    for residual, noise, row in (first, second):
        for i in range(STATES):
            each = covariance[i]
            gain[i] = each[0] * row[0] + each[1] * row[1] + each[2] * row[2] + each[3] * row[3]
        variance = noise + gain[0] * row[0] + gain[1] * row[1] + gain[2] * row[2] + gain[3] * row[3]
        weight = (residual - explained) / variance
        for i in range(STATES):
            mean[i] += gain[i] * weight
            share = gain[i] / variance
            for j in range(STATES):
                covariance[i, j] -= share * gain[j]
        for i in range(SEEN_STATES):
            explained += second[2][i] * gain[i] * weight


@kernel
def _sighting_residuals(
    settings: Settings, mean: Floats, seen: Seen, mark: Landmark
) -> tuple[_Residual, _Residual]:
    """In distance and in bearing."""
    dx, dy, height = mark.x - mean[X], mark.y - mean[Y], settings.height
    distance = max(sqrt(dx * dx + dy * dy), 0.05)
    # Vision works out its error from the distance that it measured. That would favour short measurements.
    lever, rescale = 0.0, distance / max(seen.distance, 0.05)
    if height:
        lever = height + distance * seen.distance / height
        rescale = lever / (height + seen.distance**2 / height)
    along = settings.caution * settings.own_share * seen.distance_sd * rescale + _FLOOR
    across = settings.caution * seen.bearing_sd + _BEARING_FLOOR + _FLOOR / 2 / distance
    farther, turned = (
        seen.distance - distance - lever * mean[PITCH],
        seen.bearing + mean[THETA] - atan2(dy, dx),
    )
    return (
        (farther, along**2, (-dx / distance, -dy / distance, 0.0, lever)),
        (_wrap(turned), across**2, (dy / distance**2, -dx / distance**2, -1.0, 0.0)),
    )


@kernel
def _end_residual(
    bank: _Bank, mean: Floats, covariance: Floats, dx: float, dy: float, line: Line
) -> tuple[_Residual, float]:
    """How far beside a line the end of a piece lies, and what it costs that it lies beyond the line's ends.

    (dx, dy) leads from the robot to that end, along the field's axes.
    """
    settings, scale = bank.settings, bank.settings.caution * bank.progress.noise
    distance = max(sqrt(dx * dx + dy * dy), 0.05)
    lever = settings.height + distance**2 / settings.height if settings.height else 0.0
    along_sd = scale * settings.line_sd * (lever if lever else distance)
    across_sd = scale * settings.bearing_sd * distance
    ray_along, ray_beside = (
        (line.cos * dx + line.sin * dy) / distance,
        (line.cos * dy - line.sin * dx) / distance,
    )
    x, y, reach = mean[X] - line.x, mean[Y] - line.y, distance - lever * mean[PITCH]
    along, beside = (
        line.cos * x + line.sin * y + reach * ray_along,
        line.cos * y - line.sin * x + reach * ray_beside,
    )
    noise = (along_sd * ray_beside) ** 2 + (across_sd * ray_along) ** 2 + _FLOOR**2
    row = -line.sin, line.cos, reach * ray_along, -lever * ray_beside
    beyond, cost = max(-along, along - line.length), 0.0
    if beyond > 0:
        lengthwise = line.cos, line.sin, -reach * ray_beside, -lever * ray_along
        variance = (along_sd * ray_along) ** 2 + (across_sd * ray_beside) ** 2 + (3 * _FLOOR) ** 2
        cost = beyond**2 / (variance + _between(covariance, lengthwise, lengthwise)) / 2
    return (-beside, noise, row), cost


@kernel
def _correct(bank: _Bank, index: int) -> None:
    """Match each percept to the likeliest thing on the map, and use it unless it is false or ambiguous."""
    mean, covariance, hypothesis = bank.means[index], bank.covariances[index], bank.hypotheses[index]
    settings, scratch = bank.settings, bank.means[len(bank.hypotheses)]
    gate = settings.gate**2 / 2
    blank = (0.0, 1.0, (0.0, 0.0, 0.0, 0.0))
    for percept in range(len(bank.seen) + len(bank.pieces)):
        least, runner_up, first, second = 1e9, 1e9, blank, blank
        if percept < len(bank.seen):
            seen = bank.seen[percept]
            for mark in bank.landmarks:
                if mark.label == seen.label:
                    a, b = _sighting_residuals(settings, mean, seen, mark)
                    if b[0] ** 2 > 2 * gate * (b[1] + _between(covariance, b[2], b[2])):
                        continue
                    misfit, vagueness = _surprise(covariance, a, b)
                    misfit += mark.cost
                    if misfit < gate:
                        runner_up = min(runner_up, max(least, misfit + vagueness))
                        if misfit + vagueness < least:
                            least, first, second = misfit + vagueness, a, b
            hypothesis.support += least < 1e9
        else:
            piece, c, s = bank.pieces[percept - len(bank.seen)], cos(mean[THETA]), sin(mean[THETA])
            x0, y0 = c * piece.x0 - s * piece.y0, s * piece.x0 + c * piece.y0
            x1, y1 = c * piece.x1 - s * piece.y1, s * piece.x1 + c * piece.y1
            slack = 0.3 + 3 * sqrt(covariance[X, X] + covariance[Y, Y])
            slack += (0.4 + 3 * sqrt(covariance[THETA, THETA])) * sqrt(x0 * x0 + y0 * y0)
            for line in bank.lines:
                if abs(line.cos * (mean[Y] + y0 - line.y) - line.sin * (mean[X] + x0 - line.x)) > slack:
                    continue
                a, a_beyond = _end_residual(bank, mean, covariance, x0, y0, line)
                if a_beyond > gate:
                    continue
                b, b_beyond = _end_residual(bank, mean, covariance, x1, y1, line)
                misfit, vagueness = _surprise(covariance, a, b)
                misfit += a_beyond + b_beyond
                if misfit < gate:
                    runner_up = min(runner_up, max(least, misfit + vagueness))
                    if misfit + vagueness < least:
                        least, first, second = misfit + vagueness, a, b
        if least < 1e9 and runner_up > least + _AMBIGUOUS:
            _absorb(mean, covariance, scratch, first, second)
        hypothesis.cost += _TEMPER * min(least, gate + 1.0)
        hypothesis.misfit += _MISFIT_GAIN * ((least == 1e9) - hypothesis.misfit)
    if hypothesis.misfit > settings.search_above:
        hypothesis.support = 0.0


@kernel
def _search(bank: _Bank) -> None:
    """Try other poses: near the best, at the places, and wherever two of this frame's percepts put it."""
    means, settings = bank.means, bank.settings
    entry = bank.hypotheses[0].cost + settings.jump_cost if bank.progress.count else 0.0
    if bank.progress.count:
        near = entry - settings.jump_cost / 2
        _try(bank, means[0, X], means[0, Y], means[0, THETA], _NEW_SD, _NEW_SD, 2 * _NEW_HEADING_SD, near)
    for place in bank.places[1:]:
        if place.x_sd + place.y_sd < 1.0:
            _try(
                bank,
                place.x,
                place.y,
                place.theta,
                place.x_sd,
                place.y_sd,
                place.theta_sd,
                entry + place.cost,
            )
    if not len(bank.seen):
        return
    nearest = bank.seen[0]
    for seen in bank.seen:
        nearest = seen if seen.distance < nearest.distance else nearest
    x, y = nearest.distance * cos(nearest.bearing), nearest.distance * sin(nearest.bearing)
    longest, direction = 0.0, 0.0
    for piece in bank.pieces:
        length = (piece.x1 - piece.x0) ** 2 + (piece.y1 - piece.y0) ** 2
        if length > longest:
            longest, direction = length, atan2(piece.y1 - piece.y0, piece.x1 - piece.x0)
    for mark in bank.landmarks:
        is_mirrored = mark.x < 0 or (mark.x == 0 and mark.y < 0)
        if mark.label != nearest.label or mark.cost or is_mirrored:
            continue
        if longest:  # Every line runs along an axis of the field.
            for quarter in range(4):
                _try_from(bank, mark, x, y, quarter * pi / 2 - direction, entry)
            continue
        for seen in bank.seen:
            dx, dy = seen.distance * cos(seen.bearing) - x, seen.distance * sin(seen.bearing) - y
            apart = sqrt(dx * dx + dy * dy)
            for other in bank.landmarks:
                true = sqrt((other.x - mark.x) ** 2 + (other.y - mark.y) ** 2)
                fits = abs(apart - true) < 0.1 + 2 * (seen.distance_sd + nearest.distance_sd)
                if other.label == seen.label and not other.cost and min(apart, true) > 0.3 and fits:
                    _try_from(
                        bank, mark, x, y, atan2(other.y - mark.y, other.x - mark.x) - atan2(dy, dx), entry
                    )


@kernel
def _try_from(bank: _Bank, mark: Landmark, ahead: float, left: float, theta: float, entry: float) -> None:
    """The pose with this heading from which `mark` is seen there, or its mirror image."""
    c, s = cos(theta), sin(theta)
    x, y = mark.x - c * ahead + s * left, mark.y - s * ahead - c * left
    if abs(x) > bank.settings.half_length + _NEW_SD or abs(y) > bank.settings.half_width + _NEW_SD:
        return
    straight, mirrored = _prior(bank.places, x, y, theta), _prior(bank.places, -x, -y, theta + pi)
    if mirrored < straight:
        x, y, theta = -x, -y, theta + pi
    _try(bank, x, y, theta, _NEW_SD, _NEW_SD, _NEW_HEADING_SD, entry + min(straight, mirrored))


@kernel
def _prior(places: Sequence[Place], x: float, y: float, theta: float) -> float:
    """The cost of a pose by the nearest place. Its tails are heavy, since anything can happen to a robot."""
    least = 1e9
    for place in places:
        away = ((x - place.x) / (place.x_sd + _NEW_SD)) ** 2 + ((y - place.y) / (place.y_sd + _NEW_SD)) ** 2
        away += (_wrap(theta - place.theta) / (place.theta_sd + _NEW_HEADING_SD)) ** 2
        least = min(least, place.cost + 3 * log(1 + away / 6))
    return least


@kernel
def _try(
    bank: _Bank, x: float, y: float, theta: float, x_sd: float, y_sd: float, theta_sd: float, cost: float
) -> None:
    """A pose that explains most of this frame joins the bank, if need be in place of the worst."""
    hypotheses, progress, trial = bank.hypotheses, bank.progress, len(bank.hypotheses) - 1
    new = hypotheses[trial]
    _begin(bank.means[trial], bank.covariances[trial], x, y, theta, x_sd, y_sd, theta_sd, bank.settings)
    new.cost, new.misfit, new.support = cost, 0.0, 0.0
    _correct(bank, trial)
    if new.misfit > 0.34 * _MISFIT_GAIN * (len(bank.seen) + len(bank.pieces)):
        return
    new.misfit = bank.settings.search_above  # It has yet to prove itself.
    slot = int(progress.count)
    for index in range(int(progress.count)):
        if _alike(bank.means[index], bank.means[trial]):
            slot = index
            break
    if slot == trial:
        slot = 1
        for index in range(2, trial):
            slot = index if hypotheses[index].cost > hypotheses[slot].cost else slot
    if slot == progress.count:
        progress.count += 1
    elif hypotheses[slot].cost <= new.cost:
        return
    _swap(bank, slot, trial)


@kernel
def _alike(a: Floats, b: Floats) -> bool:
    near = (a[X] - b[X]) ** 2 + (a[Y] - b[Y]) ** 2 < _SAME**2
    return bool(near and abs(_wrap(a[THETA] - b[THETA])) < _SAME_HEADING)


@kernel
def _swap(bank: _Bank, a: int, b: int) -> None:
    means, covariances, one, other = bank.means, bank.covariances, bank.hypotheses[a], bank.hypotheses[b]
    one.cost, other.cost = other.cost, one.cost
    one.misfit, other.misfit = other.misfit, one.misfit
    one.support, other.support = other.support, one.support
    for i in range(STATES):
        means[a, i], means[b, i] = means[b, i], means[a, i]
        for j in range(STATES):
            covariances[a, i, j], covariances[b, i, j] = covariances[b, i, j], covariances[a, i, j]


@kernel
def _tidy(bank: _Bank) -> None:
    """Sort the hypotheses, and drop those that are hopeless or that repeat a better one."""
    hypotheses, count, kept = bank.hypotheses, int(bank.progress.count), 0
    for index in range(1, count):
        while index and hypotheses[index].cost < hypotheses[index - 1].cost:
            _swap(bank, index, index - 1)
            index -= 1
    least = hypotheses[0].cost
    for index in range(count):
        hypotheses[index].cost -= least
        keep = hypotheses[index].cost < _HOPELESS
        for better in range(kept):
            keep = keep and not _alike(bank.means[better], bank.means[index])
        if keep and kept != index:
            _swap(bank, kept, index)
        kept += keep
    bank.progress.count = kept


@kernel
def _spread(bank: _Bank) -> tuple[float, float]:
    """The sds of position and heading of the whole mixture, about the best pose."""
    best, total, position, heading = bank.means[0], 0.0, 0.0, 0.0
    for index in range(int(bank.progress.count)):
        mean, covariance, weight = (
            bank.means[index],
            bank.covariances[index],
            exp(-bank.hypotheses[index].cost),
        )
        total += weight
        apart = (mean[X] - best[X]) ** 2 + (mean[Y] - best[Y]) ** 2
        position += weight * (covariance[X, X] + covariance[Y, Y] + apart)
        heading += weight * (covariance[THETA, THETA] + _wrap(mean[THETA] - best[THETA]) ** 2)
    return min(sqrt(position / total), _LOST_SD), min(sqrt(heading / total), pi / 2)
