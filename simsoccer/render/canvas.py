"""`Canvas`: a surface for panels, which remembers where they can be clicked."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pygame
from pygame import Rect, Surface

from simsoccer.render.labels import Labels
from simsoccer.render.sketch import XY
from simsoccer.render.text import paragraph, text_width, write
from simsoccer.viewing.palette import GOLD, INK, MUTED, PANEL, RAISED, WHITE, Colour


@dataclass(frozen=True, slots=True)
class Spot:
    """A place that answers the mouse. `drag` gets the pointer from the press until the release."""

    name: str
    area: Rect
    click: Callable[[], None] | None = None  # at the release
    drag: Callable[[XY], None] | None = None
    scroll: Callable[[float], None] | None = None  # gets notches, positive upwards


@dataclass(slots=True)
class Canvas:
    surface: Surface
    em: int  # the height of ordinary text, in pixels
    seek: Callable[[float], None] | None = None  # Goes to an event's time, if the view can.
    spots: list[Spot] = field(default_factory=list)  # the topmost last
    labels: Labels = field(default_factory=Labels)  # on the field

    @property
    def small(self) -> int:
        return max(9, round(0.82 * self.em))

    def offer(self, spot: Spot) -> None:
        spot.area.update(spot.area.clip(self.surface.get_clip()))
        self.spots.append(spot)

    def shows(self, area: Rect) -> bool:
        return area.colliderect(self.surface.get_clip())

    @contextmanager
    def within(self, area: Rect) -> Iterator[None]:
        before = self.surface.get_clip()
        self.surface.set_clip(area.clip(before))
        try:
            yield
        finally:
            self.surface.set_clip(before)

    def plate(self, area: Rect, colour: Colour = PANEL) -> None:
        pygame.draw.rect(self.surface, colour, area, border_radius=min(self.em // 2, area.height // 4))

    def card(self, area: Rect, title: str, note: str = "") -> Rect:
        """Draw an empty card, and return the room on it."""
        self.plate(area)
        inner = area.inflate(-1.4 * self.em, -1.2 * self.em)
        noted = write(
            self.surface, note, self.small, GOLD, width=inner.width * 3 // 4, topright=inner.topright
        )
        write(
            self.surface, title, self.small, MUTED, width=noted.left - inner.left - 4, topleft=inner.topleft
        )
        return Rect(inner.left, inner.top + 1.5 * self.em, inner.width, inner.height - 1.5 * self.em)

    def button(self, area: Rect, label: str, *, lit: bool = False) -> None:
        self.plate(area, GOLD if lit else RAISED)
        centre = area.centerx, area.centery + 1
        write(self.surface, label, self.small, INK if lit else WHITE, width=area.width, center=centre)

    def button_width(self, label: str) -> int:
        return text_width(label, self.small) + self.em

    def prose(self, text: str, room: Rect, y: int, colour: Colour = MUTED, size: int = 0) -> int:
        """Wrap `text` to the width of `room` from `y` down, and return the y below it."""
        size = size or self.small
        pitch = round(1.3 * size)
        for line in paragraph(text, size, room.width):
            if self.shows(Rect(room.left, y, room.width, pitch)):
                write(self.surface, line, size, colour, topleft=(room.left, y))
            y += pitch
        return y
