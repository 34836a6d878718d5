"""The game between the referee's states: what it needs of a procedure, and the one with throw-ins."""

from typing import Protocol

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.game import Restart, Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import Side, other_side
from simsoccer.core.senses import SetPlay, State
from simsoccer.referee.ball import BallWatch, Exit, throw_in_point
from simsoccer.referee.bench import Bench, put_on_halfway_line
from simsoccer.referee.kickoff import CENTRE_SPOT, all_in_place, fetch_strays, place_illegal_robots, rests_on
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import Offences
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.stuck import StuckWatch, kickoff_after_stuck


class Stoppage(Struct, frozen=True, gc=False):
    kickoff: Side | None  # who restarts; None for a drop ball
    scorer: Side | None = None
    kind: Restart = "kickoff"


class Procedure(Protocol):
    """How a league starts play, and what it calls."""

    kicking: Side  # who has the restart, or had the last one

    def open(self, state: State, kind: Restart, side: Side) -> None:
        """The match opens in this state."""

    def take_over(self, set_play: SetPlay, pending: PendingDecisions) -> None:
        """The first tick of a match that opens with a set play."""

    def call(self, kind: Restart, side: Side | None, pending: PendingDecisions) -> None:
        """A restart is called. Ready begins, or will after standby."""

    def watch_stoppage(self, state: State, ticks: int, pending: PendingDecisions) -> None:
        """One tick outside play. The state has lasted `ticks`."""

    def may_end_ready(self, world: WorldState) -> bool:
        """Before its time is up, given that all robots stand still."""

    def prepare(self, pending: PendingDecisions) -> None:
        """Set begins."""

    def start(self, pending: PendingDecisions) -> None:
        """Play begins."""

    def judge(self, pending: PendingDecisions) -> Stoppage | None:
        """One tick of play."""

    def forget(self, index: int) -> None:
        """This robot has been taken off, and starts afresh."""

    def stop(self) -> None:
        """The half is over."""

    def ball_was_moved(self, pending: PendingDecisions) -> None:
        """By somebody's hand, in play."""

    def show(self, board: Scoreboard, tick: int) -> Scoreboard:
        """The board, with the fields that only this procedure knows."""


class ThrowInGame:
    """Implements `Procedure`. A ball that goes out is put back at once, as is an illegal robot."""

    def __init__(self, lineup: Lineup, bench: Bench, ball: BallWatch, offences: Offences) -> None:
        self._lineup = lineup
        self._bench = bench
        self._ball = ball
        self._offences = offences
        self._stuck = StuckWatch(lineup)
        self._barred = False  # Whether a goal would come straight from the kick-off, where that is barred.
        self.kicking: Side = "home"
        self._out_by: Side | None = None
        self.out_tick: int | None = None

    def open(self, state: State, kind: Restart, side: Side) -> None:
        self.kicking = side

    def take_over(self, set_play: SetPlay, pending: PendingDecisions) -> None:
        raise ValueError(f"{self._lineup.league.name} has no {set_play}")

    def call(self, kind: Restart, side: Side | None, pending: PendingDecisions) -> None:
        self.kicking = side or self.kicking
        self._bench.send_back(self._bench.serving(), pending)

    def watch_stoppage(self, state: State, ticks: int, pending: PendingDecisions) -> None:
        fetch_strays(self._lineup, pending, self._bench.penalties)

    def may_end_ready(self, world: WorldState) -> bool:
        return all_in_place(self._lineup, world, self.kicking, self._bench.penalties)

    def prepare(self, pending: PendingDecisions) -> None:
        pending.put_ball(CENTRE_SPOT)
        self._ball.placed(CENTRE_SPOT)
        place_illegal_robots(self._lineup, pending, self.kicking, self._bench.penalties)

    def forget(self, index: int) -> None:
        self._offences.forget(index)

    def stop(self) -> None:
        pass

    def ball_was_moved(self, pending: PendingDecisions) -> None:
        pass

    def show(self, board: Scoreboard, tick: int) -> Scoreboard:
        if self.out_tick is None:
            return board
        since = (tick - self.out_tick) // self._lineup.league.ticks_per_second
        return replace(board, out_by=self._out_by, seconds_since_out=since)

    def start(self, pending: PendingDecisions) -> None:
        if not rests_on(pending.world.ball, CENTRE_SPOT):
            pending.put_ball(CENTRE_SPOT)
        place_illegal_robots(self._lineup, pending, self.kicking, self._bench.penalties)
        pending.announce("kickoff", side=self.kicking)
        self._ball.placed(CENTRE_SPOT)
        self._offences.forget_all()
        self._stuck.restart(kickoff=True)
        self._barred = not self._lineup.league.rules.kickoff.direct_goal

    def judge(self, pending: PendingDecisions) -> Stoppage | None:
        world, bench, kickoff = pending.world, self._bench, self.kicking
        out = self._ball.follow(world)
        if self._barred:
            self._barred = not self._played_outside_circle(world)
        if out is not None and out.over == "goal":
            if self._barred and self._lineup.attacker_of(out.end) == kickoff:
                pending.announce("ball_out", by=self._ball.last_touch, detail="kickoff_shot")
                return Stoppage(other_side(kickoff))
            return self._award_goal(out.end, pending)
        offenders = self._offences.watch(world, pending.tick, bench.penalties)
        if out is not None:
            pending.lift(offenders)
            self._throw_in(out, pending)
        # Before this tick's offenders are timed, so that they serve their whole penalty.
        if bench.ticks_left:
            bench.count_down(pending)
        for index, penalty in offenders.items():
            bench.remove(index, penalty, pending)
            self._offences.forget(index)
        if out is not None:
            return None

        stuck = self._stuck.watch(world, bench.penalties)
        if stuck == "global":
            pending.announce("game_stuck", detail="global")
            return Stoppage(kickoff_after_stuck(self._lineup, world.ball.x, kickoff))
        if stuck == "local":
            self._break_up(pending)
        return None

    def _played_outside_circle(self, world: WorldState) -> bool:
        """Whether a robot is at the ball, with all of it out of the circle. A keeper's touch is no shot."""
        league, toucher = self._lineup.league, self._ball.last_touch
        if not world.touches and world.kicker is None:
            return False
        if toucher is not None and self._lineup.keeps_goal(toucher, world.robots[toucher]):
            return False
        edge = league.field.circle_radius + league.field.line_width / 2
        return world.ball.position.length > edge + league.ball.radius

    def _award_goal(self, end: int, pending: PendingDecisions) -> Stoppage:
        scorer, last_touch = self._lineup.attacker_of(end), self._ball.last_touch
        own_goal = last_touch is not None and self._lineup.ends[last_touch] != end
        pending.announce("goal", side=scorer, by=last_touch, detail="own_goal" if own_goal else None)
        return Stoppage(other_side(scorer), scorer)

    def _throw_in(self, out: Exit, pending: PendingDecisions) -> None:
        last_touch = self._ball.last_touch
        spot = self._put_ball(throw_in_point(self._lineup, out, last_touch), pending)
        pending.announce("ball_out", by=last_touch, detail=out.over, position=spot)
        self._out_by = None if last_touch is None else self._lineup.players[last_touch].side
        self.out_tick = pending.tick

    def _break_up(self, pending: PendingDecisions) -> None:
        robots, ball = pending.world.robots, pending.world.ball.position
        on_field = [index for index in range(len(robots)) if index not in self._bench.penalties]
        nearest = min(pending.in_fair_order(on_field), key=lambda index: ball.distance_to(robots[index].pose))
        league, keeper = self._lineup.league, self._lineup.keeps_goal(nearest, robots[nearest])
        if keeper and league.rules.stuck.keeper_to_mark:
            mark = Pose((league.field.penalty_mark or 0.0) - league.field.length / 2, 0.0)
            pending.put_robot_near(nearest, mark.for_end(self._lineup.ends[nearest]))
            pending.announce("game_stuck", by=nearest, detail="local")
        elif keeper:
            # Taking the keeper away would be as good as a goal.
            spot = self._put_ball(throw_in_point(self._lineup, Exit("end_line", ball), None), pending)
            pending.announce("game_stuck", detail="local", position=spot)
        else:
            put_on_halfway_line(self._lineup, nearest, pending)
            pending.announce("game_stuck", by=nearest, detail="local")
        self._offences.forget(nearest)

    def _put_ball(self, wanted: Vec2, pending: PendingDecisions) -> Vec2:
        spot = pending.put_ball_near(wanted)
        self._ball.placed(spot)
        self._stuck.restart()
        self._barred = False
        return spot
