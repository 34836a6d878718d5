"""Exact boxes round the balls, the robots and the feet of the posts that a view shows."""

from collections.abc import Iterator, Sequence
from math import pi
from typing import Literal, NamedTuple

import numpy as np

from simsoccer.core.compiled import Ints, kernel
from simsoccer.core.records import column, columns
from simsoccer.sensors.camera.backdrop import Backdrop
from simsoccer.sensors.camera.canvas import NOBODY, Canvas, Palette, View
from simsoccer.sensors.camera.raycast import Packed, ShapeRow, Singles
from simsoccer.sensors.camera.shapes import Kind

_KIND, _MATERIAL, _RADIUS = (column(ShapeRow, name) for name in ("kind", "material", "radius"))
_A = columns(ShapeRow, "ax", "az")
_ROBOT_AREA = 0.085  # m^2, of a Nao seen from a typical side


class Thing(NamedTuple):
    kind: Literal["ball", "robot", "post"]
    first: int  # its rows
    after: int


class Boxed(NamedTuple):
    """In pixels from the image's top left corner, and cut to the image."""

    kind: Literal["ball", "robot", "post"]
    box: tuple[float, float, float, float]
    visible: float  # the share of it that is in view and unhidden; of a robot, roughly
    distance: float  # m from the camera, over the ground


def boxes(
    canvas: Canvas,
    view: View,
    plan: Backdrop,
    rows: Singles,
    things: Sequence[Thing],
    own: tuple[int, int] = NOBODY,
) -> Iterator[Boxed]:
    """A robot's box is round what shows of it. A post's is round its lowest part, as high as it is wide."""
    numbered = rows.copy()
    numbered[:, _MATERIAL] = 0
    numbered[(rows[:, _KIND] == Kind.STRIP) | (rows[:, _KIND] == Kind.SHADOW), 2:8] = -1e4  # out of sight
    for number, thing in enumerate(things, 1):
        numbered[thing.first : thing.after, _MATERIAL] = number
    canvas.pixels.fill(0)
    canvas.depths.fill(1e3)
    palette = Palette(np.arange(len(things) + 1, dtype=np.uint32), np.zeros(len(things) + 1, np.float32))
    canvas.add(view, plan, numbered, palette, own)
    extents = np.zeros((len(things) + 1, 5), np.int64)
    _find_extents(canvas.pixels, canvas.width, extents)
    corner, across, down = view.rays(canvas.width, canvas.height)
    to_image = np.linalg.inv((across, down, corner))
    for number, (count, *extent) in enumerate(extents[1:].tolist(), 1):
        if not count:
            continue
        kind, first, _ = things[number - 1]
        (x, y, z), radius = rows[first, _A].tolist(), float(rows[first, _RADIUS])
        offset = np.array((x - view.x, y - view.y, (radius if kind == "post" else z) - view.z))
        (u, v, depth), distance = (offset @ to_image).tolist(), float(np.hypot(*offset[:2]))
        if kind == "robot":
            left, top, right, bottom = extent
            whole = _ROBOT_AREA * view.fx * view.fy / max(depth, 0.1) ** 2
            yield Boxed(kind, (left, top, right, bottom), min(count / whole, 1.0), distance)
        elif depth > radius:
            u, v = u / depth, v / depth
            half_x = radius / depth * np.hypot(view.fx, u - canvas.width / 2)
            half_y = radius / depth * np.hypot(view.fy, v - canvas.height / 2)
            x0, y0 = max(u + 0.5 - half_x, 0.0), max(v + 0.5 - half_y, 0.0)
            x1, y1 = min(u + 0.5 + half_x, canvas.width), min(v + 0.5 + half_y, canvas.height)
            if x1 > x0 and y1 > y0:
                inside = canvas.pixels[round(y0) : round(y1), round(x0) : round(x1)] & 0xFFFF == number
                share = np.count_nonzero(inside) / (pi * half_x * half_y)
                yield Boxed(
                    kind, (float(x0), float(y0), float(x1), float(y1)), min(float(share), 1.0), distance
                )


@kernel
def _find_extents(pixels: Packed, width: int, extents: Ints) -> None:
    """For each number: its pixels, and the left, top, right and bottom of their box."""
    for v in range(len(pixels)):
        for u in range(width):
            number = pixels[v, u] & 0xFFFF
            if number:
                row = extents[number]
                if row[0] == 0:
                    row[1], row[2] = u, v
                row[0] += 1
                row[1], row[3], row[4] = min(row[1], u), max(row[3], u + 1), v + 1
