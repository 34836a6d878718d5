"""Painting masks in the window, and fitting the percepts model."""

import time
from math import radians

import numpy as np
import pygame
import pytest
from PIL import Image

from simsoccer.agents.vision.colours import GREEN, ORANGE
from simsoccer.core.robot_files import load_robot
from simsoccer.tools.vision.label_window import LabelWindow
from simsoccer.tools.vision.painting import Painting
from simsoccer.tools.vision.percept_fit import fitted
from simsoccer.tools.vision.survey import Row, Survey


@pytest.fixture
def window(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pixels = np.full((60, 80, 3), (40, 130, 60), np.uint8)
    pixels[20:40, 50:70] = 250, 120, 20
    for name in "ac":
        Image.fromarray(pixels).save(tmp_path / f"{name}.png")
    (tmp_path / "b.png").write_text("broken")
    warnings = []
    window = LabelWindow(Painting(tmp_path, ycbcr=False, warn=warnings.append))
    window.warnings = warnings
    yield window
    window.close()


def press(window, *keys):
    for key in keys:
        pygame.event.post(pygame.Event(pygame.KEYDOWN, key=key))
    window.update()


def drag(window, start, end, button=pygame.BUTTON_LEFT):
    pane = window.panes()[0]
    start, end = (
        (pane.left + pane.width * (x + 1) // 81, pane.top + pane.height * (y + 1) // 61)
        for x, y in (start, end)
    )
    pygame.event.post(pygame.Event(pygame.MOUSEBUTTONDOWN, button=button, pos=start))
    pygame.event.post(pygame.Event(pygame.MOUSEMOTION, pos=end))
    pygame.event.post(pygame.Event(pygame.MOUSEBUTTONUP, button=button, pos=end))
    window.update()


def saved(tmp_path):
    return np.array(Image.open(tmp_path / "masks" / "a.png"))


def test_strokes_are_saved_erased_undone_and_redone(window, tmp_path):
    drag(window, (55, 30), (65, 30))
    painted = saved(tmp_path)
    assert (painted[30, 55:66] == ORANGE).all()
    assert not painted[:20].any()
    drag(window, (60, 30), (60, 30), pygame.BUTTON_RIGHT)
    assert saved(tmp_path)[30, 60] == 0
    press(window, pygame.K_RIGHT)
    assert (window.painting.picture.name, len(window.warnings)) == ("c.png", 1)
    press(window, pygame.K_z)
    assert (window.painting.picture.name, (saved(tmp_path) == painted).all()) == ("a.png", True)
    press(window, pygame.K_z)
    assert not saved(tmp_path).any()
    press(window, pygame.K_y)
    assert (saved(tmp_path) == painted).all()


def test_the_preview_classes_what_was_not_painted(window):
    drag(window, (55, 30), (65, 30))
    press(window, pygame.K_1)
    drag(window, (5, 5), (30, 5))
    press(window, pygame.K_RIGHT)
    while window.painting.learning:
        time.sleep(0.02)
        window.update()
    classes = window.painting.preview()
    assert (classes[22, 52], classes[55, 10]) == (ORANGE, GREEN)


def test_undoing_a_stroke_on_an_image_that_has_gone_harms_no_other(window, tmp_path):
    drag(window, (55, 30), (65, 30))
    drag(window, (5, 5), (30, 5))
    press(window, pygame.K_RIGHT)
    (tmp_path / "a.png").unlink()
    press(window, pygame.K_z, pygame.K_z)
    assert not (tmp_path / "masks" / "c.png").exists()


def test_a_fill_takes_a_patch_of_one_colour(window):
    window.painting.fill((60, 30), ORANGE)
    assert (window.painting.mask == ORANGE).sum() == 400


def balls(distance, share, degrees, missed):
    return [
        Row(
            frame,
            "ball",
            "ball",
            distance,
            1.0,
            1.0,
            frame >= 100 * missed,
            False,
            False,
            share * distance,
            radians(degrees),
        )
        for frame in range(100)
    ]


def test_the_fit_raises_what_is_too_kind_and_lowers_nothing():
    model = load_robot("ers7")
    assert fitted(model, Survey(100, balls(1.0, 0.001, 0.01, 0.0)), 30) == model
    harsher = fitted(model, Survey(200, balls(1.0, 0.3, 0.01, 0.4) + balls(2.7, 0.3, 0.01, 0.7)), 30)
    noise = harsher.noise.of("ball")
    assert (noise.distance, noise.missed, harsher.camera.ball_range) == (0.3, 0.4, 2.5)
    assert noise.bearing_deg == model.noise.of("ball").bearing_deg
    assert harsher.noise.of("landmark") == model.noise.of("landmark")
