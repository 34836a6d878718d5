"""What pymunk's solver carries from step to step, and does not offer: its warm start and overlap correction.

This is the one place that uses pymunk's internals, which is why its version is bounded. Only snapshots
come here, and the first of them checks the structs below against what pymunk does.
"""

import ctypes
from ctypes import c_double, c_ubyte, c_void_p
from functools import cache
from math import hypot, isclose
from typing import Any

import pymunk
from pymunk._chipmunk_cffi import ffi, lib

from simsoccer.core.errors import RunError

_Pair = tuple[int, int]  # of shapes, by their ids in the space
_Contact = tuple[int, float, float]  # which corner or edge it is, and its normal and friction impulses
_Snapshot = tuple[list[list[float]], dict[_Pair, list[_Contact]]]


class _Body(ctypes.Structure):
    _fields_ = (
        ("functions", c_void_p * 2),
        ("motion", c_double * 21),
        ("data", c_void_p),
        ("carried", c_double * 3),
    )


class _Constraint(ctypes.Structure):
    _fields_ = (
        ("links", c_void_p * 6),
        ("limits", c_double * 3),
        ("collides", c_ubyte),
        ("hooks", c_void_p * 3),
    )


class _PivotJoint(ctypes.Structure):
    _fields_ = (("constraint", _Constraint), ("geometry", c_double * 12), ("carried", c_double * 2))


class _GearJoint(ctypes.Structure):
    _fields_ = (("constraint", _Constraint), ("gearing", c_double * 5), ("carried", c_double * 1))


class SolverMemory:
    def __init__(self, space: pymunk.Space) -> None:
        self._space = space

    def snapshot(self) -> _Snapshot:
        _check_layout()
        contacts = {
            pair: [(each.hash, each.jnAcc, each.jtAcc) for each in points]
            for pair, points in self._contacts()
        }
        return [values[:] for values in self._carried()], contacts

    def forget_overlaps(self) -> None:
        """So that the next step does not push bodies apart before it looks for contacts."""
        _check_layout()
        for body in self._space.bodies:
            _carried(body)[:] = 0.0, 0.0, 0.0

    def restore(self, snapshot: _Snapshot) -> None:
        """The space must have the same joints as it had then, and at least the same contacts."""
        carried, contacts = snapshot
        for values, saved in zip(self._carried(), carried, strict=True):
            values[:] = saved
        for pair, points in self._contacts():
            impulses = contacts.get(pair) or [(0, 0.0, 0.0)] * len(points)
            for point, (feature, normal, friction) in zip(points, impulses, strict=True):
                point.hash, point.jnAcc, point.jtAcc = feature, normal, friction

    def _carried(self) -> list[Any]:
        return [*map(_carried, self._space.bodies), *map(_carried, self._space.constraints)]

    def _contacts(self) -> list[tuple[_Pair, list[Any]]]:
        return [
            (
                (lib.cpShapeGetHashID(each.a), lib.cpShapeGetHashID(each.b)),
                [each.contacts[i] for i in range(each.count)],
            )
            for each in self._space._get_arbiters()
        ]


def _carried(thing: pymunk.Body | pymunk.Constraint) -> Any:
    """A body's velocities out of an overlap, or a joint's impulses in the last step. They can be written."""
    kind: type[ctypes.Structure]
    if isinstance(thing, pymunk.Body):
        kind, pointer = _Body, thing._body
    else:
        kind, pointer = _PivotJoint if isinstance(thing, pymunk.PivotJoint) else _GearJoint, thing._constraint
    return kind.from_address(int(ffi.cast("uintptr_t", pointer))).carried


@cache
def _check_layout() -> None:
    """Push a disc into another, and compare what is read here with what pymunk then reports and does."""
    space, body = pymunk.Space(), pymunk.Body(1, 1)
    body.position, body.velocity, body.angular_velocity = (0.3, 0.4), (1, 2), 3
    pivot, gear = (
        pymunk.PivotJoint(space.static_body, body, (0, 0), (0, 0)),
        pymunk.GearJoint(space.static_body, body, 0, 1),
    )
    pivot.max_bias = gear.max_bias = 0
    space.add(body, pymunk.Circle(body, 1), pymunk.Circle(space.static_body, 1), pivot, gear)
    space.step(0.01)
    before, (x, y, _) = body.position, _carried(body)
    body.velocity = 0, 0
    pymunk.Body.update_position(body, 1.0)
    read = x, y, hypot(*_carried(pivot)), abs(_carried(gear)[0])
    if not all(
        a and isclose(a, b)
        for a, b in zip(read, (*(body.position - before), pivot.impulse, gear.impulse), strict=True)
    ):
        raise RunError(
            f"snapshots do not work with this build of pymunk {pymunk.version}. Install pymunk 7.4."
        )
