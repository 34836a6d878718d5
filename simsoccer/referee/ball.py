"""The ball in play: who touched it last, whether it has left the field, and where it comes back in."""

from math import copysign, hypot, inf
from typing import Literal

from msgspec import Struct

from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.ground_truth import BallState, WorldState
from simsoccer.referee.lineup import Lineup


class Exit(Struct, frozen=True, gc=False):
    """How and where the whole ball left the field."""

    over: Literal["goal", "end_line", "side_line"]
    position: Vec2

    @property
    def end(self) -> int:
        return 1 if self.position.x > 0 else -1


class BallWatch:
    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        league = lineup.league
        self._goal_line = league.field.length / 2
        self._half_mouth = league.goals.width / 2
        # The ball's centre is past these once all of it is past a line's outer edge.
        margin = league.field.line_width / 2 + league.ball.radius
        self._out_x = league.field.length / 2 + margin
        self._out_y = league.field.width / 2 + margin
        self.last_touch: int | None = None
        self.previous: BallState | None = None  # a tick ago
        self._came_through_mouth = False

    def placed(self, position: Vec2) -> None:
        self.last_touch = None
        self.previous = BallState(position.x, position.y)
        self._came_through_mouth = False

    def follow(self, world: WorldState) -> Exit | None:
        """Take in one tick of play."""
        ball = world.ball
        before = self.previous or self._first_sight(ball)
        self.previous = ball
        if world.touches or world.kicker is not None or ball.holder is not None:
            self.last_touch = self._toucher(world)
        depth = abs(ball.x)
        if depth <= self._goal_line and abs(ball.y) <= self._out_y:
            return None

        if depth > self._goal_line and copysign(1.0, ball.x) * before.x <= self._goal_line:
            crossing = _along(before, ball, _share_until(before.x, ball.x, self._goal_line))
            self._came_through_mouth = abs(crossing.y) < self._half_mouth
        until_end = _share_until(before.x, ball.x, self._out_x)
        until_side = _share_until(before.y, ball.y, self._out_y)
        if until_side < until_end:
            return Exit("side_line", _along(before, ball, until_side))
        if until_end == inf:
            return None
        holder = ball.holder
        carried_in = holder is not None and self._lineup.ends[holder] * ball.x > 0
        if carried_in:
            self.last_touch = holder
        scored = self._came_through_mouth and not carried_in
        return Exit("goal" if scored else "end_line", _along(before, ball, until_end))

    def _first_sight(self, ball: BallState) -> BallState:
        """Where the ball came from, in a match that opens in play."""
        tick = self._lineup.league.tick
        before = BallState(ball.x - ball.vx * tick, ball.y - ball.vy * tick)
        self._came_through_mouth = abs(before.x) <= self._out_x and abs(before.y) < self._half_mouth
        return before

    def _toucher(self, world: WorldState) -> int | None:
        if world.kicker is not None:
            return world.kicker
        ball, touches, players = world.ball, world.touches, self._lineup.players
        if ball.holder is not None:
            return ball.holder
        if len(touches) == 1:
            return touches[0]
        if len({players[index].side for index in touches}) > 1:
            return None
        robots = world.robots
        return min(
            touches,
            key=lambda index: (
                hypot(robots[index].x - ball.x, robots[index].y - ball.y),
                players[index].number,
            ),
        )


def throw_in_point(lineup: Lineup, out: Exit, last_touch: int | None) -> Vec2:
    rules, field = lineup.league.rules.throw_in, lineup.league.field
    attacks = 0 if last_touch is None else lineup.ends[last_touch]
    across = copysign(1.0, out.position.y or out.end)
    if rules is None:  # Within walls: near where it was, but not before a goal.
        end = field.length / 2 - field.penalty_area_depth
        return Vec2(clamp(out.position.x, -end, end), across * (field.width + field.penalty_area_width) / 4)
    if out.over == "side_line":
        x = clamp(out.position.x - attacks * rules.setback, -rules.line_end_x, rules.line_end_x)
    elif attacks == 0:
        x = out.end * rules.line_end_x
    elif attacks == out.end:
        x = 0.0
    else:
        return Vec2(out.end * rules.corner[0], across * rules.corner[1])
    return Vec2(x, across * rules.line_y)


def _share_until(before: float, after: float, limit: float) -> float:
    """How much of a step passes until it is beyond +-limit; infinite if it ends within them."""
    if abs(after) <= limit:
        return inf
    edge = copysign(limit, after)
    return 0.0 if before / edge >= 1 else (edge - before) / (after - before)


def _along(before: BallState, after: BallState, share: float) -> Vec2:
    return Vec2(before.x + share * (after.x - before.x), before.y + share * (after.y - before.y))
