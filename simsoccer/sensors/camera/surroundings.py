"""What lies beyond the carpet: a room, things on its walls, spectators and their belongings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from simsoccer.core.league import League
from simsoccer.core.randomness import stream
from simsoccer.sensors.camera.furniture import SKINS
from simsoccer.sensors.camera.shapes import CARPET, Kind, Material, Panel, Point3, Rgb, Shape

_AISLE = 1.6  # m from the carpet to the walls
_HEIGHT = 2.6  # m
_SPECTATORS, _BELONGINGS, _PANELS_PER_METRE = 8, 14, 2.5

# Near enough to the ball, the goals, the beacons, the uniforms and the carpet to be taken for them.
_MISLEADING: tuple[Rgb, ...] = (
    (248, 118, 34), (232, 104, 44), (236, 204, 64), (84, 150, 210), (236, 110, 156), (184, 42, 46),
    (36, 46, 100), (58, 122, 62),
)  # fmt: skip
_DRAB: tuple[Rgb, ...] = (
    (30, 30, 34), (64, 62, 66), (120, 116, 112), (210, 208, 200), (128, 92, 58), (176, 148, 108),
    (58, 76, 108),
)  # fmt: skip
FLOORS: tuple[Rgb, ...] = ((150, 128, 98), (112, 110, 108), (84, 82, 92), (164, 120, 76))
WALLS: tuple[Rgb, ...] = ((196, 188, 164), (184, 184, 180), (160, 164, 170))


@dataclass(frozen=True, slots=True)
class Sunlight:
    """A window's rectangle on the floor, crossed by the shadows of its bars."""

    centre: tuple[float, float]  # m
    heading: float  # rad
    size: tuple[float, float]  # half its length and width, in m
    pane: float  # m from bar to bar
    gain: float  # times the light around it


@dataclass(frozen=True, slots=True)
class Surroundings:
    room: Point3  # half its length, half its width, and its height, in m
    floor: Rgb
    wall: Rgb
    panels: tuple[Panel, ...]
    clutter: tuple[Shape, ...]
    carpet: Rgb = CARPET.rgb
    other_carpet: float | None = None  # m, the y of a neighbouring field's centre
    worn: float = 0.0  # the share of the lines' paint that is gone where they are worst
    mottle: float = 1.0  # times the usual blotches on floor and walls
    sunlight: tuple[Sunlight, ...] = ()
    look: Mapping[str, float] = field(default_factory=dict)  # those values of a `Look` that differ


def furnish(league: League, seed: int) -> Surroundings:
    generator, pitch = stream(seed, "surroundings"), league.field
    goal_back = pitch.length / 2 + league.goals.depth + league.goals.wall_thickness
    clear = max(pitch.carpet_length / 2, goal_back), pitch.carpet_width / 2
    clutter = [shape for _ in range(_SPECTATORS) for shape in _spectator(generator, clear)]
    # Every hall has some of each misleading colour.
    colours = _MISLEADING + tuple(pick(generator, _DRAB) for _ in range(_BELONGINGS - len(_MISLEADING)))
    clutter += [_belonging(generator, clear, Material(rgb, gloss=0.2)) for rgb in colours]
    room = clear[0] + _AISLE, clear[1] + _AISLE, _HEIGHT
    on_walls = tuple(panel for wall in range(4) for panel in panels(generator, wall, room[wall < 2]))
    return Surroundings(room, pick(generator, FLOORS), pick(generator, WALLS), on_walls, tuple(clutter))


def pick(generator: np.random.Generator, colours: tuple[Rgb, ...]) -> Rgb:
    return colours[generator.integers(len(colours))]


def any_colour(generator: np.random.Generator) -> Rgb:
    return pick(generator, _MISLEADING if generator.random() < 0.35 else _DRAB)


def _place(generator: np.random.Generator, clear: tuple[float, float], size: float) -> tuple[float, float]:
    """Somewhere in the aisle, for a thing that reaches `size` from its middle."""
    out, along = generator.uniform(size + 0.1, _AISLE - size), generator.uniform(-1.1, 1.1)
    sign = 1 if generator.random() < 0.5 else -1
    if generator.random() < clear[1] / sum(clear):
        return sign * (clear[0] + out), along * clear[1]
    return along * clear[0], sign * (clear[1] + out)


def _spectator(generator: np.random.Generator, clear: tuple[float, float]) -> Iterator[Shape]:
    x, y = _place(generator, clear, 0.4)
    facing = np.arctan2(-y, -x) + generator.uniform(-0.6, 0.6)
    c, s = float(np.cos(facing)), float(np.sin(facing))
    skin, shoes = Material(pick(generator, SKINS)), Material(any_colour(generator))
    legs = skin if generator.random() < 0.3 else Material(pick(generator, _DRAB))
    for side in (-0.11, 0.11):
        heel_x, heel_y = x - s * side, y + c * side
        toe = heel_x + 0.17 * c, heel_y + 0.17 * s, 0.035
        yield Shape(Kind.CAPSULE, shoes, (heel_x, heel_y, 0.04), toe, 0.045)
        yield Shape(
            Kind.CAPSULE, legs, (heel_x, heel_y, 0.13), (x - s * side / 2, y + c * side / 2, 0.9), 0.06
        )
    yield Shape(Kind.CAPSULE, Material(any_colour(generator)), (x, y, 1.0), (x, y, 1.32), 0.18)
    yield Shape(Kind.CAPSULE, skin, (x, y, 1.58), (x, y, 1.63), 0.09)


def _belonging(generator: np.random.Generator, clear: tuple[float, float], material: Material) -> Shape:
    """A bag, a bottle or a bin, or a box."""
    x, y = _place(generator, clear, 0.35)
    radius, height = generator.uniform(0.04, 0.13), generator.uniform(0.12, 0.45)
    dx, dy = generator.uniform(0.04, 0.15, 2) * generator.choice((-1, 1), 2)
    match generator.integers(3):
        case 0:
            return Shape(Kind.CAPSULE, material, (x - dx, y - dy, radius), (x + dx, y + dy, radius), radius)
        case 1:
            return Shape(Kind.CYLINDER, material, (x, y, 0.0), (x, y, height), radius)
    return Shape(Kind.WALL, material, (x - dx, y - dy, 0.0), (x + dx, y + dy, height), radius)


def panels(generator: np.random.Generator, wall: int, half: float) -> Iterator[Panel]:
    """The skirting board, then doors, cupboards, banners and posters, the large behind the small."""
    yield Panel(wall, (-half, half), (0.0, 0.1), pick(generator, _DRAB))
    for width in sorted(generator.uniform(0.3, 1.0, round(2 * half * _PANELS_PER_METRE)) ** 3, reverse=True):
        start = generator.uniform(-half, half)
        bottom = 0.0 if generator.random() < 0.45 else generator.uniform(0.2, 1.6)
        top = bottom + generator.uniform(0.15, 0.5 + 1.4 * width)
        yield Panel(wall, (start, start + width + 0.04), (bottom, top), any_colour(generator))
