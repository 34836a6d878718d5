"""The match's clock, which counts down and stops, as against an event's `time`, which does neither."""

from collections.abc import Iterable

from simsoccer.core.game import Event, Scoreboard


def clock_at(events: Iterable[Event], board: Scoreboard) -> int | None:
    """The seconds that were left when one tick's `events` happened. `board` is that tick's.

    It may already show the clock of what comes next. At the end of a shoot-out's kick the reading is lost.
    """
    kinds = {event.kind for event in events}
    if kinds & {"half_time", "full_time"}:
        return 0
    return None if "shootout_kick" in kinds else board.seconds_left
