"""What a GameController tells each robot, and when."""

from collections.abc import Sequence

from msgspec.structs import replace

from simsoccer.core.controller import announced, told_penalty, undelayed
from simsoccer.core.game import IN_PLACE, Announced, Event, Scoreboard
from simsoccer.core.players import SIDES, Player
from simsoccer.core.rules import Rules
from simsoccer.core.senses import GameState, State
from simsoccer.referee.lineup import Lineup

# The penalties that the GameController accepts in a state. It accepts nearly all while it shows playing.
_POSSIBLE: dict[State, set[str]] = {
    "standby": {"motion_in_standby", "pick_up"},
    "set": {"illegal_position", "fallen", "inactive", "stance", "player_pushing", "leaving", "pick_up"},
}


def game_states(board: Scoreboard, rules: Rules, players: Sequence[Player]) -> list[GameState]:
    """The board from each player's point of view."""
    told, states = announced(board, rules), []
    off = {
        side: tuple(
            sorted(p.number for p, it in zip(players, board.penalties, strict=True) if it and p.side == side)
        )
        for side in SIDES
    }
    for index, player in enumerate(players):
        ours, penalty = SIDES.index(player.side), board.penalties[index]
        state = GameState(
            told.state, board.half, told.seconds_left, told.score[ours], told.score[1 - ours],
            told.kicking == player.side, penalty is not None, board.end(player.side),
            board.shootout is not None, board.out_by == player.side, board.seconds_since_out,
            "blue" if ours else "red", board.keepers[ours],
            messages_left=None if board.messages_left is None else board.messages_left[ours],
        )  # fmt: skip
        if rules.set_plays is not None:
            state = replace(
                state,
                set_play=None if told.set_play == "kickoff" else told.set_play,
                kicking=None if told.kicking is None else "us" if told.kicking == player.side else "them",
                secondary_seconds=told.secondary_seconds,
                penalty=None if penalty is None else told_penalty(penalty),
                penalty_seconds=told.penalty_seconds[index],
                our_penalized=off[player.side],
                their_penalized=off[SIDES[1 - ours]],
            )
        states.append(state)
    return states


class Delay:
    """After a gesture, a whistle or a goal, the packets go on showing the state before.

    That ends early once something happens that is impossible in the state shown.
    """

    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        self._held: Announced | None = None
        self._began = self._until = 0  # ticks
        self._clock: int | None = None

    @property
    def active(self) -> bool:
        return self._held is not None

    def begin(self, before: Scoreboard, tick: int, seconds: float, clock: int | None) -> None:
        """`clock` gives the ticks left in the half, or None if the clock stands still in the state before."""
        self._held = undelayed(before, self._lineup.league.rules) if seconds else None
        self._began, self._until, self._clock = tick, tick + self._lineup.ticks(seconds), clock

    def end(self) -> None:
        self._held = None

    def follow(self, events: Sequence[Event], penalties_before: Sequence[object], tick: int) -> bool:
        """Take in a tick's decisions. True if the delay has just ended."""
        if self._held is None:
            return False
        possible = _POSSIBLE.get(self._held.state)
        names = [player.name for player in self._lineup.players] if events else []
        for event in events if tick > self._began else ():
            refused = event.kind == "penalty" and event.detail not in (possible or (event.detail,))
            # A penalty's time stands still in standby and in set, so it cannot have run out.
            early = (
                event.kind == "return"
                and possible
                and penalties_before[names.index(str(event.by))] not in IN_PLACE
            )
            if refused or early or event.kind in ("set_play", "ready", "half_time", "full_time"):
                self._until = tick
        if tick >= self._until:
            self._held = None
        return self._held is None

    def shown(self, board: Scoreboard, tick: int) -> Announced | None:
        if (held := self._held) is None:
            return None
        lineup, passed = self._lineup, tick - self._began
        seconds = board.penalty_seconds
        if held.state != "playing":
            seconds = tuple(
                (old or now) if now else 0 for old, now in zip(held.penalty_seconds, seconds, strict=True)
            )
            self._held = held = replace(held, penalty_seconds=seconds)
        left = lineup.whole_seconds(max(self._clock - passed, 0)) if self._clock else held.seconds_left
        return replace(held, seconds_left=left, penalty_seconds=seconds)
