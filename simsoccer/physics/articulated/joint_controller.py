"""One articulated robot's motion controller: from its commands to a target for every joint."""

from collections.abc import Iterable
from math import radians, sqrt
from typing import Any, NamedTuple

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.gait import Gait
from simsoccer.core.geometry import Pose
from simsoccer.core.robot import GET_UP, GRAB, RobotModel
from simsoccer.motion.head import aim_neck, neck_row
from simsoccer.motion.keyframes import Track
from simsoccer.motion.kinematics import contact_rows, settle, tree_rows
from simsoccer.motion.legs import PERIOD, gait_row, keep_in_reach, leg_row, trot_legs
from simsoccer.physics.actuators import Movement
from simsoccer.physics.motion_executor import MotionExecutor

_GIVES_UP = 0.25  # s after which a robot that has lost the ball lifts its head


class Stepping(NamedTuple):
    """A gait as the kernels take it."""

    legs: Floats
    gait: Floats
    gains: Floats  # the feet's speed for each unit of the body's: forward, backward, sideways and turning
    lean: float  # rad, the trunk's pitch while it stands

    def towards(self, other: "Stepping", share: float) -> "Stepping":
        if other is self or not share:
            return self
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return Stepping(*(own + share * (others - own) for own, others in pairs))


def _stepping(model: RobotModel, gait: Gait, share: float = 1.0) -> Stepping:
    """A whole step gives `share` of the top speed, and steps are in proportion to speeds."""
    skeleton, walk = gait.applied_to(model.parts().skeleton), model.walk
    trot = skeleton.trot
    assert trot is not None
    legs, row = np.array([leg_row(skeleton, leg) for leg in trot.legs]), gait_row(skeleton, trot)
    steps = gait.forward_step, gait.backward_step, gait.side_step, radians(gait.turn_step_deg)
    speeds = share * np.array([walk.forward, walk.backward, walk.sideways, walk.turn])
    stance = np.zeros(len(skeleton.joints))
    trot_legs(legs, row, 0.0, 0.0, 0.0, 0.0, stance)
    lean = settle(tree_rows(skeleton), contact_rows(skeleton), stance)[1]
    return Stepping(legs, row, steps / (speeds * trot.period * trot.ground_fraction / 2), lean)


class JointController(MotionExecutor):
    """`holding` says that the body cages the ball, and `has_ball` that the ball is really there."""

    STATE = (
        *MotionExecutor.STATE,
        "has_ball",
        "has_touched",
        "roll",
        "_phase",
        "_lost_for",
        "_from_right",
        "_crouch",
        "_stepped",
    )

    def __init__(self, model: RobotModel, tick: float, row: Floats, phase: float) -> None:
        super().__init__(model, tick, row)
        skeleton, keyframes, part = model.parts()
        self.has_ball = self.has_touched = False
        self.roll = 0.0  # rad, of the trunk
        self._phase, self._lost_for, self._from_right = phase, 0.0, False
        self._crouch = 0.0  # from 0 in the walk to 1 in the gait with which it carries the ball
        self._reach = tick * np.radians([joint.speed_deg for joint in skeleton.joints])
        self._neck, self._mount = neck_row(skeleton), radians(skeleton.cameras[0].pitch_deg)
        self._fast = _stepping(model, part.gait)
        self._fine = self._carry = walk = _stepping(model, part.fine_gait) if part.fine_gait else self._fast
        self._held: tuple[list[int], Floats] = [], np.empty(0)
        if part.carry is not None and model.grab is not None:
            self._carry = _stepping(model, part.carry.gait, model.grab.walk_share)
            angles = keyframes.angles(part.carry.deg)
            self._held = [skeleton.names.index(name) for name in angles], np.radians(list(angles.values()))
        self._tracks: dict[tuple[str, bool], Track] = {}
        self.lean, self.stance = walk.lean, np.radians([joint.rest_deg for joint in skeleton.joints])
        trot_legs(walk.legs, walk.gait, 0.0, 0.0, 0.0, 0.0, self.stance)
        aim_neck(self._neck, self._mount, 0.0, 0.0, walk.lean, 0.0, self.stance)
        self._stepped = self.stance.copy()  # where the walk last had the joints

    def plan(self, targets: Floats) -> None:
        """Write where the joints are to be at the end of the coming tick."""
        now, crouch = Movement(*self._row.tolist()), self._crouched()
        pace = min(max(now.forward / self.model.walk.forward, 0.0), 1.0)
        legs, gait, gains, lean = self._fine.towards(self._fast, pace).towards(self._carry, crouch)
        forward, backward, sideways, turn = gains.tolist()
        forward = now.forward * (forward if now.forward > 0 else backward)
        self._phase = (self._phase + self._tick / gait[PERIOD]) % 1.0
        targets[:] = self.stance
        trot_legs(legs, gait, forward, now.left * sideways, now.turn * turn, self._phase, targets)
        keep_in_reach(legs, self._reach, self._stepped, targets)
        self._stepped[:] = targets
        aim_neck(self._neck, self._mount, now.pan, now.tilt, lean, 0.0, targets)
        if crouch:
            joints, angles = self._held
            targets[joints] += crouch * (angles - targets[joints])
        if self.motion is not None:
            keyed, free, _ = self._track(self.motion).at(self.motion_time)
            targets[:] = keyed + free * targets

    def _track(self, name: str) -> Track:
        mirrored = name == GET_UP and self._from_right
        if (name, mirrored) not in self._tracks:
            skeleton, keyframes, _ = self.model.parts()
            self._tracks[name, mirrored] = Track(
                skeleton, keyframes, name, self._durations[name], mirrored=mirrored
            )
        return self._tracks[name, mirrored]

    def _crouched(self) -> float:
        grab = self.model.grab
        if grab is None:
            return 0.0
        if self.motion == GRAB:
            self._lost_for = 0.0
            self._crouch = max(self._crouch, min(self.motion_time / max(grab.window[1], self._tick), 1.0))
            return self._crouch
        self._lost_for = 0.0 if self.has_ball else self._lost_for + self._tick
        self.holding = self.holding and self._lost_for < _GIVES_UP and not self.fallen
        if not self.holding:
            seconds = grab.release_duration if self.motion is None else self._durations[self.motion]
            self._crouch = max(self._crouch - self._tick / seconds, 0.0)
        return self._crouch

    def _start_motion(self, name: str) -> None:
        super()._start_motion(name)
        if self.motion is not None:
            self.holding, self.has_touched = self.holding and name == GRAB, False
            self._from_right = self.roll > 0

    def _playback_rate(self) -> float:
        """A weaker kick swings more slowly. The ball's range goes with the square of its speed."""
        kick = self.model.kicks.get(self.motion or "") if self.strength < 1 else None
        return sqrt(self.strength) if kick is not None and self.motion_time < kick.window[1] else 1.0

    def _may_start(self, name: str) -> bool:
        return name == GET_UP or not self.fallen

    def end_motion(self) -> None:
        self.holding = self.holding or (self.motion == GRAB and self.has_ball)
        super().end_motion()

    def place(self, pose: Pose) -> None:
        super().place(pose)
        self.holding = self.has_ball = False
        self._crouch, self._stepped[:] = 0.0, self.stance
