"""What is drawn, with no display."""

import os
import subprocess
import sys
from typing import get_args

import pygame
import pytest
from msgspec.structs import replace

from simsoccer.core.command import Belief
from simsoccer.core.game import Event, EventKind
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, Posture, RobotState, WorldState
from simsoccer.core.insight import TraceStep
from simsoccer.render.display import display_problem
from simsoccer.render.overlays import Overlay
from simsoccer.render.picture import Picture
from simsoccer.render.shell import close_window, open_window
from simsoccer.render.snapshot import pictures, save_png
from simsoccer.viewing.wording import is_news, sentence
from tests.recording.made_up import make_frames, make_header

HEADER = make_header(players=1)
WORLD = WorldState(BallState(0.5, -1.0), (RobotState(-1.0, 0.5, 0.0), RobotState(1.0, 0.5, 0.0)))
FRAME = replace(next(make_frames(HEADER, 1)), world=WORLD, beliefs=(None, None))


def colours(frame, size=(1280, 860), overlays=()):
    """The colour at each point of the field."""
    surface, picture = pygame.Surface(size), Picture(HEADER, size)
    picture.draw(surface, frame, overlays=overlays)
    return lambda x, y: surface.get_at(picture.view.pixel(x, y))


@pytest.mark.parametrize("size", [(640, 480), (1920, 1080), (600, 1000)])
def test_bodies_are_where_they_stand(size):
    at = colours(FRAME, size)
    home, away, ball = at(-0.945, 0.5), at(1.055, 0.5), at(0.51, -1.01)
    assert home.r > home.b + 50
    assert away.b > away.r + 50
    assert ball.r > ball.g > ball.b


def test_an_articulated_robot_is_drawn_as_its_trunk_leans():
    def flanks(fallen, roll=None):
        robots = (replace(WORLD.robots[0], fallen=fallen, motion="get_up"), WORLD.robots[1])
        postures = () if roll is None else (Posture((), 0.1, 0.0, roll),) * 2
        at = colours(replace(FRAME, world=replace(WORLD, robots=robots, postures=postures)), (800, 600))
        return [at(x / 100, y / 100) for x in range(-120, -80) for y in range(30, 70)]

    assert flanks(1, roll=0.05) == flanks(0) != flanks(1)
    assert flanks(1, roll=-1.5) == flanks(1)
    assert flanks(1, roll=1.5) == flanks(-1)


@pytest.mark.parametrize(("half", "sign"), [(1, -1), (2, 1)])
def test_the_away_teams_beliefs_are_turned_into_the_worlds_frame(half, sign):
    belief = Belief(Pose(1.5, 1.0), position_sd=0.1, ball=Vec2(2.0, -1.0))
    frame = replace(FRAME, beliefs=(None, belief), board=replace(FRAME.board, half=half))
    bare, shown = colours(frame), colours(frame, overlays=["beliefs"])
    for x, y in ((1.5, 1.0), (2.0, -1.0)):
        assert shown(sign * x, sign * y) != bare(sign * x, sign * y)
        assert shown(-sign * x, -sign * y) == bare(-sign * x, -sign * y)


@pytest.mark.parametrize("text", ["", "\u0301", "a\0b\n\udc80 {0} ⚽ 足球 🐕", "long " * 100_000], ids=len)
def test_any_text_and_any_belief_can_be_drawn(text, tmp_path):
    header = make_header(players=7, teams=(text, text))
    belief = Belief(Pose(1e300, -1e300, 1e300), 1e300, -1.0, Vec2(1e300, 0.0), text)
    frame = replace(
        next(make_frames(header, 1)), beliefs=(belief,) * 14, traces=((TraceStep(text, text),) * 9,) * 14
    )
    events = [Event(0.0, kind, "home", "home2", text) for kind in get_args(EventKind)]
    (picture,) = pictures(header, [frame], (640, 480), get_args(Overlay), events)
    save_png(picture, tmp_path / "odd.png")
    assert pygame.image.load(tmp_path / "odd.png").size == (640, 480)


def test_the_ticker_speaks_plainly():
    assert sentence(Event(0, "goal", "home", "away2", "own_goal")) == "GOAL for Red, an own goal by Blue 2"
    assert sentence(Event(0, "penalty", "home", "home3", "ball_holding")) == "Red 3 is off: ball holding"
    assert not is_news(Event(0, "kick"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize(("driver", "printed"), [("", "there is no display False"), ("dummy", "None True")])
def test_asking_for_a_display_is_silent_and_loads_pygame_only_if_needed(driver, printed):
    env = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and "PYGAME" not in key}
    code = "import sys, simsoccer.render.display as d; print(d.display_problem(), 'pygame' in sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", code], env=env | {"SDL_VIDEODRIVER": driver})
    assert output.decode().strip() == printed


def test_the_display_that_answered_is_the_one_that_the_window_gets(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pygame.display.quit()
    assert display_problem() is None
    monkeypatch.setenv("SDL_VIDEODRIVER", "offscreen")
    window = open_window("test", (800, 600))
    driver = pygame.display.get_driver()
    close_window(window)
    assert driver == "dummy"
