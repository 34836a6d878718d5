"""What a kick is likely to be worth, in goals: simulate the ball's roll, and see who gets it where.

`robots` has a row for each known robot, the kicker's first.
"""

from collections.abc import Sequence
from math import cos, exp, hypot, sin, sqrt
from typing import NamedTuple

import numpy as np

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, records, width

# Errors in direction and range, in standard deviations: equally likely, with mean 0 and variance near 1.
_SCATTER = ((-1.4, 0.4), (-0.7, -1.3), (-0.2, 1.1), (0.2, -0.2), (0.7, 0.9), (1.4, -0.9))
_REACTION = 0.5  # s before a robot moves towards a kicked ball's path
_STOPS = 0.85  # of the balls that meet a robot; the others glance off


class Robot(Record):
    x: float
    y: float
    side: float  # +1 for ours, -1 for theirs
    busy: float  # s for which it cannot set off
    keeps: float  # 1 if it keeps goal, else 0


class Kick(Record):
    x: float  # of the ball
    y: float
    heading: float
    heading_sd: float  # rad
    range: float  # m
    range_sd: float  # as a share of the range


class Pitch(NamedTuple):
    end: float  # m from the centre, as are the next five
    side: float
    post: float
    area_front: float
    area_side: float
    throw_in_side: float  # 0 within walls
    setback: float  # m
    deceleration: float  # m/s²
    speed: float  # m/s of a robot
    width: float  # m from a robot's centre, within which it is hit by the ball


class Judgement(NamedTuple):
    """The fields of `OutcomeParams`."""

    chance: float
    chance_reach: float
    danger: float
    progress: float
    race: float
    unseen: float
    lunge: float
    keeper_reach: float


@kernel
def _threat(x: float, y: float, pitch: Pitch, cycle: Judgement) -> float:
    ahead = max(pitch.end - x, 0.0) + 0.1
    distance = hypot(ahead, y)
    return exp(-distance / cycle.chance_reach) * (0.35 + 0.65 * ahead / distance)


@kernel
def worth(x: float, y: float, delay: float, robots: Floats, pitch: Pitch, cycle: Judgement) -> float:
    """Of a ball that can be played at (x, y) in `delay` seconds."""
    return _worth(x, y, delay, records(robots, Robot), pitch, cycle)


@kernel
def _worth(
    x: float, y: float, delay: float, robots: Sequence[Robot], pitch: Pitch, cycle: Judgement
) -> float:
    ours, theirs = 60.0, cycle.unseen + delay
    in_area = abs(x) > pitch.area_front and abs(y) < pitch.area_side
    for row in range(len(robots)):
        robot = robots[row]
        side = robot.side
        at_home = in_area and side * x < 0
        if at_home == (robot.keeps > 0) or (row == 0 and not at_home):
            seconds = robot.busy + hypot(robot.x - x, robot.y - y) / pitch.speed
            seconds = max(seconds, delay + 0.25 * (seconds - delay))  # Being early is worth a little.
            if side > 0:
                ours = min(ours, seconds)
            else:
                theirs = min(theirs, seconds)
    first = 1 / (1 + exp(min((ours - theirs) / cycle.race, 30.0)))
    # The longer it lies there, the more of its danger the defenders take away.
    ready = exp(-0.08 * min(ours, theirs))
    gain = first * cycle.chance * _threat(x, y, pitch, cycle)
    loss = (1 - first) * cycle.danger * _threat(-x, y, pitch, cycle)
    return ready * (gain - loss) + cycle.progress * (x + 2 * first - 1)


@kernel
def _to_the_line(x: float, y: float, c: float, s: float, pitch: Pitch) -> tuple[float, bool]:
    """How far a ball rolls until it leaves the field, and whether that is over an end."""
    to_end = max(pitch.end - (x if c > 0 else -x), 0.0) / max(abs(c), 1e-9)
    to_side = max(pitch.side - (y if s > 0 else -y), 0.0) / max(abs(s), 1e-9)
    return min(to_end, to_side), to_end < to_side


@kernel
def _rolling_time(way: float, whole: float, pitch: Pitch) -> float:
    return sqrt(2 / pitch.deceleration) * (sqrt(whole) - sqrt(max(whole - way, 0.0)))


@kernel
def _roll(
    x: float, y: float, heading: float, whole: float, robots: Sequence[Robot], pitch: Pitch, cycle: Judgement
) -> float:
    c, s = cos(heading), sin(heading)
    room, over_end = _to_the_line(x, y, c, s, pitch)
    way, free, total = min(whole, room), 1.0, 0.0
    for row in range(1, len(robots)):
        robot = robots[row]
        dx, dy = robot.x - x, robot.y - y
        along, across = c * dx + s * dy, abs(c * dy - s * dx)
        if 0.02 < along < way + pitch.width:
            seconds, reach = _rolling_time(along, whole, pitch), pitch.width
            if robot.side < 0 and seconds > _REACTION:
                reach += cycle.lunge * pitch.speed * (seconds - _REACTION)
                reach += cycle.keeper_reach * robot.keeps
            stopped = free * _STOPS / (1 + exp(min((across - reach) / (0.03 + 0.025 * along), 30.0)))
            if stopped > 0.01:
                before = max(along - 1.5 * pitch.width, 0.0)
                total += stopped * _worth(x + c * before, y + s * before, seconds, robots, pitch, cycle)
                free -= stopped
    x, y, seconds = x + c * way, y + s * way, _rolling_time(way, whole, pitch)
    if whole > room:
        if over_end and abs(y) < pitch.post:
            return total + free * (1.0 if c > 0 else -1.0)
        if pitch.throw_in_side:
            x = (0.0 if c > 0 else 0.85 * x) if over_end else max(x - pitch.setback, -0.65 * pitch.end)
            y = pitch.throw_in_side if y > 0 else -pitch.throw_in_side
            return total + free * (_worth(x, y, seconds + 1.0, robots, pitch, cycle) - cycle.progress)
    return total + free * _worth(x, y, seconds, robots, pitch, cycle)


@kernel
def judge_kicks(kicks: Floats, robots: Floats, pitch: Pitch, cycle: Judgement, values: Floats) -> None:
    """Write the worth of each `Kick` into `values`."""
    known = records(robots, Robot)
    for row, kick in enumerate(records(kicks, Kick)):
        total = 0.0
        for aside, along in _SCATTER:
            heading = kick.heading + aside * kick.heading_sd
            whole = kick.range * max(1 + along * kick.range_sd, 0.1)
            total += _roll(kick.x, kick.y, heading, whole, known, pitch, cycle)
        values[row] = total / len(_SCATTER)


def compile_kernels() -> None:
    """Before play, when a step's time limit does not yet run."""
    robots, pitch = np.ones((1, width(Robot))), Pitch(*[1.0] * len(Pitch._fields))
    cycle = Judgement(*[1.0] * len(Judgement._fields))
    worth(0.0, 0.0, 0.0, robots, pitch, cycle)
    judge_kicks(np.ones((1, width(Kick))), robots, pitch, cycle, np.empty(1))
