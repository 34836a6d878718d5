"""From places in the image to distances and bearings, each with its error.

What cannot be as large as it looks where it is seen is refused here. Errors are worked out for the inverse of
a distance, in which sizes and angles below the horizon are linear.
"""

from math import atan2, cos, exp, sin, sqrt

from simsoccer.agents.vision.colours import NONE
from simsoccer.agents.vision.frame import (
    BALL,
    BEACON,
    FAINT_BEACON,
    GAP,
    LINE,
    MOUTH,
    POST,
    ROBOT,
    Found,
    FoundBall,
)
from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, columns, records, width

_Triple = tuple[float, float, float]

_GATE = 3.5  # standard deviations by which size and place may disagree
_SHORTEST_LINE = 0.2  # m
_LEAST_UNIFORM = 0.002  # m^2 in view
_OBSTACLE_RANGE = 0.6  # m
_FAINT_SD = 0.06  # of its size, on top of any beacon's error
_POST_SD = 0.08  # m; from afar, a side wall's back is taken for its front


class Camera(Record):
    """A `CameraPose`, and the image's middle and focal lengths in pixels."""

    x: float
    y: float
    z: float
    yaw: float
    pitch: float
    roll: float
    middle_x: float
    middle_y: float
    focal_x: float
    focal_y: float


class _Axis(Record):
    x: float
    y: float
    z: float


class _TurnedCamera(Camera):
    """With the axes that `measure` works out."""

    ahead: _Axis
    left: _Axis
    up: _Axis


class Facts(Record):
    """Lengths in m from the league and the robot, and then those `VisionParams` of the same names."""

    ball_radius: float
    goal_width: float
    goal_height: float
    robot_radius: float
    ball_range: float
    longest: float  # distance at which anything is believed
    robot_range: float
    line_range: float
    pitch_sd: float
    bearing_sd: float
    size_sd: float
    edge_sd: float
    ball_confidence: float


class _Measured(Record):
    """A `Found`, on the ground.

    Most have distance, bearing and their standard deviations in a, b, c and d. A gap has its left and right
    bearing, and a line its two ends.
    """

    kind: float
    colour: float
    detail: float
    confidence: float
    a: float
    b: float
    c: float
    d: float


CAMERA_SIZE, CAMERA_GIVEN, ROW = width(_TurnedCamera), columns(Camera, "x", "focal_y"), width(_Measured)


def given_camera(row: Floats) -> Camera:
    return Camera(*row[CAMERA_GIVEN].tolist())


@kernel
def measure(
    found_table: Floats, count: int, camera_row: Floats, fact_row: Floats, bands: Floats, out: Floats
) -> int:
    """Fill the flat `out`, and give its rows. A refused row of `found_table` loses its confidence.

    `bands[top, bottom]` holds a beacon's height of one band, and that at which the two meet.
    """
    found, balls = records(found_table, Found), records(found_table, FoundBall)
    camera, facts = records(camera_row, _TurnedCamera)[0], records(fact_row, Facts)[0]
    _turn(camera)
    rows, ball, best, credible = 0, -1, 0.0, True
    for index in range(count):
        seen, row = found[index], records(out, _Measured)[rows]
        kind = seen.kind
        row.kind, row.colour, row.detail, row.confidence = kind, seen.colour, seen.detail, seen.confidence
        if kind == BALL:
            good = (
                _ball(balls[index], camera, facts, row)
                and row.confidence * balls[index].radius ** 0.25 > best
            )
            if good:
                if ball >= 0:
                    found[ball].confidence = 0.0
                ball, best = index, row.confidence * balls[index].radius ** 0.25
        elif kind in (BEACON, FAINT_BEACON):
            row.kind = BEACON
            top, bottom = int(seen.colour), int(seen.detail)
            band, junction = bands[top, bottom, 0], bands[top, bottom, 1]
            whole = seen.y0 > 0.5 and seen.y1 < 2 * camera.middle_y - 0.5
            good = band > 0 and whole and _upright(seen, camera, facts, 2 * band, junction, 0.01, row)
        elif kind in (MOUTH, POST):
            tall, aside = facts.goal_height, _POST_SD if kind == POST else 1.3 * _POST_SD
            good = (
                seen.detail != 0
                and seen.y1 > seen.y0
                and _upright(seen, camera, facts, tall, tall / 2, aside, row)
            )
            if kind == MOUTH:  # What is wholly in view must have a goal's shape, or its posts are none.
                shape = seen.detail / max(seen.y1 - seen.y0, 1.0) * tall / facts.goal_width
                credible = shape <= 0 or seen.y1 == seen.y0 or (good and 0.5 < shape < 1.6)
                good &= shape > 0.65 or -1.4 < shape < -1.0
            good &= credible
        elif kind == ROBOT:
            good = _robot(seen, camera, facts, row)
        elif kind == GAP:
            (x0, y0), (x1, y1) = _ground(camera, seen.x0, seen.y0), _ground(camera, seen.x1, seen.y1)
            row.a = atan2(y0, x0)
            row.b, good = min(atan2(y1, x1), row.a), credible or row.a - atan2(y1, x1) > 0.2
        elif kind == LINE:
            good = _line(seen, camera, facts, row)
        else:
            continue
        if good:
            rows += 1
        else:
            seen.confidence = 0.0
    return rows


@kernel
def ray(camera: Floats, column: float, row: float) -> _Triple:
    """`_ray`, for a camera that `measure` has had."""
    return _ray(records(camera, _TurnedCamera)[0], column, row)


@kernel
def ground(camera: Floats, column: float, row: float) -> tuple[float, float]:
    """`_ground`, likewise."""
    return _ground(records(camera, _TurnedCamera)[0], column, row)


@kernel
def _turn(camera: _TurnedCamera) -> None:
    """Note the camera's axes: ahead, left and up."""
    c, s, level, rise = cos(camera.yaw), sin(camera.yaw), cos(camera.pitch), sin(camera.pitch)
    ahead, left, up = (c * level, s * level, rise), (-s, c, 0.0), (-c * rise, -s * rise, level)
    c, s = cos(camera.roll), sin(camera.roll)
    camera.ahead.x, camera.ahead.y, camera.ahead.z = ahead
    _mix(camera.left, c, left, s, up)
    _mix(camera.up, c, up, -s, left)


@kernel
def _mix(axis: _Axis, p: float, a: _Triple, q: float, b: _Triple) -> None:
    axis.x, axis.y, axis.z = p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@kernel
def _ray(camera: _TurnedCamera, column: float, row: float) -> tuple[float, float, float]:
    """The direction of a place in the image: a unit vector on the ground, and the rise for each metre."""
    left, up = (camera.middle_x - column) / camera.focal_x, (camera.middle_y - row) / camera.focal_y
    x = camera.ahead.x + left * camera.left.x + up * camera.up.x
    y = camera.ahead.y + left * camera.left.y + up * camera.up.y
    z = camera.ahead.z + left * camera.left.z + up * camera.up.z
    level = max(sqrt(x * x + y * y), 1e-9)
    return x / level, y / level, z / level


@kernel
def _ground(camera: _TurnedCamera, column: float, row: float) -> tuple[float, float]:
    """Where on the ground a place in the image is; far off, if it is not below the horizon."""
    x, y, rise = _ray(camera, column, row)
    reach = camera.z / max(-rise, 0.01)
    return camera.x + reach * x, camera.y + reach * y


@kernel
def _put(
    camera: _TurnedCamera,
    facts: Facts,
    x: float,
    y: float,
    reach: float,
    sd: float,
    aside: float,
    out: _Measured,
) -> None:
    """Something `reach` from the camera along (x, y), give or take `sd` that way and `aside` across, in m."""
    x, y = camera.x + reach * x, camera.y + reach * y
    distance = max(sqrt(x * x + y * y), 1e-3)
    out.a, out.b, out.c = distance, atan2(y, x), sd + 0.01
    out.d = sqrt(facts.bearing_sd**2 + (aside / distance) ** 2)


@kernel
def _ball(seen: FoundBall, camera: _TurnedCamera, facts: Facts, out: _Measured) -> bool:
    """Its size gives one distance and its place on the ground another. Each counts by its precision."""
    x, y, rise = _ray(camera, seen.x, seen.y)
    level, radius, outline = 1 / sqrt(1 + rise * rise), facts.ball_radius, seen.outline
    drop = camera.z - radius
    by_size = sin(seen.angle) / radius
    blur = facts.edge_sd / (2 * camera.focal_x * radius)
    size_sd = (by_size * facts.size_sd + blur) / max(outline, 0.15)
    # Near the chest, a small error in the camera's height matters more than one in its pitch.
    dip_sd = facts.pitch_sd + 0.006 * by_size + (0.0 if outline else 0.3)
    error, variance = -rise * level - drop * by_size, (drop * size_sd) ** 2 + dip_sd**2
    if error * error > _GATE**2 * variance:
        return False
    inverse = by_size + error * drop * size_sd**2 / variance
    if inverse * facts.ball_range < 1:
        return False
    sd = size_sd * dip_sd / sqrt(variance) / inverse**2
    _put(camera, facts, x, y, level / inverse, sd, 0.005 if outline else 0.02, out)
    out.confidence *= exp(-error * error / (8 * variance))
    return bool(out.confidence >= facts.ball_confidence)


@kernel
def _upright(
    seen: Found,
    camera: _TurnedCamera,
    facts: Facts,
    height: float,
    middle: float,
    aside: float,
    out: _Measured,
) -> bool:
    """Something of known `height`, whose middle is `middle` above the ground."""
    x0, y0, top = _ray(camera, seen.x0, seen.y0)
    x1, y1, foot = _ray(camera, seen.x1, seen.y1)
    if seen.kind == POST and abs(seen.detail) == 2:  # Only its foot is in view.
        inverse, sd = -foot / camera.z, facts.pitch_sd * (1 + foot * foot) / camera.z
        sd += inverse * facts.size_sd
        if sd > 0.35 * inverse or top < foot + 0.03:
            return False
    else:
        inverse = (top - foot) / height
        sd = inverse * facts.size_sd + facts.edge_sd / (camera.focal_y * height)
        if seen.kind == FAINT_BEACON:
            sd += _FAINT_SD * inverse
        error = (top + foot) / 2 - (middle - camera.z) * inverse
        if error**2 > _GATE**2 * (
            facts.pitch_sd**2 + ((middle - camera.z) * sd) ** 2 + (0.01 * inverse) ** 2
        ):
            return False
    if inverse * facts.longest < 1:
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
def _robot(seen: Found, camera: _TurnedCamera, facts: Facts, out: _Measured) -> bool:
    """By its nearest foot. If that is below the image, it is nearer than the image's edge."""
    x, y, rise = _ray(camera, (seen.x0 + seen.x1) / 2, seen.y1)
    reach, size = camera.z / max(-rise, 1e-3), facts.robot_radius
    sd = facts.pitch_sd * (reach * reach / camera.z + camera.z)
    if seen.y1 >= 2 * camera.middle_y:
        if reach > _OBSTACLE_RANGE + size:
            return False
        reach, sd = 0.6 * reach, 0.3 * reach
    if (
        seen.colour != NONE
        and seen.detail * (reach + size) ** 2 < _LEAST_UNIFORM * camera.focal_x * camera.focal_y
    ):
        return False
    _put(camera, facts, x, y, reach + size, sd + size / 2, size / 2, out)
    return bool(reach < (_OBSTACLE_RANGE if seen.colour == NONE else facts.robot_range))


@kernel
def _line(seen: Found, camera: _TurnedCamera, facts: Facts, out: _Measured) -> bool:
    """The part that is within range."""
    (x0, y0), (x1, y1) = _ground(camera, seen.x0, seen.y0), _ground(camera, seen.x1, seen.y1)
    near, far = sqrt(x0 * x0 + y0 * y0), sqrt(x1 * x1 + y1 * y1)
    if near > far:
        x0, y0, near, x1, y1, far = x1, y1, far, x0, y0, near
    share = 1.0 if far <= facts.line_range else (facts.line_range - near) / (far - near)
    out.a, out.b, out.c, out.d = x0, y0, x0 + share * (x1 - x0), y0 + share * (y1 - y0)
    return bool(share * sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2) >= _SHORTEST_LINE)
