"""What one robot sensed and decided over a short stretch, in words and shapes. `assets/minds.js` reads it."""

import re
import struct
from base64 import b64encode
from collections.abc import Iterable, Sequence
from io import BytesIO
from math import degrees, inf, isfinite

from msgspec import Struct
from PIL import Image as Pillow
from PIL.ImageColor import colormap

from simsoccer.core.game import AgentCycle, Frame, MatchHeader
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import Detection, Drawing, Insight, TraceStep
from simsoccer.core.optics import Image
from simsoccer.core.players import Side, other_side
from simsoccer.viewing.palette import MINT, SEEN, TEAM_LIGHT, WHITE, Colour
from simsoccer.viewing.pen import XY
from simsoccer.viewing.sight import percepts_of, sightings
from simsoccer.viewing.wording import in_words
from simsoccer.web.packing import pack
from simsoccer.web.privacy import public
from simsoccer.web.shapes import Describer, Shape, css

Pairs = list[tuple[str, str]]

LEGEND = [
    ("●", css(SEEN), "seen now"),
    ("✕", css(WHITE), "obstacles"),
    ("◇", css(MINT), "team's ball"),
    ("∴", "#fff096", "particles"),
]

_MOST = 400  # of anything
_FARTHEST = 50.0  # m. A belief can hold any number.
_JPEG_QUALITY = 80
_WIDEST_PHOTO = 320  # pixels
_DIAMOND = ((0.13, 0.0), (0.0, 0.13), (-0.13, 0.0), (0.0, -0.13), (0.13, 0.0))


class _Photo(Struct):
    jpeg: str  # in base64
    size: tuple[int, int]  # of the camera's image, in whose pixels the boxes are
    boxes: list[tuple[str, float, float, float, float]]


class _Glance(Struct):
    """What is too large to keep for every tick."""

    time: float
    particles: list[float]  # x and y of each
    photos: list[_Photo]


class _Mind(Struct, omit_defaults=True):
    time: float
    trace: list[tuple[int, str, str, Pairs]]
    values: Pairs = []
    seen: Pairs = []
    heard: list[str] = []
    shapes: list[Shape] = []  # in the world's frame
    glance: _Glance | None = None


def pack_minds(
    header: MatchHeader, robot: int, ticks: Iterable[tuple[Frame, AgentCycle | None]], glances: float
) -> bytes | None:
    """Images and particles are kept every `glances` seconds. None if no tick has a cycle or a trace."""
    side, minds, glanced = header.players[robot].side, list[_Mind](), -inf
    for frame, cycle in ticks:
        time = round(frame.time, 4)
        if cycle is None:
            if frame.traces:
                minds.append(_Mind(time, _trace(frame.traces[robot])))
            continue
        insight, end = cycle.command.insight or Insight(), frame.board.end(side)
        seen = sightings(percepts_of(cycle))[:_MOST]
        mind = _Mind(
            time,
            _trace(cycle.command.trace),
            _pairs((name, in_words(value)) for name, value in insight.values[:_MOST]),
            _pairs((each.label, f"{each.distance:.2f} m, {degrees(each.bearing):z.0f}°") for each in seen),
            [public(each) for each in insight.heard[:_MOST]],
            _shapes(cycle, insight, side, end),
        )
        due = cycle.sensors.new_frame and time - glanced > glances - 1e-3
        if due and (cycle.sensors.image or insight.particles):
            mind.glance, glanced = _glance(time, cycle, insight, end), time
        minds.append(mind)
    return pack(b"MND", minds) if minds else None


def _pairs(pairs: Iterable[tuple[str, str]]) -> Pairs:
    return [(public(name), public(value)) for name, value in pairs]


def _trace(steps: Sequence[TraceStep]) -> list[tuple[int, str, str, Pairs]]:
    return [
        (max(0, min(step.depth, 8)), public(step.skill), public(step.why), _pairs(step.variables))
        for step in steps[:_MOST]
    ]


def _near(points: Iterable[Vec2 | Pose]) -> list[XY]:
    return [(each.x, each.y) for each in points if abs(each.x) + abs(each.y) < _FARTHEST]


def _shapes(cycle: AgentCycle, insight: Insight, side: Side, end: int) -> list[Shape]:
    pen, belief = Describer(Pose(0.0, 0.0).for_end(end)), cycle.command.belief
    if belief is not None and isfinite(belief.pose.theta):  # What it sees, if it stood where it believes.
        pose, percepts = belief.pose, percepts_of(cycle)
        for line in percepts.lines[:_MOST]:
            pen.line(SEEN, _near(map(pose.to_field, (line.start, line.end))), 0.025)
        for seen in sightings(percepts)[:_MOST]:
            if isfinite(seen.bearing) and len(ray := _near((pose, pose.to_field(seen.position)))) == 2:
                pen.line((*SEEN, 90), ray)
                pen.disc(SEEN, ray[1], 0.04)
    for team, places in ((side, insight.teammates), (other_side(side), insight.opponents)):
        for x, y in _near(places[:_MOST]):
            for slant in (0.07, -0.07):
                pen.line(TEAM_LIGHT[team], ((x - 0.07, y - slant), (x + 0.07, y + slant)), 0.02)
    for x, y in _near([] if insight.team_ball is None else [insight.team_ball]):
        pen.at(x, y).line(MINT, _DIAMOND)
    for drawing in insight.drawings[:_MOST]:
        _draw(pen, drawing)
    return pen.shapes


def _draw(pen: Describer, drawing: Drawing) -> None:
    if not (points := _near(drawing.points[:_MOST])):
        return
    colour = _colour(drawing.colour)
    if len(points) > 1:
        pen.line(colour, points, 0.02)
    elif 0 < drawing.radius < _FARTHEST:
        pen.disc(colour, points[0], drawing.radius, rim=0.02)
    else:
        pen.disc(colour, points[0], 0.04)
    if drawing.label:
        pen.text(colour, points[-1], public(drawing.label))


def _colour(name: str) -> Colour | str:
    return name.lower() if re.fullmatch("#[0-9a-fA-F]{6}", name) or name.lower() in colormap else MINT


def _glance(time: float, cycle: AgentCycle, insight: Insight, end: int) -> _Glance:
    whole = min(len(insight.particles) // 6, _MOST) * 6
    particles = struct.iter_unpack("<3h", insight.particles[:whole])
    images = sorted(cycle.sensors.images.items())
    return _Glance(
        time,
        [round(end * each / 1000, 2) for x, y, _ in particles for each in (x, y)],
        [_photo(each, insight.detections if each is cycle.sensors.image else ()) for _, each in images],
    )


def _photo(image: Image, detections: Sequence[Detection]) -> _Photo:
    size, jpeg = (image.width, image.height), BytesIO()
    picture = Pillow.merge("YCbCr", [Pillow.fromarray(plane) for plane in image.planes()])
    picture.thumbnail((_WIDEST_PHOTO, _WIDEST_PHOTO))
    picture.save(jpeg, "JPEG", quality=_JPEG_QUALITY)
    boxes = [(public(each.label), *each.box) for each in detections[:_MOST] if all(map(isfinite, each.box))]
    return _Photo(b64encode(jpeg.getvalue()).decode(), size, boxes)
