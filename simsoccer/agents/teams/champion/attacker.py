"""Play the ball in the way that promises most. A pass is a kick that a team-mate reaches first."""

from math import sqrt, tan

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import (
    ApproachParams,
    Dribble,
    GrabBall,
    KickBall,
    KickTowards,
    is_barred,
)
from simsoccer.agents.skills.carry import CarryParams, HoldTimer, TurnAndShoot
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.skills.walking import outside_own_area, round_obstacles, round_own_area, steer
from simsoccer.agents.teams.champion.foresight import Foresight, OutcomeParams, Plan
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, group, param

_REPLAN = 0.15  # s
_PLAN_WITHIN, _COMMITTED = 0.6, 0.24  # m from the ball
_TAKEN = 0.35  # m between the ball and an opponent


class AttackerParams(Params):
    approach: ApproachParams = group(ApproachParams, arrival_speed=0.316)
    carry: CarryParams = group(CarryParams, advance_if_free=0.51)
    outcomes: OutcomeParams = group(OutcomeParams)
    screen: float = param(
        0.204, range=(0.0, 0.6), doc="How far goal side of a taken ball it runs, by its distance."
    )
    walk_in: float = param(
        0.3, unit="m", range=(0.0, 0.8), doc="It pushes in a ball this near the goal line."
    )


class Attacker:
    """Run it while the robot has `world.ball`."""

    def __init__(self, params: AttackerParams, world: World) -> None:
        self._params, self._kicks = params, Repertoire(world.robot)
        self._foresight = Foresight(params.outcomes, world) if self._kicks.can_grab else None
        self._grab, self._kick = GrabBall(params.approach), KickBall(params.approach)
        self._dribble, self._kick_towards = Dribble(params.approach), KickTowards(params.approach)
        self._turn_and_shoot = TurnAndShoot(params.carry)
        self._plan: Plan | None = None
        self._planned, self._hold = -1e9, HoldTimer()

    def tick(self, world: World) -> Action:
        ball = world.ball
        if world.holding and ball is not None and self._foresight is not None:
            return self._carry(world, ball, self._foresight)
        if ball is None or world.sensors.motion in world.robot.kicks:
            world.note("Attacker", "kicking")
            return STAND_STILL
        if is_barred(world, ball):
            world.note("Attacker", "in a shoot-out it may not touch the ball in the area")
            return STAND_STILL
        if self._foresight is None:
            world.note("Attacker", "it cannot grab, so it lines up")
            return self._kick_towards.tick(world, world.their_goal)
        if ball.distance > _PLAN_WITHIN:
            self._plan = None
            if ball.velocity.x:
                world.note("Attacker", "running to where it will meet the ball")
                return self._run(world, ball, meeting_place(world, ball))
            if world.nearest_opponent(ball.position) < _TAKEN:
                world.note("Attacker", "an opponent is at the ball, so it comes from the goal's side")
                screen = Vec2.polar(
                    self._params.screen * ball.distance, ball.position.angle_to(world.our_goal)
                )
                return self._run(world, ball, ball.position + screen)
            return self._grab.tick(world)
        if self._can_walk_in(world, ball):
            world.note("Attacker", "on the goal line: walk it in")
            return self._dribble.tick(world, Vec2(world.their_goal.x + 0.3, 0.7 * ball.position.y))
        patience = _REPLAN if ball.distance > _COMMITTED else 4 * _REPLAN
        if self._plan is None or world.time - self._planned > patience:
            self._plan, self._planned = self._foresight.best(world, ball.position, self._plan), world.time
        self._tell(world, self._plan)
        if self._plan.grab or world.game.shootout:
            return self._grab.tick(world)
        return self._kick.tick(world, self._plan.kick)

    def _carry(self, world: World, ball: BallEstimate, foresight: Foresight) -> Action:
        now, rules = world.time, world.league.rules.penalties
        if self._hold.tick(now):
            self._planned = -1e9
        if self._plan is None or now - self._planned > _REPLAN:
            left = rules.holding_seconds - self._params.carry.spare_time - self._hold.seconds
            self._plan, self._planned = foresight.best(world, ball.position, self._plan, left + 0.3), now
        plan, here = self._plan, world.pose.position
        self._tell(world, plan)
        target = here + Vec2.polar(world.robot.kicks[plan.kick].range, plan.heading)
        crosses = here.y + (world.their_goal.x - here.x) * tan(plan.heading)
        at_goal = target.x > world.their_goal.x and abs(crosses) < world.league.goals.width / 2
        if world.game.shootout or (at_goal and plan.kick == self._kicks.shot):
            return self._turn_and_shoot.tick(world)  # The gap that it sees is surer than its beliefs.
        return self._turn_and_shoot.tick(world, target, kick=plan.kick)

    def _run(self, world: World, ball: BallEstimate, place: Vec2) -> Action:
        pose = world.pose
        if not world.is_keeper:
            place = round_own_area(world, outside_own_area(world, place))
        distance = pose.distance_to(place)
        way = round_obstacles(world, pose.bearing_to(place), distance, self._params.approach.clearance)
        in_sight = distance > 0.35 and abs(wrap(way - ball.bearing)) < 1.3
        return Action(steer(world, way, 3 * distance, way if in_sight else ball.bearing))

    def _can_walk_in(self, world: World, ball: BallEstimate) -> bool:
        place = ball.position
        return (
            world.their_goal.x - place.x < self._params.walk_in
            and abs(place.y) < world.league.goals.width / 2 - 0.08
            and abs(wrap(world.pose.theta + ball.bearing)) < 0.8
        )

    def _tell(self, world: World, plan: Plan) -> None:
        world.note("Attacker", f"{plan.kick} after a grab" if plan.grab else f"{plan.kick} at once")
        world.show("worth of the plan", round(plan.value, 2))


def meeting_place(world: World, ball: BallEstimate) -> Vec2:
    """The first place on a rolling ball's path that the robot can reach in time, or where it stops."""
    speed, slowing = ball.velocity.length, world.league.ball.deceleration
    if not speed:
        return ball.position
    heading, whole = world.pose.theta + ball.velocity.angle, speed * speed / (2 * slowing)
    for eighth in range(1, 9):
        place = ball.position + Vec2.polar(whole * eighth / 8, heading)
        seconds = speed / slowing * (1 - sqrt(1 - eighth / 8))
        outside = 2 * abs(place.x) > world.field.length or 2 * abs(place.y) > world.field.width
        if outside or world.pose.distance_to(place) < 0.1 + 0.8 * world.robot.walk.forward * seconds:
            break
    return place
