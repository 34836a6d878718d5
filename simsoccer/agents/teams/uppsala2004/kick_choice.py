"""Which kick suits the robot's place and angle."""

from math import hypot, inf, radians

from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, wrap

_UNRELIABLE = 0.3  # share of fluffed kicks
_CONTESTED = 0.4  # m from the ball to an opponent
_WAITING, _WAITING_CONTESTED = 0.05, 0.4  # m of miss that a second before the ball leaves is worth


def target_from(world: World, ball: Vec2) -> Vec2:
    """The goal; but from a far corner, where the goal is a slit, the space before it."""
    goal = world.their_goal
    slit = abs(ball.y) - world.league.goals.width / 2 > 1.5 * max(goal.x - ball.x, 0.1)
    return Vec2(goal.x - 0.4, 0.0) if slit else goal


def turn_to_target(world: World, ball: Vec2) -> float:
    """How far the line from robot to ball is from pointing at the target."""
    return wrap(ball.angle_to(target_from(world, ball)) - world.pose.position.angle_to(ball))


def best_kick(world: World, ball: Vec2, turn: float, degrees: float, seconds: float = inf) -> str | None:
    """The kick that leaves the ball nearest to the target, which lies `turn` to the left.

    Only those count that go within `degrees` of it, and meet the ball within `seconds`.
    """
    target = target_from(world, ball)
    distance = ball.distance_to(target)
    waiting = _WAITING_CONTESTED if world.nearest_opponent(ball) < _CONTESTED else _WAITING
    best, least = None, inf
    for name, kick in world.robot.kicks.items():
        off = abs(wrap(kick.direction - turn))
        possible = kick.window[0] < seconds and (world.holding or not kick.needs_grab)
        if possible and off < radians(degrees) and kick.fluffed < _UNRELIABLE:
            # A shot cannot be too long, but it can be too gentle to pass a keeper.
            rolls = min(kick.range / 1.5, distance) if target is world.their_goal else kick.range
            lands = Vec2.polar(rolls, hypot(off, radians(kick.direction_scatter_deg)))
            miss = hypot(lands.x - distance, lands.y) + kick.fluffed * distance + waiting * kick.window[0]
            if miss < least:
                best, least = name, miss
    return best
