"""Joint encoders, gyros and foot sensors."""

from collections.abc import Sequence
from math import radians

from simsoccer.core.geometry import clamp, wrap
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import Player
from simsoccer.core.randomness import Normals, stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.stateful import Stateful

_READINGS = 1021  # before the joints' noise repeats


class JointEncoders:
    """One robot's. A reading depends only on the seed and the time."""

    def __init__(self, player: Player, model: RobotModel, seed: int, scale: float, tick: float) -> None:
        assert model.skeleton is not None
        generator, count = stream(seed, "joints", player.name), len(model.skeleton.joints)
        offsets = generator.normal(0, radians(model.noise.joint_offset_deg), count)
        self._errors = scale * generator.normal(offsets, radians(model.noise.joint_deg), (_READINGS, count))
        self._first, self._tick = int(stream(seed, "camera", player.name).integers(1 << 30)), tick

    def read(self, angles: Sequence[float], time: float) -> tuple[float, ...]:
        return tuple((self._errors[(self._first + round(time / self._tick)) % _READINGS] + angles).tolist())


class BalanceSensors(Stateful):
    """One robot's gyro and foot sensors. On planar physics it turns only about the vertical."""

    STATE = ("_noise", "_heading")

    def __init__(self, player: Player, model: RobotModel, seed: int, scale: float, tick: float) -> None:
        self._model, self._scale, self._tick = model, scale, tick
        self._noise = Normals(stream(seed, "balance", player.name))
        draws, self._gyro = self._noise.take(3), None
        if (gyro := model.gyro) is not None:  # Three biases, the noise and the range, in rad/s.
            a, b, c = (scale * radians(gyro.bias_deg) * draw for draw in draws)
            self._gyro = a, b, c, scale * radians(gyro.noise_deg), radians(gyro.range_deg)
        self._heading: float | None = None

    def gyro(self, world: WorldState, index: int) -> tuple[float, float, float] | None:
        """Call it once in each tick."""
        if self._gyro is None:
            return None
        before, heading = self._heading, world.robots[index].theta
        turn, self._heading = 0.0 if before is None else wrap(heading - before) / self._tick, heading
        x, y, z = (world.sensed[index].turn_rates if world.sensed else None) or (0.0, 0.0, turn)
        (a, b, c, noise, most), (i, j, k) = self._gyro, self._noise.take(3)
        x, y, z = x + a + noise * i, y + b + noise * j, z + c + noise * k
        if x * x + y * y + z * z < most * most:
            return x, y, z
        return clamp(x, -most, most), clamp(y, -most, most), clamp(z, -most, most)

    def foot_loads(self, world: WorldState, index: int) -> tuple[float, ...]:
        if (sensors := self._model.foot_sensors) is None or not world.sensed:
            return ()
        loads, sd = world.sensed[index].foot_loads, self._scale * sensors.noise
        noises = self._noise.take(len(loads))
        return tuple(max(load + sd * noise, 0.0) for load, noise in zip(loads, noises, strict=True))
