"""Cast a pinhole camera's rays into a room and the shapes in it.

A pixel or a texel is one uint32: Y, Cb and Cr of the surface from the lowest byte up, and in the highest
the light that falls on it, where 128 is full light. A ray advances 1 m along the line of sight for each
unit of `t`, so `t` is the depth.

Rows are drawn 16 pixels at a time, so those of `pixels` and `depths` are a multiple of 16 long. Each shape
tests them cheaply first, and shades only where it is hit.
"""

from math import cos, sin, sqrt
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32
from numpy.typing import NDArray

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.lanes import (
    LANES,
    Lanes,
    anywhere,
    as_floats,
    as_ints,
    first_half,
    larger,
    leading,
    load,
    ramp,
    root,
    second_half,
    smaller,
    store,
    where,
)
from simsoccer.core.records import Record, records

Singles = NDArray[np.float32]
Packed = NDArray[np.uint32]
Vector = tuple[float, float, float]
Vectors = tuple[Lanes, Lanes, Lanes]
Ends = tuple[Vector, Vector, float]  # a shape's two points, from the camera, and its radius
Lens = tuple[float, float, float, float, float, float, float, float, float, float]  # a `View`

# These repeat `shapes.Kind`, because numba's cache would not notice a change in another file.
_CAPSULE, _CYLINDER, _WALL, _STRIP, _SHADOW, _BALL = range(6)
_TINY, _NEAREST = 1e-9, 0.002  # m
_TUFTS = 400.0  # of the carpet, per metre
_GLINT = 0.94  # the cosine at which a highlight begins
_FOOT, _FOOT_SLOPE = 0.86, 0.9  # Upright things are darker near the floor; per metre.
_GOLDEN = (1 + sqrt(5)) / 2
_CORD = 0.0025  # m, the radius up to which a capsule is drawn as a line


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


class Look(Record):
    """The room, and how it is lit. Light is in shares of what falls on the floor."""

    half_length: float  # m
    half_width: float
    density: float  # texels per metre
    floor_rows: float
    grain: float = 14.0  # the most that a tuft of the carpet changes the light, of 128
    grain_fade: float = 11.5  # less for each metre of depth
    ragged: float = 0.0  # texels by which tufts shift the floor's pattern, which hides the texels' edges
    sky: float = 0.78  # on any face
    overhead: float = 0.27  # more on one that looks up
    side_x: float = 0.05  # and on one that looks towards +x
    side_y: float = 0.08
    crease: float = 0.0  # what a capsule loses towards its outline, which stands in for shade between parts
    patch: float = 0.012  # by which a ball's patches fall short of whole pentagons
    patch_light: float = 0.16
    blends: float = 1.0  # 0 keeps colours unmixed, for when they are numbers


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
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _dots(a: Vectors, b: Vector | Vectors) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _along(a: Vector, b: Vector, times: float) -> Vector:
    return a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times


@kernel
def _alongs(a: Vector | Vectors, b: Vector | Vectors, times: Lanes) -> Vectors:
    return times * b[0] + a[0], times * b[1] + a[1], times * b[2] + a[2]


@kernel
def _scaled(a: Vector, times: float) -> Vector:
    return a[0] * times, a[1] * times, a[2] * times


@kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def _unit(a: Vector) -> Vector:
    return _scaled(a, 1 / sqrt(_dot(a, a) + _TINY))


@kernel
def _clamp(value: float, low: float, high: float) -> float:
    """NaN gives `low`."""
    value = value if value > low else low
    return value if value < high else high


@kernel
def _clamps(values: Lanes, high: float) -> Lanes:
    return smaller(larger(values, 0.0), high)


@kernel
def _lit(colour: int, light: Lanes) -> Lanes:
    return (as_ints(_clamps(light, 255.0)) << 24) | colour


@kernel
def _mixed(old: Lanes, new: Lanes, share: Lanes) -> Lanes:
    """Two of the four bytes at a time."""
    more = as_ints(share * 256.0)
    less = 256 - more
    even = ((old & 0xFF00FF) * less + (new & 0xFF00FF) * more) >> 8
    odd = ((old >> 8) & 0xFF00FF) * less + ((new >> 8) & 0xFF00FF) * more
    return (even & 0xFF00FF) | (odd & 0xFF00FF00)


@kernel
def _hashed(x: Lanes, y: Lanes) -> Lanes:
    """32 random bits for each square of side 1."""
    bits = as_ints(x) * 0x9E3779B1 + as_ints(y) * 0x85EBCA77
    return (bits ^ (bits >> 15)) * 0x2C1B3C6D


@kernel
def aim(lens: Lens, width: int, height: int) -> Rays:
    _, _, _, yaw, pitch, roll, fx, fy, shear, stretch = lens
    c, s, level, rise = cos(yaw), sin(yaw), cos(pitch), sin(pitch)
    ahead, left, up = (c * level, s * level, rise), (-s, c, 0.0), (-c * rise, -s * rise, level)
    across = _along(_scaled(left, -cos(roll) / fx), up, -sin(roll) / fx)
    down = _along(_scaled(left, sin(roll) / fy), up, -cos(roll) / fy)
    down = _along(_scaled(down, 1 - stretch), across, -shear)
    return Rays(_along(_along(ahead, across, (1 - width) / 2), down, (1 - height) / 2), across, down)


@kernel
def cast_room(
    pixels: Packed, depths: Singles, width: int, lens: Lens, look_row: Floats, texels: Packed, places: Packed
) -> None:
    """Start a picture. One ray serves two pixels side by side: vision measures nothing that is drawn here.

    `places` is room for one row of pixels, and 32 more.
    """
    look, (height, stride) = records(look_row, Look)[0], pixels.shape
    rays, density, floor_rows = aim(lens, width, height), look.density, look.floor_rows
    x0, y0, z0 = lens[0] + look.half_length, lens[1] + look.half_width, max(lens[2], _NEAREST)
    wall_rows, columns = (texels.shape[0] - floor_rows) / 4, texels.shape[1]
    # A ray meets first the plane for which 1 / t is largest, and that takes no division to find.
    east, west = 1 / max(2 * look.half_length - x0, _NEAREST), -1 / max(x0, _NEAREST)
    north, south, below = 1 / max(2 * look.half_width - y0, _NEAREST), -1 / max(y0, _NEAREST), -1 / z0
    grain, fade, ragged = look.grain / 128, look.grain_fade / 128, look.ragged / 256
    flat, rays_in_row = texels.reshape(-1), (stride + LANES) // (2 * LANES) * LANES
    for v in range(height):
        start = _along(rays.corner, rays.down, float(v))
        for u in range(0, stride, 2 * LANES):
            dx, dy, dz = _alongs(start, rays.across, ramp() * 2.0 + 0.5 + u)
            end, side, floor = larger(dx * east, dx * west), larger(dy * north, dy * south), dz * below
            wall = larger(end, side)
            t = 1.0 / larger(larger(wall, floor), 0.01)
            x, y = t * dx + x0, t * dy + y0
            tuft = _hashed(x * _TUFTS, y * _TUFTS)
            column = x * density + (as_floats((tuft >> 16) & 255) - 128.0) * ragged
            row = _clamps(y * density + (as_floats((tuft >> 8) & 255) - 128.0) * ragged, floor_rows - 1)
            on_wall = wall > floor
            if anywhere(on_wall):
                which = where(end > side, where(dx > 0.0, 0.0, 1.0), where(dy > 0.0, 2.0, 3.0))
                up = which * wall_rows + floor_rows + _clamps((t * dz + z0) * density, wall_rows - 1)
                row, column = (
                    where(on_wall, up, row),
                    where(on_wall, where(end > side, y, x) * density, column),
                )
            place = as_ints(row) * columns + as_ints(_clamps(column, columns - 1.0))
            change = (as_floats(tuft >> 24) - 128.0) * larger(grain - t * fade, 0.0)
            store(places, u // 2, place)
            store(places, rays_in_row + u // 2, as_ints(change + 128.5))
            store(depths, v * stride + u, first_half(t))
            if u + LANES < stride:
                store(depths, v * stride + u + LANES, second_half(t))
        for ray in range(np.uint64(rays_in_row)):  # Plain loads, apart from the rest, beat a vector's gather.
            places[ray] = flat[places[ray]]
        for u in range(0, stride, 2 * LANES):
            texel = load(places, u // 2)
            light = as_floats(((texel >> 24) * load(places, rays_in_row + u // 2)) >> 7)
            texel = _lit(0, light) | (texel & 0xFFFFFF)
            store(pixels, v * stride + u, first_half(texel))
            if u + LANES < stride:
                store(pixels, v * stride + u + LANES, second_half(texel))


@kernel
def cast_shapes(
    pixels: Packed,
    depths: Singles,
    width: int,
    lens: Lens,
    look_row: Floats,
    texels: Packed,
    shapes: Singles,
    colours: Packed,
    glosses: Singles,
    own: tuple[int, int],
) -> None:
    """Add shapes, of which marks on the floor come first. Their materials index `colours` and `glosses`.

    A strip's gloss is how worn it is. The rows in the range `own` are the viewer's body.
    """
    look, height = records(look_row, Look)[0], pixels.shape[0]
    rays, eye_x, eye_y, eye_z = aim(lens, width, height), lens[0], lens[1], max(lens[2], _NEAREST)
    # A point's dot products with these are its depth, and that times its column and its row.
    scale = 1 / _dot(rays.corner, _cross(rays.across, rays.down))
    deep = _scaled(_cross(rays.across, rays.down), scale)
    right, low = (
        _scaled(_cross(rays.down, rays.corner), scale),
        _scaled(_cross(rays.corner, rays.across), scale),
    )
    sides = (  # The view's, with their normals pointing in.
        _along(right, deep, 1.0),
        _along(_scaled(deep, float(width)), right, -1.0),
        _along(low, deep, 1.0),
        _along(_scaled(deep, float(height)), low, -1.0),
    )
    for row, shape in enumerate(records(shapes, ShapeRow)):
        kind, material, radius = int(shape.kind), int(shape.material), float(shape.radius)
        a = float(shape.ax) - eye_x, float(shape.ay) - eye_y, float(shape.az) - eye_z
        b = float(shape.bx) - eye_x, float(shape.by) - eye_y, float(shape.bz) - eye_z
        b = a if kind == _BALL else b
        ends, upright = (a, b, radius), _CYLINDER <= kind <= _SHADOW
        if (
            _behind(sides[0], ends, upright)
            or _behind(sides[1], ends, upright)
            or _behind(sides[2], ends, upright)
            or _behind(sides[3], ends, upright)
            or (own[0] <= row < own[1] and _holds_lens(ends))
        ):
            continue
        x = _clamp((float(shape.ax) + look.half_length) * look.density, 0.0, texels.shape[1] - 1.0)
        y = _clamp((float(shape.ay) + look.half_width) * look.density, 0.0, look.floor_rows - 1)
        light, colour, gloss = (
            float(texels[int(y), int(x)] >> 24),
            int(colours[material]),
            float(glosses[material]),
        )
        if kind == _CAPSULE and radius <= _CORD:
            if look.blends:
                _draw_cord(pixels, depths, width, (deep, right, low), sides, ends, colour, light * look.sky)
            continue
        left, after = _extent(deep, right, width, ends, upright)
        top, bottom = _extent(deep, low, height, ends, upright)
        box = Box(left // LANES * LANES, after, top, bottom)
        if kind == _CAPSULE or (kind == _BALL and not look.blends):
            _draw_capsule(pixels, depths, box, rays, ends, look, colour, light, gloss)
        elif kind == _BALL:
            turn = float(shape.bx), float(shape.by), float(shape.bz)
            _draw_ball(pixels, depths, box, rays, (a, turn, radius), look, colour, light)
        elif kind == _STRIP:
            _draw_strip(pixels, depths, box, rays, ends, (eye_x, eye_y, 0.0), colour, gloss)
        elif kind == _SHADOW:
            _draw_shadow(pixels, depths, box, rays, ends)
        else:
            _draw_upright(pixels, depths, box, rays, ends, look, kind == _WALL, colour, light, eye_z)


@kernel
def _holds_lens(ends: Ends) -> bool:
    """Whether this capsule is the head, which is drawn too roughly to leave a hole for the camera."""
    a, b, radius = ends
    axis = _along(b, a, -1.0)
    nearest = _along(a, axis, _clamp(-_dot(a, axis) / (_dot(axis, axis) + _TINY), 0.0, 1.0))
    return sqrt(_dot(nearest, nearest)) < radius + 0.02


@kernel
def _behind(normal: Vector, ends: Ends, upright: bool) -> bool:
    """Whether all of a shape is behind the plane through the camera with this normal."""
    a, b, radius = ends
    x, y, z = normal
    flat_a, flat_b, rise_a, rise_b = x * a[0] + y * a[1], x * b[0] + y * b[1], z * a[2], z * b[2]
    if upright:
        reach, size = max(flat_a, flat_b) + max(rise_a, rise_b), x * x + y * y
    else:
        reach, size = max(flat_a + rise_a, flat_b + rise_b), x * x + y * y + z * z
    return (reach < 0) & (reach * reach > radius * radius * size)


@kernel
def _extent(deep: Vector, axis: Vector, size: int, ends: Ends, upright: bool) -> tuple[int, int]:
    """The first column or row that a shape may touch, and the one after the last.

    Found with planes through the camera, so that it also holds for a shape that passes the camera.
    """
    return (
        max(_clear(_along(axis, deep, 1.0), deep, size, ends, upright) - 1, 0),
        min(
            size + 1 - _clear(_along(_scaled(deep, float(size)), axis, -1.0), deep, size, ends, upright), size
        ),
    )


@kernel
def _clear(side: Vector, deep: Vector, size: int, ends: Ends, upright: bool) -> int:
    """By how many pixels a side of the view can move in and leave the whole shape before it."""
    (a, b, radius), low, step = ends, 0.0, float(size // LANES + 1)
    for _ in range(2):  # It tries sixteen planes at once, first coarsely.
        x, y, z = _alongs(side, _scaled(deep, -1.0), (ramp() + 1.0) * step + low)
        flat_a, flat_b, rise_a, rise_b = x * a[0] + y * a[1], x * b[0] + y * b[1], z * a[2], z * b[2]
        if upright:
            reach, square = smaller(flat_a, flat_b) + smaller(rise_a, rise_b), x * x + y * y
        else:
            reach, square = smaller(flat_a + rise_a, flat_b + rise_b), x * x + y * y + z * z
        low += step * leading((reach > 0.0) & (reach * reach > square * (radius * radius)))
        step = float(int(step) // LANES + 1)
    return int(low)


@kernel
def _edge(outward: tuple[float, float], offset: float, drop: float, rays: Rays) -> Vector:
    """How much of pixel (u, v) shows floor with `outward . point < offset`: e0 + e1 u + e2 v, clamped."""
    normal = -outward[0] * drop, -outward[1] * drop, -offset
    per_column, per_row = _dot(normal, rays.across), _dot(normal, rays.down)
    scale = 1 / sqrt(per_column * per_column + per_row * per_row + _TINY * _TINY)
    return _dot(normal, rays.corner) * scale + 0.5, per_column * scale, per_row * scale


@kernel
def _covered(edge: Vector, columns: Lanes, row: int) -> Lanes:
    return _clamps(columns * edge[1] + (edge[0] + edge[2] * row), 1.0)


@kernel
def _draw_strip(
    pixels: Packed, depths: Singles, box: Box, rays: Rays, ends: Ends, eye: Vector, colour: int, worn: float
) -> None:
    """Blended by coverage: a far line is thinner than a pixel, and must fade and not break up."""
    (a, b, radius), stride = ends, pixels.shape[1]
    x, y, _ = _unit((b[0] - a[0], b[1] - a[1], 0.0))
    aside, drop = x * a[1] - y * a[0], -a[2]
    p, q = _edge((-y, x), aside + radius, drop, rays), _edge((y, -x), radius - aside, drop, rays)
    r = _edge((x, y), x * b[0] + y * b[1], drop, rays)
    s = _edge((-x, -y), -x * a[0] - y * a[1], drop, rays)
    for v in range(box.top, box.bottom):
        left, right = float(box.left), float(box.right)
        for edge in (p, q):
            crossing = -(edge[0] + edge[2] * v) / edge[1]
            if edge[1] > 0:
                left = _clamp(crossing, left, right)
            elif edge[1] < 0:
                right = _clamp(crossing + 1, left, right)
        for u in range(int(left) // LANES * LANES, int(right) if right > left else 0, LANES):
            columns, at = ramp() + u, v * stride + u
            wide = _covered(p, columns, v) + _covered(q, columns, v) - 1.0
            share = larger(wide, 0.0) * larger(_covered(r, columns, v) + _covered(s, columns, v) - 1.0, 0.0)
            if worn:  # In stretches, and there tuft by tuft as far as the eye tells them apart.
                t = load(depths, at)
                east, north, _ = _alongs(
                    eye, _alongs(_along(rays.corner, rays.down, float(v)), rays.across, columns), t
                )
                stretch = as_floats(_hashed(east * 5.0 + 0.37, north * 5.0 + 0.41) >> 24) * (1 / 256)
                tuft = as_floats(_hashed(east * 150.0, north * 150.0) >> 24) * (1 / 128) - 1.0
                share = share * _clamps(1.0 - stretch * stretch * (tuft / (t * t + 1.0) + 1.0) * worn, 1.0)
            old = load(pixels, at)
            store(pixels, at, _mixed(old, (old & 0xFF000000) | colour, share))


@kernel
def _draw_shadow(pixels: Packed, depths: Singles, box: Box, rays: Rays, ends: Ends) -> None:
    (a, b, radius), stride = ends, pixels.shape[1]
    axis = _along(b, a, -1.0)
    scale, per_length = 1 / (radius * radius), -1 / (_dot(axis, axis) + _TINY)
    for v in range(box.top, box.bottom):
        start = _along(rays.corner, rays.down, float(v))
        for u in range(box.left, box.right, LANES):
            at = v * stride + u
            point = _alongs(a, _alongs(start, rays.across, ramp() + u), 0.0 - load(depths, at))
            point = _alongs(point, axis, _clamps(_dots(point, axis) * per_length, 1.0))
            depth = 1.0 - _dots(point, point) * scale
            if anywhere(depth > 0.0):
                old = load(pixels, at)
                light = as_floats(old >> 24) * (1.0 - larger(depth, 0.0) * 0.5)
                store(pixels, at, (as_ints(light) << 24) | (old & 0xFFFFFF))


@kernel
def _draw_cord(
    pixels: Packed,
    depths: Singles,
    width: int,
    axes: tuple[Vector, Vector, Vector],
    sides: tuple[Vector, Vector, Vector, Vector],
    ends: Ends,
    colour: int,
    light: float,
) -> None:
    """A line of pixels, which fades with distance. It hides nothing that is drawn later."""
    (a, b, radius), (deep, right, low), first, last = ends, axes, 0.0, 1.0
    for side in sides:
        from_a, from_b = _dot(side, a), _dot(side, b)
        if from_a < 0:
            first = max(first, from_a / (from_a - from_b))
        elif from_b < 0:
            last = min(last, from_a / (from_a - from_b))
    a, b = _along(_scaled(a, 1 - first), b, first), _along(_scaled(a, 1 - last), b, last)
    if not (first < last and min(_dot(deep, a), _dot(deep, b)) > _NEAREST):
        return
    near, far = 1 / _dot(deep, a), 1 / _dot(deep, b)
    u, v = _dot(right, a) * near + 0.5, _dot(low, a) * near + 0.5
    across, down = _dot(right, b) * far + 0.5 - u, _dot(low, b) * far + 0.5 - v
    steps, new = int(max(abs(across), abs(down))) + 1, colour | int(min(light, 255.0)) << 24
    thickness = 512 * radius * sqrt(_dot(right, right) - _dot(right, deep) ** 2)
    for step in range(steps):
        share = step / steps
        column, row, inverse = int(u + share * across), int(v + share * down), near + share * (far - near)
        if 0 <= column < width and 0 <= row < len(pixels) and inverse * depths[row, column] > 1:
            more, old = min(int(thickness * inverse), 256), int(pixels[row, column])
            even = ((old & 0xFF00FF) * (256 - more) + (new & 0xFF00FF) * more) >> 8
            odd = ((old >> 8) & 0xFF00FF) * (256 - more) + ((new >> 8) & 0xFF00FF) * more
            pixels[row, column] = (even & 0xFF00FF) | (odd & 0xFF00FF00)


@kernel
def _draw_capsule(
    pixels: Packed,
    depths: Singles,
    box: Box,
    rays: Rays,
    ends: Ends,
    look: Look,
    colour: int,
    light: float,
    gloss: float,
) -> None:
    """A ray that meets the endless cylinder picks a point of the axis, and then meets the sphere there."""
    (a, b, radius), stride = ends, pixels.shape[1]
    axis = _along(b, a, -1.0)
    length = sqrt(_dot(axis, axis))
    axis = _scaled(axis, 1 / length) if length > 1e-3 else (0.0, 0.0, 1.0)
    foot, ahead = _dot(a, axis), _unit(_scaled(_cross(rays.across, rays.down), 1e9))
    aside, nearest = _along(a, axis, -foot), min(_dot(a, ahead), _dot(b, ahead)) - radius
    clearance, outward = _dot(aside, aside) - radius * radius, 1 / radius
    lamp = _scaled((look.side_x, look.side_y, look.overhead), light * outward)
    halfway = _unit(
        _along((look.side_x, look.side_y, 1.0), _unit(_along(a, b, 1.0)), -1.0)
    )  # to lamp and eye
    halfway, sky, crease = _scaled(halfway, outward / (1 - _GLINT)), light * look.sky, look.crease
    for u in range(box.left, box.right, LANES):
        top = _alongs(rays.corner, rays.across, ramp() + u)
        for v in range(box.top, box.bottom):
            ray, at = _alongs(top, rays.down, ramp() * 0.0 + v), v * stride + u
            square, slope, towards, depth = (
                _dots(ray, ray),
                _dots(ray, axis),
                _dots(ray, aside),
                load(depths, at),
            )
            flat = larger(square - slope * slope, _TINY)
            inside = towards * towards - flat * clearance
            if not anywhere((inside > 0.0) & (depth > nearest)):
                continue
            centre = _alongs(
                a, axis, _clamps((towards - root(larger(inside, 0.0))) / flat * slope - foot, length)
            )
            towards = _dots(ray, centre)
            inside = towards * towards - square * (_dots(centre, centre) - radius * radius)
            t = (towards - root(larger(inside, 0.0))) / square
            hit = (inside > 0.0) & (t > _NEAREST) & (t < depth)
            if not anywhere(hit):
                continue
            inward = _alongs(centre, ray, 0.0 - t)
            edge = larger(1.0 - inside * (outward * outward), 0.0)
            glint = larger(0.0 - _dots(inward, halfway) - _GLINT / (1 - _GLINT), 0.0)
            shade = (sky - _dots(inward, lamp)) * (1.0 - edge * edge * crease) + glint * glint * (
                gloss * light
            )
            store(depths, at, where(hit, t, depth))
            store(pixels, at, where(hit, _lit(colour, shade), load(pixels, at)))


@kernel
def _draw_ball(
    pixels: Packed, depths: Singles, box: Box, rays: Rays, ends: Ends, look: Look, colour: int, light: float
) -> None:
    """A truncated icosahedron's black pentagons, with edges as soft as a pixel, since it is often tiny."""
    (centre, turn, radius), stride = ends, pixels.shape[1]
    (i, j, k), w = turn, sqrt(max(1 - _dot(turn, turn), 0.0))
    own_x = 1 - 2 * (j * j + k * k), 2 * (i * j + k * w), 2 * (i * k - j * w)
    own_y = 2 * (i * j - k * w), 1 - 2 * (i * i + k * k), 2 * (j * k + i * w)
    own_z, lamp = _cross(own_x, own_y), (look.side_x, look.side_y, look.overhead)
    size = radius / sqrt(_dot(centre, centre) * _dot(rays.across, rays.across))  # pixels
    for v in range(box.top, box.bottom):
        start = _along(rays.corner, rays.down, float(v))
        for u in range(box.left, box.right, LANES):
            ray, at = _alongs(start, rays.across, ramp() + u), v * stride + u
            square, depth = _dots(ray, ray), load(depths, at)
            t = _dots(ray, centre) / square
            beside = _alongs(centre, ray, 0.0 - t)
            off = _dots(beside, beside) * (1 / (radius * radius))
            facing, share = root(larger(1.0 - off, 0.0)), _clamps((1.0 - root(off)) * size + 0.5, 1.0)
            t = t - facing * radius / root(square)
            share = where((t > _NEAREST) & (t < depth + radius / 4), share, 0.0)
            normal = _alongs(_scaled(centre, -1 / radius), ray, t * (1 / radius))
            x, y, z = abs(_dots(normal, own_x)), abs(_dots(normal, own_y)), abs(_dots(normal, own_z))
            pentagon = larger(larger(y + z * _GOLDEN, z + x * _GOLDEN), x + y * _GOLDEN)
            hexagon = larger(x * (_GOLDEN - 1) + z * _GOLDEN, y * (_GOLDEN - 1) + x * _GOLDEN)
            hexagon = larger(larger(hexagon, z * (_GOLDEN - 1) + y * _GOLDEN), x + y + z)
            # The ray leaves the solid through the face that it is nearest to. 0.64 is that per radian.
            within = (pentagon * 0.5122 - hexagon * 0.5774 - look.patch) * (size / 0.64)
            black = _clamps(within * (facing * 0.6 + 0.4) + 0.5, 1.0)
            shade = (_dots(normal, lamp) + look.sky) * (1.0 - black * (1 - look.patch_light)) * light
            store(depths, at, where(share > 0.5, t, depth))
            store(pixels, at, _mixed(load(pixels, at), _lit(colour, shade), share))


@kernel
def _slab(low: float, high: float, speed: Lanes) -> tuple[Lanes, Lanes]:
    """When a ray enters and leaves the space between two planes."""
    pace = 1.0 / speed
    return smaller(pace * low, pace * high), larger(pace * low, pace * high)


@kernel
def _draw_upright(
    pixels: Packed,
    depths: Singles,
    box: Box,
    rays: Rays,
    ends: Ends,
    look: Look,
    square: bool,
    colour: int,
    light: float,
    eye_height: float,
) -> None:
    """A wall if `square`, else a cylinder: its plan, cut by the planes of its bottom and top."""
    (a, b, radius), stride = ends, pixels.shape[1]
    x, y, _ = _unit((b[0] - a[0], b[1] - a[1], 0.0))
    first, last, aside = x * a[0] + y * a[1], x * b[0] + y * b[1], x * a[1] - y * a[0]
    side_x, side_y, overhead, sky = look.side_x, look.side_y, look.overhead, look.sky
    end_light, face_light = side_x * x + side_y * y, side_y * x - side_x * y
    clearance, per_radius = a[0] * a[0] + a[1] * a[1] - radius * radius, 1.5 / radius
    for v in range(box.top, box.bottom):
        start = _along(rays.corner, rays.down, float(v))
        for u in range(box.left, box.right, LANES):
            (dx, dy, dz), at = _alongs(start, rays.across, ramp() + u), v * stride + u
            if square:
                lengthways, sideways = dx * x + dy * y, dy * x - dx * y
                end_in, end_out = _slab(first, last, lengthways)
                face_in, face_out = _slab(aside - radius, aside + radius, sideways)
                enter, leave = larger(end_in, face_in), smaller(end_out, face_out)
                side = where(end_in > face_in, end_light, face_light)
                side = where(where(end_in > face_in, lengthways, sideways) > 0.0, 0.0 - side, side)
            else:
                flat, towards = dx * dx + dy * dy, dx * a[0] + dy * a[1]
                half, pace = root(larger(towards * towards - flat * clearance, 0.0)), 1.0 / flat
                enter, leave = (towards - half) * pace, (towards + half) * pace
                side = ((enter * dx - a[0]) * side_x + (enter * dy - a[1]) * side_y) * per_radius
            level_in, level_out = _slab(a[2], b[2], dz)
            t, depth = larger(enter, level_in), load(depths, at)
            hit = (t < smaller(leave, level_out)) & (t > _NEAREST) & (t < depth)
            if anywhere(hit):
                shade = where(enter > level_in, side, where(dz < 0.0, overhead, -overhead)) + sky
                shade = shade * smaller((t * dz + eye_height) * _FOOT_SLOPE + _FOOT, 1.1)
                store(depths, at, where(hit, t, depth))
                store(pixels, at, where(hit, _lit(colour, shade * light), load(pixels, at)))
