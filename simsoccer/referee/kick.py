"""A kick-off or a set play, from its call until the ball is free: who may stand where, and who may play."""

from collections.abc import Sequence

from simsoccer.core.game import Restart
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import Side, other_side
from simsoccer.referee import positions
from simsoccer.referee.lineup import Lineup

_CLEARLY_MOVED = 0.1  # m
_REACTION_SECONDS = 2.0  # after a free kick's call, in which an opponent may finish what it was doing
_CLEARLY_OUT = 0.15  # m beyond the distance, from where an opponent may not come back


class Kick:
    def __init__(self, lineup: Lineup, kind: Restart, side: Side | None, spot: Vec2) -> None:
        """`side` is None for a drop ball."""
        assert lineup.league.rules.set_plays is not None
        self._lineup, self._rules = lineup, lineup.league.rules.set_plays
        self.kind, self.side, self.spot = kind, side, spot
        self.is_free_kick = kind not in ("kickoff", "penalty_kick")
        self._began: int | None = None  # the tick from which it may be taken,
        self.until = 0  # and that at which the ball is free
        self._taker: int | None = None  # the one robot that may be beyond its half, or in the penalty area
        self._withdraw_by: dict[int, int] = {}  # ticks, for opponents that are too near through no fault
        self.is_touched = False  # by its takers
        self._legal_touch = False  # Whether the latest touch was by a robot that may take it.
        self.offender: int | None = None  # who made the latest touch, if that was an offence

    def begin(self, tick: int) -> None:
        """From now on it may be taken."""
        rules = self._rules
        seconds = {"kickoff": rules.kickoff_seconds, "penalty_kick": rules.penalty_kick_seconds}
        self._began = tick
        self.until = tick + self._lineup.ticks(seconds.get(self.kind, rules.free_kick_seconds))

    def note_touches(self, world: WorldState, tick: int, robots: Sequence[int]) -> None:
        """`robots` are those in play. Of several that touch the ball at once, a rightful taker counts."""
        for index in sorted(world.touches, key=lambda each: self._may_take(each, world, robots)):
            self._legal_touch = self._may_take(index, world, robots)
            self.is_touched |= self._legal_touch
            excused = self._legal_touch or world.robots[index].fallen or self._is_just_called(tick)
            self.offender = None if excused else index

    def is_displaced(self, ball: Vec2) -> bool:
        return ball.distance_to(self.spot) > _CLEARLY_MOVED

    def is_taken(self, *, displaced: bool) -> bool:
        return self.is_touched if self.kind == "penalty_kick" else displaced and self._legal_touch

    def put_back(self, spot: Vec2) -> None:
        self.spot, self._legal_touch, self.offender = spot, False, None

    def misplaced(self, world: WorldState, tick: int, robots: Sequence[int]) -> list[int]:
        """Those of `robots` that stand where this kick forbids it."""
        lineup = self._lineup
        if self.kind == "kickoff" or self.side is None:
            illegal, taker = positions.at_kickoff(lineup, world, self.side, robots)
            if self._began is None:  # It is settled in set.
                self._taker = taker
            return illegal
        if self.kind == "penalty_kick":
            settled = None if self._began is None else self._taker
            illegal, self._taker = positions.at_penalty_kick(
                lineup, world, self.side, self.spot, robots, settled
            )
            return illegal
        return self._encroaching(world, tick, lineup.squads[other_side(self.side)], robots)

    def _may_take(self, index: int, world: WorldState, robots: Sequence[int]) -> bool:
        if self._lineup.players[index].side != self.side:
            return False
        if self.kind == "penalty_kick":
            return True
        return not world.robots[index].fallen and (self._taker == index or self._taker not in robots)

    def _is_just_called(self, tick: int) -> bool:
        seconds = min(_REACTION_SECONDS, self._rules.withdraw_seconds)
        return self.is_free_kick and tick - (self._began or 0) <= self._lineup.ticks(seconds)

    def _encroaching(
        self, world: WorldState, tick: int, opponents: Sequence[int], robots: Sequence[int]
    ) -> list[int]:
        """Only a robot whose centre is within the distance counts as clearly too near."""
        rules, illegal = self._rules, []
        allowed = self._lineup.ticks(rules.withdraw_seconds)
        for index in opponents:
            robot = world.robots[index]
            distance = self.spot.distance_to(robot.pose)
            if distance > rules.distance + _CLEARLY_OUT:
                self._withdraw_by.pop(index, None)
            elif robot.fallen or index not in robots:  # Its time begins once it can walk.
                self._withdraw_by[index] = tick + allowed
            elif self._is_just_called(tick):
                self._withdraw_by[index] = (self._began or 0) + allowed
            elif distance < rules.distance and tick > self._withdraw_by.get(index, 0):
                illegal.append(index)
        return illegal
