"""What a kick is worth, in goals: roll the ball with its scatter, and see who gets it where.

Positions are on the field, in the frame in which the team attacks +x.
"""

from math import atan2, cos, exp, inf, sin, sqrt

import numpy as np

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, records, width

# Errors in direction and in range, in standard deviations, each with its weight.
_SCATTER = ((0.0, 0.0, 0.3), (1.2, 0.0, 0.2), (-1.2, 0.0, 0.2), (0.0, 1.4, 0.15), (0.0, -1.4, 0.15))
_HOPELESS = 0.15  # goals behind the best kick so far, from which a kick's scatter is not tried
_REACTION = 1.0  # s before a robot gets going towards a ball that was kicked
_TOO_NEAR = 0.7  # m from the ball, within which a team-mate is only in the way
_DANGEROUS = 0.7  # of half the field's length
_OPEN = 1.5  # rad that the goal fills, seen from where the chance is best
_BODY = 0.21  # m from a robot's centre, within which it stops a ball


class Situation(Record):
    ball_x: float
    ball_y: float
    half_length: float
    half_width: float
    half_goal: float
    deceleration: float  # m/s^2
    speed: float  # m/s, of any robot
    may_score: float  # 1 or 0
    own_delay: float  # s added to the kicker's own time to the ball
    keeper_reach: float  # m to each side, with a dive
    unseen: float  # s in which an opponent that nobody has seen is at the ball
    race: float  # s of lead with which a race for the ball is mostly won
    goal: float  # the worth of one
    caution: float  # the weight of what the opponents gain
    possession: float  # These three are the parts of `place_worth`.
    progress: float
    chance: float
    danger: float  # the cost of a kick that ends right before the own goal, whoever gets it
    rebound: float  # the share of the keeper's saves after which we get the ball
    blocked: float  # the same after a kick into a robot close by


class Robot(Record):
    x: float
    y: float
    side: float  # +1 for a team-mate, -1 for an opponent, -2 for their keeper


class Option(Record):
    direction: float
    length: float
    direction_sd: float
    length_sd: float  # as a share
    worth: float  # This and the next are worked out.
    receiver: float  # the row of the team-mate that is first to the ball, or -1 for the kicker


@kernel
def judge(situation: Floats, robots: Floats, options: Floats) -> None:
    now, best = records(situation, Situation)[0], -inf
    for option in records(options, Option):
        option.worth = 0.0
        for aside, further, weight in _SCATTER:
            direction = option.direction + aside * option.direction_sd
            worth, receiver = _roll(now, robots, direction, option.length * (1 + further * option.length_sd))
            if aside == further == 0:
                option.receiver = receiver
                if worth < best - _HOPELESS:
                    option.worth = worth - _HOPELESS
                    break
            option.worth += weight * worth
        best = max(best, option.worth)


@kernel
def place_worth(now: Situation, x: float, y: float) -> float:
    """Of having the ball there. It grows towards their goal, and with the angle that the goal fills."""
    ahead = max(now.half_length - x, 0.05)
    mouth = atan2(2 * now.half_goal * ahead, ahead * ahead + y * y - now.half_goal**2)
    return now.possession + now.progress * (1 + x / now.half_length) + now.chance * min(mouth / _OPEN, 1.0)


@kernel
def _roll(now: Situation, table: Floats, direction: float, length: float) -> tuple[float, float]:
    c, s = cos(direction), sin(direction)
    to_end = (now.half_length - now.ball_x * (1 if c > 0 else -1) + 0.08) / max(abs(c), 1e-6)
    to_side = (now.half_width - now.ball_y * (1 if s > 0 else -1) + 0.08) / max(abs(s), 1e-6)
    way = max(min(length, to_end, to_side), 0.0)
    x, y = now.ball_x + way * c, now.ball_y + way * s
    rolling = sqrt(2 * length / now.deceleration)

    worth, goes_on = -now.danger * _threat(now, x, y), 1.0
    ours, theirs, receiver = now.own_delay + way / now.speed, now.unseen, -1.0
    for row, robot in enumerate(records(table, Robot)):
        dx, dy = robot.x - now.ball_x, robot.y - now.ball_y
        along, across = c * dx + s * dy, abs(c * dy - s * dx)
        if 0.0 < along < way + _BODY and across < 0.5 + now.keeper_reach + 0.1 * along:
            seconds = rolling * (1 - sqrt(max(1 - along / length, 0.0)))
            reach = _BODY + 0.7 * now.speed * max(seconds - _REACTION, 0.0)
            if robot.side == -2:
                reach = max(reach, now.keeper_reach * min(max((seconds - 0.5) / 0.35, 0.0), 1.0))
            stopped = (
                goes_on
                * (0.7 if robot.side > 0 and along > _TOO_NEAR else 0.95)
                / (1 + exp((across - reach) / (0.04 + 0.03 * along)))
            )
            at_x, at_y = now.ball_x + along * c, now.ball_y + along * s
            if robot.side > 0 and along > _TOO_NEAR:
                worth += stopped * 0.9 * place_worth(now, at_x, at_y)
            else:  # It bounces off, and is anybody's.
                share = now.rebound if robot.side == -2 else now.blocked if along < _TOO_NEAR else 0.1
                worth += stopped * _contested(now, at_x - 0.3 * c, at_y - 0.3 * s, share)
            goes_on -= stopped
        seconds = _REACTION + sqrt((robot.x - x) ** 2 + (robot.y - y) ** 2) / now.speed
        if robot.side < 0:
            theirs = min(theirs, seconds + (2.0 if robot.side == -2 else 0.0))
        elif seconds < ours:
            ours, receiver = seconds, float(row)

    if way == length:
        share = 1 / (1 + exp((ours - theirs) / now.race))
        return worth + goes_on * (_contested(now, x, y, share) - 0.004 * ours), receiver
    if way == to_end and abs(y) < now.half_goal - 0.06:
        if c < 0:
            return worth - goes_on * 2 * now.goal, -1.0
        if now.may_score:
            return worth + goes_on * now.goal, -1.0
    restart = x if way == to_side or c < 0 else 0.8 * now.half_length
    return worth + goes_on * (_contested(now, restart, y, 0.0) - 0.03), -1.0


@kernel
def _threat(now: Situation, x: float, y: float) -> float:
    """From 1 in the own goal's mouth to 0 at `_DANGEROUS` from it."""
    return max(1 - sqrt((x + now.half_length) ** 2 + y * y) / (_DANGEROUS * now.half_length), 0.0)


@kernel
def _contested(now: Situation, x: float, y: float, share: float) -> float:
    """Of a ball there that we win in this share of the cases."""
    return share * place_worth(now, x, y) - (1 - share) * now.caution * place_worth(now, -x, y)


def compile_kernels() -> None:
    """Before play, when a step's time limit does not yet run."""
    judge(np.ones(width(Situation)), np.zeros((0, width(Robot))), np.zeros((0, width(Option))))
