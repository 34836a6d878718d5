"""A hall of today's competitions: turf, worn lines, sunlight, referees and a neighbouring field."""

from collections.abc import Iterator
from colorsys import hsv_to_rgb
from dataclasses import replace
from math import atan2, cos, sin, tau

from numpy.random import Generator

from simsoccer.core.league import League
from simsoccer.core.randomness import stream
from simsoccer.sensors.camera import furniture
from simsoccer.sensors.camera.field_shapes import goal_shapes, line_shapes
from simsoccer.sensors.camera.shapes import WHITE, Material, Rgb, Shape
from simsoccer.sensors.camera.surroundings import (
    FLOORS,
    WALLS,
    Sunlight,
    Surroundings,
    any_colour,
    panels,
    pick,
)

_APART = 3.0  # m between two carpets: the least that the rules allow without a barrier
_PIECES, _REFEREES = 22, 3


def sports_hall(league: League, seed: int) -> Surroundings:
    random, field = stream(seed, "sports hall"), league.field
    carpet = field.carpet_length / 2, field.carpet_width / 2
    beside = float(random.choice((-1, 1))) * (field.carpet_width + _APART)  # the y of the other field
    room = carpet[0] + random.uniform(1.5, 2.5), abs(beside) + league.goals.width, 3.2

    def paint() -> Material:
        return Material(any_colour(random))

    shapes = list(_neighbour(league, beside, room[1]))
    for number in range(_PIECES + _REFEREES):
        piece = furniture.person if number < _REFEREES else furniture.PIECES[number % len(furniture.PIECES)]
        x, y = round_carpet(random, carpet, -0.1 if number < _REFEREES else random.uniform(0.5, 1.3))
        shapes += furniture.placed(piece(random, paint), x, y, atan2(-y, -x))
    side, slant = random.uniform(0, tau), random.uniform(0.04, 0.2)
    return Surroundings(
        room, pick(random, FLOORS), pick(random, WALLS),
        tuple(panel for wall in range(4) for panel in panels(random, wall, room[wall < 2])), tuple(shapes),
        carpet=from_hsv(random.uniform(85, 140), random.uniform(0.5, 0.8), random.uniform(0.36, 0.54)),
        other_carpet=beside, worn=random.uniform(0.05, 0.5), mottle=2.0,
        sunlight=tuple(
            sunlight(random, carpet, random.uniform(1.35, 1.8)) for _ in range(random.integers(4))
        ),
        look={
            "grain": random.uniform(28, 50), "grain_fade": 13.0, "ragged": 1.6, "crease": 0.3,
            "side_x": slant * cos(side), "side_y": slant * sin(side),
        },
    )  # fmt: skip


def from_hsv(hue_deg: float, saturation: float, value: float) -> Rgb:
    red, green, blue = (round(255 * each) for each in hsv_to_rgb(hue_deg / 360, saturation, value))
    return red, green, blue


def round_carpet(random: Generator, carpet: tuple[float, float], out: float) -> tuple[float, float]:
    """Some place that is `out` metres beyond the edge of a carpet of this half length and width."""
    along, sign = random.uniform(-1, 1), 1 if random.random() < 0.5 else -1
    if random.random() < carpet[1] / sum(carpet):
        return sign * (carpet[0] + out), along * carpet[1]
    return along * carpet[0], sign * (carpet[1] + out)


def sunlight(random: Generator, carpet: tuple[float, float], gain: float) -> Sunlight:
    x, y = (random.uniform(-half, half) for half in carpet)
    size = random.uniform(0.6, 2.2), random.uniform(0.15, 1.0)
    return Sunlight((x, y), random.uniform(0, tau), size, random.uniform(0.4, 1.2), gain)


def _neighbour(league: League, beside: float, wall: float) -> Iterator[Shape]:
    """As much of it as fits into the room."""
    for shape in furniture.placed([*line_shapes(league, WHITE), *goal_shapes(league)], 0.0, beside, 0.0):
        a, b = ((x, max(-wall, min(y, wall)), z) for x, y, z in (shape.a, shape.b))
        if min(abs(a[1]), abs(b[1])) < wall:
            yield replace(shape, a=a, b=b, label=shape.label and "neighbour")
