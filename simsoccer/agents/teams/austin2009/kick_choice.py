"""Where to send the ball, and with which kick and leg."""

from collections.abc import Mapping
from math import copysign, radians

from simsoccer.agents.skills import World
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.robot import Kick

_SAME_WAY = radians(2)
_AS_STRONG = 0.7  # of the longest range, down to which a kick in the same direction is worth having


def choose_kick(kicks: Mapping[str, Kick], direction: float, ball: Vec2) -> str | None:
    """The kick that goes nearest to `direction`, with the leg nearest to `ball`. Both are in the robot's frame."""
    off = {name: abs(wrap(kick.direction - direction)) for name, kick in kicks.items() if not kick.needs_grab}
    nearest = [name for name in off if off[name] < min(off.values()) + _SAME_WAY]
    strong = [
        name for name in nearest if kicks[name].range >= _AS_STRONG * max(kicks[n].range for n in nearest)
    ]
    return min(
        strong, key=lambda name: (abs(kicks[name].area.centre.y - ball.y), -kicks[name].range), default=None
    )


def choose_target(world: World, ball: Vec2, *, kicking_off: bool) -> Vec2:
    """The goal, unless a shot would not count or the angle is too narrow."""
    goal = world.their_goal
    if kicking_off and not world.league.rules.kickoff.direct_goal:
        return Vec2(goal.x / 2, copysign(goal.x / 2, ball.y - world.pose.y))
    if abs(ball.y) - world.league.goals.width / 2 > 2 * (goal.x - ball.x):
        return Vec2(goal.x - world.field.penalty_area_depth, 0.0)
    return goal
