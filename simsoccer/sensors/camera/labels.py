"""The truth about a frame, for training and scoring vision: cast again, with numbers in place of colours."""

from math import atan2, hypot, sqrt

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.records import column, columns
from simsoccer.sensors.camera.backdrop import Backdrop
from simsoccer.sensors.camera.canvas import Canvas, Palette, View
from simsoccer.sensors.camera.develop import Bytes
from simsoccer.sensors.camera.raycast import Look, Packed, ShapeRow, Singles
from simsoccer.sensors.camera.scene import Arrangement, Scene
from simsoccer.sensors.camera.shapes import CLASS_NAMES, Kind

_ROOM, _CARPET, _LINE, FIRST_ROW = range(4)  # What a pixel shows: one of three, or a row of the shapes.
_KIND, _MATERIAL, _RADIUS = (column(ShapeRow, name) for name in ("kind", "material", "radius"))
_POINTS = columns(ShapeRow, "ax", "bz")
_CLOSE_UP = (48, 48)
_WIDEST = 6.0  # the tangent of half a close-up's view


class Labeller:
    def __init__(self, scene: Scene, backdrop: Backdrop) -> None:
        self._scene, self._plan = scene, plan_of(backdrop)
        self._classes = np.array([CLASS_NAMES.index(m.colour_class) for m in scene.materials], np.uint8)

    def classes(self, view: View, arrangement: Arrangement, index: int, shape: tuple[int, ...]) -> Bytes:
        rows = arrangement.rows
        floor = np.array([CLASS_NAMES.index(name) for name in ("none", "green", "white")], np.uint8)
        table = np.concatenate((floor, self._classes[rows[:, _MATERIAL].astype(int)]))
        return table[self._shown(view, rows, arrangement.bodies[index], shape)]

    def visible(
        self, view: View, arrangement: Arrangement, index: int, shape: tuple[int, ...]
    ) -> dict[str, float]:
        """From close-ups of each thing, alone and among the rest, so that a few pixels' size is no limit."""
        rows, shares = arrangement.rows, {}
        for label, members in self._scene.rows_by_label(arrangement).items():
            # Beacons that look alike share a label, and the best seen stands for them all.
            parts = np.reshape(members, (-1, 2) if label.startswith("beacon") else (1, -1))
            best = 0.0
            for part in parts:
                close_up = _close_up(view, rows[part])
                alone = self._shown(close_up, rows[part], (0, 0), _CLOSE_UP) >= FIRST_ROW
                framed = alone & _in_frame(close_up, view, shape)
                if framed.any():
                    among = self._shown(close_up, rows, arrangement.bodies[index], _CLOSE_UP)
                    best = max(best, float((framed & np.isin(among, part + FIRST_ROW)).sum() / alone.sum()))
            shares[label] = best
        return shares

    def _shown(self, view: View, rows: Singles, own: tuple[int, int], shape: tuple[int, ...]) -> Packed:
        return shown(Canvas(shape[1], shape[0]), view, self._plan, rows, own)


def plan_of(backdrop: Backdrop) -> Backdrop:
    """The same room with numbers for colours, for `shown`."""
    look = backdrop.look.copy()
    look[column(Look, "blends")] = look[column(Look, "ragged")] = 0.0
    return Backdrop(look, backdrop.on_carpet * np.uint32(_CARPET << 8), backdrop.on_carpet)


def shown(canvas: Canvas, view: View, plan: Backdrop, rows: Singles, own: tuple[int, int]) -> Packed:
    """What each pixel shows: the room, the carpet, a line, or from `FIRST_ROW` on one of the rows."""
    # The number is in the place of Cb and Cr, and Y tells how much of the pixel a line covers.
    numbered, numbers = rows.copy(), np.arange(len(rows), dtype=np.uint32)
    numbered[:, _MATERIAL] = numbers
    colours = np.where(rows[:, _KIND] == Kind.STRIP, _CARPET << 8 | 255, (numbers + FIRST_ROW) << 8)
    canvas.start(view, plan)
    canvas.add(view, plan, numbered, Palette(colours.astype(np.uint32), np.zeros(len(rows), np.float32)), own)
    pixels = canvas.pixels[:, : canvas.width]
    return np.where(pixels & 128, np.uint32(_LINE), pixels >> 8 & 0xFFFF)


def _close_up(view: View, rows: Singles) -> View:
    """From the same place, aimed at these shapes and zoomed until they just fit."""
    points = rows[:, _POINTS].reshape(-1, 3).astype(float)
    low, high = points.min(axis=0), points.max(axis=0)
    x, y, z = ((low + high) / 2 - (view.x, view.y, view.z)).tolist()
    radius = float(np.linalg.norm(high - low) / 2 + rows[:, _RADIUS].max())
    spread = min(_WIDEST, radius / sqrt(max(x * x + y * y + z * z - radius * radius, 1e-9)))
    focal = _CLOSE_UP[0] / 2 / spread
    return View(view.x, view.y, view.z, atan2(y, x), atan2(z, hypot(x, y)), 0.0, focal, focal)


def _in_frame(close_up: View, view: View, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """Which of a close-up's pixels lie within the frame of `view`."""
    height, width = shape
    corner, across, down = np.array(close_up.rays(*_CLOSE_UP))
    v, u = np.indices(_CLOSE_UP)
    rays = corner + u[..., None] * across + v[..., None] * down
    depth, right, below = np.moveaxis(rays @ np.linalg.inv(view.rays(1, 1)), -1, 0)
    return np.asarray((abs(right) < depth * width / 2) & (abs(below) < depth * height / 2))
