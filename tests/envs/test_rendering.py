"""Pictures and windows of the environments."""

import numpy as np
import pygame
import pytest

from simsoccer.envs import screen

DRAWN = ["Keeper", "Match", "parallel", "Walk"]


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    class Hurried:
        def tick(self, _):
            pass

    monkeypatch.setattr(pygame, "Clock", Hurried)
    monkeypatch.setattr(screen, "_windows", {})


@pytest.mark.parametrize("kind", DRAWN)
def test_every_step_is_drawn_and_a_window_shows_the_same(make):
    as_array, in_window = make(render_mode="rgb_array"), make(render_mode="human")
    as_array.reset(seed=0)
    in_window.reset(seed=0)
    pictures = [as_array.env.render()]
    for _ in as_array.to_the_end():
        in_window.step()
        pictures.append(as_array.env.render())
        (window,) = screen._windows.values()
        assert np.array_equal(pygame.surfarray.array3d(window.get_surface()).swapaxes(0, 1), pictures[-1])
    assert (pictures[0].shape, pictures[0].dtype) == ((544, 960, 3), np.uint8)
    assert (pictures[0] != pictures[-1]).any()


@pytest.mark.parametrize("kind", ["Keeper"])
def test_closing_one_window_leaves_the_others(make):
    drivers = [make(render_mode="human") for _ in range(3)]
    for driver in drivers:
        driver.reset(seed=0)
    _, second, third = screen._windows.values()
    drivers[0].env.close()
    pygame.event.post(pygame.Event(pygame.WINDOWCLOSE, window=second))
    drivers[2].step()
    drivers[1].step()
    assert list(screen._windows.values()) == [third]


@pytest.mark.parametrize("kind", ["Keeper"])
def test_without_a_display_it_says_so_and_goes_on(make, monkeypatch):
    monkeypatch.setattr("simsoccer.render.shell.display_problem", lambda: "there is no display")
    driver = make(render_mode="human")
    with pytest.warns(UserWarning, match="there is no display. The episodes go on unseen"):
        driver.reset(seed=0)
    assert driver.step()[4]["time"] == pytest.approx(3)


@pytest.mark.parametrize("kind", ["Keeper", "Tune"])
def test_drawing_without_a_mode_says_so(make):
    driver = make()
    driver.reset(seed=0)
    with pytest.warns(UserWarning, match="draws nothing|has no picture"):
        assert driver.env.render() is None
