"""ALMotion and ALRobotPosture, as far as planar physics can follow them. qi calls them on its threads."""

import time
from collections.abc import Callable, Sequence
from math import isfinite, radians
from typing import Any

import numpy as np

from simsoccer.core.command import STAND, Walk
from simsoccer.core.geometry import Pose, clamp
from simsoccer.core.robot import GET_UP
from simsoccer.emulators.body import Body

_STEP_SECONDS = 0.42
_POSTURE_SECONDS = 0.5
_ALIKE = 0.05  # rad by which keyframes may differ from a known kick's
_POSTURES = ("Stand", "StandInit", "StandZero", "Crouch", "Sit", "SitRelax", "LyingBelly", "LyingBack")
_ARM = ("ShoulderPitch", "ShoulderRoll", "ElbowYaw", "ElbowRoll", "WristYaw", "Hand")
_LEG = ("HipYawPitch", "HipRoll", "HipPitch", "KneePitch", "AnklePitch", "AnkleRoll")
_CHAINS = {
    "Head": ["HeadYaw", "HeadPitch"],
    "LArm": [f"L{name}" for name in _ARM],
    "LLeg": [f"L{name}" for name in _LEG],
    "RLeg": [f"R{name}" for name in _LEG],
    "RArm": [f"R{name}" for name in _ARM],
}
_BODY = [name for chain in _CHAINS.values() for name in chain]
_GROUPS = _CHAINS | dict.fromkeys(("Body", "Joints", "Actuators", "JointActuators"), _BODY)


def joint_names(names: str | Sequence[str]) -> list[str]:
    joints = [
        each for name in ([names] if isinstance(names, str) else names) for each in _GROUPS.get(name, [name])
    ]
    if unknown := [name for name in joints if name not in _BODY]:
        raise RuntimeError(f"ALMotion: unknown joint '{unknown[0]}'")
    return joints


def _numbers(*values: Any) -> list[float]:
    if not all(isinstance(value, int | float) and isfinite(value) for value in values):
        raise RuntimeError("ALMotion: an argument is no number")
    return [float(value) for value in values]


class Legs:
    """What both services share. A walk goes on until it is stopped, even when its client has gone."""

    def __init__(self, body: Body) -> None:
        self.body, self.odometry, self.ticked = body, Pose(0.0, 0.0, 0.0), time.monotonic()
        self.over = False
        self.kicks = {name: keys for name in body.model.kicks if (keys := body.anatomy.keys(name))}
        body.frozen = True

    def wait(self, done: Callable[[], bool]) -> None:
        while not (self.over or done()):
            time.sleep(0.01)

    def pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= until)

    def is_still(self) -> bool:
        state = self.body.state
        return abs(state.forward) + abs(state.left) + 0.1 * abs(state.turn) < 0.01

    def perform(self, motion: str) -> None:
        body = self.body
        body.walk, body.motion = STAND, motion
        self.wait(lambda: body.motion is None or body.frozen)
        self.pause(0.1)
        self.wait(lambda: body.state.motion is None)

    def angle(self, name: str) -> float:
        """The neck moves on between ticks, as its sensors are read more often than the camera."""
        body, names = self.body, self.body.anatomy.names
        if name not in names:
            return 0.0
        joint = names.index(name)
        if joint not in body.neck:
            return body.joints[joint]
        since = min(time.monotonic() - self.ticked, body.run.header.league.tick)
        return body.joints[joint] + body.neck_after(since)[joint] - body.neck[joint]


class Motion:
    def __init__(self, legs: Legs) -> None:
        self._legs, self._body = legs, legs.body

    def wakeUp(self) -> bool:
        if self._body.frozen:
            self._legs.pause(_POSTURE_SECONDS)
            self._body.frozen = False
        return True

    def rest(self) -> None:
        self.stopMove()
        self._body.frozen = True

    def robotIsWakeUp(self) -> bool:
        return not self._body.frozen

    def setStiffnesses(self, names: Any, values: Any) -> None:
        if set(_CHAINS["LLeg"]) <= set(joint_names(names)):
            self._body.frozen = min(_numbers(*(values if isinstance(values, list) else [values]))) <= 0

    def moveInit(self) -> None:
        self.stopMove()

    def move(self, x: Any, y: Any, theta: Any, *config: Any) -> None:
        (x, y, theta), top = _numbers(x, y, theta), self._top_speeds(config)
        if not self._body.frozen:
            shares = (
                x / (top.forward if x > 0 else self._body.model.walk.backward),
                y / top.left,
                theta / top.turn,
            )
            self._walk(*shares, top)

    def moveToward(self, x: Any, y: Any, theta: Any, *config: Any) -> None:
        (x, y, theta), top = _numbers(x, y, theta), self._top_speeds(config)
        if not self._body.frozen:
            self._walk(x, y, theta, top)

    def stopMove(self) -> bool:
        self._body.walk = STAND
        self._legs.wait(lambda: self._legs.is_still() or self._body.walk != STAND)
        return True

    def moveIsActive(self) -> bool:
        return self._body.walk != STAND or not self._legs.is_still()

    def setAngles(self, names: Any, angles: Any, speed: Any) -> None:
        joints, body = joint_names(names), self._body
        values = _numbers(*(angles if isinstance(angles, list) else [angles] * len(joints)))
        if len(values) != len(joints):
            raise RuntimeError("ALMotion::setAngles: names and angles differ in number")
        body.neck_speed = clamp(min(_numbers(*(speed if isinstance(speed, list) else [speed]))), 0.0, 1.0)
        for name, angle in zip(joints, values, strict=True):
            if name in _CHAINS["Head"] and not body.frozen:
                body.aim(body.anatomy.names.index(name), angle)

    def angleInterpolation(self, names: Any, angles: Any, times: Any, absolute: bool) -> None:
        """Keyframes that are those of a kick make that kick. Others move only the head."""
        joints = joint_names(names)
        paths, clocks = _per_joint(angles, len(joints)), _per_joint(times, len(joints))
        for path, clock in zip(paths, clocks, strict=True):
            if len(path) != len(clock) or not 0 < clock[0] <= clock[-1] < 600 or clock != sorted(set(clock)):
                raise RuntimeError(
                    "ALMotion::angleInterpolation: give rising times above 0, one for each angle"
                )
        given = dict(zip(joints, paths, strict=True))
        if absolute and not self._body.frozen and (kick := self._kick_of(given)) is not None:
            self._legs.perform(kick)
            return
        for name in set(given) & set(_CHAINS["Head"]):
            self.setAngles(name, given[name][-1] + (0.0 if absolute else self._legs.angle(name)), 1.0)
        self._legs.pause(max(clock[-1] for clock in clocks))

    def getAngles(self, names: Any, use_sensors: bool) -> list[float]:
        return [self._legs.angle(name) for name in joint_names(names)]

    def getBodyNames(self, name: str) -> list[str]:
        return joint_names(name)

    def getLimits(self, name: str) -> list[list[float]]:
        known = {joint.name: joint for joint in self._body.anatomy.skeleton.joints}
        return [
            [*map(radians, (*known[each].limits_deg, known[each].speed_deg)), 1.0]
            if each in known
            else [0, 1, 8, 0.3]
            for each in joint_names(name)
        ]

    def getRobotPosition(self, use_sensors: bool) -> list[float]:
        pose = self._legs.odometry
        return [pose.x, pose.y, pose.theta]

    def getRobotVelocity(self) -> list[float]:
        state = self._body.state
        return [state.forward, state.left, state.turn]

    def _top_speeds(self, config: Sequence[Any]) -> Walk:
        try:
            step = _numbers(dict(*config).get("MaxStepX", 0.04))[0]
        except (TypeError, ValueError):
            raise RuntimeError("ALMotion: a gait's configuration is a list of [key, value] pairs") from None
        legs = self._body.model.walk
        return Walk(clamp(step, 0.001, 0.08) / _STEP_SECONDS, legs.sideways, legs.turn)

    def _walk(self, forward: float, left: float, turn: float, top: Walk) -> None:
        forward, left, turn = (clamp(share, -1.0, 1.0) for share in (forward, left, turn))
        forward *= top.forward if forward > 0 else self._body.model.walk.backward
        self._body.walk = Walk(forward, left * top.left, turn * top.turn)

    def _kick_of(self, given: dict[str, list[float]]) -> str | None:
        for kick, keys in self._legs.kicks.items():
            if all(
                len(given.get(name, ())) == len(path) and np.allclose(given[name], path, atol=_ALIKE)
                for name, path in keys.angles.items()
                if name != "RHipYawPitch"
            ):
                return kick
        return None


class Posture:
    def __init__(self, legs: Legs) -> None:
        self._legs, self._body = legs, legs.body

    def goToPosture(self, name: str, speed: float) -> bool:
        if name not in _POSTURES:
            return False
        self._body.walk, self._body.frozen = STAND, False
        if self._body.state.fallen:
            self._legs.perform(GET_UP)
        else:
            self._legs.pause(_POSTURE_SECONDS)
        return not self._body.state.fallen

    def getPosture(self) -> str:
        return "Unknown" if self._body.state.fallen else "Crouch" if self._body.frozen else "StandInit"

    def getPostureFamily(self) -> str:
        upright = "Crouching" if self._body.frozen else "Standing"
        return {1: "LyingLeft", -1: "LyingRight"}.get(self._body.state.fallen, upright)

    def stopMove(self) -> None:
        self._body.motion = None


def _per_joint(value: Any, joints: int) -> list[list[float]]:
    """A number, a list, or a list for each joint."""
    if not isinstance(value, list):
        value = [value] * joints
    if joints == 1 and value and not isinstance(value[0], list):
        value = [value]
    rows = [_numbers(*(row if isinstance(row, list) else [row])) for row in value]
    if len(rows) != joints or not joints or not all(rows):
        raise RuntimeError("ALMotion::angleInterpolation: give a list for each joint")
    return rows
