"""A robot's own part of the team's database, as it goes over the radio.

The replicated part is `world.teammates`, where a record appears with a robot's first message and expires
when the robot falls silent.
"""

import struct

from msgspec import msgpack

from simsoccer.agents.world.team import Report

_LEAST_FIELDS = 2  # number and pose


def encode_record(report: Report, max_bytes: int) -> bytes | None:
    """A `Report` with short floats and no opponents, less as many last fields as it takes to fit."""
    pose, ball = report.pose, report.ball
    values = (
        report.number,
        (pose.x, pose.y, pose.theta),
        report.role,
        report.time_to_ball,
        ball and (ball.x, ball.y),
        report.ball_sd,
        report.holding,
        (),
        report.request,
    )
    for count in range(len(values), _LEAST_FIELDS - 1, -1):
        if len(data := _packed(values[:count])) <= max_bytes:
            return data
    return None


def _packed(value: object) -> bytes:
    """MessagePack. msgspec would spend 8 bytes on each float."""
    if isinstance(value, tuple):
        return bytes([0x90 + len(value)]) + b"".join(map(_packed, value))
    return struct.pack(">Bf", 0xCA, value) if isinstance(value, float) else msgpack.encode(value)
