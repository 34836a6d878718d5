"""The compiled model of vision and infrared: what each robot can see, and how wrongly it reports it.

All robots are handled in one call. Robots hide what is behind them as upright elliptical cylinders.
"""

from collections.abc import Sequence
from math import asin, atan2, copysign, cos, floor, pi, sin, sqrt, tan

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import records
from simsoccer.sensors.sight_records import (
    BALL,
    GAP,
    LANDMARK,
    LINE,
    RANGES,
    ROBOT,
    Camera,
    Errors,
    Goal,
    Landmark,
    Line,
    Model,
    Report,
    Robot,
    Shadow,
    Wall,
)

_NARROWEST_GAP = 0.02  # rad
_SHORTEST_LINE = 0.15  # m
_CROSSBAR = 0.15  # m of it that must show beside a post


@kernel
def look(
    robot_table: Floats, ball_x: float, ball_y: float, ball_radius: float, model_table: Floats,
    landmark_table: Floats, goal_table: Floats, line_table: Floats, wall_table: Floats,
    normals: Floats, uniforms: Floats, used: Ints,
    shadow_table: Floats, camera_table: Floats, report_table: Floats,
) -> int:  # fmt: skip
    """Fill `report_table` with every robot's sightings, and give the number of rows.

    Robot i takes its chances from `normals[i]` and `uniforms[i]`, from `used[i]` on. The tables of shadows
    and cameras are scratch space.
    """
    robots, models = records(robot_table, Robot), records(model_table, Model)
    landmarks, goals = records(landmark_table, Landmark), records(goal_table, Goal)
    lines, walls = records(line_table, Line), records(wall_table, Wall)
    shadows, cameras = records(shadow_table, Shadow), records(camera_table, Camera)
    out, camera, lower, rows = records(report_table, Report), cameras[0], cameras[1], 0
    for robot in robots:
        robot.cos, robot.sin = cos(robot.theta), sin(robot.theta)
    for me in range(len(robots)):
        robot, model = robots[me], models[me]
        _aim(camera, robot, model, 0.0, 0.0)
        normal, uniform = normals[me], uniforms[me]
        cursor = used[me]
        if robot.sighted:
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
            if model.dip:
                _aim(lower, robot, model, model.dip, model.drop)
                rows, cursor = _see_lines(
                    out, rows, cursor, normal, uniform, lower, robot, model, near, lines
                )
        head = _beam(
            camera.x, camera.y, camera.z, camera.cos_yaw, camera.sin_yaw, camera.cos_pitch, camera.sin_pitch,
            robots, models, me, walls, ball_x, ball_y, ball_radius,
        )  # fmt: skip
        c, s = robot.cos, robot.sin
        chest = _beam(robot.x + c * model.chest, robot.y + s * model.chest, ball_radius, c, s, 1.0, 0.0,
                      robots, models, me, walls, ball_x, ball_y, ball_radius)  # fmt: skip
        head *= max(0.1, 1 + model.infrared_sd * normal[cursor])
        chest *= max(0.1, 1 + model.infrared_sd * normal[cursor + 1])
        head = min(max(head, model.head_ir_min), model.head_ir_max)
        chest = min(max(chest, model.chest_ir_min), model.chest_ir_max)
        rows = _put(out, rows, RANGES, 0, head, chest, 0.0, 0.0)
        used[me] = cursor + 2
    return rows


@kernel
def _put(
    out: Sequence[Report], row: int, kind: int, which: int, a: float, b: float, c: float, d: float
) -> int:
    report = out[row]
    report.kind, report.which, report.a, report.b, report.c, report.d = kind, which, a, b, c, d
    return row + 1


@kernel
def _wrap(angle: float) -> float:
    return angle - 2 * pi * floor(angle / (2 * pi) + 0.5)


@kernel
def _length(x: float, y: float) -> float:
    return sqrt(x * x + y * y)


@kernel
def _aim(camera: Camera, robot: Robot, model: Model, dip: float, drop: float) -> None:
    """Place a camera that looks down by `dip` from the gaze, and sits lower by `drop`."""
    yaw = robot.theta + robot.pan
    c, s, level, rise = cos(yaw), sin(yaw), cos(robot.tilt - dip), sin(robot.tilt - dip)
    camera.x = robot.x + model.pivot_x * robot.cos + model.reach * level * c
    camera.y = robot.y + model.pivot_x * robot.sin + model.reach * level * s
    camera.z = model.pivot_z + model.reach * rise - drop
    if robot.eye_z:
        camera.x, camera.y, camera.z = robot.eye_x, robot.eye_y, robot.eye_z - drop
    camera.cos_yaw, camera.sin_yaw, camera.cos_pitch, camera.sin_pitch = c, s, level, rise
    camera.tan_across, camera.tan_up, camera.yaw = model.tan_across, model.tan_up, yaw
    camera.dip_sin, camera.dip_cos, camera.drop = model.dip_sin, model.dip_cos, model.drop


@kernel
def _to_camera(camera: Camera, x: float, y: float, z: float) -> tuple[float, float, float]:
    """A point's depth along the line of sight, and how far it is to the left of it and above it."""
    dx, dy, dz = x - camera.x, y - camera.y, z - camera.z
    ahead = camera.cos_yaw * dx + camera.sin_yaw * dy
    return (
        camera.cos_pitch * ahead + camera.sin_pitch * dz,
        camera.cos_yaw * dy - camera.sin_yaw * dx,
        camera.cos_pitch * dz - camera.sin_pitch * ahead,
    )


@kernel
def _in_view(camera: Camera, x: float, y: float, z: float, half_width: float, half_height: float) -> bool:
    """Of either camera."""
    depth, left, up = _to_camera(camera, x, y, z)
    if camera.dip_sin and up < -depth * camera.tan_up:
        depth, left, up = _to_camera(camera, x, y, z + camera.drop)
        depth, up = camera.dip_cos * depth - camera.dip_sin * up, camera.dip_sin * depth + camera.dip_cos * up
    return bool(
        depth > 0
        and abs(left) + half_width <= depth * camera.tan_across
        and abs(up) + half_height <= depth * camera.tan_up
    )


@kernel
def _post_in_view(camera: Camera, x: float, y: float, middle: float) -> bool:
    """Whether the foot, the middle or the top of a round post shows."""
    return (
        _in_view(camera, x, y, 0.2 * middle, 0.0, 0.0)
        or _in_view(camera, x, y, middle, 0.0, 0.0)
        or _in_view(camera, x, y, 1.8 * middle, 0.0, 0.0)
    )


@kernel
def _bearing(camera: Camera, x: float, y: float) -> float:
    """From the camera, relative to its yaw."""
    dx, dy = x - camera.x, y - camera.y
    return atan2(camera.cos_yaw * dy - camera.sin_yaw * dx, camera.cos_yaw * dx + camera.sin_yaw * dy)


@kernel
def _cast_shadows(
    shadows: Sequence[Shadow], camera: Camera, robots: Sequence[Robot], models: Sequence[Model], me: int
) -> int:
    """List the robots that are in front of the camera."""
    count = 0
    for other in range(len(robots)):
        robot, model = robots[other], models[other]
        dx, dy = robot.x - camera.x, robot.y - camera.y
        ahead, left = camera.cos_yaw * dx + camera.sin_yaw * dy, camera.cos_yaw * dy - camera.sin_yaw * dx
        if other == me or not robot.on_field or ahead < 0 or abs(left) > 2 * ahead + model.half_length:
            continue
        distance = max(sqrt(dx * dx + dy * dy), 1e-6)
        c, s = robot.cos, robot.sin
        along, across = (c * dx + s * dy) / distance, (c * dy - s * dx) / distance
        half = sqrt((model.half_length * across) ** 2 + (model.half_width * along) ** 2)
        shadow = shadows[count]
        shadow.bearing, shadow.half_angle, shadow.distance = (
            atan2(left, ahead),
            asin(min(half / distance, 1.0)),
            distance,
        )
        shadow.height, shadow.robot, shadow.dx, shadow.dy = model.height, other, dx, dy
        shadow.tangent = sqrt(max(distance * distance - half * half, 0.0))
        count += 1
    return count


@kernel
def _hidden(camera: Camera, shadows: Sequence[Shadow], x: float, y: float, z: float) -> bool:
    if len(shadows) == 0:
        return False
    dx, dy = x - camera.x, y - camera.y
    distance = _length(dx, dy)
    for shadow in shadows:
        behind = (
            shadow.distance < distance - 1e-6 and dx * shadow.dx + dy * shadow.dy > distance * shadow.tangent
        )
        if behind and camera.z + (z - camera.z) * shadow.distance / distance < shadow.height:
            return True
    return False


@kernel
def _measure(
    robot: Robot, errors: Errors, x: float, y: float, first: float, second: float
) -> tuple[float, float]:
    """Distance and bearing from the body, off by `first` and `second` standard deviations."""
    dx, dy = x - robot.x, y - robot.y
    distance = sqrt(dx * dx + dy * dy) * max(0.1, 1 + errors.distance_sd * first)
    return distance, _wrap(atan2(dy, dx) - robot.theta + errors.bearing_sd * second)


@kernel
def _report(
    out: Sequence[Report], rows: int, cursor: int, normal: Floats, uniform: Floats, robot: Robot,
    errors: Errors, kind: int, which: int, x: float, y: float,
) -> tuple[int, int]:  # fmt: skip
    """Report something that is in plain view, unless vision misses it."""
    if uniform[cursor] >= errors.missed:
        distance, bearing = _measure(robot, errors, x, y, normal[cursor], normal[cursor + 1])
        share, bearing_sd = errors.distance_sd, errors.bearing_sd
        rows = _put(out, rows, kind, which, distance, bearing, distance * share, bearing_sd)
    return rows, cursor + 2


@kernel
def _see_ball(
    out: Sequence[Report], rows: int, cursor: int, normal: Floats, uniform: Floats, camera: Camera,
    robot: Robot, model: Model, shadows: Sequence[Shadow], x: float, y: float, radius: float,
) -> tuple[int, int]:  # fmt: skip
    """The ball is recognised while its centre, and so about half of it, shows."""
    before, errors = rows, model.ball_errors
    in_range = _length(x - robot.x, y - robot.y) <= model.ball_range
    if in_range and _in_view(camera, x, y, radius, 0.0, 0.0) and not _hidden(camera, shadows, x, y, radius):
        rows, cursor = _report(out, rows, cursor, normal, uniform, robot, errors, BALL, 0, x, y)
    if rows == before and uniform[cursor] < model.false_ball:
        # Something orange, somewhere in the image, taken for a ball on the carpet.
        bearing = camera.yaw + model.half_across * (2 * uniform[cursor + 1] - 1)
        lowest, highest = model.half_up - robot.tilt, -model.half_up - robot.tilt
        if lowest > 0.02:
            nearest = (camera.z - radius) / tan(min(lowest, pi / 2))
            farthest = min((camera.z - radius) / tan(max(highest, 1e-3)), model.ball_range)
            distance = nearest + uniform[cursor + 2] * (farthest - nearest)
            x, y = camera.x + distance * cos(bearing), camera.y + distance * sin(bearing)
            distance, bearing = _measure(robot, errors, x, y, 0.0, 0.0)
            rows = _put(
                out, rows, BALL, 0, distance, bearing, distance * errors.distance_sd, errors.bearing_sd
            )
        cursor += 2
    return rows, cursor + 1


@kernel
def _see_landmarks(
    out: Sequence[Report], rows: int, cursor: int, normal: Floats, uniform: Floats, camera: Camera,
    robot: Robot, model: Model, shadows: Sequence[Shadow], landmarks: Sequence[Landmark],
) -> tuple[int, int]:  # fmt: skip
    errors = model.landmark_errors
    for mark in landmarks:
        x, y, z, which = mark.x, mark.y, mark.z, int(mark.sure)
        if mark.unsure < 0:
            shows = _in_view(camera, x, y, z, mark.half_width, mark.half_height)
        else:
            shows = _post_in_view(camera, x, y, z)
            other = _post_in_view(camera, x, -y, z) and not _hidden(camera, shadows, x, -y, z)
            if not (other or _in_view(camera, x, y - copysign(_CROSSBAR, y), 2 * z, 0.0, 0.0)):
                which = int(mark.unsure)
        if (
            shows
            and _length(x - robot.x, y - robot.y) <= (model.landmark_range if z else model.line_range)
            and not _hidden(camera, shadows, x, y, z - mark.half_height / 2)
        ):
            rows, cursor = _report(out, rows, cursor, normal, uniform, robot, errors, LANDMARK, which, x, y)
    return rows, cursor


@kernel
def _see_robots(
    out: Sequence[Report], rows: int, cursor: int, normal: Floats, uniform: Floats, camera: Camera,
    robot: Robot, model: Model, shadows: Sequence[Shadow], robots: Sequence[Robot],
) -> tuple[int, int]:  # fmt: skip
    errors = model.robot_errors
    for shadow in shadows:
        which = int(shadow.robot)
        x, y, half_height = robots[which].x, robots[which].y, shadow.height / 2
        if (
            shadow.distance <= model.robot_range
            and _in_view(camera, x, y, half_height, 0.0, -half_height / 2)
            and not _hidden(camera, shadows, x, y, half_height)
        ):
            rows, cursor = _report(out, rows, cursor, normal, uniform, robot, errors, ROBOT, which, x, y)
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
def _piece_in_view(camera: Camera, line: Line, z: float, farthest: float) -> tuple[float, float]:
    """From and to which share of its length a level line is in view. Empty if the first is the greater."""
    depth0, left0, up0 = _to_camera(camera, line.x0, line.y0, z)
    depth1, left1, up1 = _to_camera(camera, line.x1, line.y1, z)
    if depth0 <= 0 and depth1 <= 0:
        return 1.0, 0.0
    low, high = _clip(0.0, 1.0, farthest - depth0, farthest - depth1)
    for sign in (-1.0, 1.0):
        low, high = _clip(
            low, high, depth0 * camera.tan_across + sign * left0, depth1 * camera.tan_across + sign * left1
        )
        low, high = _clip(low, high, depth0 * camera.tan_up + sign * up0, depth1 * camera.tan_up + sign * up1)
    return low, high


@kernel
def _along(line: Line, share: float) -> tuple[float, float]:
    return line.x0 + share * (line.x1 - line.x0), line.y0 + share * (line.y1 - line.y0)


@kernel
def _see_gaps(
    out: Sequence[Report], rows: int, cursor: int, normal: Floats, uniform: Floats, camera: Camera,
    robot: Robot, model: Model, shadows: Sequence[Shadow], goals: Sequence[Goal],
) -> tuple[int, int]:  # fmt: skip
    """The stretches of each goal's mouth that no robot covers."""
    errors = model.gap_errors
    for which in range(len(goals)):
        mouth = goals[which].mouth
        low, high = _piece_in_view(camera, mouth, goals[which].z, model.landmark_range)
        if low >= high or (abs(camera.x) > abs(mouth.x0) and camera.x * mouth.x0 > 0):
            continue
        cursor += 1
        if uniform[cursor - 1] < errors.missed:
            continue
        (x0, y0), (x1, y1) = _along(mouth, low), _along(mouth, high)
        first, second = _bearing(camera, x0, y0), _bearing(camera, x1, y1)
        edge, last = min(first, second), max(first, second)
        reach = max(_length(x0 - camera.x, y0 - camera.y), _length(x1 - camera.x, y1 - camera.y)) + 0.2
        error = errors.bearing_sd * normal[cursor - 1]  # One for all gaps: the head shakes.
        for _ in range(len(shadows) + 1):  # Sweep from right to left, a shadow at a time.
            until, resume = last, last
            for shadow in shadows:
                if (
                    shadow.distance < reach
                    and shadow.bearing + shadow.half_angle > edge
                    and shadow.bearing - shadow.half_angle < until
                ):
                    until, resume = shadow.bearing - shadow.half_angle, shadow.bearing + shadow.half_angle
            if until - edge > _NARROWEST_GAP:
                left = _bearing_at_goal(camera, robot, mouth.x0, until) + error
                right = _bearing_at_goal(camera, robot, mouth.x0, edge) + error
                rows = _put(out, rows, GAP, which, left, min(left, right), 0.0, 0.0)
            edge = resume
            if edge >= last:
                break
    return rows, cursor


@kernel
def _bearing_at_goal(camera: Camera, robot: Robot, goal_x: float, bearing: float) -> float:
    """The bearing from the body of the point on the goal line that the camera has at `bearing`."""
    y = camera.y + (goal_x - camera.x) * tan(camera.yaw + bearing)
    return _wrap(atan2(y - robot.y, goal_x - robot.x) - robot.theta)


@kernel
def _see_lines(
    out: Sequence[Report], rows: int, cursor: int, normal: Floats, uniform: Floats, camera: Camera,
    robot: Robot, model: Model, shadows: Sequence[Shadow], lines: Sequence[Line],
) -> tuple[int, int]:  # fmt: skip
    for line in lines:
        low, high = _piece_in_view(camera, line, 0.0, model.line_range)
        if low >= high:
            continue
        (x0, y0), (x1, y1) = _along(line, low), _along(line, high)
        if _length(x1 - x0, y1 - y0) < _SHORTEST_LINE or _hidden(
            camera, shadows, (x0 + x1) / 2, (y0 + y1) / 2, 0.0
        ):
            continue
        if uniform[cursor] >= model.line_errors.missed:
            x0, y0 = _line_end(robot, model.line_errors, x0, y0, normal[cursor], normal[cursor + 1])
            x1, y1 = _line_end(robot, model.line_errors, x1, y1, normal[cursor + 2], normal[cursor + 3])
            rows = _put(out, rows, LINE, 0, x0, y0, x1, y1)
        cursor += 4
    return rows, cursor


@kernel
def _line_end(
    robot: Robot, errors: Errors, x: float, y: float, first: float, second: float
) -> tuple[float, float]:
    """As `_measure`, but as a point in the robot's frame."""
    dx, dy = x - robot.x, y - robot.y
    x, y = robot.cos * dx + robot.sin * dy, robot.cos * dy - robot.sin * dx
    scale, turn = max(0.1, 1 + errors.distance_sd * first), errors.bearing_sd * second
    c, s = scale * cos(turn), scale * sin(turn)
    return c * x - s * y, s * x + c * y


@kernel
def _beam(
    x: float, y: float, z: float, c: float, s: float, level: float, rise: float, robots: Sequence[Robot],
    models: Sequence[Model], me: int, walls: Sequence[Wall], ball_x: float, ball_y: float, ball_radius: float,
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
    for other in range(len(robots)):
        if other != me and robots[other].on_field:
            radius = (models[other].half_length + models[other].half_width) / 2
            length = _to_circle(robots[other].x - x, robots[other].y - y, c, s, radius) / level
            if length < nearest and z + rise * length < models[other].height:
                nearest = length
    for wall in walls:
        side0, side1 = c * (wall.y0 - y) - s * (wall.x0 - x), c * (wall.y1 - y) - s * (wall.x1 - x)
        if min(side0, side1) >= wall.radius or max(side0, side1) <= -wall.radius:
            continue
        length = _to_circle(wall.x0 - x, wall.y0 - y, c, s, wall.radius)
        length = min(length, _to_circle(wall.x1 - x, wall.y1 - y, c, s, wall.radius))
        if side0 * side1 < 0:
            share = side0 / (side0 - side1)
            hit_x, hit_y = wall.x0 + share * (wall.x1 - wall.x0), wall.y0 + share * (wall.y1 - wall.y0)
            ahead = c * (hit_x - x) + s * (hit_y - y)
            length = min(length, ahead) if ahead > 0 else length
        if length / level < nearest and z + rise * length / level < wall.height:
            nearest = length / level
    return nearest


@kernel
def _to_circle(dx: float, dy: float, c: float, s: float, radius: float) -> float:
    along, aside = c * dx + s * dy, c * dy - s * dx
    if along <= 0 or abs(aside) >= radius:
        return 1e3
    return max(0.0, along - sqrt(radius * radius - aside * aside))
