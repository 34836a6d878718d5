"""A policy's action as an `Action`: numbers for the legs, the head and the motions."""

from math import isfinite, radians

import numpy as np

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head, Walk
from simsoccer.core.errors import InputError
from simsoccer.core.robot import GET_UP, RobotModel

WALK = ("forward", "left", "turn", "trigger", "motion")
COMMANDS = (*WALK, "pan", "tilt")
_TRIGGERED = 0.5


def numbers(action: object, names: tuple[str, ...]) -> list[float]:
    """An action of one finite number for each of `names`, clipped to -1 and 1."""
    try:
        values = np.asarray(action)
    except ValueError:  # Its rows differ in length.
        values = np.empty(0, object)
    if values.dtype.kind not in "fiub" or values.shape != (len(names),):
        found = f"has shape {values.shape}" if values.dtype.kind in "fiub" else f"is {action!r:.60}"
        raise InputError(f"the action {found}. Give {len(names)} numbers from -1 to 1: {', '.join(names)}.")
    given = values.tolist()  # For so few numbers, plain Python is several times as fast as NumPy.
    if not all(map(isfinite, given)):
        index = list(map(isfinite, given)).index(False)
        raise InputError(
            f"the action's entry {index}, '{names[index]}', is {given[index]}. Give a number from -1 to 1."
        )
    return [1.0 if value > 1 else -1.0 if value < -1 else float(value) for value in given]


class Controls:
    """Each number runs from -1 to 1 over what the robot can do."""

    def __init__(self, robot: RobotModel, *, head: bool) -> None:
        self.names = COMMANDS if head else WALK
        self.motions = tuple(name for name in robot.motion_durations() if name != GET_UP)
        self._robot, self._action = robot, STAND_STILL

    def choose(self, action: object) -> None:
        forward, left, turn, trigger, which, *neck = numbers(action, self.names)
        legs, motions, head, motion = self._robot.walk, self.motions, None, None
        walk = Walk(
            forward * (legs.forward if forward > 0 else legs.backward), left * legs.sideways, turn * legs.turn
        )
        if trigger > _TRIGGERED and motions:
            motion = motions[min(int((which + 1) / 2 * len(motions)), len(motions) - 1)]
        if neck:
            model = self._robot.head
            lowest, highest = (
                radians(model.tilt_deg[0]) - self._robot.camera.dip(1),
                radians(model.tilt_deg[1]),
            )
            head = Head(neck[0] * radians(model.pan_deg), lowest + (neck[1] + 1) / 2 * (highest - lowest))
        self._action = Action(walk, head, motion)

    def tick(self, world: World) -> Action:
        world.note("Policy", self._action.motion or "walking")
        return self._action
