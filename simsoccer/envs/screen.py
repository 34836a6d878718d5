"""An environment's picture, as an array or in a window."""

import warnings
from collections.abc import Sequence

import numpy as np
import pygame
from numpy.typing import NDArray

from simsoccer.core.errors import RunError
from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.envs.rendering import SIZE, Look
from simsoccer.render.gl.view import drawable_view
from simsoccer.render.overlays import Overlay
from simsoccer.render.picture import Picture
from simsoccer.render.shell import close_window, open_window

_OVERLAYS: tuple[Overlay, ...] = ("beliefs",)

_windows: dict["Screen", pygame.Window] = {}  # They share one display, and one queue of events.


class Screen:
    """A window keeps the pace of real time. Once the user closes it, the episodes go on unseen."""

    def __init__(self, look: Look) -> None:
        self._look, self._view = look, "2d" if look.follow is None else drawable_view("3d")
        self._picture: Picture | None = None
        self._clock = pygame.Clock()
        self._dismissed = False

    def draw(self, header: MatchHeader, frame: Frame, news: Sequence[Event]) -> NDArray[np.uint8] | None:
        if self._look.mode == "rgb_array":
            surface = pygame.Surface(SIZE, depth=32)
            self._paint(surface, header, frame, news)
            return np.ascontiguousarray(pygame.surfarray.array3d(surface).swapaxes(0, 1))
        if (window := self._window()) is not None:
            self._paint(window.get_surface(), header, frame, news)
            window.flip()
            self._clock.tick(self._look.steps_per_second)
        return None

    def close(self) -> None:
        self._dismissed = True
        if (window := _windows.pop(self, None)) is not None and pygame.display.get_init():
            if _windows:
                window.destroy()
            else:
                close_window(window)
        if self._picture is not None:
            self._picture.close()
            self._picture = None

    def _paint(
        self, surface: pygame.Surface, header: MatchHeader, frame: Frame, news: Sequence[Event]
    ) -> None:
        picture = self._picture
        if picture is None or picture.header != header:  # The room in 3D is drawn from the match's seed.
            picture = self._picture = Picture(header, surface.size, view=self._view)
            if self._look.follow is not None and picture.view3d is not None:
                picture.view3d.close_in(self._look.follow)
        if surface.size != picture.size:
            picture.resize(surface.size)
        picture.draw(surface, frame, news, _OVERLAYS)

    def _window(self) -> pygame.Window | None:
        if not pygame.display.get_init():  # Other code has quit pygame, which ends every window.
            _windows.clear()
        elif _windows:
            _obey_close_buttons()
        if not self._dismissed and self not in _windows:
            try:
                _windows[self] = open_window("learning", SIZE)
                pygame.register_quit(_windows.clear)
            except RunError as error:
                self._dismissed = True
                warnings.warn(f"{error} The episodes go on unseen.", stacklevel=2)
        return _windows.get(self)


def _obey_close_buttons() -> None:
    for event in pygame.event.get():
        for screen, window in list(_windows.items()):
            if event.type == pygame.QUIT or (event.type == pygame.WINDOWCLOSE and event.window is window):
                screen.close()
