"""UT Austin Villa's final roles of 2003: a defender and two attackers, of which one may support."""

from collections.abc import Mapping

from simsoccer.agents.strategy.roles import (
    ATTACKER,
    DEFENDER,
    SUPPORTER,
    Claim,
    Roles,
    field_players,
    is_for_keeper,
)
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE, Report
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, param


class StickyParams(Params):
    attacker_sticks: float = param(2.5, unit="s", range=(0.0, 10.0), doc="Least time as an attacker.")
    supporter_sticks: float = param(2.0, unit="s", range=(0.0, 10.0), doc="Least time as a supporter.")
    supporter_limit: float = param(12.0, unit="s", range=(2.0, 60.0), doc="Most time as a supporter.")
    take_over_within: float = param(
        0.3, unit="m", range=(0.0, 2.0), doc="A supporter takes an unseen ball this near."
    )
    support_beyond: float = param(
        0.0, unit="m", range=(-3.0, 3.0), doc="The x of the ball from which one supports."
    )


def kick_time(world: World) -> float:
    """Seconds to walk to the ball and turn it towards the goal."""
    ball, pose, robot = world.ball_position, world.pose, world.robot
    if ball is None:
        return NO_CHANCE
    turn = abs(wrap(ball.angle_to(world.their_goal) - pose.position.angle_to(ball)))
    share = 1.0 if robot.grab is None else robot.grab.walk_share
    return pose.distance_to(ball) / robot.walk.forward + turn / (share * robot.walk.turn)


class StickyRoles(Roles):
    def __init__(self, params: StickyParams) -> None:
        self._params = params
        self._since = -1e9

    def assign(self, world: World, role: str, places: Mapping[str, Vec2]) -> Claim:
        role = role if role in (ATTACKER, SUPPORTER, DEFENDER) else ""
        seconds, mates, ball = kick_time(world), field_players(world), world.ball_position
        sticks = {ATTACKER: self._params.attacker_sticks, SUPPORTER: self._params.supporter_sticks}.get(
            role, 0.0
        )
        new, why = role, "it sticks to its role"
        if world.time - self._since >= sticks:
            new, why = self._reconsider(world, role, mates, seconds)
        if new != role:
            self._since = world.time
        request, engaged = 0, new == ATTACKER
        if new == DEFENDER and ball is not None and ball.x < 0:
            nearest = all(world.pose.distance_to(ball) < mate.pose.distance_to(ball) for mate in mates)
            engaged, why = nearest or world.holding, "it clears a ball in its half" if nearest else why
            if nearest and ball.x > -world.field.length / 4:
                attackers = [mate for mate in mates if mate.role == ATTACKER]
                request = min(attackers, key=lambda mate: mate.pose.x).number if attackers else 0
        return Claim(new, engaged and not (ball and is_for_keeper(world, ball)), why, seconds, request)

    def _reconsider(self, world: World, role: str, mates: list[Report], seconds: float) -> tuple[str, str]:
        if not mates:
            return ATTACKER, "it is alone"
        defenders, ball = [mate for mate in mates if mate.role == DEFENDER], world.ball_position
        if role == DEFENDER:
            point = ball or world.their_goal
            mine = world.pose.distance_to(point), world.number
            if any((mate.pose.distance_to(point), mate.number) > mine for mate in defenders):
                return ATTACKER, "another defender is farther from the ball"
            return DEFENDER, "somebody has to defend"
        # The report has everybody fall back. Only the hindmost does here, which saves sorting that out.
        if not defenders and all(
            (world.pose.x, -world.number) < (mate.pose.x, -mate.number) for mate in mates
        ):
            return DEFENDER, "there is no defender"
        if any(mate.request == world.number for mate in defenders):
            return DEFENDER, "the defender asked to swap"
        attackers = [mate for mate in mates if mate.role == ATTACKER]
        own, line = world.ball, self._params.support_beyond
        if own is None and role != SUPPORTER:
            return ATTACKER, "the default"
        upfield = ball is not None and min(ball.x, world.pose.x) > line
        if role != SUPPORTER:
            better = [
                mate for mate in attackers if mate.ball and mate.pose.x > line and mate.time_to_ball < seconds
            ]
            return (
                (SUPPORTER, "another attacker kicks sooner")
                if upfield and better
                else (ATTACKER, "the default")
            )
        if not upfield or not any(mate.pose.x > line for mate in attackers):
            return ATTACKER, "the attack is over"
        if world.time - self._since > self._params.supporter_limit:
            return ATTACKER, "it has supported for long enough"
        if own is not None and all(own.distance < self._distance(mate) for mate in attackers):
            return ATTACKER, "it is nearer to the ball"
        return SUPPORTER, "the attacker is on the ball"

    def _distance(self, mate: Report) -> float:
        return self._params.take_over_within if mate.ball is None else mate.pose.distance_to(mate.ball)
