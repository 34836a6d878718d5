"""A game with set plays: kick-offs, free kicks and penalty kicks, and the fouls between them."""

from collections.abc import Iterable

from msgspec.structs import replace

from simsoccer.core.game import Penalty, Restart, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import Side, other_side
from simsoccer.core.senses import SetPlay, State
from simsoccer.referee import positions
from simsoccer.referee.ball import BallWatch, Exit
from simsoccer.referee.bench import SideLineBench
from simsoccer.referee.fouls import Call, chosen_fouls
from simsoccer.referee.indirect import IndirectKick
from simsoccer.referee.kick import Kick
from simsoccer.referee.kickoff import CENTRE_SPOT, fetch_strays, moves_legs, rests_on
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.play import Stoppage
from simsoccer.referee.restarts import free_kick_after, penalty_mark
from simsoccer.referee.stuck import SearchWatch

_STOPPING_SECONDS = 1.0  # that a robot gets to finish its step when standby or set is called
_RETURNING_SECONDS = 10.0  # for which a robot that is back from a penalty may still be off the field
_LOOK_EVERY = 3  # ticks


class SetPlayGame:
    """Implements `Procedure`."""

    def __init__(self, lineup: Lineup, bench: SideLineBench, ball: BallWatch) -> None:
        rules = lineup.league.rules
        assert rules.set_plays is not None
        assert rules.fouls is not None
        self._lineup, self._bench, self._ball = lineup, bench, ball
        self._rules, self._limits = rules.set_plays, rules.fouls
        self._fouls, self._stuck = chosen_fouls(lineup), SearchWatch(lineup)
        self._indirect = IndirectKick(lineup, self._rules.indirect)
        self.kicking: Side = "home"
        self._kick: Kick | None = None
        self._by_arms = False  # The last touch was by a robot that lay or dived.

    def open(self, state: State, kind: Restart, side: Side) -> None:
        self.kicking = side
        if state != "playing":
            self._expect(kind, side)

    def take_over(self, set_play: SetPlay, pending: PendingDecisions) -> None:
        if set_play == "penalty_kick":
            self.call(set_play, self.kicking, pending)
        else:
            self._award(set_play, self.kicking, pending.world.ball.position, pending)

    def call(self, kind: Restart, side: Side | None, pending: PendingDecisions) -> None:
        kick = self._expect(kind, side)
        if kind == "penalty_kick":
            pending.announce("set_play", side=side, detail=kind, position=kick.spot)

    def watch_stoppage(self, state: State, ticks: int, pending: PendingDecisions) -> None:
        world, bench, lineup = pending.world, self._bench, self._lineup
        if state == "initial":
            fetch_strays(lineup, pending, bench.penalties)
            return
        if not lineup.league.encloses(world.ball.x, world.ball.y):
            pending.put_ball_near(CENTRE_SPOT)
        stopping = lineup.ticks(_STOPPING_SECONDS)
        if state == "ready":
            bench.count_down(pending)
        elif state == "set" and ticks == stopping:  # A last step may have ended in an illegal place.
            self._check_places_in_set(pending)
        elif ticks > stopping and not ticks % _LOOK_EVERY:
            self._check_motion(state, pending)
        for call in self._calls(state, pending):
            self._penalize([call.robot], call.penalty, pending)

    def may_end_ready(self, world: WorldState) -> bool:
        return self._kick is not None and self._kick.kind == "kickoff"

    def prepare(self, pending: PendingDecisions) -> None:
        bench, kick = self._bench, self._kick
        assert kick is not None
        bench.send_back(
            [i for i, penalty in bench.penalties.items() if penalty == "motion_in_standby"], pending
        )
        self._check_places_in_set(pending)
        self._put_ball(kick.spot, pending)

    def start(self, pending: PendingDecisions) -> None:
        kick = self._kick
        assert kick is not None
        if not rests_on(pending.world.ball, kick.spot):
            kick.put_back(self._put_ball(kick.spot, pending))
        self._begin(kick, pending.tick)
        if kick.kind == "kickoff":
            pending.announce("kickoff", side=kick.side, detail=None if kick.side else "drop_ball")

    def judge(self, pending: PendingDecisions) -> Stoppage | None:
        world, bench = pending.world, self._bench
        out = self._ball.follow(world)
        self._indirect.follow(world, pending.tick)
        if world.touches and (toucher := self._ball.last_touch) is not None:
            self._by_arms = self._lineup.is_down(toucher, world.robots[toucher])
        if bench.ticks_left:
            bench.count_down(pending)
        if self._kick is not None:
            self._supervise(self._kick, pending, is_out=out is not None)
        if out is not None and self._kick is None:  # Otherwise the ball has just been put back.
            return self._rule_on(out, pending)
        for call in self._calls("playing", pending):
            if call.robot not in bench.penalties and (stoppage := self._punish(call, pending)) is not None:
                return stoppage
        return self._break_up(pending) if self._kick is None else None

    def forget(self, index: int) -> None:
        for foul in self._fouls:
            foul.forget(index)

    def stop(self) -> None:
        self._kick = None
        self._indirect = IndirectKick(self._lineup, self._rules.indirect)

    def ball_was_moved(self, pending: PendingDecisions) -> None:
        if self._kick is not None:
            self._free(self._kick, "moved", pending)

    def show(self, board: Scoreboard, tick: int) -> Scoreboard:
        indirect = not self._indirect.may_score("home"), not self._indirect.may_score("away")
        if (kick := self._kick) is None:
            return replace(board, indirect=indirect)
        return replace(
            board,
            set_play=kick.kind,
            set_play_spot=kick.spot,
            secondary_seconds=self._lineup.whole_seconds(max(kick.until - tick, 0)),
            drop_ball=kick.side is None,
            indirect=indirect,
        )

    def _expect(self, kind: Restart, side: Side | None) -> Kick:
        """A kick-off or a penalty kick, which ready and set come before."""
        spot = penalty_mark(self._lineup, side) if side and kind == "penalty_kick" else CENTRE_SPOT
        self._kick, self.kicking = Kick(self._lineup, kind, side, spot), side or self.kicking
        self._indirect.restart(kind, side)
        return self._kick

    def _award(self, kind: SetPlay, side: Side, spot: Vec2, pending: PendingDecisions) -> None:
        """A free kick, which may be taken at once."""
        spot, self.kicking = self._put_ball(spot, pending), side
        pending.announce("set_play", side=side, detail=kind, position=spot)
        self._begin(Kick(self._lineup, kind, side, spot), pending.tick)

    def _begin(self, kick: Kick, tick: int) -> None:
        kick.begin(tick)
        self._kick = None if kick.side is None else kick  # A drop ball is free at once.
        self._indirect.restart(kick.kind, kick.side)
        self._stuck.restart(kickoff=kick.kind == "kickoff")

    def _supervise(self, kick: Kick, pending: PendingDecisions, *, is_out: bool) -> None:
        """One tick of a kick that is still to be taken."""
        world, tick = pending.world, pending.tick
        if world.touches:
            kick.note_touches(world, tick, self._in_play())
            self._stuck.note_touch()
        displaced = is_out or kick.is_displaced(world.ball.position)
        if kick.is_taken(displaced=displaced):
            self._free(kick, "played", pending)
        elif displaced:  # by the wrong robot, or by one that was getting up
            if kick.offender is not None:
                self._penalize([kick.offender], "illegal_position", pending)
            kick.put_back(self._put_ball(kick.spot, pending))
            self._indirect.restart(kick.kind, kick.side)
        elif tick >= kick.until:
            self._free(kick, "time", pending)
            forfeited = kick.is_free_kick and not kick.is_touched
            self._indirect.allow_direct(other_side(self.kicking) if forfeited else None)
        elif not tick % _LOOK_EVERY:
            self._penalize(kick.misplaced(world, tick, self._in_play()), "illegal_position", pending)

    def _free(self, kick: Kick, why: str, pending: PendingDecisions) -> None:
        self._kick = None
        self._stuck.restart()
        pending.announce("ball_free", side=kick.side, detail=why)

    def _check_motion(self, state: State, pending: PendingDecisions) -> None:
        players, robots = self._lineup.players, self._in_play()
        moving = [index for index in robots if moves_legs(pending.world.robots[index])]
        if state == "standby":
            sides = {players[index].side for index in moving}
            self._penalize([i for i in robots if players[i].side in sides], "motion_in_standby", pending)
        elif self._limits.motion_in_set_seconds is not None:
            self._penalize(moving, "motion_in_set", pending)

    def _check_places_in_set(self, pending: PendingDecisions) -> None:
        kick, lineup, world = self._kick, self._lineup, pending.world
        assert kick is not None

        def remove(robots: list[int]) -> None:
            self._penalize(robots, "illegal_position_in_set", pending)

        remove(positions.blocking(lineup, world, kick.spot, self._in_play()))
        outside = [i for i in self._in_play() if lineup.is_off_field(i, world.robots[i])]
        remove([index for index in outside if not self._is_returning(index, pending.tick)])
        if kick.kind == "penalty_kick":
            positions.put_keeper_on_line(lineup, pending, lineup.end(self.kicking), self._in_play())
        remove(kick.misplaced(world, pending.tick, [i for i in self._in_play() if not pending.moves(i)]))
        if (most := self._limits.goal_area_players) is not None:
            remove(positions.surplus_in_goal_areas(lineup, world, most, self._in_play()))

    def _is_returning(self, index: int, tick: int) -> bool:
        returned = self._bench.returned.get(index)
        return returned is not None and tick - returned <= self._lineup.ticks(_RETURNING_SECONDS)

    def _in_play(self) -> list[int]:
        off = self._bench.penalties
        return [index for index in range(len(self._lineup.players)) if index not in off]

    def _calls(self, state: State, pending: PendingDecisions) -> list[Call]:
        world, tick = pending.world, pending.tick
        if tick % _LOOK_EVERY and not (world.contacts or world.touches):
            return []
        robots = self._in_play()
        due = (foul for foul in self._fouls if state in foul.STATES and not tick % foul.EVERY)
        return [call for foul in due for call in foul.watch(world, tick, robots)]

    def _penalize(self, robots: Iterable[int], penalty: Penalty, pending: PendingDecisions) -> None:
        for index in robots:
            if index not in self._bench.penalties:
                self._bench.remove(index, penalty, pending)
                self.forget(index)

    def _punish(self, call: Call, pending: PendingDecisions) -> Stoppage | None:
        """An offence in play. Pushing near the ball also gives a kick, unless one is under way."""
        lineup, world = self._lineup, pending.world
        self._penalize([call.robot], call.penalty, pending)
        ball, wronged = pending.ball_position, other_side(lineup.players[call.robot].side)
        if call.penalty in ("ball_holding", "playing_with_arms"):
            self._put_ball(ball, pending)
        near = ball.distance_to(world.robots[call.robot].pose) <= self._rules.foul_distance
        if call.victim is None or not near or self._kick is not None:
            return None
        if lineup.touches_area(call.victim, world.robots[call.victim], lineup.end(wronged)):
            return Stoppage(wronged, kind="penalty_kick")
        self._award("pushing_free_kick", wronged, ball, pending)
        return None

    def _break_up(self, pending: PendingDecisions) -> Stoppage | None:
        """If the game is stuck."""
        world = pending.world
        stuck = self._stuck.watch(world, self._bench.penalties)
        if stuck == "global":
            pending.announce("game_stuck", detail="global")
            return Stoppage(None)
        if stuck == "local" and (robots := pending.in_fair_order(self._in_play())):
            nearest = min(robots, key=lambda index: world.ball.position.distance_to(world.robots[index].pose))
            pending.announce("game_stuck", by=nearest, detail="local")
            self._penalize([nearest], "local_game_stuck", pending)
        return None

    def _rule_on(self, out: Exit, pending: PendingDecisions) -> Stoppage | None:
        lineup, toucher = self._lineup, self._ball.last_touch
        attackers = lineup.attacker_of(out.end)
        last = None if toucher is None else lineup.players[toucher].side
        if out.over != "goal":
            pending.announce("ball_out", by=toucher, detail=out.over, position=out.position)
            self._award(*free_kick_after(lineup, out, last), pending)
        elif (why := self._why_no_goal(attackers, last)) is not None:
            pending.announce("no_goal", side=attackers, by=toucher, detail=why)
            self._award(*free_kick_after(lineup, out, attackers), pending)
        else:
            own_goal = last not in (None, attackers)
            pending.announce("goal", side=attackers, by=toucher, detail="own_goal" if own_goal else None)
            return Stoppage(other_side(attackers), attackers)
        return None

    def _why_no_goal(self, attackers: Side, last: Side | None) -> str | None:
        """`last` touched the ball last. A shot that a defender deflects is still the attackers'."""
        if last == other_side(attackers) and self._indirect.sent_by != attackers:
            opposed = any(index not in self._bench.penalties for index in self._lineup.squads[attackers])
            return None if opposed else "no_opponent"
        if last == attackers and self._by_arms:
            return "arms"
        return None if self._indirect.may_score(attackers) else "not_indirect"

    def _put_ball(self, spot: Vec2, pending: PendingDecisions) -> Vec2:
        """Exactly there, unless a robot is in the way."""
        if positions.blocking(self._lineup, pending.arranged(), spot, range(len(self._lineup.players))):
            spot = pending.put_ball_near(spot)
        else:
            pending.put_ball(spot)
        self._ball.placed(spot)
        self._by_arms = False
        return spot
