"""The robot's own belief about the ball."""

from math import atan2, hypot, radians, sqrt

import numpy as np
from msgspec import Struct

from simsoccer.agents.world import ball_filter
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league import League
from simsoccer.core.params import Params, param
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors, Sighting

_STILL = Vec2(0.0, 0.0)
_NEVER = 1e9  # s
_SENT = 0.2  # m from where it lay, beyond which a kick has moved the ball
_OUTLASTS = 1.6  # times a false ball's mean life
_SHOWS_WITHIN = 0.4  # s after a kick's end, by which a ball that it sent off is seen


class BallEstimate(Struct, frozen=True, gc=False):
    """Where a robot believes the ball is."""

    local: Vec2  # m, in the robot's frame: +x ahead, +y left
    distance: float  # m
    bearing: float  # rad
    velocity: Vec2  # m/s over the carpet, along the robot's axes; zero unless it clearly rolls
    position: Vec2  # m, on the field
    age: float  # s since it was last seen


class BallParams(Params):
    memory: float = param(2.5, unit="s", range=(0.2, 20.0), doc="How long an unseen ball is kept.")
    patience: float = param(0.6, unit="s", range=(0.1, 5.0), doc="The same while looking right at it.")


class BallTracker:
    """A sighting far from the tracked ball counts only when it is seen twice, which sifts out false balls."""

    def __init__(self, league: League, robot: RobotModel, params: BallParams) -> None:
        self.last: BallEstimate | None = None  # Odometry keeps it up even after the ball is lost.
        self._memory, self._patience, self._robot = params.memory, params.patience, robot
        self._deceleration = league.ball.deceleration
        self._held = Vec2(robot.body.chest + league.ball.radius, 0.0)
        self._half_view = radians(robot.camera.view_deg[0]) / 2
        self._state = np.zeros(ball_filter.SIZE)
        self._missed = 0.0  # s of looking at its place in vain
        rate = robot.camera.rate or league.ticks_per_second
        self._frame_seconds = 1 / rate if rate < league.ticks_per_second else 0.0
        # Where a false ball lasts for some frames, a true one has to last longer.
        lasting = 0.0 if robot.detection is None else robot.detection.false_seconds
        self._confirmations = max(1.0, _OUTLASTS * lasting * rate)
        self.strength = 1.0  # of the last kick that was asked for
        self.has_kicked = False  # It has seen its kick move the ball. Whoever reads this clears it.
        self._motion: str | None = None
        self._kick_due = _NEVER
        self._kicked_from: Vec2 | None = None  # in the robot's frame, until the ball is seen again
        self._kick_ended = 0.0
        self._since_out: int | None = None
        self.forget()

    def forget(self) -> None:
        self._state[ball_filter.AGE] = self._state[ball_filter.STRAY_AGE] = _NEVER
        self.last = self._kicked_from = None

    def assume(self, local: Vec2) -> None:
        """As if it had just been seen at rest there."""
        sd = 0.02 + 0.1 * local.length
        ball_filter.restart(self._state, local.x, local.y, 0.0, 0.0, sd, sd / 2)
        self._state[ball_filter.AGE] = 0.0

    def update(
        self, sensors: Sensors, seen: Sighting | None, pose: Pose, seconds: float
    ) -> BallEstimate | None:
        """The ball, or None if it is lost."""
        if sensors.truth is not None:
            local, velocity = (
                pose.to_local(sensors.truth.ball),
                sensors.truth.ball_velocity.rotated(-pose.theta),
            )
            self.last = BallEstimate(local, local.length, local.angle, velocity, sensors.truth.ball, 0.0)
            return self.last
        state, step = self._state, sensors.odometry
        if (
            sensors.left_paw or sensors.right_paw
        ) and step.x > 0.0:  # The legs walk, but the body is held up.
            step = Pose(0.0, step.y, step.theta)
        if sensors.game.seconds_since_out != self._since_out:
            self._since_out = sensors.game.seconds_since_out
            if self._since_out == 0:  # The referee has picked it up.
                self._lose()
        if sensors.chin:
            ball_filter.restart(state, self._held.x, 0.0, 0.0, 0.0, 0.02, 0.02)
            state[ball_filter.AGE] = 0.0
        if sensors.motion or self._motion:
            self._follow_kick(sensors)
        if self._kicked_from is not None:
            self._doubt_kick(sensors, step.to_local(self._kicked_from))
        if seen is None:
            distance = bearing = distance_sd = bearing_sd = 0.0
        else:
            distance, bearing = seen.distance, seen.bearing
            distance_sd, bearing_sd = seen.distance_sd, seen.bearing_sd
        x, y, vx, vy, age, distance, bearing, field_x, field_y = ball_filter.track(
            state, step.x, step.y, step.theta, seconds, self._deceleration,
            distance, bearing, distance_sd, bearing_sd, pose.x, pose.y, pose.theta, self._confirmations,
        )  # fmt: skip
        if age >= _NEVER:
            return None
        velocity = Vec2(vx, vy) if vx or vy else _STILL
        self.last = ball = BallEstimate(Vec2(x, y), distance, bearing, velocity, Vec2(field_x, field_y), age)
        if age <= seconds:
            self._missed = 0.0
            if sensors.motion is None and self._kicked_from is not None:
                self.has_kicked, self._kicked_from = ball.local.distance_to(self._kicked_from) > _SENT, None
        elif age >= self._memory or self._missed >= self._patience:
            return None
        elif sensors.new_frame and self._looks_at(x, y, sensors):
            self._missed += max(seconds, self._frame_seconds)
        return ball if self._missed < self._patience else None

    def _lose(self) -> None:
        """Until it is seen again. `last` goes on."""
        self._missed, self._kicked_from = self._patience, None
        self._state[ball_filter.AGE] = max(self._state[ball_filter.AGE], ball_filter.TRUSTED_AGE)

    def _doubt_kick(self, sensors: Sensors, kicked_from: Vec2) -> None:
        """A ball that does not show where the kick should have sent it has probably stayed where it was."""
        self._kicked_from = kicked_from
        if sensors.motion is not None:
            self._kick_ended = sensors.time
        elif sensors.time - self._kick_ended > _SHOWS_WITHIN + 2 * self._frame_seconds:
            ball_filter.restart(self._state, kicked_from.x, kicked_from.y, 0.0, 0.0, 0.1, 0.1)
            self._lose()

    def _looks_at(self, x: float, y: float, sensors: Sensors) -> bool:
        head = self._robot.head
        x -= head.pivot_x
        return (
            abs(atan2(y, x) - sensors.head_pan) < self._half_view
            and sensors.head_tilt + atan2(head.pivot_height, hypot(x, y)) < 1.1 * self._half_view
        )

    def _follow_kick(self, sensors: Sensors) -> None:
        """A kick takes over the head, so assume that it worked, and look where it sends the ball."""
        kick = self._robot.kicks.get(sensors.motion or "")
        if sensors.motion != self._motion:
            self._motion = sensors.motion
            self._kick_due = _NEVER if kick is None else sensors.time + kick.window[0]
        if kick is not None and sensors.time >= self._kick_due and self.last is not None:
            self._kick_due, at = _NEVER, self.last.local
            if kick.area.holds(at, margin=-0.02):
                velocity = Vec2.polar(
                    sqrt(2 * self._deceleration * kick.range * self.strength), kick.direction
                )
                ball_filter.restart(self._state, at.x, at.y, velocity.x, velocity.y, 0.05, 0.05)
                self._kicked_from = at
