"""Motions as poses with straight moves between them, as in section 7 of "UT Austin Villa 2003"."""

from bisect import bisect_right
from math import radians

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.skeleton import Keyframe, Keyframes, Skeleton
from simsoccer.motion.biped import Legs


class Track:
    """One motion of one robot, stretched to `duration` seconds.

    A joint that a frame leaves out is free: it is where walk and gaze would have it. So a joint's angle is
    `keyed + free * that angle`, and both terms move linearly from frame to frame.
    """

    def __init__(
        self, skeleton: Skeleton, keyframes: Keyframes, name: str, duration: float, *, mirrored: bool = False
    ) -> None:
        motion = keyframes.motions[name]
        if motion.mirror_of is not None:
            motion, mirrored = keyframes.motions[motion.mirror_of], not mirrored
        frames = motion.frames if motion.frames[0].at == 0 else (Keyframe(0.0, {}), *motion.frames)
        names = skeleton.names
        self.times = [frame.at * duration / frames[-1].at for frame in frames]
        self._rolls = [radians(-frame.roll_deg if mirrored else frame.roll_deg) for frame in frames]
        self._pitches = [radians(frame.pitch_deg or 0.0) for frame in frames]
        self._standing = [float(frame.pitch_deg is None) for frame in frames]
        self.tips = any(self._rolls) or not all(self._standing)  # The robot leaves its feet.
        self._poses = np.zeros((len(frames), 2, len(names)))
        self._poses[:, 1] = 1.0
        self._asides = [-frame.aside if mirrored else frame.aside for frame in frames]
        legs = None if skeleton.biped is None else Legs(skeleton, skeleton.biped)
        for place, (pose, frame) in enumerate(zip(self._poses, frames, strict=True)):
            angles = keyframes.angles(frame.deg)
            if frame.ankles is not None and legs is not None:
                solved = np.radians([joint.rest_deg for joint in skeleton.joints])
                aside = legs.reach(frame.ankles, radians(frame.groin_deg), solved)
                self._asides[place] += -aside if mirrored else aside
                angles = {names[index]: float(np.degrees(solved[index])) for index in legs.indices} | angles
            for joint, degrees in angles.items():
                target, angle = _mirror(skeleton, joint, degrees) if mirrored else (joint, degrees)
                pose[:, names.index(target)] = radians(angle), 0.0
        self._moves = np.diff(self._poses, axis=0)

    def at(self, seconds: float) -> tuple[Floats, Floats, float]:
        """`keyed` and `free` for every joint, and the trunk's roll."""
        times, rolls = self.times, self._rolls
        move = bisect_right(times, seconds, 1, len(times) - 1) - 1
        share = max(0.0, min(1.0, (seconds - times[move]) / (times[move + 1] - times[move])))
        pose = self._poses[move] + share * self._moves[move]
        return pose[0], pose[1], rolls[move] + share * (rolls[move + 1] - rolls[move])

    def pitch(self, seconds: float, on_feet: float) -> float:
        """The trunk's. Frames that give none have the pitch `on_feet`."""
        keyed, free = (np.interp(seconds, self.times, each) for each in (self._pitches, self._standing))
        return float(keyed + free * on_feet)

    def aside(self, seconds: float) -> float:
        """How far a biped's trunk has moved to the left."""
        return float(np.interp(seconds, self.times, self._asides))


def _mirror(skeleton: Skeleton, name: str, degrees: float) -> tuple[str, float]:
    twin = skeleton.joint(skeleton.twin(name))
    # In a mirror, turns about x and z change their sense, and turns about y keep it.
    (x, y, z), (low, high) = skeleton.joint(name).axis, twin.limits_deg
    same = y * twin.axis[1] - x * twin.axis[0] - z * twin.axis[2] > 0
    return twin.name, max(low, min(high, degrees if same else -degrees))
