"""Play that goes nowhere: robots at a ball that stays put, or a ball that nobody touches."""

from collections.abc import Container
from math import hypot, sqrt
from typing import Literal

from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import Side, other_side
from simsoccer.referee.lineup import Lineup

_AT_BALL = 0.15  # m between the ball and the circle that holds a robot
_EXPLORED = 1.0  # m that a robot has to walk for that to count as progress
_LOOK_EVERY = 15  # ticks
_ROLLING = 0.02  # m/s, from which the ball is on its way


class StuckWatch:
    def __init__(self, lineup: Lineup) -> None:
        league, rules = lineup.league, lineup.league.rules.stuck
        self._progress = rules.progress
        self._local_limit = lineup.ticks(rules.local_seconds)
        self._global_limit = lineup.ticks(rules.global_seconds)
        # The longest that a ball can roll without making progress. One that moves for longer is jostled.
        self._longest_roll = lineup.ticks(sqrt(4 * rules.progress / league.ball.deceleration))
        self._reaches = [radius + league.ball.radius + _AT_BALL for radius in lineup.radii]
        self._anchor: Vec2 | None = None  # where the ball was when it last made progress
        self._crowded_ticks = 0  # since then, with a robot at the ball
        self._untouched_ticks = 0
        self._needs_first_touch = self._awaits_touch = rules.needs_first_touch

    def restart(self, *, kickoff: bool = False) -> None:
        """The ball has been placed."""
        if kickoff:
            self._awaits_touch = self._needs_first_touch
        self._anchor = None
        self._untouched_ticks = 0

    def note_touch(self) -> None:
        """One that `watch` was not shown."""
        self._awaits_touch = False

    def watch(self, world: WorldState, off: Container[int]) -> Literal["local", "global"] | None:
        """Take in one tick of play. A call that is due waits for a ball that is on its way."""
        ball = world.ball
        if world.touches or world.kicker is not None or ball.holder is not None:
            self._untouched_ticks, self._awaits_touch = 0, False
        elif not self._awaits_touch:
            self._untouched_ticks += 1
            if self._untouched_ticks >= self._global_limit and not _is_rolling(world):
                return "global"

        x, y, anchor = ball.x, ball.y, self._anchor
        if anchor is None or hypot(x - anchor.x, y - anchor.y) > self._progress:
            self._anchor, self._crowded_ticks = ball.position, 0
        reaches = self._reaches
        for index, robot in enumerate(world.robots):
            if hypot(robot.x - x, robot.y - y) <= reaches[index] and index not in off:
                self._crowded_ticks += 1
                overdue = self._crowded_ticks - self._local_limit
                if overdue < 0 or (overdue < self._longest_roll and _is_rolling(world)):
                    return None
                self._anchor = None
                return "local"
        return None


class SearchWatch(StuckWatch):
    """The whole game is stuck only while nobody walks anywhere, to the ball or in search of it."""

    def __init__(self, lineup: Lineup) -> None:
        super().__init__(lineup)
        self._places: list[Vec2] = []

    def watch(self, world: WorldState, off: Container[int]) -> Literal["local", "global"] | None:
        if self._untouched_ticks == 1:
            self._places = [robot.position for robot in world.robots]
        elif self._untouched_ticks % _LOOK_EVERY == _LOOK_EVERY - 1:
            for index, (robot, place) in enumerate(zip(world.robots, self._places, strict=True)):
                if (
                    place.distance_to(robot.pose) > _EXPLORED
                    and index not in off
                    and (robot.forward or robot.left)
                ):
                    self._untouched_ticks = 0
        return super().watch(world, off)


def _is_rolling(world: WorldState) -> bool:
    return world.kicker is not None or hypot(world.ball.vx, world.ball.vy) > _ROLLING


def kickoff_after_stuck(lineup: Lineup, ball_x: float, previous: Side) -> Side:
    """The side in whose half the ball lies; if it touches the halfway line, they take turns."""
    league = lineup.league
    if abs(ball_x) <= league.field.line_width / 2 + league.ball.radius:
        return other_side(previous)
    return lineup.attacker_of(-1 if ball_x > 0 else 1)
