"""Real windows on a virtual X server, driven with real key and mouse events."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from math import pi
from threading import Thread

import pygame
import pytest

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.watchdog import Watchdog
from simsoccer.recording.reader import Recording
from simsoccer.render.behaviour import FieldWindow
from simsoccer.render.mirror import Mirror
from simsoccer.render.playback import Replay
from simsoccer.render.shell import close_window
from simsoccer.render.window import Window
from simsoccer.simulation.interventions import MoveRobot
from simsoccer.tools.robots.run import run_robot
from tests.emulators.bench import alone, emulated
from tests.match.test_inspecting import TEAM, save
from tests.recording.made_up import GOAL_FRAME, make_frames, make_header, record
from tests.render.test_behaviour import survey

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")),
    reason="needs the system packages xvfb and xdotool",
)
SIZE = (800, 600)
PATIENCE = 30  # s; it runs out only if something is broken


@pytest.fixture(scope="module")
def display():
    read, write = os.pipe()
    command = ["Xvfb", "-displayfd", str(write), "-screen", "0", "800x600x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, pass_fds=[write], stderr=subprocess.DEVNULL) as server:
        try:
            os.close(write)
            with open(read) as answer:
                number = answer.readline().strip()
            assert number, "Xvfb did not start"
            yield f":{number}"
        finally:
            server.terminate()


@pytest.fixture(autouse=True)
def _on_that_display(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
    monkeypatch.setenv("SDL_FRAMEBUFFER_ACCELERATION", "0")
    monkeypatch.setenv("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")


class User:
    def __init__(self, window, turn):
        self.window, self.turn = window, turn
        self.until(lambda: window.window.focused)

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], check=True, timeout=PATIENCE, stdout=subprocess.DEVNULL)

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        self.turn()
        while not condition():
            assert time.monotonic() < deadline, "the window did not answer"
            time.sleep(0.005)
            self.turn()

    def move(self, pixel):
        left, top = self.window.window.position
        return "mousemove", round(left + pixel[0]), round(top + pixel[1])

    def click(self, pixel):
        self.do(*self.move(pixel), "mousedown", 1, "mouseup", 1)

    def click_on(self, name):
        self.until(lambda: any(spot.name == name for spot in self.window.spots))
        self.click(next(spot.area.center for spot in self.window.spots if spot.name == name))

    def drag(self, start, end, button=1):
        self.do(*self.move(start), "mousedown", button, *self.move(end), "mouseup", button)


@contextmanager
def watching(source):
    with Window(source, SIZE) as window:
        user = User(window, lambda: window.update(1 / 30))
        user.do("key", "space")
        user.until(lambda: window.playback.paused)
        yield window, user


def test_pause_step_select_and_drag():
    with Match("unsw2006", "idle", MatchOptions(players=2)) as match, watching(match) as (window, user):
        paused_at, pixel = match.frame.time, window.picture.to_screen
        user.do("key", "n")
        user.until(lambda: match.frame.time > paused_at)
        assert match.frame.time == pytest.approx(paused_at + 1 / 30)

        def robot():
            return match.frame.world.robots[1].pose

        user.drag(pixel(robot().x, robot().y), pixel(1.0, 0.5))
        user.until(lambda: robot().distance_to(Vec2(1.0, 0.5)) < 0.03)
        user.drag(pixel(1.0, 0.5), pixel(1.0, 1.5), button=3)
        user.until(lambda: robot().theta == pytest.approx(pi / 2, abs=0.05))
        user.drag(pixel(0.0, 0.0), pixel(-1.0, -1.0))
        user.until(lambda: match.frame.world.ball.position.distance_to(Vec2(-1.0, -1.0)) < 0.03)
        assert (window.inspector, match.result().interventions) == (None, 2)

        user.click(pixel(1.0, 0.5))
        user.until(lambda: match.inspected == {1})
        user.do("key", "n")
        user.until(lambda: match.frame.cycles)
        user.click_on("tab Values")
        user.click_on("value head pan, deg")
        user.until(lambda: ("senses", "head pan, deg") in window.inspector.plotted)
        user.do("key", "Escape")
        user.until(lambda: not match.inspected)
        user.do("key", "q")
        user.until(lambda: not window.open)


def test_typing_a_parameter_and_saving_a_team(tmp_path):
    save(tmp_path / "words.py", "WORD = 'old'")
    save(team := tmp_path / "mine.py", TEAM)
    with Match(team, "idle", MatchOptions(players=1)) as match, watching(match) as (window, user):
        match.intervene(MoveRobot(0, Pose(-1.0, 0.0)))
        user.click(window.picture.to_screen(-1.0, 0.0))
        user.click_on("tab Parameters")
        user.click_on("parameter size")
        user.until(lambda: window.inspector.editor.typing)
        user.do("key", "2", "period", "5", "Return", "n")
        user.until(lambda: match.frame.beliefs[0].role == "old 2.5")

        save(team, "def (")
        user.until(lambda: "reload" in window.notices.shown)
        assert "line 1" in window.notices.shown["reload"][0]
        save(team, TEAM.replace("{WORD}", "mended"))
        user.until(lambda: "Reloaded" in window.notices.shown["reload"][0])
        user.do("key", "space")
        user.until(lambda: match.frame.beliefs[0].role == "mended 2.5")


def test_seeking_in_a_replay(tmp_path):
    header = make_header()
    path = record(tmp_path / "match.mcap", header, make_frames(header, 601))
    with Recording(path) as recording, watching(replay := Replay(recording)) as (window, user):

        def shows(seconds, within=0.01):
            user.until(lambda: replay.frame.time == pytest.approx(seconds, abs=within))

        user.do("key", "End")
        shows(20)
        user.do("key", "p")
        shows(20 - 1 / 30)
        track = window.picture.timeline.track
        user.drag(track.midleft, track.center)
        shows(10, within=0.1)
        user.click_on("event goal")
        shows(GOAL_FRAME / 30)
        user.do("key", "Next")
        shows(recording.events[-1].time)
        user.do("key", "Left")
        shows(recording.events[-1].time - 5, within=0.04)


def test_dragging_the_ball_redraws_a_vector_field():
    with Watchdog(0) as watchdog:
        window = FieldWindow(survey("chaser"), 1.5, watchdog, SIZE)
        try:
            user, pixel, there = User(window, window.update), window.chart.view.pixel, Vec2(-1.0, -1.0)
            user.drag(pixel(1.0, 0.5), pixel(there.x, there.y))
            user.until(lambda: window.survey.situation.ball.distance_to(there) < 0.03 and not window.pending)
            assert window.reactions[0].pose.distance_to(there) < 0.3
            assert pygame.display.get_driver() == "x11"
        finally:
            close_window(window.window)


def test_a_real_robot_outruns_a_frozen_window_and_stops_when_that_is_closed(tmp_path):
    def user(mirror):
        mirror._child.send_signal(signal.SIGSTOP)
        deadline = time.monotonic() + PATIENCE
        while len(frames) < 10 and time.monotonic() < deadline:  # Each frame would fill the pipe.
            time.sleep(0.05)
        while_frozen.append(len(frames))
        mirror._child.send_signal(signal.SIGCONT)
        while mirror._child.poll() is None:
            subprocess.run(["xdotool", "mousemove", "400", "300", "key", "q"], timeout=PATIENCE)
            time.sleep(0.2)

    @contextmanager
    def watch(header):
        with Mirror(header, "2d") as mirror:
            Thread(target=user, args=(mirror,), daemon=True).start()
            yield lambda frame: (frames.extend(frame.cycles), mirror.publish(frame)) and not mirror.dismissed

    frames, while_frozen = [], []
    with emulated("aibo", alone(tmp_path, "aibo")) as robot:
        summary = run_robot(str(robot.url), watch=watch, play=True, seconds=2 * PATIENCE)
    assert while_frozen[0] >= 10
    assert summary.seconds < 2 * PATIENCE
    assert frames[-1].sensors.image is not None
    assert frames[-1].command.trace
