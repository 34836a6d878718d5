"""The referee: the states of a match, its clock and its score."""

from collections.abc import Sequence

from msgspec import Struct

from simsoccer.core.game import Penalty, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player, Side
from simsoccer.core.robot import Body
from simsoccer.core.senses import State
from simsoccer.referee import kickoff
from simsoccer.referee.ball import BallWatch
from simsoccer.referee.bench import Bench
from simsoccer.referee.decisions import Placement, Ruling
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import Offences
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.play import OpenPlay
from simsoccer.referee.shootout import Shootout

_SHORTEST_READY_SECONDS = 3.0  # Robots look round before they start to walk.
_STILL_SECONDS = 1.0  # for which all must stand to end ready early


class Opening(Struct, frozen=True):
    """Where in a match the referee takes over. With "playing", the bodies stay where the caller put them."""

    state: State = "initial"
    half: int = 1
    score: tuple[int, int] = (0, 0)  # home, away
    seconds_left: float | None = None  # in the half; None for all of it
    kickoff: Side = "home"


_FRESH_MATCH = Opening()


class Referee:
    """Call `step` once a tick, after physics, and apply the placements of its ruling at once.

    `board` is the one game state. It stays the very same object until something in it changes.
    """

    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        bodies: Sequence[Body],
        *,
        half_seconds: float,
        shootout: bool,
        seed: int,
        opening: Opening = _FRESH_MATCH,
    ) -> None:
        self._lineup = lineup = Lineup(league, players, bodies, opening.half)
        self._seed = seed
        self._pending = PendingDecisions(lineup, seed)
        self._bench = Bench(lineup)
        self._ball = BallWatch(lineup)
        self._offences = Offences(lineup)
        self._play = OpenPlay(lineup, self._bench, self._ball, self._offences)
        self._settles_draws = shootout
        self._shootout: Shootout | None = None

        self._state = opening.state
        self._score = opening.score
        self._kickoff = opening.kickoff
        # All times are in ticks.
        self._tick = 0
        self._state_began = 0
        self._last_movement = 0
        self._half_length = max(1, lineup.ticks(half_seconds))
        left = opening.seconds_left
        self._clock = self._half_length if left is None else max(1, lineup.ticks(left))  # counts down
        self._board_due = 0
        self.board = self._read_board()

    @property
    def time(self) -> float:
        """Simulated seconds since the match began, stoppages included."""
        return self._tick / self._lineup.league.ticks_per_second

    @property
    def finished(self) -> bool:
        return self._state == "finished"

    @property
    def last_touch(self) -> int | None:
        """Who last touched the ball in play; None if that is unclear or the ball was placed since."""
        return self._ball.last_touch

    @property
    def winner(self) -> Side | None:
        """None until the match is finished, and after a draw."""
        if self._shootout is not None:
            return self._shootout.winner
        home, away = self._score
        if not self.finished or home == away:
            return None
        return "home" if home > away else "away"

    def initial_placements(self) -> list[Placement]:
        """The ball and every robot, as the current half begins. Asking changes nothing."""
        pending, off = PendingDecisions(self._lineup, self._seed), self._bench.penalties
        pending.open(
            WorldState(BallState(0.0, 0.0), (RobotState(0.0, 0.0, 0.0),) * len(self._lineup.players)), 0
        )
        for index in off:
            pending.put_robot(index, self._bench.seats[index])
        kickoff.line_up_on_side_lines(self._lineup, pending, off)
        return list(pending.close().placements)

    def step(self, world: WorldState) -> Ruling:
        self._tick += 1
        pending = self._pending
        pending.open(world, self._tick)
        if self._bench.penalties:
            self._bench.keep_seated(pending)
        if self._state == "playing":
            self._clock -= 1
            if self._shootout is None:
                self._follow_play()
            elif self._shootout.judge(pending, time_is_up=self._clock == 0):
                self._next_kick(self._shootout)
        elif self._state != "finished":
            self._await_kickoff(world)
        return self._rule()

    def penalize(self, index: int, penalty: Penalty, world: WorldState) -> Ruling:
        """Take a robot off on request: "fault" for the rest of the match, "pick_up" as for an offence."""
        self._pending.open(world, self._tick)
        self._bench.remove(index, penalty, self._pending, timed=self._shootout is None)
        self._offences.forget(index)
        self._board_due = self._tick
        return self._rule()

    def reinstate(self, index: int, world: WorldState) -> Ruling:
        """Bring back a robot whose failed program has been replaced."""
        self._pending.open(world, self._tick)
        if not self._bench.is_fit(index) and self._shootout is None:
            self._bench.send_back([index], self._pending)
        self._board_due = self._tick
        return self._rule()

    def restart(self, side: Side, world: WorldState) -> Ruling:
        """Call a kick-off for `side`, unless normal time is over."""
        self._pending.open(world, self._tick)
        if self._shootout is None and not self.finished:
            self._bench.send_back(self._bench.serving(), self._pending)
            self._call_ready(side)
        return self._rule()

    def ball_was_moved(self, position: Vec2) -> None:
        """By somebody's hand: it has crossed no line on its way."""
        self._ball.placed(position)

    def _enter(self, state: State) -> None:
        self._state = state
        self._state_began = self._last_movement = self._board_due = self._tick

    def _lasted(self, seconds: float) -> bool:
        return self._tick - self._state_began >= self._lineup.ticks(seconds)

    def _await_kickoff(self, world: WorldState) -> None:
        rules = self._lineup.league.rules.kickoff
        kickoff.fetch_strays(self._lineup, self._pending, self._bench.penalties)
        if self._state == "initial":
            if self._lasted(rules.initial_seconds):
                self._call_ready(self._kickoff)
        elif self._state == "ready":
            if self._tick == 1:  # The match opened in this state.
                self._pending.announce("ready", side=self._kickoff)
            if self._lasted(rules.ready_seconds) or self._all_are_ready(world):
                self._call_set()
        elif self._tick == 1:
            self._call_set()
        elif self._lasted(rules.set_seconds):
            self._whistle(world)

    def _all_are_ready(self, world: WorldState) -> bool:
        off = self._bench.penalties
        if not kickoff.all_still(world, off):
            self._last_movement = self._tick
        return (
            self._tick - self._last_movement >= self._lineup.ticks(_STILL_SECONDS)
            and self._lasted(_SHORTEST_READY_SECONDS)
            and kickoff.all_in_place(self._lineup, world, self._kickoff, off)
        )

    def _call_ready(self, side: Side) -> None:
        self._kickoff = side
        self._enter("ready")
        self._pending.announce("ready", side=side)

    def _call_set(self) -> None:
        self._enter("set")
        self._pending.put_ball(kickoff.CENTRE_SPOT)
        self._ball.placed(kickoff.CENTRE_SPOT)
        kickoff.place_illegal_robots(self._lineup, self._pending, self._kickoff, self._bench.penalties)

    def _whistle(self, world: WorldState) -> None:
        self._enter("playing")
        if self._shootout is not None:
            self._shootout.start_kick(self._pending)
            return
        if not kickoff.rests_on(world.ball, kickoff.CENTRE_SPOT):
            self._pending.put_ball(kickoff.CENTRE_SPOT)
        kickoff.place_illegal_robots(self._lineup, self._pending, self._kickoff, self._bench.penalties)
        self._play.kick_off(kickoff.CENTRE_SPOT)
        self._pending.announce("kickoff", side=self._kickoff)

    def _follow_play(self) -> None:
        stoppage = self._play.judge(self._pending, self._kickoff)
        if stoppage is not None:
            home, away = self._score
            self._score = (home + (stoppage.scorer == "home"), away + (stoppage.scorer == "away"))
        if self._clock == 0:
            self._end_half()
        elif stoppage is not None:
            self._bench.send_back(self._bench.serving(), self._pending)
            self._call_ready(stoppage.kickoff)

    def _end_half(self) -> None:
        lineup, pending, bench = self._lineup, self._pending, self._bench
        if lineup.half == 1:
            pending.announce("half_time")
            for index in bench.serving():
                bench.pardon(index)
                pending.announce("return", by=index)
            lineup.start_half(2)
            self._clock, self._kickoff = self._half_length, "away"
            self._enter("initial")
            kickoff.line_up_on_side_lines(lineup, pending, bench.penalties)
            self._ball.placed(kickoff.CENTRE_SPOT)
            return
        pending.announce("full_time")
        if self._settles_draws and self._score[0] == self._score[1]:
            self._shootout = Shootout(lineup, bench, self._ball, self._offences, self._seed)
            self._next_kick(self._shootout)
        else:
            self._enter("finished")

    def _next_kick(self, shootout: Shootout) -> None:
        if shootout.winner is not None:
            self._clock = 0
            self._enter("finished")
            return
        self._kickoff = shootout.side
        self._clock = max(1, self._lineup.ticks(shootout.seconds))
        self._enter("set")
        shootout.prepare_kick(self._pending)

    def _rule(self) -> Ruling:
        ruling = self._pending.close()
        if ruling.events or self._tick >= self._board_due:
            board = self._read_board()
            if board != self.board:
                self.board = board
            self._board_due = self._tick + self._ticks_until_a_second_passes()
        return ruling

    def _read_board(self) -> Scoreboard:
        lineup, bench, shootout, out_tick = self._lineup, self._bench, self._shootout, self._play.out_tick
        robots, rate = range(len(lineup.players)), lineup.league.ticks_per_second
        return Scoreboard(
            state=self._state,
            half=lineup.half,
            seconds_left=lineup.whole_seconds(self._clock),
            score=self._score,
            kickoff=self._kickoff,
            penalties=tuple(bench.penalties.get(index) for index in robots),
            penalty_seconds=tuple(lineup.whole_seconds(bench.ticks_left.get(index, 0)) for index in robots),
            shootout=None if shootout is None else (shootout.goals["home"], shootout.goals["away"]),
            out_by=self._play.out_by,
            seconds_since_out=None if out_tick is None else (self._tick - out_tick) // rate,
        )

    def _ticks_until_a_second_passes(self) -> int:
        """On any of the board's counters. Until then only a decision can change the board."""
        rate, out_tick = self._lineup.league.ticks_per_second, self._play.out_tick
        countdowns = [self._clock, *self._bench.ticks_left.values()] if self._state == "playing" else []
        if out_tick is not None:
            countdowns.append(out_tick - self._tick)
        return min((ticks % rate or rate for ticks in countdowns), default=rate)
