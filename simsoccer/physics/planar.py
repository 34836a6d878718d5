"""Planar physics on pymunk, with walks and kicks taken from the robot's file."""

from collections.abc import Sequence
from math import ceil, cos, sin
from typing import Any

import pymunk

from simsoccer.core.command import Command
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league import League
from simsoccer.core.randomness import Normals, stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.world import BallState, Player, WorldState
from simsoccer.physics import shapes
from simsoccer.physics.ball import RollingBall, WallSlopes
from simsoccer.physics.handling import BallHandling
from simsoccer.physics.walker import Walker

# s. At its top speed the ball moves less than its radius in a step, so it cannot skip a wall.
_LONGEST_STEP = 1 / 120
# A light ball between heavy robots needs many more solver rounds, or it sinks into them.
_ROUNDS, _ROUNDS_IN_A_SQUEEZE = 10, 60


class PlanarPhysics:
    """Implements `Physics`."""

    def __init__(self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int):
        self._tick = league.tick
        longest = min(_LONGEST_STEP, league.ball.radius / league.ball.top_speed)
        self._substeps = ceil(self._tick / longest - 1e-9)
        self._space = space = shapes.build_space(league)
        self._ball = RollingBall(space, league.ball)
        self._slopes = WallSlopes(league) if league.field.wall_return else None
        self._walkers = [
            Walker(space, model, league, Normals(stream(seed, "slip", player.name)))
            for player, model in zip(players, models, strict=True)
        ]
        luck = [stream(seed, "handling", player.name) for player in players]
        self._handling = BallHandling(space, self._ball, self._walkers, luck, stream(seed, "ties"))
        self._balance = [stream(seed, "falls", player.name) for player in players]
        self._index_of = {walker.body: index for index, walker in enumerate(self._walkers)}

        # Robots can only touch something when they are this near each other, or outside this rectangle.
        radius = max((model.body.radius for model in models), default=0.0)
        self._near_squared = (2 * radius) ** 2
        self._open_x = league.field.length / 2 - radius
        self._open_y = min((abs(b.position[1]) - b.radius for b in league.beacons), default=1e9) - radius
        if league.field.wall_height:
            self._open_y = league.field.width / 2 - league.field.corner_cut - 1.5 * radius
        if league.goals.frame:
            self._open_x -= league.goals.frame.post_radius

        self._hits: list[pymunk.Body] = []  # What the ball met in this tick.
        self._squeezed = False
        self._touches: tuple[int, ...] = ()
        self._kicker: int | None = None
        self._contacts: tuple[tuple[int, int], ...] = ()
        space.on_collision(shapes.BALL, None, pre_solve=_record_hit, data=self._hits)

    def step(self, commands: Sequence[Command]) -> WorldState:
        for walker, command in zip(self._walkers, commands, strict=True):
            walker.obey(command)
        handled = self._handling.act()

        advance, seconds = self._space.step, self._tick / self._substeps
        for _ in range(self._substeps):
            advance(seconds)
        for walker in self._walkers:
            walker.read_pose()
        bumped = bool(self._hits)
        self._ball.settle(bumped=bumped)
        if bumped != self._squeezed:
            self._squeezed = bumped
            self._space.iterations = _ROUNDS_IN_A_SQUEEZE if bumped else _ROUNDS

        self._contacts = self._find_contacts()
        self._kicker = handled[0] if handled is not None and handled[1] else None
        self._touches = ()
        if bumped or handled is not None or self._handling.holder is not None:
            self._note_touches(None if handled is None else handled[0])
        if self._slopes is not None and not self._touches:
            self._slopes.roll_back(self._ball)
        for first, second in self._contacts:
            self._maybe_topple(first, second)
            self._maybe_topple(second, first)
        return self.state()

    def _note_touches(self, handler: int | None) -> None:
        robots = [handler, self._handling.holder, *map(self._index_of.get, self._hits)]
        self._hits.clear()
        self._touches = tuple(sorted({index for index in robots if index is not None}))
        self._handling.check_grip(self._touches, self._contacts, self._tick)

    def _find_contacts(self) -> tuple[tuple[int, int], ...]:
        """The pairs of robots that touch. Also presses the paw switches."""
        walkers, near = self._walkers, self._near_squared
        crowded: set[int] = set()
        for index, walker in enumerate(walkers):
            x, y = walker.x, walker.y
            if abs(x) > self._open_x or abs(y) > self._open_y:
                crowded.add(index)
            for other in walkers[:index]:
                dx, dy = other.x - x, other.y - y
                if dx * dx + dy * dy < near:
                    crowded.add(index)
        if not crowded:
            return ()
        pairs: set[tuple[int, int]] = set()
        for index in crowded:
            walkers[index].body.each_arbiter(self._note_contact, pairs)
        return tuple(sorted(pairs))

    def _note_contact(self, arbiter: pymunk.Arbiter, pairs: set[tuple[int, int]]) -> None:
        bodies = arbiter.bodies
        if self._ball.body in bodies:
            return
        robots = sorted(self._index_of[body] for body in bodies if body in self._index_of)
        for point in arbiter.contact_point_set.points:
            for index in robots:
                self._walkers[index].feel(Vec2(*point.point_a))
        if len(robots) == 2:
            pairs.add((robots[0], robots[1]))

    def _maybe_topple(self, index: int, by: int) -> None:
        """A robot may be tipped over by one that walks into its side."""
        victim, pusher = self._walkers[index], self._walkers[by]
        side = 1 if victim.pose.to_local(pusher.pose).y > 0 else -1
        angle = pusher.theta - victim.theta
        push = -side * (pusher.gait.forward * sin(angle) + pusher.gait.left * cos(angle))
        chance = victim.model.falls.rate * push / pusher.model.walk.forward * self._tick
        if chance > 0 and not victim.fallen and self._balance[index].random() < chance:
            self.knock_over(index, -side)

    def state(self) -> WorldState:
        ball = self._ball
        return WorldState(
            BallState(ball.x, ball.y, ball.vx, ball.vy, self._handling.holder),
            tuple([walker.state() for walker in self._walkers]),
            self._touches,
            self._kicker,
            self._contacts,
        )

    def place_ball(self, position: Vec2, velocity: Vec2) -> None:
        self._handling.let_go()
        self._ball.place(position)
        self._ball.roll(velocity)

    def place_robot(self, index: int, pose: Pose) -> None:
        if self._handling.holder == index:
            self._handling.let_go()
        self._walkers[index].place(pose)

    def knock_over(self, index: int, side: int) -> None:
        self.place_robot(index, self._walkers[index].pose)
        self._walkers[index].fallen = side


def _record_hit(arbiter: pymunk.Arbiter, _space: pymunk.Space, hits: Any) -> None:
    """Only records: pymunk swallows what a callback raises."""
    hits.append(arbiter.bodies[1])
