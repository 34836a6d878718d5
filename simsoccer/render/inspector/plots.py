"""Numbers over the last seconds."""

from functools import partial
from itertools import groupby
from math import isnan

import pygame
from pygame import Rect

from simsoccer.render.canvas import Canvas, Spot
from simsoccer.render.inspector.readings import SECONDS, Key
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.text import write
from simsoccer.viewing.palette import MUTED, PANEL, RAISED, Colour, mix
from simsoccer.viewing.wording import in_words


def draw_plots(canvas: Canvas, area: Rect, gap: int, subject: Subject) -> None:
    if not subject.plotted:
        room = canvas.card(area, "PLOTS")
        canvas.prose("Click any number in Tasks, Values or Joints to plot it here.", room, room.top)
    for place, (key, colour) in enumerate(subject.plotted.items()):
        pitch = (area.width + gap) / len(subject.plotted)
        card = Rect(area.left + place * pitch, area.top, pitch - gap, area.height)
        _plot(canvas, card, subject, key, colour)
        canvas.offer(Spot(f"plot {key.name}", card, partial(subject.toggle_plot, key)))


def _plot(canvas: Canvas, card: Rect, subject: Subject, key: Key, colour: Colour) -> None:
    surface, em, small = canvas.surface, canvas.em, canvas.small
    series = subject.history.series(key, subject.number)
    canvas.plate(card)
    inner = card.inflate(-em, -em)
    latest = write(surface, in_words(series[-1][1]), small, colour, topright=inner.topright)
    write(surface, key.name, small, width=latest.left - inner.left - em // 2, topleft=inner.topleft)
    room = Rect(inner.left, inner.top + 1.5 * small, inner.width, inner.height - 1.5 * small)
    values = [value for _, value in series if not isnan(value)]
    if not values or room.height < 4:
        write(surface, f"nothing in {SECONDS:g} s", small, MUTED, width=room.width, center=room.center)
        return
    low, high = min(values), max(values)
    if min(abs(low), abs(high)) < 4 * (high - low) or low == high:  # Zero is near enough to show.
        low, high = min(low, 0.0), max(high, 0.0)
    high = high if high > low else low + 1.0
    axis = Rect(room.topleft, (2.6 * small, room.height))
    room.update(axis.right + em // 3, room.top, room.width - axis.width - em // 3, room.height)
    for second in range(0, round(SECONDS) + 1, 2):
        x = room.right - second / SECONDS * room.width
        pygame.draw.line(surface, mix(PANEL, RAISED, 0.6), (x, room.top), (x, room.bottom))

    def level(value: float) -> float:
        return room.bottom - (value - low) / (high - low) * room.height

    floor, now, across = level(min(max(low, 0.0), high)), subject.frame.time, room.width / SECONDS
    pygame.draw.line(surface, RAISED, (room.left, floor), (room.right, floor))
    with canvas.within(room.inflate(2, 4)):
        for unknown, run in groupby(series, key=lambda sample: isnan(sample[1])):
            if not unknown:
                points = [(room.right - (now - time) * across, level(value)) for time, value in run]
                points.insert(0, (points[0][0] - 1, points[0][1]))  # A lone sample shows too.
                pygame.draw.aalines(surface, colour, False, points)
    write(surface, in_words(high), small, MUTED, topright=axis.topright)
    write(surface, in_words(low), small, MUTED, bottomright=axis.bottomright)
