"""The shoot-out of the later rules: one touch for each kick, and ranks for kicks that do not score."""

from collections.abc import Container
from math import hypot

from simsoccer.core.ground_truth import BallState
from simsoccer.core.players import Side
from simsoccer.referee.ball import BallWatch
from simsoccer.referee.bench import Bench
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import Offences
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.shootout import Shootout

_AT_REST = 0.02  # m/s
_CLEARLY_MOVED = 0.1  # m from the mark
_RANKS = ("time", "short", "out", "post", "saved", "goal")  # from the worst; "time" is no kick at all


class OneTouchShootout(Shootout):
    """All kicks go at the goal at +x. The keeper stays upright on its line until the ball is touched."""

    def __init__(
        self,
        lineup: Lineup,
        bench: Bench,
        ball: BallWatch,
        offences: Offences,
        seed: int,
        barred: Container[Side],
    ) -> None:
        super().__init__(lineup, bench, ball, offences, seed, barred)
        self.side = "home"
        self._hit: str | None = None  # "saved" or "post", once the ball has met the keeper or a post
        self._ranks: dict[Side, int] = {}  # of each side's latest kick

    def prepare_kick(self, pending: PendingDecisions) -> None:
        self._lineup.start_half(2, swapped=self.side == "home")
        self._hit = None
        super().prepare_kick(pending)

    def _outcome(self, pending: PendingDecisions) -> str | None:
        outcome = self._result(pending)
        so_far = self._hit or ("short" if self._touched else "time")
        self._ranks[self.side] = _RANKS.index(outcome if outcome in _RANKS else so_far)
        return outcome

    def _result(self, pending: PendingDecisions) -> str | None:
        world, kicker, bench = pending.world, self._kicker, self._bench
        if kicker is None or kicker in bench.penalties:
            return "no_kicker"
        ball, before = world.ball, self._ball.previous or world.ball
        out, has_moved = self._ball.follow(world), before.position.distance_to(self._mark()) > _CLEARLY_MOVED
        if kicker in world.touches and has_moved:
            return "second_touch"
        self._touched |= kicker in world.touches
        if not self._touched and not self._keeper_waits(pending):
            return "goal"
        if self._keeper in world.touches:
            self._hit = "saved"
        elif self._hit is None and self._hits_post(before, ball):
            self._hit = "post"
        for index in self._poses():
            if not self._lineup.league.encloses(world.robots[index].x, world.robots[index].y):
                bench.remove(index, "leaving", pending, timed=False)
        if out is not None and out.end == 1 and out.over != "side_line":
            return "goal" if out.over == "goal" else self._hit or "out"
        if out is not None or (has_moved and hypot(ball.vx, ball.vy) < _AT_REST):
            return self._hit or "short"
        return "leaving" if kicker in bench.penalties else None

    def _keeper_waits(self, pending: PendingDecisions) -> bool:
        if (keeper := self._keeper) is None or keeper in self._bench.penalties:
            return True
        robot = pending.world.robots[keeper]
        return self._lineup.touches_goal_line(keeper, robot, 1) and not self._lineup.is_down(keeper, robot)

    def _hits_post(self, before: BallState, ball: BallState) -> bool:
        """The ball's velocity has changed by more than rolling explains, within a tick's roll of a post."""
        league = self._lineup.league
        if hypot(ball.vx - before.vx, ball.vy - before.vy) <= 2 * league.ball.deceleration * league.tick:
            return False
        post = league.goals.frame.post_radius if league.goals.frame else league.goals.wall_thickness / 2
        reach = league.ball.radius + post + hypot(before.vx, before.vy) * league.tick
        return any(centre.distance_to(ball.position) <= reach for centre in league.posts(1))

    def _better_attempt(self) -> Side | None:
        home, away = self._ranks["home"], self._ranks["away"]
        return None if home == away else "home" if home > away else "away"
