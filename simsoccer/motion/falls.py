"""Notice a fall from the accelerometer, after section 6 of "UT Austin Villa 2003"."""

from math import hypot
from typing import Literal

Lying = Literal["left", "right", "front", "back", "upside_down"]  # what is on the ground

_TIPPED = 6.8  # m/s^2 across the trunk: the report's threshold, a lean of 44 degrees
_UPRIGHT = 7.1  # m/s^2 that are then left along its up axis. A bump adds to the first and leaves this.
_FRAMES = 5


def lean(accelerometer: tuple[float, float, float]) -> Lying | None:
    """Which way one reading says that the robot lies. The reading points away from the ground."""
    ahead, left, up = accelerometer
    if not (up < 0 or (up < _UPRIGHT and hypot(ahead, left) > _TIPPED)):
        return None
    if -up > max(abs(ahead), abs(left)):
        return "upside_down"
    if abs(left) >= abs(ahead):
        return "left" if left < 0 else "right"
    return "front" if ahead < 0 else "back"


class FallDetector:
    """Believes in a fall after five readings in a row, and in standing at once, lest it get up twice."""

    def __init__(self) -> None:
        self.lying: Lying | None = None
        self._frames = 0

    def update(self, accelerometer: tuple[float, float, float], motion: str | None = None) -> Lying | None:
        """Take one frame's reading. While a `motion` runs no new fall counts: a kick may lean that far."""
        side = None if accelerometer[2] >= _UPRIGHT else lean(accelerometer)
        if side is None:
            self.lying, self._frames = None, 0
        elif motion is None:
            self._frames += 1
            if self._frames >= _FRAMES:
                self.lying = side
        return self.lying
