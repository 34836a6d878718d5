"""What a team is: a subclass of `Agent`, of which every robot gets its own instance."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from simsoccer.agents.trace import Trace
from simsoccer.core.command import Command
from simsoccer.core.geometry import Pose
from simsoccer.core.insight import Insight
from simsoccer.core.league import League
from simsoccer.core.params import Params
from simsoccer.core.prior import Prior
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors


@dataclass(frozen=True, slots=True)
class AgentSetup:
    """What a robot is told before it is switched on."""

    number: int  # from 1
    players: int  # in a full team
    league: League
    robot: RobotModel
    params: Params  # an instance of the agent's `Parameters`, with the user's values
    seed: int  # this robot's own
    camera: bool = False  # It will get images and joint angles, and no percepts.
    joints: int = 0  # how many `Command.joints` has to give; 0 if this robot takes no joint targets
    start: Pose | None = None  # Where it is switched on, if a scenario tells it.
    prior: Prior | None = None  # What it believes at that moment, if the scenario gives that too.


class Agent(ABC):
    """A robot's program.

    `step` must read no clock, file or socket, and take its random numbers from `self.random`:
    then a match repeats from its seed.
    """

    Parameters: ClassVar[type[Params]] = Params

    def __init__(self, setup: AgentSetup) -> None:
        self.setup = setup
        self.params: Any = setup.params
        self.random = np.random.default_rng(setup.seed)
        self.trace = Trace()

    @abstractmethod
    def step(self, sensors: Sensors) -> Command:
        """Decide what to do in this frame."""

    def take_over(self, old: "Agent") -> None:  # noqa: B027 (few agents have anything to keep)
        """After a reload or a change of parameters, keep whatever is worth keeping of the old agent."""

    def insight(self) -> Insight:
        """What an inspector shows of the last step, besides what went to `self.trace`."""
        return Insight()

    def stages(self) -> dict[str, list[tuple[object, str]]]:
        """What `play --profile` times: for each stage its methods, as (owner, name)."""
        return {}
