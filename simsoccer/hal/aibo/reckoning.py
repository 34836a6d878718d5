"""What an Aibo should have made of the commands, since it reports no odometry and no progress."""

from collections import deque
from collections.abc import Mapping, Sequence
from math import exp, hypot, radians

from simsoccer.core.command import STAND, Walk
from simsoccer.core.geometry import Pose, clamp
from simsoccer.core.robot import WalkModel
from simsoccer.hal.aibo.protocol import POINTER_SPEEDS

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


class Pointer:
    """How far the head's service has got towards its last target. Angles are by the joints' names."""

    def __init__(self, names: Sequence[str], joints: Sequence[float]) -> None:
        self._speeds = {names[joint]: speed for joint, speed in POINTER_SPEEDS.items()}
        self._from = self._target = {names[joint]: joints[joint] for joint in POINTER_SPEEDS}
        self._since = 0.0

    def at(self, time: float) -> dict[str, float]:
        reach = {name: speed * (time - self._since) for name, speed in self._speeds.items()}
        return {
            name: clamp(self._target[name], angle - reach[name], angle + reach[name])
            for name, angle in self._from.items()
        }

    def sent(self, time: float, angles: Mapping[str, float]) -> None:
        self._from, self._since = self.at(time), time
        self._target = {name: angles.get(name, 0.0) for name in self._speeds}

    def moved(self, angles: Mapping[str, float]) -> None:
        """By a motion file."""
        self._from = self._target = {**self._target, **angles}
