"""The inspector's page of automata, laid out as in their file, with the active states lit."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import msgspec
import pygame
from pygame import Rect, Vector2

from simsoccer.core.insight import Arrow, Automaton, Caption, Diagram, Node
from simsoccer.render.canvas import Canvas
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.text import text_width, write
from simsoccer.viewing.palette import GOLD, MINT, MUTED, PANEL, RAISED, SERIES, WHITE, Colour, mix

_Place = Callable[[tuple[int, int]], Vector2]
# In the editor's pixels:
_RADIUS, _TEXT, _PITCH = 12, 14, 17
_FARTHEST = 2_000_000
_SMALLEST_TEXT = 7  # pixels on the screen
_MOST_AUTOMATA, _MOST_PARTS, _MOST_LINES = 8, 1500, 8
_ORDER = SERIES[2]


def automata(canvas: Canvas, room: Rect, subject: Subject) -> int:
    if subject.cycle is None:
        return canvas.prose(subject.missing, room, room.top)
    if not subject.insight.automata:
        return canvas.prose("It runs no automaton at present.", room, room.top)
    y = room.top
    for automaton in subject.insight.automata[:_MOST_AUTOMATA]:
        y = canvas.prose(automaton.name.upper(), room, y, mix(MUTED, GOLD, 0.5))
        y = _draw(canvas, room.move_to(top=y), automaton) + canvas.em
    return y


@lru_cache(maxsize=32)
def _decoded(data: bytes) -> tuple[Diagram, Rect] | None:
    """With the box round it. An agent's code or a recording could hold anything."""
    try:
        diagram = msgspec.msgpack.decode(data, type=Diagram)
    except (msgspec.DecodeError, UnicodeDecodeError):
        return None
    nodes, arrows = diagram.nodes, diagram.arrows
    captions = [each.name for each in nodes] + [text for each in arrows for text in (each.guard, each.order)]
    boxes = [(*each.at, 0, 0) for each in nodes] + [(*at, 0, 0) for each in arrows for at in each.bends]
    for each in filter(None, captions):
        lines = _lines(each)
        boxes.append((*each.at, max(text_width(line, _TEXT) for line in lines), _PITCH * len(lines)))
    if (
        not nodes
        or len(boxes) + len(arrows) > _MOST_PARTS
        or any(abs(number) > _FARTHEST for box in boxes for number in box)
        or any(not 0 <= end < len(nodes) for each in arrows for end in (each.source, each.target))
    ):
        return None
    loops = any(each.source == each.target and not each.bends for each in arrows)
    margin = (7 if loops else 2) * _RADIUS + 6
    return diagram, Rect(boxes[0]).unionall([Rect(box) for box in boxes]).inflate(margin, margin)


def _lines(caption: Caption) -> list[str]:
    return caption.text.splitlines()[:_MOST_LINES] or [""]


def _draw(canvas: Canvas, room: Rect, automaton: Automaton) -> int:
    if (decoded := _decoded(automaton.diagram)) is None:
        return canvas.prose("Its diagram is too large to draw, or damaged.", room, room.top)
    diagram, box = decoded
    scale = min(room.width / box.width, 3 * room.width / box.height, canvas.small / _TEXT)
    area = Rect(room.centerx - scale * box.width / 2, room.top, scale * box.width, scale * box.height)
    if not canvas.shows(area):
        return area.bottom

    def place(at: tuple[int, int]) -> Vector2:
        return (Vector2(at) - box.topleft) * scale + area.topleft

    def caption(text: Caption | None, colour: Colour, least: int = 0) -> None:
        size = max(round(_TEXT * scale), least)
        if text is not None and size >= _SMALLEST_TEXT:
            for row, line in enumerate(_lines(text)):
                x, y = place(text.at)
                write(canvas.surface, line, size, colour, halo=True, topleft=(x, y + row * _PITCH * scale))

    radius = max(3.0, _RADIUS * scale)
    for number, arrow in sorted(enumerate(diagram.arrows), key=lambda each: each[0] == automaton.taken):
        colour = GOLD if number == automaton.taken else mix(MUTED, PANEL, 0.3)
        _arrow(canvas.surface, _path(diagram, arrow, place, radius), radius, colour)
    for number, node in enumerate(diagram.nodes):
        _node(canvas.surface, node, place(node.at), radius, lit=number == automaton.active)
    for arrow in diagram.arrows:
        dimmed = 0.0 if arrow.source == automaton.active else 0.3
        caption(arrow.guard, mix(MINT, PANEL, dimmed))
        caption(arrow.order, mix(_ORDER, PANEL, dimmed))
    for number, node in enumerate(diagram.nodes):
        caption(node.name, GOLD if number == automaton.active else WHITE, _SMALLEST_TEXT + 2)
    return area.bottom


def _path(diagram: Diagram, arrow: Arrow, place: _Place, radius: float) -> list[Vector2]:
    """From the rim of one state to the rim of the other."""
    start, end = (place(diagram.nodes[each].at) for each in (arrow.source, arrow.target))
    bends = [place(at) for at in arrow.bends]
    if start == end and not bends:
        bends = [start + radius * Vector2(x, -3) for x in (-1.5, 1.5)]
    points = [start, *bends, end]
    return [start.move_towards(points[1], radius), *bends, end.move_towards(points[-2], radius)]


def _arrow(surface: pygame.Surface, path: list[Vector2], radius: float, colour: Colour) -> None:
    for start, end in pairwise(path):
        pygame.draw.aaline(surface, colour, start, end)
    if back := path[-2] - path[-1]:
        back.scale_to_length(0.8 * radius)
        pygame.draw.polygon(surface, colour, [path[-1], *(path[-1] + back.rotate(a) for a in (-24, 24))])


def _node(surface: pygame.Surface, node: Node, at: Vector2, radius: float, *, lit: bool) -> None:
    pygame.draw.aacircle(surface, GOLD if lit else PANEL if node.passing else RAISED, at, radius)
    for share in (1.0, 0.65) if node.initial else (1.0,):
        pygame.draw.aacircle(surface, MUTED if node.passing else WHITE, at, share * radius, 1)
