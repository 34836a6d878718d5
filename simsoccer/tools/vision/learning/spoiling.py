"""What other cameras and settings would make of a frame: its colours, tone, sharpness and noise."""

from math import cos, sin

import numpy as np
from numpy import float32 as f32
from numpy import int32 as i32
from numpy import uint64 as u64
from numpy.random import Generator

from simsoccer.agents.vision.frame import Bytes
from simsoccer.core.compiled import Ints, kernel
from simsoccer.sensors.camera.raycast import Singles

_YCBCR = np.array([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]])
_RGB = np.linalg.inv(_YCBCR)
_0, _1, _GREY, _TOP = f32(0), f32(1), f32(128), f32(255)


class Spoiler:
    def __init__(self, random: Generator) -> None:
        self._random, self._noise = random, random.standard_normal(1 << 16, np.float32)

    def spoiled(self, planes: Bytes, strength: float = 1.0) -> Bytes:
        random, out = self._random, np.empty_like(planes)
        hue, saturation = strength * random.normal(0, 0.12), np.exp(strength * random.normal(-0.05, 0.3))
        c, s = saturation * cos(hue), saturation * sin(hue)
        balance = np.exp(strength * random.normal(0, (0.13, 0.04, 0.17)))
        gain = np.exp(
            strength * (random.normal(0.2, 0.22) if random.random() < 0.88 else random.uniform(-1.3, -0.4))
        )
        mixing = (
            gain / 255 * _YCBCR @ (balance[:, None] * _RGB) @ np.array([[1, 0, 0], [0, c, -s], [0, s, c]])
        )
        curve, haze = (
            np.expm1(strength * random.normal(0.05, 0.45)),
            strength * max(0.0, random.normal(0, 0.07)),
        )
        slopes = strength * random.normal(0, 0.25, 2) / planes.shape[:0:-1]
        settings = np.array(
            [*mixing.flat, curve, haze, *slopes, strength * 7 * random.random() ** 3], np.float32
        )
        softness = random.choice((0.0, 0.0, -0.3, 0.25, 0.33))  # Below 0 it sharpens.
        for _ in range(1 + (softness > 0.3) * planes.shape[2] // 320 if softness else 0):
            planes = planes.copy()
            _soften(planes[0], out[0], f32(softness))
        _tone(planes, settings, self._noise, random.integers(1 << 15, size=(planes.shape[1], 3)), out)
        return out


@kernel
def _soften(plane: Bytes, work: Bytes, weight: f32) -> None:
    one, rest = u64(1), _1 - weight - weight
    for source, target, step in (
        (plane.reshape(-1), work.reshape(-1), one),
        (work.reshape(-1), plane.reshape(-1), u64(plane.shape[1])),
    ):
        target[0], target[-1] = source[0], source[-1]
        for at in range(u64(len(source)) - step - step):
            value = (f32(source[at]) + f32(source[at + step + step])) * weight + f32(source[at + step]) * rest
            target[at + step] = i32(min(max(value + f32(0.5), _0), _TOP))


@kernel
def _tone(planes: Bytes, settings: Singles, noise: Singles, starts: Ints, out: Bytes) -> None:
    yy, yb, yr, by, bb, br, ry, rb, rr, curve, haze, across, down, grain = settings
    height, width = planes.shape[1:]
    for v in range(height):
        lumas, blues, reds = planes[0, v], planes[1, v], planes[2, v]
        level = _1 + down * f32(v - height // 2) - across * f32(width // 2)
        for channel in range(3):
            a, b, c = (yy, yb, yr) if channel == 0 else (by, bb, br) if channel == 1 else (ry, rb, rr)
            grains, row = noise[starts[v, channel] :], out[channel, v]
            base = haze * _TOP if channel == 0 else _GREY
            for u in range(u64(width)):
                y, cb, cr, light = (
                    f32(lumas[u]),
                    f32(blues[u]) - _GREY,
                    f32(reds[u]) - _GREY,
                    level + across * f32(i32(u)),
                )
                luma = max((yy * y + yb * cb + yr * cr) * light, _0)
                scale = light * (_1 + curve) / (_1 + curve * min(luma, _1)) * (_1 - haze) * _TOP
                if channel:  # What is too bright loses its colour.
                    scale *= min(max((f32(1.25) - luma) * f32(2.5), _0), _1)
                row[u] = i32(min(max((a * y + b * cb + c * cr) * scale + base + grain * grains[u], _0), _TOP))
