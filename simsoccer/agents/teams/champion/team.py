"""The team."""

from math import copysign

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.keeper import KeeperParams
from simsoccer.agents.skills.walking import steer
from simsoccer.agents.strategy.roles import KEEPER_ROLE
from simsoccer.agents.teams.champion.attacker import Attacker, AttackerParams
from simsoccer.agents.teams.champion.positioning import PlaceParams, Places
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.params import group, param


class ChampionParams(RoleTeamParams):
    attacker: AttackerParams = group(AttackerParams)
    positioning: PlaceParams = group(PlaceParams)  # type: ignore[assignment]
    keeper: KeeperParams = group(KeeperParams, depth=0.235, block_within=0.959)
    sweep: float = param(
        0.35, unit="m", range=(0.0, 1.0), doc="How far from its area the keeper wins a ball."
    )
    sweep_lead: float = param(0.5, unit="m", range=(0.0, 2.0), doc="The lead on opponents that it needs.")
    lane: float = param(0.3, unit="m", range=(0.0, 1.0), doc="Room that it leaves either side of a shot.")


class Champion(RoleTeam):
    Parameters = ChampionParams
    Positioning = Places

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.attacker = Attacker(self.params.attacker, self.world)

    def play(self, world: World) -> Action:
        if world.is_keeper and not world.game.shootout and (world.holding or self._may_sweep(world)):
            self.role = KEEPER_ROLE
            world.note("Keeper", "it is first to the ball, and passes it out")
            return self.attacker.tick(world)
        return super().play(world)

    def attack(self, world: World) -> Action:
        return self.find_ball.tick(world) if world.ball is None else self.attacker.tick(world)

    def keep_place(self, world: World, ball: Vec2) -> Action:
        in_range = ball.x > 0 or world.pose.distance_to(ball) < 1.0
        if in_range and any(mate.holding for mate in world.teammates.values()):
            lane = Pose(ball.x, ball.y, ball.angle_to(world.their_goal))
            at = lane.to_local(world.pose)
            if at.x > 0 and abs(at.y) < self.params.lane:
                world.note("AvoidAttacker", "it stands between the ball and the goal")
                return Action(steer(world, lane.theta + copysign(1.57, at.y) - world.pose.theta, 1.0, 0.0))
            if at.x > 0 and abs(at.y) < 2 * self.params.lane:
                world.note("AvoidAttacker", "the kick is planned round it, so it stays put")
                return Action(steer(world, 0.0, 0.0, world.pose.bearing_to(ball)))
        return super().keep_place(world, ball)

    def _may_sweep(self, world: World) -> bool:
        ball, params = world.ball, self.params
        if ball is None or ball.velocity.length > 0.3 or world.position_sd > 0.3:
            return False
        place = ball.position
        if place.x < world.pose.x or not world.own_area.in_penalty_area(place.x, place.y, -1, params.sweep):
            return False
        mates = (mate.pose.distance_to(place) for mate in world.teammates.values())
        own = world.own_area.in_penalty_area(place.x, place.y, -1, 0.08) or ball.distance < min(
            mates, default=9
        )
        return bool(own and world.nearest_opponent(place) > ball.distance + params.sweep_lead)
