"""Playing off the ball."""

from math import copysign

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.walking import WalkParams, WalkTo
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Pose, Vec2

_BALL_BERTH = 0.55  # m


class Support:
    """Go to a place and face the ball, without walking through the play on the way."""

    def __init__(self, params: WalkParams | None = None) -> None:
        self._walk_to = WalkTo(params)

    def tick(self, world: World, place: Vec2, ball: Vec2) -> Action:
        here = world.pose.position
        way = Pose(here.x, here.y, here.angle_to(place))
        passing = way.to_local(ball)
        if 0 < passing.x < here.distance_to(place) and abs(passing.y) < _BALL_BERTH:
            world.note("Support", "keeping out of the attacker's way")
            place = way.to_field(Vec2(passing.x, passing.y - copysign(_BALL_BERTH + 0.1, passing.y)))
        return self._walk_to.tick(world, place, here.angle_to(ball))
