"""How the walk's velocity and the gaze follow what is asked of them: within limits, and late."""

from collections.abc import Sequence
from math import cos, exp, pi, radians, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.randomness import RandomBuffers
from simsoccer.core.robot import RobotModel
from simsoccer.core.stateful import Stateful

# A robot's row starts as `RobotState` does.
X, Y, THETA, FORWARD, LEFT, TURN, PAN, TILT = range(8)
# Forward, left and turn; the share of the top speeds that it may use; pan and tilt.
Wish = tuple[float, float, float, float, float, float]

_WISH = 6
_AT_REST = 1e-3  # m/s or rad/s, below which legs that are asked to stand do
# Columns of a robot's model, and of the slip that it is in.
(
    _TOP_FORWARD, _TOP_BACKWARD, _TOP_SIDEWAYS, _TOP_TURN, _FOLLOW, _SPEED_STEP, _TURN_STEP, _SLIP_SD,
    _SLIP_TICKS, _MAX_PAN, _LOWEST, _HIGHEST, _PAN_STEP, _TILT_STEP,
    _TICKS_LEFT, _ALONG, _ACROSS, _SPIN, _VEER,
) = range(19)  # fmt: skip
_SLIPS = 4


class Actuators(Stateful):
    STATE = ("_models", "robots", "_buffers")

    def __init__(
        self, models: Sequence[RobotModel], tick: float, generators: Sequence[np.random.Generator]
    ) -> None:
        count = len(models)
        self._models = np.array([_model_row(model, tick) for model in models]).reshape(count, _VEER + 1)
        self.robots: Floats = np.zeros((count, TILT + 1))
        self.robots[:, TILT] = np.clip(0.0, self._models[:, _LOWEST], self._models[:, _HIGHEST])
        self._wishes, self._tick = np.zeros(count * _WISH), tick
        self._buffers = RandomBuffers(generators, _SLIPS)

    def follow(self, wishes: list[float], velocities: Floats, rows: Ints) -> None:
        """Advance a tick, on each robot's `Wish` in turn. Its velocity on the field goes to its row."""
        self._wishes[:] = wishes
        buffers = self._buffers
        buffers.tick()
        _follow(
            self._wishes,
            self.robots,
            self._models,
            buffers.normals,
            buffers.used,
            self._tick,
            velocities,
            rows,
        )

    def aim(self, wishes: list[float]) -> None:
        """As `follow`, for a back end that works out for itself how the robots then move."""
        count = len(self.robots)
        self.follow(wishes, np.empty((count, 3)), np.arange(count))

    def locate(self, bodies: Floats, rows: Ints) -> list[list[float]]:
        """Take each robot's pose from its row of (angle, x, y), and give `robots`."""
        _locate(bodies, rows, self.robots)
        robots: list[list[float]] = self.robots.tolist()
        return robots


def _model_row(model: RobotModel, tick: float) -> list[float]:
    walk, head = model.walk, model.head
    return [
        walk.forward, walk.backward, walk.sideways, walk.turn,
        1 - exp(-tick / walk.lag) if walk.lag > 0 else 1.0,
        walk.acceleration * tick, radians(walk.turn_acceleration_deg) * tick,
        walk.slip, max(1, round(walk.slip_seconds / tick)),
        radians(head.pan_deg), *map(radians, head.tilt_deg),
        radians(head.pan_speed_deg) * tick, radians(head.tilt_speed_deg) * tick,
        *[0.0] * (1 + _SLIPS),
    ]  # fmt: skip


@kernel
def _locate(bodies: Floats, rows: Ints, robots: Floats) -> None:
    for index in range(robots.shape[0]):
        body, robot = bodies[rows[index]], robots[index]
        robot[X], robot[Y], robot[THETA] = body[1], body[2], (body[0] + pi) % (2 * pi) - pi


@kernel
def _follow(
    wishes: Floats, robots: Floats, models: Floats, normals: Floats, used: Ints, tick: float,
    velocities: Floats, rows: Ints,
) -> None:  # fmt: skip
    for index in range(robots.shape[0]):
        forward, left, turn, share, pan, tilt = wishes[_WISH * index : _WISH * (index + 1)]
        robot, model, out = robots[index], models[index], velocities[rows[index]]
        robot[PAN] = _towards(robot[PAN], pan, -model[_MAX_PAN], model[_MAX_PAN], model[_PAN_STEP])
        robot[TILT] = _towards(robot[TILT], tilt, model[_LOWEST], model[_HIGHEST], model[_TILT_STEP])
        still = abs(robot[FORWARD]) + abs(robot[LEFT]) + abs(robot[TURN]) < _AT_REST
        if still and not (forward or left or turn):
            robot[FORWARD] = robot[LEFT] = robot[TURN] = out[0] = out[1] = out[2] = 0.0
            continue
        _stride(robot, model, forward, left, turn, share)

        model[_TICKS_LEFT] -= 1
        if model[_TICKS_LEFT] < 0:
            model[_TICKS_LEFT] = model[_SLIP_TICKS] - 1
            for slip in range(_SLIPS):
                model[_ALONG + slip] = model[_SLIP_SD] * normals[index, used[index] + slip]
            used[index] += _SLIPS
        forward = robot[FORWARD] * (1 + model[_ALONG]) - robot[LEFT] * model[_ACROSS]
        left = robot[LEFT] * (1 + model[_ALONG]) + robot[FORWARD] * model[_ACROSS]
        veer = model[_TOP_TURN] * model[_VEER] * (robot[FORWARD] / model[_TOP_FORWARD]) / 4
        turn = robot[TURN] * (1 + model[_SPIN]) + veer
        c, s = cos(robot[THETA] + turn * tick / 2), sin(robot[THETA] + turn * tick / 2)
        out[0], out[1], out[2] = c * forward - s * left, s * forward + c * left, turn


@kernel
def _towards(now: float, wanted: float, low: float, high: float, step: float) -> float:
    return min(max(min(max(wanted, low), high), now - step), now + step)


@kernel
def _stride(robot: Floats, model: Floats, forward: float, left: float, turn: float, share: float) -> None:
    """The velocity that the legs make: the request, within the envelope, late, and slow to change."""
    largest = abs(forward) / 4 + abs(left) / 4 + abs(turn) / 4
    if largest > 1e6:  # Squaring it could overflow.
        forward, left, turn = forward / largest, left / largest, turn / largest
    a = forward / model[_TOP_FORWARD if forward > 0 else _TOP_BACKWARD]
    b, c = left / model[_TOP_SIDEWAYS], turn / model[_TOP_TURN]
    effort = sqrt(a * a + b * b + c * c)
    scale = share / effort if effort > share else 1.0

    more_forward = (forward * scale - robot[FORWARD]) * model[_FOLLOW]
    more_left = (left * scale - robot[LEFT]) * model[_FOLLOW]
    more_turn = (turn * scale - robot[TURN]) * model[_FOLLOW]
    # One factor for all three, so that the velocity stays inside the envelope while it changes.
    strain = max(
        sqrt(more_forward * more_forward + more_left * more_left) / model[_SPEED_STEP],
        abs(more_turn) / model[_TURN_STEP],
        1.0,
    )
    robot[FORWARD] += more_forward / strain
    robot[LEFT] += more_left / strain
    robot[TURN] += more_turn / strain
