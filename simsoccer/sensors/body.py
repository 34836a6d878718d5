"""What robots feel of their own bodies: odometry and the accelerometer."""

from collections.abc import Sequence
from math import radians

import numpy as np

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.ground_truth import RobotState, Sensed
from simsoccer.core.players import Player
from simsoccer.core.randomness import RandomBuffers, stream
from simsoccer.core.records import Record, as_table, blank_table, columns, records, width
from simsoccer.core.robot import Noise, RobotModel
from simsoccer.core.stateful import Stateful

GRAVITY = 9.81  # m/s^2
_LARGEST_BIAS = 0.9  # However much the noise is scaled up, odometry does not run backwards.


class _Body(Record):
    """A robot's flaws, and what its legs did in the tick before."""

    forward_gain: float  # s: the step that it counts for each unit of speed, as are the next two
    left_gain: float
    turn_gain: float
    veer: float  # rad that it counts for each m/s forward
    step_sd: float  # as a share of the step
    shake_sd: float  # m/s^2
    forward: float = 0.0  # m/s
    left: float = 0.0


class _Legs(Record):
    """As in `RobotState`."""

    forward: float
    left: float
    turn: float
    fallen: float


class _Reading(Record):
    """Odometry's step, and the accelerometer."""

    x: float
    y: float
    theta: float
    ax: float
    ay: float
    az: float


_READINGS, _ACCELERATION = width(_Reading), columns(_Reading, "ax", "az")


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
        self._bodies = as_table(rows, _Body)
        self._buffers, self._tick = RandomBuffers(generators, _READINGS), tick
        self._legs, self._felt = np.zeros(len(rows) * width(_Legs)), blank_table(len(rows), _Reading)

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
            self._felt[:, _ACCELERATION] += [each.acceleration for each in sensed]
        felt: list[list[float]] = self._felt.tolist()
        return felt


def _flaws(noise: Noise, scale: float, tick: float, generator: np.random.Generator) -> _Body:
    *biases, veer = generator.standard_normal(4).tolist()
    forward, left, turn = (
        tick * (1 + max(-_LARGEST_BIAS, scale * noise.odometry_bias * bias)) for bias in biases
    )
    veer *= tick * scale * radians(noise.odometry_veer_deg)
    return _Body(
        forward, left, turn, veer, step_sd=scale * noise.odometry, shake_sd=scale * noise.accelerometer
    )


@kernel
def _feel(
    legs: Floats, bodies: Floats, normals: Floats, used: Ints, tick: float, given: bool, felt: Floats
) -> None:
    walks, readings = records(legs, _Legs), records(felt, _Reading)
    for index, body in enumerate(records(bodies, _Body)):
        walk, noise, out = walks[index], normals[index, used[index] :], readings[index]
        forward, left, turn, fallen = walk.forward, walk.left, walk.turn, walk.fallen
        used[index] += _READINGS
        sd = body.step_sd
        ahead = forward * body.forward_gain * (1 + sd * noise[0])
        aside = left * body.left_gain * (1 + sd * noise[1])
        turned = turn * body.turn_gain * (1 + sd * noise[2]) + body.veer * forward
        out.x, out.y, out.theta = ahead - aside * turned / 2, aside + ahead * turned / 2, turned

        if given:
            x = y = z = 0.0
        elif abs(fallen) == 2:  # Lying on its front, it has its nose pointing down.
            x, y, z = -GRAVITY * fallen / 2, 0.0, 0.0
        elif fallen:  # Lying on its left side, it has its left pointing down.
            x, y, z = 0.0, -GRAVITY * fallen, 0.0
        else:
            x = (forward - body.forward) / tick - turn * left
            y, z = (left - body.left) / tick + turn * forward, GRAVITY
        sd = body.shake_sd
        out.ax, out.ay, out.az = x + sd * noise[3], y + sd * noise[4], z + sd * noise[5]
        body.forward, body.left = forward, left
