"""The one description of what there is to see, for any renderer."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import cos, sin

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.ground_truth import Posture, RobotState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.kinematics import MATERIALS
from simsoccer.sensors.camera.field_shapes import beacon_shapes, goal_shapes, line_shapes, wall_shapes
from simsoccer.sensors.camera.shapes import (
    BALLS,
    DARK,
    SHELL,
    TRIM,
    UNIFORMS,
    WHITE,
    Kind,
    Material,
    Shape,
)
from simsoccer.sensors.camera.surroundings import Surroundings, furnish


@dataclass(frozen=True, slots=True)
class Arrangement:
    """A scene at one moment.

    `rows` holds a `ShapeRow` for each shape. Marks on the floor come first.
    """

    rows: NDArray[np.float32]
    first_moving: int  # The rows from this one to the last robot's are the ones that move.
    ball: int  # its row
    bodies: list[tuple[int, int]]  # each robot's first row, and the row after its last


class Scene:
    """A carpet in `surroundings`, the shapes that are `fixed`, and those that `arrange` adds."""

    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        models: Sequence[RobotModel],
        seed: int,
        surroundings: Surroundings | None = None,
    ) -> None:
        self.carpet = league.field.carpet_length, league.field.carpet_width  # m
        self.surroundings = around = surroundings or furnish(league, seed)
        fixed = [
            *line_shapes(league, replace(WHITE, gloss=around.worn)),
            *goal_shapes(league), *beacon_shapes(league), *wall_shapes(league), *around.clutter,
        ]  # fmt: skip
        marks = [shape for shape in fixed if shape.kind == Kind.STRIP]
        solids = [shape for shape in fixed if shape.kind != Kind.STRIP]
        self.fixed = (*marks, *solids)
        self.ball = BALLS[league.ball.colour]
        moving = (self.ball, SHELL, DARK, *UNIFORMS.values())
        self.materials = tuple(dict.fromkeys((*moving, *(shape.material for shape in self.fixed), TRIM)))
        made = {id(model): KinematicModel(model) for model in {id(model): model for model in models}.values()}
        self.kinematic_models = [made[id(model)] for model in models]
        self.necks: dict[int, dict[int, float]] = {}  # by robot, for those whose joints are driven directly
        self.fixed_rows = shape_rows(self.fixed, self.materials)
        self._marks, self._solids = self.fixed_rows[: len(marks)], self.fixed_rows[len(marks) :]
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
        return Arrangement(rows, len(self._marks), ball, bodies)

    def refine(self, coarse: Arrangement, index: int, robot: RobotState, posture: Posture) -> Arrangement:
        """The same, with one robot in detail."""
        body, (first, last) = self.kinematic_models[index].shapes(robot, posture, True), coarse.bodies[index]
        body[:, 1] = self._outfits[index][body[:, 1].astype(np.intp)]
        rows = np.concatenate((coarse.rows[:first], body, coarse.rows[last:]), dtype=np.float32)
        more = len(rows) - len(coarse.rows)
        later = [(a + more, b + more) for a, b in coarse.bodies[index + 1 :]]
        return replace(coarse, rows=rows, bodies=[*coarse.bodies[:index], (first, last + more), *later])

    def rows_by_label(self, arrangement: Arrangement) -> dict[str, list[int]]:
        """The rows of the ball, of each goal and of each beacon's bands."""
        found = {"ball": [arrangement.ball]}
        for row, label in enumerate(self._labels, len(arrangement.rows) - len(self._labels)):
            if label and label != "neighbour":
                found.setdefault(label, []).append(row)
        return found

    def _outfit(self, uniform: Material) -> NDArray[np.float32]:
        worn = {"shell": SHELL, "dark": DARK, "trim": TRIM, "uniform": uniform}
        return np.array([self.materials.index(worn[name]) for name in MATERIALS], np.float32)


def shape_rows(shapes: Sequence[Shape], materials: Sequence[Material]) -> NDArray[np.float32]:
    numbers = {material: number for number, material in enumerate(materials)}
    return np.array([(s.kind, numbers[s.material], *s.a, *s.b, s.radius) for s in shapes], np.float32)
