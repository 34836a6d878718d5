"""The compiled model of vision that finds things by their shape, for all robots in one call.

A thing's place is where the ray to it meets the ground. So an error in the camera's pitch moves everything
in a frame together, by more the farther away it is.
"""

from collections.abc import Sequence
from math import atan2, cos, log, pi, sin, sqrt
from typing import NamedTuple

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.records import records
from simsoccer.sensors.detection_records import (
    BALL,
    CIRCLE,
    CROSSING,
    END,
    FALSE_KINDS,
    FIRST_CROSSING,
    LINE,
    MARK,
    MARK_LABEL,
    OPPONENT,
    POST_LABEL,
    ROBOT,
    TEAMMATE,
    UNKNOWN,
    Camera,
    Eye,
    Gaze,
    Kind,
    Landmark,
    Model,
    Phantom,
    Report,
    Robot,
    Shadow,
    Spell,
    Sway,
)
from simsoccer.sensors.sight_records import Line

_SHORTEST_LINE = 0.2  # m
_LINE_SAMPLES = 12  # stretches of a line, each of which is hidden or not
_ARC_SAMPLES, _ARC_NEEDED = 16, 4  # points round the circle, and how many of them must show
_FARTHEST = 2.0  # times its true distance, at which a ray near the horizon puts a thing
_ON_ROBOTS = 0.6  # the share of the false percepts that are a part of a robot, if one is in view
_SHOULDER_PAN = 0.3  # rad. With less, no shoulder is in view.


class _Frame(NamedTuple):
    """All that one robot's frame needs."""

    gaze: Gaze
    cameras: Sequence[Camera]  # those that run
    shadows: Sequence[Shadow]
    kinds: Sequence[Kind]
    normals: Floats
    uniforms: Floats
    used: Ints
    out: Sequence[Report]


@kernel
def detect(
    robot_table: Floats, eye_table: Floats, looking: Ints, ball_x: float, ball_y: float, ball_radius: float,
    circle_radius: float, model_table: Floats, kind_tables: Floats, landmark_table: Floats,
    line_table: Floats,
    sway_table: Floats, spell_tables: Floats, phantom_tables: Floats, normals: Floats, uniforms: Floats,
    used: Ints, gaze_table: Floats, camera_table: Floats, shadow_table: Floats, report_table: Floats,
) -> int:  # fmt: skip
    """Fill `report_table` with what the robots that are `looking` find, and give the number of rows.

    Robot i takes its chances from `normals[i]` and `uniforms[i]`, from `used[i]` on. Its spells are those of
    the ball, the robots, the landmarks, and the lines in each camera. Gaze, cameras and shadows are scratch.
    """
    robots, models = records(robot_table, Robot), records(model_table, Model)
    landmarks, lines = records(landmark_table, Landmark), records(line_table, Line)
    gaze, out = records(gaze_table, Gaze)[0], records(report_table, Report)
    gaze.rows = 0.0
    for me in range(len(robots)):
        robot, model = robots[me], models[me]
        if looking[me] and robot.present and not robot.fallen:
            cameras = records(camera_table, Camera)
            cameras = cameras[: _aim(gaze, cameras, robot, model, records(eye_table, Eye)[me])]
            shadows = records(shadow_table, Shadow)
            shadows = shadows[: _cast_shadows(shadows, gaze, cameras[0], robots, models, me)]
            kinds, spells = records(kind_tables[me], Kind), records(spell_tables[me], Spell)
            frame = _Frame(gaze, cameras, shadows, kinds, normals[me], uniforms[me], used[me:], out)
            _sway(frame, records(sway_table, Sway)[me], robot, model)
            found = _find(frame, spells[0], BALL, ball_x, ball_y, ball_radius)
            if found >= 0:
                _report(frame, cameras[found], BALL, 0, ball_x, ball_y, ball_radius)
            _see_robots(frame, spells[1:], model, models)
            _see_landmarks(frame, spells[1 + len(robots) :], model, landmarks, circle_radius)
            _see_lines(frame, spells[1 + len(robots) + len(landmarks) :], lines)
            _see_phantoms(frame, records(phantom_tables[me], Phantom), model, ball_radius, found >= 0)
        _put(gaze, out, END, 0, 0.0, 0.0, 0.0, 0.0)
    return int(gaze.rows)


@kernel
def _put(
    gaze: Gaze, out: Sequence[Report], kind: int, label: int, a: float, b: float, c: float, d: float
) -> None:
    report = out[int(gaze.rows)]
    report.kind, report.label, report.a, report.b, report.c, report.d = kind, label, a, b, c, d
    gaze.rows += 1


@kernel
def _normal(frame: _Frame) -> float:
    frame.used[0] += 1
    return float(frame.normals[frame.used[0] - 1])


@kernel
def _uniform(frame: _Frame) -> float:
    frame.used[0] += 1
    return float(frame.uniforms[frame.used[0] - 1])


@kernel
def _aim(gaze: Gaze, cameras: Sequence[Camera], robot: Robot, model: Model, eye: Eye) -> int:
    """Place the cameras that run, and count them."""
    c, s, yaw = cos(robot.theta), sin(robot.theta), robot.theta + robot.pan
    gaze.x, gaze.y, gaze.cos, gaze.sin, gaze.cos_yaw, gaze.sin_yaw = (
        robot.x,
        robot.y,
        c,
        s,
        cos(yaw),
        sin(yaw),
    )
    gaze.tan_across, gaze.tan_up, gaze.miss_frames = model.tan_across, model.tan_up, model.miss_frames
    neck_x, neck_y, ahead = (
        robot.x + model.pivot_x * c,
        robot.y + model.pivot_x * s,
        model.reach * cos(robot.tilt),
    )
    x, y = neck_x + ahead * gaze.cos_yaw, neck_y + ahead * gaze.sin_yaw
    z = model.pivot_z + model.reach * sin(robot.tilt)
    aside = model.shoulder_aside if robot.pan > 0 else -model.shoulder_aside
    gaze.shoulder_x, gaze.shoulder_y = neck_x - aside * s, neck_y + aside * c
    gaze.shoulder_z = model.pivot_z - model.shoulder_below
    gaze.shoulder_radius = model.shoulder_radius if abs(robot.pan) > _SHOULDER_PAN else 0.0
    if eye.z:
        gaze.shoulder_x += eye.x - x
        gaze.shoulder_y += eye.y - y
        gaze.shoulder_z += eye.z - z
        x, y, z = eye.x, eye.y, eye.z
    count = 0
    for which in range(2 if model.dip else 1):
        if model.at_once or which == robot.camera or not model.dip:
            camera, pitch = cameras[count], robot.tilt - which * model.dip
            camera.x, camera.y, camera.z = x, y, z - which * model.drop
            camera.cos_pitch, camera.sin_pitch = cos(pitch), sin(pitch)
            count += 1
    return count


@kernel
def _sway(frame: _Frame, sway: Sway, robot: Robot, model: Model) -> None:
    """Move on the errors in the camera's attitude, each a first-order Gauss-Markov process."""
    gaze, kept = frame.gaze, model.sway_kept if sway.frame else 0.0
    fresh = sqrt(1 - kept * kept)
    sway.frame += 1
    sway.pitch = kept * sway.pitch + fresh * _normal(frame)
    sway.roll = kept * sway.roll + fresh * _normal(frame)
    sway.yaw = kept * sway.yaw + fresh * _normal(frame)
    effort = (robot.forward / model.top_forward) ** 2 + (robot.left / model.top_left) ** 2
    effort = min(sqrt(effort + (robot.turn / model.top_turn) ** 2), 1.0)
    sd = model.standing_sway + effort * (model.walking_sway - model.standing_sway)
    gaze.frame, gaze.pitch_sd, gaze.yaw_sd = sway.frame, sqrt(sd * sd + model.calibration_sd**2), sd
    gaze.pitch_error = sd * sway.pitch + model.calibration
    gaze.roll_error, gaze.yaw_error = sd * sway.roll, sd * sway.yaw


@kernel
def _cast_shadows(
    shadows: Sequence[Shadow], gaze: Gaze, camera: Camera, robots: Sequence[Robot], models: Sequence[Model],
    me: int,
) -> int:  # fmt: skip
    """List the robots that are in front of the head."""
    count = 0
    for other in range(len(robots)):
        robot, model = robots[other], models[other]
        dx, dy = robot.x - camera.x, robot.y - camera.y
        ahead, left = gaze.cos_yaw * dx + gaze.sin_yaw * dy, gaze.cos_yaw * dy - gaze.sin_yaw * dx
        if other == me or not robot.present or ahead <= 0 or abs(left) > ahead * gaze.tan_across + 0.5:
            continue
        shadow, square = shadows[count], dx * dx + dy * dy
        shadow.robot, shadow.dx, shadow.dy, shadow.distance = other, dx, dy, sqrt(square)
        shadow.tangent = sqrt(max(square - model.radius**2, 0.0))
        shadow.height = min(2 * model.radius, model.height) if robot.fallen else model.height
        count += 1
    return count


@kernel
def _to_camera(gaze: Gaze, camera: Camera, x: float, y: float, z: float) -> tuple[float, float, float]:
    """A point's depth along the line of sight, and how far it is to the left of it and above it."""
    dx, dy, dz = x - camera.x, y - camera.y, z - camera.z
    ahead = gaze.cos_yaw * dx + gaze.sin_yaw * dy
    return (
        camera.cos_pitch * ahead + camera.sin_pitch * dz,
        gaze.cos_yaw * dy - gaze.sin_yaw * dx,
        camera.cos_pitch * dz - camera.sin_pitch * ahead,
    )


@kernel
def _hidden(gaze: Gaze, shadows: Sequence[Shadow], camera: Camera, x: float, y: float, z: float) -> bool:
    """By another robot, or by the own shoulder."""
    dx, dy, dz = x - camera.x, y - camera.y, z - camera.z
    distance = sqrt(dx * dx + dy * dy)
    for shadow in shadows:
        behind = (
            shadow.distance < distance - 1e-6 and dx * shadow.dx + dy * shadow.dy > distance * shadow.tangent
        )
        if behind and camera.z + dz * shadow.distance / distance < shadow.height:
            return True
    if not gaze.shoulder_radius:
        return False
    sx, sy, sz = gaze.shoulder_x - camera.x, gaze.shoulder_y - camera.y, gaze.shoulder_z - camera.z
    along = (sx * dx + sy * dy + sz * dz) / sqrt(distance * distance + dz * dz)
    return along > 0 and sx * sx + sy * sy + sz * sz - along * along < gaze.shoulder_radius**2


@kernel
def _camera_on(frame: _Frame, x: float, y: float, z: float) -> int:
    """The first camera that has a point in plain view, or -1."""
    gaze = frame.gaze
    for which in range(len(frame.cameras)):
        camera = frame.cameras[which]
        depth, left, up = _to_camera(gaze, camera, x, y, z)
        inside = abs(left) <= depth * gaze.tan_across and abs(up) <= depth * gaze.tan_up
        if inside and not _hidden(gaze, frame.shadows, camera, x, y, z):
            return which
    return -1


@kernel
def _is_lucky(frame: _Frame, spell: Spell, kind: int) -> bool:
    """Whether a thing in plain view is found. That changes only when its spell ends."""
    gaze = frame.gaze
    if gaze.frame >= spell.until:
        spell.until = gaze.frame - gaze.miss_frames * log(1 - _uniform(frame))
        spell.luck = _uniform(frame)
    return spell.luck < frame.kinds[kind].rate


@kernel
def _in_range(frame: _Frame, kind: int, x: float, y: float) -> bool:
    return (x - frame.gaze.x) ** 2 + (y - frame.gaze.y) ** 2 <= frame.kinds[kind].range ** 2


@kernel
def _find(frame: _Frame, spell: Spell, kind: int, x: float, y: float, z: float) -> int:
    """The camera that finds a thing, or -1."""
    which = _camera_on(frame, x, y, z) if _in_range(frame, kind, x, y) else -1
    return which if which >= 0 and _is_lucky(frame, spell, kind) else -1


@kernel
def _project(
    frame: _Frame, camera: Camera, kind: int, x: float, y: float, z: float
) -> tuple[float, float, float, float]:
    """Where vision puts a point, in the robot's frame, and the sds along its ray and across it in m."""
    gaze, point_sd = frame.gaze, frame.kinds[kind].point_sd
    dx, dy, height = x - camera.x, y - camera.y, max(camera.z - z, 0.01)
    true = max(sqrt(dx * dx + dy * dy), 1e-6)
    dx, dy = dx / true, dy / true
    ahead, left = gaze.cos_yaw * dx + gaze.sin_yaw * dy, gaze.cos_yaw * dy - gaze.sin_yaw * dx
    # The ray is turned up by `rise` and left by `swing`. Both are small angles.
    rise = gaze.pitch_error * ahead + gaze.roll_error * left + point_sd * _normal(frame)
    swing = gaze.yaw_error + point_sd * _normal(frame)
    distance = (true + rise * height) / max(1 - rise * true / height, 1 / _FARTHEST)
    x = camera.x - gaze.x + distance * (dx - swing * dy)
    y = camera.y - gaze.y + distance * (dy + swing * dx)
    along_sd = (height + distance * distance / height) * sqrt(gaze.pitch_sd**2 + point_sd**2)
    across_sd = abs(distance) * sqrt(gaze.yaw_sd**2 + point_sd**2)
    return gaze.cos * x + gaze.sin * y, gaze.cos * y - gaze.sin * x, along_sd, across_sd


@kernel
def _report(frame: _Frame, camera: Camera, kind: int, label: int, x: float, y: float, z: float) -> None:
    gaze = frame.gaze
    ahead, left, along_sd, across_sd = _project(frame, camera, kind, x, y, z)
    # Close by, the ray from the camera is not the one from the body, so its errors are shared out.
    ray_x, ray_y, body_x, body_y = x - camera.x, y - camera.y, x - gaze.x, y - gaze.y
    lengths = max((ray_x**2 + ray_y**2) * (body_x**2 + body_y**2), 1e-12)
    skew = min((ray_x * body_y - ray_y * body_x) ** 2 / lengths, 1.0)
    distance = max(sqrt(ahead * ahead + left * left), 1e-3)
    distance_sd = sqrt((1 - skew) * along_sd**2 + skew * across_sd**2)
    bearing_sd = sqrt(skew * along_sd**2 + (1 - skew) * across_sd**2) / distance
    _put(gaze, frame.out, kind, label, distance, atan2(left, ahead), distance_sd, bearing_sd)


@kernel
def _see_robots(frame: _Frame, spells: Sequence[Spell], model: Model, models: Sequence[Model]) -> None:
    """A robot is found by its feet or its knees. Its jersey needs the chest in view too."""
    eye = frame.cameras[0]
    for shadow in frame.shadows:
        other, x, y = int(shadow.robot), eye.x + shadow.dx, eye.y + shadow.dy
        spell = spells[other]
        which = _find(frame, spell, ROBOT, x, y, 0.0)
        which = which if which >= 0 else _find(frame, spell, ROBOT, x, y, 0.3 * shadow.height)
        if which >= 0:
            label = UNKNOWN
            clear = shadow.distance <= model.jersey_range and shadow.height == models[other].height
            lucky = spell.luck < frame.kinds[ROBOT].rate * model.jersey_rate
            if clear and lucky and _camera_on(frame, x, y, 0.65 * shadow.height) >= 0:
                label = TEAMMATE if models[other].side == model.side else OPPONENT
            _report(frame, frame.cameras[which], ROBOT, label, x, y, 0.0)


@kernel
def _see_landmarks(
    frame: _Frame, spells: Sequence[Spell], model: Model, landmarks: Sequence[Landmark], circle_radius: float
) -> None:
    gaze, eye = frame.gaze, frame.cameras[0]
    for index in range(len(landmarks)):
        mark, spell = landmarks[index], spells[index]
        kind, label = int(mark.kind), int(mark.label)
        if kind == CIRCLE:
            shows = _in_range(frame, kind, mark.x, mark.y) and _is_lucky(frame, spell, kind)
            which = 0 if shows and _arc_shows(frame, circle_radius) else -1
        elif (mark.x - eye.x) * gaze.cos_yaw + (mark.y - eye.y) * gaze.sin_yaw < -eye.z:
            continue  # far behind the head
        else:
            which = _find(frame, spell, kind, mark.x, mark.y, 0.0)
        if which >= 0:
            if kind == CROSSING and spell.luck < frame.kinds[kind].rate * model.confused:
                label = FIRST_CROSSING + (0 if label == FIRST_CROSSING + 1 else 1)  # an arm more or less
            _report(frame, frame.cameras[which], kind, label, mark.x, mark.y, 0.0)


@kernel
def _arc_shows(frame: _Frame, radius: float) -> bool:
    x, y, shown = radius, 0.0, 0
    c, s = cos(2 * pi / _ARC_SAMPLES), sin(2 * pi / _ARC_SAMPLES)
    for _ in range(_ARC_SAMPLES):
        shown += _camera_on(frame, x, y, 0.0) >= 0
        x, y = c * x - s * y, s * x + c * y
    return shown >= _ARC_NEEDED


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
def _in_image(gaze: Gaze, camera: Camera, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """From and to which share of its length a line is in view. Empty unless the first is the smaller."""
    depth0, left0, up0 = _to_camera(gaze, camera, x, y, 0.0)
    depth1, left1, up1 = _to_camera(gaze, camera, x + dx, y + dy, 0.0)
    low, high = 0.0, 1.0
    for sign in (-1.0, 1.0):
        across, up = gaze.tan_across, gaze.tan_up
        low, high = _clip(low, high, depth0 * across + sign * left0, depth1 * across + sign * left1)
        low, high = _clip(low, high, depth0 * up + sign * up0, depth1 * up + sign * up1)
        if low >= high:
            return 1.0, 0.0
    return low, high


@kernel
def _best_piece(
    frame: _Frame, camera: Camera, x: float, y: float, dx: float, dy: float, low: float, high: float
) -> tuple[float, float]:
    """The longest stretch of that which is in range, and not hidden."""
    gaze = frame.gaze
    square, away_x, away_y = dx * dx + dy * dy, gaze.x - x, gaze.y - y
    nearest = (away_x * dx + away_y * dy) / square
    spare = nearest * nearest + (frame.kinds[LINE].range ** 2 - away_x**2 - away_y**2) / square
    if spare <= 0:
        return 1.0, 0.0
    low, high = max(low, nearest - sqrt(spare)), min(high, nearest + sqrt(spare))
    if low < high and (len(frame.shadows) or gaze.shoulder_radius):
        step, run, longest, last = (high - low) / _LINE_SAMPLES, 0, 0, 0
        for sample in range(_LINE_SAMPLES + 1):
            share = low + sample * step
            run = 0 if _hidden(gaze, frame.shadows, camera, x + share * dx, y + share * dy, 0.0) else run + 1
            if run > longest:
                longest, last = run, sample
        low, high = low + (last - longest + 1) * step, low + last * step
    return (low, high) if (high - low) * sqrt(square) >= _SHORTEST_LINE else (1.0, 0.0)


@kernel
def _report_line(
    frame: _Frame, camera: Camera, x: float, y: float, dx: float, dy: float, low: float, high: float
) -> None:
    x0, y0, _, _ = _project(frame, camera, LINE, x + low * dx, y + low * dy, 0.0)
    x1, y1, _, _ = _project(frame, camera, LINE, x + high * dx, y + high * dy, 0.0)
    _put(frame.gaze, frame.out, LINE, 0, x0, y0, x1, y1)


@kernel
def _see_lines(frame: _Frame, spells: Sequence[Spell], lines: Sequence[Line]) -> None:
    """Each camera reports its own piece of a line."""
    for which in range(len(frame.cameras)):
        camera = frame.cameras[which]
        for index in range(len(lines)):
            line = lines[index]
            x, y, dx, dy = line.x0, line.y0, line.x1 - line.x0, line.y1 - line.y0
            low, high = _in_image(frame.gaze, camera, x, y, dx, dy)
            if low < high and _is_lucky(frame, spells[which * len(lines) + index], LINE):
                low, high = _best_piece(frame, camera, x, y, dx, dy, low, high)
                if low < high:
                    _report_line(frame, camera, x, y, dx, dy, low, high)


@kernel
def _see_phantoms(
    frame: _Frame, phantoms: Sequence[Phantom], model: Model, ball_radius: float, has_ball: bool
) -> None:
    """A false percept stays at its place on the field for some frames. A true ball wins over a false one."""
    gaze = frame.gaze
    for kind in range(FALSE_KINDS):
        phantom = phantoms[kind]
        if gaze.frame >= phantom.until:
            if _uniform(frame) >= frame.kinds[kind].false_chance:
                continue
            phantom.until = gaze.frame - model.false_frames * log(1 - _uniform(frame))
            _conjure(frame, phantom, kind)
        x, y, z = phantom.x, phantom.y, ball_radius if kind == BALL else 0.0
        which = _camera_on(frame, x, y, z) if _in_range(frame, kind, x, y) else -1
        if which < 0 or (kind == BALL and has_ball):
            continue
        if kind == LINE:
            _report_line(frame, frame.cameras[which], x, y, phantom.dx, phantom.dy, 0.0, 1.0)
        else:
            _report(frame, frame.cameras[which], kind, MARK_LABEL if kind == MARK else POST_LABEL, x, y, z)


@kernel
def _conjure(frame: _Frame, phantom: Phantom, kind: int) -> None:
    """At another robot's white feet, or anywhere on the ground in view."""
    gaze, top, bottom = frame.gaze, frame.cameras[0], frame.cameras[len(frame.cameras) - 1]
    reach, spread = frame.kinds[kind].range, gaze.tan_up
    near = bottom.z * (bottom.cos_pitch + spread * bottom.sin_pitch)
    near = min(max(near / max(spread * bottom.cos_pitch - bottom.sin_pitch, 1e-3), 0.2), reach)
    far = top.z * (top.cos_pitch - spread * top.sin_pitch)
    far = min(far / max(-spread * top.cos_pitch - top.sin_pitch, 1e-3), 0.85 * reach)
    ahead = near + _uniform(frame) * (far - near)
    left = ahead * gaze.tan_across * 0.9 * (2 * _uniform(frame) - 1)
    dx, dy = gaze.cos_yaw * ahead - gaze.sin_yaw * left, gaze.sin_yaw * ahead + gaze.cos_yaw * left
    if len(frame.shadows) and _uniform(frame) < _ON_ROBOTS:
        shadow = frame.shadows[int(_uniform(frame) * len(frame.shadows))]
        share = 1 - 0.1 / max(shadow.distance, 0.2)  # its toes, on the near side
        x, y = top.x + share * shadow.dx, top.y + share * shadow.dy
        if _in_range(frame, kind, x, y) and _camera_on(frame, x, y, 0.0) >= 0:
            dx, dy = x - top.x, y - top.y
    # An upright white edge, such as a leg or a post, is taken for a line that runs away from the camera.
    direction = atan2(dy, dx) + (0.15 if _uniform(frame) < 0.5 else 2.0) * _normal(frame)
    length = _SHORTEST_LINE + 0.6 * _uniform(frame)
    phantom.x, phantom.y = top.x + dx, top.y + dy
    phantom.dx, phantom.dy = length * cos(direction), length * sin(direction)
