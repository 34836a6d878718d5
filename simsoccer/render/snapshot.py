"""One frame as a PNG file, with no display."""

from collections.abc import Collection, Iterable
from io import BytesIO
from pathlib import Path

import pygame

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.recording.export import whole_file
from simsoccer.render.overlays import Overlay
from simsoccer.render.picture import DEFAULT_SIZE, Picture
from simsoccer.render.wording import is_news


def save_snapshot(
    header: MatchHeader,
    frame: Frame,
    path: str | Path,
    size: tuple[int, int] = DEFAULT_SIZE,
    overlays: Collection[Overlay] = (),
    events: Iterable[Event] | None = None,
) -> None:
    """The ticker shows those of the match's `events` that are past; without them, the frame's own."""
    surface = pygame.Surface(size, depth=32)
    news = list(filter(is_news, frame.events if events is None else events))
    Picture(header, size).draw(surface, frame, news, overlays)
    png = BytesIO()
    pygame.image.save(surface, png, "png")
    with whole_file(Path(path)) as file:
        file.write(png.getvalue())
