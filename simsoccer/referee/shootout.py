"""The shoot-out that settles a draw."""

from collections.abc import Container
from math import pi

from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState
from simsoccer.core.players import SIDES, Side, other_side
from simsoccer.core.randomness import stream
from simsoccer.referee.ball import BallWatch
from simsoccer.referee.bench import Bench
from simsoccer.referee.kickoff import rests_on
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import Offences
from simsoccer.referee.pending import PendingDecisions

_CREEP = 0.02  # m that a robot may move before the whistle


class _Attempt(Struct, frozen=True, gc=False):
    scored: bool
    ticks: int  # that it took
    missed_by: float  # m from where the ball ended to the goal's mouth
    touched: bool


class Shootout:
    """The kicker may touch the ball as often as it likes, until the ball is in the penalty area."""

    def __init__(
        self,
        lineup: Lineup,
        bench: Bench,
        ball: BallWatch,
        offences: Offences,
        seed: int,
        barred: Container[Side],
    ) -> None:
        """The goals of a side that is `barred` do not count."""
        self._barred = barred
        self._lineup = lineup
        self._bench = bench
        self._ball = ball
        self._offences = offences
        self._rules = lineup.league.rules.shootout
        first, lucky = stream(seed, "referee", "shootout").integers(2, size=2)
        self.side: Side = SIDES[first]  # who takes this kick
        self._toss_winner: Side = SIDES[lucky]
        self.goals = dict.fromkeys(SIDES, 0)
        self._taken = dict.fromkeys(SIDES, 0)
        self._kicker: int | None = None
        self._keeper: int | None = None
        self._began, self._touched = 0, False  # of this kick
        self._latest: dict[Side, _Attempt] = {}
        self.winner: Side | None = None

    @property
    def seconds(self) -> float:
        """How long the next kick may take."""
        rules = self._rules
        return (
            rules.tie_break.seconds
            if rules.tie_break and self._taken[self.side] >= rules.kicks
            else rules.seconds
        )

    def prepare_kick(self, pending: PendingDecisions) -> None:
        lineup, bench = self._lineup, self._bench
        attackers = [index for index in lineup.squads[self.side] if bench.is_fit(index)]
        defenders = [index for index in lineup.squads[other_side(self.side)] if bench.is_fit(index)]
        self._kicker = min(attackers, key=lambda index: lineup.is_keeper[index], default=None)
        self._keeper = next((index for index in defenders if lineup.is_keeper[index]), None)
        for index in attackers + defenders:
            if index in (self._kicker, self._keeper):
                bench.pardon(index)
            else:
                bench.remove(index, "waiting", pending)
        self._put_in_place(pending)

    def start_kick(self, pending: PendingDecisions) -> None:
        """The whistle. Whoever has moved early starts over."""
        world = pending.world
        crept = any(
            world.robots[index].position.distance_to(pose) > _CREEP for index, pose in self._poses().items()
        )
        if crept or not rests_on(world.ball, self._mark()):
            self._put_in_place(pending)
        self._offences.forget_all()
        self._began, self._touched = pending.tick, False

    def judge(self, pending: PendingDecisions, *, time_is_up: bool) -> bool:
        """Rule on one tick of a kick. True if the kick is over: then it is the other side's turn."""
        outcome = self._outcome(pending) or ("time" if time_is_up else None)
        if outcome is None:
            return False
        pending.announce("shootout_kick", side=self.side, by=self._kicker, detail=outcome)
        self.goals[self.side] += outcome == "goal" and self.side not in self._barred
        self._taken[self.side] += 1
        ball, mouth = pending.world.ball.position, self._lineup.league.posts(self._lineup.end(self.side))
        missed_by = ball.distance_to(ball.nearest_on_segment(*mouth))
        self._latest[self.side] = _Attempt(
            outcome == "goal", pending.tick - self._began, missed_by, self._touched
        )
        self._look_for_winner(pending)
        if self.winner is None:
            self.side = other_side(self.side)
        return True

    def _outcome(self, pending: PendingDecisions) -> str | None:
        world, kicker, keeper = pending.world, self._kicker, self._keeper
        if kicker is None or kicker in self._bench.penalties:
            return "no_kicker"
        offenders = self._offences.watch(world, pending.tick, self._bench.penalties)
        # Even if the kick ends in this tick: after the last one, nothing else would take them off.
        for index, offence in offenders.items():
            self._bench.remove(index, "waiting" if index == kicker else offence, pending, timed=False)
        ball, before = world.ball, self._ball.previous or world.ball
        out = self._ball.follow(world)
        # A touch happens at some time within the tick, so the robot gets the benefit of both its ends.
        radius = self._lineup.league.ball.radius
        touchers = {*world.touches, world.kicker, ball.holder} - {None}
        self._touched |= kicker in touchers
        if kicker in touchers and self._in_area(before, -radius) and self._in_area(ball, -radius):
            return "touched_in_area"
        if keeper in touchers and not self._in_area(before, radius) and not self._in_area(ball, radius):
            return "goal"
        if out is not None:
            return "goal" if out.over == "goal" and out.end == self._lineup.end(self.side) else "out"
        if keeper is not None and ball.holder == keeper:
            return "saved"
        return offenders.get(kicker)

    def _look_for_winner(self, pending: PendingDecisions) -> None:
        rules, goals, taken = self._rules, self.goals, self._taken
        kicks_each = max(rules.kicks, *taken.values())
        for side in SIDES:
            other = other_side(side)
            if goals[side] > goals[other] + kicks_each - taken[other]:
                self.winner = side
                detail = "kicks" if kicks_each == rules.kicks else "sudden_death"
                pending.announce("shootout_won", side=side, detail=detail)
                return
        hopeless = False
        if (rules.tie_break or rules.one_touch) and taken["home"] == taken["away"] > rules.kicks:
            self.winner = self._better_attempt()
            if self.winner is not None:
                pending.announce("shootout_won", side=self.winner, detail="sudden_death")
                return
            hopeless = not rules.one_touch and not any(attempt.touched for attempt in self._latest.values())
        if hopeless or min(taken.values()) == rules.kicks + rules.sudden_death_kicks:
            self.winner = self._toss_winner
            pending.announce("shootout_won", side=self.winner, detail="coin_toss")

    def _better_attempt(self) -> Side | None:
        """Of a pair of kicks that both scored, or both failed."""
        rules = self._rules.tie_break
        assert rules is not None
        for side in SIDES:
            ours, theirs = self._latest[side], self._latest[other_side(side)]
            if ours.scored:
                if theirs.ticks - ours.ticks >= max(1, self._lineup.ticks(rules.faster_by)):
                    return side
            elif theirs.missed_by - ours.missed_by > rules.nearer_by:
                return side
        return None

    def _in_area(self, ball: BallState, margin: float) -> bool:
        return self._lineup.league.field.in_penalty_area(ball.x, ball.y, self._lineup.end(self.side), margin)

    def _mark(self) -> Vec2:
        goal_line = self._lineup.league.field.length / 2
        return Vec2(self._lineup.end(self.side) * (goal_line - self._rules.mark_distance), 0.0)

    def _poses(self) -> dict[int, Pose]:
        """Where kicker and keeper start, as far as they are on the field."""
        goal_line, end = self._lineup.league.field.length / 2, self._lineup.end(self.side)
        starts = (
            (self._kicker, Pose(goal_line - self._rules.mark_distance - self._rules.run_up, 0.0)),
            (self._keeper, Pose(goal_line, 0.0, pi)),
        )
        off = self._bench.penalties
        return {index: pose.for_end(end) for index, pose in starts if index is not None and index not in off}

    def _put_in_place(self, pending: PendingDecisions) -> None:
        poses = self._poses()
        pending.lift(poses)
        pending.put_ball(self._mark())
        self._ball.placed(self._mark())
        for index, pose in poses.items():
            pending.put_robot_near(index, pose)
