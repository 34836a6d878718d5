"""All that can be found in an image alone: the network's objects, the carpet's edge and pieces of line."""

from math import ceil, inf
from pathlib import Path

import numpy as np

from simsoccer.agents.vision.frame import FAR, Bytes
from simsoccer.agents.vision.modern.feeding import BALL, BLOCK, POST, ROBOT, WIDTH
from simsoccer.agents.vision.modern.network import SHIPPED, Network, Object
from simsoccer.agents.vision.modern.scanning import (
    SPACING,
    Carpet,
    LinePoint,
    find_carpet,
    find_line_points,
    is_bare,
)
from simsoccer.agents.vision.modern.segments import Segment, find_segments
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import clamp
from simsoccer.core.records import blank_table

SMALLEST = 32  # px along each side of an image
NO_HORIZON = (-FAR, 0.0)
_HEADROOM = 0.08  # of the image's height: how far above the horizon robots are looked for
_WINDOW = 96  # px of an image 320 wide
_CERTAIN = 0.9
MOST_POINTS, MOST_SEGMENTS, _EDGE_COLUMNS = 400, 24, 21


class Detector:
    """`detect` fills its attributes, and the next image overwrites them."""

    def __init__(self, params: VisionParams) -> None:
        self.network = Network(Path(params.model) if params.model else SHIPPED)
        self._least, self._lines = (params.ball_score, params.robot_score, params.post_score), params.lines
        self._points, self._segments = (
            blank_table(MOST_POINTS, LinePoint),
            blank_table(MOST_SEGMENTS, Segment),
        )
        self.carpet, self.edge = blank_table(1, Carpet), np.zeros(_EDGE_COLUMNS)
        self.forget()

    def forget(self) -> None:
        self.objects: list[Object] = []
        self.hidden = np.zeros((0, 4))  # boxes in which white is no line
        self.points: Floats = self._points[:0]
        self.segments: Floats = self._segments[:0]

    def detect(self, planes: Bytes, horizon: tuple[float, float] = NO_HORIZON, coarseness: int = 1) -> None:
        """`horizon` is its row in column 0, and its slope. `coarseness` 2 is for a view of near things."""
        _, height, width = planes.shape
        if min(width, height) < SMALLEST:
            raise ValueError(f"an image must be at least {SMALLEST} pixels each way, not {width}x{height}")
        self.forget()
        find_carpet(planes, horizon, self.carpet, self.edge)
        if coarseness == 1 or not is_bare(planes, self.carpet):
            block = BLOCK * coarseness * max(1, round(max(width, height) / WIDTH))
            sky = min(horizon[0], horizon[0] + horizon[1] * width) - _HEADROOM * height
            top = max(0, height - block * max(1, ceil((height - sky) / block)))
            self.objects = _without_false_balls(
                self._found(planes, (0, top, width, height), WIDTH // coarseness, self._least)
            )
        if self._lines:
            spacing = min(SPACING * coarseness * max(width, height, WIDTH) / WIDTH, min(width, height))
            self.hidden = np.array([_hides(each) for each in self.objects]).reshape(-1, 4)
            count = find_line_points(planes, self.carpet, self.edge, spacing, self.hidden, self._points)
            self.points = self._points[:count]
            self.segments = self._segments[: find_segments(planes[0], self.points, spacing, self._segments)]

    def follow_ball(self, planes: Bytes, near: tuple[float, float, float] | None) -> None:
        """Look only for a ball: round this centre and size in pixels, or else for a large one anywhere."""
        (_, height, width), coarse, least = planes.shape, WIDTH // 2, (self._least[BALL], inf, inf)
        side = _WINDOW * max(1, round(max(width, height) / WIDTH))
        self.forget()
        if near is None or near[2] > side / 4 or side >= min(width, height):
            found = (
                []
                if is_bare(planes, self.carpet)
                else self._found(planes, (0, 0, width, height), coarse, least)
            )
        else:
            left, top = (
                int(clamp(at - side / 2, 0, size - side))
                for at, size in zip(near, (width, height), strict=False)
            )
            found = [
                each
                for each in self._found(planes, (left, top, left + side, top + side), _WINDOW, least)
                if left < each.box[0]
                and top < each.box[1]
                and each.box[2] < left + side
                and each.box[3] < top + side
            ]
        self.objects = found

    def _found(
        self, planes: Bytes, part: tuple[int, ...], width: int, least: tuple[float, ...]
    ) -> list[Object]:
        """In a box of the image, which the network sees at about this width."""
        left, top, right, bottom = part
        return [
            Object(kind, score, (x0 + left, y0 + top, x1 + left, y1 + top))
            for kind, score, (x0, y0, x1, y1) in self.network.find(
                planes[:, top:bottom, left:right], least, width
            )
        ]


def _without_false_balls(objects: list[Object]) -> list[Object]:
    """Hips, knees and hands are white with dark spots, so a ball that high on a robot must be certain."""

    def on_robot(ball: Object) -> bool:
        (x, y), size = ball.centre, ball.box[3] - ball.box[1]
        boxes = (each.box for each in objects if each.kind == ROBOT)
        return any(x0 - size < x < x1 + size and y0 < y < y1 - 1.5 * size for x0, y0, x1, y1 in boxes)

    return [each for each in objects if each.kind != BALL or each.score > _CERTAIN or not on_robot(each)]


def _hides(thing: Object) -> tuple[float, float, float, float]:
    x0, y0, x1, y1 = thing.box
    if thing.kind == POST:
        return x0 - 0.3 * (x1 - x0), -1.0, x1 + 0.3 * (x1 - x0), y1
    return (x0 - 2, y0 - 2, x1 + 2, y1 + 2) if thing.kind == BALL else (x0, y0, x1, y1 + 2)
