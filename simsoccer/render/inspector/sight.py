"""What the robot sees: its image and colour classes, or a plan of its percepts."""

from collections.abc import Sequence
from math import degrees, isfinite, radians

import pygame
from pygame import Rect, Surface

from simsoccer.agents.vision.colours import SHOWN_AS
from simsoccer.core.game import AgentCycle
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.insight import Detection
from simsoccer.core.optics import Image
from simsoccer.core.players import other_side
from simsoccer.core.senses import Sighting
from simsoccer.render.canvas import Canvas
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.sketch import XY
from simsoccer.render.text import text_width, write
from simsoccer.viewing.palette import (
    BALL,
    CARPET,
    GOLD,
    INK,
    MINT,
    MUTED,
    RAISED,
    TEAM,
    WHITE,
    Colour,
    mix,
    named,
)
from simsoccer.viewing.sight import footprint, percepts_of, sees_twice, sightings

_RANGE = 5.0  # m at the rim of the plan
_SIGNAL_SECONDS = 1.5  # A whistle is in one frame only, which nobody could read.


def sight_height(canvas: Canvas, width: int, subject: Subject) -> int:
    across, up = subject.model.camera.size
    return round(2.7 * canvas.em + (width - 1.9 * canvas.em) / 2 * min(up / across, 0.8))


def draw_sight(canvas: Canvas, area: Rect, subject: Subject) -> None:
    cycle, em = subject.cycle, canvas.em
    image = cycle.sensors.image if cycle else None
    unrecorded = cycle is not None and image is None and subject.header.sensors == "camera"
    signals = subject.history.signals(subject.number, _SIGNAL_SECONDS) if subject.model.hearing else ()
    note = ",  ".join(signals) or "images: --record-detail images" * unrecorded
    room = canvas.card(area, "CAMERA" if image else "PERCEPTS", note)
    left = Rect(room.left, room.top, (room.width - em // 2) // 2, room.height)
    right = left.move_to(right=room.right)
    if cycle is None:
        canvas.prose("Nothing yet.", room, room.top)
    elif image is None:
        with canvas.within(left):
            _plan(canvas, left, subject, cycle)
        _list(canvas, right.inflate(-em // 2, 0), subject, sightings(percepts_of(cycle)))
    else:
        insight, size = subject.insight, (image.width, image.height)
        left, right = (Rect((0, 0), size).fit(place) for place in (left, right))
        canvas.surface.blit(pygame.transform.smoothscale(_photograph(image), left.size), left)
        write(
            canvas.surface, "COLOUR CLASSES", canvas.small, MUTED, topleft=(right.left, area.top + 0.6 * em)
        )
        if len(insight.classes) == image.width * image.height:
            classes = pygame.image.frombytes(insight.classes, size, "P")
            classes.set_palette(SHOWN_AS)
            canvas.surface.blit(pygame.transform.scale(classes, right.size), right)
        else:
            canvas.prose("Its code gives none.", right, right.top)
        with canvas.within(left):
            _detections(canvas, left, left.width / image.width, insight.detections[:100])


def _photograph(image: Image) -> Surface:
    return pygame.image.frombytes(image.rgb().tobytes(), (image.width, image.height), "RGB")


def _detections(canvas: Canvas, area: Rect, scale: float, detections: Sequence[Detection]) -> None:
    """A label goes above or below its box, and is left out if others have taken both places."""
    labels: list[tuple[Rect, str]] = []
    for detection in detections:
        if not all(map(isfinite, detection.box)):
            continue
        x0, y0, x1, y1 = (clamp(edge * scale, -area.width, 2 * area.width) for edge in detection.box)
        box = Rect(area.left + x0, area.top + y0, x1 - x0, y1 - y0).inflate(4, 4)
        pygame.draw.rect(canvas.surface, INK, box.inflate(2, 2), 1)
        pygame.draw.rect(canvas.surface, GOLD, box, max(1, canvas.em // 12))
        label = Rect(0, 0, text_width(detection.label, canvas.small) + 4, canvas.small + 2)
        places = [label.move_to(midbottom=box.midtop), label.move_to(midtop=box.midbottom)]
        for place in (each.clamp(area) for each in places[box.top - area.top < label.height :]):
            if not any(place.colliderect(taken) for taken, _ in labels):
                labels.append((place, detection.label))
                break
    for place, text in labels:
        write(canvas.surface, text, canvas.small, halo=True, center=place.center)


def colours_of(label: str, subject: Subject) -> tuple[Colour, Colour]:
    """The inside and the rim of a sighting's dot. They differ for a beacon."""
    if label == "ball":
        return (BALL, BALL) if subject.header.league.ball.colour == "orange" else (INK, WHITE)
    if label == "ready" or label.startswith("pointing"):  # the referee
        return INK, GOLD
    if label in ("teammate", "opponent"):
        side = subject.player.side
        return (TEAM[side if label == "teammate" else other_side(side)],) * 2
    names = [*label.split(" "), ""][1].split("/")
    return named(names[0]), named(names[-1])


def _dot(canvas: Canvas, at: XY, subject: Subject, label: str) -> None:
    inside, rim = colours_of(label, subject)
    pygame.draw.aacircle(canvas.surface, rim, at, 0.36 * canvas.em)
    pygame.draw.aacircle(canvas.surface, inside, at, 0.2 * canvas.em)


def _plan(canvas: Canvas, area: Rect, subject: Subject, cycle: AgentCycle) -> None:
    """From above, with the body facing up. It goes by the root of distance, so near things have room."""
    surface, percepts, em = canvas.surface, percepts_of(cycle), canvas.em
    origin = area.centerx, area.bottom - 0.22 * area.height
    reach = origin[1] - area.top - em / 2

    def pixel(distance: float, bearing: float) -> XY:
        if not isfinite(distance + bearing):
            return origin
        point = Vec2.polar(reach * clamp(distance / _RANGE, 0.0, 2.0) ** 0.5, bearing)
        return origin[0] - point.y, origin[1] - point.x

    canvas.plate(area, INK)
    half = radians(subject.model.camera.view_deg[0]) / 2
    fans = [[origin, *(pixel(_RANGE, cycle.sensors.head_pan + half * step / 6) for step in range(-6, 7))]]
    if sees_twice(subject.model):
        robot = subject.frame.world.robots[subject.index]
        views = (footprint(subject.model, robot, camera, _RANGE) for camera in (0, 1))
        fans = [[pixel(point.length, point.angle) for point in outline] for outline in views]
    for fan, green in zip(fans, (CARPET, mix(CARPET, MINT, 0.4)), strict=False):
        pygame.draw.polygon(surface, mix(INK, green, 0.6), fan)
        pygame.draw.aalines(surface, green, True, fan)
    for metres in (0.5, 2.0, _RANGE):
        pygame.draw.aacircle(surface, RAISED, origin, origin[1] - pixel(metres, 0)[1], 1)
        write(
            surface,
            f"{metres:g} m",
            canvas.small,
            mix(MUTED, INK, 0.3),
            center=pixel(metres, -0.7 if metres > 2 else -1.7),
        )
    for line in percepts.lines[:50]:
        along = (line.start + (line.end - line.start) * (step / 8) for step in range(9))
        pygame.draw.aalines(surface, WHITE, False, [pixel(point.length, point.angle) for point in along])
    for gap in percepts.gaps[:50]:
        pygame.draw.line(
            surface, named(gap.colour), pixel(_RANGE, gap.left), pixel(_RANGE, gap.right), max(2, em // 4)
        )
    nose = [(origin[0] + dx * em, origin[1] + dy * em) for dx, dy in ((0, -0.5), (0.35, 0.45), (-0.35, 0.45))]
    pygame.draw.polygon(surface, TEAM[subject.player.side], nose)
    for seen in reversed(sightings(percepts)[:50]):
        _dot(canvas, pixel(seen.distance, seen.bearing), subject, seen.label)


def _list(canvas: Canvas, area: Rect, subject: Subject, seen: list[Sighting]) -> None:
    surface, small = canvas.surface, canvas.small
    pitch = round(1.4 * small)
    if not seen:
        canvas.prose("No ball, landmark or robot is in view.", area, area.top)
    for row, each in enumerate(seen[: max(0, area.height // pitch)]):
        y = area.top + (row + 0.5) * pitch
        _dot(canvas, (area.left + 0.4 * canvas.em, y - 1), subject, each.label)
        write(surface, f"{degrees(each.bearing):z.0f}°", small, MUTED, midright=(area.right, y))
        far = write(surface, f"{each.distance:.2f} m", small, MUTED, midright=(area.right - 2.6 * small, y))
        x = area.left + canvas.em
        write(surface, each.label.removeprefix("beacon "), small, width=far.left - x - 3, midleft=(x, y))
