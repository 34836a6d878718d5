"""Keeping to the rules of kick-offs, free kicks and penalty kicks, whatever a team would rather do."""

from math import atan2, cos, hypot, sin

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.walking import steer
from simsoccer.agents.world.game import Restart
from simsoccer.agents.world.model import World
from simsoccer.core.command import STAND, Head, Walk
from simsoccer.core.geometry import Vec2

SAFETY = 0.3  # m kept beyond a legal distance, for the errors in its beliefs
_ARMS_HEIGHT = 1.6  # m
_ASK_FOR = 4.5  # s for which it looks at the referee to learn whose kick it is
_AT_THE_SPOT = 0.9  # m, within which a robot can be the taker


def look_at_referee(world: World) -> Head:
    place = world.league.referee_place * world.game.end
    height = _ARMS_HEIGHT - world.robot.head.pivot_height
    return Head(world.pose.bearing_to(place), atan2(height, world.pose.distance_to(place)), 0)


def is_taker(world: World, restart: Restart) -> bool:
    """Whether this robot takes our kick-off or penalty kick, being the nearest."""
    if not restart.ours or restart.spot is None or world.is_keeper:
        return False
    own = world.pose.distance_to(restart.spot)
    if own < _AT_THE_SPOT:
        return True
    if not world.teammates:  # Without word from its team, it goes by number.
        return all(
            each == world.game.keeper or each in world.game.our_penalized for each in range(1, world.number)
        )
    return all(own < mate.pose.distance_to(restart.spot) for mate in world.teammates.values())


def obey_restart(world: World, restart: Restart, action: Action) -> Action:
    """`action`, or what it has to do instead until the ball is free."""
    head = action.head
    if restart.ours is None and restart.kind != "kickoff" and world.time - restart.since < _ASK_FOR:
        referee = look_at_referee(world)
        head = referee if abs(referee.pan) < 2.0 else head
    if restart.kind in ("kickoff", "penalty_kick"):
        if world.game.state != "playing":
            return Action(action.walk, head, action.motion, action.strength)
        if is_taker(world, restart):
            walk = _in_half_or_circle(world, action.walk) if restart.kind == "kickoff" else action.walk
            return Action(walk, head, action.motion, action.strength)
        world.note("Wait", "the ball is not free yet")
        return Action(STAND, head)
    ball = world.ball_position or restart.spot
    if restart.ours or ball is None or world.league.rules.set_plays is None:
        return action
    pose, limit = world.pose, world.league.rules.set_plays.distance + SAFETY
    distance, bearing = pose.distance_to(ball), pose.bearing_to(ball)
    if distance < limit - SAFETY / 3:
        world.note("KeepAway", "the free kick is not ours")
        return Action(
            steer(world, _way_out(world, ball, bearing), 1.0, bearing if distance > 0.5 else 0.0), head
        )
    walk = action.walk
    inwards = walk.forward * cos(bearing) + walk.left * sin(bearing) - max(distance - limit, 0.0)
    if inwards > 0:
        world.note("KeepAway", "the free kick is not ours")
        walk = Walk(walk.forward - inwards * cos(bearing), walk.left - inwards * sin(bearing), walk.turn)
    return Action(walk, head)


def _in_half_or_circle(world: World, walk: Walk) -> Walk:
    pose = world.pose
    if pose.x < -SAFETY or pose.position.length < world.field.circle_radius - SAFETY / 2:
        return walk
    return steer(world, pose.bearing_to(Vec2(-1.5 * SAFETY, 0.0)), 1.0, walk.turn / 4)


def _way_out(world: World, ball: Vec2, bearing: float) -> float:
    """Straight away from the ball, or round it where that would lead off the field."""
    pose = world.pose
    x, y = -cos(pose.theta + bearing), -sin(pose.theta + bearing)
    if world.field.clearance(ball.x + x, ball.y + y) < -0.2:
        size = hypot(ball.x, ball.y)
        turn = 1.0 if y * ball.x - x * ball.y > 0 else -1.0
        x, y = (0.3 * x - turn * y, 0.3 * y + turn * x) if size else (x, y)
    return atan2(y, x) - pose.theta
