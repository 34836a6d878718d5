"""The inspector and the hands on a match, on SDL's dummy display."""

from math import inf, isnan, nan, radians

import pygame
import pytest
from msgspec.structs import replace

from simsoccer.core.command import Belief, Command
from simsoccer.core.game import AgentCycle, Event
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import Detection, Drawing, Insight, TraceStep
from simsoccer.core.optics import Image
from simsoccer.core.senses import Gap, LineSighting, Message, Percepts, Sensors, Sighting
from simsoccer.match.match import Match
from simsoccer.match.observers import Record
from simsoccer.match.options import MatchOptions
from simsoccer.recording.reader import Recording
from simsoccer.render import canvas
from simsoccer.render.gl import view as solid
from simsoccer.render.inspector.inspector import Inspector
from simsoccer.render.inspector.readings import History, Key
from simsoccer.render.picture import Picture
from simsoccer.render.playback import Replay
from simsoccer.render.text import paragraph
from simsoccer.render.window import Window
from simsoccer.simulation.interventions import MoveRobot
from tests.match.test_inspecting import TEAM, save
from tests.render.test_picture import FRAME, HEADER
from tests.render.test_window import after, post

SIZE = (800, 600)
SHORT = MatchOptions(half=2, players=2)


@pytest.fixture(autouse=True)
def _dummy_display(monkeypatch, tmp_path):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def live(tmp_path):
    """A paused window on a user's team."""
    save(tmp_path / "words.py", "WORD = 'old'")
    save(tmp_path / "mine.py", TEAM)
    with Match("mine.py", "idle", MatchOptions(players=1)) as match, Window(match, SIZE) as window:
        match.intervene(MoveRobot(0, Pose(-1.0, 0.0)))
        after(window, pygame.K_n)
        yield match, window


def spot(window, name):
    return next(each.area for each in window.spots if each.name == name)


def drag(window, *path, button=1, rest=0.0):
    post(pygame.MOUSEBUTTONDOWN, button=button, pos=path[0])
    for pixel in path[1:]:
        post(pygame.MOUSEMOTION, pos=pixel)
        window.update(0.05)
    window.update(rest)
    post(pygame.MOUSEBUTTONUP, button=button, pos=path[-1])
    window.update(0)


def click(window, name):
    drag(window, spot(window, name).center)


@pytest.mark.parametrize("sensors", ["percepts", "camera"])
def test_a_match_with_the_inspector_open_has_the_same_digest(sensors):
    options = replace(SHORT, sensors=sensors, players=1 if sensors == "camera" else 2)
    with Match("unsw2006", "chaser", options) as match, Window(match, SIZE) as window:
        after(window, pygame.K_i)
        pages = list(window.inspector.pages)
        while not match.finished:
            pages.append(pages.pop(0))
            click(window, f"tab {pages[0]}")
            after(window, pygame.K_TAB, seconds=1.0)
        assert any(match.frame.cycles)
        watched = match.result()
    with Match("unsw2006", "chaser", options) as match:
        assert (watched.digest, watched.interventions) == (match.run().digest, 0)


def test_minds_are_asked_for_only_while_the_inspector_is_open(live):
    match, window = live
    assert match.frame.cycles == ()
    after(window, pygame.K_i, pygame.K_n)
    assert [cycle is not None for cycle in match.frame.cycles] == [True, False]
    click(window, "close")
    after(window, pygame.K_n)
    assert match.frame.cycles == ()


def test_a_users_values_and_a_tasks_variables_are_plotted_by_a_click(live):
    _, window = live
    after(window, pygame.K_i, *[pygame.K_n] * 3)
    click(window, "value Outer.speed")
    click(window, "tab Values")
    click(window, "value speed")
    click(window, "plot pose error, m")
    inspector = window.inspector
    assert [key.name for key in inspector.plotted] == ["ball error, m", "Outer.speed", "speed"]
    for key in list(inspector.plotted)[1:]:
        assert [value for _, value in inspector.history.series(key, 2)] == [0.25] * 3


@pytest.mark.parametrize(("half", "sign"), [(1, -1), (2, 1)])
def test_drawings_are_in_the_teams_frame(half, sign):
    cycle = AgentCycle(
        Sensors(0.0), Command(insight=Insight(drawings=(Drawing((Vec2(2.0, 1.0),), colour="#ff00ff"),)))
    )
    frame = replace(FRAME, cycles=(None, cycle), board=replace(FRAME.board, half=half))
    surface, picture = pygame.Surface(SIZE), Picture(HEADER, SIZE)
    picture.draw(surface, frame, inspector=Inspector(HEADER, 1))
    assert surface.get_at(picture.to_screen(sign * 2.0, sign * 1.0))[:3] == (255, 0, 255)


@pytest.mark.parametrize("number", [nan, -inf, 1e300, 0.0])
@pytest.mark.parametrize("image", [None, Image(16, 16, bytes(768))])
def test_any_mind_can_be_drawn_in_the_smallest_window(number, image):
    text, point = "a\0b\n\udc80 {0} 足球 " + "long" * 500, Vec2(number, number)
    seen = Sighting(text, number, number, number, number)
    percepts = Percepts(seen, (seen,), (seen,), (Gap(text, number, number),), (LineSighting(point, point),))
    drawings = (Drawing((point,), number, text, text), Drawing((Vec2(0, 0),), number), Drawing(()))
    insight = Insight(
        ((text, number), ("text", text)), drawings, b"odd length", point, point, (point,), (point,), (text,),
        percepts, (Detection(text, (number,) * 4),), b"\xff" * 256,
    )  # fmt: skip
    trace = (TraceStep(text, text, 99, ((text, text), ("", ""))),) * 3
    sensors = Sensors(0.0, image=image, messages=(Message(2, b"\x98\xff"), Message(3, b"")))
    belief = Belief(Pose(1e300, 0.0, 1e300), 1e300, -1.0, None, text)
    frame = replace(
        FRAME,
        beliefs=(belief, None),
        cycles=(AgentCycle(sensors, Command(trace=trace, insight=insight)), None),
    )
    picture, inspector = Picture(HEADER, (480, 360)), Inspector(HEADER, 0)
    inspector.plotted[Key("shown", text)] = (255, 255, 255)
    for page in inspector.pages:
        inspector.page = page
        picture.draw(pygame.Surface((480, 360)), frame, inspector=inspector)


def test_a_replay_shows_what_was_live_or_says_how_to_record_it(monkeypatch):
    key = Key("command", "walk forward, m/s")
    with Match("unsw2006", "idle", SHORT, record=Record("m.mcap", "senses", ("home2",))) as match:
        history = History(match.header, 1, None)
        for _ in range(400):
            number = history.note(match.step())
    with Recording("m.mcap") as recording:
        replayed = History(recording.header, 1, recording).series(key, 400)
        assert [value for _, value in replayed] == [value for _, value in history.series(key, number)]
        assert all(isnan(value) for _, value in History(recording.header, 0, recording).series(key, 400))
        said = []
        monkeypatch.setattr(canvas, "paragraph", lambda text, *_: said.append(text) or ())
        inspector = Inspector(recording.header, 0, recording)
        Picture(recording.header, SIZE).draw(pygame.Surface(SIZE), recording.frame(9), inspector=inspector)
    assert "--record-detail senses --record-robot home1" in said[-1]


def test_dragged_bodies_stay_on_the_carpet(live):
    match, window = live
    pixel, field = window.picture.to_screen, match.header.league.field
    drag(window, pixel(-1.0, 0.0), (-500, -500))
    drag(window, pixel(0.0, 0.0), (5000, 5000), rest=1.0)
    robot, ball = match.frame.world.robots[0], match.frame.world.ball
    assert 0.1 < field.carpet_length / 2 + robot.x < 0.3
    assert 0.0 < field.carpet_width / 2 + ball.y < 0.1
    assert (ball.vx, ball.vy) == (0.0, 0.0)


def test_a_held_robot_stays_in_the_hand_and_the_wheel_turns_it(live):
    match, window = live
    post(pygame.MOUSEBUTTONDOWN, button=1, pos=window.picture.to_screen(-1.0, 0.0))
    post(pygame.MOUSEMOTION, pos=window.picture.to_screen(-2.0, 1.0))
    post(pygame.MOUSEWHEEL, y=2)
    after(window, pygame.K_SPACE, seconds=0.3)
    robot = match.frame.world.robots[0]
    assert (robot.x, robot.y, robot.theta) == pytest.approx((-2.0, 1.0, radians(30)), abs=0.01)


def test_the_ball_is_flicked_and_passed(live):
    match, window = live
    pixel = window.picture.to_screen
    drag(window, *(pixel(0.0, 0.06 * step) for step in range(6)))
    assert (match.frame.world.ball.vx, match.frame.world.ball.vy) == pytest.approx((0.0, 1.2), abs=0.1)
    drag(window, pixel(0.0, 0.3), pixel(1.0, -0.5), button=3)
    speed = Vec2(match.frame.world.ball.vx, match.frame.world.ball.vy)
    rolled = Vec2.polar(speed.length**2 / 2 / match.header.league.ball.deceleration, speed.angle)
    assert (rolled.x, rolled.y) == pytest.approx((1.0, -0.8), abs=0.01)


def test_keys_penalise_restart_and_save(live, tmp_path):
    match, window = live
    after(window, pygame.K_x)
    assert match.frame.board.penalties == (None, None)
    after(window, pygame.K_i, pygame.K_x, pygame.K_n)
    assert match.frame.board.penalties == ("pick_up", None)
    benched = match.frame.world.robots[0].position
    drag(window, window.picture.to_screen(benched.x, benched.y), window.picture.to_screen(0.0, 1.0))
    assert match.frame.world.robots[0].position == benched
    post(pygame.KEYDOWN, key=pygame.K_k, mod=pygame.KMOD_LSHIFT)
    after(window, pygame.K_n, pygame.K_s)
    assert (match.frame.board.state, match.frame.board.kickoff) == ("ready", "away")
    assert 'kickoff = "away"' in (tmp_path / "situation-1.toml").read_text()


def test_a_slider_sets_a_parameter_and_a_refused_value_stays_on_view(live):
    match, window = live
    after(window, pygame.K_i)
    click(window, "tab Parameters")
    drag(window, spot(window, "slider size").center, (5000, 0))
    click(window, "parameter size")
    post(pygame.KEYDOWN, key=pygame.K_q, unicode="q")
    after(window, pygame.K_RETURN, pygame.K_n, seconds=100)
    assert (window.open, match.frame.beliefs[0].role) == (True, "old 5.0")
    assert "from 0 to 5" in window.notices.shown["parameter"][0]
    click(window, "notice parameter")
    assert not window.notices.shown


def test_a_long_page_scrolls():
    with Match("unsw2006", "idle", SHORT) as match, Window(match, SIZE) as window:
        after(window, pygame.K_i)
        click(window, "tab Parameters")
        click(window, "group attacker")
        top = next(each for each in window.spots if each.name.startswith("parameter attacker."))
        post(pygame.MOUSEMOTION, pos=spot(window, "page").center)
        post(pygame.MOUSEWHEEL, y=-4)
        window.update(0)
        assert top.name not in [each.name for each in window.spots]


def test_a_fault_is_explained(live, tmp_path):
    _, window = live
    save(tmp_path / "mine.py", TEAM.replace("0.25", "1 / 0"))
    after(window, seconds=1)
    after(window, pygame.K_n, seconds=100)
    assert "ZeroDivisionError" in window.notices.shown["fault"][0]


def test_without_opengl_it_says_what_to_install_and_stays_flat(live, monkeypatch, capsys):
    _, window = live
    monkeypatch.setattr(solid, "opengl_problem", lambda: "Install Mesa.")
    after(window, pygame.K_d, pygame.K_c)
    assert window.picture.view3d is None
    assert "Install Mesa." in capsys.readouterr().err


def test_in_3d_cameras_change_and_robots_are_dragged(live):
    if (problem := solid.opengl_problem()) is not None:
        pytest.skip(problem)
    match, window = live
    after(window, pygame.K_d, pygame.K_c, pygame.K_c)
    assert window.picture.view3d.camera == "top"
    drag(window, window.picture.to_screen(-1.0, 0.0), window.picture.to_screen(1.0, 1.0))
    assert match.frame.world.robots[0].position.distance_to(Vec2(1.0, 1.0)) < 0.02
    drag(window, window.picture.to_screen(-2.0, -1.0), window.picture.to_screen(-1.0, -1.0))
    assert window.picture.view3d.camera == "orbit"
    after(window, pygame.K_d)
    assert window.picture.view3d is None


def test_keys_jump_from_event_to_event():
    with Match("idle", "idle", SHORT, record="m.mcap") as match:
        match.run()
    with Recording("m.mcap") as recording, Window(Replay(recording), SIZE) as window:
        times = [event.time for event in window.playback.news]
        assert times[0] == after(window, pygame.K_SPACE, pygame.K_PAGEDOWN)
        assert times[2] == after(window, pygame.K_PAGEDOWN, pygame.K_RIGHTBRACKET)
        assert times[1] == after(window, pygame.K_PAGEUP)


@pytest.mark.parametrize("kind", ["goal", "penalty", "fault"])
def test_the_timeline_marks_events(kind):
    def around_the_middle(news):
        surface, picture = pygame.Surface(SIZE), Picture(HEADER, SIZE, duration=100.0)
        picture.draw(surface, FRAME, news)
        return pygame.image.tobytes(surface.subsurface(picture.timeline.area.scale_by(0.03, 1)), "RGB")

    assert around_the_middle([Event(50.0, kind, "home", "home1")]) != around_the_middle([])


def test_a_long_message_loses_no_letter():
    text = "/a/very/long" * 30 + ".py: line 3: invalid syntax.\nThe old code plays on."
    assert "".join(paragraph(text, 12, 200)).replace(" ", "") == "".join(text.split())


def test_the_left_key_steps_a_live_match_back_and_it_plays_on_as_before(monkeypatch):
    monkeypatch.setattr("simsoccer.match.rewind._TIME_SHARE", inf)  # a machine that saves in no time
    frames = []
    with Match("chaser", "idle", players=1, on_frame=frames.append) as match, Window(match, SIZE) as window:
        while match.frame.time < 8:
            after(window, seconds=0.4)
        before, first = match.frame.time, {frame.time: frame.world for frame in frames}
        after(window, pygame.K_LEFT)
        assert before - 6.1 < match.frame.time <= before - 5
        after(window, seconds=0.4)
        assert before - 6 < match.frame.time < before - 4
        assert match.frame.world == first[match.frame.time]
