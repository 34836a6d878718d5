"""A defender that screens the goal and marks, and a forward that waits for a pass or a rebound."""

from math import copysign

from simsoccer.agents.skills.walking import outside_own_area
from simsoccer.agents.strategy.positioning import Positioning
from simsoccer.agents.strategy.roles import DEFENDER, SUPPORTER
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param

_HALF_LENGTH = 2.7  # m, of the field for which the lengths are given; they scale with another


class PlaceParams(Params):
    defender_behind: float = param(
        0.907, unit="m", range=(0.5, 3.0), doc="The defender's distance from the ball."
    )
    defender_limit: float = param(
        0.245, unit="m", range=(-1.8, 1.2), doc="The farthest upfield that it goes."
    )
    marking: float = param(0.4, range=(0.0, 1.0), doc="How far it leaves its post for a free opponent.")
    forward_ahead: float = param(1.09, unit="m", range=(-1.0, 2.5), doc="The forward's lead on the ball.")
    forward_least: float = param(0.0943, unit="m", range=(-1.8, 1.0), doc="The farthest back that it comes.")
    forward_most: float = param(1.5, unit="m", range=(0.5, 2.3), doc="The farthest upfield that it goes.")
    forward_aside: float = param(0.345, unit="m", range=(0.0, 1.2), doc="Its distance from the long axis.")
    berth: float = param(0.6, unit="m", range=(0.3, 1.2), doc="Room that everybody leaves the attacker.")


class Places(Positioning):
    def __init__(self, params: PlaceParams) -> None:
        self._params = params
        self._side = 1.0  # the ball's; it changes only once the ball is clearly over

    def places(self, world: World, ball: Vec2) -> dict[str, Vec2]:
        params, scale = self._params, world.their_goal.x / _HALF_LENGTH
        if abs(ball.y) > 0.35 * scale:
            self._side = copysign(1.0, ball.y)
        x = min(max(ball.x / scale + params.forward_ahead, params.forward_least), params.forward_most)
        places = {
            DEFENDER: self._defender(world, ball, scale),
            "forward": Vec2(x, -self._side * params.forward_aside) * scale,
        }
        if world.players > 4:
            places[SUPPORTER] = Vec2(max(ball.x - 0.8 * scale, -1.7 * scale), 0.4 * ball.y)
            places["back"] = Vec2(-1.6, -self._side * 0.8) * scale
            places["winger"] = Vec2(x, self._side * 1.1) * scale
        return {role: self._clear_of_ball(world, place, ball) for role, place in places.items()}

    def _defender(self, world: World, ball: Vec2, scale: float) -> Vec2:
        params, goal = self._params, world.our_goal
        deepest = goal.x + world.own_area.penalty_area_depth + 0.2
        x = max(min(ball.x - params.defender_behind * scale, params.defender_limit * scale), deepest)
        edge = 0.3 * world.field.width
        post = Vec2(x, clamp(ball.y * (x - goal.x) / max(ball.x - goal.x, 0.5), -edge, edge))
        free = [
            each.position
            for each in world.obstacles
            if each.opponent and each.x < min(ball.x - 0.5, post.x + 0.6)
        ]
        if not free:
            return post
        lurker = min(free, key=goal.distance_to)
        return post + (lurker + Vec2.polar(0.4, lurker.angle_to(goal)) - post) * params.marking

    def _clear_of_ball(self, world: World, place: Vec2, ball: Vec2) -> Vec2:
        if place.distance_to(ball) < self._params.berth:
            place = Vec2(place.x, ball.y - self._side * self._params.berth)
        return outside_own_area(world, place)
