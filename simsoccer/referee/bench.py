"""Robots that are off the field: where they wait, for how long, and how they come back."""

from math import copysign, pi

from simsoccer.core.game import IN_PLACE, Penalty
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.players import SIDES
from simsoccer.core.rules import FoulRules
from simsoccer.referee.kickoff import moves_legs
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.spots import CLEARANCE, Circle, free_spot

_OFF_CARPET = 0.3  # m from the carpet's edge to the bench, at least
_NOT_RISING = ("fallen", "inactive", "local_game_stuck", "pick_up", "illegal_position_in_set", *IN_PLACE)
_DRIFT = 0.05  # m that a robot may stray from its seat before it is put back
_TWIST = 0.2  # rad, likewise


class Bench:
    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        rules = lineup.league.rules.penalties
        keepers = (
            rules.removal_seconds if rules.keeper_removal_seconds is None else rules.keeper_removal_seconds
        )
        self._removal_ticks = [
            max(1, lineup.ticks(keepers if keeper else rules.removal_seconds)) for keeper in lineup.is_keeper
        ]
        self.seats = _seats(lineup)
        self.penalties: dict[int, Penalty] = {}  # by robot index
        self.ticks_left: dict[int, int] = {}  # of playing time, for those penalties that run out

    def remove(self, index: int, penalty: Penalty, pending: PendingDecisions, *, timed: bool = True) -> None:
        """Take a robot off. This replaces a running penalty, but never a fault."""
        if self.penalties.get(index) == "fault":
            return
        if index not in self.penalties:
            pending.put_robot(index, self.seats[index])
        self.penalties[index] = penalty
        self.ticks_left.pop(index, None)
        if penalty not in ("fault", "waiting"):
            pending.announce("penalty", by=index, detail=penalty)
            if timed:
                self.ticks_left[index] = self._removal_ticks[index]

    def pardon(self, index: int) -> None:
        """End a penalty. The caller puts the robot on the field."""
        self.penalties.pop(index, None)
        self.ticks_left.pop(index, None)

    def is_fit(self, index: int) -> bool:
        """Whether a robot can still take part in this match."""
        return self.penalties.get(index) != "fault"

    def serving(self) -> list[int]:
        """The robots that are off, but will be back."""
        return [index for index in self.penalties if self.is_fit(index)]

    def count_down(self, pending: PendingDecisions) -> None:
        """Let one tick of playing time pass."""
        ticks_left = self.ticks_left
        for index in ticks_left:
            ticks_left[index] -= 1
        if 0 in ticks_left.values():
            self.send_back([index for index, ticks in ticks_left.items() if ticks == 0], pending)

    def send_back(self, indices: list[int], pending: PendingDecisions) -> None:
        for index in pending.in_fair_order(indices):
            self.pardon(index)
            put_on_halfway_line(self._lineup, index, pending)
            pending.announce("return", by=index)

    def keep_seated(self, pending: PendingDecisions) -> None:
        for index in self.penalties:
            robot, seat = pending.world.robots[index], self.seats[index]
            if abs(robot.x - seat.x) > _DRIFT or abs(robot.y - seat.y) > _DRIFT:
                pending.put_robot(index, seat)


class SideLineBench(Bench):
    """A removed robot waits beside the nearer side line of its own half, and walks back by itself."""

    def __init__(self, lineup: Lineup, rules: FoulRules) -> None:
        super().__init__(lineup)
        self._rules, self._far = rules, dict(self.seats)
        self._offences = dict.fromkeys(SIDES, 0)  # that make later removals longer
        self.returned: dict[int, int] = {}  # the tick at which a robot's last removal ended

    def remove(self, index: int, penalty: Penalty, pending: PendingDecisions, *, timed: bool = True) -> None:
        if not self.is_fit(index):
            return
        robot, before = pending.world.robots[index], self.penalties.get(index)
        if penalty == "fault" or not timed or penalty == "waiting":
            self._seat(index, self._far[index], pending)
        elif penalty in IN_PLACE:
            self.seats[index] = robot.pose
        elif before is None or before in IN_PLACE:
            self._put_beside(index, robot.y, pending)
        left = self.ticks_left.pop(index, None)
        self.penalties[index] = penalty
        if penalty not in ("fault", "waiting"):
            pending.announce("penalty", by=index, detail=penalty)
            if timed:
                self.ticks_left[index] = max(1, self._sentence(index, penalty, before, left))

    def send_back(self, indices: list[int], pending: PendingDecisions) -> None:
        for index in indices:
            if self.seats[index] == self._far[index]:
                self._put_beside(index, self.seats[index].y, pending)
            if self.penalties[index] not in IN_PLACE:
                self.returned[index] = pending.tick
            self.pardon(index)
            pending.announce("return", by=index)

    def keep_seated(self, pending: PendingDecisions) -> None:
        """One that walks, turns or kicks is put back. One that is only pushed stays where that leaves it."""
        for index in self.penalties:
            robot, seat = pending.world.robots[index], self.seats[index]
            strays = abs(robot.x - seat.x) > _DRIFT or abs(robot.y - seat.y) > _DRIFT
            if not (strays or robot.motion or abs(wrap(robot.theta - seat.theta)) > _TWIST):
                continue
            if moves_legs(robot) or (strays and seat == self._far[index]):
                pending.put_robot_near(index, seat, lambda _: True)
            elif seat != self._far[index]:
                self.seats[index] = robot.pose

    def _sentence(self, index: int, penalty: Penalty, before: Penalty | None, left: int | None) -> int:
        """In ticks. `left` is what remains of the penalty `before`, if the robot is serving one."""
        seconds, side = self._seconds(penalty), self._lineup.players[index].side
        if before is not None and left is not None:  # It is picked up, for no less than a pick-up in all.
            return left + self._lineup.ticks(max(seconds - self._seconds(before), 0.0))
        if penalty not in _NOT_RISING:
            seconds += self._rules.rise_seconds * self._offences[side]
            self._offences[side] += 1
        return self._lineup.ticks(seconds)

    def _seconds(self, penalty: Penalty) -> float:
        """Before any rise."""
        rules = self._lineup.league.rules
        if penalty == "illegal_position_in_set":
            return self._rules.in_set_seconds
        if penalty == "motion_in_set":
            return self._rules.motion_in_set_seconds or 0.0
        if penalty == "motion_in_standby":
            return rules.kickoff.ready_seconds if rules.signals is None else rules.signals.ready_delay
        return rules.penalties.removal_seconds

    def _put_beside(self, index: int, y: float, pending: PendingDecisions) -> None:
        league, end = self._lineup.league, self._lineup.ends[index]
        wanted = league.return_poses()[y * end < 0].for_end(end)

        def along_the_line(spot: Vec2) -> bool:
            return abs(spot.y - wanted.y) < CLEARANCE and -league.field.length / 2 < spot.x * end < 0

        self.seats[index] = pending.put_robot_near(index, wanted, along_the_line)

    def _seat(self, index: int, pose: Pose, pending: PendingDecisions) -> None:
        self.seats[index] = pose
        pending.put_robot(index, pose)


def put_on_halfway_line(lineup: Lineup, index: int, pending: PendingDecisions) -> None:
    """At the side line farther from the ball, facing across.

    On a symmetric field that is in its own half instead, or it could not tell the two lines apart.
    """
    # With the ball midway, each side uses the line on its own right.
    across = copysign(1.0, pending.ball_position.y or lineup.ends[index])
    x = lineup.league.return_poses()[0].x * lineup.ends[index] if lineup.league.symmetric else 0.0
    pending.put_robot_near(index, Pose(x, -across * lineup.touch_line(index), across * pi / 2))


def _seats(lineup: Lineup) -> dict[int, Pose]:
    """A place for each robot, facing the field: home along -y and away along +y."""
    league = lineup.league
    # Far enough out to be clear of a robot that stands on the carpet's very edge.
    diameter = 2 * max(lineup.radii, default=0.0)
    y = league.field.carpet_width / 2 + max(_OFF_CARPET, diameter)
    seats: dict[int, Pose] = {}
    taken: list[Circle] = []
    for side, squad in lineup.squads.items():
        sign = -1 if side == "home" else 1
        for rank, index in enumerate(squad, start=1):
            spot = free_spot(
                league,
                Vec2(rank * (diameter + 2 * CLEARANCE), y) * sign,
                lineup.radii[index],
                taken=taken,
                allowed=lambda spot: abs(spot.y) >= y,
                prefer=Vec2(sign, 0.0).angle,
            )
            taken.append((spot, lineup.radii[index]))
            seats[index] = Pose(spot.x, spot.y, -sign * pi / 2)
    return seats
