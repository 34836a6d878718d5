"""Odometry for a robot that reports none: what its legs should have made of the commands."""

from collections import deque
from math import exp, hypot, radians

from simsoccer.core.command import STAND, Walk
from simsoccer.core.geometry import Pose
from simsoccer.core.robot import WalkModel

_STEP = 0.01  # s
_LONGEST = 5.0  # s that one call looks back


class Reckoning:
    def __init__(self, model: WalkModel) -> None:
        self._model = model
        self._commands: deque[tuple[float, Walk]] = deque(maxlen=512)
        self._asked = self._legs = STAND
        self._time: float | None = None

    def sent(self, time: float, walk: Walk) -> None:
        self._commands.append((time, walk))

    def advance(self, until: float) -> Pose:
        """The step made since the last call, by the commands sent up to `until`."""
        time, step = until if self._time is None else max(self._time, until - _LONGEST), Pose(0.0, 0.0, 0.0)
        while time < until:
            while self._commands and self._commands[0][0] <= time:
                self._asked = self._commands.popleft()[1]
            seconds = min(_STEP, until - time)
            self._legs = legs = self._followed(seconds)
            step = step.moved(Pose(legs.forward * seconds, legs.left * seconds, legs.turn * seconds))
            time += max(seconds, 1e-6)
        self._time = time
        return step

    def _followed(self, seconds: float) -> Walk:
        model, legs, asked = self._model, self._legs, self._asked
        share = 1 - exp(-seconds / model.lag) if model.lag else 1.0
        forward, left, turn = asked.forward - legs.forward, asked.left - legs.left, asked.turn - legs.turn
        needed = max(
            hypot(forward, left) / model.acceleration, abs(turn) / radians(model.turn_acceleration_deg)
        )
        share = min(share, seconds / needed) if needed else 0.0
        return Walk(legs.forward + share * forward, legs.left + share * left, legs.turn + share * turn)
