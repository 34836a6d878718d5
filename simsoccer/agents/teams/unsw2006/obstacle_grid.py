"""The shared obstacle grid: evidence of opponents in each cell, from all the team, fading with time."""

from math import cos, exp, floor, sin

from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import Params, param

_CELL = 0.15  # m
_INTERVAL = 0.19  # s between updates; frames in between show the same robots
_FORGOTTEN = 0.1
_SWEEP_BELOW = 0.4


class GridParams(Params):
    fades_in: float = param(1.0, unit="s", range=(0.2, 10.0), doc="Time in which evidence falls to a third.")
    heard_weight: float = param(0.6, range=(0.0, 2.0), doc="A team-mate's sighting against one's own.")
    enough: float = param(0.8, range=(0.1, 5.0), doc="Sightings that make a place count as taken.")


class ObstacleGrid:
    """Only cells with evidence are stored."""

    def __init__(self, params: GridParams) -> None:
        self._params = params
        self._cells: dict[tuple[int, int], float] = {}
        self._fade = 1.0  # It applies to every cell, and is multiplied in only now and then.
        self._counted: dict[int, Report] = {}
        self._updated = -1e9

    def update(self, world: World) -> None:
        passed = world.time - self._updated
        if passed < _INTERVAL:
            return
        self._updated, pose = world.time, world.pose
        self._fade *= exp(-passed / self._params.fades_in)
        if self._fade < _SWEEP_BELOW:
            fade, self._fade = self._fade, 1.0
            self._cells = {
                cell: left for cell, weight in self._cells.items() if (left := weight * fade) > _FORGOTTEN
            }
        for seen in world.percepts.robots:
            if seen.label != "teammate":
                direction = pose.theta + seen.bearing
                self._vote(
                    pose.x + seen.distance * cos(direction), pose.y + seen.distance * sin(direction), 1.0
                )
        for number, report in world.teammates.items():
            if self._counted.get(number) is not report:
                self._counted[number] = report
                for place in report.opponents:
                    self._vote(place.x, place.y, self._params.heard_weight)
        for opponent in () if world.sensors.truth is None else world.sensors.truth.opponents:
            self._vote(opponent.x, opponent.y, 1.0)

    def evidence(self, point: Vec2, radius: float) -> float:
        x, y, squared = point.x / _CELL - 0.5, point.y / _CELL - 0.5, (radius / _CELL) ** 2
        total = 0.0
        for (i, j), weight in self._cells.items():
            if (x - i) * (x - i) + (y - j) * (y - j) < squared:
                total += weight
        return total * self._fade

    def is_taken(self, point: Vec2, radius: float) -> bool:
        return self.evidence(point, radius) >= self._params.enough

    def _vote(self, x: float, y: float, weight: float) -> None:
        cell = floor(x / _CELL), floor(y / _CELL)
        self._cells[cell] = self._cells.get(cell, 0.0) + weight / self._fade
