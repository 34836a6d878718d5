"""A league's lines, goals, walls and beacons, as shapes."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, pi, tau

import numpy as np

from simsoccer.core.geometry import Vec2
from simsoccer.core.league import GoalFrame, League
from simsoccer.sensors.camera.shapes import PAINTS, WHITE, Kind, Material, Shape

_CIRCLE_SIDES, _LONGEST_SIDE = 20, 0.1  # at least, and m
_NET_MESH, _NET_CORD = 0.13, 0.002  # m: between the cords, and their radius


def line_shapes(league: League, paint: Material) -> Iterator[Shape]:
    field = league.field
    half = field.line_width / 2
    sides = min(max(_CIRCLE_SIDES, ceil(tau * field.circle_radius / _LONGEST_SIDE)), 60)
    circle = [Vec2.polar(field.circle_radius, tau * k / sides) for k in range(sides + 1)]
    for a, b in (*field.lines(), *field.marks(), *pairwise(circle)):
        over = Vec2.polar(half, (b - a).angle)  # which fills the corners
        yield Shape(
            Kind.STRIP, paint, (a.x - over.x, a.y - over.y, 0.0), (b.x + over.x, b.y + over.y, 0.0), half
        )


def goal_shapes(league: League) -> Iterator[Shape]:
    goals = league.goals
    half = goals.wall_thickness / 2
    for end in (1, -1):
        colour = goals.colour(end)
        if goals.frame is not None:
            yield from _framed_goal(league, goals.frame, end)
            continue
        for a, b in league.goal_walls(end):
            over = Vec2.polar(half, (b - a).angle)
            start, stop = (a.x - over.x, a.y - over.y, 0.0), (b.x + over.x, b.y + over.y, goals.height)
            yield Shape(Kind.WALL, PAINTS[colour], start, stop, half, f"goal {colour}")


def _framed_goal(league: League, frame: GoalFrame, end: int) -> Iterator[Shape]:
    """Posts and crossbar. Behind them is a box of net, or a white triangle at each side and a sloping net."""
    goals, (left, right) = league.goals, league.posts(end)
    colour, top = goals.colour(end), goals.height
    material, label, bar = PAINTS[colour], f"goal {colour}", top - frame.crossbar_radius
    x, back = left.x, left.x + end * goals.depth
    yield Shape(Kind.CAPSULE, material, (x, left.y, bar), (x, right.y, bar), frame.crossbar_radius, label)
    for y in (left.y, right.y):
        yield Shape(Kind.CYLINDER, material, (x, y, 0.0), (x, y, top), frame.post_radius, label)
        for height in (0.0, min(goals.depth, top)) if frame.net == "sloping" else ():
            yield Shape(Kind.CAPSULE, WHITE, (x, y, height), (back, y, 0.0), goals.wall_thickness / 2)
    if frame.net == "box":
        yield from _net_box((x, back), (left.y, right.y), bar, goals.wall_thickness / 2)
        return
    columns, rows = (max(1, round(span / _NET_MESH)) for span in (2 * goals.post_y, top))
    for y in np.linspace(left.y, right.y, columns + 1).tolist():
        yield Shape(Kind.CAPSULE, WHITE, (x + end * frame.crossbar_radius, y, bar), (back, y, 0.0), _NET_CORD)
    for row in range(rows):
        along, z = back + (x + end * frame.crossbar_radius - back) * row / rows, bar * row / rows
        yield Shape(Kind.CAPSULE, WHITE, (along, left.y, z), (along, right.y, z), _NET_CORD)


def _net_box(xs: tuple[float, float], ys: tuple[float, float], top: float, rod: float) -> Iterator[Shape]:
    """Roof, back and both sides. The cords along its edges are the rods that carry it."""
    (front, back), (left, right) = xs, ys

    def cords(start: float, stop: float) -> Iterator[tuple[float, float]]:
        count = max(1, round(abs(stop - start) / _NET_MESH))
        for n in range(count + 1):
            yield start + (stop - start) * n / count, _NET_CORD if 0 < n < count else rod

    lines = [([(front, y, top), (back, y, top), (back, y, 0.0)], radius) for y, radius in cords(left, right)]
    for z, radius in cords(rod, top):
        sides = [(front, left, z), (back, left, z), (back, right, z), (front, right, z)]
        lines.append((sides if z < top - rod else sides[1:3], radius))
    for x, radius in list(cords(front, back))[1:-1]:
        lines.append(([(x, left, 0.0), (x, left, top), (x, right, top), (x, right, 0.0)], radius))
    for points, radius in lines:
        yield from (Shape(Kind.CAPSULE, WHITE, a, b, radius) for a, b in pairwise(points))


def wall_shapes(league: League) -> Iterator[Shape]:
    """Upright, with their faces where the slopes begin."""
    field = league.field
    half = field.wall_thickness / 2
    for a, b in league.walls():
        out = Vec2.polar(half, a.angle_to(b) - pi / 2)
        # Each runs on into the next, which closes the corner behind, and stops short of a goal's side.
        into_next, short = (
            field.wall_thickness * (0.414 if field.corner_cut else 1.0),
            -league.goals.wall_thickness / 2,
        )
        start, stop = (
            p
            + out
            + Vec2.polar(short if abs(p.y) < field.width / 2 - field.corner_cut else into_next, q.angle_to(p))
            for p, q in ((a, b), (b, a))
        )
        yield Shape(Kind.WALL, WHITE, (start.x, start.y, 0.0), (stop.x, stop.y, field.wall_height), half)


def beacon_shapes(league: League) -> Iterator[Shape]:
    for beacon in league.beacons:
        (x, y), top, band = beacon.position, beacon.height, beacon.band_height
        for material, low, high, label in (
            (WHITE, 0.0, top - 2 * band, ""),
            (PAINTS[beacon.bottom], top - 2 * band, top - band, beacon.label),
            (PAINTS[beacon.top], top - band, top, beacon.label),
        ):
            if high > low:
                yield Shape(Kind.CYLINDER, material, (x, y, low), (x, y, high), beacon.radius, label)
