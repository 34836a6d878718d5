"""`Labels`: words on the field, placed so that none covers another."""

from collections.abc import Iterator
from math import copysign
from typing import NamedTuple

import pygame
from pygame import Rect, Surface, Vector2

from simsoccer.render.sketch import XY
from simsoccer.render.text import text_image
from simsoccer.viewing.palette import WHITE, Colour

ABOVE, BELOW = -1, 1
_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))  # the wanted side first
_STEPS_OUT = 5  # of one line's height


class _Label(NamedTuple):
    image: Surface
    at: XY
    away: float
    side: int
    colour: Colour


class Labels:
    """They are placed in the order in which they are added, and drawn over all else by `draw`.

    One whose place is taken moves aside, tied to its point by a line. If nothing near is free it is left out.
    """

    def __init__(self) -> None:
        self._labels: list[_Label] = []
        self._clear: list[Rect] = []
        self._bodies: list[Rect] = []

    def keep_clear(self, area: Rect) -> None:
        self._clear.append(area)

    def avoid(self, body: Rect) -> None:
        """Only a label on its own point may cover it."""
        self._bodies.append(body)

    def add(
        self, text: str, size: int, at: XY, colour: Colour = WHITE, *,
        side: int = 0, away: float = 0.0, width: int = 4000, halo: bool = True,
    ) -> None:  # fmt: skip
        """On the point `at`, or to one `side` of it and `away` pixels off."""
        if (image := text_image(text, size, colour, width, halo=halo)).width:
            self._labels.append(_Label(image, at, away, side, colour))

    def draw(self, surface: Surface) -> list[Rect]:
        """Within the surface's clip. Gives the places that were used."""
        room, taken, placed = surface.get_clip(), self._clear.copy(), list[tuple[Surface, Rect]]()
        for label in self._labels:
            if not room.collidepoint(label.at):
                continue
            for tried, place in enumerate(_places(label)):
                place.clamp_ip(room)
                on_its_point = tried == 0 and not label.side
                if place.collidelist(taken) < 0 and (on_its_point or place.collidelist(self._bodies) < 0):
                    taken.append(place.inflate(place.height // 3 * 2 * bool(label.side), 0))  # a space
                    placed.append((label.image, place))
                    if tried:
                        _tie(surface, label, place)
                    break
        surface.blits(placed)
        return [place for _, place in placed]


def _places(label: _Label) -> Iterator[Rect]:
    (x, y), box = label.at, label.image.get_rect()
    if not label.side:
        yield box.move_to(center=(x, y))
    for step in range(_STEPS_OUT):
        away = label.away + step * box.height
        for right, down in _AROUND:
            reach = away * (0.7 if right and down else 1.0)
            dx, dy = right * (reach + box.width / 2), down * (reach + box.height / 2)
            yield box.move_to(center=(x + dx, y + dy * copysign(1, label.side)))


def _tie(surface: Surface, label: _Label, place: Rect) -> None:
    point = Vector2(label.at)
    edge = Vector2(min(max(point.x, place.left), place.right), min(max(point.y, place.top), place.bottom))
    pygame.draw.aaline(surface, label.colour, point.move_towards(edge, 0.4 * label.away), edge)
