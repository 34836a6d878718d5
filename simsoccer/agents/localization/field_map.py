"""What localization knows of the field, in the frame in which the team attacks +x."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from simsoccer.agents.localization.particles import Place
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.records import Record, as_table

CELL = 0.025  # m, in the grids of distances to lines
_BEYOND = 1.0  # m by which the grids reach past the carpet


class Upright(Record):
    x: float
    y: float
    height: float


class FieldMap:
    """Landmarks that look alike share a label. The area is centred on the origin.

    `painted` landmarks lie on the ground, and their labels come last. `heights` gives, by label, how high a
    slim landmark shows, if not seeing it is to count as evidence. The landmark labelled `minor` is at the
    origin. Like a line, it refines a pose and starts none.
    """

    def __init__(
        self,
        landmarks: Iterable[tuple[str, Vec2]],
        size: tuple[float, float],
        lines: Sequence[tuple[Vec2, Vec2]] = (),
        painted: Iterable[tuple[str, Vec2]] = (),
        heights: Mapping[str, float] | None = None,
        minor: str | None = None,
    ) -> None:
        self.minor = minor
        standing = _by_label(landmarks)
        by_label = standing | _by_label(painted)
        self.size = size
        self.limits = size[0] / 2, size[1] / 2
        self.labels = {label: index for index, label in enumerate(by_label)}
        self.standing = {label: self.labels[label] for label in standing}
        # Label i can stand at `places[first_place[i] : first_place[i + 1]]`.
        self.places = as_table([Place(*place) for places in by_label.values() for place in places], Place)
        self.first_place = np.cumsum([0, *map(len, by_label.values())], dtype=np.int64)
        self.line_distances = _line_distances(lines, size) if lines else np.zeros((2, 1, 1))
        slim = {place: height for label, height in (heights or {}).items() for place in by_label[label]}
        self.uprights = as_table([Upright(*place, height) for place, height in slim.items()], Upright)
        # By upright and label: whether vision may report the one as the other.
        seen_as = [[place in places for places in by_label.values()] for place in slim]
        self.seen_as = np.array(seen_as, dtype=np.bool_).reshape(len(slim), len(by_label))


@lru_cache(maxsize=8)
def league_map(league: League, end: int) -> FieldMap:
    """The league's field for a team that attacks `end`. Robots share it, and only read it."""
    field, marks = league.field, league.major_landmarks()
    return FieldMap(
        [(mark.label, mark.position * end) for mark in marks if mark.height],
        (field.carpet_length, field.carpet_width),
        field.lines(),
        [(mark.label, mark.position * end) for mark in marks if not mark.height],
        {mark.label: mark.height for mark in marks if mark.height and not mark.label.startswith("goal")},
        league.minor_landmark,
    )


def _by_label(landmarks: Iterable[tuple[str, Vec2]]) -> dict[str, list[tuple[float, float]]]:
    by_label: dict[str, list[tuple[float, float]]] = {}
    for label, place in landmarks:
        by_label.setdefault(label, []).append((place.x, place.y))
    return by_label


def _line_distances(lines: Sequence[tuple[Vec2, Vec2]], size: tuple[float, float]) -> Floats:
    columns, rows = (2 * round((extent / 2 + _BEYOND) / CELL) for extent in size)
    xs = ((np.arange(columns) - columns / 2 + 0.5) * CELL)[:, None]
    ys = ((np.arange(rows) - rows / 2 + 0.5) * CELL)[None, :]
    distances = np.full((2, columns, rows), 1e3)
    for start, end in lines:
        dx = xs - np.clip(xs, min(start.x, end.x), max(start.x, end.x))
        dy = ys - np.clip(ys, min(start.y, end.y), max(start.y, end.y))
        grid = distances[int(abs(end.y - start.y) > abs(end.x - start.x))]
        np.minimum(grid, np.sqrt(dx * dx + dy * dy), out=grid)
    return distances
