"""When a robot's belief counts as wrong. Poses and places are in its team's frame."""

from math import radians

from simsoccer.core.command import Belief
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.league import Field

_FAR = 0.1  # of the field's length
_TURNED = radians(45)
_BALL_NEAR, _BALL_SHARE = 0.05, 0.3  # of the field's length, and of the ball's distance


def is_lost(believed: Pose, true: Pose, field: Field) -> bool:
    return (
        believed.distance_to(true) > _FAR * field.length or abs(wrap(believed.theta - true.theta)) > _TURNED
    )


def is_mirrored(believed: Pose, true: Pose, field: Field) -> bool:
    """Whether it would be right if the field's ends were swapped."""
    return not is_lost(believed.for_end(-1), true, field)


def mistakes_ball(belief: Belief, true: Pose, ball: Vec2, field: Field) -> bool:
    """It is judged from the robot, so that one which is lost and sees the ball is right about it."""
    if belief.ball is None:
        return True
    seen = true.to_local(ball)
    allowed = max(_BALL_NEAR * field.length, _BALL_SHARE * seen.length)
    return belief.pose.to_local(belief.ball).distance_to(seen) > allowed
