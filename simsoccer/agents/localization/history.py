"""The landmark memory: recent sightings, kept one by one and merged as Gaussians."""

from math import cos, sin, sqrt

from simsoccer.agents.localization.particles import (
    AGE,
    BEARING_SD,
    LABEL,
    MARK_COLUMNS,
    RANGE_SD,
    SEEN_X,
    SEEN_Y,
    SIGHTING,
    TURNED,
    WALKED,
)
from simsoccer.core.compiled import Floats, Ints, kernel

_ODOMETRY_ERROR = 0.1  # of each step and turn
_SAME_BEARING = 0.96  # the cosine of the angle within which two sightings are of one thing
_RANGE_SUM = AGE  # While a row is being merged, this column sums its weighted distances.


@kernel
def advance(
    history: Floats, kept: int, merged: Floats, first_place: Ints, seen: Floats, sightings: int,
    forward: float, left: float, turn: float, seconds: float, oldest: float, farthest: float, widest: float,
) -> tuple[int, int]:  # fmt: skip
    """Take a step, drop what is stale, add `seen`, and merge. Give the rows in use in both tables.

    The first `kept` rows of `history` are in use, the oldest first.
    """
    c, s, walked, rows = cos(turn), sin(turn), sqrt(forward * forward + left * left), 0
    for old in range(max(0, kept + sightings - history.shape[0]), kept):
        x, y = history[old, SEEN_X] - forward, history[old, SEEN_Y] - left
        history[old, SEEN_X], history[old, SEEN_Y] = c * x + s * y, c * y - s * x
        history[old, RANGE_SD] += _ODOMETRY_ERROR * walked
        history[old, BEARING_SD] += _ODOMETRY_ERROR * (abs(turn) + walked)
        history[old, AGE] += seconds
        history[old, WALKED] += walked
        history[old, TURNED] += abs(turn)
        if (
            history[old, AGE] <= oldest
            and history[old, WALKED] <= farthest
            and history[old, TURNED] <= widest
        ):
            for column in range(MARK_COLUMNS):
                history[rows, column] = history[old, column]
            rows += 1
    for at in range(0, sightings * SIGHTING, SIGHTING):
        distance, bearing = seen[at + 1], seen[at + 2]
        history[rows, LABEL] = seen[at]
        history[rows, SEEN_X], history[rows, SEEN_Y] = distance * cos(bearing), distance * sin(bearing)
        history[rows, RANGE_SD], history[rows, BEARING_SD] = seen[at + 3], seen[at + 4]
        history[rows, AGE] = history[rows, WALKED] = history[rows, TURNED] = 0.0
        rows += 1
    return rows, _merge(history, rows, merged, first_place)


@kernel
def _merge(history: Floats, kept: int, merged: Floats, first_place: Ints) -> int:
    """Distances and bearings are averaged apart, each weighted by its inverse variance, the newest first.

    A sighting in another direction than the newer ones of its label is another landmark if several bear that
    label, and otherwise out of date.
    """
    rows = 0
    for old in range(kept - 1, -1, -1):
        label, x, y = int(history[old, LABEL]), history[old, SEEN_X], history[old, SEEN_Y]
        distance, row, known = sqrt(x * x + y * y) + 1e-9, rows, False
        for other in range(rows):
            if merged[other, LABEL] == label:
                known, sum_x, sum_y = True, merged[other, SEEN_X], merged[other, SEEN_Y]
                if x * sum_x + y * sum_y > _SAME_BEARING * distance * sqrt(sum_x * sum_x + sum_y * sum_y):
                    row = other
        if row == rows:
            if rows == merged.shape[0] or (known and first_place[label + 1] - first_place[label] == 1):
                continue
            for column in range(MARK_COLUMNS):
                merged[row, column] = 0.0
            merged[row, LABEL] = label
            rows += 1
        of_range, of_bearing = 1 / history[old, RANGE_SD] ** 2, 1 / history[old, BEARING_SD] ** 2
        merged[row, SEEN_X] += of_bearing * x / distance
        merged[row, SEEN_Y] += of_bearing * y / distance
        merged[row, _RANGE_SUM] += of_range * distance
        merged[row, RANGE_SD] += of_range
        merged[row, BEARING_SD] += of_bearing
    for row in range(rows):
        x, y = merged[row, SEEN_X], merged[row, SEEN_Y]
        scale = merged[row, _RANGE_SUM] / merged[row, RANGE_SD] / (sqrt(x * x + y * y) + 1e-9)
        merged[row, SEEN_X], merged[row, SEEN_Y], merged[row, AGE] = scale * x, scale * y, 0.0
        merged[row, RANGE_SD] = 1 / sqrt(merged[row, RANGE_SD])
        merged[row, BEARING_SD] = 1 / sqrt(merged[row, BEARING_SD])
    return rows
