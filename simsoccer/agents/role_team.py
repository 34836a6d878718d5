"""`RoleTeam`: a keeper, and field players who share out roles. Its parameters choose the methods."""

from abc import abstractmethod
from typing import Any, ClassVar

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import KickTowards
from simsoccer.agents.skills.find_ball import FindBall, FindBallParams
from simsoccer.agents.skills.keeper import Keeper, KeeperParams
from simsoccer.agents.skills.persistence import PersistenceParams
from simsoccer.agents.skills.walking import WalkParams
from simsoccer.agents.soccer_agent import SoccerAgent, SoccerParams
from simsoccer.agents.strategy.parts import (
    PositioningParams,
    RoleParams,
    make_positioning,
    make_roles,
    of_other_methods,
)
from simsoccer.agents.strategy.roles import ATTACKER, KEEPER_ROLE, Claim, field_players
from simsoccer.agents.strategy.support import Support
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import Params, group

_REPLAN = 0.19  # s; team-mates' reports come no faster


class RoleTeamParams(SoccerParams):
    persistence: PersistenceParams = group(PersistenceParams, seconds=0.09)
    keeper: KeeperParams = group(KeeperParams)
    roles: RoleParams = group(RoleParams)
    positioning: PositioningParams = group(PositioningParams)
    walk: WalkParams = group(WalkParams)
    find_ball: FindBallParams = group(FindBallParams)

    def unused_parameters(self) -> dict[str, str]:
        reasons = of_other_methods("roles", self.roles) | of_other_methods("positioning", self.positioning)
        if getattr(self.roles, "method", "") == "austin2003":
            reasons.setdefault("positioning.unsw2006.striker_*", "these roles have no striker")
        return super().unused_parameters() | self._without_places("positioning.*", "walk.*") | reasons

    def _without_places(self, *patterns: str) -> dict[str, str]:
        """Those parameters, if the roles send nobody to a place."""
        placeless = getattr(self.roles, "method", "") in ("cmu1999", "dibs")
        return dict.fromkeys(patterns, "these roles send nobody to a place") if placeless else {}


class RoleTeam(SoccerAgent):
    """A team writes `attack`.

    To replace a part, subclass a team and set `Keeper`, `Roles` or `Positioning` to a class of your own. It
    is made with the parameters of that name.
    """

    Parameters: ClassVar[type[Params]] = RoleTeamParams
    Keeper: ClassVar[Any] = Keeper
    Roles: ClassVar[Any] = staticmethod(make_roles)
    Positioning: ClassVar[Any] = staticmethod(make_positioning)

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        params: RoleTeamParams = self.params
        self.keeper = self.Keeper(params.keeper)
        self.roles, self.positioning = self.Roles(params.roles), self.Positioning(params.positioning)
        self.find_ball, self.support = FindBall(params.find_ball), Support(params.walk)
        self._pass = KickTowards()
        self.claim = Claim("", True, "")
        self.places: dict[str, Vec2] = {}
        self._planned = -1e9

    @abstractmethod
    def attack(self, world: World) -> Action:
        """Go for the ball, or look for it if `world.ball` is None."""

    def keep_place(self, world: World, ball: Vec2) -> Action:
        """Play off the ball. A role without a place stands and watches."""
        place = self.places.get(self.role)
        return STAND_STILL if place is None else self.support.tick(world, place, ball)

    def get_ready(self, world: World) -> Action:
        self.role, self.time_to_ball, self.request = KEEPER_ROLE if world.is_keeper else "", NO_CHANCE, 0
        return super().get_ready(world)

    def play(self, world: World) -> Action:
        if world.is_keeper:
            self.role = KEEPER_ROLE
            action: Action = self.keeper.tick(world)
            return action
        self._share_out(world)
        ball = world.ball_position
        world.note(self.role or ATTACKER, self.claim.why)
        if self.claim.engaged and not world.may_score and world.ball is not None and world.teammates:
            world.note("Pass", "a goal would not count yet")
            return self._pass.tick(world, _receiver(world, world.ball.position))
        if ball is None or self.claim.engaged or world.holding:
            return self.attack(world)
        return self.keep_place(world, ball)

    def _share_out(self, world: World) -> None:
        self.roles.watch(world)
        if world.time - self._planned >= _REPLAN:
            self._planned, ball = world.time, world.ball_position
            self.places = {} if ball is None else self.positioning.places(world, ball)
            self.claim = self.roles.assign(world, self.role, self.places)
            self.role, _, _, self.time_to_ball, self.request = self.claim


def _receiver(world: World, ball: Vec2) -> Vec2:
    """A place just ahead of the team-mate that is near and far forward."""
    places = [mate.pose.position for mate in field_players(world)] or [Vec2(0.0, 0.0)]
    return min(places, key=lambda place: abs(place.distance_to(ball) - 1.5) - place.x) + Vec2(0.4, 0.0)
