"""The referee: the states of a match, its clock and its score."""

from collections.abc import Sequence
from math import hypot, inf

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.controller import is_counted
from simsoccer.core.game import Penalty, Restart, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, Player, Side
from simsoccer.core.randomness import stream
from simsoccer.core.robot import Body, RobotModel
from simsoccer.core.senses import SetPlay, State
from simsoccer.referee import kickoff
from simsoccer.referee.ball import BallWatch
from simsoccer.referee.bench import Bench, SideLineBench
from simsoccer.referee.budget import MessageBudget, annulled
from simsoccer.referee.decisions import Placement, Ruling
from simsoccer.referee.delay import Delay
from simsoccer.referee.head_referee import HeadReferee
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import Offences
from simsoccer.referee.one_touch_shootout import OneTouchShootout
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.play import Procedure, Stoppage, ThrowInGame
from simsoccer.referee.set_plays import SetPlayGame
from simsoccer.referee.shootout import Shootout

_SHORTEST_READY_SECONDS = 3.0  # Robots look round before they start to walk.
_STILL_SECONDS = 1.0  # for which all must stand to end ready early
_PATIENT_SECONDS = 4.0  # the same with signals, since a robot may have missed one
_BALL_STOP_SECONDS = 15.0  # for which a rolling ball may prolong a half, at most
_ROLLING = 0.02  # m/s
_BOARD_EVERY = 3  # ticks, in a league whose board has many counters


class Opening(Struct, frozen=True):
    """Where in a match the referee takes over. With "playing", the bodies stay where the caller put them."""

    state: State = "initial"
    half: int = 1
    score: tuple[int, int] = (0, 0)  # home, away
    seconds_left: float | None = None  # in the half; None for all of it
    kickoff: Side = "home"  # or who takes the set play
    set_play: SetPlay | None = None  # A free kick needs "playing", and a penalty kick "ready" or "set".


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
        keepers: tuple[int, int] = (KEEPER, KEEPER),
        models: Sequence[RobotModel] = (),
    ) -> None:
        self._lineup = lineup = Lineup(league, players, bodies, opening.half, keepers, models)
        self._rules = rules = league.rules
        self._seed = seed
        self._pending = PendingDecisions(lineup, seed)
        self._ball = BallWatch(lineup)
        self._offences = Offences(lineup)
        self._play: Procedure
        self._bench: Bench
        if rules.fouls is None:
            self._bench = Bench(lineup)
            self._play = ThrowInGame(lineup, self._bench, self._ball, self._offences)
        else:
            self._bench = bench = SideLineBench(lineup, rules.fouls)
            self._play = SetPlayGame(lineup, bench, self._ball)
        self._head, self._delay = HeadReferee(lineup), Delay(lineup)
        self._budget = None if league.radio.budget is None else MessageBudget(league.radio)
        self._opening = opening
        self._settles_draws = shootout
        self._shootout: Shootout | None = None

        self._state = opening.state
        self._score = opening.score
        self._restart: Restart = opening.set_play or "kickoff"
        self._tick = 0
        self._wait = self._draw_wait(opening.state)  # s. All other times are in ticks.
        self._state_began = 0
        self._last_movement = self._overtime = 0
        self._half_length = max(1, lineup.ticks(half_seconds))
        left = opening.seconds_left
        self._clock = self._half_length if left is None else max(1, lineup.ticks(left))  # counts down
        self._board_due = 0
        self._play.open(opening.state, self._restart, opening.kickoff)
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
        if self._tick == 1:
            self._take_over()
        if self._state == "playing":
            self._clock = max(self._clock - 1, 0)
            if self._shootout is None:
                self._follow_play()
            elif self._shootout.judge(pending, time_is_up=self._clock == 0):
                self._next_kick(self._shootout)
        elif self._state != "finished":
            self._clock = max(self._clock - self._clock_runs(), 0)
            if self._clock:
                self._await_kickoff(world)
            else:
                self._end_half()
        return self._rule()

    def count_message(self, index: int, size: int) -> None:
        """A robot has sent so many bytes by radio. The next `step` announces a breach of the budget."""
        if self._budget is None or not is_counted(self._state, shootout=self._shootout is not None):
            return
        side = self._lineup.players[index].side
        if (breach := self._budget.count(side, size)) is not None:
            self._pending.announce("radio_breach", by=index, detail=breach)
            self._score = annulled(self._score, side)

    def penalize(self, index: int, penalty: Penalty, world: WorldState) -> Ruling:
        """Take a robot off on request: "fault" for the rest of the match, "pick_up" as for an offence."""
        self._pending.open(world, self._tick)
        self._bench.remove(index, penalty, self._pending, timed=self._shootout is None)
        self._play.forget(index)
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
            self._delay.end()
            self._call_ready(Stoppage(side))
        return self._rule()

    def ball_was_moved(self, position: Vec2) -> None:
        """By somebody's hand: it has crossed no line on its way."""
        self._ball.placed(position)
        if self._state == "playing":
            self._play.ball_was_moved(self._pending)

    def _take_over(self) -> None:
        """The first tick of a match that opens after its line-up."""
        if self._opening.set_play is not None:
            self._play.take_over(self._opening.set_play, self._pending)
        if self._state == "ready":
            self._pending.announce("ready", side=self._play.kicking)

    def _enter(self, state: State) -> None:
        self._state, self._wait = state, self._draw_wait(state)
        self._state_began = self._last_movement = self._board_due = self._tick

    def _draw_wait(self, state: State) -> float:
        """The seconds for which standby or set will last."""
        rules = self._rules
        least, most = rules.kickoff.set_seconds, rules.kickoff.longest_set_seconds or 0.0
        if state == "standby" and rules.standby is not None:
            least, most = rules.standby.seconds
        if state not in ("standby", "set") or most <= least:
            return least
        return float(stream(self._seed, "referee", "wait", str(self._tick)).uniform(least, most))

    def _lasted(self, seconds: float) -> bool:
        return self._tick - self._state_began >= self._lineup.ticks(seconds)

    def _clock_runs(self) -> bool:
        """Outside play. It never does before a half's first kick-off."""
        stopped = self._rules.clock_stops or self._shootout is not None or self._clock == self._half_length
        return not stopped and self._state in ("ready", "set")

    def _await_kickoff(self, world: WorldState) -> None:
        rules, state, pending = self._rules, self._state, self._pending
        if self._shootout is None:
            self._play.watch_stoppage(state, self._tick - self._state_began, pending)
        else:
            kickoff.fetch_strays(self._lineup, pending, self._bench.penalties)
        if state == "initial":
            if self._lasted(rules.kickoff.initial_seconds):
                self._end_line_up()
        elif state == "standby":
            if self._lasted(self._wait) and rules.standby is not None:
                self._withhold(rules.signals.ready_delay if rules.signals else 0.0)
                self._call_ready(Stoppage(self._play.kicking))
                self._head.show("ready", rules.standby.gesture_seconds, self._tick)
        elif state == "ready":
            if self._lasted(self._ready_seconds()) or self._all_are_ready(world):
                self._call_set()
        elif self._tick == 1:
            self._call_set()
        elif self._lasted(self._wait):
            self._start_play()

    def _end_line_up(self) -> None:
        if self._rules.standby is None:
            self._call_ready(Stoppage(self._play.kicking))
        else:
            self._enter("standby")

    def _ready_seconds(self) -> float:
        if self._restart == "penalty_kick" and self._rules.set_plays is not None:
            return self._rules.set_plays.penalty_ready_seconds
        return self._rules.kickoff.ready_seconds

    def _all_are_ready(self, world: WorldState) -> bool:
        if self._delay.active or not kickoff.all_still(world, self._bench.penalties):
            self._last_movement = self._tick
        still = _STILL_SECONDS if self._rules.signals is None else _PATIENT_SECONDS
        return (
            self._tick - self._last_movement >= self._lineup.ticks(still)
            and self._lasted(_SHORTEST_READY_SECONDS)
            and self._play.may_end_ready(world)
        )

    def _call_ready(self, stoppage: Stoppage) -> None:
        self._restart = stoppage.kind
        self._play.call(stoppage.kind, stoppage.kickoff, self._pending)
        self._enter("ready")
        self._pending.announce("ready", side=stoppage.kickoff)

    def _call_set(self) -> None:
        self._enter("set")
        self._delay.end()
        self._play.prepare(self._pending)

    def _start_play(self) -> None:
        self._whistle("playing")
        self._withhold(self._rules.signals.playing_delay if self._rules.signals else 0.0)
        self._enter("playing")
        if self._shootout is None:
            self._play.start(self._pending)
        else:
            self._shootout.start_kick(self._pending)

    def _follow_play(self) -> None:
        stoppage = self._play.judge(self._pending)
        if self._pending.world.kicker is not None:  # It may have made the next goal a valid one.
            self._board_due = self._tick
        scorer = None if stoppage is None else stoppage.scorer
        if scorer is not None:
            self._count_goal(scorer)
        if scorer is not None and self._lead(scorer) >= (self._rules.mercy_goals or inf):
            self._finish("mercy")
        elif self._clock == 0 and (stoppage is not None or not self._ball_rolls_on()):
            self._end_half()
        elif stoppage is not None:
            self._call_ready(stoppage)

    def _count_goal(self, scorer: Side) -> None:
        self._whistle("goal")
        self._withhold(self._rules.signals.goal_delay if self._rules.signals else 0.0)
        if scorer not in self._barred():
            home, away = self._score
            self._score = home + (scorer == "home"), away + (scorer == "away")

    def _lead(self, side: Side) -> int:
        home, away = self._score
        return home - away if side == "home" else away - home

    def _barred(self) -> set[Side]:
        """The sides whose goals no longer count."""
        return set() if self._budget is None else self._budget.breached

    def _ball_rolls_on(self) -> bool:
        """After time, a shot may still go in, unless the ball stops, goes out or is played again."""
        world, self._overtime = self._pending.world, self._overtime + 1
        if not self._rules.ball_stop or self._overtime >= self._lineup.ticks(_BALL_STOP_SECONDS):
            return False
        put_down = self._pending.ball_position != world.ball.position
        played_again = self._overtime > 1 and bool(world.touches)
        return hypot(world.ball.vx, world.ball.vy) > _ROLLING and not put_down and not played_again

    def _end_half(self) -> None:
        lineup, pending, bench = self._lineup, self._pending, self._bench
        self._play.stop()
        self._delay.end()
        self._overtime = 0
        if lineup.half == 1:
            self._whistle("half_time")
            pending.announce("half_time")
            for index in bench.serving():
                bench.pardon(index)
                pending.announce("return", by=index)
            lineup.start_half(2)
            self._clock, self._restart = self._half_length, "kickoff"
            self._play.call("kickoff", "away", pending)
            self._enter("initial")
            kickoff.line_up_on_side_lines(lineup, pending, bench.penalties)
            self._ball.placed(kickoff.CENTRE_SPOT)
        elif self._settles_draws and self._score[0] == self._score[1]:
            self._whistle("full_time")
            pending.announce("full_time")
            kind = OneTouchShootout if self._rules.shootout.one_touch else Shootout
            self._shootout = kind(lineup, bench, self._ball, self._offences, self._seed, self._barred())
            self._next_kick(self._shootout)
        else:
            self._finish(None)

    def _finish(self, why: str | None) -> None:
        self._play.stop()
        self._delay.end()
        self._whistle("full_time")
        self._pending.announce("full_time", detail=why)
        self._enter("finished")

    def _next_kick(self, shootout: Shootout) -> None:
        self._delay.end()
        if shootout.winner is not None:
            self._clock = 0
            self._enter("finished")
            return
        self._clock = max(1, self._lineup.ticks(shootout.seconds))
        self._enter("set")
        shootout.prepare_kick(self._pending)

    def _whistle(self, why: str) -> None:
        self._head.whistle(why, self._pending)

    def _withhold(self, seconds: float) -> None:
        """Call it just before the state changes."""
        if seconds:
            runs = self._state == "playing" or self._clock_runs()
            self._delay.begin(self._true_board(), self._tick, seconds, self._clock if runs else None)

    def _rule(self) -> Ruling:
        ruling = self._pending.close()
        if ruling.events:
            self._head.follow(ruling.events, self._tick)
        revealed = self._delay.follow(ruling.events, self.board.penalties, self._tick)
        if ruling.events or ruling.placements or revealed or self._tick >= self._board_due:
            board = self._read_board()
            if board != self.board:
                self.board = board
            self._board_due = self._tick + self._ticks_until_it_may_change()
        return ruling

    def _read_board(self) -> Scoreboard:
        board = self._true_board()
        return replace(board, announced=self._delay.shown(board, self._tick)) if self._delay.active else board

    def _true_board(self) -> Scoreboard:
        lineup, bench, shootout = self._lineup, self._bench, self._shootout
        robots, budget = range(len(lineup.players)), self._budget
        board = Scoreboard(
            state=self._state,
            half=lineup.half,
            seconds_left=lineup.whole_seconds(self._clock),
            score=self._score,
            kickoff=self._play.kicking if shootout is None else shootout.side,
            penalties=tuple(map(bench.penalties.get, robots)),
            penalty_seconds=tuple([lineup.whole_seconds(bench.ticks_left.get(index, 0)) for index in robots]),
            shootout=None if shootout is None else (shootout.goals["home"], shootout.goals["away"]),
            keepers=lineup.keepers,
            messages_left=None if budget is None else (budget.left["home"], budget.left["away"]),
            whistles=self._head.whistles,
            gesture=self._head.gesture(self._tick),
            swapped=lineup.swapped,
        )
        board = self._play.show(board, self._tick)
        if self._state != "ready" or board.set_play is None:
            return board
        left = self._state_began + lineup.ticks(self._ready_seconds()) - self._tick
        return replace(board, secondary_seconds=lineup.whole_seconds(max(left, 0)))

    def _ticks_until_it_may_change(self) -> int:
        """Until a second passes on one of the board's counters. Before then only a decision can change it."""
        if not isinstance(self._play, ThrowInGame) or self._budget or not self._rules.clock_stops:
            return _BOARD_EVERY
        rate, out_tick = self._lineup.league.ticks_per_second, self._play.out_tick
        countdowns = [self._clock, *self._bench.ticks_left.values()] if self._state == "playing" else []
        if out_tick is not None:
            countdowns.append(out_tick - self._tick)
        return min((ticks % rate or rate for ticks in countdowns), default=rate)
