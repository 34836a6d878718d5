"""The offences of a league with set plays. Each is a rule of its own, and the league's file chooses them."""

from collections.abc import Iterator, Sequence
from math import cos, hypot, sin
from typing import ClassVar, NamedTuple

from msgspec import Struct

from simsoccer.core.game import Penalty
from simsoccer.core.geometry import wrap
from simsoccer.core.ground_truth import RobotState, WorldState
from simsoccer.core.players import SIDES
from simsoccer.core.robot import GET_UPS
from simsoccer.core.senses import State
from simsoccer.referee.kickoff import moves_legs
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import ball_between, walks_into
from simsoccer.referee.positions import depth_in_goal_area
from simsoccer.referee.timers import LONG_AGO, Gauge, Streak

_WALKING = 0.03  # m/s of gait
_BESIDE = 1.0  # rad from straight ahead, from which on a contact is with a robot's side
_HEAD_MOVED = 0.1  # rad
_WATCHING = 0.5  # rad between the line of sight and the ball
_REGRAB_SECONDS = 0.5
_FELLED_SECONDS = 0.3  # A robot that falls this soon after it was walked into was pushed over.
_PUSHED_IN_SECONDS, _ESCAPE_SECONDS = 0.5, 5.0
_TOUCHING = 0.03  # m between a body and a post or the net


class Call(NamedTuple):
    robot: int
    penalty: Penalty
    victim: int | None = None  # of pushing


class Foul:
    """`watch` is called in every `EVERY`th tick of its `STATES`, with the robots on the field."""

    STATES: ClassVar[tuple[State, ...]] = ("playing",)
    EVERY: ClassVar[int] = 3

    def __init__(self, lineup: Lineup, seconds: float = 0.0) -> None:
        self._lineup, self._limit = lineup, lineup.ticks(seconds)
        self._streaks = [self._new_streak() for _ in lineup.players]

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        raise NotImplementedError

    def forget(self, index: int) -> None:
        self._streaks[index] = self._new_streak()

    def _new_streak(self) -> Streak:
        return Streak(forgiven=self.EVERY - 1)

    def _too_long(self, index: int, tick: int) -> bool:
        """Call it whenever the robot is seen doing the thing."""
        return self._streaks[index].extend(tick) > self._limit


class Pushing(Foul):
    """Walking into an opponent for too long, or so that it falls. Of two that push, the first is called."""

    STATES, EVERY = ("ready", "playing"), 1

    def __init__(self, lineup: Lineup, seconds: float) -> None:
        super().__init__(lineup, seconds)
        self._gauges = [Gauge() for _ in lineup.players]
        self.last_pushed = [LONG_AGO] * len(lineup.players)  # ticks
        self._pushers: dict[int, int] = {}  # who last pushed each robot that was still upright

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        lineup = self._lineup
        for victim, pusher in list(self._pushers.items()):
            if tick - self.last_pushed[victim] > lineup.ticks(_FELLED_SECONDS) or pusher not in robots:
                del self._pushers[victim]
            elif world.robots[victim].fallen and world.robots[victim].motion is None:
                del self._pushers[victim]
                yield Call(pusher, "player_pushing", victim)
        for pair in world.contacts:
            if lineup.ends[pair[0]] == lineup.ends[pair[1]] or not all(each in robots for each in pair):
                continue
            pushes = [(one, other) for one, other in (pair, pair[::-1]) if self._pushes(one, other, world)]
            if not pushes:
                continue
            pusher, victim = max(pushes, key=lambda push: self._force(push[0], world, tick))
            self.last_pushed[victim] = tick
            if not world.robots[victim].fallen:
                self._pushers[victim] = pusher
            if self._gauges[pusher].fill(tick) > self._limit:
                yield Call(pusher, "player_pushing", victim)

    def forget(self, index: int) -> None:
        self._gauges[index] = Gauge()

    def _force(self, index: int, world: WorldState, tick: int) -> tuple[float, float]:
        gauge, robot = self._gauges[index], world.robots[index]
        return gauge.level * (tick - gauge.last <= 1), hypot(robot.forward, robot.left)

    def _pushes(self, index: int, opponent: int, world: WorldState) -> bool:
        lineup, robot, other = self._lineup, world.robots[index], world.robots[opponent]
        if not walks_into(robot, other) or ball_between(lineup, index, opponent, world):
            return False
        if lineup.may_handle(index, robot) and _watches_ball(robot, world):
            return False
        ball = robot.pose.to_local(world.ball.position)
        goes_for_ball = abs(ball.angle) < _BESIDE and robot.forward * ball.x + robot.left * ball.y > 0
        return not (goes_for_ball and abs(robot.pose.bearing_to(other.position)) > _BESIDE)


class Holding(Foul):
    EVERY = 1

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        if (index := world.ball.holder) is not None and index in robots:
            lineup, limit = self._lineup, self._limit
            if lineup.may_handle(index, world.robots[index]):
                limit = lineup.ticks(lineup.league.rules.penalties.keeper_holding_seconds)
            if self._streaks[index].extend(tick) > limit:
                yield Call(index, "ball_holding")

    def _new_streak(self) -> Streak:
        return Streak(forgiven=self._lineup.ticks(_REGRAB_SECONDS))


class Arms(Foul):
    """A dive stops the ball with the arms, which only a keeper in its penalty area may do."""

    EVERY = 1

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        lineup = self._lineup
        for index in world.touches:
            robot = world.robots[index]
            if index in robots and lineup.dives(index, robot) and not lineup.may_handle(index, robot):
                yield Call(index, "playing_with_arms")


class _Fall(Struct):
    failures: int = 0  # of get-ups
    rising_for: float | None = None  # s into a get-up, when last seen
    disturbed: bool = False


class Fallen(Foul):
    """It does not begin to get up in time, or fails too often. One that is bumped gets another try."""

    STATES = ("ready", "set", "playing")

    def __init__(self, lineup: Lineup, seconds: float, tries: int | None) -> None:
        super().__init__(lineup, seconds)
        self._tries = tries
        self._falls: dict[int, _Fall] = {}

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        self._falls = {i: self._falls.get(i) or _Fall() for i in robots if world.robots[i].fallen}
        for index, fall in self._falls.items():
            robot = world.robots[index]
            rising = robot.motion in GET_UPS
            if fall.rising_for is not None and not (rising and robot.motion_time >= fall.rising_for):
                fall.failures += 1
            fall.rising_for = robot.motion_time if rising else None
            fall.disturbed |= rising and any(index in pair for pair in world.contacts)
            out_of_tries = self._tries is not None and fall.failures >= self._tries + fall.disturbed
            if out_of_tries or (not rising and self._too_long(index, tick)):
                yield Call(index, "fallen")

    def forget(self, index: int) -> None:
        super().forget(index)
        self._falls.pop(index, None)


class Inactive(Foul):
    """It neither walks, turns, searches with its head nor looks at the ball."""

    EVERY = 6

    def __init__(self, lineup: Lineup, seconds: float) -> None:
        super().__init__(lineup, seconds)
        self._gazes = [(0.0, 0.0)] * len(lineup.players)

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        for index in robots:
            robot, (pan, tilt) = world.robots[index], self._gazes[index]
            if abs(robot.pan - pan) + abs(robot.tilt - tilt) > _HEAD_MOVED:
                self._gazes[index] = robot.pan, robot.tilt
            elif moves_legs(robot) or robot.fallen or _watches_ball(robot, world):
                continue
            elif self._too_long(index, tick):
                yield Call(index, "inactive")


class Leaving(Foul):
    """It is off the carpet, or has walked into a post or the net for too long."""

    STATES, EVERY = ("standby", "ready", "set", "playing"), 6

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        league = self._lineup.league
        for index in robots:
            robot = world.robots[index]
            if not league.encloses(robot.x, robot.y) or (
                self._limit and self._walks_into_goal(index, robot) and self._too_long(index, tick)
            ):
                yield Call(index, "leaving")

    def _walks_into_goal(self, index: int, robot: RobotState) -> bool:
        near = abs(robot.x) > self._lineup.league.field.length / 2 - 2 * self._lineup.radii[index]
        if not near or hypot(robot.forward, robot.left) < _WALKING:
            return False
        league, place, end = self._lineup.league, robot.position, 1 if robot.x > 0 else -1
        frame, c, s = league.goals.frame, cos(robot.theta), sin(robot.theta)
        parts = [
            (place.nearest_on_segment(*wall), league.goals.wall_thickness / 2)
            for wall in league.goal_walls(end)
        ]
        parts += [(post, frame.post_radius) for post in league.posts(end) if frame]
        vx, vy = c * robot.forward - s * robot.left, s * robot.forward + c * robot.left
        return any(
            self._lineup.gap(index, robot, point) < radius + _TOUCHING
            and vx * (point.x - place.x) + vy * (point.y - place.y) > 0
            for point, radius in parts
        )

    def _new_streak(self) -> Streak:
        return Streak(forgiven=self._lineup.ticks(0.5))


class Stance(Foul):
    """It stays upright with its legs spread."""

    STATES = ("ready", "set", "playing")

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        for index in robots:
            block = (motion := world.robots[index].motion) and self._lineup.blocks[index].get(motion)
            if block and not block.dives and self._too_long(index, tick):
                yield Call(index, "stance")

    def _new_streak(self) -> Streak:
        return Streak(forgiven=self._lineup.ticks(0.5))


class CrowdedGoalArea(Foul):
    """The last to enter a full goal area is called, unless it was pushed in and leaves in time."""

    def __init__(self, lineup: Lineup, most: int, pushing: Pushing) -> None:
        super().__init__(lineup)
        self._most, self._pushing = most, pushing
        self._entered: dict[int, int] = {}  # ticks
        self._excused_until = [LONG_AGO] * len(lineup.players)

    def watch(self, world: WorldState, tick: int, robots: Sequence[int]) -> Iterator[Call]:
        lineup = self._lineup
        front = lineup.league.field.length / 2 - 2 * lineup.league.field.goal_area_depth
        near = [index for index in robots if -world.robots[index].x * lineup.ends[index] > front]
        crowd = near if len(near) >= self._most else ()  # Most of the time only the keepers are near.
        self._entered = {i: self._entered.get(i, tick) for i in crowd if self._is_inside(i, world)}
        for side in SIDES if len(self._entered) > self._most else ():
            inside = [index for index in lineup.squads[side] if index in self._entered]
            inside.sort(key=lambda each: (self._entered[each], -depth_in_goal_area(lineup, each, world)))
            for index in inside[self._most :]:
                pushed = tick - self._pushing.last_pushed[index] <= lineup.ticks(_PUSHED_IN_SECONDS)
                excused = tick <= self._excused_until[index]
                if (pushed and tick == self._entered[index]) or (excused and world.robots[index].fallen):
                    self._excused_until[index] = tick + lineup.ticks(_ESCAPE_SECONDS)
                elif not excused:
                    yield Call(index, "illegal_position")

    def _is_inside(self, index: int, world: WorldState) -> bool:
        return self._lineup.touches_area(
            index, world.robots[index], -self._lineup.ends[index], goal_area=True
        )


def _watches_ball(robot: RobotState, world: WorldState) -> bool:
    return abs(wrap(robot.pose.bearing_to(world.ball.position) - robot.pan)) < _WATCHING


def chosen_fouls(lineup: Lineup) -> list[Foul]:
    """Those that the league's file asks for."""
    limits, rules = lineup.league.rules.penalties, lineup.league.rules.fouls
    assert rules is not None
    fouls = [
        pushing := Pushing(lineup, limits.player_pushing_seconds),
        Holding(lineup, limits.holding_seconds),
        Arms(lineup),
        Fallen(lineup, limits.fallen_seconds, rules.get_up_tries),
        Leaving(lineup, rules.into_goal_seconds or 0.0),
    ]
    if rules.inactive_seconds is not None:
        fouls.append(Inactive(lineup, rules.inactive_seconds))
    if rules.stance_seconds is not None:
        fouls.append(Stance(lineup, rules.stance_seconds))
    if rules.goal_area_players is not None:
        fouls.append(CrowdedGoalArea(lineup, rules.goal_area_players, pushing))
    return fouls
