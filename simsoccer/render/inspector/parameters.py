"""The page on which a live team's parameters are changed."""

from contextlib import suppress
from functools import partial
from math import floor, log10

import pygame
from pygame import Rect

from simsoccer.core.geometry import clamp
from simsoccer.core.params import Parameter
from simsoccer.render.canvas import Canvas, Spot
from simsoccer.render.hands import Hands
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.sketch import XY
from simsoccer.render.text import write
from simsoccer.viewing.palette import GOLD, MINT, MUTED, PANEL, RAISED, WHITE, mix

_LONGEST_TYPED = 60


class Editor:
    """A value takes effect when its slider is let go, or when Enter ends its typing."""

    def __init__(self, hands: Hands) -> None:
        self._hands = hands
        self._typed: tuple[int, Parameter, str] | None = None  # for which robot, what, and the text so far
        self._opened = {""}  # groups
        self._slid: tuple[str, float] | None = None

    @property
    def typing(self) -> bool:
        return self._typed is not None

    def cancel(self) -> None:
        self._typed = None

    def type(self, key: int, letter: str) -> None:
        if self._typed is None:
            return
        (index, parameter, text), self._typed = self._typed, None
        if key in (pygame.K_RETURN, pygame.K_KP_ENTER):
            if text.strip():
                self._hands.set_parameter(index, parameter.name, _parsed(text.strip(), parameter))
        elif key != pygame.K_ESCAPE:
            text = text[:-1] if key == pygame.K_BACKSPACE else text + letter * letter.isprintable()
            self._typed = index, parameter, text[:_LONGEST_TYPED]

    def draw(self, canvas: Canvas, room: Rect, subject: Subject) -> int:
        """Those in no group first, and then the groups, which a click opens."""
        groups: dict[str, list[Parameter]] = {"": []}
        for parameter in self._hands.parameters(subject.index):
            groups.setdefault(parameter.name.rpartition(".")[0], []).append(parameter)
        y = room.top
        for group in sorted(groups):
            if group:
                y = self._draw_group(
                    canvas, Rect(room.left, y, room.width, 1.5 * canvas.em), group, groups[group]
                )
            for parameter in groups[group] if group in self._opened else ():
                y = self._draw_parameter(canvas, room.inflate(-canvas.em, 0), y, subject.index, parameter)
        return y if y > room.top else canvas.prose("This team declares no parameters.", room, y)

    def _draw_group(self, canvas: Canvas, row: Rect, group: str, members: list[Parameter]) -> int:
        surface, em, opened = canvas.surface, canvas.em, group in self._opened
        canvas.plate(row, mix(PANEL, RAISED, 0.6))
        unused = all(each.unused for each in members)
        y, colour = row.centery + 1, GOLD if opened else MUTED if unused else WHITE
        write(surface, "-" if opened else "+", em, colour, center=(row.left + 0.8 * em, y - 1))
        write(
            surface, group, canvas.small, colour, width=row.width - 6 * em, midleft=(row.left + 1.6 * em, y)
        )
        write(
            surface,
            "unused" if unused else str(len(members)),
            canvas.small,
            MUTED,
            midright=(row.right - em / 2, y),
        )
        canvas.offer(
            Spot(f"group {group}", row.copy(), partial(self._opened.symmetric_difference_update, {group}))
        )
        return row.bottom + (em // 2 if opened else em // 5)

    def _draw_parameter(self, canvas: Canvas, room: Rect, y: int, index: int, parameter: Parameter) -> int:
        em = canvas.em
        row = Rect(room.left, y, room.width, round(1.4 * em))
        scale = Rect(room.left, row.bottom, room.width, round(1.2 * em) if parameter.range else 0)
        if canvas.shows(row.union(scale)):
            self._draw_value(canvas, row, index, parameter)
            self._draw_slider(canvas, scale, index, parameter)
        y = canvas.prose(parameter.doc, room, scale.bottom) + round(0.3 * em)
        pygame.draw.line(canvas.surface, RAISED, (room.left, y), (room.right, y))
        return y + round(0.4 * em)

    def _value(self, parameter: Parameter) -> object:
        return self._slid[1] if self._slid and self._slid[0] == parameter.name else parameter.value

    def _draw_value(self, canvas: Canvas, row: Rect, index: int, parameter: Parameter) -> None:
        value, typed = self._value(parameter), self._typed
        text = f"{value:g}" if isinstance(value, float) else str(value)
        text += "" if parameter.unit == "1" else f" {parameter.unit}"
        typing = typed is not None and typed[1].name == parameter.name
        if typed is not None and typing:
            text = f"{typed[2]}_"
        width = min(max(canvas.button_width(text), 5 * canvas.em), row.width // 2)
        box = Rect(row.right - width, row.top, width, row.height - 2)
        canvas.button(box, text, lit=typing)
        write(
            canvas.surface,
            parameter.name,
            canvas.small,
            MUTED if parameter.unused else WHITE,
            width=box.left - row.left - 4,
            midleft=row.midleft,
        )
        canvas.offer(Spot(f"parameter {parameter.name}", box, partial(self._begin, index, parameter)))

    def _draw_slider(self, canvas: Canvas, area: Rect, index: int, parameter: Parameter) -> None:
        value, surface, em = self._value(parameter), canvas.surface, canvas.em
        if parameter.range is None or not isinstance(value, int | float):
            return
        low, high = parameter.range
        track = area.inflate(-7 * em, max(3, em // 4) - area.height)
        write(surface, f"{low:g}", canvas.small, MUTED, midright=(track.left - 0.6 * em, track.centery + 1))
        write(surface, f"{high:g}", canvas.small, MUTED, midleft=(track.right + 0.6 * em, track.centery + 1))
        if not 0 < high - low < 1e300:
            return
        filled = track.width * (value - low) / (high - low)
        pygame.draw.rect(surface, RAISED, track, border_radius=em)
        pygame.draw.rect(surface, MINT, (*track.topleft, filled, track.height), border_radius=em)
        knob = GOLD if value != parameter.value else WHITE
        pygame.draw.aacircle(surface, knob, (track.left + filled, track.centery), 0.36 * em)

        def slide(at: XY) -> None:
            digits = 0 if isinstance(parameter.value, int) else 2 - floor(log10(high - low))
            chosen = clamp(round(low + (at[0] - track.left) / track.width * (high - low), digits), low, high)
            self._slid = parameter.name, round(chosen) if isinstance(parameter.value, int) else chosen

        grip = track.inflate(em, area.height - track.height)
        canvas.offer(Spot(f"slider {parameter.name}", grip, partial(self._commit, index), slide))

    def _begin(self, index: int, parameter: Parameter) -> None:
        if isinstance(parameter.value, bool):
            self._hands.set_parameter(index, parameter.name, not parameter.value)
        else:
            self._typed = index, parameter, ""

    def _commit(self, index: int) -> None:
        slid, self._slid = self._slid, None
        if slid is not None:
            self._hands.set_parameter(index, *slid)


def _parsed(text: str, parameter: Parameter) -> object:
    """Text that should be a number and is none stays text, for the team to refuse."""
    if not isinstance(parameter.value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(text)
    return text
