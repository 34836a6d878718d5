"""Where each robot stands for a kick-off."""

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.gaze import LookAround
from simsoccer.agents.skills.walking import WalkParams, WalkTo, steer
from simsoccer.agents.world.game import Restart
from simsoccer.agents.world.model import World
from simsoccer.core.command import STAND
from simsoccer.core.geometry import Vec2

_SAFETY = 0.22  # m inside the legal region, for the error in the believed pose
_REPLAN = 0.09  # s
_ACROSS = (0.0, 0.45, -0.45, 0.75, -0.75, 0.22)  # shares of half the field's width


def kickoff_place(world: World) -> Vec2:
    field, rules = world.field, world.league.rules.kickoff
    if world.restart is not None and world.restart.kind == "penalty_kick":
        return penalty_kick_place(world, world.restart)
    if world.is_keeper:
        return Vec2(world.our_goal.x + min(0.25, field.penalty_area_depth / 2), 0.0)
    rank = _rank(world)
    if world.game.our_kickoff and rank == 0:
        keep_off = _SAFETY if rules.kicker_in_circle else field.circle_radius
        return Vec2(-keep_off - world.robot.body.radius - 0.1, 0.0)
    # Where the legal strip is narrow, its middle is the safest place.
    front, back = max(rules.others_behind, field.circle_radius), field.length / 2 - field.penalty_area_depth
    x = -min(front + _SAFETY, (front + back) / 2)
    if world.league.rules.set_plays is not None:  # Here an illegal place costs a penalty.
        x -= 0.15 + 0.5 * rank
    return Vec2(x, _ACROSS[rank % len(_ACROSS)] * field.width / 2)


def penalty_kick_place(world: World, restart: Restart) -> Vec2:
    """The keeper on its line, one attacker behind the ball, and the others before the penalty area."""
    field, rank = world.field, _rank(world)
    if world.is_keeper:
        return world.our_goal
    if restart.ours and rank == 0 and restart.spot is not None:
        return restart.spot - Vec2(world.robot.body.radius + 0.3, 0.0)
    x = field.length / 2 - field.penalty_area_depth - 2.5 * _SAFETY
    return Vec2(
        x if restart.ours else -x, _ACROSS[1 + rank % (len(_ACROSS) - 1)] * field.penalty_area_width / 2
    )


def _rank(world: World) -> int:
    """Among the field players that are not known to be penalised, from 0."""
    game = world.game
    return sum(each != game.keeper and each not in game.our_penalized for each in range(1, world.number))


class TakeKickoffPlace:
    def __init__(self) -> None:
        self._walk_to, self._look_around = WalkTo(WalkParams(face_within=0.25)), LookAround()
        self._walk, self._planned = STAND, -1e9

    def tick(self, world: World) -> Action:
        head = self._look_around.tick(world)
        if world.position_sd > 0.6:
            world.note("TakeKickoffPlace", "it does not know where it is")
            return Action(steer(world, 0.0, 0.0, 0.15), head)
        world.note("TakeKickoffPlace", "our kick-off" if world.game.our_kickoff else "their kick-off")
        if world.time - self._planned >= _REPLAN:
            self._walk, self._planned = self._walk_to.tick(world, kickoff_place(world)).walk, world.time
        return Action(self._walk, head)
