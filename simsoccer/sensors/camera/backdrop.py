"""The floor and the walls of a scene, with the light on them, baked into one table for the ray caster."""

from dataclasses import dataclass
from math import ceil, cos, sin

import numpy as np
from numpy.typing import ArrayLike

from simsoccer.core.compiled import Floats
from simsoccer.core.randomness import stream
from simsoccer.core.records import as_row
from simsoccer.sensors.camera.lighting import Lighting, light_map
from simsoccer.sensors.camera.raycast import Look, Packed, Singles
from simsoccer.sensors.camera.surroundings import Sunlight, Surroundings

_DENSITY = 40.0  # texels per metre
_MOST_TEXELS = 600  # along the room
_YCBCR = np.array([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]])
_PENUMBRA, _BAR = 0.06, 0.12  # m


@dataclass(frozen=True, slots=True)
class Backdrop:
    """`texels` holds the floor, a row for each y, and below it the four walls, each from the floor up."""

    look: Floats  # a `Look`
    texels: Packed
    on_carpet: Packed  # 1 or 0 for each texel


def pack(rgb: ArrayLike, lighting: Lighting) -> Packed:
    """Colours under the lamps' tint, as the ray caster's pixels with no light on them yet."""
    ycbcr = (np.minimum(np.multiply(rgb, lighting.tint), 255) @ _YCBCR.T) + (0.5, 128.5, 128.5)
    y, cb, cr = np.moveaxis(ycbcr.clip(0, 255).astype(np.uint32), -1, 0)
    return np.asarray(y | cb << 8 | cr << 16)


def bake(around: Surroundings, carpet_size: tuple[float, float], lighting: Lighting, seed: int) -> Backdrop:
    generator, (length, width) = stream(seed, "backdrop"), carpet_size
    density = min(_DENSITY, _MOST_TEXELS / 2 / max(around.room))
    # Whole texels from the middle, so that the carpet's edges fall between two.
    half_x, half_y, rows = (ceil(size * density) for size in around.room)
    xs, ys = ((np.arange(2 * max(half_x, half_y)) + 0.5 - half) / density for half in (half_x, half_y))
    zs, floor_rows = (np.arange(rows) + 0.5) / density, 2 * half_y

    middles = np.array([0.0, around.other_carpet or 0.0])
    carpet = np.outer(abs(ys[:floor_rows, None] - middles).min(axis=1) < width / 2, abs(xs) < length / 2)
    floor = np.where(carpet, pack(around.carpet, lighting), pack(around.floor, lighting))
    floor_light = light_map(lighting, xs, ys[:floor_rows], seed)

    walls = np.full((4, rows, len(xs)), pack(around.wall, lighting))
    for panel, colour in zip(
        around.panels, pack([each.rgb for each in around.panels], lighting), strict=True
    ):
        left, right = np.searchsorted(ys if panel.wall < 2 else xs, panel.span)
        low, high = np.searchsorted(zs, panel.heights)
        walls[panel.wall, low:high, left:right] = colour
    ends = (np.resize(floor_light[:, column], len(xs)) for column in (2 * half_x - 1, 0))
    feet = np.array([*ends, floor_light[-1], floor_light[0]])
    wall_light = feet[:, None, :] * np.interp(zs, (0.0, 0.5, 1.8, zs[-1]), (0.7, 0.9, 1.0, 0.7))[:, None]
    for patch in around.sunlight:
        _shine(floor_light, xs, ys[:floor_rows], patch)

    light = np.concatenate((floor_light, wall_light.reshape(-1, len(xs))), dtype=np.float32)
    blotches = 0.025 * _mottle(generator, light.shape, 14) + 0.012 * _mottle(generator, light.shape, 3)
    light *= 128 + 128 * around.mottle * blotches
    texels = np.concatenate((floor, walls.reshape(-1, len(xs)))) | light.clip(0, 255).astype(np.uint32) << 24
    on_carpet = np.zeros_like(texels)
    on_carpet[:floor_rows] = carpet
    look = Look(half_x / density, half_y / density, density, floor_rows, **around.look)
    return Backdrop(as_row(look), texels, on_carpet)


def _shine(light: Floats, xs: Floats, ys: Floats, patch: Sunlight) -> None:
    reach, c, s = sum(patch.size), cos(patch.heading), sin(patch.heading)
    columns, rows = (
        slice(*np.searchsorted(values, (middle - reach, middle + reach)))
        for values, middle in zip((xs, ys), patch.centre, strict=True)
    )
    x, y = xs[columns] - patch.centre[0], ys[rows, None] - patch.centre[1]
    along, across = c * x + s * y, c * y - s * x
    inside = np.minimum(patch.size[0] - abs(along), patch.size[1] - abs(across))
    inside = np.minimum(inside, abs((along + across / 2) % patch.pane - patch.pane / 2) - _BAR / 2)
    light[rows, columns] *= 1 + (patch.gain - 1) * (inside / _PENUMBRA + 0.5).clip(0, 1)


def _mottle(generator: np.random.Generator, shape: tuple[int, ...], size: int) -> Singles:
    """Smooth noise with blotches of about `size` texels: wear, dirt and the lie of the pile."""
    values = generator.standard_normal([length // size + 2 for length in shape]).astype(np.float32)
    for length in shape:
        whole, part = np.divmod(np.arange(length), size)
        share = (part / size).astype(np.float32)
        values = values[whole].T * (1 - share) + values[whole + 1].T * share
    return values
