"""The indirect-kick rule: after a restart, a team has to play the ball again before it may score."""

from math import cos, hypot

from simsoccer.core.game import Restart
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import SIDES, Side
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.timers import LONG_AGO

_ONE_PLAY = 0.5  # s. One robot's touches with shorter pauses between them are one play.
_DRIBBLING = 0.03  # m/s of gait towards the ball
_AT_REST = 0.02  # m/s
_AWAY = 0.75  # m that the ball must leave a robot before that robot's second play counts


class IndirectKick:
    def __init__(self, lineup: Lineup, kind: str) -> None:
        self._lineup, self._kind = lineup, kind
        self._needed: dict[Side, bool] = dict.fromkeys(SIDES, False)
        self._first: dict[Side, int] = {}  # who made each side's first play
        self._has_left: set[Side] = set()  # whose first player the ball has left since
        self._direct: Side | None = None  # may score with a single play,
        self._direct_is_on_its_way = False  # and has made it
        self._played_at = LONG_AGO
        self.last_player: int | None = None  # who last played the ball on purpose

    def restart(self, kind: Restart, side: Side | None) -> None:
        for each in SIDES:
            only_taker = self._kind == "second_play" and kind != "kickoff" and each == side
            self._needed[each] = self._kind == "two_robots" or only_taker
        self._first, self._has_left, self.last_player = {}, set(), None
        self.allow_direct(side if kind == "penalty_kick" else None)

    def allow_direct(self, side: Side | None) -> None:
        self._direct, self._direct_is_on_its_way = side, False

    def may_score(self, side: Side) -> bool:
        return not self._needed[side] or self._direct == side

    def follow(self, world: WorldState, tick: int) -> None:
        ball = world.ball
        if world.touches or world.kicker is not None:
            for index in world.touches if world.kicker is None else (world.kicker,):
                if self._is_deliberate(index, world):
                    self._note_play(index, tick)
        elif self._direct_is_on_its_way and hypot(ball.vx, ball.vy) < _AT_REST:
            self.allow_direct(None)
        if self._kind == "second_play":
            self._has_left.update(
                side
                for side, index in self._first.items()
                if ball.position.distance_to(world.robots[index].pose) > _AWAY
            )

    def _note_play(self, index: int, tick: int) -> None:
        side = self._lineup.players[index].side
        goes_on = index == self.last_player and tick - self._played_at <= self._lineup.ticks(_ONE_PLAY)
        self.last_player, self._played_at = index, tick
        if goes_on:
            return
        if self._first.setdefault(side, index) != index or side in self._has_left:
            self._needed[side] = False
        if self._direct is None or (self._direct_is_on_its_way and side != self._direct):
            return  # A keeper that gets a hand to the shot does not make it indirect.
        self._direct_is_on_its_way = side == self._direct and not self._direct_is_on_its_way
        if not self._direct_is_on_its_way:
            self._direct = None

    def _is_deliberate(self, index: int, world: WorldState) -> bool:
        """A kick, a grab, a dribble or a keeper's block. A ball that bounces off a robot is none."""
        robot = world.robots[index]
        if index in (world.kicker, world.ball.holder):
            return True
        if robot.motion in self._lineup.blocks[index]:
            return self._lineup.is_keeper[index]
        way = robot.pose.to_local(world.ball.position)
        towards = (robot.forward * way.x + robot.left * way.y) / max(way.length, 1e-9)
        return not robot.fallen and towards > max(_DRIBBLING, cos(1.0) * hypot(robot.forward, robot.left))
