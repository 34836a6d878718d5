"""The team."""

from typing import ClassVar

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import KickTowards
from simsoccer.agents.skills.attention import Attention
from simsoccer.agents.skills.interception import DivingKeeper, DivingKeeperParams, Intercept
from simsoccer.agents.skills.persistence import PersistenceParams
from simsoccer.agents.skills.restarts import SAFETY
from simsoccer.agents.skills.shared_search import SharedSearch
from simsoccer.agents.skills.stepping import StepAndKick, SteppingParams, TakePlace
from simsoccer.agents.soccer_agent import SoccerAgent, SoccerParams, TeamMessage
from simsoccer.agents.teams.playmaker.formation import STRIKER, Formation, FormationParams, Places
from simsoccer.agents.teams.playmaker.kick_choice import KickChoice, KickChoiceParams, KickPlan
from simsoccer.agents.teams.playmaker.roles import (
    KEEPER,
    RoleParams,
    is_first,
    own_time,
    share_out,
    time_to_ball,
)
from simsoccer.agents.world.ball import BallParams
from simsoccer.agents.world.model import World
from simsoccer.agents.world.obstacles import ObstacleParams
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.command import Head
from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.params import group, param

_REPLAN = 0.45  # s between two decisions on roles, and on the kick
_KEEPERS = 1.0  # m from our goal, within which the keeper is in the way
_STALE = 0.1  # s
_PLAN_WITHIN = 0.9  # m from the ball
_ANNOUNCE = 1.5  # s before a pass
_SHORTEST_PASS = 1.0  # m, of one that is worth announcing
_EXPECT_FOR = 4.0  # s for which a receiver waits for a pass that was announced
_CENTRE = Vec2(0.0, 0.0)


class Pass(TeamMessage, frozen=True):
    """I am passing to you, there."""

    receiver: int
    place: Vec2


class PlaymakerParams(SoccerParams):
    persistence: PersistenceParams = group(PersistenceParams, seconds=0.22, without_ball=True)
    ball: BallParams = group(BallParams, memory=4.0, patience=0.8)
    obstacles: ObstacleParams = group(ObstacleParams, memory=4.0, patience=0.5)
    roles: RoleParams = group(RoleParams)
    formation: FormationParams = group(FormationParams)
    kicks: KickChoiceParams = group(KickChoiceParams)
    stepping: SteppingParams = group(SteppingParams, clearance=0.471)
    keeper: DivingKeeperParams = group(DivingKeeperParams, depth=0.25, wide=0.45)
    screen: float = param(
        3.5,
        unit="m",
        range=(0.0, 9.0),
        doc="This near to our goal, a striker that is second gets in the way.",
    )
    watch: float = param(
        3.0, unit="m", range=(0.0, 5.0), doc="The keeper never looks away from a ball that is this near."
    )
    patience: float = param(
        14.0, unit="s", range=(0.0, 25.0), doc="How long a free kick waits for its receiver."
    )


class Playmaker(SoccerAgent):
    """To change it, override `strike`, `support`, `keep_goal` or `get_ready`, or set `Formation`."""

    Parameters = PlaymakerParams
    Messages: ClassVar[tuple[type[TeamMessage], ...]] = (Pass,)
    Formation: ClassVar[type[Formation]] = Formation

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        params: PlaymakerParams = self.params
        self.formation = self.Formation(params.formation)
        self.kick_choice = KickChoice(params.kicks, self.world)
        self.take_place, self.step_and_kick = TakePlace(params.stepping), StepAndKick(params.stepping)
        self.intercept, self.search = Intercept(params.stepping), SharedSearch(params.stepping)
        self.keeper, self._push, self._attention = DivingKeeper(params.keeper), KickTowards(), Attention()
        self.places: Places = {}
        self.plan: KickPlan | None = None
        self._cast_at = self._planned_at = self._announced_at = self._known_at = -1e9
        self._expected, self._expected_until = _CENTRE, -1e9  # where a pass is to come
        self._last_ball: Vec2 | None = None
        self._place = _CENTRE
        self._two_cameras = (lower := setup.robot.camera.lower) is not None and lower.at_once

    def hear(self, world: World, sender: int, message: TeamMessage) -> None:
        if isinstance(message, Pass):
            self._expected = message.place
            self._expected_until = world.time + _EXPECT_FOR * (message.receiver == world.number)

    def _look(self, world: World) -> Head:
        if not self._two_cameras:
            return super()._look(world)
        return self._attention.tick(world, self.role == STRIKER, self.params.watch * (self.role == KEEPER))

    def get_ready(self, world: World) -> Action:
        self.plan, self.time_to_ball, restart = None, NO_CHANCE, world.restart
        spot = _CENTRE if restart is None or restart.spot is None else restart.spot
        if world.is_keeper:
            self.role = KEEPER
            on_line = restart is not None and restart.kind == "penalty_kick" and not restart.ours
            return self.take_place.tick(
                world, world.our_goal + Vec2(0.02 if on_line else 0.3, 0.0), _CENTRE, 0.04
            )
        if world.time - self._cast_at >= _REPLAN:
            self._cast_at = world.time
            self.places = (
                self.formation.places(world, spot)
                if restart
                else self.formation.kickoff(world, world.game.our_kickoff)
            )
            self.role = share_out(world, self.role, self.places, None, self.params.roles)
        place = self.places.get(self.role, world.pose.position)
        return self.take_place.tick(
            world, place, spot, 0.05 if self.role == STRIKER else 0.1, avoid=spot, berth=0.35
        )

    def play(self, world: World) -> Action:
        if world.sensors.motion in world.robot.kicks:
            self.plan = None
            world.note("Kick", "it is under way")
            return STAND_STILL
        ball = self._ball(world)
        if world.time - self._cast_at >= _REPLAN:
            self._cast_at = world.time
            self._cast(world, ball)
        if world.is_keeper:
            return self.keep_goal(world, ball)
        if ball is None:
            return self.search.tick(world, self._last_ball)
        waits = world.restart is not None and not world.restart.ours
        return self.strike(world, ball) if self.role == STRIKER and not waits else self.support(world, ball)

    def keep_goal(self, world: World, ball: Vec2 | None) -> Action:
        if self.role == STRIKER and ball is not None:
            return self.keeper.save(world) or self.strike(world, ball)
        return self.keeper.tick(world)

    def strike(self, world: World, ball: Vec2) -> Action:
        """Go for the ball, which is or will stop at `ball`."""
        if world.ball is None:
            world.note("Striker", "going to where the ball should be")
            near = world.pose.distance_to(ball) < 0.5
            return self.search.tick(world, ball) if near else self.take_place.tick(world, ball, ball)
        if (action := self.intercept.tick(world)) is not None:
            self.plan = None
            return action
        if (place := self._in_the_way(world, ball)) is not None:
            world.note("Striker", "an opponent is first, so it gets between ball and goal")
            self.plan = None
            return self.take_place.tick(world, place, ball, 0.05)
        age, near = world.time - self._planned_at, world.ball.distance < _PLAN_WITHIN
        if self.plan is None or age >= (_REPLAN if near else 4 * _REPLAN):
            self._plan(world, world.ball.position)
        action = self._follow_plan(world, world.ball.position)
        if (
            action.motion is not None and world.time - self._planned_at > _STALE
        ):  # A last look before the kick.
            self._plan(world, world.ball.position)
            action = self._follow_plan(world, world.ball.position)
        return action

    def support(self, world: World, ball: Vec2) -> Action:
        """Play off the ball."""
        self.plan, place = None, self._place
        if self._expects_pass(world, ball):
            world.note("Receiver", "a pass was announced")
            place = self._expected + Vec2.polar(0.3, world.their_goal.angle_to(self._expected))
            return self.intercept.tick(world) or self.take_place.tick(
                world, place, world.ball_position or ball
            )
        world.note(self.role, "taking its place")
        rules, restart = world.league.rules.set_plays, world.restart
        berth = rules.distance + SAFETY if rules and restart and not restart.ours else 0.6
        return self.take_place.tick(world, place, world.ball_position or ball, 0.2, avoid=ball, berth=berth)

    def _in_the_way(self, world: World, ball: Vec2) -> Vec2 | None:
        """Where to block a shot, unless it is first to the ball or stands in the way already."""
        distance, to_goal = world.pose.distance_to(ball), ball.distance_to(world.our_goal)
        if world.is_keeper or world.restart is not None or not _KEEPERS < to_goal < self.params.screen:
            return None
        if world.nearest_opponent(ball) > distance - 0.15:
            return None
        lane = Pose(ball.x, ball.y, ball.angle_to(world.our_goal))
        own = lane.to_local(world.pose.position)
        if abs(own.y) < 0.1 + 0.3 * own.x:
            return None
        return lane.to_field(Vec2(clamp(own.x / 2 + 0.2, 0.35, to_goal - 0.6), 0.0))

    def _plan(self, world: World, ball: Vec2) -> None:
        self._planned_at, self.plan = world.time, self.kick_choice.best(world, ball, self.plan)

    def _follow_plan(self, world: World, ball: Vec2) -> Action:
        if (plan := self.plan) is None:
            return self._push.tick(world, world.their_goal)
        world.note("Striker", plan.purpose)
        world.draw(ball, plan.target, colour="yellow", label=plan.purpose)
        if self._waits_for_receiver(world):
            return self.step_and_kick.tick(world, plan.kick, plan.direction, tolerance=0.0)
        due = plan.seconds < _ANNOUNCE and world.time - self._announced_at > _EXPECT_FOR
        if due and plan.receiver is not None and plan.target.distance_to(ball) > _SHORTEST_PASS:
            self._announced_at = world.time
            self.send(Pass(plan.receiver, plan.target))
        return self.step_and_kick.tick(
            world, plan.kick, ball.angle_to(plan.target), plan.strength, plan.tolerance
        )

    def _expects_pass(self, world: World, ball: Vec2) -> bool:
        """Not if the ball lies at that place already, with the striker at it."""
        rolling = world.ball is not None and world.ball.velocity.length > 0
        return world.time < self._expected_until and (rolling or ball.distance_to(self._expected) > 0.8)

    def _ball(self, world: World) -> Vec2 | None:
        """Where the ball is or will stop, by its own eyes, its team, the rules, or lately."""
        own, team = world.ball, world.team_ball
        ball = (
            world.ball_stop
            if own is not None and (team is None or own.distance < 2.5 or own.age < 0.5)
            else team
        )
        if ball is None and world.restart is not None and world.time - world.restart.since < 20:
            ball = world.restart.spot
        if ball is not None:
            self._last_ball, self._known_at = ball, world.time
        elif self.role != STRIKER and world.time - self._known_at < 4.0:
            return self._last_ball
        return ball

    def _cast(self, world: World, ball: Vec2 | None) -> None:
        params, restart = self.params.roles, world.restart
        if ball is None:
            self.role, self.time_to_ball = KEEPER if world.is_keeper else self.role, NO_CHANCE
            return
        self.time_to_ball = seconds = own_time(world, ball, params)
        if world.is_keeper:
            self.role = STRIKER if self._keeper_may_come(world, ball, seconds) else KEEPER
        elif restart is not None and not restart.ours:
            self.places = self.formation.places(world, ball)
            self.role = share_out(world, self.role, self.places, None, params)
        elif is_first(world, self.role, seconds, ball, params):
            self.role = STRIKER
        else:
            self.places = {
                role: at
                for role, at in self.formation.places(world, world.team_ball or ball).items()
                if role != STRIKER
            }
            self.role = share_out(world, self.role, self.places, world.team_ball or ball, params)
        if self.role in self.places:
            self._place = self.formation.refined(world, self.role, self.places[self.role], ball)
        if self.role == STRIKER:
            self._expected_until = world.time
        self._keep_in_bounds.keeps_out = self.role != STRIKER or world.league.rules.set_plays is None

    def _keeper_may_come(self, world: World, ball: Vec2, seconds: float) -> bool:
        params, restart = self.params.roles, world.restart
        if (
            world.ball is None
            or world.game.shootout
            or (restart is not None and not (restart.ours and not world.teammates))
        ):
            return False
        if world.field.in_goal_area(ball.x, ball.y, -1, 0.15):
            return True
        others = [time_to_ball(world, mate.pose, ball, params) for mate in world.teammates.values()]
        others.append(world.nearest_opponent(ball) / world.robot.walk.forward + params.aim_cost / 2)
        lead = params.keeper_lead - 2 * params.striker_bonus * (self.role == STRIKER)
        return world.field.in_penalty_area(ball.x, ball.y, -1) and seconds + lead < min(others)

    def _waits_for_receiver(self, world: World) -> bool:
        restart = world.restart
        if (
            restart is None
            or restart.kind in ("kickoff", "penalty_kick")
            or world.time - restart.since > self.params.patience
        ):
            return False
        plan = self.plan
        return (
            plan is not None
            and plan.receiver is None
            and any(mate.role != KEEPER for mate in world.teammates.values())
        )
