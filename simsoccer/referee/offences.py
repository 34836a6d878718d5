"""What gets a robot taken off: holding, defending in the area, pushing, leaving and lying fallen."""

from collections.abc import Container
from math import cos, hypot, radians, sin

from msgspec import Struct, field

from simsoccer.core.game import Penalty
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import RobotState, WorldState
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.timers import LONG_AGO, Gauge, Streak

_REGRAB_SECONDS = 0.5  # A ball that is let go for no longer counts as held throughout.
_AREA_SECONDS = 0.5  # that a field player gets away with in its own area
_PUSHED_IN_SECONDS = 0.5  # A robot in its area this soon after a push was pushed in,
_ESCAPE_SECONDS = 3.0  # and has this long to get out.
_PUSH_SPEED = 0.05  # m/s of gait; a slower robot is standing
_PUSH_COSINE = cos(radians(45))  # of the widest angle between its gait and the opponent


class _Record(Struct, gc=False):
    """What the referee holds against one robot."""

    holding: Streak
    grabbed_at: Vec2 = Vec2(0.0, 0.0)  # where the robot stood
    fallen: Streak = field(default_factory=Streak)
    in_area: Gauge = field(default_factory=Gauge)
    pushing: Gauge = field(default_factory=Gauge)
    pushing_keeper: Gauge = field(default_factory=Gauge)
    last_pushed: int = LONG_AGO  # ticks
    excused_until: int = LONG_AGO


class Offences:
    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        pitch, rules, ticks = lineup.league.field, lineup.league.rules.penalties, lineup.ticks
        self._area_front = pitch.length / 2 - pitch.penalty_area_depth
        self._edge_y = (pitch.width if pitch.wall_height else pitch.carpet_width) / 2
        self._carry_distance = rules.carry_distance
        # The limits, in ticks. An offence is to go beyond one.
        self._holding, self._keeper_holding = (
            ticks(rules.holding_seconds),
            ticks(rules.keeper_holding_seconds),
        )
        self._pushing = ticks(rules.player_pushing_seconds)
        self._pushing_keeper = ticks(rules.goalie_pushing_seconds)
        self._fallen = ticks(rules.fallen_seconds)
        self._in_area = ticks(_AREA_SECONDS)
        self._pushed_in, self._escape = ticks(_PUSHED_IN_SECONDS), ticks(_ESCAPE_SECONDS)
        self._records = [self._clean_record() for _ in lineup.players]
        self._found: dict[int, Penalty] = {}

    def forget(self, index: int) -> None:
        self._records[index] = self._clean_record()

    def forget_all(self) -> None:
        self._records = [self._clean_record() for _ in self._records]

    def watch(self, world: WorldState, tick: int, off: Container[int]) -> dict[int, Penalty]:
        """Take in one tick of play. The offenders, by index, are valid until the next call."""
        found = self._found
        found.clear()
        if world.contacts:
            ends = self._lineup.ends
            for first, second in world.contacts:
                if ends[first] != ends[second] and first not in off and second not in off:
                    self._watch_contact(first, second, world, tick)
                    self._watch_contact(second, first, world, tick)
        holder = world.ball.holder
        if holder is not None and holder not in off:
            self._watch_holder(holder, world.robots[holder], tick)
        front, edge = self._area_front, self._edge_y
        for index, robot in enumerate(world.robots):
            # Most robots are upright in midfield, where there is nothing to look at.
            if (abs(robot.x) >= front or abs(robot.y) > edge or robot.fallen) and index not in off:
                self._watch_place(index, robot, tick)
        return found

    def _clean_record(self) -> _Record:
        return _Record(Streak(forgiven=self._lineup.ticks(_REGRAB_SECONDS)))

    def _watch_holder(self, index: int, robot: RobotState, tick: int) -> None:
        record = self._records[index]
        held = record.holding.extend(tick)
        if held == 1:
            record.grabbed_at = robot.position
        limit = self._keeper_holding if self._lineup.keeps_goal(index, robot) else self._holding
        carried = hypot(robot.x - record.grabbed_at.x, robot.y - record.grabbed_at.y)
        if held > limit or carried > self._carry_distance:
            self._found[index] = "ball_holding"

    def _watch_place(self, index: int, robot: RobotState, tick: int) -> None:
        record = self._records[index]
        if not self._lineup.league.encloses(robot.x, robot.y):
            self._found[index] = "leaving"
        elif robot.fallen and record.fallen.extend(tick) > self._fallen:
            self._found[index] = "pick_up"
        elif not self._lineup.is_keeper[index] and self._lineup.in_own_area(index, robot):
            if tick - record.last_pushed <= self._pushed_in:
                record.excused_until = tick + self._escape
            if tick > record.excused_until and record.in_area.fill(tick) > self._in_area:
                self._found[index] = "illegal_defender"

    def _watch_contact(self, index: int, opponent: int, world: WorldState, tick: int) -> None:
        robot, other = world.robots[index], world.robots[opponent]
        if not walks_into(robot, other):
            return
        self._records[opponent].last_pushed = tick
        if self._lineup.keeps_goal(index, robot) or ball_between(self._lineup, index, opponent, world):
            return
        record = self._records[index]
        if self._lineup.keeps_goal(opponent, other):
            if record.pushing_keeper.fill(tick) > self._pushing_keeper:
                self._found[index] = "goalie_pushing"
        elif record.pushing.fill(tick) > self._pushing:
            self._found.setdefault(index, "player_pushing")


def ball_between(lineup: Lineup, index: int, opponent: int, world: WorldState) -> bool:
    robot, other = world.robots[index], world.robots[opponent]
    dx, dy = other.x - robot.x, other.y - robot.y
    ball_x, ball_y = world.ball.x - robot.x, world.ball.y - robot.y
    apart = hypot(dx, dy)
    if not 0 < ball_x * dx + ball_y * dy < apart * apart:
        return False
    aside = abs(ball_x * dy - ball_y * dx) / apart
    return aside <= lineup.bodies[index].half_width + lineup.league.ball.radius


def walks_into(robot: RobotState, other: RobotState) -> bool:
    speed = hypot(robot.forward, robot.left)
    if speed < _PUSH_SPEED or robot.motion is not None or robot.fallen:
        return False
    c, s = cos(robot.theta), sin(robot.theta)
    dx, dy = other.x - robot.x, other.y - robot.y
    towards = robot.forward * (c * dx + s * dy) + robot.left * (c * dy - s * dx)
    return towards > _PUSH_COSINE * speed * hypot(dx, dy)
