"""What robots do to the ball on purpose: kick it, grab it, carry it and lose it."""

from collections.abc import Collection, Sequence
from math import hypot, radians, sqrt

import numpy as np
import pymunk

from simsoccer.core.geometry import Vec2
from simsoccer.core.robot import GRAB, RELEASE, Grab, Kick
from simsoccer.core.stateful import Stateful
from simsoccer.physics.ball import RollingBall
from simsoccer.physics.walker import Walker

_CLEARANCE = 0.004  # m between the chest and a held ball
_SLIPPED_OUT = 0.07  # m from its place under the chin, beyond which the ball is no longer held
_PULL_IN_SPEED = 0.5  # m/s at which a grab draws the ball to that place
_NUDGE = 0.25  # m that the ball rolls after a fluffed kick, or when it is knocked loose
_NUDGE_SCATTER = radians(35)


class BallHandling(Stateful):
    STATE = ("_generators", "_tie_breaker")

    def __init__(
        self,
        space: pymunk.Space,
        ball: RollingBall,
        walkers: Sequence[Walker],
        generators: Sequence[np.random.Generator],
        tie_breaker: np.random.Generator,
    ) -> None:
        self.holder: int | None = None
        self._space, self._ball, self._walkers = space, ball, walkers
        self._generators, self._tie_breaker = list(generators), tie_breaker
        self._grip: pymunk.PivotJoint | None = None

    def act(self) -> tuple[int, bool] | None:
        """Let the running motions meet the ball. Gives the robot that did, and whether it kicked."""
        if self.holder is not None and self._walkers[self.holder].motion == RELEASE:
            self.let_go()
        reaching = [
            (index, motion)
            for index, walker in enumerate(self._walkers)
            if walker.motion is not None and (motion := self._reaching(walker)) is not None
        ]
        if not reaching:
            return None
        # Chance, not the order of the robots, settles who comes first within a tick.
        index, motion = reaching[self._tie_breaker.integers(len(reaching))]
        for each, _ in reaching:
            self._walkers[each].spent = True
        if isinstance(motion, Kick):
            self._kick(index, motion)
        else:
            self._grab(index, motion)
        return index, isinstance(motion, Kick)

    def _reaching(self, walker: Walker) -> Kick | Grab | None:
        """The robot's kick or grab, if it meets the ball in this tick."""
        motion = walker.model.grab if walker.motion == GRAB else walker.model.kicks.get(walker.motion or "")
        if motion is None or walker.spent or not walker.in_window(motion):
            return None
        if walker.holding if isinstance(motion, Grab) else motion.needs_grab and not walker.holding:
            return None
        return motion if motion.area.holds(walker.pose.to_local(self._ball.position)) else None

    def _kick(self, index: int, kick: Kick) -> None:
        generators, heading = self._generators[index], self._walkers[index].pose.theta + kick.direction
        smothered = self.holder not in (None, index)
        self.let_go()
        if smothered or generators.random() < kick.fluffed:
            self._nudge(index, heading)
            return
        if kick.passes_under:
            self._walkers[index].let_ball_pass()
        distance = (
            kick.range * self._walkers[index].strength * max(0.1, generators.normal(1, kick.range_scatter))
        )
        self._send(distance, generators.normal(heading, radians(kick.direction_scatter_deg)))

    def _grab(self, index: int, grab: Grab) -> None:
        walker, ball = self._walkers[index], self._ball
        if self.holder is not None:  # Two heads on one ball: neither keeps it.
            self.let_go()
            self._nudge(index, walker.pose.theta)
        elif hypot(ball.vx, ball.vy) > grab.max_ball_speed:
            return
        elif self._generators[index].random() < grab.fumbled:
            self._nudge(index, walker.pose.theta)
        else:
            self.take_hold(index)

    def take_hold(self, index: int) -> None:
        walker = self._walkers[index]
        assert walker.model.grab is not None
        self._grip = pymunk.PivotJoint(walker.body, self._ball.body, (self._chin(walker), 0), (0, 0))
        self._grip.max_force, self._grip.max_bias = walker.model.grab.grip, _PULL_IN_SPEED
        self._space.add(self._grip)
        self.holder, walker.holding = index, True

    def held_place(self, index: int) -> Vec2:
        walker = self._walkers[index]
        return walker.pose.to_field(Vec2(self._chin(walker), 0.0))

    def _chin(self, walker: Walker) -> float:
        return walker.model.body.chest + self._ball.spec.radius + _CLEARANCE

    def _nudge(self, index: int, heading: float) -> None:
        self._send(_NUDGE, self._generators[index].normal(heading, _NUDGE_SCATTER))

    def _send(self, distance: float, heading: float) -> None:
        self._ball.roll(Vec2.polar(sqrt(2 * self._ball.spec.deceleration * distance), heading))

    def check_grip(self, touches: Collection[int], contacts: Sequence[tuple[int, int]], tick: float) -> None:
        """After a tick: the ball may have been wrenched, knocked or shaken out of its holder's grip."""
        index = self.holder
        if index is None:
            return
        walker = self._walkers[index]
        assert walker.model.grab is not None
        local = walker.pose.to_local(self._ball.position)
        if hypot(local.x - self._chin(walker), local.y) > _SLIPPED_OUT:
            self.let_go()
            return
        rate = walker.model.grab.knocked_loose * any(other != index for other in touches)
        rate += walker.model.grab.shaken_loose * any(index in pair for pair in contacts)
        if rate and self._generators[index].random() < rate * tick:
            self.let_go()
            self._nudge(index, walker.pose.theta)

    def let_go(self) -> None:
        if self.holder is not None and self._grip is not None:
            self._space.remove(self._grip)
            self._walkers[self.holder].holding = False
            self.holder = self._grip = None
