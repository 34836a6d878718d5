"""Where those who do not attack stand, by rUNSWift's rules of 2006."""

from math import copysign

from simsoccer.agents.skills.walking import outside_own_area
from simsoccer.agents.strategy.positioning import Positioning
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param


class RuleParams(Params):
    defender_behind: float = param(
        1.6, unit="m", range=(0.4, 4.0), doc="The defender's distance behind the ball."
    )
    defender_limit: float = param(
        -0.9, unit="m", range=(-2.0, 1.5), doc="The farthest up the field that it goes."
    )
    supporter_behind: float = param(
        0.8, unit="m", range=(0.0, 2.0), doc="The supporter's distance behind the ball."
    )
    supporter_aside: float = param(0.55, unit="m", range=(0.0, 1.5), doc="And towards the middle from it.")
    side_margin: float = param(
        0.7, unit="m", range=(0.1, 1.5), doc="Distance that both keep from the side lines."
    )
    striker_beyond: float = param(
        1.2, unit="m", range=(-3.0, 3.0), doc="With the ball past this x, it plays a striker."
    )
    striker_ahead: float = param(
        -0.3, unit="m", range=(-1.5, 3.0), doc="The striker's distance ahead of the ball."
    )
    striker_aside: float = param(0.6, unit="m", range=(0.0, 1.5), doc="Its distance from the long axis.")
    ball_berth: float = param(0.6, unit="m", range=(0.2, 1.5), doc="Room that everybody leaves the attacker.")


class RulePositioning(Positioning):
    def __init__(self, params: RuleParams) -> None:
        self._params = params
        self._side = 1.0  # The ball's side of the field; it changes only once the ball is clearly over.
        self._striking = False

    def places(self, world: World, ball: Vec2) -> dict[str, Vec2]:
        """A place for each role, the most needed first."""
        params, field = self._params, world.field
        if abs(ball.y) > 0.3:
            self._side = copysign(1.0, ball.y)
        if abs(ball.x - params.striker_beyond) > 0.3:
            self._striking = ball.x > params.striker_beyond
        side, edge, far = self._side, field.width / 2 - params.side_margin, field.length / 2 - 0.9

        x = clamp(
            ball.x - params.defender_behind,
            field.penalty_area_depth + 0.2 - field.length / 2,
            params.defender_limit,
        )
        on_line = ball.y * (x - world.our_goal.x) / max(ball.x - world.our_goal.x, 0.5)
        defender = Vec2(x, clamp(on_line, -edge, edge))
        x = clamp(ball.x - params.supporter_behind, -far, far)
        supporter = Vec2(x, clamp(ball.y - side * params.supporter_aside, -edge, edge))
        striker = Vec2(clamp(ball.x + params.striker_ahead, 0.0, far), -side * params.striker_aside)
        forwards = {"striker": striker, "supporter": supporter}
        if not self._striking:
            forwards = {"supporter": supporter, "striker": striker}
        places = {"defender": defender, **forwards}
        if world.players > 5:
            places["back"] = Vec2(-far + 0.2, -side * edge * 0.8)
            places["winger"] = Vec2(clamp(ball.x + 0.9, -0.5, far), side * (edge + 0.3))
        return {role: self._clear_of_ball(world, place, ball) for role, place in places.items()}

    def _clear_of_ball(self, world: World, place: Vec2, ball: Vec2) -> Vec2:
        berth = self._params.ball_berth
        if place.distance_to(ball) < berth:
            place = Vec2(place.x, ball.y - self._side * berth)
        return outside_own_area(world, place)
