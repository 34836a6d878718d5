"""Sonar: the nearest robot, wall, post or net in each of two cones. The ball and the carpet give no echo."""

from collections.abc import Sequence
from math import cos, hypot, radians, sin, tan

from msgspec.structs import astuple

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.geometry import clamp
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import Normals, stream
from simsoccer.core.records import as_table, records
from simsoccer.core.robot import RobotModel
from simsoccer.core.stateful import Stateful
from simsoccer.sensors.percepts import walls
from simsoccer.sensors.sight_records import Wall

_NOTHING = 1e3  # m


class SonarModel(Stateful):
    STATE = ("_normals",)

    def __init__(
        self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int, noise: float
    ) -> None:
        self._models, self._noise = models, noise
        self._normals = [Normals(stream(seed, "sonar", player.name)) for player in players]
        robots = [Wall(0.0, 0.0, 0.0, 0.0, radius=0.0, height=0.0)] * len(models)
        self._things = as_table(robots + walls(league), Wall)

    def listen(self, world: WorldState, penalties: Sequence[object]) -> list[tuple[float, ...]]:
        """For each robot its left and right reading, or none if it has no sonar."""
        for index, (robot, model) in enumerate(zip(world.robots, self._models, strict=True)):
            body = model.body
            height = 2 * body.half_width if robot.fallen else body.height
            top = height if penalties[index] is None else -_NOTHING
            radius = (body.chest + body.half_width) / 2
            self._things[index] = astuple(Wall(robot.x, robot.y, robot.x, robot.y, radius, top))
        return [self._readings(world, index) for index in range(len(self._models))]

    def _readings(self, world: WorldState, me: int) -> tuple[float, ...]:
        robot, model = world.robots[me], self._models[me]
        if (sonar := model.sonar) is None:
            return ()
        x, y, half, sd = float(robot.x), float(robot.y), radians(sonar.cone_deg) / 2, model.noise.sonar
        readings = []
        for side, normal in zip((1, -1), self._normals[me].take(2), strict=True):
            axis = robot.theta + side * radians(sonar.aside_deg)
            distance = _echo(self._things, me, x, y, sonar.height, axis, half)
            readings.append(clamp(distance * max(0.1, 1 + self._noise * sd * normal), *sonar.range))
        return tuple(readings)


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
