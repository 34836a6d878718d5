"""Getting in the way of a rolling ball: to receive a pass, to cut one off, or to save a shot."""

from math import copysign, hypot, sqrt
from typing import NamedTuple

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.stepping import SteppingParams, TakePlace
from simsoccer.agents.skills.walking import steer
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param

_STEPS = 8
_REACTION = 0.5  # s until its legs are up to speed


class Passing(NamedTuple):
    """When and where a rolling ball crosses the line through a robot's shoulders."""

    seconds: float
    left: float  # m
    speed: float  # m/s, by then


def passing(world: World) -> Passing | None:
    """None if the ball does not come this far."""
    if (ball := world.ball) is None or ball.velocity.x > -0.1 or ball.local.x < 0:
        return None
    speed = ball.velocity.length
    way = ball.local.x * speed / -ball.velocity.x
    left_over = speed * speed - 2 * world.league.ball.deceleration * way
    if left_over < 0:
        return None
    final = sqrt(left_over)
    return Passing(2 * way / (speed + final), ball.local.y + ball.velocity.y * way / speed, final)


def meeting_point(world: World) -> tuple[Vec2, float] | None:
    """Where on its way this robot can first reach the ball, and in how many seconds."""
    if (ball := world.ball) is None or (stop := world.ball_stop) is None:
        return None
    rolling, speed = ball.velocity.length / world.league.ball.deceleration, world.robot.walk.forward
    for step in range(1, _STEPS if rolling else 0):
        place = ball.position + (stop - ball.position) * (1 - (1 - step / _STEPS) ** 2)
        seconds = rolling * step / _STEPS
        if world.pose.distance_to(place) - world.robot.body.half_width < 0.85 * speed * (seconds - _REACTION):
            return place, seconds
    return stop, max(rolling, world.pose.distance_to(stop) / speed)


class Intercept:
    """Step into the path of a rolling ball, or walk to where it will stop."""

    def __init__(self, params: SteppingParams | None = None) -> None:
        self._take_place = TakePlace(params)

    def tick(self, world: World) -> Action | None:
        """None if the ball is not rolling."""
        ball = world.ball
        if (
            ball is None
            or hypot(ball.velocity.x, ball.velocity.y) < 0.25
            or (meeting := meeting_point(world)) is None
        ):
            return None
        if (crossing := passing(world)) is not None and abs(
            crossing.left
        ) < world.robot.walk.sideways * crossing.seconds + 0.1:
            world.note("Intercept", "stepping into the ball's path")
            return Action(steer(world, copysign(1.57, crossing.left), 3 * abs(crossing.left), 0.0))
        world.note("Intercept", "walking to where it will meet the ball")
        field = world.field
        place = Vec2(
            clamp(meeting[0].x, -field.length / 2, field.length / 2),
            clamp(meeting[0].y, -field.width / 2, field.width / 2),
        )
        return self._take_place.tick(world, place, ball.position, 0.1)


class DivingKeeperParams(Params):
    depth: float = param(0.35, unit="m", range=(0.1, 0.9), doc="How far before the goal line it stands.")
    dive_lead: float = param(
        0.35, unit="s", range=(0.0, 1.0), doc="By how much a dive is down before the ball comes."
    )
    wide: float = param(
        0.25, unit="m", range=(0.0, 0.8), doc="A shot that seems to miss by less is still saved."
    )


class DivingKeeper:
    """Stand between ball and goal, and squat or dive for a shot that a step would not reach."""

    def __init__(self, params: DivingKeeperParams | None = None) -> None:
        self._params = params or DivingKeeperParams()
        self._take_place = TakePlace(SteppingParams(clearance=0.25))

    def save(self, world: World) -> Action | None:
        """None if no shot is coming."""
        ball, stop, params = world.ball, world.ball_stop, self._params
        if ball is None or stop is None or ball.age > 0.3 or (shot := passing(world)) is None:
            return None
        goal, start = world.our_goal.x, ball.position
        if stop.x > goal + 0.3 or start.x <= stop.x:
            return None
        if (
            abs(start.y + (stop.y - start.y) * (goal - start.x) / (stop.x - start.x))
            > world.league.goals.width / 2 + params.wide
        ):
            return None
        reach = world.robot.body.half_width + 0.7 * world.robot.walk.sideways * max(
            shot.seconds - _REACTION, 0.0
        )
        margin = world.league.ball.radius
        blocks = [
            (block.dives, name, block.window[0])
            for name, block in world.robot.blocks.items()
            if block.legs[0][1] - (0.3 if block.dives and block.legs[0][1] else 0.0)
            < shot.left
            < block.legs[1][1] + (0.3 if block.dives and block.legs[1][1] else 0.0)
        ]
        if abs(shot.left) > reach - margin and blocks and shot.seconds < min(blocks)[2] + params.dive_lead:
            world.note("DivingKeeper", name := min(blocks)[1])
            return Action(motion=name)
        world.note("DivingKeeper", "stepping into the ball's path")
        return Action(steer(world, copysign(1.57, shot.left), 4 * abs(shot.left), 0.0))

    def tick(self, world: World) -> Action:
        if world.sensors.motion in world.robot.blocks:
            return STAND_STILL
        if (action := self.save(world)) is not None:
            return action
        goal, half = world.our_goal, world.league.goals.width / 2
        ball = world.ball_position or Vec2(0.0, 0.0)
        ball = Vec2(max(ball.x, goal.x + 0.2), ball.y)
        to_left, to_right = ball.distance_to(Vec2(goal.x, half)), ball.distance_to(Vec2(goal.x, -half))
        foot = Vec2(goal.x, half * (to_right - to_left) / (to_left + to_right))  # of the angle's bisector
        place = foot + Vec2.polar(min(self._params.depth, 0.6 * foot.distance_to(ball)), foot.angle_to(ball))
        place = Vec2(max(place.x, goal.x + 0.22), clamp(place.y, -0.8 * half, 0.8 * half))
        world.note("DivingKeeper", "covering the goal")
        facing = place + Vec2.polar(2.0, clamp(place.angle_to(ball), -1.1, 1.1))
        return self._take_place.tick(world, place, facing, 0.06, avoid=ball, berth=0.3)
