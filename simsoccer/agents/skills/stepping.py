"""A biped's way to a place, and to the pose from which it kicks. It can walk in any direction."""

from math import acos, asin, atan2, copysign, cos, hypot, pi, sin, sqrt

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import known_ball
from simsoccer.agents.skills.walking import round_goal, steer
from simsoccer.agents.world.model import World
from simsoccer.core.command import Walk
from simsoccer.core.geometry import Vec2, clamp, wrap
from simsoccer.core.params import Params, param

_LOOK_AHEAD = 1.0  # m, within which other robots bend its way
_FRESH = 0.4  # s since the ball was seen, beyond which it does not kick


class SteppingParams(Params):
    clearance: float = param(
        0.42, unit="m", range=(0.25, 0.8), doc="Distance kept from other robots' centres."
    )
    orbit: float = param(0.25, unit="m", range=(0.2, 0.4), doc="Radius on which it circles the ball.")
    gain: float = param(
        2.6, unit="1/s", range=(1.0, 5.0), doc="How quickly it closes the last gap to its kick."
    )
    margin: float = param(
        0.012, unit="m", range=(0.0, 0.03), doc="How far inside a kick's area the ball must be."
    )


def clear_way(world: World, direction: float, distance: float, clearance: float) -> float:
    """`direction`, in the robot's frame, bent to the nearer side of the robots that are in the way."""
    pose, reach, blocked = world.pose, min(distance, _LOOK_AHEAD), []
    for each in world.obstacles:
        dx, dy = each.x - pose.x, each.y - pose.y
        if -reach < dx < reach and -reach < dy < reach and (away := hypot(dx, dy)) < reach + clearance / 2:
            half = asin(clearance / away) if away > clearance else pi / 2 + (clearance - away)
            blocked.append((wrap(atan2(dy, dx) - pose.theta - direction), half))
    if not any(abs(middle) < half for middle, half in blocked):
        return direction
    left = right = 0.0
    for middle, half in sorted(blocked, key=lambda each: each[0] - each[1]):
        left = middle + half if middle - half <= left < middle + half else left
    for middle, half in sorted(blocked, key=lambda each: -each[0] - each[1]):
        right = middle - half if middle - half < right <= middle + half else right
    return wrap(direction + (left if left < -right else right))


class TakePlace:
    """Walk to a place on the field and face a point from there, keeping clear of robots and of the ball."""

    def __init__(self, params: SteppingParams | None = None) -> None:
        self.arrived = False
        self._params = params or SteppingParams()

    def tick(
        self,
        world: World,
        place: Vec2,
        facing: Vec2,
        within: float = 0.15,
        *,
        avoid: Vec2 | None = None,
        berth: float = 0.5,
    ) -> Action:
        """It stops `within` so many metres, and passes the point to `avoid` at a `berth` of so many."""
        pose, world.destination = world.pose, place
        distance, turn_by = pose.distance_to(place), pose.bearing_to(facing)
        self.arrived = distance < (2 * within if self.arrived else within)
        if self.arrived:
            world.note("TakePlace", "arrived")
            return Action(steer(world, 0.0, 0.0, turn_by)) if abs(turn_by) > 0.25 else STAND_STILL
        direction = pose.bearing_to(round_goal(world, place))
        if avoid is not None and (away := pose.distance_to(avoid)) < distance + berth / 2:
            direction = _past(
                direction, pose.bearing_to(avoid), away, min(berth, 0.95 * place.distance_to(avoid))
            )
        direction = clear_way(world, direction, distance, self._params.clearance)
        world.note("TakePlace", "on its way")
        # It keeps facing the point as far as its slower backward steps allow.
        slack = 1.3 if distance > 1.0 else pi
        return Action(
            steer(
                world,
                direction,
                0.05 + 1.5 * distance,
                wrap(direction + clamp(wrap(turn_by - direction), -slack, slack)),
            )
        )


def _past(direction: float, bearing: float, distance: float, radius: float) -> float:
    """`direction`, or the nearer tangent if it leads into the circle round a point."""
    half = asin(radius / distance) if distance > radius else pi / 2 + 3 * (radius - distance)
    off = wrap(direction - bearing)
    return direction if abs(off) >= half else bearing + copysign(half, off)


class StepAndKick:
    """Walk round the ball to the pose from which a kick sends it in a direction, and kick."""

    def __init__(self, params: SteppingParams | None = None) -> None:
        self._params = params or SteppingParams()

    def tick(
        self, world: World, kick: str, direction: float, strength: float = 1.0, tolerance: float = 0.12
    ) -> Action:
        """`direction` is on the field, and may be missed by `tolerance`. With 0 it only lines up."""
        ball, params, spec, model = known_ball(world), self._params, world.robot.kicks[kick], world.robot.walk
        turn_by, world.destination = wrap(direction - spec.direction - world.pose.theta), ball.position
        lead = min(ball.distance / model.forward + spec.window[0], 2.0)
        x, y = ball.local.x + lead * ball.velocity.x / 2, ball.local.y + lead * ball.velocity.y / 2
        # Within the tolerance there is no need to go any farther round.
        spare = 0.6 * tolerance
        turn_by -= clamp(turn_by, -spare, spare)
        spot = spec.area.centre + Vec2(0.0 if tolerance else 0.05, 0.0)
        c, s = cos(turn_by), sin(turn_by)
        to_x, to_y = x - c * spot.x + s * spot.y, y - s * spot.x - c * spot.y
        gap, distance, bearing = hypot(to_x, to_y), hypot(x, y), atan2(y, x)
        if (
            gap < 0.1
            and abs(turn_by) < tolerance - spare
            and ball.age < _FRESH
            and self._will_meet(world, kick)
        ):
            world.note("StepAndKick", kick)
            return Action(
                Walk(0.5 * model.forward * (spec.area.centre.x < x), 0.0, 0.0) if spec.in_step else Walk(),
                None,
                kick,
                strength,
            )

        round_by = wrap(turn_by + spot.angle - bearing)  # how far round the ball it still has to go
        radius = min(params.orbit, spot.length + 0.12 * abs(round_by))
        direction = atan2(to_y, to_x)
        if abs(round_by) > 0.3 + acos(min(radius / distance, 1.0)):
            half = asin(radius / distance) if distance > radius else pi / 2 + 6 * (radius - distance)
            direction = bearing - copysign(half, round_by)
        if distance > 0.6:
            world.note("StepAndKick", "walking to the ball")
            if (way := round_goal(world, ball.position)) is not ball.position:
                direction = world.pose.bearing_to(way)
            direction = clear_way(world, direction, distance - 0.3, params.clearance)
            return Action(steer(world, direction, 1.0, direction))
        world.note("StepAndKick", "lining up")
        if gap > 0.12:
            facing = bearing - spot.angle + clamp(round_by, -0.35, 0.35) * (gap < 0.3)
            speed = sqrt(model.acceleration * gap)
            walk = steer(world, direction, speed, facing)
            circling = -(walk.left * cos(bearing) - walk.forward * sin(bearing)) / distance
            return Action(Walk(walk.forward, walk.left, walk.turn + circling))
        return Action(Walk(params.gain * to_x, params.gain * to_y, params.gain * turn_by))

    def _will_meet(self, world: World, kick: str) -> bool:
        """Whether the ball will be in the kick's area when the foot comes through."""
        ball, spec = known_ball(world), world.robot.kicks[kick]
        step, tick = world.sensors.odometry, world.league.tick
        seconds = spec.window[0] + tick
        walking = (seconds if spec.in_step else min(seconds, 1.3 * world.robot.walk.lag)) / tick
        x = ball.local.x + seconds * ball.velocity.x - walking * (step.x - step.theta * ball.local.y)
        y = ball.local.y + seconds * ball.velocity.y - walking * (step.y + step.theta * ball.local.x)
        return spec.area.holds(Vec2(x, y), self._params.margin)
