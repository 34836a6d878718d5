"""The colour of a robot's jersey."""

from math import hypot

import numpy as np

from simsoccer.agents.vision.frame import Bytes
from simsoccer.core.compiled import kernel

# Each with the direction of its chroma. Green is left out, since the carpet shows beside every robot.
JERSEYS = ("red", "orange", "yellow", "blue", "purple", "black")
_CHROMAS = np.array(
    [(-0.32, 0.95), (-0.76, 0.65), (-0.98, 0.18), (0.92, -0.39), (0.72, 0.69), (-0.55, -0.84)]
)
_BLACK = len(JERSEYS) - 1  # Its row above is that of green.
_LEAST_VOTES = 9  # of 25


@kernel
def jersey(planes: Bytes, x: float, y: float, reach: float, carpet_luma: float) -> int:
    """An index into `JERSEYS`, or -1, from the pixels within `reach` of a place."""
    votes = 0  # five bits for each colour
    for cell in range(25):
        u, v = x + reach * (cell % 5 - 2) / 2, y + reach * (cell // 5 - 2) / 2
        if not (0 <= u < planes.shape[2] and 0 <= v < planes.shape[1]):
            continue
        luma = float(planes[0, int(v), int(u)])
        blue, red = float(planes[1, int(v), int(u)]) - 128, float(planes[2, int(v), int(u)]) - 128
        if hypot(blue, red) > 0.2 * luma + 6:
            best = 0
            for colour in range(1, len(_CHROMAS)):
                if (_CHROMAS[colour, 0] - _CHROMAS[best, 0]) * blue + (
                    _CHROMAS[colour, 1] - _CHROMAS[best, 1]
                ) * red > 0:
                    best = colour
            votes += (best != _BLACK) << 5 * best
        elif luma < 0.45 * carpet_luma:
            votes += 1 << 5 * _BLACK
    best, most = -1, _LEAST_VOTES - 1
    for colour in range(len(_CHROMAS)):
        if (votes >> 5 * colour) & 31 > most:
            best, most = colour, (votes >> 5 * colour) & 31
    return best
