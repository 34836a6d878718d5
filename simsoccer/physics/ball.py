"""The ball in the plane: it rolls, bounces, and is kept out of everything else."""

from math import hypot, inf, pi, sqrt, tau

import pymunk

from simsoccer.core.geometry import Vec2
from simsoccer.core.league import BallSpec, League
from simsoccer.core.stateful import Stateful
from simsoccer.physics import shapes

_FRICTION = 0.1  # A rolling ball grips little.
_AT_WALL = 0.01  # m of gap at which a ball still counts as against a wall
_RESCUE_DIRECTIONS = 16
_RESCUE_RINGS = 40
_FIXED_ONLY = pymunk.ShapeFilter(mask=shapes.FIXED)


class RollingBall(Stateful):
    STATE = ("x", "y", "vx", "vy")

    def __init__(self, space: pymunk.Space, spec: BallSpec) -> None:
        self.spec = spec
        self.x = self.y = self.vx = self.vy = 0.0
        self.body = pymunk.Body(spec.mass, inf)  # Its spin about the vertical is left out.
        self._space = space
        shape = pymunk.Circle(self.body, spec.radius)
        shape.filter, shape.collision_type = shapes.BALL_FILTER, shapes.BALL
        shape.elasticity, shape.friction = 1.0, _FRICTION
        rolling = shapes.friction_joint(space.static_body, self.body, spec.mass * spec.deceleration)
        space.add(self.body, shape, rolling)

    @property
    def position(self) -> Vec2:
        return Vec2(self.x, self.y)

    def place(self, position: Vec2) -> None:
        self.body.position = self.x, self.y = position.x, position.y
        self._space.reindex_shapes_for_body(self.body)

    def roll(self, velocity: Vec2) -> None:
        if velocity.length > self.spec.top_speed:
            velocity *= self.spec.top_speed / velocity.length
        self.body.velocity = self.vx, self.vy = velocity.x, velocity.y

    def settle(self, state: list[float], *, bumped: bool) -> None:
        """Take in (angle, x, y, vx, vy) after a tick, and undo what the solver got wrong in a hard hit."""
        before = self.x, self.y
        _, self.x, self.y, self.vx, self.vy = state
        if hypot(self.vx, self.vy) > self.spec.top_speed:
            self.roll(Vec2(self.vx, self.vy))
        if not bumped:
            return
        if self._walled_off(before, (self.x, self.y)):
            self.place(Vec2(*before))
            self.roll(Vec2(0.0, 0.0))
        if self._overlaps((self.x, self.y), self.spec.radius / 4):
            self._pop_out()

    def _walled_off(self, start: tuple[float, float], stop: tuple[float, float]) -> bool:
        return start != stop and self._space.segment_query_first(start, stop, 0, _FIXED_ONLY) is not None

    def _overlaps(self, point: tuple[float, float], radius: float) -> bool:
        return self._space.point_query_nearest(point, radius, shapes.BALL_FILTER) is not None

    def _pop_out(self) -> None:
        """Move to the nearest place that has room and is on this side of every wall."""
        here, radius = self.position, self.spec.radius
        for ring in range(1, _RESCUE_RINGS):
            for turn in range(_RESCUE_DIRECTIONS):
                there = here + Vec2.polar(ring * radius / 3, tau * turn / _RESCUE_DIRECTIONS)
                point = there.x, there.y
                if not self._overlaps(point, radius / 2) and not self._walled_off((here.x, here.y), point):
                    self.place(there)
                    return


class WallSlopes:
    """Sloped walls, on which a ball cannot come to rest."""

    def __init__(self, league: League) -> None:
        self._field = league.field
        self._reach = league.ball.radius + _AT_WALL
        self._speed = sqrt(2 * league.ball.deceleration * league.field.wall_return)
        self._walls = [(a, b, Vec2.polar(1.0, a.angle_to(b) + pi / 2)) for a, b in league.walls()]

    def roll_back(self, ball: RollingBall) -> None:
        """Send a slow ball that lies against a wall back towards the field."""
        if self._field.clearance(ball.x, ball.y) > self._reach or hypot(ball.vx, ball.vy) >= self._speed:
            return
        here, velocity = ball.position, Vec2(ball.vx, ball.vy)
        for start, stop, inwards in self._walls:
            foot = here.nearest_on_segment(start, stop)
            if here.distance_to(foot) <= self._reach and foot not in (start, stop):
                velocity += inwards * (self._speed - velocity.x * inwards.x - velocity.y * inwards.y)
                ball.roll(velocity)
