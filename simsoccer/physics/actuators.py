"""How the walk's velocity and the gaze follow what is asked of them: within limits, and late."""

from collections.abc import Iterator, Sequence
from itertools import starmap
from math import cos, exp, pi, radians, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, Ints, kernel
from simsoccer.core.geometry import clamp
from simsoccer.core.randomness import RandomBuffers
from simsoccer.core.records import Record, as_table, blank_table, columns, records, width
from simsoccer.core.robot import RobotModel
from simsoccer.core.stateful import Stateful

# Forward, left and turn; the share of the top speeds that it may use; pan and tilt.
Wish = tuple[float, float, float, float, float, float]

_AT_REST = 1e-3  # m/s or rad/s, below which legs that are asked to stand do
_SLIPS = 4  # random numbers in a slip


class Movement(Record):
    """A robot's pose, its legs' velocity and its gaze, as in `RobotState`."""

    x: float
    y: float
    theta: float
    forward: float
    left: float
    turn: float
    pan: float
    tilt: float


POSE = columns(Movement, "x", "theta")


class _Wish(Record):
    """A `Wish`."""

    forward: float
    left: float
    turn: float
    share: float
    pan: float
    tilt: float


class _Model(Record):
    """A robot's limits, and the slip that it is in. A step is the most by which a value changes in a tick."""

    top_forward: float
    top_backward: float
    top_sideways: float
    top_turn: float
    follow: float  # the share of the way to the wished velocity that it goes in a tick
    speed_step: float
    turn_step: float
    slip_sd: float
    slip_ticks: float
    max_pan: float
    lowest: float  # tilt
    highest: float
    pan_step: float
    tilt_step: float
    ticks_left: float = 0.0  # of this slip. The rest are shares of the velocity.
    along: float = 0.0
    across: float = 0.0
    spin: float = 0.0
    veer: float = 0.0


class _Velocity(Record):
    """On the field, as `Bodies.read_velocities` gives it."""

    vx: float
    vy: float
    spin: float


class _Body(Record):
    """As `Bodies.read_states` gives it."""

    angle: float
    x: float
    y: float
    vx: float
    vy: float


class Actuators(Stateful):
    STATE = ("_models", "robots", "_buffers")

    def __init__(
        self, models: Sequence[RobotModel], tick: float, generators: Sequence[np.random.Generator]
    ) -> None:
        count = len(models)
        limits = [_model(model, tick) for model in models]
        self._models, self.robots = as_table(limits, _Model), blank_table(count, Movement)
        for robot, model in zip(records(self.robots, Movement), limits, strict=True):
            robot.tilt = clamp(0.0, model.lowest, model.highest)
        self._wishes, self._tick = np.zeros(count * width(_Wish)), tick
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
        self.follow(wishes, blank_table(count, _Velocity), np.arange(count))

    def locate(self, bodies: Floats, rows: Ints) -> Iterator[Movement]:
        """Take each robot's pose from its row of `bodies`, and give a copy of `robots`."""
        _locate(bodies, rows, self.robots)
        return starmap(Movement, self.robots.tolist())


def _model(model: RobotModel, tick: float) -> _Model:
    walk, head = model.walk, model.head
    return _Model(
        top_forward=walk.forward, top_backward=walk.backward, top_sideways=walk.sideways, top_turn=walk.turn,
        follow=1 - exp(-tick / walk.lag) if walk.lag > 0 else 1.0,
        speed_step=walk.acceleration * tick, turn_step=radians(walk.turn_acceleration_deg) * tick,
        slip_sd=walk.slip, slip_ticks=max(1, round(walk.slip_seconds / tick)),
        max_pan=radians(head.pan_deg), lowest=radians(head.tilt_deg[0]), highest=radians(head.tilt_deg[1]),
        pan_step=radians(head.pan_speed_deg) * tick, tilt_step=radians(head.tilt_speed_deg) * tick,
    )  # fmt: skip


@kernel
def _locate(body_table: Floats, rows: Ints, robots: Floats) -> None:
    bodies = records(body_table, _Body)
    for index, robot in enumerate(records(robots, Movement)):
        body = bodies[rows[index]]
        robot.x, robot.y, robot.theta = body.x, body.y, (body.angle + pi) % (2 * pi) - pi


@kernel
def _follow(
    wish_table: Floats, robots: Floats, model_table: Floats, normals: Floats, used: Ints, tick: float,
    velocity_table: Floats, rows: Ints,
) -> None:  # fmt: skip
    wishes, models = records(wish_table, _Wish), records(model_table, _Model)
    velocities = records(velocity_table, _Velocity)
    for index, robot in enumerate(records(robots, Movement)):
        wish, model, out = wishes[index], models[index], velocities[rows[index]]
        robot.pan = _towards(robot.pan, wish.pan, -model.max_pan, model.max_pan, model.pan_step)
        robot.tilt = _towards(robot.tilt, wish.tilt, model.lowest, model.highest, model.tilt_step)
        still = abs(robot.forward) + abs(robot.left) + abs(robot.turn) < _AT_REST
        if still and not (wish.forward or wish.left or wish.turn):
            robot.forward = robot.left = robot.turn = out.vx = out.vy = out.spin = 0.0
            continue
        _stride(robot, model, wish)

        model.ticks_left -= 1
        if model.ticks_left < 0:
            model.ticks_left = model.slip_ticks - 1
            sd, at = model.slip_sd, used[index]
            model.along, model.across = sd * normals[index, at], sd * normals[index, at + 1]
            model.spin, model.veer = sd * normals[index, at + 2], sd * normals[index, at + 3]
            used[index] += _SLIPS
        forward = robot.forward * (1 + model.along) - robot.left * model.across
        left = robot.left * (1 + model.along) + robot.forward * model.across
        veer = model.top_turn * model.veer * (robot.forward / model.top_forward) / 4
        turn = robot.turn * (1 + model.spin) + veer
        c, s = cos(robot.theta + turn * tick / 2), sin(robot.theta + turn * tick / 2)
        out.vx, out.vy, out.spin = c * forward - s * left, s * forward + c * left, turn


@kernel
def _towards(now: float, wanted: float, low: float, high: float, step: float) -> float:
    return min(max(min(max(wanted, low), high), now - step), now + step)


@kernel
def _stride(robot: Movement, model: _Model, wish: _Wish) -> None:
    """The velocity that the legs make: the request, within the envelope, late, and slow to change."""
    forward, left, turn, share = wish.forward, wish.left, wish.turn, wish.share
    largest = abs(forward) / 4 + abs(left) / 4 + abs(turn) / 4
    if largest > 1e6:  # Squaring it could overflow.
        forward, left, turn = forward / largest, left / largest, turn / largest
    a = forward / (model.top_forward if forward > 0 else model.top_backward)
    b, c = left / model.top_sideways, turn / model.top_turn
    effort = sqrt(a * a + b * b + c * c)
    scale = share / effort if effort > share else 1.0

    more_forward = (forward * scale - robot.forward) * model.follow
    more_left = (left * scale - robot.left) * model.follow
    more_turn = (turn * scale - robot.turn) * model.follow
    # One factor for all three, so that the velocity stays inside the envelope while it changes.
    strain = max(
        sqrt(more_forward * more_forward + more_left * more_left) / model.speed_step,
        abs(more_turn) / model.turn_step,
        1.0,
    )
    robot.forward += more_forward / strain
    robot.left += more_left / strain
    robot.turn += more_turn / strain
