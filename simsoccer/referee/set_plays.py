"""A game with set plays: kick-offs, free kicks and penalty kicks, and the fouls between them."""

from collections.abc import Iterable
from math import copysign, hypot

from msgspec import Struct, field

from simsoccer.core.game import Penalty, Restart
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import Side, other_side
from simsoccer.core.senses import SetPlay, State
from simsoccer.referee import kickoff, positions
from simsoccer.referee.ball import BallWatch, Exit
from simsoccer.referee.bench import SideLineBench
from simsoccer.referee.fouls import Call, chosen_fouls, dives, moves_legs
from simsoccer.referee.indirect import IndirectKick
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.pending import PendingDecisions
from simsoccer.referee.play import Stoppage
from simsoccer.referee.stuck import SearchWatch

_CLEARLY_MOVED = 0.1  # m
_STOPPING_SECONDS = 1.0  # that a robot gets to finish its step when set is called
_REACTION_SECONDS = 2.0  # after a free kick's call, in which walking into its circle is no offence
_RETURNING_SECONDS = 10.0  # for which a robot that is back from a penalty may still be off the field
_LOOK_EVERY = 3  # ticks


class Kick(Struct):
    """A kick-off or a set play, from its call until the ball is free."""

    kind: Restart
    side: Side | None  # None for a drop ball
    spot: Vec2
    began: int = 0  # the tick from which it may be taken,
    until: int = 0  # and that at which the ball is free
    taker: int | None = None  # the one robot that may be beyond its half, or in the penalty area
    touched_by: int | None = None
    withdrawing: set[int] = field(default_factory=set)  # opponents that were too near when it was called


class SetPlayGame:
    """Implements `Procedure`."""

    def __init__(self, lineup: Lineup, bench: SideLineBench, ball: BallWatch) -> None:
        rules = lineup.league.rules
        assert rules.set_plays is not None
        assert rules.fouls is not None
        self._lineup, self._bench, self._ball = lineup, bench, ball
        self._rules, self._limits = rules.set_plays, rules.fouls
        self._fouls, self._stuck = chosen_fouls(lineup), SearchWatch(lineup)
        self.indirect = IndirectKick(lineup, self._rules.indirect)
        self.kick: Kick | None = None
        self._arms = False  # The last touch was by a robot that lay or dived.

    def call(self, kind: Restart, side: Side | None, pending: PendingDecisions) -> None:
        spot = kickoff.CENTRE_SPOT
        if kind == "penalty_kick" and side is not None:
            pitch = self._lineup.league.field
            spot = Vec2(self._lineup.end(side) * (pitch.length / 2 - (pitch.penalty_mark or 0.0)), 0.0)
            pending.announce("set_play", side=side, detail=kind, position=spot)
        self.kick = Kick(kind, side, spot)

    def watch_stoppage(self, state: State, ticks: int, pending: PendingDecisions) -> None:
        world, bench, lineup = pending.world, self._bench, self._lineup
        if not lineup.league.encloses(world.ball.x, world.ball.y):
            pending.put_ball_near(kickoff.CENTRE_SPOT)
        if state == "ready" and bench.ticks_left:
            bench.count_down(pending)
        if state == "initial":
            kickoff.fetch_strays(lineup, pending, bench.penalties)
        elif state != "ready" and ticks > lineup.ticks(_STOPPING_SECONDS) and not ticks % _LOOK_EVERY:
            moving = [index for index in self._on_field() if moves_legs(world.robots[index])]
            if state == "standby":
                sides = {lineup.players[index].side for index in moving}
                team = [index for index in self._on_field() if lineup.players[index].side in sides]
                self._penalize(team, "motion_in_standby", pending)
            elif self._limits.motion_in_set_seconds is not None:
                self._penalize(moving, "motion_in_set", pending)
        for call in self._calls(state, pending):
            self._penalize([call.robot], call.penalty, pending)

    def may_end_ready(self, world: WorldState) -> bool:
        """Before its time is up, once all have stood still for a while."""
        return self.kick is not None and self.kick.kind == "kickoff"

    def prepare(self, pending: PendingDecisions) -> None:
        bench, kick, lineup, world = self._bench, self.kick, self._lineup, pending.world
        assert kick is not None
        bench.send_back(
            [index for index, it in bench.penalties.items() if it == "motion_in_standby"], pending
        )
        standing = [index for index in range(len(lineup.players)) if index not in bench.penalties]
        blocking = positions.blocking(lineup, world, kick.spot, standing)
        robots = [index for index in standing if index not in blocking]
        if kick.kind == "penalty_kick" and kick.side is not None:
            placed = positions.put_keeper_on_line(lineup, pending, lineup.end(kick.side), robots)
            robots = [index for index in robots if index != placed]
        illegal = [*blocking, *self._misplaced(kick, world, robots)]
        illegal += [
            i
            for i in robots
            if lineup.is_off_field(i, world.robots[i]) and not self._is_returning(i, pending)
        ]
        if (most := self._limits.goal_area_players) is not None:
            illegal += positions.surplus_in_goal_areas(
                lineup, world, most, [i for i in robots if i not in illegal]
            )
        self._penalize(illegal, "illegal_position_in_set", pending)
        self._put_ball(kick.spot, pending)

    def start(self, pending: PendingDecisions) -> None:
        kick, rules = self.kick, self._rules
        assert kick is not None
        if not kickoff.rests_on(pending.world.ball, kick.spot):
            self._put_ball(kick.spot, pending)
        self.begin(
            kick,
            rules.kickoff_seconds if kick.kind == "kickoff" else rules.penalty_kick_seconds,
            pending.tick,
        )
        if kick.kind == "kickoff":
            pending.announce("kickoff", side=kick.side, detail=None if kick.side else "drop_ball")

    def begin(self, kick: Kick, seconds: float, tick: int) -> None:
        """From now on it may be taken."""
        kick.began, kick.until = tick, tick + self._lineup.ticks(seconds)
        self.kick = None if kick.side is None else kick
        self.indirect.restart(kick.kind, kick.side)
        self._stuck.restart(kickoff=kick.kind == "kickoff")

    def judge(self, pending: PendingDecisions) -> Stoppage | None:
        world, bench = pending.world, self._bench
        out = self._ball.follow(world)
        self.indirect.follow(world, pending.tick)
        if world.touches and (toucher := self._ball.last_touch) is not None:
            robot = world.robots[toucher]
            self._arms = bool(robot.fallen) or dives(self._lineup, toucher, robot)
        if bench.ticks_left:
            bench.count_down(pending)
        if self.kick is not None and self._supervise(self.kick, pending):
            return None
        if out is not None:
            return self._rule_on(out, pending)
        for call in self._calls("playing", pending):
            if call.robot not in bench.penalties and (stoppage := self._punish(call, pending)) is not None:
                return stoppage
        stuck = None if self.kick is not None else self._stuck.watch(world, bench.penalties)
        if stuck == "global":
            pending.announce("game_stuck", detail="global")
            return Stoppage(None)
        if stuck == "local" and (robots := pending.in_fair_order(self._on_field())):
            nearest = min(robots, key=lambda index: world.ball.position.distance_to(world.robots[index].pose))
            pending.announce("game_stuck", by=nearest, detail="local")
            self._penalize([nearest], "local_game_stuck", pending)
        return None

    def forget(self, index: int) -> None:
        for foul in self._fouls:
            foul.forget(index)

    def stop(self) -> None:
        self.kick = None
        self.indirect = IndirectKick(self._lineup, self._rules.indirect)

    def _on_field(self) -> list[int]:
        off = self._bench.penalties
        return [index for index in range(len(self._lineup.players)) if index not in off]

    def _calls(self, state: State, pending: PendingDecisions) -> list[Call]:
        world, tick = pending.world, pending.tick
        if tick % _LOOK_EVERY and not (world.contacts or world.touches):
            return []
        robots = self._on_field()
        due = (foul for foul in self._fouls if state in foul.STATES and not tick % foul.EVERY)
        return [call for foul in due for call in foul.watch(world, tick, robots)]

    def _penalize(self, robots: Iterable[int], penalty: Penalty, pending: PendingDecisions) -> None:
        for index in robots:
            if index not in self._bench.penalties:
                self._bench.remove(index, penalty, pending)
                self.forget(index)

    def _punish(self, call: Call, pending: PendingDecisions) -> Stoppage | None:
        lineup, world = self._lineup, pending.world
        self._penalize([call.robot], call.penalty, pending)
        ball, side = world.ball.position, other_side(lineup.players[call.robot].side)
        if call.penalty in ("ball_holding", "playing_with_arms"):
            self._ball.placed(pending.put_ball_near(ball))
        near = ball.distance_to(world.robots[call.robot].pose) <= self._rules.foul_distance
        if call.victim is None or not near or self.kick is not None:
            return None
        if lineup.touches_area(call.victim, world.robots[call.victim], lineup.end(side)):
            return Stoppage(side, kind="penalty_kick")
        self.award("pushing_free_kick", side, ball, pending)
        return None

    def _is_returning(self, index: int, pending: PendingDecisions) -> bool:
        returned = self._bench.returned.get(index)
        return returned is not None and pending.tick - returned <= self._lineup.ticks(_RETURNING_SECONDS)

    def _misplaced(self, kick: Kick, world: WorldState, robots: list[int]) -> list[int]:
        if kick.kind == "penalty_kick" and kick.side is not None:
            illegal, kick.taker = positions.at_penalty_kick(
                self._lineup, world, kick.side, kick.spot, robots, kick.taker
            )
        else:
            illegal, taker = positions.at_kickoff(self._lineup, world, kick.side, robots)
            kick.taker = kick.taker if kick.began else taker
        return illegal

    def _supervise(self, kick: Kick, pending: PendingDecisions) -> bool:
        """One tick of a kick that is still to be taken. True if the ball was put back."""
        world, lineup, tick = pending.world, self._lineup, pending.tick
        assert kick.side is not None
        for index in world.touches:
            if lineup.players[index].side == kick.side and (
                kick.kind == "penalty_kick" or not world.robots[index].fallen
            ):
                kick.touched_by = index
        moved = world.ball.position.distance_to(kick.spot) > _CLEARLY_MOVED
        wrong_taker = (
            kick.kind == "kickoff" and kick.taker in self._on_field() and kick.touched_by != kick.taker
        )
        if kick.touched_by is not None and (kick.kind == "penalty_kick" or (moved and not wrong_taker)):
            self._free(kick, "played", pending)
        elif moved:  # The wrong robot has moved it, or one that was getting up.
            if (toucher := self._ball.last_touch) is not None and not world.robots[toucher].fallen:
                self._penalize([toucher], "illegal_position", pending)
            kick.touched_by = None
            kick.spot = self._put_ball(kick.spot, pending)
            self.indirect.restart(kick.kind, kick.side)
            return True
        elif tick >= kick.until:
            self._free(kick, "time", pending)
            untouched = kick.touched_by is None and kick.kind not in ("kickoff", "penalty_kick")
            self.indirect.allow_direct(other_side(kick.side) if untouched else None)
        elif not tick % _LOOK_EVERY:
            robots = self._on_field()
            illegal = (
                self._misplaced(kick, world, robots)
                if kick.kind in ("kickoff", "penalty_kick")
                else self._encroaching(kick, pending, robots)
            )
            self._penalize(illegal, "illegal_position", pending)
        return False

    def _encroaching(self, kick: Kick, pending: PendingDecisions, robots: list[int]) -> list[int]:
        """Only a robot whose centre is within the distance counts as clearly too near."""
        lineup, spot, passed = self._lineup, kick.spot, pending.tick - kick.began
        near = {
            index
            for index in robots
            if lineup.players[index].side != kick.side
            and hypot(pending.world.robots[index].x - spot.x, pending.world.robots[index].y - spot.y)
            < self._rules.distance
        }
        if passed <= lineup.ticks(min(_REACTION_SECONDS, self._rules.withdraw_seconds)):
            kick.withdrawing |= near
        has_time = passed <= lineup.ticks(self._rules.withdraw_seconds)
        return [
            i
            for i in sorted(near)
            if not (pending.world.robots[i].fallen or (has_time and i in kick.withdrawing))
        ]

    def _free(self, kick: Kick, why: str, pending: PendingDecisions) -> None:
        self.kick = None
        self._stuck.restart()
        pending.announce("ball_free", side=kick.side, detail=why)

    def _rule_on(self, out: Exit, pending: PendingDecisions) -> Stoppage | None:
        lineup, toucher = self._lineup, self._ball.last_touch
        pitch, attackers = lineup.league.field, lineup.attacker_of(out.end)
        last = None if toucher is None else lineup.players[toucher].side
        x, across = out.end * pitch.length / 2, copysign(1.0, out.position.y or out.end)
        if out.over != "goal":
            pending.announce("ball_out", by=toucher, detail=out.over, position=out.position)
        elif (why := self._why_no_goal(attackers, last)) is None:
            own_goal = last not in (None, attackers)
            pending.announce("goal", side=attackers, by=toucher, detail="own_goal" if own_goal else None)
            return Stoppage(other_side(attackers), attackers)
        else:
            pending.announce("no_goal", side=attackers, by=toucher, detail=why)
            last = attackers
        if out.over == "side_line":  # If it is unclear who touched it last, the defenders get it.
            spot = Vec2(clamp(out.position.x, -abs(x), abs(x)), across * pitch.width / 2)
            self.award("kick_in", other_side(last or attackers), spot, pending)
        elif last in (None, attackers):
            spot = Vec2(x - out.end * pitch.goal_area_depth, across * pitch.goal_area_width / 2)
            self.award("goal_kick", other_side(attackers), spot, pending)
        else:
            self.award("corner_kick", attackers, Vec2(x, across * pitch.width / 2), pending)
        return None

    def _why_no_goal(self, attackers: Side, last: Side | None) -> str | None:
        lineup, player = self._lineup, self.indirect.last_player
        played_by = last if player is None else lineup.players[player].side
        by_a_dive = (
            player is not None and lineup.is_keeper[player] and self._arms
        )  # That only deflects a shot.
        if played_by == last == other_side(attackers) and not by_a_dive:
            return (
                None
                if any(index not in self._bench.penalties for index in lineup.squads[attackers])
                else "no_opponent"
            )
        if last == attackers and self._arms:
            return "arms"
        return None if self.indirect.may_score(attackers) else "not_indirect"

    def award(self, kind: SetPlay, side: Side, spot: Vec2, pending: PendingDecisions) -> None:
        spot = self._put_ball(spot, pending)
        pending.announce("set_play", side=side, detail=kind, position=spot)
        self.begin(Kick(kind, side, spot), self._rules.free_kick_seconds, pending.tick)

    def _put_ball(self, spot: Vec2, pending: PendingDecisions) -> Vec2:
        """Exactly there, unless a robot that stays on the field is in the way."""
        staying = [index for index in range(len(self._lineup.players)) if not pending.moves(index)]
        if positions.blocking(self._lineup, pending.world, spot, staying):
            spot = pending.put_ball_near(spot)
        else:
            pending.put_ball(spot)
        self._ball.placed(spot)
        self._arms = False
        return spot
