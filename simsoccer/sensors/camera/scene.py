"""The one description of what there is to see, for any renderer."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, cos, pi, sin, tau

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import Posture, RobotState, WorldState
from simsoccer.core.league import GoalFrame, League
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.kinematics import MATERIALS
from simsoccer.sensors.camera.shapes import (
    BALLS,
    DARK,
    PAINTS,
    SHELL,
    TRIM,
    UNIFORMS,
    WHITE,
    Kind,
    Material,
    Shape,
)
from simsoccer.sensors.camera.surroundings import furnish

_CIRCLE_SIDES, _LONGEST_SIDE = 20, 0.1  # at least, and m
_NET_MESH, _NET_CORD = 0.13, 0.002  # m: between the cords, and their radius


@dataclass(frozen=True, slots=True)
class Arrangement:
    """A scene at one moment.

    `rows` holds a `ShapeRow` for each shape. Marks on the floor come first.
    """

    rows: NDArray[np.float32]
    ball: int  # its row
    bodies: list[tuple[int, int]]  # each robot's first row, and the row after its last


class Scene:
    """A carpet in `surroundings`, the shapes that are `fixed`, and those that `arrange` adds."""

    def __init__(
        self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int
    ) -> None:
        self.carpet = league.field.carpet_length, league.field.carpet_width  # m
        self.surroundings = furnish(league, seed)
        marks = list(_lines(league))
        solids = [*_goals(league), *_beacons(league), *_walls(league), *self.surroundings.clutter]
        self.fixed = (*marks, *solids)
        self.ball = BALLS[league.ball.colour]
        moving = (self.ball, SHELL, DARK, *UNIFORMS.values())
        self.materials = tuple(dict.fromkeys((*moving, *(shape.material for shape in self.fixed), TRIM)))
        made = {id(model): KinematicModel(model) for model in {id(model): model for model in models}.values()}
        self.kinematic_models = [made[id(model)] for model in models]
        self.necks: dict[int, dict[int, float]] = {}  # by robot, for those whose joints are driven directly
        self._marks, self._solids = self._rows(marks), self._rows(solids)
        self._labels = [shape.label for shape in solids]
        self._ball_radius = league.ball.radius
        self._shadow_radii = [1.4 * model.body.half_width for model in models]
        self._outfits = [self._outfit(UNIFORMS[player.side]) for player in players]

    def postures(self, world: WorldState, time: float) -> list[Posture]:
        return list(world.postures) or [
            self.kinematic_models[i].posture(robot, time, i, self.necks.get(i))
            for i, robot in enumerate(world.robots)
        ]

    def arrange(
        self,
        world: WorldState,
        postures: Sequence[Posture],
        benched: Collection[int] = (),
        *,
        detail: bool = False,
    ) -> Arrangement:
        """Everything in its place. Robots whose indices are in `benched` are left out."""
        x, y, radius = world.ball.x, world.ball.y, self._ball_radius
        loose = [(Kind.SHADOW, 0, x, y, 0.0, x, y, 0.0, 1.3 * radius)]
        robots: list[NDArray[np.floating]] = []
        for index, robot in enumerate(world.robots):
            if index in benched:
                robots.append(self._marks[:0])
                continue
            reach = self._shadow_radii[index]
            dx, dy = 0.6 * reach * cos(robot.theta), 0.6 * reach * sin(robot.theta)
            loose.append(
                (Kind.SHADOW, 0, robot.x - dx, robot.y - dy, 0.0, robot.x + dx, robot.y + dy, 0.0, reach)
            )
            robots.append(self.kinematic_models[index].shapes(robot, postures[index], detail))
        z = radius + world.ball.lift
        loose.append((Kind.CAPSULE, self.materials.index(self.ball), x, y, z, x, y, z, radius))
        rows = np.concatenate((self._marks, loose, *robots, self._solids), dtype=np.float32)
        ball = len(self._marks) + len(loose) - 1
        bodies, first = [], ball + 1
        for outfit, body in zip(self._outfits, robots, strict=True):
            last = first + len(body)
            rows[first:last, 1] = outfit[body[:, 1].astype(np.intp)]
            bodies.append((first, last))
            first = last
        return Arrangement(rows, ball, bodies)

    def refine(self, coarse: Arrangement, index: int, robot: RobotState, posture: Posture) -> Arrangement:
        """The same, with one robot in detail."""
        body, (first, last) = self.kinematic_models[index].shapes(robot, posture, True), coarse.bodies[index]
        body[:, 1] = self._outfits[index][body[:, 1].astype(np.intp)]
        rows = np.concatenate((coarse.rows[:first], body, coarse.rows[last:]), dtype=np.float32)
        more = len(rows) - len(coarse.rows)
        later = [(a + more, b + more) for a, b in coarse.bodies[index + 1 :]]
        return Arrangement(rows, coarse.ball, [*coarse.bodies[:index], (first, last + more), *later])

    def rows_by_label(self, arrangement: Arrangement) -> dict[str, list[int]]:
        """The rows of the ball, of each goal and of each beacon's bands."""
        found = {"ball": [arrangement.ball]}
        for row, label in enumerate(self._labels, len(arrangement.rows) - len(self._labels)):
            if label:
                found.setdefault(label, []).append(row)
        return found

    def _rows(self, shapes: Sequence[Shape]) -> NDArray[np.float32]:
        rows = [(s.kind, self.materials.index(s.material), *s.a, *s.b, s.radius) for s in shapes]
        return np.array(rows, np.float32)

    def _outfit(self, uniform: Material) -> NDArray[np.float32]:
        worn = {"shell": SHELL, "dark": DARK, "trim": TRIM, "uniform": uniform}
        return np.array([self.materials.index(worn[name]) for name in MATERIALS], np.float32)


def _lines(league: League) -> Iterator[Shape]:
    field = league.field
    half = field.line_width / 2
    sides = min(max(_CIRCLE_SIDES, ceil(tau * field.circle_radius / _LONGEST_SIDE)), 60)
    circle = [Vec2.polar(field.circle_radius, tau * k / sides) for k in range(sides + 1)]
    for a, b in (*field.lines(), *field.marks(), *pairwise(circle)):
        over = Vec2.polar(half, (b - a).angle)  # which fills the corners
        yield Shape(
            Kind.STRIP, WHITE, (a.x - over.x, a.y - over.y, 0.0), (b.x + over.x, b.y + over.y, 0.0), half
        )


def _goals(league: League) -> Iterator[Shape]:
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


def _walls(league: League) -> Iterator[Shape]:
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


def _beacons(league: League) -> Iterator[Shape]:
    for beacon in league.beacons:
        (x, y), top, band = beacon.position, beacon.height, beacon.band_height
        for material, low, high, label in (
            (WHITE, 0.0, top - 2 * band, ""),
            (PAINTS[beacon.bottom], top - 2 * band, top - band, beacon.label),
            (PAINTS[beacon.top], top - band, top, beacon.label),
        ):
            if high > low:
                yield Shape(Kind.CYLINDER, material, (x, y, low), (x, y, high), beacon.radius, label)
