"""A Nao camera's exposure, gain and white balance, which are automatic until they are switched off."""

import numpy as np
from msgspec.structs import replace

from simsoccer.core.geometry import clamp
from simsoccer.core.optics import Image
from simsoccer.hal.nao.protocol import (
    AUTO_EXPOSURE,
    AUTO_WHITE_BALANCE,
    EXPOSURE,
    GAIN,
    NO_PARAMETER,
    WHITE_BALANCE,
)

# Those of the V4 and V5. Exposure is in tenths of a millisecond, and white balance in kelvin.
_RANGES = {
    AUTO_EXPOSURE: (0, 1), AUTO_WHITE_BALANCE: (0, 1),
    EXPOSURE: (1, 2500), GAIN: (32, 255), WHITE_BALANCE: (2700, 6500),
}  # fmt: skip
_RULED_BY = {EXPOSURE: AUTO_EXPOSURE, GAIN: AUTO_EXPOSURE, WHITE_BALANCE: AUTO_WHITE_BALANCE}
_AS_RENDERED = {EXPOSURE: 100.0, GAIN: 32.0, WHITE_BALANCE: 4500.0}  # These leave a frame as it is.
_KELVIN_PER_LEVEL = 100.0  # by which red rises and blue falls
_ADAPTING = 0.2  # of the way, in each frame
_LEVELS = np.arange(256.0)


class Exposure:
    """The automatic controls try to make every frame as bright and as warm as the `usual` one."""

    def __init__(self, usual: Image) -> None:
        self._values = _AS_RENDERED | {AUTO_EXPOSURE: 1.0, AUTO_WHITE_BALANCE: 1.0}
        self._light, self._warmth = _measured(usual)

    def get(self, parameter: int) -> int:
        return round(self._values.get(parameter, NO_PARAMETER))

    def set(self, parameter: int, value: int) -> bool:
        low, high = _RANGES.get(parameter, (1, 0))
        allowed = low <= value <= high and not (parameter in _RULED_BY and self._values[_RULED_BY[parameter]])
        if allowed:
            self._values[parameter] = value
        return allowed

    def develop(self, image: Image) -> Image:
        values = self._values
        if values[AUTO_EXPOSURE] or values[AUTO_WHITE_BALANCE]:
            self._adapt(*_measured(image))
        level = values[EXPOSURE] * values[GAIN] / (_AS_RENDERED[EXPOSURE] * _AS_RENDERED[GAIN])
        warmer = (values[WHITE_BALANCE] - _AS_RENDERED[WHITE_BALANCE]) / _KELVIN_PER_LEVEL
        chroma, size = 128 + level * (_LEVELS - 128), image.width * image.height
        tables = np.rint([level * _LEVELS, chroma - warmer, chroma + warmer]).clip(0, 255).astype(np.uint8)
        planes = (image.data[n * size : (n + 1) * size].translate(tables[n].tobytes()) for n in range(3))
        return replace(image, data=b"".join(planes))

    def _adapt(self, light: float, warmth: float) -> None:
        values = self._values
        wanted = {
            EXPOSURE: _AS_RENDERED[EXPOSURE] * _AS_RENDERED[GAIN] / values[GAIN] * self._light / light,
            WHITE_BALANCE: _AS_RENDERED[WHITE_BALANCE] + _KELVIN_PER_LEVEL * (self._warmth - warmth),
        }
        for parameter, value in wanted.items():
            if values[_RULED_BY[parameter]]:
                values[parameter] += _ADAPTING * (clamp(value, *_RANGES[parameter]) - values[parameter])


def _measured(image: Image) -> tuple[float, float]:
    """The mean brightness, and half of the levels by which red exceeds blue."""
    light, blue, red = image.planes()[:, ::8, ::8].mean(axis=(1, 2)).tolist()
    return max(light, 1.0), (red - blue) / 2
