"""How the ball has turned, which no frame says."""

from math import cos, hypot, sin

from simsoccer.core.ground_truth import BallState
from simsoccer.core.stateful import Stateful

Quaternion = tuple[float, float, float, float]  # x, y, z and w
UNTURNED: Quaternion = (0.0, 0.0, 0.0, 1.0)


class Rolling(Stateful):
    """It rolls, without slipping, from where it was last seen. The quaternion's w is never negative."""

    STATE = ("_place", "_turn")

    def __init__(self, radius: float) -> None:
        self._radius, self._place, self._turn = radius, (0.0, 0.0), UNTURNED

    def follow(self, ball: BallState) -> Quaternion:
        dx, dy, self._place = ball.x - self._place[0], ball.y - self._place[1], (ball.x, ball.y)
        if way := hypot(dx, dy):
            half, (x, y, z, w) = way / self._radius / 2, self._turn
            i, j, r = -dy / way * sin(half), dx / way * sin(half), cos(half)
            x, y, z, w = (
                r * x + i * w + j * z,
                r * y + j * w - i * z,
                r * z + i * y - j * x,
                r * w - i * x - j * y,
            )
            scale = (1 if w >= 0 else -1) / hypot(x, y, z, w)
            self._turn = x * scale, y * scale, z * scale, w * scale
        return self._turn
