"""The inspector's tabs. A page draws down from the top of its room, and returns the y where it ends."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import isnan

import msgspec
import pygame
from pygame import Rect

from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import clamp
from simsoccer.core.insight import TraceStep
from simsoccer.render.canvas import Canvas, Spot
from simsoccer.render.inspector.readings import Group, Key, plottable
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.panels import draw_events
from simsoccer.render.text import text_width, write
from simsoccer.viewing.palette import GOLD, INK, MINT, MUTED, PANEL, RAISED, WHITE, mix
from simsoccer.viewing.wording import in_words

Page = Callable[[Canvas, Rect, Subject], int]

_TITLES: dict[Group, str] = {
    "shown": "SHOWN BY ITS CODE",
    "belief": "BELIEF AND TRUTH",
    "command": "COMMAND",
    "senses": "SENSES",
}
_DEEPEST = 8  # levels of indentation
_RADIO_SECONDS = 1.5
_STRIPE = mix(PANEL, RAISED, 0.45)


def tasks(canvas: Canvas, room: Rect, subject: Subject) -> int:
    if subject.cycle is None:
        return canvas.prose(subject.missing, room, room.top)
    if not subject.cycle.command.trace:
        failed = subject.frame.board.penalties[subject.index] == "fault"
        text = (
            "Its program has failed." if failed else "No task ran. Code names one with world.note(task, why)."
        )
        return canvas.prose(text, room, room.top)
    surface, em, y = canvas.surface, canvas.em, room.top
    parents: list[tuple[int, float, float]] = []  # the depth and the dot of each open task
    for step in subject.cycle.command.trace:
        x, middle = room.left + (0.4 + 1.1 * clamp(step.depth, 0, _DEEPEST)) * em, y + em / 2
        parents = [parent for parent in parents if parent[0] < step.depth]
        if parents:
            _, stem, top = parents[-1]
            pygame.draw.lines(surface, MUTED, False, [(stem, top + em / 4), (stem, middle), (x, middle)])
        parents.append((step.depth, x, middle))
        pygame.draw.aacircle(surface, GOLD, (x, middle), em / 4)
        y = _task(canvas, Rect(x + 0.7 * em, y, room.right - x - 0.7 * em, 0), subject, step) + em // 2
    return y


def _task(canvas: Canvas, room: Rect, subject: Subject, step: TraceStep) -> int:
    surface, em, small = canvas.surface, canvas.em, canvas.small
    name = write(surface, step.skill, em, width=room.width, topleft=room.topleft)
    y = room.top + round(1.3 * em)
    if text_width(step.why, small) < room.right - name.right - em:
        write(surface, step.why, small, MINT, bottomleft=(name.right + 0.6 * em, name.bottom))
    else:
        y = canvas.prose(step.why, room, y, MINT)
    chip = Rect(room.left - em // 4, y, 0, round(1.4 * small))
    for variable, value in step.variables:
        # A chip is sized for digits in general, so that it keeps its place while its value changes.
        sample = "".join("0" if each.isdigit() else each for each in value.replace("-", ""))
        label = text_width(variable, small)
        width = min(room.width, label + text_width(sample + "-" * (1 + value.count(",")), small) + em)
        chip = Rect(chip.right + em // 4, chip.top, width, chip.height)
        if chip.right > room.right:
            chip.topleft = room.left, chip.bottom + em // 5
        y, key = chip.bottom, Key("tasks", f"{step.skill}.{variable}")
        if canvas.shows(chip):
            lit = subject.plotted.get(key)
            canvas.plate(chip, lit or _STRIPE)
            inner = chip.inflate(-0.7 * em, 0).move(0, 1)
            write(surface, variable, small, INK if lit else MUTED, width=inner.width, midleft=inner.midleft)
            write(
                surface,
                value,
                small,
                INK if lit else WHITE,
                width=inner.width - label,
                midright=inner.midright,
            )
            if not isnan(plottable(value)):
                canvas.offer(Spot(f"value {key.name}", chip.copy(), partial(subject.toggle_plot, key)))
    return y


def values(canvas: Canvas, room: Rect, subject: Subject) -> int:
    y = room.top
    for group, title in _TITLES.items():
        if readings := subject.history.readings(group, subject.number):
            y = canvas.prose(title, room, y, mix(MUTED, GOLD, 0.5))
            for cell, (name, value) in zip(
                _cells(canvas, room, y, len(readings)), readings.items(), strict=True
            ):
                _reading(canvas, cell, subject, Key(group, name), value)
                y = max(y, cell.bottom + round(0.7 * canvas.em))
    return canvas.prose(subject.missing, room, y) if subject.cycle is None else y


def joints(canvas: Canvas, room: Rect, subject: Subject) -> int:
    skeleton, readings = subject.model.skeleton, subject.history.readings("joints", subject.number)
    if skeleton is None:
        return canvas.prose("This robot's file names no skeleton, so it has no joints.", room, room.top)
    sensed = subject.cycle is not None and subject.cycle.sensors.joints
    unsensed = "FROM THE PHYSICS" if subject.frame.world.postures else "FROM ITS GAIT AND KEYFRAMES"
    title = "AS IT SENSES THEM" if sensed else unsensed
    y = canvas.prose(title, room, room.top, mix(MUTED, GOLD, 0.5))
    cells = _cells(canvas, room, y, len(readings), 2.0)
    for cell, joint, (name, angle) in zip(cells, skeleton.joints, readings.items(), strict=False):
        _reading(canvas, cell, subject, Key("joints", name), angle)
        low, high = joint.limits_deg
        zero, share = (clamp((each - low) / (high - low or 1), 0, 1) for each in (0, float(angle)))
        bar = Rect(cell.left + min(zero, share) * (cell.width - 2), 0, abs(share - zero) * cell.width + 2, 0)
        bar.height = max(2, canvas.em // 6)
        pygame.draw.rect(canvas.surface, MINT, bar.move_to(bottom=cell.bottom))
        y = max(y, cell.bottom)
    return y


def _cells(canvas: Canvas, room: Rect, y: int, count: int, height: float = 1.55) -> list[Rect]:
    """Down one column, or two if they fit."""
    columns, gap = 1 + (room.width >= 27 * canvas.small), max(2, canvas.em // 6)
    rows = -(-count // columns)
    width, tall = (room.width + gap) // columns, round(height * canvas.small) + gap
    return [
        Rect(room.left + n // rows * width, y + n % rows * tall, width - gap, tall - gap)
        for n in range(count)
    ]


def _reading(canvas: Canvas, cell: Rect, subject: Subject, key: Key, value: float | str) -> None:
    if not canvas.shows(cell):
        return
    surface, small, lit = canvas.surface, canvas.small, subject.plotted.get(key)
    canvas.plate(cell, lit or _STRIPE)
    inner = cell.inflate(-0.7 * canvas.em, 0).move(0, 1)
    most = inner.width - min(text_width(key.name, small), inner.width // 3)
    number = write(
        surface, in_words(value), small, INK if lit else WHITE, width=most, midright=inner.midright
    )
    write(
        surface,
        key.name,
        small,
        INK if lit else MUTED,
        width=number.left - inner.left - 2,
        midleft=inner.midleft,
    )
    if not isinstance(value, str):
        canvas.offer(Spot(f"value {key.name}", cell.copy(), partial(subject.toggle_plot, key)))


def radio(canvas: Canvas, room: Rect, subject: Subject) -> int:
    if subject.cycle is None:
        return canvas.prose(subject.missing, room, room.top)
    em, title = canvas.em, mix(MUTED, GOLD, 0.5)
    y = canvas.prose("WHAT IT HAS HEARD", room, room.top, title)
    for words in subject.insight.heard or ("Nothing that it understands.",):
        y = canvas.prose(words, room, y, WHITE) + em // 4
    y = canvas.prose("ON THE AIR, NEWEST FIRST", room, y + em // 2, title)
    traffic = subject.history.traffic(subject.number, _RADIO_SECONDS)
    for time, sender, data in traffic:
        row = Rect(room.left, y, room.width, round(1.35 * canvas.small))
        if canvas.shows(row):
            who, colour = ("sent", MINT) if sender is None else (f"from {sender}", WHITE)
            for x, text, paint in (
                (0, f"{time:.2f} s", MUTED),
                (4.6, who, colour),
                (8.4, _meaning(data), MUTED),
            ):
                left = row.left + round(x * canvas.small)
                write(canvas.surface, text, canvas.small, paint, width=row.right - left, topleft=(left, y))
        y = row.bottom
    return y if traffic else canvas.prose(f"Nothing in {_RADIO_SECONDS:g} s.", room, y, WHITE)


def _meaning(data: bytes) -> str:
    """As a shipped team's report if it is one, or else as text, or else in hexadecimal."""
    with suppress(msgspec.DecodeError, UnicodeDecodeError):
        return msgspec.msgpack.decode(data, type=Report).in_words()
    text = data[:60].decode("ascii", "replace")
    return f"{len(data)} bytes:  {text if text.isascii() and text.isprintable() else data[:20].hex(' ')}"


def events(canvas: Canvas, room: Rect, subject: Subject) -> int:
    draw_events(canvas, room, subject.news, subject.frame.time)
    return room.top


PAGES: dict[str, Page] = {
    "Tasks": tasks,
    "Values": values,
    "Radio": radio,
    "Joints": joints,
    "Events": events,
}
