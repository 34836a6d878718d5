"""rUNSWift's roles of 2006: the quickest to the ball attacks, and the others take the nearest places."""

from collections.abc import Mapping
from math import cos, pi, sin

from simsoccer.agents.strategy.roles import ATTACKER, KEEPER_ROLE, Claim, Roles, field_players, is_for_keeper
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, param

_REPORT_AGE, _CLOSE_CALL = 0.2, 0.4  # s


class QuickestParams(Params):
    aim_cost: float = param(
        1.0, unit="s", range=(0.0, 4.0), doc="Added for having to turn right round with the ball."
    )
    obstacle_cost: float = param(0.7, unit="s", range=(0.0, 3.0), doc="Added if a robot stands on the way.")
    stuck_cost: float = param(0.7, unit="s", range=(0.0, 3.0), doc="Added while its paws are pressed.")
    unseen_cost: float = param(2.0, unit="s", range=(0.0, 8.0), doc="Added if only team-mates see the ball.")
    attacker_bonus: float = param(0.8, unit="s", range=(0.0, 4.0), doc="Taken off for the present attacker.")
    stickiness: float = param(0.5, unit="m", range=(0.0, 2.0), doc="Head start for keeping any other role.")


class Quickest(Roles):
    def __init__(self, params: QuickestParams) -> None:
        self._params = params

    def assign(self, world: World, role: str, places: Mapping[str, Vec2]) -> Claim:
        attacking, ball = role == ATTACKER, world.ball_position
        seconds = time_to_ball(world, self._params, attacking=attacking)
        if ball is None:
            return Claim(role, True, "nobody sees the ball", seconds)
        if is_quickest(world, seconds, attacking=attacking) and not is_for_keeper(world, ball):
            return Claim(ATTACKER, True, "it is the quickest to the ball", seconds)
        return Claim(
            share_out(world, role, places, self._params), False, "it is nearest to that place", seconds
        )


def time_to_ball(world: World, params: QuickestParams, *, attacking: bool) -> float:
    """Seconds until this robot could play the ball towards the goal, with bonuses and penalties."""
    ball, pose, walk = world.ball_position, world.pose, world.robot.walk
    if world.holding:
        return -10.0
    if ball is None:
        return NO_CHANCE
    distance, direction = pose.distance_to(ball), pose.position.angle_to(ball)
    seconds = distance / walk.forward + abs(wrap(direction - pose.theta)) / walk.turn
    seconds += params.aim_cost * abs(wrap(ball.angle_to(world.their_goal) - direction)) / pi
    c, s = cos(direction), sin(direction)
    for each in world.obstacles:
        dx, dy = each.x - pose.x, each.y - pose.y
        if -0.2 < c * dy - s * dx < 0.2 and 0.0 < c * dx + s * dy < distance - 0.1:
            seconds += params.obstacle_cost
            break
    seconds += params.stuck_cost * (world.sensors.left_paw or world.sensors.right_paw)
    seconds += params.unseen_cost * (world.ball is None)
    return seconds - params.attacker_bonus * attacking


def is_quickest(world: World, seconds: float, *, attacking: bool) -> bool:
    """Whether no field player reports less time to the ball. The lower number wins a tie."""
    for number, report in world.teammates.items():
        theirs = report.time_to_ball
        if report.role == ATTACKER:
            theirs -= _REPORT_AGE  # It has walked on since.
            if attacking:  # Each has old news of the other, so a close call goes by number.
                theirs += _CLOSE_CALL if world.number < number else -_CLOSE_CALL
        if report.role != KEEPER_ROLE and (theirs, number) < (seconds, world.number):
            return False
    return True


def share_out(world: World, role: str, places: Mapping[str, Vec2], params: QuickestParams) -> str:
    """This robot's role among those who do not attack: each place, in order, goes to the nearest one left."""
    others = field_players(world)
    if others:
        others.remove(min(others, key=lambda report: (report.time_to_ball, report.number)))
    free = {report.number: (report.pose, report.role) for report in others} | {
        world.number: (world.pose, role)
    }
    for name, place in places.items():
        costs = [
            (pose.distance_to(place) - params.stickiness * (held == name), number)
            for number, (pose, held) in free.items()
        ]
        nearest = min(costs)[1]
        if nearest == world.number:
            return name
        del free[nearest]
    return next(reversed(list(places)))
