"""`Command`: all that a robot can be told to do, once a frame."""

from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import Insight, TraceStep
from simsoccer.core.measurement import Measurement


class Walk(Struct, frozen=True, gc=False, array_like=True):
    """The velocity asked of the legs. Too much is scaled down to what the robot can do."""

    forward: float = 0.0  # m/s
    left: float = 0.0  # m/s
    turn: float = 0.0  # rad/s, anticlockwise


class Head(Struct, frozen=True, gc=False, array_like=True):
    """Where to point the camera. The head gets there at its own speed, within its limits."""

    pan: float = 0.0  # rad, positive to the left
    tilt: float = 0.0  # rad, positive up
    # On a robot with two: 0 for the upper, 1 for the lower, or None for the one that reaches `tilt`.
    camera: int | None = None


class JointTargets(Struct, frozen=True, gc=False):
    """Where each joint is to be at the end of the frame, in the order of the robot's skeleton."""

    angles: tuple[float, ...]  # rad
    stiffness: tuple[float, ...] = ()  # the share of its torque that each may use; without it, all


STAND = Walk()
WEAKEST_KICK = 0.1  # A lower strength counts as this.


class Belief(Struct, frozen=True, gc=False):
    """What the agent thinks, for viewers and statistics, in the frame in which it attacks +x."""

    pose: Pose
    position_sd: float = 0.0  # m
    heading_sd: float = 0.0  # rad
    ball: Vec2 | None = None
    role: str = ""


class Command(Struct, frozen=True, gc=False, omit_defaults=True):
    """One frame's orders to a robot."""

    walk: Walk = STAND
    head: Head | None = None  # None leaves the head where it is.
    motion: str | None = None  # Starts this named motion, unless one is running.
    message: bytes | None = None  # Sent by radio to every team-mate.
    belief: Belief | None = None
    trace: tuple[TraceStep, ...] = ()  # From the top decision down; only while somebody listens.
    insight: Insight | None = None  # Only while somebody inspects the robot.
    joints: JointTargets | None = None  # They overrule `walk`, `head` and `motion`.
    strength: float = 1.0  # of the kick that `motion` starts: the share of its range that the ball is to roll
    measurements: tuple[Measurement, ...] = ()  # What went to the trace's `count` and `measure`.


REST = Command()
