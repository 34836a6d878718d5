"""The floor and the walls of a scene, with the light on them, baked into one table for the ray caster."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from simsoccer.core.compiled import Floats
from simsoccer.core.randomness import stream
from simsoccer.sensors.camera.lighting import Lighting, light_map
from simsoccer.sensors.camera.raycast import Packed
from simsoccer.sensors.camera.scene import Scene
from simsoccer.sensors.camera.shapes import CARPET

_DENSITY = 40.0  # texels per metre
_MOST_TEXELS = 600  # along the room
_YCBCR = np.array([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]])


@dataclass(frozen=True, slots=True)
class Backdrop:
    """`texels` holds the floor, a row for each y, and below it the four walls, each from the floor up."""

    room: tuple[float, float, float, int]  # half its length and width (m), texels per metre, the floor's rows
    texels: Packed
    on_carpet: Packed  # 1 or 0 for each texel


def pack(rgb: ArrayLike, lighting: Lighting) -> Packed:
    """Colours under the lamps' tint, as the ray caster's pixels with no light on them yet."""
    ycbcr = (np.minimum(np.multiply(rgb, lighting.tint), 255) @ _YCBCR.T) + (0.5, 128.5, 128.5)
    y, cb, cr = np.moveaxis(ycbcr.clip(0, 255).astype(np.uint32), -1, 0)
    return np.asarray(y | cb << 8 | cr << 16)


def bake(scene: Scene, lighting: Lighting, seed: int) -> Backdrop:
    generator, around = stream(seed, "backdrop"), scene.surroundings
    density = min(_DENSITY, _MOST_TEXELS / 2 / max(around.room))
    # Whole texels from the middle, so that the carpet's edges fall between two.
    half_x, half_y, rows = (ceil(size * density) for size in around.room)
    xs, ys = ((np.arange(2 * max(half_x, half_y)) + 0.5 - half) / density for half in (half_x, half_y))
    zs, floor_rows = (np.arange(rows) + 0.5) / density, 2 * half_y

    carpet = np.outer(abs(ys[:floor_rows]) < scene.carpet[1] / 2, abs(xs) < scene.carpet[0] / 2)
    floor = np.where(carpet, pack(CARPET.rgb, lighting), pack(around.floor, lighting))
    floor_light = light_map(lighting, xs, ys[:floor_rows], seed)

    walls = np.full((4, rows, len(xs)), pack(around.wall, lighting))
    for panel in around.panels:
        left, right = np.searchsorted(ys if panel.wall < 2 else xs, panel.span)
        low, high = np.searchsorted(zs, panel.heights)
        walls[panel.wall, low:high, left:right] = pack(panel.rgb, lighting)
    ends = (np.resize(floor_light[:, column], len(xs)) for column in (2 * half_x - 1, 0))
    feet = np.array([*ends, floor_light[-1], floor_light[0]])
    wall_light = feet[:, None, :] * np.interp(zs, (0.0, 0.5, 1.8, zs[-1]), (0.7, 0.9, 1.0, 0.7))[:, None]

    light = np.concatenate((floor_light, wall_light.reshape(-1, len(xs))))
    light *= 1 + 0.025 * _mottle(generator, light.shape, 14) + 0.012 * _mottle(generator, light.shape, 3)
    texels = np.concatenate((floor, walls.reshape(-1, len(xs)))) | (128 * light).astype(np.uint32) << 24
    on_carpet = np.zeros_like(texels)
    on_carpet[:floor_rows] = carpet
    return Backdrop((half_x / density, half_y / density, density, floor_rows), texels, on_carpet)


def _mottle(generator: np.random.Generator, shape: tuple[int, ...], size: int) -> Floats:
    """Smooth noise with blotches of about `size` texels: wear, dirt and the lie of the pile."""
    values = generator.standard_normal([length // size + 2 for length in shape])
    for length in shape:
        whole, part = np.divmod(np.arange(length), size)
        values = values[whole].T * (1 - part / size) + values[whole + 1].T * (part / size)
    return values
