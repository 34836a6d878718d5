"""Fit a circle of known radius to points on the ground, of which many may belong to other things.

A point is (ahead, left) in m from the spot under the camera, along the way in which the camera looks. Its
error is long and thin, since a pixel spans far more ground along the line of sight than across it. An error
in the camera's pitch moves all points together, so it is fitted with the centre.
"""

from math import sqrt

import numpy as np
from numpy import uint64 as u64

from simsoccer.core.compiled import Floats, allocating_kernel, kernel

LEAST_POINTS = 15
_TRIES = 20
_ROUNDS = 4
_GATE = 2.5  # standard deviations
_COMMON = 4.0  # So many points share one error, such as that of a blurred stretch of line.


@allocating_kernel
def fit_circle(
    ahead: Floats, left: Floats, radius: float, height: float, angle_sd: float, line_sd: float,
    pitch_sd: float, covariance: Floats,
) -> tuple[float, float, float, int]:  # fmt: skip
    """Give the centre, how much higher the camera looks than it thinks, and the points on the circle, or 0.

    The camera is `height` above the ground, and a point is good to `angle_sd` rad and a further `line_sd` m.
    The centre's 2 by 2 `covariance` is filled in.
    """
    count = len(ahead)
    if count < LEAST_POINTS:
        return 0.0, 0.0, 0.0, 0
    x, y, votes = _consensus(ahead, left, radius, height, angle_sd + pitch_sd / 8, line_sd)
    pitch, inliers, normal = 0.0, 0, np.empty((3, 4))
    for done in range(_ROUNDS if votes >= LEAST_POINTS else 0):  # Gauss-Newton, with Tukey's weights
        normal[:] = 0.0
        normal[2, 2], normal[2, 3] = _COMMON / pitch_sd**2, -pitch * _COMMON / pitch_sd**2
        inliers, gate = 0, _GATE * (2.0 if done == 0 else 1.3)
        for at in range(count):
            scale = height / max(height - pitch * ahead[at], 0.2 * height)
            a, b = (ahead[at] + pitch * height) * scale, left[at] * scale
            reach = sqrt((a - x) ** 2 + (b - y) ** 2) + 1e-9
            nx, ny = (a - x) / reach, (b - y) / reach
            by_pitch = (nx * (a * a + height * height) + ny * a * b) / height
            variance = line_sd**2 + angle_sd**2 * (by_pitch**2 + a * a)
            misfit = (reach - radius) ** 2 / (variance * gate**2)
            if misfit < 1:
                inliers += 1
                weight, slopes = (1 - misfit) ** 2 / variance, (-nx, -ny, by_pitch, radius - reach)
                for row in range(3):
                    for column in range(4):
                        normal[row, column] += weight * slopes[row] * slopes[column]
        if inliers < LEAST_POINTS or not _solve(normal, covariance):
            return 0.0, 0.0, 0.0, 0
        x, y, pitch = x + normal[0, 3], y + normal[1, 3], pitch + normal[2, 3]
    return x, y, pitch, inliers if abs(pitch) < 3 * pitch_sd else 0


@kernel
def _consensus(
    ahead: Floats, left: Floats, radius: float, height: float, angle_sd: float, line_sd: float
) -> tuple[float, float, int]:
    """RANSAC: two points and the radius give two centres. Fixed pairs stand in for random ones."""
    count, best, best_x, best_y = len(ahead), 0, 0.0, 0.0
    near, far = (2 * line_sd * radius) ** 2, (2 * angle_sd / height) ** 2
    for attempt in range(_TRIES):
        first = attempt * count // _TRIES
        second = (first + int(count * (0.08 + attempt * 0.618 % 1 * 0.5)) + 1) % count
        dx, dy = ahead[second] - ahead[first], left[second] - left[first]
        chord = dx * dx + dy * dy
        if not 0.1 * radius**2 < chord < 4.8 * radius**2:
            continue
        aside = sqrt(max(radius**2 / chord - 0.25, 0.0))
        for way in (-aside, aside):
            x, y, votes = ahead[first] + dx / 2 - way * dy, left[first] + dy / 2 + way * dx, 0
            for at in range(u64(count)):  # Lengths are times the radius, which spares a root.
                a, b = ahead[at], left[at]
                off = ((a - x) ** 2 + (b - y) ** 2 - radius**2) / 2
                votes += off * off < near + far * (a * (a * (a - x) + b * (b - y))) ** 2
            if votes > best:
                best, best_x, best_y = votes, x, y
    return best_x, best_y, best


@kernel
def _solve(normal: Floats, covariance: Floats) -> bool:
    """Replace the last column of the symmetric system by its solution. False if it has none."""
    a, b, c, d, e, f = normal[0, 0], normal[0, 1], normal[0, 2], normal[1, 1], normal[1, 2], normal[2, 2]
    xx, xy, xp, yy, yp, pp = (
        d * f - e * e,
        c * e - b * f,
        b * e - c * d,
        a * f - c * c,
        b * c - a * e,
        a * d - b * b,
    )
    determinant = a * xx + b * xy + c * xp
    if not determinant > 1e-9 * a * d * f:
        return False
    u, v, w = normal[0, 3] / determinant, normal[1, 3] / determinant, normal[2, 3] / determinant
    normal[0, 3], normal[1, 3] = xx * u + xy * v + xp * w, xy * u + yy * v + yp * w
    normal[2, 3] = xp * u + yp * v + pp * w
    covariance[0, 0], covariance[1, 1] = _COMMON * xx / determinant, _COMMON * yy / determinant
    covariance[0, 1] = covariance[1, 0] = _COMMON * xy / determinant
    return True
