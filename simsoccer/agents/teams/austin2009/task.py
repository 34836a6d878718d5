"""The task hierarchy of section 6 of "TT-UT Austin Villa 2009: Naos Across Texas"."""

from dataclasses import dataclass

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import ApproachParams
from simsoccer.agents.world.model import World
from simsoccer.core.command import STAND
from simsoccer.core.params import Params, group, param


class TaskParams(Params):
    approach: ApproachParams = group(ApproachParams)
    at_ball: float = param(0.45, unit="m", range=(0.3, 1.5), doc="Distance at which it looks up to choose.")
    look_for: float = param(1.3, unit="s", range=(0.0, 6.0), doc="Time of that look round the field.")
    patience: float = param(
        3.0, unit="rad/m", range=(0.0, 6.0), doc="Turn worth a stronger kick, per metre of room."
    )
    loose_aim: float = param(0.2, unit="rad", range=(0.05, 0.6), doc="Error in aim allowed out of range.")
    close_aim: float = param(0.1, unit="rad", range=(0.04, 0.6), doc="The same for a shot at the goal.")


@dataclass(slots=True)
class Memory:
    """What outlives any one task."""

    params: TaskParams
    kicking_off: bool = False  # It is our kick-off, and the ball has not left the centre circle.


class Task:
    """A branch writes `call`, and a leaf writes `act`. Attributes are its state, which the inspector shows.

    A subtask keeps its state for as long as it is called in every frame, and starts afresh otherwise.
    """

    def __init__(self, memory: Memory, world: World) -> None:
        self.memory = memory
        self.began = world.time
        self.why = ""
        self.subtasks: list[Task] = []

    def call(self, world: World) -> "Calls":
        """The subtasks to run side by side, or None to go on with those of the last frame."""
        return None

    def act(self, world: World) -> Action:
        return STAND_STILL

    def tick(self, world: World) -> Action:
        if (called := self.call(world)) is not None:
            running = {type(task): task for task in self.subtasks}
            self.subtasks = [running.get(kind) or kind(self.memory, world) for kind in called]
        world.note(type(self).__name__, self.why)
        action = self.act(world)
        for task in self.subtasks:  # Each sets only the part of the robot that it is about.
            part = task.tick(world)
            walk = action.walk if part.walk is STAND else part.walk
            action = Action(walk, part.head or action.head, part.motion or action.motion)
        return action


Calls = tuple[type[Task], ...] | None
