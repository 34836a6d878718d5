"""The window, driven with key and mouse events on SDL's dummy display."""

from itertools import count

import pygame
import pytest

from simsoccer.recording.reader import Recording
from simsoccer.render import window as windows
from simsoccer.render.playback import Replay
from simsoccer.render.window import Window, watch_live, watch_recording
from tests.recording.made_up import make_frames, make_header, record

HEADER = make_header()
FRAMES = list(make_frames(HEADER, 601))  # 20 s


class FakeMatch:
    def __init__(self, frames=FRAMES):
        self.header, self.listening, self.steps, self.frames = HEADER, False, 0, frames

    frame = property(lambda self: self.frames[self.steps])
    finished = property(lambda self: self.steps == len(self.frames) - 1)

    def step(self):
        self.steps += 1
        return self.frame


@pytest.fixture(autouse=True)
def _dummy_display(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(windows, "perf_counter", lambda: 0.0)  # a machine that is never too slow


@pytest.fixture
def live():
    with Window(FakeMatch(), (640, 480)) as window:
        yield window


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    with Recording(record(tmp_path_factory.mktemp("window") / "match.mcap", HEADER, FRAMES)) as recording:
        yield recording


@pytest.fixture
def replay(recording):
    with Window(Replay(recording), (640, 480)) as window:
        yield window


def post(kind, **fields):
    pygame.event.post(pygame.Event(kind, **fields))


def after(window, *keys, seconds=0.0):
    """The time that is shown once the keys are pressed and the seconds have passed."""
    for key in keys:
        post(pygame.KEYDOWN, key=key)
        post(pygame.KEYUP, key=key)
    window.update(seconds)
    return pytest.approx(window.playback.source.frame.time, abs=0.034)


def field_pixels(window):
    return pygame.image.tobytes(window.window.get_surface().subsurface(0, 0, 460, 480), "RGB")


def test_it_plays_in_real_time_pauses_and_steps(live):
    assert after(live, seconds=1) == 1
    assert after(live, pygame.K_SPACE, seconds=1) == 1
    assert after(live, pygame.K_SPACE, seconds=1) == 2
    steps = live.playback.source.steps
    after(live, pygame.K_n, seconds=1)
    assert live.playback.source.steps == steps + 1


def test_speed_runs_from_slow_motion_to_flat_out(live):
    assert after(live, pygame.K_UP, seconds=1) == 2
    assert after(live, *[pygame.K_DOWN] * 20, seconds=10) == 3
    assert after(live, *[pygame.K_UP] * 20) == 20
    assert [event.kind for event in live.playback.news] == ["goal", "ball_out"]


def test_a_slow_match_gives_way_to_the_keys_and_is_not_caught_up_on(live, monkeypatch):
    monkeypatch.setattr(windows, "perf_counter", count().__next__)
    after(live, seconds=10)
    after(live)
    assert live.playback.source.steps == 1


@pytest.mark.parametrize("key", [pygame.K_v, pygame.K_b])
def test_an_overlay_comes_and_goes(live, key):
    after(live)
    bare = field_pixels(live)
    after(live, key)
    assert field_pixels(live) != bare
    after(live, key)
    assert field_pixels(live) == bare


def test_traces_are_asked_for_only_while_they_are_shown(live):
    for wanted in (True, False):
        after(live, pygame.K_t)
        assert live.playback.source.listening == wanted


def test_the_field_grows_with_the_window(live):
    scale = live.picture.view.scale
    live.window.size = (1280, 960)
    after(live)
    assert live.picture.view.scale == pytest.approx(2 * scale, rel=0.1)


def test_keys_seek_in_a_replay(replay):
    assert after(replay, pygame.K_RIGHT, pygame.K_RIGHT, pygame.K_LEFT) == 5
    assert after(replay, pygame.K_END, pygame.K_RIGHT, seconds=1) == 20
    assert after(replay, *[pygame.K_p] * 30, seconds=1) == 19
    assert after(replay, pygame.K_HOME, pygame.K_p) == 0


def test_the_mouse_drags_along_the_timeline(replay):
    track = replay.picture.timeline.track
    post(pygame.MOUSEBUTTONDOWN, button=1, pos=(100, 100))
    assert after(replay) == 0
    post(pygame.MOUSEBUTTONDOWN, button=1, pos=track.center)
    assert after(replay, seconds=1) == 10
    post(pygame.MOUSEMOTION, pos=(-50, 0))
    post(pygame.MOUSEBUTTONUP, button=1, pos=(-50, 0))
    post(pygame.MOUSEMOTION, pos=track.center)
    assert after(replay, seconds=1) == 1


def test_a_live_window_closes_by_itself_after_full_time():
    match = FakeMatch(FRAMES[:3])
    watch_live(match, linger=0.05)
    assert match.finished


@pytest.mark.parametrize("event", [pygame.Event(pygame.QUIT), pygame.Event(pygame.KEYDOWN, key=pygame.K_q)])
def test_the_user_can_leave_at_any_time(event, recording, monkeypatch):
    monkeypatch.setattr(pygame.event, "get", lambda: [event])
    match = FakeMatch()
    watch_live(match)
    assert not match.finished
    watch_recording(recording, at=5)


def test_bodies_glide_between_ticks(live):
    after(live, seconds=1.5 / 30)
    before, now = (frame.world.ball.x for frame in FRAMES[:2])
    assert live.playback.smoothed().world.ball.x == pytest.approx((before + now) / 2)


def test_slow_pictures_do_not_slow_the_match(monkeypatch):
    class FiveFramesASecond:
        def tick(self, _):
            turns.append(match.steps)
            return 200

    match, turns = FakeMatch(FRAMES[:61]), []
    monkeypatch.setattr(pygame, "Clock", FiveFramesASecond)
    watch_live(match, linger=0.0)
    assert len(turns) in (10, 11)
