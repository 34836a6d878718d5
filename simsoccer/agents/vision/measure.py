"""From places in the image to distances and bearings, each with its error.

What cannot be as large as it looks where it is seen is refused here. Errors are worked out for the inverse of
a distance, in which sizes and angles below the horizon are linear.
"""

from math import atan2, cos, exp, sin, sqrt

from simsoccer.agents.vision.colours import NONE
from simsoccer.agents.vision.frame import BALL, BEACON, GAP, LINE, MOUTH, POST, ROBOT
from simsoccer.core.compiled import Floats, kernel

# Entries of `camera`: a CameraPose, the image's middle and focal lengths, and room for nine of a rotation.
X, Y, Z, YAW, PITCH, ROLL, MIDDLE_X, MIDDLE_Y, FOCAL_X, FOCAL_Y, _AXES = range(11)
CAMERA_SIZE = _AXES + 9
# Entries of `facts`.
(
    BALL_RADIUS, GOAL_WIDTH, GOAL_HEIGHT, ROBOT_RADIUS, BALL_RANGE, LONGEST, ROBOT_RANGE, LINE_RANGE,
    PITCH_SD, BEARING_SD, SIZE_SD, EDGE_SD, BALL_CONFIDENCE,
) = range(13)  # fmt: skip
# A row of the output is (kind, colour, detail, confidence, four values): distance, bearing and their standard
# deviations; a gap's left and right bearing; or a line's two ends on the ground.
ROW = 8

_GATE = 3.5  # standard deviations by which size and place may disagree
_SHORTEST_LINE = 0.2  # m
_LEAST_UNIFORM = 0.002  # m^2 in view
_OBSTACLE_RANGE = 0.6  # m
_POST_SD = 0.08  # m; from afar, a side wall's back is taken for its front


@kernel
def measure(found: Floats, count: int, camera: Floats, facts: Floats, bands: Floats, out: Floats) -> int:
    """Fill the flat `out`, and give its rows. A refused row of `found` loses its confidence.

    `bands[top, bottom]` holds a beacon's height of one band, and that at which the two meet.
    """
    _turn(camera)
    rows, ball, best, credible = 0, -1, 0.0, True
    for index in range(count):
        seen, row = found[index], out[rows * ROW : (rows + 1) * ROW]
        kind = seen[0]
        for column in range(4):
            row[column] = seen[column]
        if kind == BALL:
            good = _ball(seen, camera, facts, row) and row[3] * seen[6] ** 0.25 > best
            if good:
                if ball >= 0:
                    found[ball, 3] = 0.0
                ball, best = index, row[3] * seen[6] ** 0.25
        elif kind == BEACON:
            band, junction = bands[int(seen[1]), int(seen[2]), 0], bands[int(seen[1]), int(seen[2]), 1]
            whole = seen[5] > 0.5 and seen[7] < 2 * camera[MIDDLE_Y] - 0.5
            good = band > 0 and whole and _upright(seen, camera, facts, 2 * band, junction, 0.01, row)
        elif kind in (MOUTH, POST):
            tall, aside = facts[GOAL_HEIGHT], _POST_SD if kind == POST else 1.3 * _POST_SD
            good = (
                seen[2] != 0
                and seen[7] > seen[5]
                and _upright(seen, camera, facts, tall, tall / 2, aside, row)
            )
            if kind == MOUTH:  # What is wholly in view must have a goal's shape, or its posts are none.
                shape = seen[2] / max(seen[7] - seen[5], 1.0) * tall / facts[GOAL_WIDTH]
                credible = shape <= 0 or seen[7] == seen[5] or (good and 0.5 < shape < 1.6)
                good &= shape > 0.65 or -1.4 < shape < -1.0
            good &= credible
        elif kind == ROBOT:
            good = _robot(seen, camera, facts, row)
        elif kind == GAP:
            (x0, y0), (x1, y1) = ground(camera, seen[4], seen[5]), ground(camera, seen[6], seen[7])
            row[4] = atan2(y0, x0)
            row[5], good = min(atan2(y1, x1), row[4]), credible or row[4] - atan2(y1, x1) > 0.2
        elif kind == LINE:
            good = _line(seen, camera, facts, row)
        else:
            continue
        if good:
            rows += 1
        else:
            seen[3] = 0.0
    return rows


@kernel
def _turn(camera: Floats) -> None:
    """Note the camera's axes: ahead, left and up."""
    c, s, level, rise = cos(camera[YAW]), sin(camera[YAW]), cos(camera[PITCH]), sin(camera[PITCH])
    ahead, left, up = (c * level, s * level, rise), (-s, c, 0.0), (-c * rise, -s * rise, level)
    c, s = cos(camera[ROLL]), sin(camera[ROLL])
    for k in range(3):
        camera[_AXES + k] = ahead[k]
        camera[_AXES + 3 + k], camera[_AXES + 6 + k] = c * left[k] + s * up[k], c * up[k] - s * left[k]


@kernel
def ray(camera: Floats, column: float, row: float) -> tuple[float, float, float]:
    """The direction of a place in the image: a unit vector on the ground, and the rise for each metre."""
    left, up = (camera[MIDDLE_X] - column) / camera[FOCAL_X], (camera[MIDDLE_Y] - row) / camera[FOCAL_Y]
    x = camera[_AXES] + left * camera[_AXES + 3] + up * camera[_AXES + 6]
    y = camera[_AXES + 1] + left * camera[_AXES + 4] + up * camera[_AXES + 7]
    z = camera[_AXES + 2] + left * camera[_AXES + 5] + up * camera[_AXES + 8]
    level = max(sqrt(x * x + y * y), 1e-9)
    return x / level, y / level, z / level


@kernel
def ground(camera: Floats, column: float, row: float) -> tuple[float, float]:
    """Where on the ground a place in the image is; far off, if it is not below the horizon."""
    x, y, rise = ray(camera, column, row)
    reach = camera[Z] / max(-rise, 0.01)
    return camera[X] + reach * x, camera[Y] + reach * y


@kernel
def _put(
    camera: Floats, facts: Floats, x: float, y: float, reach: float, sd: float, aside: float, out: Floats
) -> None:
    """Something `reach` from the camera along (x, y), give or take `sd` that way and `aside` across, in m."""
    x, y = camera[X] + reach * x, camera[Y] + reach * y
    distance = max(sqrt(x * x + y * y), 1e-3)
    out[4], out[5], out[6] = distance, atan2(y, x), sd + 0.01
    out[7] = sqrt(facts[BEARING_SD] ** 2 + (aside / distance) ** 2)


@kernel
def _ball(seen: Floats, camera: Floats, facts: Floats, out: Floats) -> bool:
    """Its size gives one distance and its place on the ground another. Each counts by its precision."""
    x, y, rise = ray(camera, seen[4], seen[5])
    level, radius, outline = 1 / sqrt(1 + rise * rise), facts[BALL_RADIUS], seen[2]
    drop = camera[Z] - radius
    by_size = sin(seen[7]) / radius
    blur = facts[EDGE_SD] / (2 * camera[FOCAL_X] * radius)
    size_sd = (by_size * facts[SIZE_SD] + blur) / max(outline, 0.15)
    # Near the chest, a small error in the camera's height matters more than one in its pitch.
    dip_sd = facts[PITCH_SD] + 0.006 * by_size + (0.0 if outline else 0.3)
    error, variance = -rise * level - drop * by_size, (drop * size_sd) ** 2 + dip_sd**2
    if error * error > _GATE**2 * variance:
        return False
    inverse = by_size + error * drop * size_sd**2 / variance
    if inverse * facts[BALL_RANGE] < 1:
        return False
    sd = size_sd * dip_sd / sqrt(variance) / inverse**2
    _put(camera, facts, x, y, level / inverse, sd, 0.005 if outline else 0.02, out)
    out[3] *= exp(-error * error / (8 * variance))
    return bool(out[3] >= facts[BALL_CONFIDENCE])


@kernel
def _upright(
    seen: Floats, camera: Floats, facts: Floats, height: float, middle: float, aside: float, out: Floats
) -> bool:
    """Something of known `height`, whose middle is `middle` above the ground."""
    x0, y0, top = ray(camera, seen[4], seen[5])
    x1, y1, foot = ray(camera, seen[6], seen[7])
    if seen[0] == POST and abs(seen[2]) == 2:  # Only its foot is in view.
        inverse, sd = -foot / camera[Z], facts[PITCH_SD] * (1 + foot * foot) / camera[Z]
        sd += inverse * facts[SIZE_SD]
        if sd > 0.35 * inverse or top < foot + 0.03:
            return False
    else:
        inverse = (top - foot) / height
        sd = inverse * facts[SIZE_SD] + facts[EDGE_SD] / (camera[FOCAL_Y] * height)
        error = (top + foot) / 2 - (middle - camera[Z]) * inverse
        if error**2 > _GATE**2 * (
            facts[PITCH_SD] ** 2 + ((middle - camera[Z]) * sd) ** 2 + (0.01 * inverse) ** 2
        ):
            return False
    if inverse * facts[LONGEST] < 1:
        return False
    length = sqrt((x0 + x1) ** 2 + (y0 + y1) ** 2)
    _put(
        camera,
        facts,
        (x0 + x1) / length,
        (y0 + y1) / length,
        1 / inverse,
        sd / inverse**2 + aside,
        aside,
        out,
    )
    return True


@kernel
def _robot(seen: Floats, camera: Floats, facts: Floats, out: Floats) -> bool:
    """By its nearest foot. If that is below the image, it is nearer than the image's edge."""
    x, y, rise = ray(camera, (seen[4] + seen[6]) / 2, seen[7])
    reach, size = camera[Z] / max(-rise, 1e-3), facts[ROBOT_RADIUS]
    sd = facts[PITCH_SD] * (reach * reach / camera[Z] + camera[Z])
    if seen[7] >= 2 * camera[MIDDLE_Y]:
        if reach > _OBSTACLE_RANGE + size:
            return False
        reach, sd = 0.6 * reach, 0.3 * reach
    if seen[1] != NONE and seen[2] * (reach + size) ** 2 < _LEAST_UNIFORM * camera[FOCAL_X] * camera[FOCAL_Y]:
        return False
    _put(camera, facts, x, y, reach + size, sd + size / 2, size / 2, out)
    return bool(reach < (_OBSTACLE_RANGE if seen[1] == NONE else facts[ROBOT_RANGE]))


@kernel
def _line(seen: Floats, camera: Floats, facts: Floats, out: Floats) -> bool:
    """The part that is within range."""
    (x0, y0), (x1, y1) = ground(camera, seen[4], seen[5]), ground(camera, seen[6], seen[7])
    near, far = sqrt(x0 * x0 + y0 * y0), sqrt(x1 * x1 + y1 * y1)
    if near > far:
        x0, y0, near, x1, y1, far = x1, y1, far, x0, y0, near
    share = 1.0 if far <= facts[LINE_RANGE] else (facts[LINE_RANGE] - near) / (far - near)
    out[4], out[5], out[6], out[7] = x0, y0, x0 + share * (x1 - x0), y0 + share * (y1 - y0)
    return bool(share * sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2) >= _SHORTEST_LINE)
