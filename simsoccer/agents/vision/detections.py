"""What the detectors found, in pixels, for viewers and tools."""

from itertools import combinations
from math import isfinite

from msgspec import Struct

from simsoccer.agents.vision.colours import CLASS_NAMES
from simsoccer.agents.vision.frame import (
    BALL,
    BEACON,
    FAINT_BEACON,
    FAR,
    GAP,
    GOAL,
    LINE,
    POST,
    ROBOT,
    Found,
    FoundBall,
    ImageBuffers,
    View,
)
from simsoccer.core.geometry import Vec2, clamp

_KINDS = {
    BEACON: "beacon",
    FAINT_BEACON: "beacon",
    GOAL: "goal",
    POST: "post",
    GAP: "gap",
    ROBOT: "robot",
    LINE: "line",
}
_LEAST_SINE = 0.12  # of the angle in the image between two lines that cross


class Circle(Struct, frozen=True):
    x: float
    y: float
    r: float
    confidence: float


class Mark(Struct, frozen=True):
    """Of a goal, a robot or the circle, the corners of its box. Otherwise, the two ends of a stroke."""

    kind: str  # beacon, goal, post, gap, robot, line or circle
    colours: tuple[str, ...]  # A beacon has two, the top one first. An obstacle is a robot of colour none.
    start: Vec2
    end: Vec2
    confidence: float


class Crossing(Struct, frozen=True):
    shape: str  # L or T
    at: Vec2


class Detections(Struct, frozen=True):
    ball: Circle | None = None
    marks: tuple[Mark, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    edge: tuple[Vec2, ...] = ()  # points along the field's edge
    horizon: tuple[Vec2, Vec2] | None = None
    circle: tuple[Vec2, ...] = ()  # points round the centre circle. Some may be outside the image.

    def of_kind(self, kind: str) -> list[Mark]:
        return [mark for mark in self.marks if mark.kind == kind]


def read_detections(frame: ImageBuffers) -> Detections:
    """A copy that outlasts the frame. Rows that `measure` refused have no confidence, and are left out."""
    balls, marks = [], []
    for row in frame.found[: frame.count].tolist():
        found = Found(*row)
        if found.confidence and found.kind == BALL:
            ball = FoundBall(*row)
            balls.append(Circle(ball.x, ball.y, ball.radius, ball.confidence))
        elif found.confidence and found.kind in _KINDS:
            colours = (found.colour, found.detail) if _KINDS[int(found.kind)] == "beacon" else (found.colour,)
            names = tuple(CLASS_NAMES[int(each)] for each in colours)
            start, end = Vec2(found.x0, found.y0), Vec2(found.x1, found.y1)
            marks.append(Mark(_KINDS[int(found.kind)], names, start, end, found.confidence))
    view, width = View(*frame.view.tolist()), frame.width
    outline = frame.circle.tolist() if frame.circle_confidence else []
    if circle := tuple(Vec2(x, y) for x, y in outline if isfinite(x)):
        xs, ys = [clamp(at.x, 0, width) for at in circle], [clamp(at.y, 0, frame.height) for at in circle]
        corners = Vec2(min(xs), min(ys)), Vec2(max(xs), max(ys))
        marks.append(Mark("circle", ("white",), *corners, frame.circle_confidence))
    lines = [mark for mark in marks if mark.kind == "line"]
    crossings = (_crossing(*pair, 16 * view.unit) for pair in combinations(lines, 2))
    columns = [k * (width - 1) // 16 for k in range(17)] if frame.edge[0] > -FAR else []
    rise = view.slope * width / 2
    return Detections(
        max(balls, key=lambda ball: ball.confidence * ball.r**0.25, default=None),
        tuple(marks),
        tuple(each for each in crossings if each is not None),
        tuple(Vec2(x + 0.5, float(frame.edge[x])) for x in columns),
        (Vec2(0.0, view.horizon - rise), Vec2(width, view.horizon + rise)) if view.posed else None,
        circle,
    )


def _crossing(first: Mark, second: Mark, slack: float) -> Crossing | None:
    """An L where both lines end, and a T where one ends and the other goes on. `slack` is in pixels."""
    a, b, apart = first.end - first.start, second.end - second.start, second.start - first.start
    cross = a.x * b.y - a.y * b.x
    if abs(cross) <= _LEAST_SINE * a.length * b.length:
        return None
    along_a, along_b = (apart.x * b.y - apart.y * b.x) / cross, (apart.x * a.y - apart.y * a.x) / cross
    depths = [min(along, 1 - along) * line.length for along, line in ((along_a, a), (along_b, b))]
    if min(depths) < -1.5 * slack or min(depths) > slack / 2:
        return None
    return Crossing("T" if max(depths) > slack / 2 else "L", first.start + a * along_a)
