"""Going to the ball, and grabbing, kicking or pushing it. Each of these needs `world.ball`."""

from math import asin, atan2, copysign, cos, hypot, pi

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.repertoire import Repertoire, can_do, is_pass
from simsoccer.agents.skills.walking import round_goal, round_obstacles, round_own_area, steer
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.command import Walk
from simsoccer.core.geometry import Vec2, clamp, wrap
from simsoccer.core.params import Params, param
from simsoccer.core.robot import GRAB, Area

FINAL_APPROACH = 0.45  # m from the ball, within which it slows down and heeds no other robot
_EDGE = 0.15  # m inside a line, within which a ball is on the edge
_BY_THE_POST = 0.35  # m outside a post, within which the goal leaves no room to come along the line
_STOPPING = 1.3  # times their lag, for which the legs carry on after a kick has begun
_BRISK = 0.41  # m/s. A slower robot also arrives at the ball more slowly.
_NIMBLE = 2.5  # rad/s of turning, with which a robot can correct its aim on the run
_BEHIND = 0.6  # rad round the ball from its place, within which a straight walk there misses the ball
_MOVED = 0.25  # m
_STAND_OFF = 0.08  # m that it keeps back until it is in line
_NEAR, _FAR = 0.15, 0.4  # m from its place, between which it turns from its way to the kick's heading


class ApproachParams(Params):
    clearance: float = param(0.28, unit="m", range=(0.0, 0.8), doc="Distance kept from robots on the way.")
    lead: float = param(
        0.6, unit="s", range=(0.0, 2.0), doc="How far ahead of a rolling ball it aims, at most."
    )
    arrival_speed: float = param(0.26, unit="m/s", range=(0.05, 1.0), doc="Speed on reaching the ball.")
    margin: float = param(
        0.012, unit="m", range=(0.0, 0.035), doc="How far inside a motion's area the ball must be."
    )
    orbit: float = param(0.27, unit="m", range=(0.2, 0.6), doc="Radius on which it circles the ball.")
    lined_up: float = param(0.2, unit="rad", range=(0.03, 0.8), doc="Error in aim at which it will kick.")


def known_ball(world: World) -> BallEstimate:
    if world.ball is None:
        raise ValueError("this skill needs the ball, but world.ball is None. Run FindBall until it is not.")
    world.destination = world.ball.position  # Whoever asks is on the way there.
    return world.ball


def is_barred(world: World, ball: BallEstimate) -> bool:
    """In a shoot-out the kicker may not touch the ball in the penalty area."""
    barred = world.game.shootout and not world.league.rules.shootout.one_touch
    return barred and world.field.in_penalty_area(ball.position.x, ball.position.y, 1, 0.05)


def walk_to_ball(world: World, params: ApproachParams, offset: float = 0.0) -> Walk:
    """Straight at the ball, so that it ends up `offset` metres left of the nose."""
    ball = known_ball(world)
    lead = min(params.lead, 2 * ball.distance)
    x, y = ball.local.x + lead * ball.velocity.x, ball.local.y + lead * ball.velocity.y - offset
    bearing = atan2(y, x)
    if (way := round_goal(world, ball.position)) is not ball.position:
        return steer(world, world.pose.bearing_to(way), 1.0, bearing)
    if ball.distance > FINAL_APPROACH:
        way = round_own_area(world, ball.position)
        if way is not ball.position:
            bearing = world.pose.bearing_to(way)
        bearing = round_obstacles(world, bearing, ball.distance - 0.2, params.clearance)
        return steer(world, bearing, 1.0, bearing)
    room = hypot(x, y) - world.robot.body.chest - 0.12  # Without room it turns on the spot, or backs away.
    if abs(bearing) > 0.35 + 4 * max(room, 0.0):
        return steer(world, bearing + pi, max(0.0, -4 * room), bearing)
    arrival = params.arrival_speed * min(1.0, world.robot.walk.forward / _BRISK)
    return steer(world, bearing, (arrival + 2 * max(room, 0.0)) * cos(bearing), 1.2 * bearing)


def will_hold(world: World, area: Area, walking: float, rolling: float, margin: float) -> bool:
    """Whether the ball will be in `area` after so many seconds of walking and of rolling."""
    ball, step = known_ball(world), world.sensors.odometry
    if ball.age > 0.3 or ball.distance > 0.5:
        return False
    ticks = walking / world.league.tick
    x = ball.local.x + rolling * ball.velocity.x - ticks * step.x
    y = ball.local.y + rolling * ball.velocity.y - ticks * (step.y + step.theta * x)
    # A ball that would end up too near just bumps against the chest, which is in every area.
    x = max(x, area.x[0] + margin) if ball.local.x > area.x[0] - 0.02 else ball.local.x
    return area.holds(Vec2(x, y), margin)


def outward_error(world: World) -> float:
    """How far round a ball on the edge of the field to go, until walking at it would not push it out."""
    ball, field = known_ball(world), world.field
    beside_goal = abs(ball.position.y) - world.league.goals.width / 2
    if abs(ball.position.y) > field.width / 2 - _EDGE:
        outward = copysign(pi / 2, ball.position.y)
    elif abs(ball.position.x) > field.length / 2 - _EDGE and (
        beside_goal > _BY_THE_POST or (ball.position.x < 0 and beside_goal < 0)
    ):
        outward = 0.0 if ball.position.x > 0 else pi
    else:
        return 0.0
    off = wrap(world.pose.theta + ball.bearing - outward)
    if abs(off) > (0.8 if ball.distance < 0.25 else 1.1):
        return 0.0
    # From straight on, it takes the side from which it then faces upfield.
    side = copysign(1.0, off if abs(off) > 0.4 else -outward)
    return side * 1.4 - off


class GrabBall:
    """Walk up to the ball and trap it under the chin. `world.holding` tells when that has worked."""

    def __init__(self, params: ApproachParams | None = None) -> None:
        self._params = params or ApproachParams()

    def tick(self, world: World) -> Action:
        if world.robot.grab is None:
            world.cannot(
                "GrabBall",
                f"{world.robot.name} cannot grab, so it only walks into the ball. Use KickTowards.",
            )
            return Action(walk_to_ball(world, self._params))
        if error := outward_error(world):
            world.note("GrabBall", "coming along the line, so as not to push the ball out")
            return Action(circle_ball(world, self._params, error))
        grab, walk = world.robot.grab, walk_to_ball(world, self._params)
        if will_hold(world, grab.area, grab.window[0], grab.window[0], self._params.margin):
            world.note("GrabBall", "the ball is within reach")
            return Action(walk, motion=GRAB)
        world.note("GrabBall", "walking up to the ball")
        return Action(walk)


class KickBall:
    """Walk straight up to the ball and do the named kick, wherever that sends it."""

    def __init__(self, params: ApproachParams | None = None) -> None:
        self._params = params or ApproachParams()

    def tick(self, world: World, name: str) -> Action:
        if not can_do(world, "KickBall", name, "it only walks into the ball"):
            return Action(walk_to_ball(world, self._params))
        kick = world.robot.kicks[name]
        if will_hold(world, kick.area, _STOPPING * world.robot.walk.lag, kick.window[0], self._params.margin):
            world.note("KickBall", name)
            return Action(motion=name)
        world.note("KickBall", "walking up to the ball")
        return Action(walk_to_ball(world, self._params, sum(kick.area.y) / 2))


def circle_ball(world: World, params: ApproachParams, error: float) -> Walk:
    """Go round the ball until the line from robot to ball has turned anticlockwise by `error`."""
    ball = known_ball(world)
    if ball.distance > params.orbit:
        berth = asin(params.orbit / ball.distance)
    else:
        berth = pi / 2 + 6 * (params.orbit - ball.distance)
    swerve = -copysign(berth * min(1.0, 0.3 + abs(error) / 0.5), error)
    direction = ball.bearing + swerve
    if ball.distance > 0.5:
        way = round_own_area(world, ball.position)
        if way is not ball.position:
            direction = world.pose.bearing_to(way)
        direction = round_obstacles(world, direction, ball.distance - 0.2, params.clearance)
        return steer(world, direction, 1.0, direction)
    # Walking is faster than stepping sideways, so with far to go it turns its body along the circle.
    facing = ball.bearing + clamp(swerve, -1.0, 1.0) * clamp(abs(error) - 0.6, 0.0, 1.0)
    return steer(world, direction, 1.0, facing)


class Dribble:
    """Get behind the ball and walk through it, towards a place on the field."""

    def __init__(self, params: ApproachParams | None = None) -> None:
        self._params = params or ApproachParams()
        self._pushing = False

    def tick(self, world: World, target: Vec2) -> Action:
        ball = known_ball(world)
        if target == world.their_goal and not world.robot.kicks:  # It has to push the ball all the way in.
            quarter = world.league.goals.width / 4
            target = Vec2(max(target.x, ball.position.x) + quarter, clamp(ball.position.y, -quarter, quarter))
        error = wrap(ball.position.angle_to(target) - world.pose.theta - ball.bearing)
        self._pushing = abs(error) < (3 if self._pushing else 1.5) * self._params.lined_up
        if not self._pushing:
            world.note("Dribble", "getting behind the ball")
            return Action(circle_ball(world, self._params, error))
        world.note("Dribble", "pushing the ball")
        return Action(steer(world, ball.bearing - clamp(error, -0.3, 0.3), 1.0, ball.bearing))


class LineUp:
    """Walk to the pose from which a kick goes at a place on the field, and kick."""

    def __init__(self, params: ApproachParams | None = None) -> None:
        self._params = params or ApproachParams()

    def tick(self, world: World, target: Vec2, name: str, tolerance: float) -> Action:
        ball, kick, model = known_ball(world), world.robot.kicks[name], world.robot.walk
        turn_by = wrap(ball.position.angle_to(target) - kick.direction - world.pose.theta)
        if abs(turn_by) < tolerance and will_hold(
            world, kick.area, _STOPPING * model.lag, kick.window[0], self._params.margin
        ):
            world.note("LineUp", name)
            return Action(motion=name)
        spot = kick.area.centre
        error = wrap(turn_by + spot.angle - ball.bearing)
        if abs(error) > _BEHIND or ball.distance > 0.7:
            world.note("LineUp", "getting behind the ball")
            return Action(circle_ball(world, self._params, error))
        world.note("LineUp", "stepping into place")
        back = _STAND_OFF * clamp((abs(error) + abs(turn_by)) / _BEHIND - 0.4, 0.0, 1.0)
        step = ball.local - Vec2(spot.x + back, spot.y).rotated(turn_by)
        if step.length > _NEAR:
            share = min(1.0, (step.length - _NEAR) / (_FAR - _NEAR))
            return Action(steer(world, step.angle, 1.0, turn_by + share * wrap(step.angle - turn_by)))
        # One gain for all three, so that when the legs scale the request down they still arrive together.
        gain = 0.4 / max(model.lag, 0.1)
        return Action(Walk(gain * step.x, gain * step.y, gain * turn_by))


class KickTowards:
    """Get behind the ball and kick it at a place on the field.

    Without a named kick, it kicks a pass only as hard as needed, and anything else with the robot's forward
    kick. A robot without one pushes the ball.
    """

    def __init__(self, params: ApproachParams | None = None) -> None:
        self._params = params or ApproachParams()
        self._kick, self._line_up, self._dribble = KickBall(params), LineUp(params), Dribble(params)
        self._repertoire: Repertoire | None = None
        self._lined_up = False
        self._pass: tuple[str | None, Vec2, Vec2] | None = None  # the kick, and the ball and target it is for

    def tick(self, world: World, target: Vec2, name: str | None = None) -> Action:
        if world.sensors.motion is not None:
            world.note("KickTowards", "kicking")
            return STAND_STILL
        if not name or not can_do(world, "KickTowards", name, "it chooses for itself"):
            name = self._choose(world, target)
        if name is None:
            return self._dribble.tick(world, target)
        if world.robot.walk.turn < _NIMBLE:
            return self._line_up.tick(world, target, name, 0.7 * self._params.lined_up)
        ball = known_ball(world)
        heading = ball.position.angle_to(target) - world.robot.kicks[name].direction
        error = wrap(heading - world.pose.theta - ball.bearing)
        self._lined_up = abs(error) < (2 if self._lined_up else 1) * self._params.lined_up
        if self._lined_up:
            return self._kick.tick(world, name)
        world.note("KickTowards", "getting behind the ball")
        return Action(circle_ball(world, self._params, error))

    def _choose(self, world: World, target: Vec2) -> str | None:
        """Another kick needs another approach, so the choice stands until ball or target moves."""
        kicks = self._repertoire = self._repertoire or Repertoire(world.robot)
        if not is_pass(world, target):
            return kicks.forward
        ball, chosen = known_ball(world), self._pass
        place = ball.position
        if chosen is None or max(chosen[1].distance_to(place), chosen[2].distance_to(target)) > _MOVED:
            turn = wrap(place.angle_to(target) - world.pose.theta - ball.bearing)
            chosen = self._pass = (
                kicks.for_pass(place.distance_to(target), held=False, direction=turn),
                place,
                target,
            )
        return chosen[0]
