"""The tactic layer: the actions that a role's automaton can order. Each gives None once it is done."""

from typing import Annotated

from msgspec import Meta

from simsoccer.agents.automata.vocabulary import action, predicate
from simsoccer.agents.role_team import RoleTeam
from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import (
    ApproachParams,
    Dribble,
    GrabBall,
    KickBall,
    KickTowards,
    circle_ball,
    is_barred,
    walk_to_ball,
)
from simsoccer.agents.skills.carry import CarryParams, HoldTimer, TurnAndShoot
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.skills.walking import WalkParams, WalkTo, outside_own_area
from simsoccer.agents.teams.uppsala2004.kick_choice import best_kick, target_from, turn_to_target
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.checking import Coordinate
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, group, param
from simsoccer.core.robot import RELEASE

_SAFETY = 0.1  # s before the limit on holding
_Spread = Annotated[float, Meta(gt=0, le=360)]  # degrees


class TacticParams(Params):
    approach: ApproachParams = group(ApproachParams)
    carry: CarryParams = group(CarryParams, spare_time=0.65, aim_tolerance=0.15)
    at_ball: float = param(0.35, unit="m", range=(0.2, 0.8), doc="This near the ball, `gotoBall` is done.")
    kick_deg: float = param(
        50.0, unit="deg", range=(5.0, 120.0), doc="`kick` does none that goes farther off the goal."
    )


class Tactics:
    """The first six are the report's."""

    def __init__(self, team: RoleTeam, params: TacticParams) -> None:
        self._team, self._params = team, params
        self._kicks = Repertoire(team.setup.robot)
        self._grab, self._kick = GrabBall(params.approach), KickBall(params.approach)
        self._dribble, self._line_up = Dribble(params.approach), KickTowards(params.approach)
        self._turn_and_shoot = TurnAndShoot(params.carry)
        self._walk_to = WalkTo(team.params.walk)
        self._shuffle = WalkTo(WalkParams(clearance=0.0, face_within=0.8, arrived=0.035))
        self._kicked = -1e9  # the last time at which a kick was under way
        self._hold = HoldTimer()
        self._chosen: tuple[str | None, float] = None, -1e9  # a kick, and when it was last worked on

    @action
    def locate_ball(self, world: World) -> Action | None:
        if world.ball is not None:
            return None
        search: Action = (self._team.keeper if world.is_keeper else self._team.find_ball).tick(world)
        return search

    @action
    def goto_ball(self, world: World) -> Action | None:
        """A robot that cannot turn with the ball goes round it, until one of its kicks points at the goal."""
        ball, params = world.ball, self._params
        if ball is None:
            return self.locate_ball(world)
        error = turn_to_target(world, ball.position)
        placed = self._kicks.can_grab or abs(error) < 0.3 or self.kick_fits(world, 15.0)
        if world.holding or (placed and ball.distance < params.at_ball):
            return None
        world.note("gotoBall", "straight up to it" if placed else "getting behind it")
        return Action(
            walk_to_ball(world, params.approach) if placed else circle_ball(world, params.approach, error)
        )

    @action
    def kick(self, world: World) -> Action | None:
        """The kick that best suits the robot's angle to the goal, or none if none suits it."""
        if self._kicking(world):
            return STAND_STILL
        if world.holding:
            return self._shoot(world)
        if world.ball is None or self._has_kicked(world) or is_barred(world, world.ball):
            return None
        name, when = self._chosen
        if world.time - when > 1.5 * world.league.tick:
            name = self._best_kick(world, world.ball, self._params.kick_deg)
        self._chosen = name, world.time
        return None if name is None else self._kick.tick(world, name)

    @action
    def make_save(self, world: World) -> Action | None:
        """Block a ball that is coming, and clear one that lies in the penalty area."""
        if not (world.sensors.motion or world.holding or self.goal_in_danger(world)):
            return None
        save: Action = self._team.keeper.tick(world)
        return save

    @action
    def obstruct_ball(self, world: World) -> Action | None:
        """Go to the nearest place between ball and own goal. The keeper stays at its depth."""
        ball, goal = world.ball_position, world.our_goal
        if ball is None:
            return self.locate_ball(world)
        way = Vec2.polar(1.0, clamp(goal.angle_to(ball), -1.2, 1.2))
        if world.is_keeper:
            depth = min(self._team.params.keeper.depth, 0.6 * world.own_area.penalty_area_depth)
            place = Vec2(goal.x + max(depth * way.x, 0.13), 1.3 * depth * way.y)
            return _unless_arrived(self._shuffle, world, place, way.angle)
        place = world.pose.position.nearest_on_segment(goal, ball - way * 0.6)
        return _unless_arrived(self._walk_to, world, outside_own_area(world, place), way.angle)

    @action
    def goto_position(self, world: World, x: Coordinate | None = None, y: Coordinate = 0.0) -> Action | None:
        """Go to a place on the field, or to the one that positioning gives the role, and face the ball."""
        ball = world.ball_position
        if x is not None:
            place = Vec2(x, y)
            return _unless_arrived(self._walk_to, world, place, 0.0 if ball is None else place.angle_to(ball))
        if ball is None or world.is_keeper:
            return self.obstruct_ball(world)
        walking = self._team.keep_place(world, ball)
        return None if walking is STAND_STILL else walking

    @action
    def turn_and_kick(self, world: World) -> Action | None:
        """Grab the ball, turn and shoot; or else walk round it and kick; or else push it."""
        if self._kicking(world):
            return STAND_STILL
        if world.holding:
            return self._shoot(world)
        if world.ball is None or self._has_kicked(world) or is_barred(world, world.ball):
            return None
        if self._kicks.can_grab:
            return self._grab.tick(world)
        return self._line_up.tick(world, target_from(world, world.ball.position))

    @action
    def dribble(self, world: World) -> Action | None:
        if world.ball is None:
            return None
        return self._dribble.tick(world, target_from(world, world.ball.position))

    @action
    def stand(self, world: World) -> Action | None:
        return None

    @predicate
    def kick_fits(self, world: World, degrees: _Spread) -> bool:
        """Whether, from here, some kick sends the ball within so many degrees of the goal."""
        return world.ball is not None and self._best_kick(world, world.ball, degrees) is not None

    @predicate
    def goal_in_danger(self, world: World) -> bool:
        """Whether a ball is rolling at the robot, or lies in or by the own penalty area."""
        ball, params = world.ball, self._team.params.keeper
        return ball is not None and (
            ball.velocity.x < -params.block_speed
            or world.own_area.in_penalty_area(ball.position.x, ball.position.y, -1, params.clear_margin + 0.1)
        )

    def _best_kick(self, world: World, ball: BallEstimate, degrees: float) -> str | None:
        return best_kick(world, ball.position, turn_to_target(world, ball.position), degrees)

    def _shoot(self, world: World) -> Action:
        """The ball counts as held until the kick meets it, so a slow kick may not start late."""
        here, kicks = world.pose.position, world.robot.kicks
        self._hold.tick(world.time)
        target = target_from(world, here)
        shot = self._turn_and_shoot.tick(world, None if target is world.their_goal else target)
        if shot.motion not in kicks:
            return shot
        left = world.league.rules.penalties.holding_seconds - self._hold.seconds - _SAFETY
        name = best_kick(world, here, kicks[shot.motion].direction, 15.0, left)
        return Action(head=shot.head, motion=name or RELEASE)

    def _kicking(self, world: World) -> bool:
        if kicking := world.sensors.motion in world.robot.kicks:
            self._kicked = world.time
        return kicking

    def _has_kicked(self, world: World) -> bool:
        return world.time - self._kicked < 1.5 * world.league.tick


def _unless_arrived(walk_to: WalkTo, world: World, place: Vec2, heading: float) -> Action | None:
    walking = walk_to.tick(world, place, heading)
    return None if walk_to.arrived else walking
