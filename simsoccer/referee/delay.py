"""The GameController's delay: after a gesture, a whistle or a goal, its packets show the state before."""

from collections.abc import Sequence

from msgspec.structs import replace

from simsoccer.core.controller import undelayed
from simsoccer.core.game import IN_PLACE, Announced, Event, Penalty, Scoreboard
from simsoccer.core.senses import State
from simsoccer.referee.budget import annulled
from simsoccer.referee.lineup import Lineup

# The penalties that the GameController accepts in these states. In playing it accepts all that can occur.
_ACCEPTED: dict[State, set[str]] = {
    "standby": {"motion_in_standby", "pick_up"},
    "set": {"illegal_position", "fallen", "inactive", "stance", "player_pushing", "leaving", "pick_up"},
}


class Delay:
    """It ends early once something happens that is impossible in the state shown."""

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

    def follow(self, events: Sequence[Event], before: Sequence[Penalty | None], tick: int) -> bool:
        """Take in a tick's decisions, and the penalties before them. True if the delay has just ended."""
        if (held := self._held) is None:
            return False
        for event in events:
            if event.kind == "radio_breach" and event.side is not None:
                self._held = held = replace(held, score=annulled(held.score, event.side))
            elif tick > self._began and self._is_impossible(event, held.state, before):
                self._until = tick
        if tick >= self._until:
            self._held = None
        return self._held is None

    def shown(self, board: Scoreboard, tick: int) -> Announced | None:
        if (held := self._held) is None:
            return None
        seconds = board.penalty_seconds
        if held.state != "playing":  # Each penalty keeps the time that was first shown for it.
            pairs = zip(held.penalty_seconds, seconds, strict=True)
            seconds = tuple((first or now) if now else 0 for first, now in pairs)
            self._held = held = replace(held, penalty_seconds=seconds)
        left = held.seconds_left
        if self._clock is not None:
            left = self._lineup.whole_seconds(max(self._clock - (tick - self._began), 0))
        return replace(held, seconds_left=left, penalty_seconds=seconds)

    def _is_impossible(self, event: Event, shown: State, before: Sequence[Penalty | None]) -> bool:
        if event.kind in ("set_play", "ready"):
            return True
        if shown not in _ACCEPTED:
            return False
        if event.kind == "return":  # A removal cannot run out in standby or set, where its time stands still.
            names = [player.name for player in self._lineup.players]
            return before[names.index(str(event.by))] not in IN_PLACE
        return event.kind == "penalty" and event.detail not in _ACCEPTED[shown]
