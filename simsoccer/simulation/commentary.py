"""Events that need no ruling: kicks, grabs, falls, shots, saves and passes."""

from collections.abc import Sequence
from math import hypot

from simsoccer.core.game import Event, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player, Side
from simsoccer.core.robot import RobotModel
from simsoccer.referee.decisions import PLAY_ON, PlaceBall, Ruling

# Shares of the field's length: the least that a pass rolls, and the most by which it misses a team-mate.
_SHORTEST_PASS, _PASS_REACH = 0.1, 0.12


class Commentator:
    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        models: Sequence[RobotModel] = (),
        holder: int | None = None,
    ) -> None:
        self._falls_alone = any(model.falls.walking or model.falls.back_get_up_duration for model in models)
        self._dives = {name for model in models for name, block in model.blocks.items() if block.dives}
        self._diving: set[int] = set()
        self._passer: int | None = None  # whose pass is on its way
        self._league, self._players = league, players
        self._holder = holder
        self._fallen: set[int] = set()
        self._shooting: Side | None = None  # whose shot is on its way
        self._keeper: Player | None = None  # who has touched that shot

    def follow(
        self, time: float, world: WorldState, board: Scoreboard, ruling: Ruling = PLAY_ON
    ) -> tuple[Event, ...]:
        """`world` is as physics left it, and `board` as the referee then set it."""
        events: tuple[Event, ...] = ()
        if self._falls_alone or world.contacts or world.postures or self._fallen:
            fallen = {index for index, robot in enumerate(world.robots) if robot.fallen}
            for index in sorted(fallen - self._fallen - self._diving) if fallen else ():
                player = self._players[index]
                events += (Event(time, "fall", player.side, player.name),)
            self._fallen = fallen
            if self._dives:
                self._diving = {
                    index for index, robot in enumerate(world.robots) if robot.motion in self._dives
                }
        holder, before = world.ball.holder, self._holder
        self._holder = holder
        if board.state != "playing":
            self._shooting = self._passer = None
            return events
        if self._passer is not None:
            events += self._follow_pass(time, world, self._passer, ruling)
        if self._shooting is not None:
            events += self._follow_shot(time, world, board, self._shooting)
        if holder is not None and holder != before:
            player = self._players[holder]
            events += (Event(time, "grab", player.side, player.name),)
        if world.kicker is not None:
            player, place = self._players[world.kicker], world.ball.position
            events += (
                Event(time, "kick", player.side, player.name, world.robots[world.kicker].motion, place),
            )
            receiver = self._aimed_at(world, world.kicker, board)
            must_pass = receiver is not None and board.indirect[player.side == "away"]
            if self._on_target(world.ball, board.end(player.side)) and not must_pass:
                events += (Event(time, "shot", player.side, player.name, position=place),)
                self._shooting, self._keeper = player.side, None
            elif receiver is not None:
                events += (Event(time, "pass", player.side, player.name, receiver.name, place),)
                self._passer = world.kicker
        return events

    def _aimed_at(self, world: WorldState, kicker: int, board: Scoreboard) -> Player | None:
        """The team-mate nearest to the far half of the ball's way, if a kick goes far and near enough."""
        ball, length, side = world.ball, self._league.field.length, self._players[kicker].side
        way = Vec2(ball.vx, ball.vy) * (hypot(ball.vx, ball.vy) / (2 * self._league.ball.deceleration))
        middle, stop = ball.position + way * 0.5, ball.position + way
        misses = [
            (robot.position.distance_to(robot.position.nearest_on_segment(middle, stop)), index)
            for index, robot in enumerate(world.robots)
            if index != kicker and self._players[index].side == side and board.penalties[index] is None
        ]
        if way.length < _SHORTEST_PASS * length or not misses or min(misses)[0] > _PASS_REACH * length:
            return None
        return self._players[min(misses)[1]]

    def _follow_pass(self, time: float, world: WorldState, passer: int, ruling: Ruling) -> tuple[Event, ...]:
        """A pass is over at the next touch, or when the referee puts the ball down."""
        others = [self._players[index] for index in world.touches if index != passer]
        again = passer in world.touches and world.robots[passer].motion is None
        put_down = any(isinstance(each, PlaceBall) for each in ruling.placements)
        if others or again or put_down or world.kicker is not None:
            self._passer, player = None, self._players[passer]
            if others and all(each.side == player.side for each in others):
                return (Event(time, "pass_completed", player.side, others[0].name, player.name),)
        return ()

    def _follow_shot(
        self, time: float, world: WorldState, board: Scoreboard, side: Side
    ) -> tuple[Event, ...]:
        for index in world.touches:
            player = self._players[index]
            if player.side != side and player.number == board.keepers[player.side == "away"]:
                self._keeper = player
        if self._on_target(world.ball, board.end(side)):
            return ()
        self._shooting, keeper = None, self._keeper
        in_goal = abs(world.ball.x) > self._league.field.length / 2 + self._league.ball.radius
        return () if keeper is None or in_goal else (Event(time, "save", keeper.side, keeper.name),)

    def _on_target(self, ball: BallState, end: int) -> bool:
        """Whether the ball would roll into the goal at `end` if nothing stopped it."""
        league = self._league
        if ball.vx * end <= 0 or ball.holder is not None:
            return False
        to_line = end * league.field.length / 2 - ball.x
        speed = hypot(ball.vx, ball.vy)
        reach = speed * abs(ball.vx) / (2 * league.ball.deceleration)  # along x
        between_posts = abs(ball.y + ball.vy * to_line / ball.vx) < league.goals.width / 2
        return between_posts and reach > end * to_line + league.ball.radius
