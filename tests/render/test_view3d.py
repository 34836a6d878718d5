"""The 3D view, with no display."""

import subprocess
import sys
from math import dist, pi

import numpy as np
import pygame
import pytest
from msgspec.structs import replace

from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.render.gl.painter import _CUBE
from simsoccer.render.gl.view import CAMERAS, View3D, opengl_problem
from tests.recording.made_up import make_frames, make_header

needs_opengl = pytest.mark.skipif(opengl_problem() is not None, reason=str(opengl_problem()))

HEADER = make_header(players=1)
HOME, AWAY = RobotState(1.0, 0.0, 0.0, tilt=-0.1), RobotState(2.0, 0.5, 0.0)
FRAME = replace(next(make_frames(HEADER, 1)), world=WorldState(BallState(1.7, -0.1), (HOME, AWAY)))
AREA = pygame.Rect(30, 20, 640, 360)


def changed(time=0.0, ball=FRAME.world.ball, home=HOME):
    return replace(FRAME, time=time, world=WorldState(ball, (home, AWAY)))


def drawn(view, frame=FRAME, selected=None, area=AREA):
    surface = pygame.Surface((area.right + 10, area.bottom + 10), depth=32)
    view.draw(surface, area, frame, selected)
    return pygame.surfarray.array3d(surface).astype(int)


def near(view, pixels, point, reach=0, area=AREA):
    """The red, green and blue of the pixels round a point of the world."""
    x, y = map(int, view.to_screen(*point, area))
    assert area.collidepoint(x, y)
    return pixels[x - reach : x + reach + 1, y - reach : y + reach + 1].reshape(-1, 3).T


def looking(camera, header=HEADER):
    view = View3D(header)
    view.camera = camera
    return view


@needs_opengl
@pytest.mark.parametrize("area", [AREA, pygame.Rect(0, 40, 701, 803)])
@pytest.mark.parametrize("camera", CAMERAS)
def test_things_are_where_the_projection_says(camera, area):
    view = looking(camera)
    pixels = drawn(view, selected=0, area=area)
    red, green, blue = near(view, pixels, (1.7, -0.1, 0.042), area=area)
    assert red > green + 40 > blue + 40
    red, green, blue = near(view, pixels, (1.85, -0.3, 0.0), area=area)
    assert green > np.maximum(red, blue) + 40
    place = view.to_field(view.to_screen(1.85, -0.3, 0.0, area), area)
    assert (place.x, place.y) == pytest.approx((1.85, -0.3))
    assert not pixels[area.right :].any()
    assert not pixels[:, : area.top].any()


@needs_opengl
def test_from_above_teams_goals_lines_and_the_selection_have_their_colours():
    view = looking("top")
    area = pygame.Rect(0, 0, 1000, 750)
    pixels = drawn(view, area=area)
    for point, brightest in (((1.0, 0.0, 0.1), 0), ((2.0, 0.5, 0.1), 2)):
        colours = near(view, pixels, point, 12, area)
        assert (colours[brightest] - colours[1]).max() > 60
    assert {near(view, pixels, (x, 0.0, 0.3), area=area).argmin() for x in (-3.015, 3.015)} == {0, 2}
    assert near(view, pixels, (0.0, 1.0, 0.0), area=area).min() > 200
    ring = np.argwhere((drawn(view, selected=1, area=area) != pixels).any(axis=2))
    assert dist(ring.mean(axis=0), view.to_screen(2.0, 0.5, 0.0, area)) < 3


@needs_opengl
def test_eyes_turn_with_the_head():
    view = looking("eyes")
    drawn(view, selected=0)
    ahead = view.to_screen(2.0, 0.0, 0.1, AREA)[0]
    assert ahead == pytest.approx(AREA.centerx, abs=2)
    assert view.to_screen(0.0, 0.0, 0.1, AREA) is None
    assert view.to_field(AREA.midtop, AREA) is None
    drawn(view, changed(home=replace(HOME, pan=0.3)), selected=0)
    assert view.to_screen(2.0, 0.0, 0.1, AREA)[0] > ahead + 100


@needs_opengl
def test_legs_move_in_a_walk_and_a_kick_and_rest_otherwise():
    view = looking("orbit")
    view.zoom(17)

    def moved(first, second):
        pictures = (drawn(view, changed(t, home=robot), 0) for t, robot in ((0.0, first), (0.19, second)))
        return (abs(np.subtract(*pictures)).max(axis=2) > 60).sum()

    walking, kick = replace(HOME, forward=0.3), replace(HOME, motion="dive")
    assert moved(HOME, HOME) == 0
    assert moved(walking, walking) > 1000
    assert moved(kick, replace(kick, motion_time=0.3)) > 1000


@needs_opengl
def test_a_ball_that_rolled_round_a_square_has_turned():
    view = looking("eyes")
    x, y, step = 1.6, 0.0, 0.042 * pi / 3
    corners = ((x, y), (x + step, y), (x + step, y + step), (x, y + step), (x, y))
    first, *_, last = (drawn(view, changed(ball=BallState(*corner)), 0) for corner in corners)
    turned = np.argwhere(abs(first - last).max(axis=2) > 30)
    assert len(turned) > 300
    assert dist(turned.mean(axis=0), view.to_screen(x, y, 0.042, AREA)) < 30


@needs_opengl
def test_the_broadcast_glides_after_the_ball_and_cuts_after_a_seek():
    view, small, seen = looking("broadcast"), pygame.Rect(0, 0, 64, 36), []
    for time, x in [(0.0, 0.0), *((tick / 10, 1.5) for tick in range(1, 30)), (60.0, -1.5)]:
        drawn(view, changed(time, BallState(x, 0.0)), area=small)
        seen.append(view.to_field(small.center, small).x)
    assert 0 <= np.diff(seen[:-1]).min() <= np.diff(seen[:-1]).max() < 0.25
    assert seen[-2:] == pytest.approx([1.5, -1.5], abs=0.3)


@needs_opengl
def test_dragging_and_the_wheel_take_the_camera_over_and_keep_it_above_the_floor():
    view = looking("broadcast")

    def metre():
        drawn(view)
        return dist(view.to_screen(1.0, 0.0, 0.0, AREA), view.to_screen(2.0, 0.0, 0.0, AREA))

    before = metre()
    view.zoom(3)
    assert view.camera == "orbit"
    assert metre() > 1.3 * before
    view.orbit(260, 0)
    assert metre() < 1.2 * before
    view.orbit(0, -5000)
    view.zoom(500)
    drawn(view)
    assert view.to_field(AREA.midbottom, AREA) is not None


@needs_opengl
@pytest.mark.parametrize("camera", CAMERAS)
def test_no_robots_and_robots_without_joints_can_be_drawn(camera):
    empty = replace(FRAME, world=WorldState(BallState(0.0, 0.0)))
    assert drawn(looking(camera, make_header(players=0)), empty).any()
    plain = replace(HEADER.robots[0], skeleton=None, keyframes=None)
    view = looking(camera, replace(HEADER, robots=(plain, plain)))
    view.close()
    assert drawn(view).any()


def test_without_moderngl_the_module_loads_and_says_what_to_install():
    code = (
        "import sys; sys.modules['moderngl'] = None; from simsoccer.render.gl.view import opengl_problem; "
        "assert 'pip install' in opengl_problem()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_box_round_a_solid_has_no_hole():
    strip = np.array(_CUBE, float)
    triangles = [strip[n : n + 3][:: (-1) ** n] for n in range(len(strip) - 2)]
    edges = [(*each[k], *each[k - 1]) for each in triangles for k in range(3)]
    assert sorted(edges) == sorted(edge[3:] + edge[:3] for edge in edges)
    assert len(set(edges)) == 36
