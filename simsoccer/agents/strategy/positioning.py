"""Positioning: where each role stands, for a ball."""

from math import copysign

from simsoccer.agents.skills.walking import outside_own_area
from simsoccer.agents.strategy.roles import DEFENDER, SUPPORTER
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2


class Positioning:
    """Subclasses give the places of `defender` and `supporter`, and of any further roles."""

    def places(self, world: World, ball: Vec2) -> dict[str, Vec2]:
        """The most needed role comes first."""
        raise NotImplementedError


class Posts(Positioning):
    """UT Austin Villa's of 2003, scaled from their field of 4.2 by 2.7 m."""

    def places(self, world: World, ball: Vec2) -> dict[str, Vec2]:
        half_length, half_width = world.field.length / 2, world.field.width / 2
        x = min((ball.x + 0.95 * half_length) / 2, 0.76 * half_length)
        return {
            DEFENDER: outside_own_area(world, Vec2(-half_length / 2, 0.0)),
            SUPPORTER: Vec2(x, -copysign(0.22 * half_width, ball.y)),
        }
