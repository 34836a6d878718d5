"""The window: its loop, keys and mouse."""

from math import inf
from time import perf_counter

import pygame

from simsoccer.core.errors import RunError
from simsoccer.recording.reader import Recording
from simsoccer.render.display import display_problem
from simsoccer.render.overlays import Overlay
from simsoccer.render.panels import KeyHint
from simsoccer.render.picture import DEFAULT_SIZE, SMALLEST_SIZE, Picture
from simsoccer.render.playback import Playback, Replay, Source

_FRAMES_PER_SECOND = 60
_STEPPING_SECONDS = 0.03  # at most, between two pictures, so that keys still answer at top speed
_LONGEST_FRAME = 0.1  # s. After a stall, such as a dragged window, play goes on where it was.
_JUMPS = {pygame.K_LEFT: -5.0, pygame.K_RIGHT: 5.0, pygame.K_HOME: -inf, pygame.K_END: inf}  # s
_OVERLAY_KEYS: dict[int, Overlay] = {pygame.K_v: "cones", pygame.K_b: "beliefs", pygame.K_t: "traces"}
_FASTER = (pygame.K_UP, pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS)
_SLOWER = (pygame.K_DOWN, pygame.K_MINUS, pygame.K_KP_MINUS)
_REPEATING = (*_JUMPS, pygame.K_n, pygame.K_p)


def watch_live(match: Source, linger: float | None = 3.0, *, view: str = "2d") -> None:
    """Play `match` in a window until that is closed, which may be before the match is over.

    The window closes by itself `linger` seconds after full time, unless it is paused or `linger` is None.
    """
    with Window(match) as window:
        window.run(linger)


def watch_recording(
    recording: Recording,
    at: float = 0.0,
    size: tuple[int, int] | None = None,
    view: str = "2d",
    inspect: int | None = None,
) -> None:
    """Replay from `at` seconds until the window is closed."""
    replay = Replay(recording)
    replay.seek(at)
    with Window(replay, size) as window:
        window.run(None)


class Window:
    def __init__(self, source: Source, size: tuple[int, int] | None = None) -> None:
        if (problem := display_problem()) is not None:
            raise RunError(f"no window can open: {problem}.")
        self.playback = Playback(source)
        self.overlays: set[Overlay] = set()
        self.open = True
        self._scrubbing = False
        self._held: set[int] = set()
        self._shown: object = None
        try:
            pygame.display.init()
            title = ascii(" v ".join(team[:40] for team in source.header.teams))[1:-1]
            self.window = pygame.Window(f"simsoccer: {title}", size or _fitting_size(), resizable=True)
            self.window.minimum_size = SMALLEST_SIZE
            self.picture = self._lay_out()
        except pygame.error as error:
            pygame.display.quit()
            raise RunError(f"no window can open: {error}.") from None
        pygame.key.set_repeat(300, 40)

    def __enter__(self) -> "Window":
        return self

    def __exit__(self, *_: object) -> None:
        self.window.destroy()
        pygame.display.quit()

    def run(self, linger: float | None) -> None:
        clock, lingered = pygame.Clock(), 0.0
        while self.open:
            seconds = min(clock.tick(_FRAMES_PER_SECOND) / 1000, _LONGEST_FRAME)
            self.update(seconds)
            if linger is not None and self.playback.source.finished and not self.playback.paused:
                lingered += seconds
                self.open &= lingered < linger

    def update(self, seconds: float) -> None:
        """One turn of the loop: take the input, let `seconds` pass, and draw if anything has changed."""
        events = pygame.event.get()
        for event in events:
            self._handle(event)
        playback, deadline = self.playback, perf_counter() + _STEPPING_SECONDS
        if self.open and not self._scrubbing:
            playback.advance(seconds, lambda: perf_counter() > deadline)
        surface, frame = self.window.get_surface(), playback.source.frame
        if surface.size != self.picture.size:
            self.picture, self._shown = self._lay_out(), None
        if events or frame is not self._shown:
            self.picture.draw(surface, frame, playback.news, self.overlays, self._hints(), playback.pace)
            self.window.flip()
            self._shown = frame

    def _lay_out(self) -> Picture:
        replay = self.playback.replay
        duration = replay.recording.duration if replay else None
        return Picture(self.playback.source.header, self.window.get_surface().size, duration)

    def _handle(self, event: pygame.Event) -> None:
        replay, timeline = self.playback.replay, self.picture.timeline
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.open = False
        elif event.type == pygame.KEYDOWN:
            if event.key in _REPEATING or event.key not in self._held:
                self._press(event.key)
            self._held.add(event.key)
        elif event.type == pygame.KEYUP:
            self._held.discard(event.key)
        elif replay is not None and timeline is not None:
            if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
                self._scrubbing = timeline.area.collidepoint(event.pos)
            elif event.type == pygame.MOUSEBUTTONUP and event.button == pygame.BUTTON_LEFT:
                self._scrubbing = False
            if self._scrubbing and event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEMOTION):
                replay.seek(timeline.time_at(event.pos[0]))

    def _press(self, key: int) -> None:
        playback, replay = self.playback, self.playback.replay
        if key in (pygame.K_q, pygame.K_ESCAPE):
            self.open = False
        elif key == pygame.K_SPACE:
            playback.paused = not playback.paused
        elif key == pygame.K_n:
            playback.paused = True
            playback.step()
        elif key in _FASTER + _SLOWER:
            playback.change_speed(1 if key in _FASTER else -1)
        elif key in _OVERLAY_KEYS:
            self.overlays ^= {_OVERLAY_KEYS[key]}
            playback.source.listening = "traces" in self.overlays
        elif replay is not None and key == pygame.K_p:
            playback.paused = True
            replay.step(-1)
        elif replay is not None and key in _JUMPS:
            replay.seek(replay.frame.time + _JUMPS[key])

    def _hints(self) -> list[KeyHint]:
        moves = [KeyHint("N", "next tick")]
        if self.playback.replay is not None:
            moves += [KeyHint("P", "previous tick"), KeyHint("Left Right", "seek 5 s")]
        return [
            KeyHint("Space", "pause", self.playback.paused),
            *moves,
            KeyHint("Up Down", "speed", self.playback.speed != 1),
            KeyHint("V", "view cones", "cones" in self.overlays),
            KeyHint("B", "beliefs", "beliefs" in self.overlays),
            KeyHint("T", "traces", "traces" in self.overlays),
            KeyHint("Q", "quit"),
        ]


def _fitting_size() -> tuple[int, int]:
    """The default size, shrunk to leave a margin on a small screen."""
    (width, height), desktop = DEFAULT_SIZE, pygame.display.get_desktop_sizes()[0]
    share = min(1.0, 0.9 * desktop[0] / width, 0.9 * desktop[1] / height)
    return round(width * share), round(height * share)
