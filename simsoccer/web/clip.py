"""A clip: a stretch of a match, as the page plays it. `assets/clip.js` reads it.

What seldom changes is JSON, as runs that each begin at a sample's number. The rest is a table of whole
numbers: time, the ball's x and y, and then each of `_FIELDS` for every robot, all in the world's frame. Each
column is stored as its differences, with the sign in the lowest bit, and the table as four planes of bytes.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import pi
from typing import NamedTuple

import msgspec
import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from simsoccer.core.command import Belief
from simsoccer.core.compiled import Floats
from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import RobotState
from simsoccer.viewing.bodies import as_they_lie, doing, needs_joints
from simsoccer.viewing.wording import robot_name
from simsoccer.web.commentary import Board, Report, boards_of, reports_of
from simsoccer.web.packing import pack, unpack
from simsoccer.web.privacy import public, team_name
from simsoccer.web.scene import look_name

_KIND = b"CLP"
_FIELDS = (
    "x", "y", "theta", "pan", "tilt",
    "belief_x", "belief_y", "belief_theta", "position_sd", "heading_sd", "ball_x", "ball_y",
)  # fmt: skip
_FARTHEST = 1000.0  # m or rad. A belief can hold any number, and the table cannot.
_NO_BELIEF, _NO_BALL = Belief(Pose(0.0, 0.0)), Vec2(0.0, 0.0)


class Quality(NamedTuple):
    rate: float | None  # samples a second, beside the ticks that have events. None keeps every tick.
    units: tuple[int, ...]  # steps in a second, a metre or a radian: of time, the ball, and then `_FIELDS`
    order: int  # of the differences


COMPACT = Quality(15, (1000, 100, 100, 100, 50, 20, 20, 100, 100, 50, 50, 20, 50, 50), 1)
EXACT = Quality(
    None, (10_000, 10_000, 10_000, 10_000, 10_000, 100, 50, 1000, 1000, 1000, 100, 100, 100, 100), 2
)


class _State(Struct, array_like=True):
    start: int
    role: str
    believes: int  # 0 nothing, 1 a pose, 2 a pose and a ball
    look: str
    doing: str
    since: float  # s, the time at which its motion began


class _Described(Struct):
    teams: tuple[str, str]
    players: list[tuple[str, str, int, str]]  # name, side, number, and the name in words
    count: int  # of samples
    units: tuple[int, ...]
    order: int
    states: list[list[_State]]
    boards: list[Board]
    events: list[Report]


@dataclass(frozen=True, slots=True)
class Clip:
    """In the world's frame. Arrays run over samples, and then over robots. NaN is no belief."""

    teams: tuple[str, str]
    names: tuple[str, ...]  # of the robots, such as "home2"
    times: Floats  # s since the match began
    ball: Floats  # x, y
    poses: Floats  # x, y, theta
    believed_poses: Floats
    believed_balls: Floats
    roles: list[tuple[str, ...]]


def make_clip(header: MatchHeader, frames: Sequence[Frame], quality: Quality = COMPACT) -> bytes:
    """From at least one frame, in order. A compact clip has 15 samples a second, to the centimetre."""
    step = max(1, round(header.league.ticks_per_second / quality.rate)) if quality.rate else 1
    last = len(frames) - 1
    kept = [frame for n, frame in enumerate(frames) if n % step == 0 or n == last or frame.events]
    described = _Described(
        (team_name(header.teams[0]), team_name(header.teams[1])),
        [(each.name, each.side, each.number, robot_name(each.name)) for each in header.players],
        len(kept), quality.units, quality.order, _states(header, kept), boards_of(header, kept),
        reports_of(kept),
    )  # fmt: skip
    whole = np.rint(_table(header, kept) * _units(quality.units, len(header.players))).astype(np.int64)
    changes = whole.astype(np.int32)  # Differences may overflow, as they do again when they are summed.
    for _ in range(quality.order):
        changes[:, 1:] -= changes[:, :-1].copy()
    folded = np.ascontiguousarray((changes << 1) ^ (changes >> 31), "<i4")
    return pack(_KIND, described, folded.view(np.uint8).reshape(-1, 4).T.tobytes())


def read_clip(clip: bytes) -> Clip:
    """InputError if it is damaged, or of a later version."""
    try:
        described, data = unpack(_KIND, clip, _Described)
        count, robots = described.count, len(described.players)
        folded = np.frombuffer(data, np.uint8).reshape(4, -1).T.copy().view("<u4").reshape(-1, count)
        whole = ((folded >> 1) ^ -(folded & 1)).astype(np.int32)
        for _ in range(described.order):
            whole = whole.cumsum(axis=1, dtype=np.int32)
        table = whole / _units(described.units, robots)
    except InputError:
        raise
    except (ValueError, zlib.error, msgspec.MsgspecError) as error:
        raise InputError(f"this is no clip, or a damaged one ({error}).") from None
    fields = table[3:].reshape(len(_FIELDS), robots, count).T.copy()
    roles = [[""] * count for _ in range(robots)]
    for robot, states in enumerate(described.states):
        for state, end in zip(states, [*(each.start for each in states[1:]), count], strict=True):
            roles[robot][state.start : end] = [state.role] * (end - state.start)
            fields[state.start : end, robot, (5, 10, 12)[state.believes] :] = np.nan
    return Clip(
        described.teams, tuple(each[0] for each in described.players), table[0], table[1:3].T.copy(),
        fields[..., :3], fields[..., 5:8], fields[..., 10:], list(zip(*roles, strict=True)),
    )  # fmt: skip


def _units(units: Sequence[int], robots: int) -> NDArray[np.int64]:
    return np.repeat(units, [1, 2] + [robots] * len(_FIELDS))[:, None]


def _table(header: MatchHeader, frames: Sequence[Frame]) -> Floats:
    """A row for each column."""
    rows = [
        _row(robot, belief or _NO_BELIEF)
        for frame in frames
        for robot, belief in zip(frame.world.robots, frame.beliefs, strict=True)
    ]
    robots = np.array(rows, np.float64).reshape(len(frames), len(header.players), len(_FIELDS))
    robots = np.nan_to_num(robots).clip(-_FARTHEST, _FARTHEST)
    home = np.array([frame.board.end("home") for frame in frames])
    ends = np.outer(home, [1 if player.side == "home" else -1 for player in header.players])
    robots[..., [5, 6, 10, 11]] *= ends[..., None]
    turned = robots[..., 7] - np.copysign(pi, robots[..., 7])
    robots[..., 7] = np.where(ends < 0, turned, robots[..., 7])
    shared = np.array([(frame.time, frame.world.ball.x, frame.world.ball.y) for frame in frames])
    return np.concatenate([shared.T, robots.T.reshape(-1, len(frames))])


def _row(robot: RobotState, belief: Belief) -> tuple[float, ...]:
    pose, ball = belief.pose, belief.ball or _NO_BALL
    return (
        robot.x, robot.y, robot.theta, robot.pan, robot.tilt,
        pose.x, pose.y, pose.theta, belief.position_sd, belief.heading_sd, ball.x, ball.y,
    )  # fmt: skip


def _states(header: MatchHeader, frames: Sequence[Frame]) -> list[list[_State]]:
    jointed = [needs_joints(header.robot_of(player)) for player in header.players]
    lying = [frame.world.robots if all(jointed) else as_they_lie(frame.world) for frame in frames]
    runs: list[list[_State]] = []
    for index in range(len(header.players)):
        robots = (
            [f.world.robots[index] for f in frames] if jointed[index] else [each[index] for each in lying]
        )
        keys = [
            (robot.motion, robot.fallen, *_gist(frame.beliefs[index]))
            for robot, frame in zip(robots, frames, strict=True)
        ]
        runs.append(states := [])
        start = 0
        for (motion, fallen, role, believes), run in groupby(keys):
            robot = robots[start]
            since = round(frames[start].time - robot.motion_time, 2) if motion else 0.0
            look = public(look_name(motion, fallen))
            states.append(_State(start, public(role), believes, look, public(doing(robot)), since))
            start += len(list(run))
    return runs


def _gist(belief: Belief | None) -> tuple[str, int]:
    return ("", 0) if belief is None else (belief.role, 1 if belief.ball is None else 2)
