"""The compiled model of vision and infrared: what each robot can see, and how wrongly it reports it.

All robots are handled in one call. Robots hide what is behind them as upright elliptical cylinders.
"""

from math import asin, atan2, copysign, cos, floor, pi, sin, sqrt, tan

from simsoccer.core.compiled import Floats, Ints, kernel

# Columns of `robots`, which changes every tick.
X, Y, THETA, PAN, TILT, ON_FIELD, SIGHTED, COS, SIN = range(9)  # `look` works out the last two.
EYE_X, EYE_Y, EYE_Z = range(9, 12)  # where an articulated body has its camera; else 0
ROBOT_COLUMNS = 12
# Columns of `models`, one row per robot.
(
    PIVOT_X, PIVOT_Z, REACH, HALF_ACROSS, HALF_UP, BALL_RANGE, LANDMARK_RANGE, ROBOT_RANGE, LINE_RANGE,
    HALF_LENGTH, HALF_WIDTH, HEIGHT, CHEST, HEAD_IR_MIN, HEAD_IR_MAX, CHEST_IR_MIN, CHEST_IR_MAX,
    DIP, DROP, DIP_SIN, DIP_COS, TAN_ACROSS, TAN_UP, FALSE_BALL, INFRARED_SD, DISTANCE_SD, BEARING_SD, MISSED,
) = range(28)  # fmt: skip
MODEL_COLUMNS = 40  # The last three come for each kind of sighting, from BALL to LINE, 3 columns apart.
# Columns of `landmarks`: a box that faces the camera, and must be wholly in view.
MARK_X, MARK_Y, MARK_Z, MARK_HALF_WIDTH, MARK_HALF_HEIGHT = range(5)
# Which landmark it is, and for a round post which it is taken for if its side cannot be told, else -1.
MARK_SURE, MARK_UNSURE = 5, 6
MARK_COLUMNS = 7
# A row of the output is (kind, which, four values). A robot's rows end with its RANGES.
BALL, LANDMARK, ROBOT, GAP, LINE, RANGES = range(6)
ROW = 6
# Bearing, half angle, distance, height and index; and, to spare trigonometry, the offset from the camera
# and the distance times the half angle's cosine.
SHADOW_COLUMNS = 8
CAMERA_COLUMNS = 13  # as `_aim` lists them

_NARROWEST_GAP = 0.02  # rad
_SHORTEST_LINE = 0.15  # m
_CROSSBAR = 0.15  # m of it that must show beside a post


@kernel
def look(
    robots: Floats,
    ball_x: float,
    ball_y: float,
    ball_radius: float,
    models: Floats,
    landmarks: Floats,
    goals: Floats,
    lines: Floats,
    walls: Floats,
    normals: Floats,
    uniforms: Floats,
    used: Ints,
    shadows: Floats,
    cameras: Floats,
    out: Floats,
) -> int:
    """Fill `out` with every robot's sightings, and give the number of rows.

    `goals` and `lines` hold (x0, y0, x1, y1); `walls` also a radius. Robot i takes its chances from
    `normals[i]` and `uniforms[i]`, from `used[i]` on. `shadows` and `cameras` are scratch space.
    """
    camera, lower, rows = cameras[0], cameras[1], 0
    for robot in robots:
        robot[COS], robot[SIN] = cos(robot[THETA]), sin(robot[THETA])
    for me in range(robots.shape[0]):
        robot, model = robots[me], models[me]
        _aim(camera, robot, model, 0.0, 0.0)
        normal, uniform = normals[me], uniforms[me]
        cursor = used[me]
        if robot[SIGHTED]:
            near = shadows[: _cast_shadows(shadows, camera, robots, models, me)]
            rows, cursor = _see_ball(
                out, rows, cursor, normal, uniform, camera, robot, model, near, ball_x, ball_y, ball_radius
            )
            rows, cursor = _see_landmarks(
                out, rows, cursor, normal, uniform, camera, robot, model, near, landmarks
            )
            rows, cursor = _see_robots(out, rows, cursor, normal, uniform, camera, robot, model, near, robots)
            rows, cursor = _see_gaps(out, rows, cursor, normal, uniform, camera, robot, model, near, goals)
            rows, cursor = _see_lines(out, rows, cursor, normal, uniform, camera, robot, model, near, lines)
            if model[DIP]:
                _aim(lower, robot, model, model[DIP], model[DROP])
                rows, cursor = _see_lines(
                    out, rows, cursor, normal, uniform, lower, robot, model, near, lines
                )
        head = _beam(camera[0], camera[1], camera[2], camera[3], camera[4], camera[5], camera[6],
                     robots, models, me, walls, ball_x, ball_y, ball_radius)  # fmt: skip
        c, s = robot[COS], robot[SIN]
        chest = _beam(robot[X] + c * model[CHEST], robot[Y] + s * model[CHEST], ball_radius, c, s, 1.0, 0.0,
                      robots, models, me, walls, ball_x, ball_y, ball_radius)  # fmt: skip
        head *= max(0.1, 1 + model[INFRARED_SD] * normal[cursor])
        chest *= max(0.1, 1 + model[INFRARED_SD] * normal[cursor + 1])
        head = min(max(head, model[HEAD_IR_MIN]), model[HEAD_IR_MAX])
        chest = min(max(chest, model[CHEST_IR_MIN]), model[CHEST_IR_MAX])
        rows = _put(out, rows, RANGES, 0, head, chest, 0.0, 0.0)
        used[me] = cursor + 2
    return rows


@kernel
def _put(out: Floats, row: int, kind: int, which: int, a: float, b: float, c: float, d: float) -> int:
    at = row * ROW
    out[at], out[at + 1], out[at + 2], out[at + 3], out[at + 4], out[at + 5] = kind, which, a, b, c, d
    return row + 1


@kernel
def _wrap(angle: float) -> float:
    return angle - 2 * pi * floor(angle / (2 * pi) + 0.5)


@kernel
def _length(x: float, y: float) -> float:
    return sqrt(x * x + y * y)


@kernel
def _aim(camera: Floats, robot: Floats, model: Floats, dip: float, drop: float) -> None:
    """x, y, z; cosine and sine of the yaw, and of the pitch; tangents of the half views; the yaw.

    Then, for any lower camera, the sine and cosine of its dip, and its drop.
    """
    yaw = robot[THETA] + robot[PAN]
    c, s, level, rise = cos(yaw), sin(yaw), cos(robot[TILT] - dip), sin(robot[TILT] - dip)
    camera[0] = robot[X] + model[PIVOT_X] * robot[COS] + model[REACH] * level * c
    camera[1] = robot[Y] + model[PIVOT_X] * robot[SIN] + model[REACH] * level * s
    camera[2] = model[PIVOT_Z] + model[REACH] * rise - drop
    if robot[EYE_Z]:
        camera[0], camera[1], camera[2] = robot[EYE_X], robot[EYE_Y], robot[EYE_Z] - drop
    camera[3], camera[4], camera[5], camera[6] = c, s, level, rise
    camera[7], camera[8], camera[9] = model[TAN_ACROSS], model[TAN_UP], yaw
    camera[10], camera[11], camera[12] = model[DIP_SIN], model[DIP_COS], model[DROP]


@kernel
def _to_camera(camera: Floats, x: float, y: float, z: float) -> tuple[float, float, float]:
    """A point's depth along the line of sight, and how far it is to the left of it and above it."""
    dx, dy, dz = x - camera[0], y - camera[1], z - camera[2]
    ahead = camera[3] * dx + camera[4] * dy
    return (
        camera[5] * ahead + camera[6] * dz,
        camera[3] * dy - camera[4] * dx,
        camera[5] * dz - camera[6] * ahead,
    )


@kernel
def _in_view(camera: Floats, x: float, y: float, z: float, half_width: float, half_height: float) -> bool:
    """Of either camera."""
    depth, left, up = _to_camera(camera, x, y, z)
    if camera[10] and up < -depth * camera[8]:
        depth, left, up = _to_camera(camera, x, y, z + camera[12])
        depth, up = camera[11] * depth - camera[10] * up, camera[10] * depth + camera[11] * up
    return bool(
        depth > 0
        and abs(left) + half_width <= depth * camera[7]
        and abs(up) + half_height <= depth * camera[8]
    )


@kernel
def _post_in_view(camera: Floats, x: float, y: float, middle: float) -> bool:
    """Whether the foot, the middle or the top of a round post shows."""
    return (
        _in_view(camera, x, y, 0.2 * middle, 0.0, 0.0)
        or _in_view(camera, x, y, middle, 0.0, 0.0)
        or _in_view(camera, x, y, 1.8 * middle, 0.0, 0.0)
    )


@kernel
def _bearing(camera: Floats, x: float, y: float) -> float:
    """From the camera, relative to its yaw."""
    dx, dy = x - camera[0], y - camera[1]
    return atan2(camera[3] * dy - camera[4] * dx, camera[3] * dx + camera[4] * dy)


@kernel
def _cast_shadows(shadows: Floats, camera: Floats, robots: Floats, models: Floats, me: int) -> int:
    """List the robots that are in front of the camera."""
    count = 0
    for other in range(robots.shape[0]):
        robot, model = robots[other], models[other]
        dx, dy = robot[X] - camera[0], robot[Y] - camera[1]
        ahead, left = camera[3] * dx + camera[4] * dy, camera[3] * dy - camera[4] * dx
        if other == me or not robot[ON_FIELD] or ahead < 0 or abs(left) > 2 * ahead + model[HALF_LENGTH]:
            continue
        distance = max(sqrt(dx * dx + dy * dy), 1e-6)
        c, s = robot[COS], robot[SIN]
        along, across = (c * dx + s * dy) / distance, (c * dy - s * dx) / distance
        half = sqrt((model[HALF_LENGTH] * across) ** 2 + (model[HALF_WIDTH] * along) ** 2)
        shadow = shadows[count]
        shadow[0], shadow[1], shadow[2] = atan2(left, ahead), asin(min(half / distance, 1.0)), distance
        shadow[3], shadow[4], shadow[5], shadow[6] = model[HEIGHT], other, dx, dy
        shadow[7] = sqrt(max(distance * distance - half * half, 0.0))
        count += 1
    return count


@kernel
def _hidden(camera: Floats, shadows: Floats, x: float, y: float, z: float) -> bool:
    if shadows.shape[0] == 0:
        return False
    dx, dy = x - camera[0], y - camera[1]
    distance = _length(dx, dy)
    for shadow in shadows:
        behind = shadow[2] < distance - 1e-6 and dx * shadow[5] + dy * shadow[6] > distance * shadow[7]
        if behind and camera[2] + (z - camera[2]) * shadow[2] / distance < shadow[3]:
            return True
    return False


@kernel
def _measure(
    robot: Floats, model: Floats, kind: int, x: float, y: float, first: float, second: float
) -> tuple[float, float]:
    """Distance and bearing from the body, off by `first` and `second` standard deviations."""
    dx, dy = x - robot[X], y - robot[Y]
    distance = sqrt(dx * dx + dy * dy) * max(0.1, 1 + model[DISTANCE_SD + 3 * kind] * first)
    return distance, _wrap(atan2(dy, dx) - robot[THETA] + model[BEARING_SD + 3 * kind] * second)


@kernel
def _report(
    out: Floats, rows: int, cursor: int, normal: Floats, uniform: Floats,
    robot: Floats, model: Floats, kind: int, which: int, x: float, y: float,
) -> tuple[int, int]:  # fmt: skip
    """Report something that is in plain view, unless vision misses it."""
    if uniform[cursor] >= model[MISSED + 3 * kind]:
        distance, bearing = _measure(robot, model, kind, x, y, normal[cursor], normal[cursor + 1])
        share, bearing_sd = model[DISTANCE_SD + 3 * kind], model[BEARING_SD + 3 * kind]
        rows = _put(out, rows, kind, which, distance, bearing, distance * share, bearing_sd)
    return rows, cursor + 2


@kernel
def _see_ball(
    out: Floats, rows: int, cursor: int, normal: Floats, uniform: Floats,
    camera: Floats, robot: Floats, model: Floats, shadows: Floats, x: float, y: float, radius: float,
) -> tuple[int, int]:  # fmt: skip
    """The ball is recognised while its centre, and so about half of it, shows."""
    before = rows
    in_range = _length(x - robot[X], y - robot[Y]) <= model[BALL_RANGE]
    if in_range and _in_view(camera, x, y, radius, 0.0, 0.0) and not _hidden(camera, shadows, x, y, radius):
        rows, cursor = _report(out, rows, cursor, normal, uniform, robot, model, BALL, 0, x, y)
    if rows == before and uniform[cursor] < model[FALSE_BALL]:
        # Something orange, somewhere in the image, taken for a ball on the carpet.
        bearing = camera[9] + model[HALF_ACROSS] * (2 * uniform[cursor + 1] - 1)
        lowest, highest = model[HALF_UP] - robot[TILT], -model[HALF_UP] - robot[TILT]
        if lowest > 0.02:
            nearest = (camera[2] - radius) / tan(min(lowest, pi / 2))
            farthest = min((camera[2] - radius) / tan(max(highest, 1e-3)), model[BALL_RANGE])
            distance = nearest + uniform[cursor + 2] * (farthest - nearest)
            x, y = camera[0] + distance * cos(bearing), camera[1] + distance * sin(bearing)
            distance, bearing = _measure(robot, model, BALL, x, y, 0.0, 0.0)
            rows = _put(
                out, rows, BALL, 0, distance, bearing, distance * model[DISTANCE_SD], model[BEARING_SD]
            )
        cursor += 2
    return rows, cursor + 1


@kernel
def _see_landmarks(
    out: Floats, rows: int, cursor: int, normal: Floats, uniform: Floats,
    camera: Floats, robot: Floats, model: Floats, shadows: Floats, landmarks: Floats,
) -> tuple[int, int]:  # fmt: skip
    for mark in landmarks:
        x, y, z, which = mark[MARK_X], mark[MARK_Y], mark[MARK_Z], int(mark[MARK_SURE])
        if mark[MARK_UNSURE] < 0:
            shows = _in_view(camera, x, y, z, mark[MARK_HALF_WIDTH], mark[MARK_HALF_HEIGHT])
        else:
            shows = _post_in_view(camera, x, y, z)
            other = _post_in_view(camera, x, -y, z) and not _hidden(camera, shadows, x, -y, z)
            if not (other or _in_view(camera, x, y - copysign(_CROSSBAR, y), 2 * z, 0.0, 0.0)):
                which = int(mark[MARK_UNSURE])
        if (
            shows
            and _length(x - robot[X], y - robot[Y]) <= model[LANDMARK_RANGE if z else LINE_RANGE]
            and not _hidden(camera, shadows, x, y, z - mark[MARK_HALF_HEIGHT] / 2)
        ):
            rows, cursor = _report(out, rows, cursor, normal, uniform, robot, model, LANDMARK, which, x, y)
    return rows, cursor


@kernel
def _see_robots(
    out: Floats, rows: int, cursor: int, normal: Floats, uniform: Floats,
    camera: Floats, robot: Floats, model: Floats, shadows: Floats, robots: Floats,
) -> tuple[int, int]:  # fmt: skip
    for shadow in shadows:
        which = int(shadow[4])
        x, y, half_height = robots[which, X], robots[which, Y], shadow[3] / 2
        if (
            shadow[2] <= model[ROBOT_RANGE]
            and _in_view(camera, x, y, half_height, 0.0, -half_height / 2)
            and not _hidden(camera, shadows, x, y, half_height)
        ):
            rows, cursor = _report(out, rows, cursor, normal, uniform, robot, model, ROBOT, which, x, y)
    return rows, cursor


@kernel
def _clip(low: float, high: float, start: float, stop: float) -> tuple[float, float]:
    """Narrow [low, high] to where a value that runs from `start` at 0 to `stop` at 1 is not negative."""
    if start < 0 and stop < 0:
        return 1.0, 0.0
    if start < 0:
        return max(low, start / (start - stop)), high
    if stop < 0:
        return low, min(high, start / (start - stop))
    return low, high


@kernel
def _piece_in_view(camera: Floats, line: Floats, z: float, farthest: float) -> tuple[float, float]:
    """From and to which share of its length a level line is in view. Empty if the first is the greater."""
    depth0, left0, up0 = _to_camera(camera, line[0], line[1], z)
    depth1, left1, up1 = _to_camera(camera, line[2], line[3], z)
    if depth0 <= 0 and depth1 <= 0:
        return 1.0, 0.0
    low, high = _clip(0.0, 1.0, farthest - depth0, farthest - depth1)
    for sign in (-1.0, 1.0):
        low, high = _clip(low, high, depth0 * camera[7] + sign * left0, depth1 * camera[7] + sign * left1)
        low, high = _clip(low, high, depth0 * camera[8] + sign * up0, depth1 * camera[8] + sign * up1)
    return low, high


@kernel
def _along(line: Floats, share: float) -> tuple[float, float]:
    return line[0] + share * (line[2] - line[0]), line[1] + share * (line[3] - line[1])


@kernel
def _see_gaps(
    out: Floats, rows: int, cursor: int, normal: Floats, uniform: Floats,
    camera: Floats, robot: Floats, model: Floats, shadows: Floats, goals: Floats,
) -> tuple[int, int]:  # fmt: skip
    """The stretches of each goal's mouth that no robot covers, at the height in the goal's last column."""
    for which in range(goals.shape[0]):
        mouth = goals[which]
        low, high = _piece_in_view(camera, mouth, mouth[4], model[LANDMARK_RANGE])
        if low >= high or (abs(camera[0]) > abs(mouth[0]) and camera[0] * mouth[0] > 0):
            continue
        cursor += 1
        if uniform[cursor - 1] < model[MISSED + 3 * GAP]:
            continue
        (x0, y0), (x1, y1) = _along(mouth, low), _along(mouth, high)
        first, second = _bearing(camera, x0, y0), _bearing(camera, x1, y1)
        edge, last = min(first, second), max(first, second)
        reach = max(_length(x0 - camera[0], y0 - camera[1]), _length(x1 - camera[0], y1 - camera[1])) + 0.2
        error = model[BEARING_SD + 3 * GAP] * normal[cursor - 1]  # One for all gaps: the head shakes.
        for _ in range(shadows.shape[0] + 1):  # Sweep from right to left, a shadow at a time.
            until, resume = last, last
            for shadow in shadows:
                if shadow[2] < reach and shadow[0] + shadow[1] > edge and shadow[0] - shadow[1] < until:
                    until, resume = shadow[0] - shadow[1], shadow[0] + shadow[1]
            if until - edge > _NARROWEST_GAP:
                left = _bearing_at_goal(camera, robot, mouth[0], until) + error
                right = _bearing_at_goal(camera, robot, mouth[0], edge) + error
                rows = _put(out, rows, GAP, which, left, min(left, right), 0.0, 0.0)
            edge = resume
            if edge >= last:
                break
    return rows, cursor


@kernel
def _bearing_at_goal(camera: Floats, robot: Floats, goal_x: float, bearing: float) -> float:
    """The bearing from the body of the point on the goal line that the camera has at `bearing`."""
    y = camera[1] + (goal_x - camera[0]) * tan(camera[9] + bearing)
    return _wrap(atan2(y - robot[Y], goal_x - robot[X]) - robot[THETA])


@kernel
def _see_lines(
    out: Floats, rows: int, cursor: int, normal: Floats, uniform: Floats,
    camera: Floats, robot: Floats, model: Floats, shadows: Floats, lines: Floats,
) -> tuple[int, int]:  # fmt: skip
    for line in lines:
        low, high = _piece_in_view(camera, line, 0.0, model[LINE_RANGE])
        if low >= high:
            continue
        (x0, y0), (x1, y1) = _along(line, low), _along(line, high)
        if _length(x1 - x0, y1 - y0) < _SHORTEST_LINE or _hidden(
            camera, shadows, (x0 + x1) / 2, (y0 + y1) / 2, 0.0
        ):
            continue
        if uniform[cursor] >= model[MISSED + 3 * LINE]:
            x0, y0 = _line_end(robot, model, x0, y0, normal[cursor], normal[cursor + 1])
            x1, y1 = _line_end(robot, model, x1, y1, normal[cursor + 2], normal[cursor + 3])
            rows = _put(out, rows, LINE, 0, x0, y0, x1, y1)
        cursor += 4
    return rows, cursor


@kernel
def _line_end(
    robot: Floats, model: Floats, x: float, y: float, first: float, second: float
) -> tuple[float, float]:
    """As `_measure`, but as a point in the robot's frame."""
    dx, dy = x - robot[X], y - robot[Y]
    x, y = robot[COS] * dx + robot[SIN] * dy, robot[COS] * dy - robot[SIN] * dx
    scale, turn = max(0.1, 1 + model[DISTANCE_SD + 3 * LINE] * first), model[BEARING_SD + 3 * LINE] * second
    c, s = scale * cos(turn), scale * sin(turn)
    return c * x - s * y, s * x + c * y


@kernel
def _beam(
    x: float, y: float, z: float, c: float, s: float, level: float, rise: float,
    robots: Floats, models: Floats, me: int, walls: Floats, ball_x: float, ball_y: float, ball_radius: float,
) -> float:  # fmt: skip
    """How far a beam goes. (c, s) is its direction on the ground; `level` and `rise` give its pitch."""
    nearest = z / -rise if rise < -1e-6 else 1e3
    dx, dy, dz = ball_x - x, ball_y - y, ball_radius - z
    along = level * (c * dx + s * dy) + rise * dz
    inside = ball_radius**2 - (dx * dx + dy * dy + dz * dz - along * along)
    if along > 0 and inside > 0:
        nearest = min(nearest, max(0.0, along - sqrt(inside)))
    if level < 1e-3:
        return nearest
    for other in range(robots.shape[0]):
        if other != me and robots[other, ON_FIELD]:
            radius = (models[other, HALF_LENGTH] + models[other, HALF_WIDTH]) / 2
            length = _to_circle(robots[other, X] - x, robots[other, Y] - y, c, s, radius) / level
            if length < nearest and z + rise * length < models[other, HEIGHT]:
                nearest = length
    for wall in walls:  # x0, y0, x1, y1, radius, height
        side0, side1 = c * (wall[1] - y) - s * (wall[0] - x), c * (wall[3] - y) - s * (wall[2] - x)
        if min(side0, side1) >= wall[4] or max(side0, side1) <= -wall[4]:
            continue
        length = _to_circle(wall[0] - x, wall[1] - y, c, s, wall[4])
        length = min(length, _to_circle(wall[2] - x, wall[3] - y, c, s, wall[4]))
        if side0 * side1 < 0:
            hit_x, hit_y = _along(wall, side0 / (side0 - side1))
            ahead = c * (hit_x - x) + s * (hit_y - y)
            length = min(length, ahead) if ahead > 0 else length
        if length / level < nearest and z + rise * length / level < wall[5]:
            nearest = length / level
    return nearest


@kernel
def _to_circle(dx: float, dy: float, c: float, s: float, radius: float) -> float:
    along, aside = c * dx + s * dy, c * dy - s * dx
    if along <= 0 or abs(aside) >= radius:
        return 1e3
    return max(0.0, along - sqrt(radius * radius - aside * aside))
