"""The landmark memory: recent sightings, kept one by one and merged as Gaussians."""

from collections.abc import Sequence
from math import cos, sin, sqrt

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import NEVER, Mark, Seen
from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import blank_table, column, records

_ODOMETRY_ERROR = 0.1  # of each step and turn
_SAME_BEARING = 0.96  # the cosine of the angle within which two sightings are of one thing
_MOST_KEPT, _MOST_MERGED = 64, 12  # marks
_LABEL, _AGE = column(Mark, "label"), column(Mark, "age")


class LandmarkMemory:
    """`latest` holds the last sighting of each label on the `map`, and `merged` the recent ones, averaged."""

    def __init__(self, field_map: FieldMap, params: LocalizationParams) -> None:
        self._params = params
        self._merges = params.weighing != "sightings" or params.resetting in ("triangulation", "region")
        self._history, self._merging = blank_table(_MOST_KEPT, Mark), blank_table(_MOST_MERGED, Mark)
        self.use_map(field_map)

    def use_map(self, field_map: FieldMap) -> None:
        self.map, self.places = field_map, (field_map.places, field_map.first_place)
        self.latest = blank_table(len(field_map.labels), Mark)
        self.latest[:, _LABEL] = range(len(field_map.labels))
        self.forget()

    def forget(self) -> None:
        self.latest[:, _AGE], self._kept, self.merged = NEVER, 0, self._merging[:0]

    def advance(self, seen: Floats, step: tuple[float, float, float], seconds: float) -> None:
        """Bring `merged` up to date. The motion and measurement models do that for `latest`."""
        if self._merges:
            params = self._params
            self._kept, marks = _advance(
                self._history, self._kept, self._merging, self.map.first_place, seen,
                *step, seconds, params.memory, params.memory_walk, params.memory_turn,
            )  # fmt: skip
            self.merged = self._merging[:marks]


@kernel
def _advance(
    history_table: Floats, kept: int, merged_table: Floats, first_place: Ints, seen_table: Floats,
    forward: float, left: float, turn: float, seconds: float, oldest: float, farthest: float, widest: float,
) -> tuple[int, int]:  # fmt: skip
    """Take a step, drop what is stale, add `seen`, and merge. Give the rows in use in both tables.

    The first `kept` rows of `history` are in use, the oldest first.
    """
    history = records(history_table, Mark)
    merged = records(merged_table, Mark)
    seen = records(seen_table, Seen)
    c, s, walked, rows = cos(turn), sin(turn), sqrt(forward * forward + left * left), 0
    for mark in history[max(0, kept + len(seen) - len(history)) : kept]:
        x, y = mark.x - forward, mark.y - left
        mark.x, mark.y = c * x + s * y, c * y - s * x
        mark.range_sd += _ODOMETRY_ERROR * walked
        mark.bearing_sd += _ODOMETRY_ERROR * (abs(turn) + walked)
        mark.age += seconds
        mark.walked += walked
        mark.turned += abs(turn)
        if mark.age <= oldest and mark.walked <= farthest and mark.turned <= widest:
            history[rows] = mark  # type: ignore[index]
            rows += 1
    for sighting in seen:
        mark = history[rows]
        mark.label, mark.range_sd, mark.bearing_sd = sighting.label, sighting.range_sd, sighting.bearing_sd
        mark.x, mark.y = sighting.distance * cos(sighting.bearing), sighting.distance * sin(sighting.bearing)
        mark.age = mark.walked = mark.turned = 0.0
        rows += 1
    return rows, _merge(history, rows, merged, first_place)


@kernel
def _merge(history: Sequence[Mark], kept: int, merged: Sequence[Mark], first_place: Ints) -> int:
    """Distances and bearings are averaged apart, each weighted by its inverse variance, the newest first.

    A sighting in another direction than the newer ones of its label is another landmark if several bear that
    label, and otherwise out of date.
    """
    rows = 0
    for old in range(kept - 1, -1, -1):
        label, x, y = int(history[old].label), history[old].x, history[old].y
        distance, row, known = sqrt(x * x + y * y) + 1e-9, rows, False
        for other in range(rows):
            if merged[other].label == label:
                known, sum_x, sum_y = True, merged[other].x, merged[other].y
                if x * sum_x + y * sum_y > _SAME_BEARING * distance * sqrt(sum_x * sum_x + sum_y * sum_y):
                    row = other
        if row == rows:
            if rows == len(merged) or (known and first_place[label + 1] - first_place[label] == 1):
                continue
            new = merged[row]
            new.label = label
            new.x = new.y = new.range_sum = new.range_sd = new.bearing_sd = 0.0
            rows += 1
        of_range, of_bearing = 1 / history[old].range_sd ** 2, 1 / history[old].bearing_sd ** 2
        merged[row].x += of_bearing * x / distance
        merged[row].y += of_bearing * y / distance
        merged[row].range_sum += of_range * distance
        merged[row].range_sd += of_range
        merged[row].bearing_sd += of_bearing
    for row in range(rows):
        x, y = merged[row].x, merged[row].y
        scale = merged[row].range_sum / merged[row].range_sd / (sqrt(x * x + y * y) + 1e-9)
        merged[row].x, merged[row].y = scale * x, scale * y
        merged[row].range_sd = 1 / sqrt(merged[row].range_sd)
        merged[row].bearing_sd = 1 / sqrt(merged[row].bearing_sd)
    return rows
