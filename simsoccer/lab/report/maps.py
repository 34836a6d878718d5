"""Shots, passes and lost balls on the field. They are plain SVG, which takes a few bytes for a point."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import sqrt

from simsoccer.core.league import League
from simsoccer.lab.analysis.records import Pass
from simsoccer.lab.report.markup import Html, tag

Place = tuple[int, int]  # cm

_LOSS_COLUMNS = 18


def shot_map(league: League, goals: Sequence[Place], saved: Sequence[Place], other: Sequence[Place]) -> Html:
    kinds = (("stopped", other), ("saved", saved), ("goal", goals))
    return _field(league, "Where its shots came from", *(_dots(places, kind) for kind, places in kinds))


def pass_map(league: League, passes: Sequence[Pass]) -> Html:
    parts = []
    for completed, kind in ((False, "failed"), (True, "completed")):
        chosen = [each for each in passes if each.completed == completed]
        lines = "".join(f"M{each.x} {each.y}L{each.end_x} {each.end_y}" for each in chosen)
        ends = [(each.end_x, each.end_y) for each in chosen]
        parts += [tag("path", d=lines, class_=f"way {kind}"), _dots(ends, f"end {kind}")]
    return _field(league, "Its passes", *parts)


def loss_cell(league: League, place: Place) -> Place:
    size = _cell_size(league)
    return place[0] // size, place[1] // size


def loss_map(league: League, cells: Counter[Place]) -> Html:
    size, most = _cell_size(league), max(cells.values(), default=1)
    discs = (
        tag(
            "circle", cx=str(x * size + size // 2), cy=str(y * size + size // 2),
            r=f"{size / 2 * sqrt(count / max(most, 4)):.1f}",
        )
        for (x, y), count in sorted(cells.items())
    )  # fmt: skip
    return _field(league, "Where it lost possession", tag("g", *discs, class_="loss"))


def key(**counts: str) -> Html:
    """A legend, from each mark's class to its words."""
    return tag("p", *(tag("span", words, class_=kind) for kind, words in counts.items()), class_="key")


def _cell_size(league: League) -> int:
    return max(round(100 * league.field.length / _LOSS_COLUMNS), 1)


def _dots(places: Iterable[Place], kind: str) -> Html:
    return tag("path", d="".join(f"M{x} {y}h0" for x, y in places), class_=f"mark {kind}")


def _field(league: League, name: str, *marks: Html) -> Html:
    field = league.field
    x, y = round(50 * field.carpet_length), round(50 * field.carpet_width)
    segments = [*field.lines(), *league.walls(), *league.goal_walls(1), *league.goal_walls(-1)]
    lines = "".join(
        "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*(100 * v for v in (a.x, a.y, b.x, b.y))) for a, b in segments
    )
    drawing = tag(
        "g",
        tag("path", d=lines, class_="lines"),
        tag("circle", r=f"{100 * field.circle_radius:.0f}", class_="lines"),
        *marks,
        transform="scale(1 -1)",
    )
    return tag("svg", drawing, viewBox=f"{-x} {-y} {2 * x} {2 * y}", role="img", **{"aria-label": name})
