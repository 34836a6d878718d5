"""A league with set plays, jerseys and a black-and-white ball, in every view."""

from math import pi, radians, tan
from typing import get_args

import numpy as np
import pygame
import pytest
from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.game import AgentCycle, Announced, Event, Frame, Penalty, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import ON_BACK, ON_FRONT, BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState, Percepts, Sensors, Sighting
from simsoccer.render import text
from simsoccer.render.ball import Spin
from simsoccer.render.inspector.inspector import Inspector
from simsoccer.render.picture import Picture
from simsoccer.sensors.camera.simulator import CameraSimulator
from simsoccer.viewing import calls, palette
from simsoccer.viewing.sight import footprint
from simsoccer.viewing.wording import is_news, sentence
from tests.recording.made_up import make_header, record
from tests.render.test_foxglove import exported, turn
from tests.render.test_view3d import drawn, looking, near, needs_opengl

LEAGUE, NAO6 = load_league("nao2025"), load_robot("nao6")
HEADER = replace(make_header(2, league=LEAGUE), robots=(NAO6, NAO6))
ROBOTS = tuple(RobotState(x, 1.2, 0.0) for x in (-3.5, -1.5, 3.5, 1.5))
BOARD = Scoreboard("playing", 1, 400, (1, 0), "home", (None,) * 4, (0,) * 4, messages_left=(812, 1))
FRAME = Frame(10.0, WorldState(BallState(1.0, -2.0), ROBOTS), BOARD, (None,) * 4)
FREE_KICK = {"set_play": "pushing_free_kick", "set_play_spot": Vec2(1.0, -2.0), "secondary_seconds": 24}
SIZE = (1280, 860)


def called(**changes):
    return replace(FRAME, board=replace(BOARD, **changes))


def flat(frame, picture=None):
    """The pixels within a distance of a point of the field."""
    surface, picture = pygame.Surface(SIZE), picture or Picture(HEADER, SIZE)
    picture.draw(surface, frame)
    pixels = pygame.surfarray.array3d(surface).astype(int)

    def around(x, y, reach=0.0):
        (x, y), reach = map(int, picture.view.pixel(x, y)), round(reach * picture.view.scale)
        return pixels[x - reach : x + reach + 1, y - reach : y + reach + 1].reshape(-1, 3)

    return around


def count(pixels, colour, within=30):
    return int((abs(pixels - colour).max(1) < within).sum())


@pytest.fixture
def words(monkeypatch):
    """All that a picture of a frame says."""
    said, line = [], text._line
    monkeypatch.setattr(text, "_line", lambda words, *rest: said.append(words) or line(words, *rest))

    def read(frame, news=(), view="2d", **options):
        said.clear()
        Picture(HEADER, SIZE, view=view).draw(pygame.Surface(SIZE, depth=32), frame, news, **options)
        return list(said)

    return read


def test_the_field_has_its_markings_and_no_bench():
    at = flat(FRAME)
    for point in ((3.9, 0.5), (-4.2, 1.1), (3.2, 0.0), (-3.2, 0.0), (0.035, 0.0), (4.5, 0.8)):
        assert at(*point).min() > 170, point
    assert count(at(-0.4, -4.0), palette.BACKGROUND, 1) == 1


def test_keepers_wear_their_own_colours_whatever_their_numbers():
    at = flat(called(keepers=(2, 1)))
    wanted = palette.TEAM["home"], palette.KEEPER["home"], palette.KEEPER["away"], palette.TEAM["away"]
    for robot, colour in zip(ROBOTS, wanted, strict=True):
        assert [each for each in wanted if count(at(robot.x, robot.y, 0.22), each) > 30] == [colour]
    assert palette.jersey(load_league("nao2009"), BOARD, HEADER.players[0])[0] == palette.TEAM["home"]


@pytest.mark.parametrize(
    ("state", "place"),
    [
        ({"fallen": ON_FRONT}, (-0.25, 0.05)),
        ({"fallen": ON_BACK}, (0.25, 0.05)),
        ({"motion": "dive_left", "motion_time": 1.0}, (0.0, 0.52)),
        ({"fallen": -1}, (0.0, -0.52)),
    ],
)
def test_a_lying_robot_reaches_the_way_it_fell(state, place):
    robots = (ROBOTS[0], replace(ROBOTS[1], **state), *ROBOTS[2:])
    point = ROBOTS[1].x + place[0], ROBOTS[1].y + place[1], 0.03
    assert flat(replace(FRAME, world=replace(FRAME.world, robots=robots)))(*point)[:, 0].max() > 200
    assert flat(FRAME)(*point)[:, 0].max() < 100


def test_the_ball_is_black_and_white_and_turns_as_it_rolls():
    picture, turned = Picture(HEADER, SIZE), Spin(0.05).follow(BallState(0.05 * pi / 2, 0.0))
    assert turned.apply((0, 0, 1)) == pytest.approx((1, 0, 0))
    first = flat(FRAME, picture)(1.0, -2.0, 0.04)
    assert count(first, palette.WHITE) > 5 < count(first, palette.PATCH, 60)
    assert np.array_equal(flat(FRAME, picture)(1.0, -2.0, 0.04), first)
    for ball in (BallState(1.2, -2.0), BallState(1.2, -1.7)):  # A round trip leaves a ball turned.
        flat(replace(FRAME, world=replace(FRAME.world, ball=ball)), picture)
    assert abs(flat(FRAME, picture)(1.0, -2.0, 0.04) - first).max() > 100


def test_the_ground_to_keep_clear_follows_the_set_play():
    before, after = flat(FRAME), flat(called(**FREE_KICK))
    assert after(1.68, -2.0)[0, 0] > before(1.68, -2.0)[0, 0] + 15
    assert np.array_equal(after(1.82, -2.0), before(1.82, -2.0))
    for half, x in ((1, -3.675), (2, 3.675)):
        area = calls.zone(LEAGUE, replace(BOARD, set_play="penalty_kick", kickoff="away", half=half))
        assert (area.centre.x, area.reach, area.circle) == (pytest.approx(x), Vec2(0.825, 2.0), False)
    assert calls.zone(LEAGUE, replace(BOARD, set_play="kickoff", state="standby")) is None


@pytest.mark.parametrize(("gesture", "half", "way"), [("home", 1, -1), ("away", 1, 1), ("home", 2, 1)])
def test_the_referee_points_at_the_goal_of_the_side_that_is_named(gesture, half, way):
    at, y = flat(called(gesture=gesture, half=half)), LEAGUE.referee_place.y
    assert at(0.65 * way, y)[0, 0] > 180 > 80 > at(-0.65 * way, y)[0, 0]


@pytest.mark.parametrize("view", ["2d", pytest.param("3d", marks=needs_opengl)])
def test_the_window_says_what_the_referee_has_called(words, view):
    frame = called(
        **FREE_KICK, indirect=(True, False), gesture="away",
        penalties=(None, "leaving", None, "motion_in_set"), penalty_seconds=(0, 38, 0, 9),
        announced=Announced("set", 400, (0, 0), "home", None, 0, (0,) * 4),
    )  # fmt: skip
    whistle = [Event(9.5, "whistle", detail="playing")]
    wanted = {
        "Pushing free kick for Red: 24 s", "keep clear: 24 s", "Red may not score yet", "Whistle",
        "Referee points at Blue's goal", "Robots are told: Set, 0 : 0", "leaving: 38 s", "9 s",
    }  # fmt: skip
    assert set(words(frame, whistle, view)) >= wanted | {"812 messages left", "1 message left"}
    assert not wanted & set(words(replace(FRAME, time=12.0), whistle, view))
    assert {"Standby", "Drop ball"} <= set(words(called(state="standby", set_play="kickoff", drop_ball=True)))


def test_the_ticker_has_sentences_for_the_new_calls():
    for event, wanted in {
        Event(0, "ready"): "Ready for a drop ball",
        Event(0, "kickoff", detail="drop_ball"): "Drop ball: either team may play it",
        Event(0, "set_play", "away", detail="kick_in"): "Kick-in for Blue",
        Event(0, "no_goal", "home", "home2", "not_indirect"): "No goal for Red: the kick was direct",
        Event(0, "pass", "home", "home2", "home4"): "Red 2 passes to Red 4",
        Event(0, "penalty", "away", "away2", "motion_in_set"): "Blue 2 must stand: motion in set",
        Event(0, "full_time", detail="mercy"): "Full time, by the mercy rule",
    }.items():
        assert (is_news(event), sentence(event)) == (True, wanted)
    assert not is_news(Event(0, "ready", "home"))
    assert not any("_" in sentence(Event(0, "penalty", "home", "home2", each)) for each in get_args(Penalty))


def test_the_inspector_shows_signals_and_what_the_robot_is_told(words):
    inspector = Inspector(HEADER, 0)
    inspector.page = "Game"
    signals = Percepts(gesture=Sighting("pointing left", 3.0, 0.2, 0.1, 0.1), whistle=84.2)
    for tick, percepts in enumerate((signals, Percepts(), Percepts(), Percepts())):
        cycle = AgentCycle(Sensors(0.0, GameState("set", messages_left=812), percepts), Command())
        said = words(replace(FRAME, time=tick / 30, cycles=(cycle, None, None, None)), inspector=inspector)
    assert {"Whistle: 84 dB, 0.1 s ago", "Gesture: pointing left, 0.1 s ago", "812"} <= set(said)
    assert said[said.index("state") :][:3] == ["state", "set", "playing"]
    assert "Game" not in Inspector(make_header(1), 0).pages


def test_each_camera_has_its_own_stretch_of_ground():
    upper, lower = ([point.x for point in footprint(NAO6, ROBOTS[0], camera, 5.0)] for camera in (0, 1))
    assert min(upper) == pytest.approx(0.089 + 0.48 / tan(radians(43.7 / 2)), abs=0.01)
    assert max(upper) > 5.0
    assert min(lower) < 0.35
    assert min(upper) < max(lower) < 1.7  # They overlap a little.


@needs_opengl
def test_3d_shows_the_zone_the_keeper_and_the_number():
    view = looking("top", HEADER)
    assert near(view, drawn(view, FRAME), (1.75, -2.0, 0.0), 1)[0].max() < 100
    assert near(view, drawn(view, called(**FREE_KICK)), (1.75, -2.0, 0.0), 1)[0].max() > 200
    for index, is_cloth, is_ink in (
        (0, lambda r, g, b: (r > 2 * b) & (g > 1.5 * b), lambda r, g, b: r + g + b < 100),
        (3, lambda r, g, b: b > 2 * r, lambda r, g, b: r > 130),
    ):
        view.close_in(index)
        view.orbit((1.9 - pi) / 0.006, 0)  # to its front
        pixels = drawn(view, FRAME, area=(area := pygame.Rect(0, 0, 400, 900)))
        chest = near(view, pixels, (ROBOTS[index].x + 0.057, ROBOTS[index].y, 0.345), 12, area)
        assert is_cloth(*chest).mean() > 0.3
        assert is_ink(*chest).mean() > 0.1


def test_the_export_has_the_patched_ball_and_turns_it(tmp_path):
    rolled = replace(FRAME, time=10.1, world=replace(FRAME.world, ball=BallState(1.05, -2.0)))
    _, _, topics = exported(record(tmp_path / "m.mcap", HEADER, [FRAME, rolled]), tmp_path)
    entities = {each.id: each for each in topics["/scene"][0].entities}
    assert sorted(each.color.r > 0.8 for each in entities["ball"].spheres) == [False] * 12 + [True]
    assert len(entities["field"].cubes) > len(LEAGUE.field.lines()) + len(LEAGUE.field.marks())
    before, after = (turn(each.transforms[0].rotation) for each in topics["/tf"])
    assert (after * before.inv()).as_rotvec() == pytest.approx((0, 1, 0), abs=0.02)


@pytest.mark.parametrize("fallen", [0, 1, ON_FRONT, ON_BACK])
def test_a_robots_cameras_render_however_it_lies(fallen):
    robots = (
        RobotState(0.0, -2.0, 0.0, fallen=fallen),
        RobotState(1.5, -1.8, 0.0, fallen=ON_BACK),
        *ROBOTS[2:],
    )
    world, cameras = replace(FRAME.world, robots=robots), CameraSimulator(LEAGUE, HEADER.players, [NAO6] * 4)
    images = [cameras.take(world, 0, camera=camera).rgb() for camera in (0, 1)]
    assert images[0].shape == (240, 320, 3)
    assert not np.array_equal(*images)
