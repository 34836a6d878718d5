"""Planar physics on pymunk, with walks and kicks taken from the robot's file."""

from collections.abc import Sequence
from math import ceil, copysign, cos, hypot, pi, sin
from typing import Any

import pymunk

from simsoccer.core.command import Command
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import ON_BACK, ON_FRONT, BallState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.stateful import Stateful
from simsoccer.physics import shapes
from simsoccer.physics.actuators import Actuators
from simsoccer.physics.ball import RollingBall, WallSlopes
from simsoccer.physics.bulk import Bodies
from simsoccer.physics.handling import BallHandling
from simsoccer.physics.solver_memory import SolverMemory
from simsoccer.physics.walker import Outline, Walker

# s. At its top speed the ball moves less than its radius in a step, so it cannot skip a wall.
_LONGEST_STEP = 1 / 120
_STUMBLE_EVERY = 15  # ticks between two draws of whether a walking robot falls
# A light ball between heavy robots needs many more solver rounds, or it sinks into them.
_ROUNDS, _ROUNDS_IN_A_SQUEEZE = 10, 60


class PlanarPhysics(Stateful):
    """Implements `Physics`."""

    STATE = (
        "_ball",
        "_actuators",
        "_walkers",
        "_handling",
        "_balance",
        "_ticks",
        "_squeezed",
        "_touches",
        "_kicker",
        "_contacts",
        "_stepped",
    )

    def __init__(self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int):
        self._tick = league.tick
        longest = min(_LONGEST_STEP, league.ball.radius / league.ball.top_speed)
        self._substeps = ceil(self._tick / longest - 1e-9)
        self._space = space = shapes.build_space(league)
        self._ball = RollingBall(space, league.ball)
        self._slopes = WallSlopes(league) if league.field.wall_return else None
        self._actuators = Actuators(
            models, league.tick, [stream(seed, "slip", each.name) for each in players]
        )
        self._balance = [stream(seed, "falls", player.name) for player in players]
        self._stumblers = [index for index, model in enumerate(models) if model.falls.walking]
        self._ticks = 0
        self._walkers = [
            Walker(space, model, league, row, balance)
            for model, row, balance in zip(models, self._actuators.robots, self._balance, strict=True)
        ]
        generators = [stream(seed, "handling", player.name) for player in players]
        self._handling = BallHandling(space, self._ball, self._walkers, generators, stream(seed, "ties"))
        self._index_of = {walker.body.id: index for index, walker in enumerate(self._walkers)}
        self._bodies = bodies = Bodies(space)
        self._drive_rows = bodies.rows([walker.drive for walker in self._walkers])
        self._body_rows = bodies.rows([walker.body for walker in self._walkers])
        self._ball_row, self._ball_id = int(bodies.rows([self._ball.body])[0]), self._ball.body.id

        self._hits: list[int] = []  # The ids of the bodies that the ball met in this tick.
        self._squeezed = False
        self._touches: tuple[int, ...] = ()
        self._kicker: int | None = None
        self._contacts: tuple[tuple[int, int], ...] = ()
        self._stepped: list[Outline] = []  # as they were in the last step; none before the first
        self._solver = SolverMemory(space)
        space.on_collision(shapes.BALL, None, pre_solve=_record_hit, data=self._hits)

    def step(self, commands: Sequence[Command]) -> WorldState:
        walkers, bodies = self._walkers, self._bodies
        wishes: list[float] = []
        for walker, command in zip(walkers, commands, strict=True):
            wishes += walker.obey(command)
        self._actuators.follow(wishes, bodies.read_velocities(), self._drive_rows)
        bodies.write_velocities()
        handled = self._handling.act()

        advance, seconds = self._space.step, self._tick / self._substeps
        for _ in range(self._substeps):
            advance(seconds)
        states, self._stepped = bodies.read_states(), [walker.outline for walker in walkers]
        for walker, now in zip(walkers, self._actuators.locate(states, self._body_rows), strict=True):
            walker.now, walker.left_paw, walker.right_paw = now, False, False
        bumped = bool(self._hits)
        self._ball.settle(states[self._ball_row].tolist(), bumped=bumped)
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
        self._ticks += 1
        if self._stumblers and not self._ticks % _STUMBLE_EVERY:
            self._maybe_stumble()
        return self.state()

    def _note_touches(self, handler: int | None) -> None:
        robots = [handler, self._handling.holder, *map(self._index_of.get, self._hits)]
        self._hits.clear()
        self._touches = tuple(sorted({index for index in robots if index is not None}))
        self._handling.check_grip(self._touches, self._contacts, self._tick)

    def _find_contacts(self) -> tuple[tuple[int, int], ...]:
        """The pairs of robots that touch. Also presses the paw switches."""
        pairs = []
        for (first, second, count), points in self._bodies.contacts():
            if not count or self._ball_id in (first, second):
                continue
            robots = [self._index_of[body] for body in (first, second) if body in self._index_of]
            for index in robots:
                for at in range(0, 2 * count, 2):
                    self._walkers[index].feel(Vec2(points[at], points[at + 1]))
            if len(robots) == 2:
                pairs.append((min(robots), max(robots)))
        return tuple(sorted(set(pairs))) if pairs else ()

    def _maybe_topple(self, index: int, by: int) -> None:
        """A robot may be tipped over by one that walks into its side, and a biped from any direction."""
        victim, pusher = self._walkers[index], self._walkers[by]
        if victim.fallen or not victim.model.falls.rate:
            return
        at, angle = victim.pose.to_local(pusher.pose), pusher.now.theta - victim.now.theta
        side = 1 if at.y > 0 else -1
        if victim.model.falls.back_get_up_duration is not None and abs(at.x) > abs(at.y):
            side, angle = (ON_FRONT if at.x > 0 else ON_BACK), angle + pi / 2
        push = -copysign(1.0, side) * (pusher.now.forward * sin(angle) + pusher.now.left * cos(angle))
        chance = victim.model.falls.rate * push / pusher.model.walk.forward * self._tick
        if chance > 0 and self._balance[index].random() < chance:
            self.knock_over(index, -side)

    def _maybe_stumble(self) -> None:
        for index in self._stumblers:
            walker, balance = self._walkers[index], self._balance[index]
            pace = hypot(walker.now.forward, walker.now.left) / walker.model.walk.forward
            if pace and balance.random() < walker.model.falls.walking * pace * _STUMBLE_EVERY * self._tick:
                self.knock_over(index, ON_FRONT if balance.random() < 0.5 else ON_BACK)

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

    def give_ball(self, index: int) -> None:
        self.place_ball(self._handling.held_place(index), Vec2(0.0, 0.0))
        self._handling.take_hold(index)

    def place_robot(self, index: int, pose: Pose) -> None:
        if self._handling.holder == index:
            self._handling.let_go()
        self._walkers[index].place(pose)

    def knock_over(self, index: int, side: int, *, back: bool = False) -> None:
        self.place_robot(index, self._walkers[index].pose)
        self._walkers[index].fallen = side

    def snapshot(self) -> Any:
        outlines = [walker.outline for walker in self._walkers]
        bodies = self._bodies.snapshot()
        return super().snapshot(), self._handling.holder, outlines, bodies, self._solver.snapshot()

    def restore(self, snapshot: Any) -> None:
        state, holder, outlines, bodies, solver = snapshot
        self._handling.let_go()
        super().restore(state)
        if holder is not None:
            self._handling.take_hold(holder)
        # Only a step makes contacts, so one is taken from rest where the last one ended.
        for walker, outline in zip(self._walkers, self._stepped, strict=False):
            walker.set_outline(outline)
        self._bodies.rest_as_after_last_step(bodies)
        self._solver.forget_overlaps()
        self._space.step(self._tick / self._substeps)
        self._hits.clear()
        for walker, outline in zip(self._walkers, outlines, strict=True):
            walker.set_outline(outline)
        self._bodies.restore(bodies)
        self._solver.restore(solver)
        self._space.iterations = _ROUNDS_IN_A_SQUEEZE if self._squeezed else _ROUNDS


def _record_hit(arbiter: pymunk.Arbiter, _space: pymunk.Space, hits: Any) -> None:
    """Only records: pymunk swallows what a callback raises."""
    hits.append(arbiter.bodies[1].id)
