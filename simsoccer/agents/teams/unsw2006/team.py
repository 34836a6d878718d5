"""The team: pick a role a few times a second, and play it."""

from typing import ClassVar

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.skills import Action, FindBall, FindBallParams, WalkParams
from simsoccer.agents.skills.keeper import Keeper, KeeperParams
from simsoccer.agents.soccer_agent import SoccerAgent, SoccerParams
from simsoccer.agents.strategy.roles import (
    ATTACKER,
    KEEPER_ROLE,
    RoleParams,
    is_quickest,
    share_out,
    time_to_ball,
)
from simsoccer.agents.strategy.support import Support
from simsoccer.agents.teams.unsw2006.attacker import Attacker, AttackerParams
from simsoccer.agents.teams.unsw2006.positioning import PositioningParams, RulePositioning
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import group

_REPLAN = 0.19  # s; team-mates' reports come no faster


class Unsw2006Params(SoccerParams):
    keeper: KeeperParams = group(KeeperParams)
    attacker: AttackerParams = group(AttackerParams)
    roles: RoleParams = group(RoleParams)
    positioning: PositioningParams = group(PositioningParams)
    walk: WalkParams = group(WalkParams)
    find_ball: FindBallParams = group(FindBallParams)


class Unsw2006(SoccerAgent):
    """To replace a part, subclass the team and set `Keeper`, `Attacker` or `Positioning` to another class."""

    Parameters = Unsw2006Params
    Keeper: ClassVar[type[Keeper]] = Keeper
    Attacker: ClassVar[type[Attacker]] = Attacker
    Positioning: ClassVar[type[RulePositioning]] = RulePositioning

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        params: Unsw2006Params = self.params
        self.keeper, self.attacker = self.Keeper(params.keeper), self.Attacker(params.attacker)
        self.positioning = self.Positioning(params.positioning)
        self.find_ball, self.support = FindBall(params.find_ball), Support(params.walk)
        self._place = Vec2(0.0, 0.0)
        self._planned = -1e9

    def get_ready(self, world: World) -> Action:
        self.role, self.time_to_ball = KEEPER_ROLE if world.is_keeper else "", NO_CHANCE
        return super().get_ready(world)

    def play(self, world: World) -> Action:
        if world.is_keeper:
            self.role = KEEPER_ROLE
            return self.keeper.tick(world)
        ball = world.ball_position
        if world.time - self._planned >= _REPLAN or (world.holding and self.role != ATTACKER):
            self._plan(world, ball)
        if ball is None or (self.role == ATTACKER and world.ball is None):
            return self.find_ball.tick(world)
        if self.role == ATTACKER:
            world.note("Role", "attacker: it is the quickest to the ball")
            return self.attacker.tick(world)
        world.note("Role", self.role)
        return self.support.tick(world, self._place, ball)

    def _plan(self, world: World, ball: Vec2 | None) -> None:
        self._planned = world.time
        self.time_to_ball = time_to_ball(world, self.params.roles, attacking=self.role == ATTACKER)
        if ball is None:
            return
        for_keeper = world.field.in_penalty_area(ball.x, ball.y, -1, -0.05) and world.number != 1
        if is_quickest(world, self.time_to_ball, attacking=self.role == ATTACKER) and not for_keeper:
            self.role = ATTACKER
            return
        places = self.positioning.places(world, ball)
        self.role = share_out(world, self.role, places, self.params.roles)
        self._place = places[self.role]
