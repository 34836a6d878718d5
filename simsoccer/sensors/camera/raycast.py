"""Cast a pinhole camera's rays into a room and the shapes in it.

A pixel or a texel is one uint32: Y, Cb and Cr of the surface from the lowest byte up, and in the highest
the light that falls on it, where 128 is full light. A ray advances 1 m along the line of sight for each
unit of `t`, so `t` is the depth.

The loops over a row are written for LLVM to vectorise: float32 throughout, unsigned indices, and
selections in place of branches.
"""

from math import cos, sin, sqrt
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32
from numpy import int32 as i32
from numpy import uint32 as u32
from numpy import uint64 as u64
from numpy.typing import NDArray

from simsoccer.core.compiled import kernel
from simsoccer.core.records import Record, records

Singles = NDArray[np.float32]
Packed = NDArray[np.uint32]
Vector = tuple[f32, f32, f32]
Ends = tuple[Vector, Vector, f32]  # a shape's two points, from the camera, and its radius

# These repeat `shapes.Kind`, because numba's cache would not notice a change in another file.
_CAPSULE, _CYLINDER, _WALL, _STRIP, _SHADOW = range(5)
_LANES = 16  # Boxes are whole vectors wide, which spares the loops their slow remainders.
_0, _HALF, _1, _TINY = f32(0), f32(0.5), f32(1), f32(1e-9)
_NEAREST = f32(0.002)  # m
_TUFTS = f32(400)  # of the carpet, per metre
_GRAIN, _GRAIN_FADE = f32(0.11), f32(0.09)  # light per step of a tuft's hash; less per metre of depth
_SKY, _OVERHEAD, _SIDE_X, _SIDE_Y = f32(0.78), f32(0.27), f32(0.05), f32(0.08)  # shares of the light
_GLINT, _GLINT_SLOPE = f32(0.94), f32(1 / 0.06)  # the cosine at which a highlight begins
_FOOT, _FOOT_SLOPE = f32(0.86), f32(0.9)  # Upright things are darker near the floor; per metre.


class ShapeRow(Record):
    """A `Shape`, with the number of its material."""

    kind: f32
    material: f32
    ax: f32
    ay: f32
    az: f32
    bx: f32
    by: f32
    bz: f32
    radius: f32


class Rays(NamedTuple):
    corner: Vector  # through the top left pixel's centre
    across: Vector  # its change per column
    down: Vector  # and per row


class Box(NamedTuple):
    """In pixels. `right` and `bottom` are excluded."""

    left: int
    right: int
    top: int
    bottom: int


@kernel
def _dot(a: Vector, b: Vector) -> f32:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _along(a: Vector, b: Vector, times: f32) -> Vector:
    return a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times


@kernel
def _unit(a: Vector) -> Vector:
    return _along((_0, _0, _0), a, _1 / np.sqrt(_dot(a, a) + _TINY))


@kernel
def _clamp(value: f32, low: f32, high: f32) -> f32:
    """NaN gives `low`."""
    value = value if value > low else low
    return value if value < high else high


@kernel
def _larger(a: f32, b: f32) -> f32:
    return a if a > b else b


@kernel
def _smaller(a: f32, b: f32) -> f32:
    return a if a < b else b


@kernel
def _lit(colour: u32, light: f32) -> u32:
    return u32(colour | u32(i32(light) << 24))


@kernel
def aim(yaw: float, pitch: float, roll: float, fx: float, fy: float, width: int, height: int) -> Rays:
    """The rays of a camera turned as `CameraPose` says, with these focal lengths in pixels."""
    c, s, level, rise = cos(yaw), sin(yaw), cos(pitch), sin(pitch)
    ahead = f32(c * level), f32(s * level), f32(rise)
    left, up, none = (f32(-s), f32(c), _0), (f32(-c * rise), f32(-s * rise), f32(level)), (_0, _0, _0)
    across = _along(_along(none, left, f32(-cos(roll) / fx)), up, f32(-sin(roll) / fx))
    down = _along(_along(none, left, f32(sin(roll) / fy)), up, f32(-cos(roll) / fy))
    corner = _along(_along(ahead, across, f32((1 - width) / 2)), down, f32((1 - height) / 2))
    return Rays(corner, across, down)


@kernel
def cast(
    pixels: Packed,
    depths: Singles,
    view: tuple[float, float, float, float, float, float, float, float],
    room: tuple[float, float, float, int],
    texels: Packed,
    shapes: Singles,
    colours: Packed,
    glosses: Singles,
    own: tuple[int, int],
) -> None:
    """Fill `pixels` and `depths`, both of shape (height, width).

    `view` is x, y, z, yaw, pitch, roll and the two focal lengths. `room` and `texels` are those of a
    `Backdrop`. Marks on the floor come first in `shapes`, whose materials index `colours` and `glosses`.
    The rows in the range `own` are the viewer's body.
    """
    height, width = pixels.shape
    eye_x, eye_y, eye_z, yaw, pitch, roll, fx, fy = view
    (half_x, half_y, density, floor_rows), (first_own, after_own) = room, own
    eye = f32(eye_x), f32(eye_y), _larger(f32(eye_z), _NEAREST)
    rays = aim(yaw, pitch, roll, fx, fy, width, height)
    _draw_room(pixels, depths, eye, rays, room, texels)
    for row, shape in enumerate(records(shapes, ShapeRow)):
        kind, material = int(shape.kind), int(shape.material)
        a = shape.ax - eye[0], shape.ay - eye[1], shape.az - eye[2]
        b = shape.bx - eye[0], shape.by - eye[1], shape.bz - eye[2]
        ends = a, b, shape.radius
        box = _screen_box(ends, kind != _CAPSULE, rays, width, height)
        if (
            box.left >= box.right
            or box.top >= box.bottom
            or (first_own <= row < after_own and _holds_lens(ends))
        ):
            continue
        x = _clamp(f32((shape.ax + half_x) * density), _0, f32(texels.shape[1] - 1))
        y = _clamp(f32((shape.ay + half_y) * density), _0, f32(floor_rows - 1))
        light = f32(texels[int(y), int(x)] >> 24)
        if kind == _CAPSULE:
            _draw_capsule(pixels, depths, box, rays, ends, colours[material], light, glosses[material])
        elif kind == _STRIP:
            _draw_strip(pixels, box, rays, ends, colours[material])
        elif kind == _SHADOW:
            _draw_shadow(pixels, depths, box, rays, ends)
        else:
            _draw_upright(pixels, depths, box, rays, ends, kind == _WALL, colours[material], light, eye[2])


@kernel
def _holds_lens(ends: Ends) -> bool:
    """Whether this capsule is the head, which is drawn too roughly to leave a hole for the camera."""
    a, b, radius = ends
    axis = _along(b, a, -_1)
    nearest = _along(a, axis, _clamp(-_dot(a, axis) / (_dot(axis, axis) + _TINY), _0, _1))
    return bool(sqrt(_dot(nearest, nearest)) < radius + 0.02)


@kernel
def _behind(normal: Vector, ends: Ends, upright: bool) -> bool:
    """Whether all of a shape is behind the plane through the camera with this normal."""
    a, b, radius = ends
    x, y, z = normal
    flat_a, flat_b, rise_a, rise_b = x * a[0] + y * a[1], x * b[0] + y * b[1], z * a[2], z * b[2]
    if upright:
        reach, size = _larger(flat_a, flat_b) + _larger(rise_a, rise_b), x * x + y * y
    else:
        reach, size = _larger(flat_a + rise_a, flat_b + rise_b), x * x + y * y + z * z
    return bool((reach < _0) & (reach * reach > radius * radius * size))


@kernel
def _clear_steps(normal: Vector, change: Vector, steps: int, ends: Ends, upright: bool) -> int:
    """By how many steps a plane can sweep across the image and leave the whole shape before it."""
    low, high = 0, steps
    while high - low > 1:
        middle = (low + high) >> 1
        clear = _behind(_along(normal, change, f32(middle)), ends, upright)
        low, high = (middle if clear else low), (high if clear else middle)
    return low


@kernel
def _screen_box(ends: Ends, upright: bool, rays: Rays, width: int, height: int) -> Box:
    """Found with planes and not by projection, so that it also holds for shapes that pass the camera."""
    corner, across, down = rays
    none, columns = (_0, _0, _0), (width + _LANES - 1) // _LANES
    ahead = _along(_along(corner, across, f32(width - 1) * _HALF), down, f32(height - 1) * _HALF)
    right, below = _along(none, across, _1 / _dot(across, across)), _along(none, down, _1 / _dot(down, down))
    # The outward normals of the view's four sides. Adding `ahead` moves a side inwards by a pixel.
    west = _along(_along(none, right, -_1), ahead, -_HALF * f32(width))
    east = _along(right, ahead, _HALF * f32(width) - f32(columns * _LANES))
    north = _along(_along(none, below, -_1), ahead, -_HALF * f32(height))
    south = _along(below, ahead, -_HALF * f32(height))
    for side in (west, east, north, south):
        if _behind(_along(none, side, -_1), ends, upright):
            return Box(0, 0, 0, 0)
    stride = _along(none, ahead, f32(_LANES))
    return Box(
        _LANES * _clear_steps(west, stride, columns, ends, upright),
        min(width, _LANES * (columns - _clear_steps(east, stride, columns, ends, upright))),
        _clear_steps(north, ahead, height, ends, upright),
        height - _clear_steps(south, ahead, height, ends, upright),
    )


@kernel
def _draw_room(
    pixels: Packed,
    depths: Singles,
    eye: Vector,
    rays: Rays,
    room: tuple[float, float, float, int],
    texels: Packed,
) -> None:
    """One ray serves two pixels side by side: nothing that vision must measure is drawn here."""
    height, width = pixels.shape
    pairs, one = u64(width // 2), u64(1)
    half_length, half_width, per_metre, floor_end = room
    half_x, half_y, density, floor_rows = f32(half_length), f32(half_width), f32(per_metre), f32(floor_end)
    wall_rows, stride = f32((texels.shape[0] - floor_end) // 4), i32(texels.shape[1])
    last_column, last_row = f32(stride - 1), floor_rows - _1
    # A ray meets first the plane for which 1 / t is largest, and that takes no division to find.
    east, west = _1 / _larger(half_x - eye[0], _NEAREST), -_1 / _larger(half_x + eye[0], _NEAREST)
    north, south = _1 / _larger(half_y - eye[1], _NEAREST), -_1 / _larger(half_y + eye[1], _NEAREST)
    below, flat = -_1 / eye[2], texels.reshape(-1)
    for v in range(u64(height)):
        start = _along(_along(rays.corner, rays.down, f32(v)), rays.across, _HALF)
        for pair in range(pairs):
            u = pair + pair
            dx, dy, dz = _along(start, rays.across, f32(i32(u)))
            end, side, floor = _larger(dx * east, dx * west), _larger(dy * north, dy * south), dz * below
            wall = _larger(end, side)
            t = _1 / _larger(wall, floor)
            x, y = eye[0] + half_x + t * dx, eye[1] + half_y + t * dy
            which = (_0 if dx > _0 else _1) if end > side else (f32(2) if dy > _0 else f32(3))
            up = floor_rows + which * wall_rows + _clamp((eye[2] + t * dz) * density, _0, wall_rows - _1)
            row = _clamp(y * density, _0, last_row) if floor > wall else up
            column = _clamp((y if (end > side) & (end >= floor) else x) * density, _0, last_column)
            tuft = u32(u32(i32(x * _TUFTS)) * u32(0x9E3779B1) + u32(i32(y * _TUFTS)) * u32(0x85EBCA77))
            tuft = u32(u32(tuft ^ u32(tuft >> u32(15))) * u32(0x2C1B3C6D))
            grain = i32(f32(i32(i32(tuft) >> 24)) * _larger(_GRAIN - _GRAIN_FADE * t, _0))
            depths[v, u] = depths[v, u + one] = t
            pixels[v, u], pixels[v, u + one] = i32(row) * stride + i32(column), grain << 24
        for pair in range(pairs):  # The look-up is apart, since it would keep the loop above scalar.
            u = pair + pair
            pixels[v, u] = pixels[v, u + one] = flat[pixels[v, u]] + pixels[v, u + one]
        if width & 1:
            pixels[v, -1], depths[v, -1] = pixels[v, -2], depths[v, -2]


@kernel
def _edge(outward: tuple[f32, f32], offset: f32, drop: f32, rays: Rays) -> Vector:
    """How much of pixel (u, v) shows floor with `outward . point < offset`: e0 + e1 u + e2 v, clamped."""
    normal = -outward[0] * drop, -outward[1] * drop, -offset
    per_column, per_row = _dot(normal, rays.across), _dot(normal, rays.down)
    scale = _1 / np.sqrt(per_column * per_column + per_row * per_row + _TINY * _TINY)
    return _dot(normal, rays.corner) * scale + _HALF, per_column * scale, per_row * scale


@kernel
def _draw_strip(pixels: Packed, box: Box, rays: Rays, ends: Ends, colour: u32) -> None:
    """Blended by coverage: a far line is thinner than a pixel, and must fade and not break up."""
    a, b, radius = ends
    x, y, _ = _unit((b[0] - a[0], b[1] - a[1], _0))
    aside, drop = x * a[1] - y * a[0], -a[2]
    p, q = _edge((-y, x), aside + radius, drop, rays), _edge((y, -x), radius - aside, drop, rays)
    r = _edge((x, y), x * b[0] + y * b[1], drop, rays)
    s = _edge((-x, -y), -x * a[0] - y * a[1], drop, rays)
    outer, middle = u32(colour & 0xFF00FF), u32(colour & 0xFF00)
    for v in range(u64(box.top), u64(box.bottom)):
        left, right, row = f32(box.left), f32(box.right), f32(v)
        for edge in (p, q):
            crossing = -(edge[0] + edge[2] * row) / edge[1]
            if edge[1] > _0:
                left = _clamp(crossing, left, right)
            elif edge[1] < _0:
                right = _clamp(crossing + _1, left, right)
        first = int(left) // _LANES * _LANES
        last = min(box.right, (int(right) + _LANES - 1) // _LANES * _LANES) if right > left else first
        for u in range(u64(first), u64(last)):
            at = _1, f32(i32(u)), row
            wide = _clamp(_dot(p, at), _0, _1) + _clamp(_dot(q, at), _0, _1) - _1
            long = _clamp(_dot(r, at), _0, _1) + _clamp(_dot(s, at), _0, _1) - _1
            share = u32(i32(_larger(wide, _0) * _larger(long, _0) * f32(256)))
            old, rest = pixels[v, u], u32(256 - share)
            mixed = u32(u32(u32(old & 0xFF00FF) * rest + outer * share) & 0xFF00FF00)
            mixed = u32(mixed | u32(u32(u32(old & 0xFF00) * rest + middle * share) & 0xFF0000))
            pixels[v, u] = u32(mixed >> 8) | u32(old & 0xFF000000)


@kernel
def _draw_shadow(pixels: Packed, depths: Singles, box: Box, rays: Rays, ends: Ends) -> None:
    a, b, radius = ends
    axis, scale = _along(b, a, -_1), _1 / (radius * radius)
    per_length = _1 / (_dot(axis, axis) + _TINY)
    for v in range(u64(box.top), u64(box.bottom)):
        start = _along(rays.corner, rays.down, f32(v))
        for u in range(u64(box.left), u64(box.right)):
            point = _along(a, _along(start, rays.across, f32(i32(u))), -depths[v, u])
            point = _along(point, axis, _clamp(-_dot(point, axis) * per_length, _0, _1))
            depth = _larger(_1 - _dot(point, point) * scale, _0)
            old = pixels[v, u]
            pixels[v, u] = _lit(u32(old & 0xFFFFFF), f32(i32(old >> 24)) * (_1 - _HALF * depth))


@kernel
def _draw_capsule(
    pixels: Packed, depths: Singles, box: Box, rays: Rays, ends: Ends, colour: u32, light: f32, gloss: f32
) -> None:
    """A ray that meets the endless cylinder picks a point of the axis, and then meets the sphere there."""
    a, b, radius = ends
    axis = _along(b, a, -_1)
    length = np.sqrt(_dot(axis, axis))
    axis = _unit(axis) if length > f32(1e-3) else (_0, _0, _1)
    foot = _dot(a, axis)
    aside = _along(a, axis, -foot)
    clearance, per_radius = _dot(aside, aside) - radius * radius, _1 / radius
    halfway = _unit(_along((_SIDE_X, _SIDE_Y, _1), _unit(_along(a, b, _1)), -_1))  # to the lamp and the eye
    for v in range(u64(box.top), u64(box.bottom)):
        start = _along(rays.corner, rays.down, f32(v))
        for u in range(u64(box.left), u64(box.right)):
            ray = _along(start, rays.across, f32(i32(u)))
            square, slope, towards = _dot(ray, ray), _dot(ray, axis), _dot(ray, aside)
            flat = _larger(square - slope * slope, _TINY)
            t = (towards - np.sqrt(_larger(towards * towards - flat * clearance, _0))) / flat
            centre = _along(a, axis, _clamp(t * slope - foot, _0, length))
            towards = _dot(ray, centre)
            inside = towards * towards - square * (_dot(centre, centre) - radius * radius)
            t = (towards - np.sqrt(_larger(inside, _0))) / square
            inward = _along(centre, ray, -t)
            shade = _SKY - _dot(inward, (_SIDE_X, _SIDE_Y, _OVERHEAD)) * per_radius
            glint = _larger((-_dot(inward, halfway) * per_radius - _GLINT) * _GLINT_SLOPE, _0)
            lit = _lit(colour, _clamp(light * (shade + gloss * glint * glint), _0, f32(255)))
            depth, old = depths[v, u], pixels[v, u]
            hit = (inside > _0) & (t > _NEAREST) & (t < depth)
            depths[v, u], pixels[v, u] = (t if hit else depth), (lit if hit else old)


@kernel
def _slab(low: f32, high: f32, speed: f32) -> tuple[f32, f32]:
    """When a ray enters and leaves the space between two planes."""
    pace = _1 / speed
    return _smaller(low * pace, high * pace), _larger(low * pace, high * pace)


@kernel
def _draw_upright(
    pixels: Packed,
    depths: Singles,
    box: Box,
    rays: Rays,
    ends: Ends,
    square: bool,
    colour: u32,
    light: f32,
    eye_height: f32,
) -> None:
    """A wall if `square`, else a cylinder: its plan, cut by the planes of its bottom and top."""
    a, b, radius = ends
    x, y, _ = _unit((b[0] - a[0], b[1] - a[1], _0))
    first, last, aside = x * a[0] + y * a[1], x * b[0] + y * b[1], x * a[1] - y * a[0]
    end_light, face_light = _SIDE_X * x + _SIDE_Y * y, _SIDE_Y * x - _SIDE_X * y
    clearance, per_radius = a[0] * a[0] + a[1] * a[1] - radius * radius, f32(1.5) / radius
    for v in range(u64(box.top), u64(box.bottom)):
        start = _along(rays.corner, rays.down, f32(v))
        for u in range(u64(box.left), u64(box.right)):
            dx, dy, dz = _along(start, rays.across, f32(i32(u)))
            if square:
                lengthways, sideways = x * dx + y * dy, x * dy - y * dx
                end_in, end_out = _slab(first, last, lengthways)
                face_in, face_out = _slab(aside - radius, aside + radius, sideways)
                enter, leave = _larger(end_in, face_in), _smaller(end_out, face_out)
                facing, side = (lengthways, end_light) if end_in > face_in else (sideways, face_light)
                side = -side if facing > _0 else side
            else:
                flat, towards = dx * dx + dy * dy, dx * a[0] + dy * a[1]
                half, pace = np.sqrt(_larger(towards * towards - flat * clearance, _0)), _1 / flat
                enter, leave = (towards - half) * pace, (towards + half) * pace
                side = ((enter * dx - a[0]) * _SIDE_X + (enter * dy - a[1]) * _SIDE_Y) * per_radius
            level_in, level_out = _slab(a[2], b[2], dz)
            t = _larger(enter, level_in)
            shade = _SKY + (side if enter > level_in else (_OVERHEAD if dz < _0 else -_OVERHEAD))
            shade *= _smaller(_FOOT + _FOOT_SLOPE * (eye_height + t * dz), f32(1.1))
            lit = _lit(colour, _clamp(light * shade, _0, f32(255)))
            depth, old = depths[v, u], pixels[v, u]
            hit = (t < _smaller(leave, level_out)) & (t > _NEAREST) & (t < depth)
            depths[v, u], pixels[v, u] = (t if hit else depth), (lit if hit else old)
