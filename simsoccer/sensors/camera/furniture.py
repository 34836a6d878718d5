"""People and things that stand round a field, each at the origin and facing +x."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import cos, sin, tau

from numpy.random import Generator

from simsoccer.sensors.camera.shapes import Kind, Material, Point3, Rgb, Shape

Paint = Callable[[], Material]  # gives a new colour at each call
Piece = Callable[[Generator, Paint], Iterator[Shape]]

SKINS: tuple[Rgb, ...] = ((214, 150, 118), (180, 122, 88), (112, 74, 54))
_BLACK, _WHITE = Material((26, 26, 30)), Material((226, 226, 222))


def placed(shapes: Iterable[Shape], x: float, y: float, heading: float) -> Iterator[Shape]:
    c, s = cos(heading), sin(heading)

    def moved(point: Point3) -> Point3:
        return x + c * point[0] - s * point[1], y + s * point[0] + c * point[1], point[2]

    return (replace(shape, a=moved(shape.a), b=moved(shape.b)) for shape in shapes)


def person(random: Generator, paint: Paint) -> Iterator[Shape]:
    skin, shoes, shirt = Material(SKINS[random.integers(len(SKINS))]), paint(), paint()
    legs, sole = (
        (skin, _BLACK, _BLACK, paint())[random.integers(4)],
        _WHITE if random.random() < 0.5 else shoes,
    )
    for side in (-1, 1):
        x, y, out = (
            random.uniform(-0.15, 0.15),
            side * random.uniform(0.08, 0.18),
            side * random.uniform(0, 0.08),
        )
        knee = x / 2 + 0.03, (y + side * 0.08) / 2, 0.5
        yield Shape(Kind.CAPSULE, sole, (x, y, 0.0), (x + 0.19, y + out, 0.0), 0.048)
        yield Shape(Kind.CAPSULE, shoes, (x, y, 0.05), (x + 0.16, y + out, 0.03), 0.042)
        yield Shape(Kind.CAPSULE, legs, (x, y, 0.13), knee, 0.055)
        yield Shape(Kind.CAPSULE, legs, knee, (0.0, side * 0.08, 0.9), 0.075)
        yield Shape(Kind.CAPSULE, shirt, (0.0, side * 0.2, 1.38), (0.05, side * 0.24, 0.85), 0.045)
    yield Shape(Kind.CAPSULE, shirt, (0.0, 0.0, 1.0), (0.0, 0.0, 1.32), 0.17)
    yield Shape(Kind.CAPSULE, skin, (0.0, 0.0, 1.58), (0.0, 0.0, 1.63), 0.09)


def table(random: Generator, paint: Paint) -> Iterator[Shape]:
    half, deep, leg, legs = (
        random.uniform(0.4, 0.9),
        random.uniform(0.25, 0.4),
        random.uniform(0.012, 0.03),
        paint(),
    )
    yield Shape(Kind.WALL, paint(), (0.0, -half, 0.69), (0.0, half, 0.73), deep)
    for x in (leg - deep, deep - leg):
        for y in (leg - half, half - leg):
            yield Shape(Kind.CYLINDER, legs, (x, y, 0.0), (x, y, 0.7), leg)
    for y in random.uniform(-half, half, random.integers(3)).tolist():
        yield Shape(
            Kind.WALL, paint(), (0.0, y - 0.17, 0.73), (0.0, y + 0.17, random.uniform(0.8, 1.1)), 0.02
        )


def chair(random: Generator, paint: Paint) -> Iterator[Shape]:
    frame, cloth = paint(), _BLACK if random.random() < 0.6 else paint()
    for spoke in range(5):
        x, y = 0.28 * cos(tau * spoke / 5), 0.28 * sin(tau * spoke / 5)
        yield Shape(Kind.CAPSULE, frame, (0.0, 0.0, 0.11), (x, y, 0.07), 0.015)
        yield Shape(Kind.CAPSULE, _BLACK, (x, y, 0.028), (x, y, 0.028), 0.028)
    yield Shape(Kind.CYLINDER, frame, (0.0, 0.0, 0.1), (0.0, 0.0, 0.45), 0.025)
    yield Shape(Kind.CYLINDER, cloth, (0.0, 0.0, 0.43), (0.0, 0.0, 0.49), 0.24)
    yield Shape(Kind.WALL, cloth, (-0.24, -0.2, 0.58), (-0.24, 0.2, 0.98), 0.025)


def boxes(random: Generator, paint: Paint) -> Iterator[Shape]:
    """A stack of them."""
    low = 0.0
    for _ in range(random.integers(1, 4)):
        half, deep, high = random.uniform(0.08, 0.32, 3).tolist()
        yield Shape(Kind.WALL, paint(), (0.0, -half, low), (0.0, half, low + 1.4 * high), deep)
        low += 1.4 * high


def bag(random: Generator, paint: Paint) -> Iterator[Shape]:
    """Or a bottle."""
    radius, half = random.uniform(0.035, 0.14), random.uniform(0.02, 0.2)
    if radius < 0.06:
        yield Shape(Kind.CYLINDER, paint(), (0.0, 0.0, 0.0), (0.0, 0.0, 0.1 + half), radius)
    else:
        yield Shape(Kind.CAPSULE, paint(), (0.0, -half, radius), (0.0, half, radius), radius)


def board(random: Generator, paint: Paint) -> Iterator[Shape]:
    """A sponsor's, with a line of letters."""
    half, high, ink = random.uniform(0.5, 1.0), random.uniform(0.4, 0.7), paint()
    yield Shape(Kind.WALL, _WHITE, (0.0, -half, 0.0), (0.0, half, high), 0.015)
    size, low = random.uniform(0.05, 0.16), random.uniform(0.1, 0.25)
    for y in (size * (letter - 2.5) for letter in range(random.integers(3, 7))):
        top = low + size * random.uniform(0.8, 1.4)
        yield Shape(Kind.WALL, ink, (0.016, y, low), (0.016, y + size * random.uniform(0.3, 0.8), top), 0.002)


PIECES: tuple[Piece, ...] = (person, person, table, chair, boxes, bag, board, board)
