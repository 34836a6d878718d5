"""An environment's picture, as an array or in a window."""

from collections.abc import Sequence

import numpy as np
import pygame
from numpy.typing import NDArray

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.render.gl.view import drawable_view
from simsoccer.render.overlays import Overlay
from simsoccer.render.picture import Picture
from simsoccer.render.shell import close_window, open_window

_SIZE = (960, 544)  # multiples of 16, which video encoders like
_OVERLAYS: tuple[Overlay, ...] = ("beliefs",)


class Screen:
    def __init__(self, header: MatchHeader, follow: int | None = None) -> None:
        """With a robot to `follow`, it is a close-up in 3D if OpenGL is there."""
        self._picture = Picture(header, _SIZE, view="2d" if follow is None else drawable_view("3d"))
        if follow is not None and self._picture.view3d is not None:
            self._picture.view3d.close_in(follow)
        self._window: pygame.Window | None = None
        self._clock = pygame.Clock()
        self._dismissed = False

    def pixels(self, frame: Frame, news: Sequence[Event]) -> NDArray[np.uint8]:
        surface = pygame.Surface(_SIZE, depth=32)
        self._picture.draw(surface, frame, news, _OVERLAYS)
        return np.ascontiguousarray(pygame.surfarray.array3d(surface).swapaxes(0, 1))

    def show(self, frame: Frame, news: Sequence[Event], per_second: float) -> None:
        """At the pace of real time. Once the user closes the window, the episodes go on unseen."""
        if self._dismissed:
            return
        if self._window is None or not pygame.display.get_init():  # Another environment's close ends it too.
            self._window = open_window("learning", _SIZE)
        if any(event.type in (pygame.QUIT, pygame.WINDOWCLOSE) for event in pygame.event.get()):
            self.close()
            return
        surface = self._window.get_surface()
        if surface.size != self._picture.size:
            self._picture.resize(surface.size)
        self._picture.draw(surface, frame, news, _OVERLAYS)
        self._window.flip()
        self._clock.tick(per_second)

    def close(self) -> None:
        if self._window is not None and pygame.display.get_init():
            close_window(self._window)
        self._window, self._dismissed = None, True
        self._picture.close()
