"""The ball: an orange region on the field, with a circle fitted to the part of its outline that shows.

Off the line of sight a ball's image is an ellipse. It is a circle in the stereographic projection, so the fit
is made there.
"""

from math import atan, cos, pi, sin, sqrt

import numpy as np

from simsoccer.agents.vision.colours import GREEN, NONE, ORANGE, RED, WHITE, YELLOW
from simsoccer.agents.vision.frame import BALL, Bytes, FoundBall, Region, View
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel
from simsoccer.core.records import records

_RAYS = 24
_DIRECTIONS = np.array(
    [(cos(2 * pi * (k + 0.5) / _RAYS), sin(2 * pi * (k + 0.5) / _RAYS)) for k in range(_RAYS)]
)
_CANDIDATES = 5
_LEAST_POINTS = 5
_HUGE = 0.2  # of the image


@allocating_kernel
def find_balls(
    pixels: Bytes, classes: Bytes, region_table: Ints, region_count: int, edge: Floats, view_row: Floats,
    least_confidence: float, found_table: Floats, count: int,
) -> int:  # fmt: skip
    """Every plausible ball. `measure`, which knows how large a ball should be where, picks among them."""
    regions, found = records(region_table, Region), records(found_table, FoundBall)
    view = records(view_row, View)[0]
    height, width = classes.shape
    points = np.empty((_RAYS, 2))
    focal, first, tried = view.focal, count, 0
    for index in range(region_count):
        region = regions[index]
        if region.colour != ORANGE or region.owner or region.area < 3 or tried == _CANDIDATES:
            continue
        x, y = region.sum_x / (2 * region.area), region.sum_y / (2 * region.area)
        known = False
        for row in range(first, count):
            known |= (x - found[row].x) ** 2 + (y - found[row].y) ** 2 < 1.5 * found[row].radius ** 2
        cut_below = region.bottom == height
        if known or (region.bottom < edge[int(x)] and not cut_below):
            continue
        tried += 1
        below = region.bottom - view.horizon - view.slope * (x - width / 2)
        if (
            view.posed
            and region.bottom - region.top > min(1.0, 3 * view.ball_rate) * below + 1 > 1
            and region.bottom > edge[int(x)] + 1 > 0
        ):
            # It is too tall for where it stands, so it has run together with something behind it.
            _crop(classes, region, int(region.bottom - 2 * view.ball_rate * below))
            x, y = region.sum_x / (2 * region.area), region.sum_y / (2 * region.area)
        outline, on_field = _trace(pixels, classes, region, x, y, focal, points)
        size = sqrt(region.area / pi)
        cut = cut_below or region.top == 0 or region.left == 0 or region.right == width
        largest = (7.0 if cut and view.posed and size > 10 * view.unit else 3.5) * size + 1
        u, v, radius, inliers = _fit_circle(points, outline, size, largest)
        if cut and size < 6 * view.unit and region.bottom < edge[int(x)] + 2 * view.unit:
            continue  # The end of anything beside the field looks so.
        fitted = 0.7 * size < radius < largest
        confidence = min(1.0, inliers / (0.8 * outline)) if fitted else 0.0
        if view.posed and region.area > classes.size * _HUGE and confidence < 0.6:
            # At the chest, it fills the image and shows hardly any outline.
            u, v, radius, inliers, confidence = x - width / 2, y - height / 2, 1.3 * size, 0, 0.7
        elif outline == _RAYS and on_field > (0.5 if view.posed else 0.75) and confidence < 0.7:
            # Alone on the carpet yet not round: smeared by motion. Its mean radius is the best guess.
            u, v, radius = _mean_circle(points)
            inliers, confidence = _RAYS // 2, 0.7
        if not confidence:
            continue

        # Back from the projection: the angles to the circle's nearest and farthest point give its middle.
        off = max(sqrt(u * u + v * v), 1e-9)
        near, far = 2 * atan((off - radius) / (2 * focal)), 2 * atan((off + radius) / (2 * focal))
        if near + far > 2.6:
            continue
        scale = focal * np.tan((near + far) / 2) / off
        fill = _share_orange(classes, width / 2 + u, height / 2 + v, radius)
        confidence *= min(1.0, fill / 0.6)
        if view.posed:  # The size will be checked against the place, so a ball among legs may pass.
            confidence *= min(1.0, max(0.0, 0.08 + 1.2 * on_field + size / (12 * view.unit)))
        else:
            solid = region.area / ((region.right - region.left) * (region.bottom - region.top))
            confidence *= min(1.0, max(on_field, 0.0) / 0.8) ** 2 * min(1.0, size / (1.3 * view.unit)) ** 2
            confidence *= min(1.0, solid / 0.55)
        if confidence >= least_confidence:
            out = found[count]
            out.kind, out.colour, out.outline, out.confidence = BALL, ORANGE, inliers / _RAYS, confidence
            out.x, out.y = width / 2 + u * scale, height / 2 + v * scale
            out.radius, out.angle = focal * np.tan((far - near) / 2), (far - near) / 2
            count += 1
            for other in range(region_count):  # Its rim and its highlight may pass for yellow or pink.
                part, twice = regions[other], 2 * regions[other].area
                apart = sqrt((part.sum_x / twice - x) ** 2 + (part.sum_y / twice - y) ** 2)
                part.owner |= apart < 1.3 * size + 1 and part.area < 2 * region.area
    return count


@kernel
def _crop(classes: Bytes, region: Region, top: int) -> None:
    """Keep the rows from `top` down."""
    left, right = region.left, region.right
    region.top, region.left, region.right = min(max(top, region.top), region.bottom - 1), right, left
    region.area = region.sum_x = region.sum_y = 0
    for y in range(region.top, region.bottom):
        for x in range(left, right):
            if classes[y, x] == ORANGE:
                region.left, region.right = min(region.left, x), max(region.right, x + 1)
                region.area += 1
                region.sum_x += 2 * x + 1
                region.sum_y += 2 * y + 1


@kernel
def _trace(
    pixels: Bytes, classes: Bytes, region: Region, x: float, y: float, focal: float, points: Floats
) -> tuple[int, float]:
    """Find the outline along rays from (x, y). Gives its points, and the share of field round it."""
    height, width = classes.shape
    count, field, around, red, yellow = 0, 0.0, 1e-9, 0, 0
    spread = min(
        1.5 + 0.15 * sqrt(region.area), max(5.0, width / 64)
    )  # px to either side of the edge, which blur smears
    for ray in range(_RAYS):
        dx, dy = _DIRECTIONS[ray, 0], _DIRECTIONS[ray, 1]
        reach_x = ((region.right if dx > 0 else region.left) - x) / dx
        reach = min(reach_x, ((region.bottom if dy > 0 else region.top) - y) / dy) - 0.01
        while reach > 0 and classes[int(y + reach * dy), int(x + reach * dx)] != ORANGE:
            reach -= 0.7
        out_x, out_y = x + (reach + spread) * dx, y + (reach + spread) * dy
        if reach <= 0 or not (0 <= out_x < width and 0 <= out_y < height):
            continue
        beyond, weight = classes[int(out_y), int(out_x)], 1.5 + dy  # A far ball's top is beyond the field.
        further_x, further_y = out_x + spread * dx, out_y + spread * dy
        in_image = 0 <= further_x < width and 0 <= further_y < height
        if in_image and classes[int(further_y), int(further_x)] == GREEN:  # Look past a blurred rim.
            beyond = GREEN if beyond == YELLOW else beyond  # Orange and green blend into yellow.
            field += weight * 0.4 * (beyond != GREEN and beyond != RED)
        field += weight * (1.0 if beyond == GREEN else 0.5 if beyond == WHITE else 0.15 * (beyond == NONE))
        red, yellow = red + (beyond == RED), yellow + (beyond == YELLOW)
        around += weight

        # The edge is where the redness is halfway between inside and out, wherever the table ends orange.
        inner = max(reach - spread, 0.0)
        step = (reach + spread - inner) / 8
        inside = before = _redness(pixels, x + inner * dx, y + inner * dy)
        outside = _redness(pixels, out_x, out_y)
        reach += 0.35
        for k in range(1, 9 if inside - outside > 8 else 0):
            along = inner + k * step
            value = _redness(pixels, x + along * dx, y + along * dy)
            inside = max(inside, value)
            if 2 * value < inside + outside:
                reach = along - step * ((inside + outside) / 2 - value) / (before - value)
                break
            before = value
        u, v = x + reach * dx - width / 2, y + reach * dy - height / 2
        scale = 2 * focal / (focal + sqrt(focal * focal + u * u + v * v))
        points[count, 0], points[count, 1] = u * scale, v * scale
        count += 1
    # The fringe of a red uniform passes for orange, above all before a yellow goal.
    return count, field / around - (0.5 * red + 2.0 * min(red, yellow)) / _RAYS


@kernel
def _redness(pixels: Bytes, x: float, y: float) -> float:
    """Cr, interpolated between pixels."""
    x, y = min(max(x - 0.5, 0.0), pixels.shape[2] - 1.001), min(max(y - 0.5, 0.0), pixels.shape[1] - 1.001)
    column, row = int(x), int(y)
    x, y = x - column, y - row
    upper = (1 - x) * pixels[2, row, column] + x * pixels[2, row, column + 1]
    lower = (1 - x) * pixels[2, row + 1, column] + x * pixels[2, row + 1, column + 1]
    return float((1 - y) * upper + y * lower)


@kernel
def _fit_circle(points: Floats, count: int, size: float, largest: float) -> tuple[float, float, float, int]:
    """RANSAC, then least squares. An occluder's edge lies inside the true circle, and nothing outside it."""
    tolerance = 0.35 + 0.06 * size
    best, best_x, best_y, best_radius = -1e9, 0.0, 0.0, 0.0
    for attempt in range(count):
        apart = max(1, count // (3 + attempt % 3 * 3 // 2))
        second, third = (attempt + apart) % count, (attempt + 2 * apart) % count
        ax, ay = points[second, 0] - points[attempt, 0], points[second, 1] - points[attempt, 1]
        bx, by = points[third, 0] - points[attempt, 0], points[third, 1] - points[attempt, 1]
        a, b, twice = ax * ax + ay * ay, bx * bx + by * by, 2 * (ax * by - ay * bx)
        if twice < 1e-6:
            continue
        x, y = (by * a - ay * b) / twice, (ax * b - bx * a) / twice
        radius = sqrt(x * x + y * y)
        x, y, score = x + points[attempt, 0], y + points[attempt, 1], 0.0
        for at in range(count):
            error = (sqrt((points[at, 0] - x) ** 2 + (points[at, 1] - y) ** 2) - radius) / tolerance
            score += max(1 - error * error, 0.0) - (error > 2)
        if score > best and radius < largest:
            best, best_x, best_y, best_radius = score, x, y, radius
        if best > 0.85 * count:
            break

    n = sx = sy = sxx = sxy = syy = sz = sxz = syz = 0.0
    for at in range(count):
        x, y = points[at, 0] - best_x, points[at, 1] - best_y
        z = x * x + y * y
        if abs(sqrt(z) - best_radius) <= 1.5 * tolerance:
            n, sx, sy, sz = n + 1, sx + x, sy + y, sz + z
            sxx, sxy, syy, sxz, syz = sxx + x * x, sxy + x * y, syy + y * y, sxz + x * z, syz + y * z
    if n < _LEAST_POINTS:
        return 0.0, 0.0, 0.0, 0
    sxx, sxy, syy = sxx - sx * sx / n, sxy - sx * sy / n, syy - sy * sy / n
    sxz, syz, twice = sxz - sx * sz / n, syz - sy * sz / n, 2 * (sxx * syy - sxy * sxy)
    x, y = (sxz * syy - syz * sxy) / twice, (syz * sxx - sxz * sxy) / twice
    return best_x + x, best_y + y, sqrt((sz - 2 * x * sx - 2 * y * sy) / n + x * x + y * y), int(n)


@kernel
def _mean_circle(points: Floats) -> tuple[float, float, float]:
    x = y = radius = 0.0
    for at in range(_RAYS):
        x, y = x + points[at, 0] / _RAYS, y + points[at, 1] / _RAYS
    for at in range(_RAYS):
        radius += sqrt((points[at, 0] - x) ** 2 + (points[at, 1] - y) ** 2) / _RAYS
    return x, y, radius


@kernel
def _share_orange(classes: Bytes, x: float, y: float, radius: float) -> float:
    """Of the part of a disc that is in the image."""
    orange, seen = 0.6, 1.0
    for ray in range(_RAYS):
        reach = radius * (0.3 + 0.25 * (ray % 3))
        column, row = x + reach * _DIRECTIONS[ray, 0], y + reach * _DIRECTIONS[ray, 1]
        if 0 <= column < classes.shape[1] and 0 <= row < classes.shape[0]:
            seen += 1
            colour = classes[int(row), int(column)]
            orange += (colour == ORANGE) + 0.5 * (colour == YELLOW)
    return orange / seen
