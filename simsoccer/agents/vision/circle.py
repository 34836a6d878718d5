"""The centre circle: points on painted lines, a curve through them, and a check of that curve in the image.

A far line is thinner than a pixel and never white, so paint is whatever is clearly brighter than the carpet.
"""

from math import atan2, cos, hypot, pi, sin, sqrt

import numpy as np
from numpy import uint64 as u64

from simsoccer.agents.vision.bitmasks import LANES, lowest_bit, within
from simsoccer.agents.vision.circle_fit import LEAST_POINTS, fit_circle
from simsoccer.agents.vision.colours import GREEN, WHITE
from simsoccer.agents.vision.ellipse_fit import fit_ellipse
from simsoccer.agents.vision.frame import OUTLINE_POINTS, Bytes, ImageBuffers, View
from simsoccer.agents.vision.measure import Camera
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.league import CIRCLE, Field
from simsoccer.core.records import records
from simsoccer.core.senses import Sighting

_MOST_POINTS = 256
_BRIGHTER = 1.25  # than the carpet
_LEAST_ROWS = 2.5  # that the radius must span in the image
_POINT_SD = 0.5  # px
_TURN = np.array(
    [(cos(2 * pi * k / OUTLINE_POINTS), sin(2 * pi * k / OUTLINE_POINTS)) for k in range(OUTLINE_POINTS)]
)
_LEAST_SHOWN, _LEAST_SHOWN_UNPOSED = 0.36, 0.55  # of the outline
_MOST_BARE = 0.1  # of as much as shows: where the outline runs over bare carpet


class CentreCircle:
    """For a camera whose pose is known."""

    def __init__(self, field: Field, params: VisionParams) -> None:
        self._radius, self._line_sd, self._params = field.circle_radius, field.line_width / 5, params
        self._points, self._covariance = np.zeros((4, _MOST_POINTS)), np.zeros((2, 2))

    def compile(self, frame: ImageBuffers, camera: Floats) -> None:
        self._fit(frame, 0, 1.0, 1.0)
        _project(camera, 1.0, 0.0, 0.0, 1.0, np.zeros_like(frame.circle))
        _shown(frame.pixels, frame.classes, 0, frame.circle)

    def find(self, frame: ImageBuffers, camera_row: Floats, camera: Camera) -> Sighting | None:
        """Its centre. Also notes its outline in `frame`, for viewers."""
        count = _ground_points(
            frame.pixels,
            frame.classes,
            frame.level,
            frame.edge,
            frame.view,
            camera_row,
            self._radius,
            self._points,
        )
        if count < LEAST_POINTS:
            return None
        x, y, pitch, inliers = self._fit(frame, count, camera.z, camera.focal_y)
        if not inliers:
            return None
        _project(camera_row, x, y, pitch, self._radius, frame.circle)
        shown, bare = _shown(frame.pixels, frame.classes, frame.level, frame.circle)
        if shown < _LEAST_SHOWN or bare > _MOST_BARE * shown:
            return None
        frame.circle_confidence = confidence = min(1.0, 0.3 + shown)
        c, s = cos(camera.yaw), sin(camera.yaw)
        x, y = x + c * camera.x + s * camera.y, y + c * camera.y - s * camera.x  # from the robot's centre
        (xx, xy), (_, yy) = self._covariance.tolist()
        distance, angle = max(hypot(x, y), 1e-3), atan2(y, x)
        u, v, params = cos(angle), sin(angle), self._params
        along, across = xx * u * u + 2 * xy * u * v + yy * v * v, xx * v * v - 2 * xy * u * v + yy * u * u
        distance_sd = sqrt(along + (params.size_sd * distance) ** 2) + 0.01
        bearing_sd = sqrt(params.bearing_sd**2 + (across + 0.01**2) / distance**2)
        bearing = atan2(s * u + c * v, c * u - s * v)
        return Sighting(CIRCLE, distance, bearing, distance_sd, bearing_sd, confidence)

    def _fit(
        self, frame: ImageBuffers, count: int, height: float, focal: float
    ) -> tuple[float, float, float, int]:
        points, angle_sd = self._points, _POINT_SD * max(frame.unit, 1.0) / focal
        return fit_circle(
            points[2, :count], points[3, :count], self._radius, height, angle_sd, self._line_sd,
            self._params.pitch_sd, self._covariance,
        )  # fmt: skip


def find_ellipse(frame: ImageBuffers) -> None:
    """With no pose, any ellipse may be the circle, so more of it must show. Notes its outline in `frame`."""
    points = np.zeros((2, _MOST_POINTS))
    count = _paint_points(frame.pixels, frame.classes, frame.level, frame.edge, frame.view, 0.0, points)
    for centre, axes in fit_ellipse(points[:, :count].T, max(frame.unit, 0.7)):
        frame.circle[:] = centre + _TURN @ axes
        shown, bare = _shown(frame.pixels, frame.classes, frame.level, frame.circle)
        if shown >= _LEAST_SHOWN_UNPOSED and bare <= _MOST_BARE * shown:
            frame.circle_confidence = shown
            return


@allocating_kernel
def _paint_points(
    pixels: Bytes, classes: Bytes, level: int, edge: Floats, view_row: Floats, drop: float, points: Floats
) -> int:
    """The middles of bright runs between carpet, down some columns from `drop` rows under the horizon."""
    view = records(view_row, View)[0]
    height, width = classes.shape
    light, threshold, count = pixels.ravel(), min(int(_BRIGHTER * level), 255), 0
    first = int(min(max(view.horizon - abs(view.slope) * width / 2 + drop, 0.0), height))
    starts, columns = np.empty(LANES, np.int32), 0
    for column in range(2, LANES, max(2, int(5 * view.unit))):
        columns |= 1 << column
    for left in range(0, width if level else 0, LANES):
        scanned = before = columns & ~(-2 << min(width - left - 1, LANES - 1))
        starts[:] = 0
        for y in range(first, height - 1):
            bright = within(light, y * width + left, threshold, 255) & scanned
            changed, before = bright ^ before, bright
            while changed:
                column = lowest_bit(changed)
                changed &= changed - 1
                x, start, starts[u64(column)] = left + column, starts[u64(column)], y
                if bright >> column & 1 or start < first + 2 or y - start > height // 4:
                    continue
                across = u64(x)
                if classes[u64(start - 2), across] != GREEN or classes[u64(y + 1), across] != GREEN:
                    continue
                if classes[u64((start + y) // 2), across] > WHITE or start < edge[across] + 2:
                    continue
                total = moment = peak = 0
                for row in range(start - 1, y + 1):
                    excess = max(int(pixels[0, u64(row), across]) - level, 0)
                    total, moment, peak = total + excess, moment + excess * row, max(peak, excess)
                around = max(pixels[0, u64(start - 2), across], pixels[0, u64(y + 1), across])
                if peak and level + peak > _BRIGHTER * around and count < points.shape[1]:  # no lit patch
                    points[0, count], points[1, count] = x + 0.5, moment / total + 0.5
                    count += 1
    return count


@allocating_kernel
def _ground_points(
    pixels: Bytes, classes: Bytes, level: int, edge: Floats, view_row: Floats, camera_row: Floats,
    radius: float, points: Floats,
) -> int:  # fmt: skip
    """Fill the last two rows of `points` for `fit_circle`, as far off as the circle can be made out."""
    camera = records(camera_row, Camera)[0]
    farthest = sqrt(radius * camera.z * camera.focal_y / _LEAST_ROWS)
    drop = camera.focal_y * camera.z / farthest - 2
    level_part, rise, c, s, count = (
        cos(camera.pitch),
        sin(camera.pitch),
        cos(camera.roll),
        sin(camera.roll),
        0,
    )
    for at in range(_paint_points(pixels, classes, level, edge, view_row, drop, points)):
        u, v = (
            (camera.middle_x - points[0, at]) / camera.focal_x,
            (camera.middle_y - points[1, at]) / camera.focal_y,
        )
        left, up = c * u - s * v, s * u + c * v
        ahead, fall = level_part - up * rise, -rise - up * level_part
        if fall * farthest > camera.z * abs(ahead):
            points[2, count], points[3, count] = ahead * camera.z / fall, left * camera.z / fall
            count += 1
    return count


@kernel
def _project(camera_row: Floats, x: float, y: float, pitch: float, radius: float, outline: Floats) -> None:
    """A circle on the ground, for a camera that looks higher by `pitch`. What is behind it is NaN."""
    camera = records(camera_row, Camera)[0]
    level, rise, c, s = (
        cos(camera.pitch + pitch),
        sin(camera.pitch + pitch),
        cos(camera.roll),
        sin(camera.roll),
    )
    for k in range(OUTLINE_POINTS):
        ahead, left = x + radius * _TURN[k, 0], y + radius * _TURN[k, 1]
        depth, up = ahead * level - camera.z * rise, -ahead * rise - camera.z * level
        scale = 1 / depth if depth > 0.01 else np.nan
        outline[k, 0] = camera.middle_x - camera.focal_x * (c * left + s * up) * scale
        outline[k, 1] = camera.middle_y - camera.focal_y * (c * up - s * left) * scale


@kernel
def _shown(pixels: Bytes, classes: Bytes, level: int, outline: Floats) -> tuple[float, float]:
    """The shares of the outline that run along the middle of a painted line, and over bare carpet."""
    height, width = classes.shape
    painted, bare, threshold = 0, 0, (1 + 0.6 * (_BRIGHTER - 1)) * level
    for k in range(len(outline)):
        x, y, after, before = outline[k, 0], outline[k, 1], (k + 1) % len(outline), k - 1
        nx, ny = outline[after, 1] - outline[before, 1], outline[before, 0] - outline[after, 0]
        length = sqrt(nx * nx + ny * ny)
        if not (1 <= x < width - 1 and 1 <= y < height - 1 and length > 0):
            continue
        nx, ny, brightest = nx / length, ny / length, 0
        for aside in (-0.8, 0.0, 0.8):
            brightest = max(brightest, int(pixels[0, int(y + aside * ny), int(x + aside * nx)]))
        if brightest < threshold:
            bare += classes[int(y), int(x)] == GREEN
        elif classes[int(y), int(x)] <= WHITE:
            dark = min(brightest / (1 + 0.6 * (_BRIGHTER - 1)), (brightest + level) / 2)
            one, other = (
                _to_carpet(pixels, classes, x, y, nx, ny, dark),
                _to_carpet(pixels, classes, x, y, -nx, -ny, dark),
            )
            painted += min(one, other) > 0 and max(one, other) <= 2 * min(one, other) + 1
    return painted / len(outline), bare / len(outline)


@kernel
def _to_carpet(pixels: Bytes, classes: Bytes, x: float, y: float, dx: float, dy: float, dark: float) -> int:
    """How many steps away the carpet is; 0 if it is farther than a line is wide."""
    height, width = classes.shape
    for step in range(1, 3 + height // 16):
        column, row = x + step * dx, y + step * dy
        if not (0 <= column < width and 0 <= row < height):
            break
        if pixels[0, u64(row), u64(column)] < dark and classes[u64(row), u64(column)] == GREEN:
            return step
    return 0
