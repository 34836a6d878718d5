"""Where to send the ball, and with which kick and leg."""

from collections.abc import Mapping
from math import copysign, radians

from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.robot import Kick

_SAME_WAY = radians(2)
_AS_STRONG = 0.7  # of the longest range, down to which a kick in the same direction is worth having
_DETOUR = 1.5  # m to a place beside a robot in the way
_ASIDE = 0.3, -0.3, 0.55, -0.55, 0.9, -0.9  # rad from the way to the goal
_LOOK_AHEAD = 2.0  # m, beyond which a kick scatters too much to aim past anybody
_BERTH = 0.05  # m


def choose_kick(kicks: Mapping[str, Kick], direction: float, ball: Vec2, spare: float = 0.0) -> str | None:
    """The kick that goes nearest to `direction`, with the leg nearest to `ball`, in the robot's frame.

    With time to turn by `spare` radians more, it takes a stronger one.
    """
    off = {name: abs(wrap(kick.direction - direction)) for name, kick in kicks.items() if not kick.needs_grab}
    nearest = [name for name in off if off[name] < min(off.values()) + _SAME_WAY + spare]
    strong = [
        name for name in nearest if kicks[name].range >= _AS_STRONG * max(kicks[n].range for n in nearest)
    ]
    strong = [name for name in strong if off[name] < min(off[other] for other in strong) + _SAME_WAY]
    return min(
        strong, key=lambda name: (abs(kicks[name].area.centre.y - ball.y), -kicks[name].range), default=None
    )


def choose_target(world: World, ball: Vec2, *, kicking_off: bool) -> Vec2:
    """The first of a list of places to which no robot bars the way: in the goal, or else on the way to it."""
    goal, half = world.their_goal, world.league.goals.width / 2
    side = copysign(1.0, ball.y - world.pose.y)  # It needs the smaller turn.
    if kicking_off and not world.league.rules.kickoff.direct_goal:
        places = [Vec2(goal.x / 2, sign * goal.x / 4) for sign in (side, -side)]
    elif abs(ball.y) - half > 2 * (goal.x - ball.x):  # The angle is too narrow.
        places = [Vec2(goal.x - world.field.penalty_area_depth, 0.0)]
    else:
        places = [Vec2(goal.x, share * side * half) for share in (0.0, 0.6, -0.6)]
    if ball.distance_to(goal) > _DETOUR:
        way = ball.angle_to(goal)
        detours = [ball + Vec2.polar(_DETOUR, way + side * angle) for angle in _ASIDE]
        reach = min(2.0, (goal.x - ball.x) / _DETOUR)  # A hard kick goes twice as far as such a place.
        places += [
            place
            for place in detours
            if world.field.clearance(place.x, place.y) > 0.3
            and abs(ball.y + reach * (place.y - ball.y)) < world.field.width / 2
        ]
    return next((place for place in places if _is_free(world, ball, place)), places[0])


def _is_free(world: World, ball: Vec2, place: Vec2) -> bool:
    lane = Pose(ball.x, ball.y, ball.angle_to(place))
    width = world.robot.body.half_width + world.league.ball.radius + _BERTH
    length = min(ball.distance_to(place) + width, _LOOK_AHEAD)
    robots = (lane.to_local(each.position) for each in world.obstacles)
    return not any(0 < robot.x < length and abs(robot.y) < width for robot in robots)
