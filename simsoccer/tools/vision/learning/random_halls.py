"""Halls that differ far more than real ones, so that a real one is just one more."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import atan2, cos, dist, sin, tau

import numpy as np
from numpy.random import Generator

from simsoccer.core.league import League
from simsoccer.sensors.camera import furniture
from simsoccer.sensors.camera.backdrop import Backdrop, bake, pack
from simsoccer.sensors.camera.boxes import Thing
from simsoccer.sensors.camera.canvas import Palette
from simsoccer.sensors.camera.field_shapes import line_shapes
from simsoccer.sensors.camera.labels import plan_of
from simsoccer.sensors.camera.lighting import Lighting
from simsoccer.sensors.camera.raycast import Singles
from simsoccer.sensors.camera.scene import shape_rows
from simsoccer.sensors.camera.shapes import Kind, Material, Panel, Rgb, Shape
from simsoccer.sensors.camera.sports_hall import from_hsv, round_carpet, sunlight
from simsoccer.sensors.camera.surroundings import Surroundings

# The first materials of every hall, in runs of `CHOICES` each. Its lines' paint follows them.
SHELL, DARK, UNIFORM, TRIM, LAMP, BALL = range(6)
CHOICES = 6
PAINT = 6 * CHOICES


@dataclass(frozen=True, slots=True)
class Hall:
    carpet: tuple[float, float]  # half its length and width, in m
    backdrop: Backdrop
    plan: Backdrop
    palette: Palette
    marks: Singles
    solids: Singles
    posts: list[Thing]  # by their rows in `solids`


def random_hall(league: League, random: Generator) -> Hall:
    field, scale = league.field, min(1.0, random.uniform(0.55, 1.25))
    border = random.uniform(0.3, 0.9)
    carpet = scale * field.length / 2 + max(border, 0.55), scale * field.width / 2 + border
    aisle = 3.0 * random.random() ** 2
    room = carpet[0] + aisle, carpet[1] + aisle, 3.0
    paint = Material(_white(random, 150), gloss=max(0.0, random.uniform(-0.6, 0.8)))
    marks = [_shrunk(shape, scale, random.uniform(0.9, 1.1)) for shape in line_shapes(league, paint)]
    solids = [
        shape
        for end in (1, -1)
        for shape in furniture.placed(_goal(random), end * scale * field.length / 2, 0.0, tau / 4 * (1 - end))
    ]
    solids += _clutter(random, carpet, aisle)
    around = Surroundings(
        room, _any(random), _any(random) if random.random() < 0.5 else _white(random, 130),
        tuple(_panels(random, room)), (), _green(random), mottle=random.uniform(0.3, 3.5),
        sunlight=tuple(
            sunlight(random, carpet, random.uniform(0.4, 1.9)) for _ in range(random.integers(-6, 9))
        ),
    )  # fmt: skip
    lighting = Lighting(1.0, (1.0, 1.0, 1.0), random.uniform(0.05, 0.7), 0.0, 1.0)
    backdrop = bake(around, (2 * carpet[0], 2 * carpet[1]), lighting, int(random.integers(1 << 30)))
    materials = [*_worn(random), paint, *{shape.material: None for shape in solids}]
    palette = Palette(
        pack([each.rgb for each in materials], lighting),
        np.array([each.gloss for each in materials], np.float32),
    )
    posts = [Thing("post", row, row + 1) for row, shape in enumerate(solids) if shape.label]
    rows = shape_rows(marks, materials), shape_rows(solids, materials)
    return Hall(carpet, backdrop, plan_of(backdrop), palette, *rows, posts)


def _white(random: Generator, darkest: float) -> Rgb:
    return from_hsv(random.uniform(30, 230), 0.16 * random.random() ** 2, random.uniform(darkest / 255, 1.0))


def _green(random: Generator) -> Rgb:
    dull = random.random() < 0.2
    saturation, value = (
        (random.uniform(0.1, 0.6), random.uniform(0.12, 0.3))
        if dull
        else (random.uniform(0.35, 0.95), random.uniform(0.25, 0.75))
    )
    return from_hsv(random.triangular(65, 115, 185), saturation, value)


def _any(random: Generator) -> Rgb:
    """Mostly white, black and grey, like the things that are looked for."""
    if (kind := random.random()) < 0.25:
        return _white(random, 170)
    if kind < 0.55:
        return from_hsv(random.uniform(0, 360), 0.4 * random.random(), random.uniform(0.03, 0.22))
    saturation = random.uniform(0, 0.25) if kind < 0.75 else random.uniform(0.3, 0.95)
    return from_hsv(random.uniform(0, 360) if kind < 0.9 else 30, saturation, random.uniform(0.2, 0.85))


def _worn(random: Generator) -> Iterator[Material]:
    for part in range(BALL + 1):
        for choice in range(CHOICES):
            hue, share = random.uniform(0, 360), random.random()
            rgb = {
                SHELL: _white(random, 150),
                DARK: from_hsv(hue, 0.2 * share, random.uniform(0.08, 0.45)),
                UNIFORM: from_hsv(hue, 0.5 + share / 2, random.uniform(0.15, 0.85))
                if choice
                else _white(random, 150),
                TRIM: from_hsv(hue, 0.12 * share if choice else share, random.uniform(0.25, 0.8)),
                LAMP: from_hsv(220 if choice % 2 else hue, 0.75, 1.0),
                BALL: _white(random, 175),
            }[part]
            yield Material(rgb, gloss=random.uniform(0, 0.7) * (part != UNIFORM))


def _shrunk(shape: Shape, scale: float, wider: float) -> Shape:
    a, b = ((scale * x, scale * y, z) for x, y, z in (shape.a, shape.b))
    return replace(shape, a=a, b=b, radius=shape.radius * wider)


def _goal(random: Generator) -> Iterator[Shape]:
    """Its mouth is at x = 0, and its back is of thinner pipes."""
    white = Material(_white(random, 160) if random.random() < 0.93 else (225, 200, 50), gloss=0.2)
    pipes, cords = (white if random.random() < 0.75 else Material(_any(random)) for _ in range(2))
    radius, rod, half, top = random.uniform(0.044, 0.056), random.uniform(0.008, 0.032), 0.8, 0.85
    back, sloping = random.uniform(0.35, 0.55), random.random() < 0.2
    yield Shape(Kind.CAPSULE, white, (0.0, -half, top), (0.0, half, top), radius)
    for y in (-half, half):
        yield Shape(Kind.CYLINDER, white, (0.0, y, 0.0), (0.0, y, top), radius, "post")
    corner = 0.0 if sloping else back
    for a, b in pairwise([(0.0, -half, rod), (back, -half, rod), (back, half, rod), (0.0, half, rod)]):
        yield Shape(Kind.CAPSULE, pipes, a, b, rod)
        yield Shape(Kind.CAPSULE, pipes, (min(a[0], corner), a[1], top), (min(b[0], corner), b[1], top), rod)
    for y in (-half, half):
        yield Shape(Kind.CAPSULE, pipes, (back, y, rod), (corner, y, top), rod)
    if random.random() < 0.6:
        mesh, cord = random.uniform(0.05, 0.14), random.uniform(0.001, 0.0025)
        for p, q in pairwise([(0.0, -half), (back, -half), (back, half), (0.0, half)]):
            for z in np.arange(mesh, top, mesh).tolist():
                yield Shape(Kind.CAPSULE, cords, (*p, z), (*q, z), cord)
            for x, y in np.linspace(p, q, round(dist(p, q) / mesh)).tolist():
                yield Shape(Kind.CAPSULE, cords, (x, y, 0.0), (x, y, top), cord)


def _clutter(random: Generator, carpet: tuple[float, float], aisle: float) -> Iterator[Shape]:
    def paint() -> Material:
        return Material(_any(random), gloss=0.2)

    pieces = (
        *furniture.PIECES,
        furniture.table,
        furniture.chair,
        furniture.chair,
        _jumble,
        _jumble,
        _cable,
        _pillar,
    )
    for _ in range(random.integers(15, 75)):
        piece = pieces[random.integers(len(pieces))]
        on_field = piece in (furniture.person, furniture.bag, _cable) and random.random() < 0.35
        x, y = round_carpet(random, carpet, random.uniform(-0.15, aisle))
        x, y, facing = (
            (x * random.random(), y * random.random(), random.uniform(0, tau))
            if on_field
            else (x, y, atan2(-y, -x))
        )
        yield from furniture.placed(piece(random, paint), x, y, facing + random.normal(0, 0.4))


def _jumble(random: Generator, paint: furniture.Paint) -> Iterator[Shape]:
    """Sticks and lumps, which stand for whatever fills a lab's shelves."""
    high, materials = random.uniform(0.2, 1.3), [paint() for _ in range(3)]
    for number in range(random.integers(4, 16)):
        a = random.uniform((-0.15, -0.5, 0.02), (0.15, 0.5, high))
        b = abs(a + random.normal(0, 0.2, 3) * (random.random(3) < 0.5)) * np.sign(a)
        yield Shape(
            Kind.CAPSULE, materials[number % 3], tuple(a), tuple(b), 0.008 + 0.07 * random.random() ** 2
        )


def _cable(random: Generator, paint: furniture.Paint) -> Iterator[Shape]:
    x, y, heading, material = 0.0, 0.0, 0.0, paint()
    for _ in range(random.integers(5, 16)):
        heading += random.normal(0.2, 0.6)
        start, x, y = (x, y, 0.004), x + 0.12 * cos(heading), y + 0.12 * sin(heading)
        yield Shape(Kind.CAPSULE, material, start, (x, y, 0.004), 0.004)


def _pillar(random: Generator, paint: furniture.Paint) -> Iterator[Shape]:
    half = random.uniform(0.1, 0.3)
    yield Shape(Kind.WALL, paint(), (0.0, -half, 0.0), (0.0, half, 3.0), half * random.uniform(0.2, 1))
    yield Shape(Kind.CAPSULE, paint(), (0.0, 0.0, 0.1), (0.0, random.uniform(-2, 2), 2.5), 0.04)


def _panels(random: Generator, room: tuple[float, float, float]) -> Iterator[Panel]:
    """Rectangles of all sizes, the large behind the small. Some are rows of slats."""
    for wall in range(4):
        half = room[wall < 2]
        yield Panel(wall, (-half, half), (0.0, 0.1), _any(random))
        for size in sorted(random.uniform(0.3, 1.25, int(4 + 220 * random.random() ** 2)) ** 5, reverse=True):
            start, low, rgb = random.uniform(-half, half), max(0.0, random.uniform(-0.4, 1.8)), _any(random)
            wide, high = 0.03 + size * random.uniform(0.05, 1, 2)
            for slat in range(random.integers(2, 8) if random.random() < 0.15 else 1):
                right, up = (1.8 * slat * wide, 0.0) if wide < high else (0.0, 1.8 * slat * high)
                yield Panel(wall, (start + right, start + right + wide), (low + up, low + up + high), rgb)
