"""Finding the ball: the cheapest guess first, and at last a search shared out among the team."""

from math import copysign, pi, radians

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.gaze import (
    HORIZON_TILT,
    LookAround,
    ball_close_by,
    feels_ball,
    look_at,
    look_down,
)
from simsoccer.agents.skills.walking import WalkTo, outside_own_area, steer
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head, Walk
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param

_DOWN = radians(-40)
_SPIN_TILT = radians(-17)
_LOOK_DOWN_FOR, _LOOK_UP_FOR = 1.2, 1.5  # s, in turn
_IN_SIGHT = 0.3  # m from the body's centre, at which the head does not hide the ball
# As shares of half the field's length and width. The first three are the report's.
_SEARCH_POINTS = ((-0.4, 0.0), (0.4, 0.55), (0.4, -0.55), (-0.55, -0.6), (-0.55, 0.6), (0.75, 0.0))


class FindBallParams(Params):
    back_off_within: float = param(
        0.4, unit="m", range=(0.0, 1.0), doc="A ball lost this near makes it step back."
    )
    back_off_for: float = param(0.6, unit="s", range=(0.0, 3.0), doc="For how long.")
    scan_for: float = param(
        0.7, unit="s", range=(0.0, 4.0), doc="Time of scanning round the ball's last place."
    )
    spin_speed: float = param(2.2, unit="rad/s", range=(0.5, 3.2), doc="Speed of turning on the spot.")
    hint_for: float = param(4.0, unit="s", range=(0.0, 15.0), doc="How long a hint is followed.")


class CheckFeet:
    """Face a ball that may lie close by, step away until it can show, and look down."""

    def __init__(self) -> None:
        self._began = -1e9

    def tick(self, world: World) -> Action | None:
        """None if nothing speaks for such a ball, or if it has just looked in vain."""
        if (local := ball_close_by(world)) is None:
            return None
        # Slow legs need longer to turn.
        look_for = _LOOK_DOWN_FOR + min(abs(local.angle) / world.robot.walk.turn, 2.0)
        last = world.last_ball
        seen_since = last is not None and world.time - last.age > self._began
        if seen_since or world.time - self._began > look_for + _LOOK_UP_FOR:
            self._began = world.time
        if world.time - self._began > look_for:
            return None
        world.note("CheckFeet", "the ball may lie too near to show")
        if world.percepts.ball is not None:
            return Action(head=look_down(world, local))
        away = steer(world, local.angle + pi, 4 * max(_IN_SIGHT - local.length, 0.0), local.angle)
        return Action(away, look_down(world, local))


class FindBall:
    """Run it while `world.ball` is None."""

    def __init__(self, params: FindBallParams | None = None) -> None:
        self._params = params or FindBallParams()
        self._look_around, self._walk_to = LookAround(), WalkTo()
        self._check_feet = CheckFeet()
        self._began = self._last_tick = -1e9
        self._hint: tuple[Vec2, float] | None = None  # a place, and until when it is worth a look
        self._side, self._lost_close_by = 1.0, False
        self._spun = 0.0  # rad
        self._visited = 0
        self._left_at = 0.0
        self._distrust_team_until = -1e9

    def hint(self, world: World, place: Vec2) -> None:
        """Say where on the field the ball is likely to be."""
        self._hint = place, world.time + self._params.hint_for

    def tick(self, world: World) -> Action:
        params, now, last, sensors = self._params, world.time, world.last_ball, world.sensors
        if now - self._last_tick > 0.3:
            self._begin(world)
        self._last_tick, searched = now, now - self._began

        if (glimpse := world.percepts.ball) is not None:
            world.note("FindBall", "checking a glimpse")
            return Action(head=look_at(world, glimpse.position))
        if searched < 1.5 and feels_ball(world):
            world.note("FindBall", "the chest's infrared feels something")
            return Action(Walk(-0.1, 0.0, 0.0), Head(0.0, 1.4 * _DOWN))
        if world.team_ball is not None and (action := self._check_feet.tick(world)) is not None:
            return action
        if world.team_ball is not None and now > self._distrust_team_until:
            if world.pose.distance_to(world.team_ball) < 0.3:
                self._distrust_team_until = now + 2.0
            return self._go_and_look(world, world.team_ball, "a team-mate sees it")
        if self._hint is not None and now < self._hint[1] and world.pose.distance_to(self._hint[0]) > 0.5:
            return self._go_and_look(world, self._hint[0], "following a hint")
        if last is not None and last.age < 6.0:
            backing = params.back_off_for if last.distance < params.back_off_within else 0.0
            if searched < backing:
                world.note("FindBall", "it was lost close by, so it steps back")
                return Action(
                    steer(world, last.bearing + pi, 1.0, last.bearing), look_down(world, last.local)
                )
            if searched < backing + params.scan_for:
                world.note("FindBall", "scanning round where it was")
                tilt = 0.7 * _DOWN if backing else _SPIN_TILT
                head = self._look_around.tick(world, last.bearing, 0.8, tilt)
                return Action(steer(world, 0.0, 0.0, last.bearing), head)
        if self._spun < 6.0:
            self._spun += abs(sensors.odometry.theta)
            self._left_at = now
            world.note("FindBall", "turning on the spot")
            # A ball that was lost close by may lie under the spin's view, so the head nods.
            tilt = 1.2 * _DOWN if self._lost_close_by and now % 0.4 < 0.2 else _SPIN_TILT
            return Action(Walk(0.0, 0.0, self._side * params.spin_speed), Head(self._side * 0.6, tilt))
        return self._search(world)

    def _begin(self, world: World) -> None:
        last, game = world.last_ball, world.game
        self._began, self._spun, self._visited = world.time, 0.0, 0
        self._side = 1.0 if last is None else copysign(1.0, last.bearing)
        self._lost_close_by = last is not None and last.distance < self._params.back_off_within
        if world.restart is not None and world.restart.spot is not None:
            self.hint(world, world.restart.spot)
        elif last is not None and game.seconds_since_out is not None and game.seconds_since_out <= 2:
            self.hint(world, throw_in_place(world, last.position))

    def _go_and_look(self, world: World, place: Vec2, why: str) -> Action:
        world.note("FindBall", why)
        pose = world.pose
        distance, bearing = pose.distance_to(place), pose.bearing_to(place)
        head = self._look_around.tick(world, bearing, 0.5, HORIZON_TILT if distance > 0.9 else 0.7 * _DOWN)
        if distance < 0.5:
            return Action(steer(world, bearing, 0.1, bearing), head)
        walk = self._walk_to.tick(world, outside_own_area(world, place), pose.theta + bearing).walk
        return Action(walk, head)

    def _search(self, world: World) -> Action:
        """Each field player starts at a point of its own, spins there, and goes on to the next."""
        rank = sum(world.game.keeper != number < world.number for number in world.teammates)
        x, y = _SEARCH_POINTS[(rank + self._visited) % len(_SEARCH_POINTS)]
        point = Vec2(x * world.field.length / 2, y * world.field.width / 2)
        patience = max(20.0, world.field.length / world.robot.walk.forward)  # s
        if world.pose.distance_to(point) < 0.3 or world.time - self._left_at > patience:
            self._spun, self._visited, self._lost_close_by = 0.0, self._visited + 1, False
        world.note("FindBall", "searching its part of the field")
        walk = self._walk_to.tick(world, point, world.pose.position.angle_to(point)).walk
        return Action(walk, self._look_around.tick(world))


def throw_in_place(world: World, left_at: Vec2) -> Vec2:
    """Where the rules put a ball that went out near `left_at`. Within walls it stays near there."""
    rules, field, by_us = world.league.rules.throw_in, world.field, world.game.out_by_us
    if rules is None:
        return left_at
    if field.length / 2 - abs(left_at.x) < field.width / 2 - abs(left_at.y):
        by_attacker = by_us == (left_at.x > 0)
        x, y = (0.0, rules.line_y) if by_attacker else (copysign(rules.corner[0], left_at.x), rules.corner[1])
    else:
        x = left_at.x + (-rules.setback if by_us else rules.setback)
        x, y = clamp(x, -rules.line_end_x, rules.line_end_x), rules.line_y
    return Vec2(x, copysign(y, left_at.y))
