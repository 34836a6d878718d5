"""A policy's action as a choice among the built-in skills."""

from math import copysign

import numpy as np

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import Dribble, GrabBall, KickTowards
from simsoccer.agents.skills.carry import TurnAndShoot
from simsoccer.agents.skills.find_ball import FindBall
from simsoccer.agents.skills.keeper import Keeper
from simsoccer.agents.skills.repertoire import Repertoire, widest_block
from simsoccer.agents.skills.walking import outside_own_area
from simsoccer.agents.strategy.support import Support
from simsoccer.agents.world.model import World
from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Vec2
from simsoccer.core.robot import RELEASE, RobotModel

SKILLS = ("stand", "find_ball", "dribble", "kick", "shoot", "pass", "support", "cover", "block")
_SUPPORT = Vec2(0.8, 0.6)  # m behind the ball, and towards the middle


class Choices:
    """A skill that needs the ball looks for it first, and one that needs it free lets go of it."""

    def __init__(self, robot: RobotModel) -> None:
        self._skill, self._kicks = SKILLS[0], Repertoire(robot)
        self._find, self._dribble, self._kick = FindBall(), Dribble(), KickTowards()
        self._grab, self._shoot, self._support, self._keeper = GrabBall(), TurnAndShoot(), Support(), Keeper()

    def choose(self, action: object) -> None:
        index = np.asarray(action) if isinstance(action, int) or hasattr(action, "dtype") else np.empty(0)
        if index.shape or index.dtype.kind not in "iu" or not 0 <= index < len(SKILLS):
            raise InputError(
                f"the action is {action!r:.60}. Give one whole number from 0 to {len(SKILLS) - 1}: "
                f"{', '.join(SKILLS)}."
            )
        self._skill = SKILLS[int(index)]

    def tick(self, world: World) -> Action:
        skill, ball = self._skill, world.ball_position
        world.note("Policy", skill)
        if skill == "stand":
            return STAND_STILL
        if world.holding and skill not in ("kick", "shoot", "pass"):
            return Action(motion=RELEASE)
        if skill == "block":
            return Action(motion=widest_block(world.robot))
        if ball is not None and skill == "cover":
            return self._keeper.cover(world, ball)
        if ball is not None and skill == "support":
            place = Vec2(ball.x - _SUPPORT.x, ball.y - copysign(_SUPPORT.y, ball.y))
            return self._support.tick(world, outside_own_area(world, place), ball)
        mate = _foremost_mate(world) if skill == "pass" else None
        if world.holding:
            return self._shoot.tick(world, mate, softly=mate is not None)
        if world.ball is None:
            return self._find.tick(world)
        if skill == "find_ball":
            return STAND_STILL
        if skill == "dribble":
            return self._dribble.tick(world, world.their_goal)
        if skill == "kick" or not self._kicks.can_grab:
            return self._kick.tick(world, mate or world.their_goal)
        return self._grab.tick(world)


def _foremost_mate(world: World) -> Vec2 | None:
    mates = [each.position for each in world.obstacles if not each.opponent]
    return max(mates, key=lambda place: place.x, default=None)
