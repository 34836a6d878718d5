"""What a robot makes of its commands, in either back end: the motion that it runs, and its legs' orders."""

from math import radians
from typing import ClassVar

from msgspec.structs import astuple

from simsoccer.core.command import STAND, WEAKEST_KICK, Command
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Pose, Vec2, clamp, wrap
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.robot import GRAB, RELEASE, Motion, RobotModel
from simsoccer.core.stateful import Stateful
from simsoccer.physics.actuators import Movement, Wish

_KICKING_TILT = radians(-20)  # A kick takes over the neck.


class MotionExecutor(Stateful):
    STATE: ClassVar[tuple[str, ...]] = (
        "now",
        "motion",
        "motion_time",
        "strength",
        "spent",
        "holding",
        "fallen",
        "camera",
        "left_paw",
        "right_paw",
    )

    def __init__(self, model: RobotModel, tick: float, row: Floats) -> None:
        """`row` is this robot's in `Actuators.robots`."""
        self.model = model
        self.now = Movement(*row.tolist())  # A copy that is quicker to read: replaced, and never changed.
        self.motion: str | None = None
        self.motion_time = 0.0  # s, at the end of the tick that is being worked out
        self.strength = 1.0  # of the running motion, if it is a kick
        self.spent = False  # The running motion has had its go at the ball.
        self.holding = False
        self.fallen = self.camera = 0
        self.left_paw = self.right_paw = False

        self._tick, self._row = tick, row
        self._durations = model.motion_durations()
        self._on_the_move = {GRAB, RELEASE, *(name for name, kick in model.kicks.items() if kick.in_step)}
        self._two_cameras = model.camera.lower is not None
        self._paws = 0.7 * model.body.chest  # m ahead, from which on a contact presses one

    @property
    def pose(self) -> Pose:
        now = self.now
        return Pose(now.x, now.y, now.theta)

    def obey(self, command: Command) -> Wish:
        """Start or go on with a motion, and give what legs and neck are to do in the coming tick."""
        walk, head = command.walk, command.head
        if self.motion is not None:
            self._advance_motion()
        elif command.motion is not None:
            self.strength = max(command.strength, WEAKEST_KICK)
            self._start_motion(command.motion)
        pan, tilt = (self.now.pan, self.now.tilt) if head is None else (head.pan, head.tilt)
        share, motion = 1.0, self.motion
        if self.fallen or (motion is not None and motion not in self._on_the_move):
            walk = STAND
        if self.holding and (grab := self.model.grab) is not None:
            share, limit = grab.walk_share, radians(grab.head_pan_deg)
            pan, tilt = clamp(pan, -limit, limit), radians(grab.head_tilt_deg)
        elif motion is not None and motion in self.model.kicks and not self.model.head.free_in_kicks:
            pan, tilt = 0.0, _KICKING_TILT
        elif self._two_cameras and head is not None:
            self.camera = self.model.camera_for(tilt, self.camera) if head.camera is None else head.camera
            tilt += self.model.camera.dip(self.camera)
        return walk.forward, walk.left, walk.turn, share, pan, tilt

    def _start_motion(self, name: str) -> None:
        if name in self._durations and self._may_start(name):
            self.motion, self.motion_time, self.spent = name, self._tick, False

    def _may_start(self, name: str) -> bool:
        return True

    def _advance_motion(self) -> None:
        assert self.motion is not None
        self.motion_time += self._tick * self._playback_rate()
        if self.motion_time > self._durations[self.motion] + self._tick / 2:
            self.end_motion()

    def _playback_rate(self) -> float:
        return 1.0

    def in_window(self, motion: Motion) -> bool:
        """Whether the coming tick overlaps the time in which `motion` acts on the ball."""
        return (
            motion.window[0] <= self.motion_time + 1e-9 and self.motion_time - self._tick < motion.window[1]
        )

    def end_motion(self) -> None:
        self.motion, self.motion_time = None, 0.0

    def feel(self, point: Vec2) -> None:
        """Press the paw switches that a contact at this point of the field would."""
        local, body = self.pose.to_local(point), self.model.body
        if local.x > self._paws:
            self.left_paw |= local.y > -body.head_radius / 2
            self.right_paw |= local.y < body.head_radius / 2

    def place(self, pose: Pose) -> None:
        last = Movement(*self._row.tolist())
        self._row[:] = astuple(Movement(pose.x, pose.y, wrap(pose.theta), 0.0, 0.0, 0.0, last.pan, last.tilt))
        self.now = Movement(*self._row.tolist())
        self.fallen, self.left_paw, self.right_paw = 0, False, False
        self.end_motion()

    def state(self) -> RobotState:
        now = self.now
        return RobotState(
            now.x, now.y, now.theta, now.forward, now.left, now.turn, now.pan, now.tilt,
            self.motion, self.motion_time, self.fallen, self.left_paw, self.right_paw, self.camera,
        )  # fmt: skip
