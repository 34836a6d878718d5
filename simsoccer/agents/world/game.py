"""The game as a robot believes it. The GameController's packets come late, and may hide who has a kick.

The team makes up for that with whistles and gestures, on which it votes by radio.
"""

from collections.abc import Iterable
from math import copysign, hypot, inf, log10
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.agents.hearing.params import WhistleDetectorParams
from simsoccer.agents.world.team import News, Report
from simsoccer.core.game import Restart as RestartKind
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, group, param
from simsoccer.core.senses import GameState, Percepts, State

if TYPE_CHECKING:
    from simsoccer.agents.world.model import World

_CENTRE = Vec2(0.0, 0.0)
_MOUTH = 1.2  # m by which the referee's whistle is above the microphones
_SLACK = 1.5  # s beyond a delay, after which packets that still disagree are right
_IN_FLIGHT = 1.0  # s for which a report may still be about the restart before
_MOVED = 0.25  # m from its spot, beyond the errors, from which a ball counts as played
_ROLLED = 3.0  # m; a ball that appears farther away is a false one
_MOVED_FRAMES = 8
_WATCH_EVERY = 0.12  # s
_SCORED_WITHIN = 4.0  # s before a whistle, in which the ball must have been bound for a goal


class WhistleParams(Params):
    level: float = param(
        91.0,
        unit="dB",
        range=(0.0, 130.0),
        doc="A whistle that seems quieter at its source is another field's.",
    )
    vote: float = param(
        0.55, unit="s", range=(0.0, 2.0), doc="How long the team collects votes on a whistle."
    )
    quorum: float = param(0.4, range=(0.0, 1.0), doc="The share of the team that must have heard it.")
    detector: WhistleDetectorParams = group(WhistleDetectorParams)  # only for a robot that delivers sound


class Restart(Struct, gc=False):
    """A kick-off or a set play, from its call until the ball is free."""

    kind: RestartKind
    ours: bool | None  # None if that is not known, and for a drop ball
    spot: Vec2 | None  # where the rules put the ball, if that is known
    since: float  # the time of the call, and then of the whistle


class GameTracker:
    """Keeps `game`, `restart`, `may_score` and `has_played` of the world up to date."""

    def __init__(self, params: WhistleParams, world: "World") -> None:
        rules = world.league.rules
        assert rules.set_plays is not None
        self._params, self._world = params, world
        self._set_plays, self._signals = rules.set_plays, rules.signals
        self._packet: GameState | None = None
        self._state_since = -inf  # of the packets' state
        self._ahead: State | None = None  # the state that the packets still withhold,
        self._ahead_since = 0.0  # and since when
        self._our_kickoff = False  # after a goal that they withhold
        self._votes: dict[int, float] = {}  # by number, each with its level
        self._vote_ends, self._heard_at = inf, -inf
        self._whistle: int | None = None  # that is still to be told
        self._bound_for: tuple[int, float] = (0, -inf)  # the goal, and when the ball last was
        self._goals_due = -inf
        self._penalized_at = {True: -inf, False: -inf}  # by whether the robot was ours
        self._played: set[int] | None = None  # None while goals need no second player
        self._restarted, self._moved, self._direct = -inf, 0, False
        self.urgent = False  # There is news that the team needs now.
        self.ball_was_placed = False

    def news(self) -> News:
        """For a report that is being sent."""
        world, whistle, self._whistle, self.urgent = self._world, self._whistle, None, False
        ours = None if world.restart is None else world.restart.ours
        return News(world.game.state, whistle, ours, tuple(sorted(self._played or ())))

    def note_play(self) -> None:
        """This robot has kicked the ball."""
        world, self._direct = self._world, False
        if world.restart is not None and world.restart.ours:
            world.restart = None
        if self._played is not None and world.number not in self._played and len(self._played) < 2:
            self._played.add(world.number)
            self.urgent = True
        self._publish()

    def update(self, packet: GameState, percepts: Percepts, reports: Iterable[Report], now: float) -> None:
        world = self._world
        if packet is not self._packet:
            before, self._packet = self._packet, packet
            self._follow_packet(before, packet, now)
            self._publish()
        if percepts.whistle is not None:
            self._hear(percepts.whistle, packet, now)
        if percepts.gesture is not None:
            self._see(percepts.gesture.label, packet, now)
        for report in reports:
            if report.news is not None:
                self._learn(report.number, report.news, packet, now)
        if now >= self._vote_ends:
            self._count_votes(packet, now)
        if self._ahead is not None and now - self._ahead_since > self._delay(packet.state) + _SLACK:
            self._believe(None, now)
        if world.restart is not None and world.game.state == "playing":
            self._watch_restart(world.restart, packet, now)
        if now >= self._goals_due:
            self._goals_due = now + _WATCH_EVERY
            self._watch_goals(world.ball_stop or world.team_ball or _CENTRE, now)

    def _delay(self, shown: State) -> float:
        if (signals := self._signals) is None:
            return 0.0
        return {"standby": signals.ready_delay, "set": signals.playing_delay}.get(shown, signals.goal_delay)

    def _follow_packet(self, before: GameState | None, packet: GameState, now: float) -> None:
        world = self._world
        if before is not None:
            for ours, old, new in (
                (True, before.our_penalized, packet.our_penalized),
                (False, before.their_penalized, packet.their_penalized),
            ):
                if set(new) - set(old):
                    self._penalized_at[ours] = now
            if packet.penalty == "motion_in_set" != before.penalty and self._ahead == "playing":
                self._ahead = None  # That whistle was not ours.
        changed = before is None or packet.state != before.state
        if changed:
            ahead, self._ahead, self._state_since = self._ahead, None, -inf if before is None else now
            if packet.state in ("standby", "ready", "set") and not (
                ahead or (before and before.state == "ready" and packet.state == "set")
            ):
                world.restart = None
        if packet.state in ("initial", "finished"):
            world.restart = None
        elif packet.state != "playing":
            if self._ahead != "playing":
                self._await_restart(packet, now)
        elif packet.set_play is not None and packet.set_play != "penalty_kick":
            renewed = before is not None and packet.secondary_seconds > before.secondary_seconds
            if changed or before is None or packet.set_play != before.set_play or renewed:
                self._ahead = None
                self._begin(self._free_kick(packet.set_play, packet, now), now)
        elif (
            self._ahead is None
            and not packet.shootout
            and packet.set_play is None
            and not packet.secondary_seconds
        ):
            expired = (
                before is not None
                and before.set_play not in (None, "penalty_kick")
                and before.secondary_seconds <= 1
            )
            self._direct |= expired and world.restart is not None and world.restart.ours is False
            world.restart = None

    def _await_restart(self, packet: GameState, now: float) -> None:
        world = self._world
        kind: RestartKind = (
            "penalty_kick" if packet.shootout or packet.set_play == "penalty_kick" else "kickoff"
        )
        ours = None if packet.kicking is None else packet.kicking == "us"
        if ours is None and kind == "penalty_kick":
            ours = (
                world.restart.ours if world.restart and world.restart.kind == kind else self._was_fouled(now)
            )
        spot = _CENTRE
        if kind == "penalty_kick":
            x = world.field.length / 2 - (world.field.penalty_mark or 0.0)
            spot = Vec2(x if ours else -x, 0.0)
        if (
            world.restart is None
            or (world.restart.kind, world.restart.ours) != (kind, ours)
            or packet.state == "set"
        ):
            self._begin(
                Restart(kind, ours, spot, now), now, placed=packet.state == "set" and now == self._state_since
            )

    def _free_kick(self, kind: RestartKind, packet: GameState, now: float) -> Restart:
        world, field = self._world, self._world.field
        ball = world.ball_stop or world.team_ball or (world.last_ball.position if world.last_ball else None)
        ours = None if packet.kicking is None else packet.kicking == "us"
        if kind == "pushing_free_kick":
            return Restart(kind, self._was_fouled(now) if ours is None else ours, ball, now)
        if ball is None:
            return Restart(kind, ours, None, now)
        across, x = copysign(1.0, ball.y), field.length / 2
        if kind == "kick_in":
            seen = world.ball.position if world.ball is not None else ball
            return Restart(kind, ours, Vec2(clamp(seen.x, -x, x), across * field.width / 2), now)
        if ours is None:
            ours = (ball.x > 0) == (kind == "corner_kick")
        end = 1 if ours == (kind == "corner_kick") else -1
        if kind == "corner_kick":
            return Restart(kind, ours, Vec2(end * x, across * field.width / 2), now)
        return Restart(
            kind, ours, Vec2(end * (x - field.goal_area_depth), across * field.goal_area_width / 2), now
        )

    def _was_fouled(self, now: float) -> bool | None:
        """The robot that pushed is penalised as the kick is given."""
        ours, theirs = (now - self._penalized_at[side] < _IN_FLIGHT for side in (True, False))
        return None if ours == theirs else theirs

    def _begin(self, restart: Restart, now: float, *, placed: bool = True) -> None:
        indirect = self._set_plays.indirect
        self._world.restart, self._restarted, self._moved = restart, now, 0
        needs_second = indirect == "two_robots" or (
            indirect == "second_play" and restart.kind != "kickoff" and restart.ours is not False
        )
        self._played, self._direct = (
            set() if needs_second else None,
            restart.kind == "penalty_kick" and bool(restart.ours),
        )
        self.ball_was_placed |= placed and restart.kind != "pushing_free_kick"

    def _publish(self) -> None:
        world, game, played = self._world, self._packet, self._played
        assert game is not None
        if self._ahead is not None:
            game = replace(game, state=self._ahead)
        if self._ahead == "ready" and self._packet is not None and self._packet.state == "playing":
            game = replace(game, our_kickoff=self._our_kickoff, kicking="us" if self._our_kickoff else "them")
        world.game, world.has_played = game, played is not None and played == {world.number}
        second_play = self._set_plays.indirect == "second_play" and bool(played)
        world.may_score = played is None or self._direct or second_play or bool(played - {world.number})

    def _believe(self, state: State | None, now: float) -> None:
        world, self._ahead, self._ahead_since = self._world, state, now
        if state is None and self._packet is not None:
            world.restart = None
            self._follow_packet(self._packet, self._packet, now)
        elif state == "playing" and world.restart is not None:
            world.restart.since = now
        self._publish()

    def _hear(self, level: float, packet: GameState, now: float) -> None:
        world, self._heard_at = self._world, now
        if packet.state == "set" and self._ahead is None:
            place = world.league.referee_place * packet.end
            source = level + 20 * log10(hypot(world.pose.distance_to(place), _MOUTH))
            self._whistle, self.urgent = round(source), True
            self._vote(world.number, source, now)
        elif (
            packet.state == "playing"
            and self._ahead is None
            and packet.set_play in (None, "penalty_kick")
            and not packet.shootout
        ):
            end, when = self._bound_for
            if now - when < _SCORED_WITHIN:
                self._expect_kickoff(end == -1, now)
                self.urgent = world.ball is not None

    def _expect_kickoff(self, ours: bool, now: float) -> None:
        self._our_kickoff = ours
        self._begin(Restart("kickoff", ours, _CENTRE, now), now)
        self._believe("ready", now)

    def _see(self, gesture: str, packet: GameState, now: float) -> None:
        restart = self._world.restart
        if gesture == "ready":
            if packet.state == "standby" and self._ahead is None:
                self._believe("ready", now)
                self.urgent = True
        elif restart is not None and restart.ours is None and restart.kind != "kickoff":
            # The arm points at the defenders' goal. Facing the referee, the map's +x is on the right.
            self._take_side((gesture == "pointing left") == (packet.end == 1), restart)
            self.urgent = True

    def _take_side(self, ours: bool, restart: Restart) -> None:
        restart.ours = ours
        if restart.kind == "penalty_kick" and restart.spot is not None:
            restart.spot, self._direct = Vec2(copysign(restart.spot.x, 1 if ours else -1), 0.0), ours
        self._publish()

    def _learn(self, number: int, news: News, packet: GameState, now: float) -> None:
        world, settled = self._world, now - self._state_since > _IN_FLIGHT
        if self._ahead is None and settled:
            if packet.state == "standby" and news.state == "ready":
                self._believe("ready", now)
            elif packet.state == "set" and news.whistle is not None:
                self._vote(number, news.whistle, now)
            elif packet.state == "set" and news.state == "playing":
                self._believe("playing", now)
            elif (
                packet.state == "playing"
                and news.state == "ready"
                and news.our_kick is not None
                and now - self._heard_at < _SCORED_WITHIN
            ):
                self._expect_kickoff(news.our_kick, now)
        if now - self._restarted > _IN_FLIGHT / 4:
            restart = world.restart
            if (
                restart is not None
                and restart.ours is None
                and restart.kind != "kickoff"
                and news.our_kick is not None
            ):
                self._take_side(news.our_kick, restart)
            if self._played is not None and news.played and world.game.state == "playing":
                self._played.update(news.played)
                self._direct = False
                if restart is not None and restart.ours and packet.set_play is None:
                    world.restart = None
                self._publish()

    def _vote(self, number: int, level: float, now: float) -> None:
        self._votes[number] = level
        self._vote_ends = min(self._vote_ends, now + self._params.vote)

    def _count_votes(self, packet: GameState, now: float) -> None:
        world, votes, self._votes, self._vote_ends = self._world, self._votes, {}, inf
        voters = 1 if packet.shootout else 1 + len(world.teammates)
        # Until then the ball is still being placed.
        too_soon = now - self._state_since < world.league.rules.kickoff.set_seconds
        loud = sum(votes.values()) / len(votes) >= self._params.level
        if (
            packet.state == "set"
            and self._ahead is None
            and loud
            and not too_soon
            and len(votes) >= self._params.quorum * voters
        ):
            self._believe("playing", now)

    def _watch_restart(self, restart: Restart, packet: GameState, now: float) -> None:
        """While the packets still show set, only the ball and the clock say that it is free."""
        world, ball = self._world, self._world.ball
        if restart.kind not in ("kickoff", "penalty_kick") or restart.spot is None:
            return
        if ball is not None and not ball.age and ball.position.distance_to(restart.spot) < _ROLLED:
            error = 1.5 * world.position_sd + ball.distance * (0.12 + world.heading_sd)
            self._moved = self._moved + 1 if ball.position.distance_to(restart.spot) > _MOVED + error else 0
            if (
                ball.velocity.length > 0.6
                and ball.distance < 2.0
                and ball.position.distance_to(restart.spot) > _MOVED / 2
            ):
                self._moved += _MOVED_FRAMES // 2
        limit = (
            self._set_plays.kickoff_seconds
            if restart.kind == "kickoff"
            else self._set_plays.penalty_kick_seconds
        )
        is_drop_ball = restart.kind == "kickoff" and restart.ours is None
        if (
            is_drop_ball
            or self._moved >= _MOVED_FRAMES
            or (packet.state == "set" and now - restart.since > limit)
        ):
            world.restart = None

    def _watch_goals(self, ball: Vec2, now: float) -> None:
        field, half = self._world.field, self._world.league.goals.width / 2
        if abs(ball.x) > field.length / 2 - 0.15 and abs(ball.y) < half + 0.3 * (
            1 + abs(ball.x) - field.length / 2
        ):
            self._bound_for = 1 if ball.x > 0 else -1, now
