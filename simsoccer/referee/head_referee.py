"""The head referee's whistle and gestures, in a league whose robots have to notice them."""

from collections.abc import Sequence
from typing import Literal

from simsoccer.core.game import Event
from simsoccer.core.players import other_side
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.pending import PendingDecisions

Gesture = Literal["ready", "home", "away"]  # both hands up, or one arm towards that side's goal


class HeadReferee:
    def __init__(self, lineup: Lineup) -> None:
        self._lineup, self._rules = lineup, lineup.league.rules.signals
        self.whistles = 0  # so far
        self._gesture: Gesture | None = None
        self._until = 0  # tick

    def whistle(self, why: str, pending: PendingDecisions) -> None:
        if self._rules is not None:
            self.whistles += 1
            pending.announce("whistle", detail=why)

    def show(self, gesture: Gesture, seconds: float, tick: int) -> None:
        self._gesture, self._until = gesture, tick + self._lineup.ticks(seconds)

    def gesture(self, tick: int) -> Gesture | None:
        return self._gesture if tick < self._until else None

    def follow(self, events: Sequence[Event], tick: int) -> None:
        """Point at the defenders' goal for each set play, if the packets do not say who takes it."""
        seconds = None if self._rules is None else self._rules.pointing_seconds
        for event in events:
            if event.kind == "set_play" and event.side is not None and seconds is not None:
                self.show(other_side(event.side), seconds, tick)
            elif event.kind in ("goal", "half_time", "full_time"):
                self._gesture = None
