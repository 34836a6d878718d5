"""Frames as pictures and as PNG files, with no display."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from io import BytesIO
from pathlib import Path

import pygame

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.output import PNG, whole_file
from simsoccer.render import calls, panels
from simsoccer.render.gl.view import View3D
from simsoccer.render.inspector.inspector import Inspector
from simsoccer.render.labels import Labels
from simsoccer.render.overlays import Overlay
from simsoccer.render.picture import Picture
from simsoccer.viewing.palette import BACKGROUND
from simsoccer.viewing.wording import is_news


def pictures(
    header: MatchHeader,
    frames: Iterable[Frame],
    size: tuple[int, int],
    overlays: Collection[Overlay],
    events: Iterable[Event],
    *,
    view: str = "2d",
    camera: str = "broadcast",
    inspector: Inspector | None = None,
) -> Iterator[pygame.Surface]:
    """Each frame in turn, on the same surface. The ticker shows those of the `events` that are past."""
    surface, news = pygame.Surface(size, depth=32), list(filter(is_news, events))
    if view == "3d" and inspector is None:
        yield from _televised(surface, header, frames, news, camera)
        return
    with closing(Picture(header, size, view=view)) as picture:
        if picture.view3d is not None:
            picture.view3d.camera, picture.view3d.hurried = camera, False
        for frame in frames:
            picture.draw(surface, frame, news, overlays, inspector=inspector)
            yield surface


def _televised(
    surface: pygame.Surface, header: MatchHeader, frames: Iterable[Frame], news: Sequence[Event], camera: str
) -> Iterator[pygame.Surface]:
    """With no panels to show, the 3D view fills the picture, and the scoreboard lies over it."""
    whole, em = surface.get_rect(), max(10, round(min(surface.width / 80, surface.height / 48)))
    board = pygame.Rect(em, round(0.7 * em), whole.width - 2 * em, panels.scoreboard_height(em, header))
    shade = pygame.Surface((1, 9 * em), pygame.SRCALPHA)
    for y in range(shade.height):
        shade.set_at((0, y), (*BACKGROUND, round(200 * (1 - (y / shade.height) ** 3) ** 3)))
    shade = pygame.transform.scale(shade, (whole.width, shade.height))
    with closing(View3D(header)) as view:
        view.camera, view.hurried = camera, False
        for frame in frames:
            view.draw(surface, whole, frame)
            labels, project = Labels(), partial(view.to_screen, area=whole)
            calls.label_penalties(labels, project, em, header, frame)
            calls.draw_signals(surface, labels, project, em, header.league, frame, news)
            labels.draw(surface)
            surface.blit(shade)
            panels.draw_banner(surface, whole, em, frame, [each for each in news if each.time <= frame.time])
            panels.draw_scoreboard(surface, board, em, header, frame, news)
            yield surface


def save_png(picture: pygame.Surface, path: Path) -> None:
    png = BytesIO()
    pygame.image.save(picture, png, "png")
    with whole_file(path, PNG) as file:
        file.write(png.getvalue())
