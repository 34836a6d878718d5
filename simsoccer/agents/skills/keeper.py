"""The keeper: stand between ball and goal, block shots, and clear a ball that stops in the area."""

from math import copysign, cos, pi, radians, sin, sqrt

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import GrabBall, KickBall, KickTowards
from simsoccer.agents.skills.carry import TurnAndShoot
from simsoccer.agents.skills.find_ball import CheckFeet
from simsoccer.agents.skills.gaze import LookAround, look_down
from simsoccer.agents.skills.repertoire import Repertoire, widest_block
from simsoccer.agents.skills.walking import WalkParams, WalkTo, steer
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, clamp, wrap
from simsoccer.core.params import Params, param

_AT_ITS_FEET = 0.45  # m
_MAY_BE_NEARER = 1.0  # m. Two robots' errors add up in a team's ball, so one this near may lie at its feet.
_UNSURE = 0.4  # m of uncertainty, from which upfield may be any way
_SHIELD_FOR = 1.0  # s, after which it risks playing a ball that lies behind it


class KeeperParams(Params):
    depth: float = param(0.22, unit="m", range=(0.05, 0.6), doc="How far before the goal line it stands.")
    reach: float = param(0.28, unit="m", range=(0.05, 0.6), doc="How far it comes out to a near ball.")
    hurry_within: float = param(
        0.5, unit="m", range=(0.0, 2.0), doc="With an opponent this near, it kicks without a grab."
    )
    hurry_deg: float = param(
        23.0, unit="deg", range=(0.0, 120.0), doc="How far off upfield such a kick may go."
    )
    block_within: float = param(
        0.9, unit="s", range=(0.0, 2.0), doc="It blocks a ball that arrives this soon."
    )
    block_speed: float = param(0.3, unit="m/s", range=(0.1, 2.0), doc="A slower ball is not blocked.")
    clear_margin: float = param(
        0.08, unit="m", range=(-0.4, 0.3), doc="It clears balls this far outside its area."
    )


class Keeper:
    def __init__(self, params: KeeperParams | None = None) -> None:
        self.params = params or KeeperParams()
        self._walk_to = WalkTo(WalkParams(clearance=0.0, face_within=0.8, arrived=0.035))
        self._look_around, self._check_feet = LookAround(), CheckFeet()
        self._grab, self._kick, self._push = GrabBall(), KickBall(), KickTowards()
        self._turn_and_shoot = TurnAndShoot()
        self._kicks: Repertoire | None = None
        self._clearing = False
        self._shielded = 0.0  # s
        self._side = 0.0  # to which it turns with the ball while unsure; 0 until chosen

    def tick(self, world: World) -> Action:
        ball, kicks = world.ball, self._kicks or Repertoire(world.robot)
        self._kicks = kicks
        if world.holding:
            return self._turn_and_shoot.tick(world, self._aim(world), kick=kicks.shot)
        self._side = 0.0
        if world.sensors.motion in world.robot.blocks or world.sensors.motion in world.robot.kicks:
            world.note("Keeper", "in the middle of a move")
            return STAND_STILL
        if ball is None:
            return self._check_feet.tick(world) or self._watch_out(world)
        if ball.velocity.x < -self.params.block_speed and (action := self._block(world, ball)) is not None:
            return action
        margin = self._margin(world, ball)
        self._clearing = world.own_area.in_penalty_area(ball.position.x, ball.position.y, -1, margin)
        # With its eyes on a ball at its feet it sees no landmark, so waiting would not make it surer.
        if self._clearing and (world.position_sd < _UNSURE or ball.distance < _AT_ITS_FEET):
            return self._clear(world, ball, kicks)
        self._shielded = 0.0
        world.note("Keeper", "covering the goal")
        return self.cover(world, ball.position)

    def _aim(self, world: World) -> Vec2:
        """With the ball held it sees landmarks again, so while unsure it turns on until they show."""
        upfield = self._upfield(world, world.pose.position)
        if world.position_sd < _UNSURE:
            world.note("Keeper", "it holds the ball")
            return upfield
        world.note("Keeper", "it holds the ball, but is not sure which way is upfield")
        self._side = self._side or copysign(1.0, world.pose.bearing_to(upfield))
        return world.pose.to_field(Vec2.polar(1.0, self._side * pi / 2))

    def _margin(self, world: World, ball: BallEstimate) -> float:
        """How far outside its area it plays this ball."""
        margin = self.params.clear_margin
        if world.game.shootout:
            return -0.1
        if ball.distance < _AT_ITS_FEET:  # Nobody else is likely to be nearer, and it may bar the way home.
            return margin + _AT_ITS_FEET
        return margin + 0.1 * self._clearing

    def cover(self, world: World, ball: Vec2) -> Action:
        """Stand on the line that halves the angle between ball and posts."""
        if ball.x < world.pose.x + 0.05 and world.pose.distance_to(ball) < _AT_ITS_FEET:
            world.note("Keeper", "walking back could push the ball in, so it turns to look")
            return Action(steer(world, 0.0, 0.0, world.pose.bearing_to(ball)))
        goal_x, half = world.our_goal.x, world.league.goals.width / 2
        ball = Vec2(max(ball.x, goal_x + 0.1), ball.y)
        to_left, to_right = ball.distance_to(Vec2(goal_x, half)), ball.distance_to(Vec2(goal_x, -half))
        foot = Vec2(goal_x, half * (to_right - to_left) / (to_left + to_right))
        heading = foot.angle_to(ball)
        # Coming out narrows the angle, so it does as the ball comes near, but it stays clear of the ball.
        away = foot.distance_to(ball)
        depth = clamp(
            min(away - 0.3, self.params.depth + 0.3 * (2.0 - away)), self.params.depth, self.params.reach
        )
        depth = min(depth, 0.6 * world.own_area.penalty_area_depth)
        y = clamp(foot.y + depth * sin(heading), -0.9 * half, 0.9 * half)
        place = Vec2(goal_x + max(depth * cos(heading), 0.13), y)
        return self._walk_to.tick(world, place, clamp(heading, -1.2, 1.2))

    def _watch_out(self, world: World) -> Action:
        last = world.last_ball
        if world.team_ball is not None:
            world.note("Keeper", "covering against the team's ball")
            action, local = self.cover(world, world.team_ball), world.pose.to_local(world.team_ball)
            if local.length < _MAY_BE_NEARER and world.time % 2 < 0.8:
                return Action(action.walk, look_down(world, Vec2.polar(0.3, local.angle)))
            return action
        world.note("Keeper", "scanning for the ball")
        near_by = last is not None and last.age < 4.0 and last.distance < 0.6
        # Every other sweep is low, for a ball at its feet.
        head = self._look_around.tick(world, tilt=-0.65 if near_by or world.time % 5 < 1.2 else -0.16)
        if world.position_sd > 0.5:
            return Action(steer(world, 0.0, 0.0, 0.2), head)
        if near_by and last is not None:  # Stepping back could push the ball in, so it only turns.
            return Action(steer(world, 0.0, 0.0, last.bearing), head)
        home = Vec2(world.our_goal.x + min(self.params.depth, 0.6 * world.own_area.penalty_area_depth), 0.0)
        return Action(self._walk_to.tick(world, home).walk, head)

    def _block(self, world: World, ball: BallEstimate) -> Action | None:
        speed, way = -ball.velocity.x, ball.local.x - world.robot.body.chest
        left_over = speed * speed - 2 * world.league.ball.deceleration * way
        if way < 0 or left_over < 0 or ball.age > 0.2:
            return None
        seconds = 2 * way / (speed + sqrt(left_over))
        passes_at = ball.local.y + ball.velocity.y * way / speed
        if seconds < self.params.block_within:
            reach = world.league.ball.radius + 0.06
            covering = [
                (abs(passes_at - (block.legs[0][1] + block.legs[1][1]) / 2), name)
                for name, block in world.robot.blocks.items()
                if block.legs[0][1] - reach < passes_at < block.legs[1][1] + reach
            ]
            # Its aim is rough, so the widest block is best unless the ball clearly passes to one side.
            if covering:
                name = min(covering)[1] if abs(passes_at) > 0.15 else str(widest_block(world.robot))
                world.note("Block", name)
                return Action(motion=name)
        if abs(passes_at) > world.league.goals.width / 2 + 0.2:
            return None
        world.note("Keeper", "stepping into the ball's path")
        return Action(steer(world, copysign(1.57, passes_at), 4 * abs(passes_at), 0.0))

    def _clear(self, world: World, ball: BallEstimate, kicks: Repertoire) -> Action:
        behind = ball.position.x < min(world.pose.x, world.our_goal.x + 0.12)
        if behind and abs(ball.position.y) < world.league.goals.width / 2 and self._shielded < _SHIELD_FOR:
            self._shielded += world.league.tick
            world.note("Keeper", "a touch would put the ball in, so it shields it")
            return Action(steer(world, ball.bearing + pi, 3 * max(0.27 - ball.distance, 0.0), ball.bearing))
        world.note("Keeper", "clearing the ball")
        target = self._upfield(world, ball.position)
        kick = kicks.towards(
            wrap(ball.position.angle_to(target) - world.pose.theta - ball.bearing),
            radians(self.params.hurry_deg),
        )
        hurry = (
            world.position_sd < _UNSURE and world.nearest_opponent(ball.position) < self.params.hurry_within
        )
        if kick is not None and (hurry or not kicks.can_grab):
            return self._kick.tick(world, kick)
        return self._grab.tick(world) if kicks.can_grab else self._push.tick(world, target, kicks.forward)

    def _upfield(self, world: World, ball: Vec2) -> Vec2:
        return Vec2(0.0, copysign(world.field.width / 4, ball.y))
