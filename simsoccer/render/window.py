"""The window of a match: its loop and its keys."""

from collections.abc import Collection
from math import inf
from time import perf_counter

import pygame

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame
from simsoccer.match.match import Match
from simsoccer.match.scenarios.capture import save_situation
from simsoccer.recording.reader import Recording
from simsoccer.render import hints
from simsoccer.render.canvas import Spot
from simsoccer.render.hands import Hands
from simsoccer.render.inspector.inspector import Inspector
from simsoccer.render.mouse import Mouse
from simsoccer.render.notices import Notices
from simsoccer.render.overlays import Overlay
from simsoccer.render.panels import draw_help
from simsoccer.render.picture import Picture
from simsoccer.render.playback import Playback, Replay
from simsoccer.render.shell import close_window, open_window
from simsoccer.viewing.source import Source

_FRAMES_PER_SECOND = 60
# Seconds of stepping between two pictures, at most. Real time comes before pictures, and keys before haste.
_KEEPING_UP, _HURRYING = 0.25, 0.03
_LONGEST_FRAME = 0.5  # s. After a stall, such as a dragged window, play goes on where it was.
_JUMPS = {pygame.K_LEFT: -5.0, pygame.K_RIGHT: 5.0, pygame.K_HOME: -inf, pygame.K_END: inf}  # s
_TO_EVENTS = {pygame.K_PAGEUP: -1, pygame.K_LEFTBRACKET: -1, pygame.K_PAGEDOWN: 1, pygame.K_RIGHTBRACKET: 1}
_OVERLAY_KEYS: dict[int, Overlay] = {pygame.K_v: "cones", pygame.K_b: "beliefs", pygame.K_t: "traces"}
_FASTER = (pygame.K_UP, pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS)
_SLOWER = (pygame.K_DOWN, pygame.K_MINUS, pygame.K_KP_MINUS)
_REPEATING = (*_JUMPS, *_TO_EVENTS, pygame.K_n, pygame.K_p, pygame.K_BACKSPACE)


def watch_live(match: Source, linger: float = 3.0, *, view: str = "2d") -> None:
    """Play `match` in a window until that is closed, which may be before the match is over.

    The window closes by itself `linger` seconds after full time, unless it is paused.
    """
    with Window(match, view=view) as window:
        window.run(linger)


def watch_recording(
    recording: Recording,
    at: float = 0.0,
    size: tuple[int, int] | None = None,
    view: str = "2d",
    inspect: int | None = None,
    overlays: Collection[Overlay] = (),
    camera: str | None = None,
) -> None:
    """Replay from `at` seconds until the window is closed. With a robot to `inspect`, it begins paused."""
    replay = Replay(recording)
    replay.seek(at)
    with Window(replay, size, view) as window:
        window.overlays.update(overlays)
        if camera is not None and window.picture.view3d is not None:
            window.picture.view3d.camera = camera
        window.select(inspect)
        window.playback.paused = inspect is not None
        window.run(None)


class Window:
    def __init__(self, source: Source, size: tuple[int, int] | None = None, view: str = "2d") -> None:
        self.playback = playback = Playback(source)
        self.overlays: set[Overlay] = set()
        self.notices = Notices()
        self.hands = Hands(source, self.notices) if isinstance(source, Match) else None
        self.inspector: Inspector | None = None
        self.spots: list[Spot] = []  # of the last picture
        self.open, self.helping = True, False
        self._last_inspected = 0
        self._held: set[int] = set()
        self._shown: object = None
        self._drawing_seconds = 0.0
        playback.after_tick.append(self._follow)
        if self.hands is not None:
            playback.before_tick += self.hands.rewinder.note, self.hands.keep_hold
            playback.after_tick.append(self.hands.follow)

        self.window = open_window(" v ".join(team[:40] for team in source.header.teams), size)
        duration = playback.replay.recording.duration if playback.replay else None
        self.picture = Picture(source.header, self.window.get_surface().size, duration)
        self.picture.seek = playback.go_to_event if playback.replay else None
        self._mouse = Mouse(source, self.picture, self.hands, self.select)
        self._switch(view)

    def __enter__(self) -> "Window":
        return self

    def __exit__(self, *_: object) -> None:
        self.select(None)
        self.picture.close()
        close_window(self.window)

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
        self.notices.age(seconds)
        events = pygame.event.get()
        for event in events:
            self._handle(event)
        playback, spot = self.playback, self._mouse.held_spot
        allowed = _KEEPING_UP if playback.speed <= 1 else max(_HURRYING, self._drawing_seconds)
        deadline = perf_counter() + min(allowed, _KEEPING_UP)
        if self.open and not (spot and spot.name == "timeline"):
            playback.advance(seconds, lambda: perf_counter() > deadline)
        if self.hands is not None:
            self.hands.update(seconds)
        surface = self.window.get_surface()
        if surface.size != self.picture.size:
            self.picture.resize(surface.size)
        # An inspector shows ticks as they are.
        frame = playback.smoothed() if self.inspector is None else playback.source.frame
        shown = frame, surface.size, list(self.notices.shown)
        if events or shown != self._shown:
            began = perf_counter()
            self._draw(surface, frame)
            self._shown, self._drawing_seconds = shown, perf_counter() - began

    def select(self, index: int | None) -> None:
        """Inspect a robot, or with None close the inspector."""
        source, replay = self.playback.source, self.playback.replay
        source.inspected = set() if index is None else {index}
        if index is None:
            self.inspector = None
            return
        self._last_inspected = index
        if self.inspector is None:
            self.inspector = Inspector(source.header, index, replay.recording if replay else None, self.hands)
            self.inspector.on_close = lambda: self.select(None)
        self.inspector.turn_to(index)

    def _follow(self, frame: Frame) -> None:
        if self.inspector is not None:
            self.inspector.history.note(frame)

    def _draw(self, surface: pygame.Surface, frame: Frame) -> None:
        playback, picture, replay = self.playback, self.picture, self.playback.replay
        keys = hints.main_keys(
            playback, self.hands is not None, self.overlays, picture.view3d.camera if picture.view3d else None
        )
        canvas = picture.draw(
            surface, frame, playback.news, self.overlays, keys, playback.pace, self.inspector
        )
        if replay is not None and (timeline := picture.timeline) is not None:
            canvas.offer(
                Spot("timeline", timeline.area, drag=lambda at: replay.seek(timeline.time_at(at[0])))
            )
        self._mouse.draw(surface)
        self.notices.draw(canvas, picture.layout.stage)
        if self.helping:
            offered = {"replay": replay is not None, "hands": self.hands is not None}
            draw_help(canvas, keys + hints.more_keys(**offered), hints.gestures(**offered))
            canvas.offer(Spot("help", surface.get_rect(), self._toggle_help))
        self.spots = canvas.spots
        self.window.flip()

    def _handle(self, event: pygame.Event) -> None:
        editor = self.inspector.editor if self.inspector else None
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.open = False
        elif event.type == pygame.KEYDOWN:
            if event.key in _REPEATING or event.key not in self._held:
                if editor is not None and editor.typing:
                    editor.type(event.key, getattr(event, "unicode", ""))
                else:
                    self._press(event.key, bool(getattr(event, "mod", 0) & pygame.KMOD_SHIFT))
            self._held.add(event.key)
        elif event.type == pygame.KEYUP:
            self._held.discard(event.key)
        else:
            if editor is not None and event.type == pygame.MOUSEBUTTONDOWN:
                editor.cancel()
            self._mouse.handle(event, self.spots)

    def _press(self, key: int, shift: bool) -> None:
        inspector, robots = self.inspector, len(self.playback.source.header.players)
        if key in (pygame.K_h, pygame.K_F1) or (key == pygame.K_ESCAPE and self.helping):
            self._toggle_help()
        elif key in (pygame.K_i, pygame.K_ESCAPE) and inspector is not None:
            self.select(None)
        elif key in (pygame.K_q, pygame.K_ESCAPE):
            self.open = False
        elif key in (pygame.K_i, pygame.K_TAB) and robots:
            self.select((self._last_inspected + (0 if inspector is None else -1 if shift else 1)) % robots)
        elif key == pygame.K_t and not self.playback.has_traces:
            self.notices.tell("view", "Only a live match has all robots' traces. Press I to inspect one.")
        elif key in _OVERLAY_KEYS:
            self.overlays ^= {_OVERLAY_KEYS[key]}
            self.playback.source.listening = "traces" in self.overlays
        elif key == pygame.K_d:
            self._switch("3d" if self.picture.view3d is None else "2d")
        elif key == pygame.K_c:
            self._change_camera(-1 if shift else 1)
        elif key == pygame.K_s:
            self._save()
        elif key in (pygame.K_x, pygame.K_k, pygame.K_e):
            self._referee(key, shift)
        else:
            self._move_in_time(key)

    def _move_in_time(self, key: int) -> None:
        playback, replay = self.playback, self.playback.replay
        if key == pygame.K_SPACE:
            playback.paused = not playback.paused
        elif key == pygame.K_n:
            playback.paused = True
            playback.step()
        elif key in _FASTER + _SLOWER:
            playback.change_speed(1 if key in _FASTER else -1)
        elif replay is not None and key == pygame.K_p:
            playback.paused = True
            replay.step(-1)
        elif replay is not None and key in _JUMPS:
            replay.seek(replay.frame.time + _JUMPS[key])
        elif self.hands is not None and key == pygame.K_LEFT:
            self._step_back(self.hands)
        elif key in _TO_EVENTS:
            playback.jump(_TO_EVENTS[key])

    def _step_back(self, hands: Hands) -> None:
        hands.step_back(-_JUMPS[pygame.K_LEFT])
        self.playback.forget_the_future()
        if self.inspector is not None:
            self.inspector.history.forget()

    def _referee(self, key: int, shift: bool) -> None:
        index = self._mouse.robot_under()
        if index is None and self.inspector is not None:
            index = self.inspector.index
        if self.hands is None:
            self.notices.tell("hand", "This match can only be watched.")
        elif key == pygame.K_k:
            self.hands.restart("away" if shift else "home")
        elif index is None:
            self.notices.tell("hand", "Point at a robot or inspect it, and press the key again.")
        elif key == pygame.K_e:
            self.hands.add_example(index)
        else:
            self.hands.penalize(index)

    def _toggle_help(self) -> None:
        self.helping = not self.helping

    def _switch(self, view: str) -> None:
        if view == "3d":
            from simsoccer.render.gl.view import opengl_problem

            if (problem := opengl_problem()) is not None:
                self.notices.complain("view", f"{problem} Staying in 2D.")
                return
        self.picture.switch(view)

    def _change_camera(self, step: int) -> None:
        if (view3d := self.picture.view3d) is None:
            self.notices.tell("view", "Cameras belong to the 3D view. Press D for it.")
            return
        from simsoccer.render.gl.view import CAMERAS

        view3d.camera = CAMERAS[(CAMERAS.index(view3d.camera) + step) % len(CAMERAS)]
        self.notices.tell("view", f"Camera: {view3d.camera}")

    def _save(self) -> None:
        source = self.playback.source
        try:
            path = save_situation(source.header, source.frame)
        except (InputError, RunError) as error:
            self.notices.complain("save", str(error))
        else:
            self.notices.tell("save", f"Saved. Run it with: simsoccer scenario {path}")
