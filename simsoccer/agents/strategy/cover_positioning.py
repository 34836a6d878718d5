"""The Uppsala Underdogs' places of 2004: one robot covers the goal, and the others wait to take over."""

from math import copysign

from simsoccer.agents.skills.walking import outside_own_area
from simsoccer.agents.strategy.positioning import Positioning
from simsoccer.agents.strategy.roles import DEFENDER, SUPPORTER
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param

# Behind the ball and towards the middle from it, in multiples of the first supporter's distances.
_SUPPORTERS = ((1.0, 1.0), (-0.8, 2.2), (1.8, -0.8), (2.0, 2.6), (-1.6, 0.6))
_WALL_BERTH = 0.3  # m


class CoverParams(Params):
    defender_share: float = param(
        0.45, range=(0.1, 0.9), doc="The defender's share of the way from its goal to the ball."
    )
    supporter_behind: float = param(
        0.6, unit="m", range=(0.0, 2.0), doc="The supporter's distance behind the ball."
    )
    supporter_aside: float = param(0.45, unit="m", range=(0.0, 1.5), doc="And towards the middle from it.")


class CoverPositioning(Positioning):
    def __init__(self, params: CoverParams) -> None:
        self._params = params
        self._side = 1.0  # The ball's side of the field; it changes only once the ball is clearly over.

    def places(self, world: World, ball: Vec2) -> dict[str, Vec2]:
        """Several supporters each get a place of their own, in the order of their numbers."""
        params, field, goal = self._params, world.field, world.our_goal
        if abs(ball.y) > 0.25:
            self._side = copysign(1.0, ball.y)
        defender = outside_own_area(world, goal + (ball - goal) * params.defender_share)
        if defender.distance_to(ball) < 0.45:  # There it would stand in its attacker's way.
            defender = outside_own_area(world, Vec2(defender.x, ball.y - 0.5 * self._side))
        rank = sum(mate.role == SUPPORTER and mate.number < world.number for mate in world.teammates.values())
        behind, aside = _SUPPORTERS[rank % len(_SUPPORTERS)]
        far, edge = field.length / 2 - field.penalty_area_depth, field.width / 2 - _WALL_BERTH
        supporter = Vec2(
            clamp(ball.x - behind * params.supporter_behind, 0.6 - far, far),
            clamp(ball.y - self._side * aside * params.supporter_aside, -edge, edge),
        )
        return {DEFENDER: defender, SUPPORTER: supporter}
