"""ALMotion and ALRobotPosture, as far as planar physics can follow them. qi calls them on its threads."""

from collections.abc import Sequence
from math import degrees, isfinite, radians
from typing import Any

import numpy as np

from simsoccer.core.command import STAND, Walk
from simsoccer.core.geometry import clamp
from simsoccer.core.robot import GET_UP
from simsoccer.emulators.nao_legs import STEP_SECONDS, Legs
from simsoccer.hal.nao.limits import path_within_shell, within_shell
from simsoccer.hal.notices import Notices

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


class Motion:
    def __init__(self, legs: Legs, notices: Notices) -> None:
        self._legs, self._body, self._notices = legs, legs.body, notices
        self._kicks = {name: keys for name in legs.body.model.kicks if (keys := legs.body.anatomy.keys(name))}
        self._allowed = {name: path_within_shell(keys.angles) for name, keys in self._kicks.items()}

    def wakeUp(self) -> bool:
        """A robot that lies only gets its stiffness back."""
        if not self._legs.is_stiff():
            self._legs.pause(_POSTURE_SECONDS)
            self._legs.stiffen_all(1.0)
        return True

    def rest(self) -> None:
        self.stopMove()
        self._legs.stiffen_all(0.0)

    def robotIsWakeUp(self) -> bool:
        return not self._body.frozen

    def setStiffnesses(self, names: Any, values: Any) -> None:
        joints = joint_names(names)
        numbers = _numbers(*(values if isinstance(values, list) else [values] * len(joints)))
        if len(numbers) != len(joints):
            raise RuntimeError("ALMotion::setStiffnesses: names and values differ in number")
        self._legs.stiffen(dict(zip(joints, numbers, strict=True)))

    def setExternalCollisionProtectionEnabled(self, name: str, enabled: bool) -> None:
        if name in ("Move", "All"):  # A Nao's arms have none.
            self._legs.protected = bool(enabled)

    def getExternalCollisionProtectionEnabled(self, name: str) -> bool:
        return name == "Move" and self._legs.protected

    def moveInit(self) -> None:
        self.stopMove()

    def move(self, x: Any, y: Any, theta: Any, *config: Any) -> None:
        (x, y, theta), top = _numbers(x, y, theta), self._top_speeds(config)
        ahead = top.forward if x > 0 else self._body.model.walk.backward
        self._walk(x / ahead, y / top.left, theta / top.turn, top)

    def moveToward(self, x: Any, y: Any, theta: Any, *config: Any) -> None:
        x, y, theta = _numbers(x, y, theta)
        self._walk(x, y, theta, self._top_speeds(config))

    def stopMove(self) -> bool:
        """False if a new walk interrupts it."""
        legs = self._legs
        legs.stop()
        legs.wait(lambda: not legs.is_walking() or legs.asked != STAND)
        return legs.asked == STAND

    def killMove(self) -> None:
        self._legs.kill()

    def moveIsActive(self) -> bool:
        return self._legs.is_walking()

    def setAngles(self, names: Any, angles: Any, speed: Any) -> None:
        joints, body = joint_names(names), self._body
        values = _numbers(*(angles if isinstance(angles, list) else [angles] * len(joints)))
        if len(values) != len(joints):
            raise RuntimeError("ALMotion::setAngles: names and angles differ in number")
        body.neck_speed = clamp(min(_numbers(*(speed if isinstance(speed, list) else [speed]))), 0.0, 1.0)
        given = dict(zip(joints, values, strict=True))
        self._check_shell(given)
        self._legs.aim({name: angle for name, angle in given.items() if name in _CHAINS["Head"]})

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
        if set(given) & set(self._legs.stiffness):  # It is put off for as long as the walk has the legs.
            self._legs.wait(lambda: not self._legs.is_walking())
        if absolute and self._legs.is_stiff() and (kick := self._kick_of(given)) is not None:
            for moment in np.linspace(0, max(clock[-1] for clock in clocks), 100):
                angles = (np.interp(moment, *each) for each in zip(clocks, paths, strict=True))
                self._check_shell(dict(zip(joints, map(float, angles), strict=True)))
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
        return Walk(clamp(step, 0.001, 0.08) / STEP_SECONDS, legs.sideways, legs.turn)

    def _walk(self, forward: float, left: float, turn: float, top: Walk) -> None:
        forward, left, turn = (clamp(share, -1.0, 1.0) for share in (forward, left, turn))
        forward *= top.forward if forward > 0 else self._body.model.walk.backward
        self._legs.walk(Walk(forward, left * top.left, turn * top.turn))

    def _check_shell(self, angles: dict[str, float]) -> None:
        for name, allowed in within_shell(angles).items():
            if abs(allowed - angles[name]) > 1e-3:
                self._notices.say(
                    name,
                    f"ALMotion: {name} is sent to {degrees(angles[name]):.1f} degrees, "
                    f"but its shell allows only {degrees(allowed):.1f} there.",
                )

    def _kick_of(self, given: dict[str, list[float]]) -> str | None:
        """The kick with these keyframes, as its file has them or as far as the shell allows."""
        for kick, keys in self._kicks.items():
            if all(
                len(given.get(name, ())) == len(path)
                and any(np.allclose(given[name], each, atol=_ALIKE) for each in (path, keys.angles[name]))
                for name, path in self._allowed[kick].items()
                if name != "RHipYawPitch"
            ):
                return kick
        return None


class Posture:
    def __init__(self, legs: Legs) -> None:
        self._legs, self._body = legs, legs.body

    def goToPosture(self, name: str, speed: float) -> bool:
        """The manual does not say that it restores the stiffness, so it does not."""
        if name not in _POSTURES or not self._legs.is_stiff():
            return False
        self._legs.stop()
        self._legs.wait(lambda: not self._legs.is_walking())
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
