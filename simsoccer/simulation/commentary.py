"""Events that need no ruling: kicks, grabs, falls, shots and saves."""

from collections.abc import Sequence
from math import hypot

from simsoccer.core.game import Event, Scoreboard
from simsoccer.core.ground_truth import BallState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, Player, Side


class Commentator:
    def __init__(self, league: League, players: Sequence[Player]) -> None:
        self._league, self._players = league, players
        self._holder: int | None = None
        self._fallen: set[int] = set()
        self._shooting: Side | None = None  # whose shot is on its way
        self._keeper: Player | None = None  # who has touched that shot

    def follow(self, time: float, world: WorldState, board: Scoreboard) -> tuple[Event, ...]:
        """`world` is as physics left it, and `board` as the referee then set it."""
        events: tuple[Event, ...] = ()
        if world.contacts or world.postures or self._fallen:  # Planar robots only fall when they meet.
            fallen = {index for index, robot in enumerate(world.robots) if robot.fallen}
            for index in sorted(fallen - self._fallen):
                player = self._players[index]
                events += (Event(time, "fall", player.side, player.name),)
            self._fallen = fallen
        holder, before = world.ball.holder, self._holder
        self._holder = holder
        if board.state != "playing":
            self._shooting = None
            return events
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
            if self._on_target(world.ball, board.end(player.side)):
                events += (Event(time, "shot", player.side, player.name, position=place),)
                self._shooting, self._keeper = player.side, None
        return events

    def _follow_shot(
        self, time: float, world: WorldState, board: Scoreboard, side: Side
    ) -> tuple[Event, ...]:
        for index in world.touches:
            player = self._players[index]
            if player.side != side and player.number == KEEPER:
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
