"""Check what an agent returns, and reduce it to plain values that survive a trip between processes."""

from collections.abc import Collection
from math import inf
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from simsoccer.core.command import Belief, Command, Head, JointTargets, Walk
from simsoccer.core.errors import plain_text, suggest
from simsoccer.core.geometry import Pose, Vec2, clamp

_Numbers = TypeVar("_Numbers", Walk, Pose, Vec2)

MAX_MESSAGE_BYTES = 65_536  # More than any league's radio carries.
_LARGEST = 1e9  # A larger number is cut down to this, so that squaring it cannot overflow.
_LARGEST_SQUARED = _LARGEST**2
_LONGEST_TEXT = 500
_NOTHING = ()


class InvalidCommandError(Exception):
    """The message says which field is wrong."""


def checked_command(command: object, motions: Collection[str], joints: int = 0) -> Command:
    """`command` with finite floats, exact types and no trace or measurements, or an `InvalidCommandError`.

    `joints` is the number of joints that take targets.
    """
    if type(command) is Command and _is_plain(command, motions):
        return command
    if not isinstance(command, Command):
        raise InvalidCommandError(f"step returned {_shown(command)}. Return a Command.")
    return Command(
        walk=_numbers(command.walk, Walk, "walk"),
        head=None if command.head is None else _head(command.head),
        motion=None if command.motion is None else _motion(command.motion, motions),
        message=None if command.message is None else _message(command.message),
        belief=None if command.belief is None else _belief(command.belief),
        joints=None if command.joints is None else _joints(command.joints, joints),
        strength=clamp(_number(command.strength, "strength"), 0.0, 1.0),
    )


def _is_plain(command: Command, motions: Collection[str]) -> bool:
    """The usual case, spelt out because it runs for every robot in every tick. NaN fails the last `<`."""
    walk, head, belief = command.walk, command.head, command.belief
    motion, message = command.motion, command.message
    if not (
        type(walk) is Walk
        and type(a := walk.forward) is type(b := walk.left) is type(c := walk.turn) is float
        and (motion is None or (type(motion) is str and motion in motions))
        and (message is None or (type(message) is bytes and len(message) <= MAX_MESSAGE_BYTES))
        and command.trace is _NOTHING
        and command.measurements is _NOTHING
        and command.insight is None
        and command.joints is None
        and type(strength := command.strength) is float
        and 0.0 <= strength <= 1.0
    ):
        return False
    squares = a * a + b * b + c * c
    if head is not None:
        if not (
            type(head) is Head
            and type(a := head.pan) is type(b := head.tilt) is float
            and ((camera := head.camera) is None or (type(camera) is int and 0 <= camera <= 1))
        ):
            return False
        squares += a * a + b * b
    if belief is not None:
        if not (
            type(belief) is Belief
            and type(pose := belief.pose) is Pose
            and type(a := pose.x) is type(b := pose.y) is type(c := pose.theta) is float
            and type(d := belief.position_sd) is type(e := belief.heading_sd) is float
            and type(role := belief.role) is str
            and role.isascii()
            and len(role) <= _LONGEST_TEXT
        ):
            return False
        squares += a * a + b * b + c * c + d * d + e * e
        if (ball := belief.ball) is not None:
            if not (type(ball) is Vec2 and type(a := ball.x) is type(b := ball.y) is float):
                return False
            squares += a * a + b * b
    return squares < _LARGEST_SQUARED


def _number(value: Any, field: str) -> float:
    if type(value) is not float:
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, Real):
            raise _wrong(field, value, "a number")
    number: Any = value
    if not -inf < number < inf:
        raise _wrong(field, value, "a finite number")
    return float(clamp(number, -_LARGEST, _LARGEST))


def _numbers(value: object, kind: type[_Numbers], field: str) -> _Numbers:
    if not isinstance(value, kind):
        raise _wrong(field, value, f"a {kind.__name__}")
    return kind(*[_number(getattr(value, name), f"{field}.{name}") for name in kind.__struct_fields__])


def _head(value: object) -> Head:
    if not isinstance(value, Head):
        raise _wrong("head", value, "a Head")
    camera = value.camera
    if camera is not None and not (isinstance(camera, int | np.integer) and camera in (0, 1)):
        raise InvalidCommandError("Command.head.camera names no camera. Give 0, 1 or None.")
    pan, tilt = _number(value.pan, "head.pan"), _number(value.tilt, "head.tilt")
    return Head(pan, tilt, None if camera is None else int(camera))


def _joints(value: object, count: int) -> JointTargets:
    if not isinstance(value, JointTargets):
        raise _wrong("joints", value, "JointTargets, or None")
    if not count:
        raise InvalidCommandError(
            "Command.joints is given, but this robot takes no joint targets. Use --physics articulated."
        )
    stiffness = _for_each_joint(value.stiffness, "joints.stiffness", (count, 0))
    angles = _for_each_joint(value.angles, "joints.angles", (count,))
    return JointTargets(angles, tuple(clamp(each, 0.0, 1.0) for each in stiffness))


def _for_each_joint(values: object, field: str, counts: tuple[int, ...]) -> tuple[float, ...]:
    if not (isinstance(values, tuple | list) or (isinstance(values, np.ndarray) and values.ndim == 1)):
        raise _wrong(field, values, "a tuple of numbers")
    if len(values) not in counts:
        raise InvalidCommandError(
            f"Command.{field} has {len(values)} numbers. Give one for each of the robot's {counts[0]} joints."
        )
    return tuple(_number(each, field) for each in values)


def _motion(value: object, motions: Collection[str]) -> str:
    if not isinstance(value, str):
        raise _wrong("motion", value, "the name of a motion, or None")
    name = str.__str__(value)  # `str` would give the name of an enum's member, not its value.
    if name not in motions:
        raise InvalidCommandError(
            f"Command.motion is {_shown(name)}, which this robot lacks. {suggest(name[:100], motions)}"
        )
    return name


def _message(value: object) -> bytes:
    if not isinstance(value, bytes | bytearray | memoryview):
        raise _wrong("message", value, "bytes, or None")
    data = bytes(memoryview(value))
    if len(data) > MAX_MESSAGE_BYTES:
        raise InvalidCommandError(f"Command.message has {len(data)} bytes. Keep to the radio's limit.")
    return data


def _belief(value: object) -> Belief:
    if not isinstance(value, Belief):
        raise _wrong("belief", value, "a Belief, or None")
    if not isinstance(value.role, str):
        raise _wrong("belief.role", value.role, "text")
    return Belief(
        pose=_numbers(value.pose, Pose, "belief.pose"),
        position_sd=_number(value.position_sd, "belief.position_sd"),
        heading_sd=_number(value.heading_sd, "belief.heading_sd"),
        ball=None if value.ball is None else _numbers(value.ball, Vec2, "belief.ball"),
        role=plain_text(str.__str__(value.role), _LONGEST_TEXT)[:_LONGEST_TEXT],
    )


def _shown(value: object) -> str:
    # Other objects' reprs may hold an address, which would differ from run to run.
    if value is None or type(value) in (bool, float, str):
        return plain_text(repr(value), 60)
    return f"a value of type {type(value).__name__}"


def _wrong(field: str, value: object, wanted: str) -> InvalidCommandError:
    return InvalidCommandError(f"Command.{field} is {_shown(value)}. Give {wanted}.")
