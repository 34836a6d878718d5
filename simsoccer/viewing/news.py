"""The events that a ticker lists, each with what the scoreboard's clock showed at the time."""

from collections.abc import Iterable
from itertools import groupby

from msgspec.structs import asdict

from simsoccer.core.clock import clock_at
from simsoccer.core.game import Event, Frame
from simsoccer.match.spectators import ServedMatch
from simsoccer.recording.reader import Recording
from simsoccer.viewing.wording import clock, is_news

MARKED_SET_PLAYS = ("corner_kick", "pushing_free_kick", "penalty_kick")  # The others come too often.


class News(Event, frozen=True, gc=False):
    seconds_left: int | None = None


def news_of(frame: Frame) -> list[News]:
    return _stamped(frame.events, clock_at(frame.events, frame.board)) if frame.events else []


def served_news(match: ServedMatch) -> list[News]:
    """A spectator's frame also brings the events of frames that it missed."""
    return [each for event in match.frame.events for each in _stamped([event], match.clocks.get(event.time))]


def recorded_news(recording: Recording) -> list[News]:
    news: list[News] = []
    for time, together in groupby(recording.events, key=lambda event: event.time):
        if events := list(filter(is_news, together)):
            news += _stamped(events, clock_at(events, recording.board_at(time)))
    return news


def stamp(event: Event) -> str:
    """Such as "9:47". Empty if the clock's reading is not known."""
    return clock(event.seconds_left) if isinstance(event, News) and event.seconds_left is not None else ""


def _stamped(events: Iterable[Event], seconds_left: int | None) -> list[News]:
    return [News(**asdict(event), seconds_left=seconds_left) for event in events if is_news(event)]
