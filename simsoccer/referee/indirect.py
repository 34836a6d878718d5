"""The indirect-kick rule: after a restart, a team has to play the ball again before it may score."""

from math import cos, hypot

from simsoccer.core.game import Restart
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import SIDES, Side, other_side
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.timers import LONG_AGO

_ONE_PLAY = 0.5  # s. A robot's touches within this time of its first are one play.
_DRIBBLING = 0.03  # m/s of gait towards the ball,
_DRIBBLE_COSINE = cos(1.0)  # which lies within this angle of the robot's way
_BOUNCING = 0.6  # m/s. A ball that comes faster is not dribbled, but bounces off.
_AT_REST = 0.02  # m/s
_AWAY = 0.75  # m that the ball must leave a robot before that robot's second play counts


class IndirectKick:
    def __init__(self, lineup: Lineup, rule: str) -> None:
        self._lineup, self._rule = lineup, rule
        self._waiting: set[Side] = set()  # the sides that may not score yet
        self._first: dict[Side, int] = {}  # who made each side's first play
        self._given_up: set[Side] = set()  # whose first player has parted with the ball since
        self._direct: Side | None = None  # may score with a single play,
        self._direct_is_on_its_way = False  # and has made it
        self._last_player, self._played_at = -1, LONG_AGO
        self._speed = 0.0  # m/s, of the ball a tick ago
        self.sent_by: Side | None = None  # whose kick or dribble the ball is still rolling from

    def restart(self, kind: Restart, side: Side | None) -> None:
        if kind == "kickoff":
            takers_wait = not self._lineup.league.rules.kickoff.direct_goal
        else:
            takers_wait = self._rule == "second_play"
        self._waiting = {
            each for each in SIDES if self._rule == "two_robots" or (takers_wait and each == side)
        }
        self._first, self._given_up, self._played_at = {}, set(), LONG_AGO
        self._speed, self.sent_by = 0.0, None
        self.allow_direct(side if kind == "penalty_kick" else None)

    def allow_direct(self, side: Side | None) -> None:
        self._direct, self._direct_is_on_its_way = side, False

    def may_score(self, side: Side) -> bool:
        return side not in self._waiting or self._direct == side

    def follow(self, world: WorldState, tick: int) -> None:
        """Take in one tick of play."""
        lineup, ball = self._lineup, world.ball
        for index in world.touches if world.kicker is None else (world.kicker,):
            if self._propels(index, world):
                self._note_play(index, tick)
                self.sent_by = lineup.players[index].side
            elif lineup.is_keeper[index] and world.robots[index].motion in lineup.blocks[index]:
                self._note_play(index, tick)
        self._speed = hypot(ball.vx, ball.vy)
        if self._speed < _AT_REST and not world.touches:
            self.sent_by = None
            if self._direct_is_on_its_way:
                self.allow_direct(None)
        if self._rule != "two_robots":
            for side, index in self._first.items():
                if ball.position.distance_to(world.robots[index].pose) > _AWAY:
                    self._given_up.add(side)

    def _note_play(self, index: int, tick: int) -> None:
        if index == self._last_player and tick - self._played_at <= self._lineup.ticks(_ONE_PLAY):
            return
        self._last_player, self._played_at = index, tick
        side = self._lineup.players[index].side
        if self._first.setdefault(side, index) != index or side in self._given_up:
            self._waiting.discard(side)
        if self._rule != "two_robots" and other_side(side) in self._first:
            self._given_up.add(other_side(side))
        if self._direct == side and not self._direct_is_on_its_way:
            self._direct_is_on_its_way = True
        elif self._direct == side or not self._direct_is_on_its_way:
            self.allow_direct(None)  # But a keeper that gets a hand to the shot does not make it indirect.

    def _propels(self, index: int, world: WorldState) -> bool:
        """Whether a touch is a kick, a grab or a dribble. A ball that bounces off a robot is none."""
        robot = world.robots[index]
        if index in (world.kicker, world.ball.holder):
            return True
        if robot.fallen or self._speed > _BOUNCING:
            return False
        way = robot.pose.to_local(world.ball.position)
        towards = (robot.forward * way.x + robot.left * way.y) / max(way.length, 1e-9)
        return towards > max(_DRIBBLING, _DRIBBLE_COSINE * hypot(robot.forward, robot.left))
