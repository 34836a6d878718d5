"""What robots feel of their own bodies: odometry and the accelerometer."""

from collections.abc import Sequence
from math import radians

import numpy as np

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.ground_truth import RobotState, Sensed
from simsoccer.core.players import Player
from simsoccer.core.randomness import RandomBuffers, stream
from simsoccer.core.robot import Noise, RobotModel
from simsoccer.core.stateful import Stateful

GRAVITY = 9.81  # m/s^2
_LARGEST_BIAS = 0.9  # However much the noise is scaled up, odometry does not run backwards.
# Columns of a robot's flaws, and of what its legs did in the tick before.
_FORWARD_GAIN, _LEFT_GAIN, _TURN_GAIN, _VEER, _STEP_SD, _SHAKE_SD, _FORWARD, _LEFT = range(8)
_READINGS = 6


class BodySenses(Stateful):
    """Odometry counts the legs' steps, so it knows nothing of slipping, pushing or being carried."""

    STATE = ("_bodies", "_buffers")

    def __init__(
        self, players: Sequence[Player], models: Sequence[RobotModel], seed: int, scale: float, tick: float
    ) -> None:
        generators = [stream(seed, "body", player.name) for player in players]
        rows = [
            _flaws(model.noise, scale, tick, each) for model, each in zip(models, generators, strict=True)
        ]
        self._bodies = np.array(rows).reshape(len(rows), _LEFT + 1)
        self._buffers, self._tick = RandomBuffers(generators, _READINGS), tick
        self._legs, self._felt = np.zeros(4 * len(rows)), np.zeros((len(rows), _READINGS))

    def feel(self, robots: Sequence[RobotState], sensed: Sequence[Sensed] = ()) -> list[list[float]]:
        """For each: the step (x, y, theta) that it believes it has just made, and its accelerometer.

        That is worked out from the walk, unless an articulated body has `sensed` it.
        """
        legs: list[float] = []
        for robot in robots:
            legs += robot.forward, robot.left, robot.turn, robot.fallen
        self._legs[:] = legs
        buffers = self._buffers
        buffers.tick()
        _feel(self._legs, self._bodies, buffers.normals, buffers.used, self._tick, bool(sensed), self._felt)
        if sensed:
            self._felt[:, 3:] += [each.acceleration for each in sensed]
        felt: list[list[float]] = self._felt.tolist()
        return felt


def _flaws(noise: Noise, scale: float, tick: float, generator: np.random.Generator) -> list[float]:
    *biases, veer = generator.standard_normal(4).tolist()
    gains = [tick * (1 + max(-_LARGEST_BIAS, scale * noise.odometry_bias * bias)) for bias in biases]
    veer *= tick * scale * radians(noise.odometry_veer_deg)
    return [*gains, veer, scale * noise.odometry, scale * noise.accelerometer, 0.0, 0.0]


@kernel
def _feel(
    legs: Floats, bodies: Floats, normals: Floats, used: Ints, tick: float, given: bool, felt: Floats
) -> None:
    for index in range(bodies.shape[0]):
        forward, left, turn, fallen = legs[4 * index : 4 * index + 4]
        body, noise, out = bodies[index], normals[index, used[index] :], felt[index]
        used[index] += _READINGS
        sd = body[_STEP_SD]
        ahead = forward * body[_FORWARD_GAIN] * (1 + sd * noise[0])
        aside = left * body[_LEFT_GAIN] * (1 + sd * noise[1])
        turned = turn * body[_TURN_GAIN] * (1 + sd * noise[2]) + body[_VEER] * forward
        out[0], out[1], out[2] = ahead - aside * turned / 2, aside + ahead * turned / 2, turned

        if given:
            x = y = z = 0.0
        elif fallen:  # Lying on its left side, it has its left pointing down.
            x, y, z = 0.0, -GRAVITY * fallen, 0.0
        else:
            x = (forward - body[_FORWARD]) / tick - turn * left
            y, z = (left - body[_LEFT]) / tick + turn * forward, GRAVITY
        sd = body[_SHAKE_SD]
        out[3], out[4], out[5] = x + sd * noise[3], y + sd * noise[4], z + sd * noise[5]
        body[_FORWARD], body[_LEFT] = forward, left
