"""Skills that overrule another's action, to keep the robot out of trouble."""

from math import copysign, cos, pi, sin

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.gaze import LookAround, ball_close_by
from simsoccer.agents.skills.walking import outside_own_area, steer
from simsoccer.agents.world.model import World
from simsoccer.core.command import Walk
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import Params, param

_NO_IDEA = 0.8  # m of uncertainty; with less it only doubts a pose that is mostly right
_FRAME_BERTH = 0.07  # m between its body and the middle of a post or a net
_FRAME_NEAR = 0.25  # m from the goal line
_RUN_UP = 0.4  # m beyond the lines that a kick-in or a corner takes
_LOOK_ON_FOR = 1.0  # s after that


class ReflexParams(Params):
    stuck_after: float = param(
        0.7, unit="s", range=(0.1, 5.0), doc="Time of pressing on something until it backs off."
    )
    back_off_for: float = param(0.7, unit="s", range=(0.1, 3.0), doc="How long it then backs off.")
    lost_sd: float = param(
        0.5, unit="m", range=(0.1, 5.0), doc="Uncertainty at which it stops to look round."
    )
    area_margin: float = param(
        0.14, unit="m", range=(0.0, 0.5), doc="Distance kept from the own penalty area."
    )


class Relocalize:
    """When the robot is lost, stop and look for landmarks, unless it has the ball to go by."""

    def __init__(self, params: ReflexParams | None = None) -> None:
        self._params = params or ReflexParams()
        self._look_around = LookAround()
        self._lost_for = 0.0  # s
        self._look_until = -1e9

    def tick(self, world: World) -> Action | None:
        """None if there is no need."""
        params, ball = self._params, world.ball
        if world.position_sd < params.lost_sd:
            self._lost_for = 0.0
            if world.time < self._look_until and ball is None:
                world.note("Relocalize", "one landmark can mislead, so it looks for more")
                return Action(head=self._look_around.tick(world))
            return None
        if ball is not None and self._lost_for < 4:  # Its head looks round while it plays on.
            self._lost_for += world.league.tick * (ball.distance > 0.5)
            return None
        last = world.last_ball
        if world.holding or (last is not None and last.distance < 0.5 and last.age < 3.0):
            return None
        self._lost_for += world.league.tick
        if world.position_sd > _NO_IDEA:
            self._look_until = world.time + _LOOK_ON_FOR
        elif self._lost_for < 1.5 and ball_close_by(world) is not None:
            return None
        if self._lost_for % 10 > 6:  # Perhaps the view is blocked here, so it plays on for a while.
            return None
        world.note("Relocalize", "it is not sure where it is")
        turn = 1.2 if self._lost_for > 1.2 else 0.0
        return Action(Walk(0.0, 0.0, turn), self._look_around.tick(world))


class BackOff:
    """Step back and aside when the paw switches say that walking on is only pushing."""

    def __init__(self, params: ReflexParams | None = None) -> None:
        self._params = params or ReflexParams()
        self._pressed = 0.0  # s
        self._until = -1e9
        self._side = 1.0

    def tick(self, world: World, action: Action) -> Action:
        sensors = world.sensors
        if sensors.left_paw or sensors.right_paw:
            if action.walk.forward > 0:
                # The referee is far stricter about pushing a keeper.
                near_keeper = world.field.in_penalty_area(world.pose.x, world.pose.y, 1, 0.3)
                self._pressed += world.league.tick * (1.5 if near_keeper else 1.0)
            if sensors.left_paw != sensors.right_paw:
                self._side = -1.0 if sensors.left_paw else 1.0
            if self._pressed > self._params.stuck_after:
                self._pressed, self._until = 0.0, world.time + self._params.back_off_for
        elif self._pressed > 0.0:
            self._pressed -= world.league.tick / 3
        if world.time >= self._until or world.holding:
            return action
        world.note("BackOff", "its paws are pressed against something")
        return Action(steer(world, self._side * 0.65 * pi, 1.0, 0.0), action.head)


class KeepInBounds:
    """Stay on the field and, as a field player, out of the own penalty area."""

    def __init__(self, params: ReflexParams | None = None) -> None:
        self._margin = (params or ReflexParams()).area_margin
        self.keeps_out = True  # of the own area

    def tick(self, world: World, action: Action) -> Action:
        pose, field = world.pose, world.own_area
        if 2 * abs(pose.y) < field.width and abs(pose.x) < field.length / 2 - field.penalty_area_depth - 0.5:
            return action
        if world.league.rules.fouls is not None and 2 * abs(pose.x) > field.length - 2 * _FRAME_NEAR:
            action = _off_the_goal(world, action)
        barred = (
            self.keeps_out
            and world.number != world.game.keeper
            and pose.x < 0.0
            and field.in_penalty_area(pose.x, pose.y, -1, self._margin)
        )
        # Where walls keep it in, a pose beyond them is only a wrong belief.
        room = 0.0 if world.league.rules.set_plays is None else 2 * _RUN_UP
        past_end = 2.0 * abs(pose.x) > field.length + room and not field.wall_height
        past_side = 2.0 * abs(pose.y) > field.width + room and not field.wall_height
        if past_end and world.is_keeper and ball_close_by(world) is not None:
            past_end = False  # It may stand in its goal, and walking out blindly would push the ball away.
        if not (barred or past_end or past_side) or world.position_sd > 0.5:
            return action
        walk, c, s = action.walk, cos(pose.theta), sin(pose.theta)
        vx, vy = c * walk.forward - s * walk.left, s * walk.forward + c * walk.left
        if barred:
            way_out = outside_own_area(world, pose.position, self._margin) - pose.position
            if way_out.length > self._margin / 2:
                world.note("KeepInBounds", "it must leave its own penalty area")
                return Action(steer(world, way_out.angle - pose.theta, 1.0, 0.0), action.head)
            vx, vy = (0.0 if vx * way_out.x < 0 else vx), (0.0 if vy * way_out.y < 0 else vy)
        if past_end and vx * pose.x >= 0:
            vx = copysign(2 * abs(pose.x) - field.length, -pose.x)
        if past_side and vy * pose.y >= 0:
            vy = copysign(2 * abs(pose.y) - field.width, -pose.y)
        world.note("KeepInBounds", "at its own penalty area" if barred else "at the edge of the field")
        return Action(Walk(c * vx + s * vy, c * vy - s * vx, walk.turn), action.head)


def _off_the_goal(world: World, action: Action) -> Action:
    """Slide along a post or the net, since walking into them costs a penalty."""
    pose, walk, end = world.pose, action.walk, 1 if world.pose.x > 0 else -1
    parts = (pose.position.nearest_on_segment(*wall) for wall in world.league.goal_walls(end))
    way = pose.to_local(min(parts, key=pose.distance_to))
    depth = world.robot.body.half_width + _FRAME_BERTH - way.length
    if depth < 0 or not way.length:
        return action
    inwards = (walk.forward * way.x + walk.left * way.y) / way.length + 2 * depth
    if inwards < 0:
        return action
    world.note("KeepInBounds", "at the goal's frame")
    free = Vec2(walk.forward, walk.left) - way * (inwards / way.length)
    return Action(Walk(free.x, free.y, walk.turn), action.head)
