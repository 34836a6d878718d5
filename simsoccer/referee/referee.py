"""The referee: the states of a match, its clock and its score."""

from collections.abc import Sequence
from math import hypot, inf
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.controller import is_counted
from simsoccer.core.game import Penalty, Restart, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, SIDES, Player, Side, other_side
from simsoccer.core.randomness import stream
from simsoccer.core.robot import Body, RobotModel
from simsoccer.core.senses import SetPlay, State
from simsoccer.referee import kickoff
from simsoccer.referee.ball import BallWatch
from simsoccer.referee.bench import Bench, SideLineBench
from simsoccer.referee.budget import MessageBudget
from simsoccer.referee.decisions import Placement, Ruling
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.offences import Offences
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.play import Procedure, Stoppage, ThrowInGame
from simsoccer.referee.set_plays import SetPlayGame
from simsoccer.referee.shootout import OneTouchShootout, Shootout
from simsoccer.referee.signals import Delay

_SHORTEST_READY_SECONDS = 3.0  # Robots look round before they start to walk.
_STILL_SECONDS = 1.0  # for which all must stand to end ready early
_PATIENT_SECONDS = 4.0  # the same with signals, since a robot may have missed one
_BALL_STOP_SECONDS, _ROLLING = 15.0, 0.02  # s and m/s
_BOARD_EVERY = 3  # ticks, in a league with set plays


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
        self._delay = Delay(lineup)
        self._budget = None if league.radio.budget is None else MessageBudget(league.radio)
        self._opening = opening
        self._settles_draws = shootout
        self._shootout: Shootout | None = None

        self._state = opening.state
        self._score = opening.score
        self._kickoff = opening.kickoff
        self._restart: Restart = opening.set_play or "kickoff"
        self._whistles = 0
        self._gesture: Literal["ready", "home", "away"] | None = None
        # All times are in ticks.
        self._tick = 0
        self._state_began = 0
        self._last_movement = self._gesture_ends = self._overtime = 0
        self._wait = self._draw_wait(opening.state)
        self._half_length = max(1, lineup.ticks(half_seconds))
        left = opening.seconds_left
        self._clock = self._half_length if left is None else max(1, lineup.ticks(left))  # counts down
        self._board_due = 0
        if opening.state != "playing" or rules.set_plays is None:  # Its first tick announces it.
            self._play.call(self._restart, opening.kickoff, PendingDecisions(lineup, seed))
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
            self._clock -= self._clock_runs()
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
            self._score = (0, self._score[1]) if side == "home" else (self._score[0], 0)
            self._delay.end()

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
            self._call_ready(Stoppage(side))
        return self._rule()

    def ball_was_moved(self, position: Vec2) -> None:
        """By somebody's hand: it has crossed no line on its way."""
        self._ball.placed(position)

    def _take_over(self) -> None:
        """The first tick of a match that opens after its line-up."""
        opening, play, pending = self._opening, self._play, self._pending
        if isinstance(play, SetPlayGame) and opening.set_play is not None:
            if opening.set_play == "penalty_kick":
                play.call(opening.set_play, opening.kickoff, pending)
            else:
                play.award(opening.set_play, opening.kickoff, pending.world.ball.position, pending)
            self._point(opening.kickoff)
        if self._state == "ready":
            pending.announce("ready", side=self._kickoff)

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
        if self._shootout is None or rules.set_plays is None:
            self._play.watch_stoppage(state, self._tick - self._state_began, pending)
        if state == "initial":
            if self._lasted(rules.kickoff.initial_seconds):
                self._end_line_up()
        elif state == "standby":
            if self._lasted(self._wait) and rules.standby is not None:
                self._withhold(rules.signals.ready_delay if rules.signals else 0.0)
                self._call_ready(Stoppage(self._kickoff))
                self._signal("ready", rules.standby.gesture_seconds)
        elif state == "ready":
            if self._lasted(self._ready_seconds()) or self._all_are_ready(world):
                self._call_set()
        elif self._tick == 1:
            self._call_set()
        elif self._lasted(self._wait):
            self._start_play()

    def _end_line_up(self) -> None:
        if self._rules.standby is None:
            self._call_ready(Stoppage(self._kickoff))
        else:
            self._enter("standby")

    def _ready_seconds(self) -> float:
        set_plays = self._rules.set_plays
        is_penalty = set_plays is not None and self._restart == "penalty_kick"
        return (
            set_plays.penalty_ready_seconds if set_plays and is_penalty else self._rules.kickoff.ready_seconds
        )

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
        self._kickoff, self._restart = stoppage.kickoff or self._kickoff, stoppage.kind
        self._play.call(stoppage.kind, stoppage.kickoff, self._pending)
        self._enter("ready")
        self._pending.announce("ready", side=stoppage.kickoff)
        if stoppage.kind == "penalty_kick":
            self._point(self._kickoff)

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
        play, rules = self._play, self._rules
        kick = play.kick if isinstance(play, SetPlayGame) else None
        stoppage = play.judge(self._pending)
        if (
            isinstance(play, SetPlayGame)
            and play.kick is not None
            and play.kick is not kick
            and play.kick.side
        ):
            self._kickoff = play.kick.side
            self._point(play.kick.side)
        if stoppage is not None and (scorer := stoppage.scorer) is not None:
            self._whistle("goal")
            self._withhold(rules.signals.goal_delay if rules.signals else 0.0)
            if self._budget is None or scorer not in self._budget.breached:
                home, away = self._score
                self._score = home, away = home + (scorer == "home"), away + (scorer == "away")
                if (home - away if scorer == "home" else away - home) >= (rules.mercy_goals or inf):
                    self._finish("mercy")
                    return
        if self._clock == 0 and (stoppage is not None or not self._ball_rolls_on()):
            self._end_half()
        elif stoppage is not None:
            self._call_ready(stoppage)

    def _ball_rolls_on(self) -> bool:
        """After time, a shot may still go in, unless somebody plays the ball again."""
        world = self._pending.world
        self._overtime += 1
        rolls = (
            hypot(world.ball.vx, world.ball.vy) > _ROLLING
            and self._pending.ball_position == world.ball.position
        )
        untouched = not world.touches or self._overtime == 1
        return (
            self._rules.ball_stop
            and rolls
            and untouched
            and self._overtime < self._lineup.ticks(_BALL_STOP_SECONDS)
        )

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
            self._clock, self._kickoff, self._restart = self._half_length, "away", "kickoff"
            self._play.call("kickoff", "away", pending)
            self._enter("initial")
            kickoff.line_up_on_side_lines(lineup, pending, bench.penalties)
            self._ball.placed(kickoff.CENTRE_SPOT)
        elif self._settles_draws and self._score[0] == self._score[1]:
            self._whistle("full_time")
            pending.announce("full_time")
            kind = OneTouchShootout if self._rules.shootout.one_touch else Shootout
            self._shootout = kind(lineup, bench, self._ball, self._offences, self._seed)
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
        self._kickoff = shootout.side
        self._clock = max(1, self._lineup.ticks(shootout.seconds))
        self._enter("set")
        shootout.prepare_kick(self._pending)

    def _whistle(self, why: str) -> None:
        if self._rules.signals is not None:
            self._whistles += 1
            self._pending.announce("whistle", detail=why)

    def _point(self, kicking: Side) -> None:
        if self._rules.signals is not None and self._rules.signals.pointing_seconds is not None:
            self._signal(other_side(kicking), self._rules.signals.pointing_seconds)

    def _signal(self, gesture: Literal["ready", "home", "away"], seconds: float) -> None:
        self._gesture, self._gesture_ends = gesture, self._tick + self._lineup.ticks(seconds)

    def _withhold(self, seconds: float) -> None:
        """Call it just before the state changes."""
        if seconds:
            runs = self._state == "playing" or self._clock_runs()
            self._delay.begin(self._true_board(), self._tick, seconds, self._clock if runs else None)

    def _rule(self) -> Ruling:
        ruling = self._pending.close()
        revealed = self._delay.follow(ruling.events, self.board.penalties, self._tick)
        if ruling.events or revealed or self._tick >= self._board_due:
            board = self._read_board()
            if board != self.board:
                self.board = board
            self._board_due = self._tick + self._ticks_until_it_may_change()
        return ruling

    def _read_board(self) -> Scoreboard:
        board = self._true_board()
        return replace(board, announced=self._delay.shown(board, self._tick)) if self._delay.active else board

    def _true_board(self) -> Scoreboard:
        lineup, bench, shootout, play = self._lineup, self._bench, self._shootout, self._play
        robots, budget = range(len(lineup.players)), self._budget
        board = Scoreboard(
            state=self._state,
            half=lineup.half,
            seconds_left=lineup.whole_seconds(self._clock),
            score=self._score,
            kickoff=self._kickoff,
            penalties=tuple(map(bench.penalties.get, robots)),
            penalty_seconds=tuple([lineup.whole_seconds(bench.ticks_left.get(index, 0)) for index in robots]),
            shootout=None if shootout is None else (shootout.goals["home"], shootout.goals["away"]),
            keepers=lineup.keepers,
            messages_left=None if budget is None else (budget.left["home"], budget.left["away"]),
            whistles=self._whistles,
            gesture=self._gesture if self._tick < self._gesture_ends else None,
            swapped=lineup.swapped,
        )
        if isinstance(play, ThrowInGame):
            since = (
                None
                if play.out_tick is None
                else (self._tick - play.out_tick) // lineup.league.ticks_per_second
            )
            return replace(board, out_by=play.out_by, seconds_since_out=since)
        assert isinstance(play, SetPlayGame)
        home, away = (not play.indirect.may_score(side) for side in SIDES)
        if (kick := play.kick) is None:
            return replace(board, indirect=(home, away))
        left = kick.until - self._tick if self._state == "playing" else 0
        if self._state == "ready":
            left = self._state_began + lineup.ticks(self._ready_seconds()) - self._tick
        return replace(
            board,
            set_play=kick.kind,
            set_play_spot=kick.spot,
            secondary_seconds=lineup.whole_seconds(max(left, 0)),
            drop_ball=kick.side is None,
            indirect=(home, away),
        )

    def _ticks_until_it_may_change(self) -> int:
        """Until a second passes on one of the board's counters. Before then only a decision can change it."""
        if not isinstance(self._play, ThrowInGame) or self._budget or not self._rules.clock_stops:
            return _BOARD_EVERY
        rate, out_tick = self._lineup.league.ticks_per_second, self._play.out_tick
        countdowns = [self._clock, *self._bench.ticks_left.values()] if self._state == "playing" else []
        if out_tick is not None:
            countdowns.append(out_tick - self._tick)
        return min((ticks % rate or rate for ticks in countdowns), default=rate)
