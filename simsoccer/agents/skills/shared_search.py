"""A search for the ball that the team shares without a word, from where each member is believed to be."""

from math import copysign, radians, tau

import numpy as np

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.stepping import SteppingParams, TakePlace
from simsoccer.agents.world.model import World
from simsoccer.core.command import Walk
from simsoccer.core.geometry import Vec2

_COLUMNS, _ROWS = 12, 8
_EVERY = 0.5  # s between two updates of the map
_SEES = 0.55  # of the camera's range, within which a ball would surely have shown
_STRAYED = 1.5  # m that a lost ball is expected to be from where it was last known


class SharedSearch:
    """Turn once round, and then walk to the likeliest place to which no team-mate is nearer."""

    def __init__(self, params: SteppingParams | None = None) -> None:
        self._take_place = TakePlace(params)
        self._cells: np.ndarray = np.empty(0)  # places on the field, as x + iy
        self._chances: np.ndarray = np.empty(0)
        self._last_tick = self._planned = -1e9
        self._goal, self._turned, self._side = Vec2(0.0, 0.0), 0.0, 1.0

    def tick(self, world: World, last_known: Vec2 | None = None) -> Action:
        """Run it while nobody knows the ball."""
        if world.time - self._last_tick > 2.0:
            self._begin(world, last_known)
        seconds, self._last_tick = min(world.time - self._last_tick, 0.3), world.time
        if world.time - self._planned >= _EVERY:
            self._planned = world.time
            self._plan(world)
        if self._turned < 0.6 * tau:  # The head covers the rest.
            self._turned += seconds * (rate := 0.7 * world.robot.walk.turn)
            world.note("SharedSearch", "turning on the spot")
            world.destination = None
            return Action(Walk(0.0, 0.0, self._side * rate))
        world.note("SharedSearch", "walking to a place that nobody has looked at")
        return self._take_place.tick(world, self._goal, self._goal)

    def _begin(self, world: World, last_known: Vec2 | None) -> None:
        field = world.field
        x, y = np.meshgrid(
            np.linspace(-0.47, 0.47, _COLUMNS) * field.length, np.linspace(-0.47, 0.47, _ROWS) * field.width
        )
        self._cells = x.ravel() + 1j * y.ravel()
        self._chances, self._turned = np.full(len(self._cells), 0.1), 0.0
        if last_known is not None:
            self._chances += np.exp(
                -0.5 * (np.abs(self._cells - complex(last_known.x, last_known.y)) / _STRAYED) ** 2
            )
            self._side = copysign(1.0, world.pose.bearing_to(last_known))

    def _plan(self, world: World) -> None:
        pose, cells, sight = world.pose, self._cells, _SEES * world.robot.camera.ball_range
        ways = (cells - complex(pose.x, pose.y)) * np.exp(-1j * pose.theta)
        own = np.abs(ways)
        self._chances *= np.where((own < sight) & (np.abs(np.angle(ways)) < radians(100)), 0.6, 1.0)
        nearest = np.full(len(cells), np.inf)
        for mate in world.teammates.values():
            away = np.abs(cells - complex(mate.pose.x, mate.pose.y))
            self._chances *= np.where(away < 0.7 * sight, 0.85, 1.0)
            nearest = nearest if mate.number == world.game.keeper else np.minimum(nearest, away)
        self._chances += 0.001  # It may have been moved since.
        loyalty = 1 + (np.abs(cells - complex(self._goal.x, self._goal.y)) < 0.1)
        best = cells[np.argmax(self._chances * loyalty * np.where(own <= nearest, 1.0, 0.1) / (2 + own))]
        self._goal = Vec2(float(best.real), float(best.imag))
