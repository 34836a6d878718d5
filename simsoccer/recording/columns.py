"""Turn frames into columns and back. Whole-number changes pack into half the bytes of plain values."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import TypeVar

import numpy as np

from simsoccer.core.command import Belief
from simsoccer.core.game import Event, Frame
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, Posture, RobotState, WorldState
from simsoccer.recording.format import UNITS, BallTrack, BeliefTrack, PostureTrack, RobotTrack, Ticks

_T = TypeVar("_T")

_LARGEST = 1e9  # A belief can hold any number; beyond this it would not fit a whole one.
_LONGEST_ROLE = 200
_NO_BELIEF = Belief(Pose(0.0, 0.0))
_NO_BALL = Vec2(0.0, 0.0)
_ROBOT_NUMBERS = ("x", "y", "theta", "forward", "left", "turn", "pan", "tilt", "motion_time")
_robot_numbers = attrgetter(*_ROBOT_NUMBERS)
_robot_states = attrgetter("motion", "fallen", "left_paw", "right_paw", "camera")


def storable(text: str, longest: int) -> str:
    """A user's text, shortened, and without the lone surrogates that JSON cannot hold."""
    return text[:longest].encode(errors="replace").decode()


def pack(frames: Sequence[Frame]) -> Ticks:
    worlds = [frame.world for frame in frames]
    balls = [world.ball for world in worlds]
    x, y, vx, vy = _steps([(ball.x, ball.y, ball.vx, ball.vy) for ball in balls])
    postures = [_pack_postures(each) for each in zip(*[world.postures for world in worlds], strict=True)]
    (lift,) = _steps([(ball.lift,) for ball in balls]) if postures else ([],)
    return Ticks(
        time=[frame.time for frame in frames],
        ball=BallTrack(x, y, vx, vy, _runs([ball.holder for ball in balls]), lift),
        robots=[_pack_robot(states) for states in zip(*[world.robots for world in worlds], strict=True)],
        beliefs=[_pack_beliefs(each) for each in zip(*[frame.beliefs for frame in frames], strict=True)],
        touches=_runs([world.touches for world in worlds]),
        kicker=_runs([world.kicker for world in worlds]),
        contacts=_runs([world.contacts for world in worlds]),
        board=_runs([frame.board for frame in frames]),
        postures=postures,
    )


def _pack_postures(postures: Sequence[Posture]) -> PostureTrack:
    height, pitch, roll, *joints = _steps([(it.height, it.pitch, it.roll, *it.joints) for it in postures])
    return PostureTrack(height, pitch, roll, joints)


def _pack_robot(states: Sequence[RobotState]) -> RobotTrack:
    x, y, theta, forward, left, turn, pan, tilt, motion_time = _steps(list(map(_robot_numbers, states)))
    motion, fallen, left_paw, right_paw, camera = map(_runs, zip(*map(_robot_states, states), strict=True))
    return RobotTrack(
        x, y, theta, forward, left, turn, pan, tilt, motion_time, motion, fallen, left_paw, right_paw, camera
    )


def _pack_beliefs(beliefs: Sequence[Belief | None]) -> BeliefTrack:
    filled = [belief or _NO_BELIEF for belief in beliefs]
    rows = []
    for belief in filled:
        pose, ball = belief.pose, belief.ball or _NO_BALL
        rows.append((pose.x, pose.y, pose.theta, belief.position_sd, belief.heading_sd, ball.x, ball.y))
    x, y, theta, position_sd, heading_sd, ball_x, ball_y = _steps(rows)
    has_pose = _runs([belief is not None for belief in beliefs])
    has_ball = _runs([belief.ball is not None for belief in filled])
    role = [(count, storable(text, _LONGEST_ROLE)) for count, text in _runs([each.role for each in filled])]
    return BeliefTrack(x, y, theta, position_sd, heading_sd, ball_x, ball_y, has_pose, has_ball, role)


def _steps(rows: Sequence[tuple[float, ...]]) -> list[list[int]]:
    values = np.array(rows, dtype=np.float64)
    values[np.isnan(values)] = 0.0
    whole = np.rint(values.clip(-_LARGEST, _LARGEST) * UNITS).astype(np.int64)
    whole[1:] = whole[1:] - whole[:-1]
    columns: list[list[int]] = whole.T.tolist()
    return columns


def _runs(values: Iterable[_T]) -> list[tuple[int, _T]]:
    return [(len(list(run)), value) for value, run in groupby(values)]


def unpack(ticks: Ticks, first: int, events: Mapping[int, Sequence[Event]]) -> list[Frame]:
    """The frames from number `first` on, with `events` by frame number. ValueError if columns disagree."""
    count, ball = len(ticks.time), ticks.ball
    x, y, vx, vy, lift = _values([ball.x, ball.y, ball.vx, ball.vy, ball.lift or [0] * count], count)
    balls = list(map(BallState, x, y, vx, vy, _each(ball.holder, count), lift))
    postures = (
        list(zip(*[_unpack_postures(each, count) for each in ticks.postures], strict=True)) or [()] * count
    )
    robots = [_unpack_robot(track, count) for track in ticks.robots]
    beliefs = [_unpack_beliefs(track, count) for track in ticks.beliefs]
    touches, kicker = _each(ticks.touches, count), _each(ticks.kicker, count)
    contacts, boards = _each(ticks.contacts, count), _each(ticks.board, count)
    return [
        Frame(
            time,
            WorldState(
                balls[i], tuple([each[i] for each in robots]), touches[i], kicker[i], contacts[i], postures[i]
            ),
            boards[i],
            tuple([each[i] for each in beliefs]),
            tuple(events.get(first + i, ())),
        )
        for i, time in enumerate(ticks.time)
    ]


def _unpack_robot(track: RobotTrack, count: int) -> list[RobotState]:
    numbers = zip(*_values(_robot_numbers(track), count), strict=True)
    *columns, camera = _robot_states(track)
    states = zip(*[_each(runs, count) for runs in (*columns, camera or [(count, 0)])], strict=True)
    return [
        RobotState(x, y, theta, forward, left, turn, pan, tilt, motion, since, *rest)
        for (x, y, theta, forward, left, turn, pan, tilt, since), (motion, *rest) in zip(
            numbers, states, strict=True
        )
    ]


def _unpack_postures(track: PostureTrack, count: int) -> list[Posture]:
    rows = zip(*_values([track.height, track.pitch, track.roll, *track.joints], count), strict=True)
    return [Posture(tuple(joints), height, pitch, roll) for height, pitch, roll, *joints in rows]


def _unpack_beliefs(track: BeliefTrack, count: int) -> list[Belief | None]:
    x, y, theta, position_sd, heading_sd, ball_x, ball_y = _values(
        [track.x, track.y, track.theta, track.position_sd, track.heading_sd, track.ball_x, track.ball_y],
        count,
    )
    has_pose, has_ball = _each(track.has_pose, count), _each(track.has_ball, count)
    balls = [Vec2(ball_x[i], ball_y[i]) if has_ball[i] else None for i in range(count)]
    beliefs = map(Belief, map(Pose, x, y, theta), position_sd, heading_sd, balls, _each(track.role, count))
    return [belief if known else None for belief, known in zip(beliefs, has_pose, strict=True)]


def _values(columns: Sequence[list[int]], count: int) -> list[list[float]]:
    if any(len(column) != count for column in columns):
        raise ValueError("a column has the wrong length")
    sums = np.cumsum(np.array(columns, dtype=np.float64), axis=1)
    values: list[list[float]] = (sums / UNITS).clip(-_LARGEST, _LARGEST).tolist()
    return values


def _each(runs: Sequence[tuple[int, _T]], count: int) -> list[_T]:
    if sum(length for length, _ in runs) != count:
        raise ValueError("a column has the wrong length")
    return [value for length, value in runs for _ in range(length)]
