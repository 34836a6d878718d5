"""Tekkotsu's motion manager: the walk, the head pointer and motion files, which share one priority.

Commands of one priority to one joint are averaged. Planar physics cannot show half a kick, so a motion
fails if that average takes a joint far from its keyframes before the motion has done its work.
"""

from math import radians
from typing import NamedTuple

import numpy as np

from simsoccer.core.command import STAND, Walk
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import clamp
from simsoccer.core.robot import GET_UP, GRAB
from simsoccer.emulators.body import EmulatedBody
from simsoccer.hal.aibo.protocol import NECK, POINTER_SPEEDS
from simsoccer.hal.anatomy import Keys
from simsoccer.hal.notices import Notices

# m/s^2 ahead and sideways, and rad/s^2. WalkMC adds 8 ms of four times these in each update of 32 ms.
_RAMP = 0.09, 0.07, 0.9
_ASTRAY = 0.1  # rad from its keyframes, at which a joint spoils a motion
_LEG_JOINTS = 12


class MotionFile(NamedTuple):
    motion: str  # of the robot's file
    keys: Keys | None
    lying: int = 0  # A get-up works only from this side: 1 is the left, -1 the right, and 0 either.


class _Sequence:
    """A file that is playing. Each of its joints goes from where it was through its keyframes."""

    def __init__(self, file: MotionFile, body: EmulatedBody) -> None:
        model, names = body.model, body.anatomy.names
        self.motion, self.time, self.duration = file.motion, 0.0, model.motion_durations()[file.motion]
        spec = model.grab if file.motion == GRAB else (model.kicks | model.blocks).get(file.motion)
        self.works_until = self.duration if spec is None else spec.window[1]
        self.alone, self.blended = np.array(body.joints), np.array(body.joints)  # where the joints get to
        keys = file.keys or Keys([self.duration], {})
        self._times = [0.0, *keys.times]
        self._paths = {
            joint: [body.joints[joint], *keys.angles[name]]
            for joint, name in enumerate(names)
            if name in keys.angles
        }

    def angles(self) -> dict[int, float]:
        return {joint: float(np.interp(self.time, self._times, path)) for joint, path in self._paths.items()}


class MotionManager:
    def __init__(self, body: EmulatedBody, notices: Notices) -> None:
        self.asked = STAND
        self.ramps = True  # unless `motion.inf_walk_accel` is set
        self.spoilt: list[str] = []  # the motions that failed for being averaged
        self._body, self._notices, self._tick = body, notices, body.run.header.league.tick
        self._speeds = np.array([radians(joint.speed_deg) for joint in body.anatomy.skeleton.joints])
        self._targets = dict.fromkeys(NECK.values(), 0.0)
        self._pointer: dict[int, float] = {}  # It drives the neck only until it has reached its targets.
        self._waiting: MotionFile | None = None  # for the emergency stop to end
        self._playing: list[_Sequence] = []

    def point(self, joint: int, angle: float) -> None:
        self._targets[joint] = clamp(
            angle, *map(radians, self._body.anatomy.skeleton.joints[joint].limits_deg)
        )
        self._pointer = dict(self._body.aims)

    def play(self, file: MotionFile) -> None:
        body = self._body
        if body.frozen:
            self._waiting = file
            return
        self._playing = [*self._playing[-15:], _Sequence(file, body)]
        if file.lying in (0, body.state.fallen):
            body.motion = file.motion
        elif body.state.fallen:
            self._notices.say("side", "A get-up was played for the other side, so the robot stays down.")

    def update(self) -> None:
        """Once before each tick."""
        body = self._body
        if not body.frozen and (file := self._waiting) is not None:
            self._waiting = None
            self.play(file)
        rivals = {"the walk": self._walk(), "the head pointer": self._point()}
        for sequence in self._playing:
            sequence.time += self._tick
        files = [sequence.angles() for sequence in self._playing]
        commands = [*rivals.values(), *files]
        outputs = {
            joint: float(np.mean([each[joint] for each in commands if joint in each]))
            for joint in set[int]().union(*commands)
        }
        body.aims.update({joint: outputs[joint] for joint in body.aims if joint in outputs})
        for sequence, own in zip(self._playing, files, strict=True):
            self._follow(sequence.alone, own)
            self._follow(sequence.blended, {joint: outputs[joint] for joint in own})
            astray = np.abs(sequence.blended - sequence.alone)
            if sequence.time <= sequence.works_until and astray.max() > _ASTRAY:
                names = (name for name, angles in rivals.items() if int(astray.argmax()) in angles)
                self._spoil(sequence, next(names, "another motion"))
        self._playing = [sequence for sequence in self._playing if sequence.time < sequence.duration]

    def _walk(self) -> dict[int, float]:
        """It drives the legs, round their stance, until it has come to rest."""
        body, asked, old = self._body, self.asked, self._body.walk
        if asked == old == STAND:
            return {}
        pairs = (old.forward, asked.forward), (old.left, asked.left), (old.turn, asked.turn)
        ramped = (
            clamp(wanted, now - most * self._tick, now + most * self._tick)
            for (now, wanted), most in zip(pairs, _RAMP, strict=True)
        )
        body.walk = Walk(*ramped) if self.ramps else asked
        return dict(enumerate(body.anatomy.stance[:_LEG_JOINTS]))

    def _point(self) -> dict[int, float]:
        angles = {}
        for joint, angle in self._pointer.items():
            most = POINTER_SPEEDS[joint] * self._tick
            angles[joint] = clamp(self._targets[joint], angle - most, angle + most)
        self._pointer = {} if angles == self._targets else angles
        return angles

    def _follow(self, joints: Floats, angles: dict[int, float]) -> None:
        for joint, angle in angles.items():
            most = self._speeds[joint] * self._tick
            joints[joint] += clamp(angle - joints[joint], -most, most)

    def _spoil(self, sequence: _Sequence, rival: str) -> None:
        sequence.works_until, motion = 0.0, sequence.motion
        self.spoilt = [*self.spoilt[-99:], motion]
        self._body.abandon(motion)
        outcome = "the robot stays down" if motion == GET_UP else "it fails"
        self._notices.say(f"blend {motion}", f"'{motion}' is averaged with {rival}, so {outcome}.")
