"""Which kick to use where, and how far to turn with the ball first."""

from math import copysign, pi, radians, tau
from typing import NamedTuple

from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, param


class KickChoiceParams(Params):
    opponent_near: float = param(
        0.35, unit="m", range=(0.0, 1.5), doc="An opponent this near the ball makes it hurry."
    )
    wall_near: float = param(
        0.15, unit="m", range=(0.0, 0.6), doc="A ball this near a wall is kicked along it."
    )
    corner_inset: float = param(
        0.5, range=(0.0, 1.0), doc="It clears at this share of the way from goal to corner."
    )


class Plan(NamedTuple):
    kick: str | None  # None if the robot has none that fits
    target: Vec2
    turn: float | None  # rad to turn with the ball pinched; None to kick it as it lies
    why: str


def choose_kick(
    world: World, ball: BallEstimate, kicks: Repertoire, crowded: bool, params: KickChoiceParams
) -> Plan:
    field, place, heading = world.field, ball.position, world.pose.theta + ball.bearing
    target = world.their_goal
    if place.x < 0:
        target = Vec2(target.x, copysign(params.corner_inset * field.width / 2, place.y))
    turn = wrap(place.angle_to(target) - heading)
    quick = kicks.towards(turn, radians(35))
    if crowded and quick is not None:
        return Plan(quick, target, None, "an opponent is near")

    room_x, room_y = field.length / 2 - abs(place.x), field.width / 2 - abs(place.y)
    outward = copysign(pi / 2, place.y) if room_y < room_x else (0.0 if place.x > 0 else pi)
    at_wall = (
        field.wall_height
        and min(room_x, room_y) < params.wall_near
        and abs(place.y) > world.league.goals.width / 2
    )
    if at_wall and abs(wrap(heading - outward)) < radians(50):
        along = kicks.towards(turn if abs(turn) > 2.6 else copysign(radians(80), turn), radians(45))
        if along is not None:
            return Plan(along, target, None, "it faces the wall")

    to_own_goal = wrap(place.angle_to(world.our_goal) - heading)
    if place.x < -field.length / 4 and 0.15 < to_own_goal / (turn or 1e-9) < 1:
        # The short way would swing the ball across its own goal, and the long way would take too long.
        turn -= copysign(tau, turn)
        side = kicks.towards(copysign(radians(80), turn), radians(45))
        if side is not None:
            turn = copysign(min(abs(turn - world.robot.kicks[side].direction), pi), turn)
            return Plan(side, target, turn, "round the safe side, then a head kick")
    if place.x > field.length / 4:
        return Plan(kicks.accurate, target, turn, "near the goal: the surest kick")
    return Plan(kicks.shot, target, turn, "far from the goal: the strongest kick")
