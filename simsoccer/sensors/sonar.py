"""Sonar: the nearest robot, wall, post or net in each of two cones. The ball and the carpet give no echo."""

from collections.abc import Sequence
from math import cos, hypot, radians, sin, tan

import numpy as np

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import RandomBuffers, stream
from simsoccer.core.records import Record, as_table, records, width
from simsoccer.core.robot import RobotModel
from simsoccer.core.stateful import Stateful
from simsoccer.sensors.percepts import walls
from simsoccer.sensors.sight_records import Wall

_NOTHING = 1e3  # m


class _Sonar(Record):
    """A robot's build. Without a sonar, only the first two count."""

    standing: float  # m, its height
    lying: float
    height: float = 0.0  # m, of the sonar
    aside: float = 0.0  # rad
    half_cone: float = 0.0
    sd: float = 0.0  # as a share of the distance
    shortest: float = 0.0  # m
    longest: float = 0.0


class _Robot(Record):
    x: float
    y: float
    theta: float
    fallen: float  # 0 if upright
    present: float  # 1 or 0


class SonarModel(Stateful):
    STATE = ("_buffers",)

    def __init__(
        self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int, noise: float
    ) -> None:
        self._without = [index for index, model in enumerate(models) if model.sonar is None]
        self._buffers = RandomBuffers([stream(seed, "sonar", player.name) for player in players], 2)
        self._sonars = as_table([_build(model, noise) for model in models], _Sonar)
        radii = [(model.body.chest + model.body.half_width) / 2 for model in models]
        self._things = as_table(
            [Wall(0.0, 0.0, 0.0, 0.0, radius, 0.0) for radius in radii] + walls(league), Wall
        )
        self._robots, self._readings = np.zeros(len(models) * width(_Robot)), np.zeros((2, len(models)))

    def listen(self, world: WorldState, penalties: Sequence[object]) -> list[tuple[float, ...]]:
        """For each robot its left and right reading, or none if it has no sonar."""
        values: list[float] = []
        for robot, penalty in zip(world.robots, penalties, strict=True):
            values += robot.x, robot.y, robot.theta, robot.fallen, 1.0 if penalty is None else 0.0
        self._robots[:] = values
        buffers = self._buffers
        buffers.tick()
        _listen(self._robots, self._sonars, self._things, buffers.normals, buffers.used, self._readings)
        readings: list[tuple[float, ...]] = list(zip(*self._readings.tolist(), strict=True))
        for index in self._without:
            readings[index] = ()
        return readings


def _build(model: RobotModel, noise: float) -> _Sonar:
    heights = model.body.height, 2 * model.body.half_width
    if (sonar := model.sonar) is None:
        return _Sonar(*heights)
    aside, half_cone = radians(sonar.aside_deg), radians(sonar.cone_deg) / 2
    return _Sonar(*heights, sonar.height, aside, half_cone, noise * model.noise.sonar, *sonar.range)


@kernel
def _listen(
    robot_table: Floats, sonar_table: Floats, things: Floats, normals: Floats, used: Ints, readings: Floats
) -> None:
    """The first rows of `things` are the robots."""
    robots, sonars = records(robot_table, _Robot), records(sonar_table, _Sonar)
    for index, robot in enumerate(robots):
        thing, build = records(things, Wall)[index], sonars[index]
        thing.x0, thing.y0, thing.x1, thing.y1 = robot.x, robot.y, robot.x, robot.y
        thing.height = (build.lying if robot.fallen else build.standing) if robot.present else -_NOTHING
    for me, robot in enumerate(robots):
        sonar = sonars[me]
        for side in range(2 if sonar.longest else 0):
            axis = robot.theta + (1 - 2 * side) * sonar.aside
            distance = _echo(things, me, robot.x, robot.y, sonar.height, axis, sonar.half_cone)
            distance *= max(0.1, 1 + sonar.sd * normals[me, used[me]])
            readings[side, me] = min(max(distance, sonar.shortest), sonar.longest)
            used[me] += 1


@kernel
def _echo(things: Floats, me: int, x: float, y: float, z: float, axis: float, half: float) -> float:
    """The distance along the ground to the nearest thing in a cone."""
    c, s, edge_c, edge_s, slope = cos(axis), sin(axis), cos(half), sin(half), tan(half)
    nearest = _NOTHING
    for i, thing in enumerate(records(things, Wall)):
        x0, y0, radius = thing.x0 - x, thing.y0 - y, thing.radius
        dx, dy = thing.x1 - thing.x0, thing.y1 - thing.y0
        x0, y0, dx, dy = c * x0 + s * y0, c * y0 - s * x0, c * dx + s * dy, c * dy - s * dx
        low, high = 0.0, 1.0  # the shares of its length between which it is inside both of the cone's edges
        for side in (1.0, -1.0):
            inside, gain = edge_s * x0 - side * edge_c * y0 + radius, edge_s * dx - side * edge_c * dy
            if gain > 0:
                low = max(low, -inside / gain)
            elif gain < 0:
                high = min(high, -inside / gain)
            elif inside < 0:
                high = -1.0
        if i == me or low > high:
            continue
        share = max(low, min(high, -(x0 * dx + y0 * dy) / max(dx * dx + dy * dy, 1e-12)))
        distance = hypot(x0 + share * dx, y0 + share * dy) - radius
        reached = (z - thing.height) / slope  # Nearer than this, the cone passes over it.
        farthest = max(hypot(x0 + low * dx, y0 + low * dy), hypot(x0 + high * dx, y0 + high * dy)) + radius
        if x0 + share * dx > 0 and reached <= farthest:
            nearest = min(nearest, max(distance, reached))
    return nearest
