"""Walking to a place, round other robots and round the own penalty area."""

from math import asin, atan2, copysign, cos, hypot, radians, sin, sqrt

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.world.model import World
from simsoccer.core.command import Walk
from simsoccer.core.geometry import Vec2, clamp, wrap
from simsoccer.core.params import Params, param

_TURN_GAIN = 4.0  # 1/s; with more, the legs' lag makes it overshoot. Slow legs need less.
_AREA_BERTH = 0.2  # m by which paths keep clear of the own penalty area
_POST_BERTH = 0.2  # m, likewise of a goal's post


class WalkParams(Params):
    clearance: float = param(
        0.32, unit="m", range=(0.0, 0.8), doc="Distance kept from other robots' centres."
    )
    face_within: float = param(
        0.7, unit="m", range=(0.1, 6.0), doc="From here on it faces its final heading."
    )
    arrived: float = param(
        0.07, unit="m", range=(0.01, 0.4), doc="It stops this near; it restarts at twice that."
    )


def steer(world: World, direction: float, speed: float, turn_by: float) -> Walk:
    """Walk in a `direction` of the robot's frame, at `speed` m/s at most, while turning by `turn_by`."""
    model = world.robot.walk
    top_turn, c, s = radians(model.turn_deg), cos(direction), sin(direction)
    gain = 1.0 + 1.6 * top_turn
    turn = clamp((gain if gain < _TURN_GAIN else _TURN_GAIN) * turn_by, -top_turn, top_turn)
    # The shares of the top speeds that each m/s takes, and that the turn takes.
    ahead, aside = c / (model.forward if c > 0.0 else model.backward), s / model.sideways
    turning = turn / top_turn
    top = sqrt((1.05 - turning * turning) / (ahead * ahead + aside * aside))
    speed = speed if speed < top else top
    return Walk(speed * c, speed * s, turn)


def round_obstacles(world: World, direction: float, distance: float, clearance: float) -> float:
    """`direction`, bent past the nearest robot that stands in the way within `distance`."""
    pose = world.pose
    c, s = cos(pose.theta + direction), sin(pose.theta + direction)
    x, y, nearest, aside = pose.x, pose.y, distance if distance < 0.8 else 0.8, None
    for each in world.obstacles:
        dx, dy = each.x - x, each.y - y
        along = c * dx + s * dy
        if 0.0 < along < nearest and -clearance < (across := c * dy - s * dx) < clearance:
            nearest, aside = along, across
    if aside is None:
        return direction
    berth = asin(min(clearance / hypot(nearest, aside), 1.0))
    return wrap(direction + atan2(aside, nearest) - copysign(berth, aside))


def round_own_area(world: World, target: Vec2) -> Vec2:
    """The corner of the own penalty area to walk to first, or `target` itself if the way is free."""
    field, pose = world.own_area, world.pose
    front, side = field.penalty_area_depth - field.length / 2, field.penalty_area_width / 2
    if (pose.x > front and target.x > front) or world.is_keeper:
        return target
    for share in (0.2, 0.4, 0.6, 0.8):
        if field.in_penalty_area(
            pose.x + share * (target.x - pose.x), pose.y + share * (target.y - pose.y), -1, 0.05
        ):
            towards = pose.y if pose.x < front + _AREA_BERTH / 2 and abs(pose.y) > side else target.y
            return Vec2(front + _AREA_BERTH, copysign(side + _AREA_BERTH, towards))
    return target


def round_goal(world: World, target: Vec2) -> Vec2:
    """A place before the post to walk to first, or `target` itself if no side of a goal is in the way."""
    pose, end = world.pose, world.field.length / 2
    if abs(pose.x) < end - _POST_BERTH:
        return target
    for post in (world.league.goals.post_y, -world.league.goals.post_y):
        if (pose.y - post) * (target.y - post) < 0:
            crosses_at = pose.x + (target.x - pose.x) * (post - pose.y) / (target.y - pose.y)
            if crosses_at * copysign(1.0, pose.x) > end - _POST_BERTH / 2:
                beside = pose.y if abs(pose.x) > end - _POST_BERTH / 2 else target.y
                return Vec2(copysign(end - 1.5 * _POST_BERTH, pose.x), beside)
    return target


def outside_own_area(world: World, target: Vec2, margin: float = _AREA_BERTH) -> Vec2:
    """The nearest place to `target` at which a field player may stand."""
    field = world.own_area
    if not field.in_penalty_area(target.x, target.y, -1, margin):
        return target
    front, side = field.penalty_area_depth - field.length / 2 + margin, field.penalty_area_width / 2 + margin
    if front - target.x < side - abs(target.y):
        return Vec2(front, target.y)
    return Vec2(target.x, copysign(side, target.y))


class WalkTo:
    """Walk to a place on the field, and stand there facing `heading`."""

    def __init__(self, params: WalkParams | None = None) -> None:
        self.arrived = False
        self._params = params or WalkParams()

    def tick(self, world: World, target: Vec2, heading: float = 0.0) -> Action:
        params, pose, world.destination = self._params, world.pose, target
        distance, turn_by = pose.distance_to(target), wrap(heading - pose.theta)
        slack = 2 * params.arrived if self.arrived else params.arrived  # Noise must not keep it fidgeting.
        self.arrived = distance < slack and abs(turn_by) < 2 * slack
        if self.arrived:
            world.note("WalkTo", "arrived")
            return STAND_STILL
        straight = pose.bearing_to(round_goal(world, round_own_area(world, target)))
        direction = round_obstacles(world, straight, distance, params.clearance)
        world.note("WalkTo", "the way is free" if direction == straight else "round a robot")
        if distance > params.face_within:
            turn_by = direction
        return Action(steer(world, direction, 3 * distance, turn_by))
