"""What localization knows of the field, in the frame in which the team attacks +x."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League

CELL = 0.025  # m, in the grids of distances to lines
_BEYOND = 1.0  # m by which the grids reach past the carpet


class FieldMap:
    """Landmarks that look alike share a label. The area is centred on the origin."""

    def __init__(
        self,
        landmarks: Iterable[tuple[str, Vec2]],
        size: tuple[float, float],
        lines: Sequence[tuple[Vec2, Vec2]] = (),
    ) -> None:
        by_label: dict[str, list[tuple[float, float]]] = {}
        for label, place in landmarks:
            by_label.setdefault(label, []).append((place.x, place.y))
        self.size = size
        self.labels = {label: index for index, label in enumerate(by_label)}
        self.places = np.array([place for places in by_label.values() for place in places]).reshape(-1, 2)
        self.first_place = np.cumsum([0, *map(len, by_label.values())], dtype=np.int64)
        self.line_distances = _line_distances(lines, size) if lines else np.zeros((2, 1, 1))


@lru_cache(maxsize=8)
def league_map(league: League, end: int) -> FieldMap:
    """The league's field for a team that attacks `end`. Robots share it, and only read it."""
    field = league.field
    landmarks = [(mark.label, mark.position * end) for mark in league.landmarks()]
    return FieldMap(landmarks, (field.carpet_length, field.carpet_width), field.lines())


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
