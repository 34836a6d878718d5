"""How the hall is lit, and how a camera is set up for that."""

from dataclasses import dataclass

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.randomness import stream

_LAMP_SPACING = 2.2  # m
_POOL = 1.0  # m, the radius of a lamp's pool of light


@dataclass(frozen=True, slots=True)
class Lighting:
    level: float  # 1 exposes the picture well
    tint: tuple[float, float, float]  # on red, green and blue, after the camera's white balance
    unevenness: float  # the share of the light that the darkest place lacks
    shutter: float  # s
    grain: float  # times the camera's pixel noise, since less light needs more gain
    flicker: float = 0.012  # standard deviation of a frame's brightness, as a share


LIGHTINGS = {
    "normal": Lighting(1.0, (1.0, 0.98, 0.9), 0.25, 1 / 100, 1.0),
    "bright": Lighting(1.25, (0.98, 1.0, 0.98), 0.15, 1 / 200, 0.8),
    "dim": Lighting(0.58, (1.0, 0.95, 0.84), 0.3, 1 / 50, 1.5),
    "warm": Lighting(1.0, (1.1, 0.96, 0.7), 0.25, 1 / 100, 1.0),
    "uneven": Lighting(1.1, (1.0, 0.98, 0.92), 0.55, 1 / 100, 1.1),
}


def light_map(lighting: Lighting, xs: Floats, ys: Floats, seed: int) -> Floats:
    """The light on a grid of the floor, a row for each y: pools under lamps hung at seeded places."""
    generator = stream(seed, "lamps")

    def lamps(span: Floats) -> Floats:
        count = max(2, round(np.ptp(span) / _LAMP_SPACING))
        return np.linspace(span[0], span[-1], count + 2)[1:-1]

    light = np.zeros((len(ys), len(xs)))
    for x in lamps(xs):
        for y in lamps(ys):
            east, north = np.array([x, y]) + generator.uniform(-0.6, 0.6, 2)
            across, along = (np.exp(-0.5 * (offset / _POOL) ** 2) for offset in (ys - north, xs - east))
            light += generator.uniform(0.4, 1.0) * np.outer(across, along)
    return np.asarray(1 + lighting.unevenness * (light / light.max() - 0.75))
