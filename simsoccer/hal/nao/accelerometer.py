"""A Nao's accelerometer, whose axes' signs differ between its versions."""

from math import copysign, sin

from simsoccer.hal.anatomy import Vector


class Accelerometer:
    """A V5's X and Z are opposite to ours, and its Y is not. On a V6 all three may be."""

    def __init__(self, upright_z: float) -> None:
        self._sign, self._left_sign = 1.0 if upright_z > 7 else -1.0, 1.0

    def read(self, raw: Vector, roll: float) -> Vector:
        """Along the trunk's axes. The robot's own estimate of its `roll` settles Y's sign as it tips over."""
        ahead, left, up = raw
        if abs(sin(roll)) > 0.5 and abs(left) > 4.0:
            self._left_sign = copysign(1.0, left * sin(roll))
        return self._sign * ahead, self._left_sign * left, self._sign * up
