"""What a window shows, and how fast: a live match or a recording. Nothing here draws."""

from collections.abc import Callable
from math import inf
from typing import TypeVar

from msgspec.structs import replace

from simsoccer.core.game import Frame
from simsoccer.core.geometry import wrap
from simsoccer.core.ground_truth import BallState, RobotState
from simsoccer.match.spectators import ServedMatch
from simsoccer.recording.reader import Recording
from simsoccer.viewing.news import News, news_of, recorded_news, served_news
from simsoccer.viewing.source import Source

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, inf)  # times real time
_JUST_NOW = 0.7  # s. While a replay runs, "previous" passes over an event that is this recent.
_CARRIED = 0.25  # m in a tick: a body that moves farther was put there.

_Body = TypeVar("_Body", BallState, RobotState)


class Replay:
    """A recording as a `Source` that can also jump."""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.header = recording, recording.header
        self.listening = False
        self.inspected: set[int] = set()
        self._index = 0

    @property
    def frame(self) -> Frame:
        return self.recording.frame(self._index)

    @property
    def finished(self) -> bool:
        return self._index == len(self.recording) - 1

    def step(self, frames: int = 1) -> Frame:
        self._index = max(0, min(self._index + frames, len(self.recording) - 1))
        return self.frame

    def seek(self, time: float) -> None:
        self._index = self.recording.index_at(time)


class Playback:
    """Steps a source in time with the wall clock, and gathers its news."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.replay = source if isinstance(source, Replay) else None
        self.news = recorded_news(self.replay.recording) if self.replay else self._latest_news()
        self.has_traces = not isinstance(source, Replay | ServedMatch)  # in its frames, if they are asked for
        self.paused = False
        self.speed = 1.0
        self.before_tick: list[Callable[[], None]] = []
        self.after_tick: list[Callable[[Frame], None]] = []
        self._owed = 0.0  # ticks
        self._last_step: tuple[Frame, Frame] | None = None  # from and to

    @property
    def pace(self) -> str:
        speed = "top speed" if self.speed == inf else f"speed {self.speed:g}x"
        return f"paused, {speed}" if self.paused else speed

    def change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[max(0, min(SPEEDS.index(self.speed) + notches, len(SPEEDS) - 1))]

    def step(self) -> None:
        if not self.source.finished:
            for prepare in self.before_tick:
                prepare()
            before, frame = self.source.frame, self.source.step()
            self._last_step = before, frame
            if self.replay is None:
                self.news += self._latest_news()
            for follow in self.after_tick:
                follow(frame)

    def _latest_news(self) -> list[News]:
        source = self.source
        return served_news(source) if isinstance(source, ServedMatch) else news_of(source.frame)

    def forget_the_future(self) -> None:
        """After a live match has stepped back."""
        self.news = [each for each in self.news if each.time <= self.source.frame.time]

    def smoothed(self) -> Frame:
        """The latest frame with its bodies part of the way there, since screens are quicker than ticks."""
        frame, step = self.source.frame, self._last_step
        if self.paused or self.speed > 1 or self.source.finished or step is None or step[1] is not frame:
            return frame
        old, new, share = step[0].world, frame.world, self._owed
        robots = tuple(
            replace(_between(a, b, share), theta=a.theta + share * wrap(b.theta - a.theta))
            for a, b in zip(old.robots, new.robots, strict=True)
        )
        return replace(frame, world=replace(new, ball=_between(old.ball, new.ball, share), robots=robots))

    def go_to_event(self, time: float) -> None:
        if self.replay is not None:
            self.replay.seek(time + self.source.header.league.tick / 2)

    def jump(self, direction: int) -> None:
        """To the next event of a replay, or with -1 to the previous one."""
        least = self.source.header.league.tick / 2 if self.paused or direction > 0 else _JUST_NOW
        now = self.source.frame.time
        times = [event.time for event in self.news if direction * (event.time - now) > least]
        if times:
            self.go_to_event(min(times) if direction > 0 else max(times))

    def advance(self, seconds: float, out_of_time: Callable[[], bool]) -> None:
        """Let `seconds` of wall time pass. Ticks that a slow machine cannot fit in are not caught up on."""
        if self.paused:
            return
        self._owed += inf if self.speed == inf else seconds * self.speed / self.source.header.league.tick
        while self._owed >= 1:
            self.step()
            self._owed -= 1
            if self.source.finished or out_of_time():
                self._owed = min(self._owed, 0.999)


def _between(old: _Body, new: _Body, share: float) -> _Body:
    if old.position.distance_to(new.position) > _CARRIED:
        return new
    return replace(new, x=old.x + share * (new.x - old.x), y=old.y + share * (new.y - old.y))
