"""Ground truth: the true state of a match, which physics writes and the referee, senses and viewers read.

All of it is in the world's frame. Robots are known by their index in the match's list of players.
"""

from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2

ON_FRONT, ON_BACK = 2, -2


class BallState(Struct, frozen=True, gc=False, array_like=True):
    x: float
    y: float
    vx: float = 0.0  # m/s
    vy: float = 0.0
    holder: int | None = None  # The robot that has grabbed it.
    lift: float = 0.0  # m from the ground to its underside

    @property
    def position(self) -> Vec2:
        return Vec2(self.x, self.y)


class RobotState(Struct, frozen=True, gc=False, array_like=True):
    x: float
    y: float
    theta: float
    # What the legs are doing, in the robot's frame. A robot that slips or is blocked moves otherwise.
    forward: float = 0.0  # m/s
    left: float = 0.0  # m/s
    turn: float = 0.0  # rad/s
    pan: float = 0.0  # rad
    tilt: float = 0.0  # rad
    motion: str | None = None
    motion_time: float = 0.0  # s since the motion began
    fallen: int = 0  # +1 lying on its left side, -1 on its right, +2 on its front, -2 on its back, 0 upright
    left_paw: bool = False
    right_paw: bool = False
    camera: int = 0  # The one in use. `tilt` is always the pitch of camera 0.

    @property
    def position(self) -> Vec2:
        return Vec2(self.x, self.y)

    @property
    def pose(self) -> Pose:
        return Pose(self.x, self.y, self.theta)


class Posture(Struct, frozen=True, gc=False):
    """A robot's joints, and its trunk above the robot's position: pitched first, and then rolled."""

    joints: tuple[float, ...]  # rad, in the order of its skeleton
    height: float  # m, of the trunk's origin
    pitch: float  # rad, positive with the nose up
    roll: float  # rad, positive with the left side up
    aside: float = 0.0  # m by which a biped has shifted its weight to the left


class Sensed(Struct, frozen=True, gc=False, array_like=True):
    """What an articulated body's senses take from it. Recordings leave it out."""

    acceleration: tuple[float, float, float]  # m/s^2, as `Sensors.accelerometer`
    camera: tuple[float, float, float]  # m, in the world's frame
    turn_rates: tuple[float, float, float] | None = None  # rad/s, as `Sensors.gyro`
    foot_loads: tuple[float, ...] = ()  # N


class WorldState(Struct, frozen=True, gc=False):
    """The bodies at the end of a tick, and what met during it."""

    ball: BallState
    robots: tuple[RobotState, ...] = ()
    touches: tuple[int, ...] = ()  # Robots that touched, held or kicked the ball.
    kicker: int | None = None  # The robot whose kick connected.
    contacts: tuple[tuple[int, int], ...] = ()  # Pairs of robots in contact, the lower index first.
    postures: tuple[Posture, ...] = ()  # Only articulated physics gives these two, for every robot.
    sensed: tuple[Sensed, ...] = ()
