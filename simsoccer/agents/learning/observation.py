"""A robot's `World` as a vector of numbers, and its camera's image as an array."""

from math import atan2, cos, hypot, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.senses import GameState

Vector = NDArray[np.float32]
_MATES, _OPPONENTS = 3, 4
_FAR = float("inf")  # stands for the carpet's diagonal
_OLD = 5.0  # s, the greatest age of a ball
_NOWHERE = Vec2(0.0, 0.0)


class Entry(NamedTuple):
    name: str
    low: float
    high: float


def _flags(*names: str) -> list[Entry]:
    return [Entry(name, 0.0, 1.0) for name in names]


def _within(most: float, *names: str) -> list[Entry]:
    return [Entry(name, -most, most) for name in names]


def _robots(kind: str, count: int) -> list[Entry]:
    names = [f"{kind}{number}" for number in range(1, count + 1)]
    return [
        entry for n in names for entry in (*_flags(f"{n}_known"), *_within(_FAR, f"{n}_ahead", f"{n}_left"))
    ]


# docs/learning.md gives each entry's meaning, unit and frame.
BODY = (
    *_within(5.0, "speed_ahead", "speed_left"),
    *_within(10.0, "turning"),
    *_within(3.2, "head_pan", "head_tilt"),
    *_flags("holding", "busy", "penalized"),
)
ENTRIES = (
    *BODY,
    *_within(_FAR, "x", "y"),
    *_within(1.0, "heading_cos", "heading_sin"),
    Entry("position_sd", 0.0, 3.0),
    *_flags("ball_known"),
    Entry("ball_age", 0.0, _OLD),
    *_within(_FAR, "ball_ahead", "ball_left"),
    Entry("ball_distance", 0.0, _FAR),
    *_within(1.0, "ball_cos", "ball_sin"),
    *_within(10.0, "ball_speed_ahead", "ball_speed_left"),
    *_within(_FAR, "ball_x", "ball_y"),
    *_within(1.0, "shot_cos", "shot_sin"),
    *_within(_FAR, "their_goal_ahead", "their_goal_left", "our_goal_ahead", "our_goal_left"),
    *_flags("keeper", "time_left"),
    *_within(10.0, "goal_difference"),
    *_robots("mate", _MATES),
    *_robots("opponent", _OPPONENTS),
)
OBSERVATIONS = tuple(entry.name for entry in ENTRIES)


class ObservationBuilder:
    """Every array that it returns is new, and within `low` and `high`."""

    def __init__(self, league: League, *, body_only: bool = False) -> None:
        far = hypot(league.field.carpet_length, league.field.carpet_width)
        entries = BODY if body_only else ENTRIES
        self.low = np.array([-far if each.low == -_FAR else each.low for each in entries], np.float32)
        self.high = np.array([far if each.high == _FAR else each.high for each in entries], np.float32)
        self._body_only = body_only
        self.half_seconds, self._last_half_begun = league.rules.half_seconds, 0

    def read_clock(self, game: GameState) -> None:
        """A match may have other halves than its league. Before each, the clock shows how long it is."""
        if game.state == "playing":
            self._last_half_begun = game.half
        elif game.state == "initial" and game.half != self._last_half_begun and not game.shootout:
            self.half_seconds = max(game.seconds_left, 1)

    def vector(self, world: World) -> Vector:
        values = _body(world)
        if not self._body_only:
            pose, game = world.pose, world.game
            theirs, ours = pose.to_local(world.their_goal), pose.to_local(world.our_goal)
            values += pose.x, pose.y, cos(pose.theta), sin(pose.theta), world.position_sd
            values += _ball(world, theirs)
            values += theirs.x, theirs.y, ours.x, ours.y, world.is_keeper
            values += game.seconds_left / self.half_seconds, game.our_score - game.their_score
            values += _nearest(world, _MATES, opponents=False)
            values += _nearest(world, _OPPONENTS, opponents=True)
        vector = np.array(values, np.float32)
        return np.minimum(np.maximum(vector, self.low, out=vector), self.high, out=vector)


def _body(world: World) -> list[float]:
    sensors, rate = world.sensors, world.league.ticks_per_second
    step = sensors.odometry
    return [
        step.x * rate, step.y * rate, step.theta * rate, sensors.head_pan, sensors.head_tilt,
        world.holding, sensors.motion is not None, world.game.penalized,
    ]  # fmt: skip


def _ball(world: World, goal: Vec2) -> tuple[float, ...]:
    """Its own ball, or else the team's, or else the one that it last had."""
    ball, last = world.ball, world.last_ball
    if ball is not None:
        known, age, local, velocity, place = 1.0, ball.age, ball.local, ball.velocity, ball.position
    elif world.team_ball is not None:
        known, age, velocity, place = 0.5, _OLD if last is None else last.age, _NOWHERE, world.team_ball
        local = world.pose.to_local(place)
    elif last is not None:
        known, age, local, velocity, place = 0.0, last.age, last.local, _NOWHERE, last.position
    else:
        return (0.0, _OLD, *[0.0] * 11)
    bearing, shot = atan2(local.y, local.x), atan2(goal.y - local.y, goal.x - local.x)
    return (
        known, age, local.x, local.y, hypot(local.x, local.y), cos(bearing), sin(bearing),
        velocity.x, velocity.y, place.x, place.y, cos(shot), sin(shot),
    )  # fmt: skip


def _nearest(world: World, count: int, *, opponents: bool) -> list[float]:
    values: list[float] = []
    if world.obstacles:
        places = [
            world.pose.to_local(each.position) for each in world.obstacles if each.opponent == opponents
        ]
        for place in sorted(places, key=lambda place: place.length)[:count]:
            values += 1.0, place.x, place.y
    return values + [0.0] * (3 * count - len(values))
