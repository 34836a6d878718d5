"""What a team is: a subclass of `Agent`, of which every robot gets its own instance."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from simsoccer.core.command import Command, TraceStep
from simsoccer.core.league import League
from simsoccer.core.params import Params
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors


@dataclass(frozen=True, slots=True)
class AgentSetup:
    """What a robot is told before it is switched on."""

    number: int  # Number 1 may keep goal.
    players: int  # in a full team
    league: League
    robot: RobotModel
    params: Params  # an instance of the agent's `Parameters`, with the user's values
    seed: int  # this robot's own


class Trace:
    """Which skills ran in this frame, and why. It keeps nothing unless somebody listens."""

    def __init__(self) -> None:
        self.listening = False
        self._steps: list[TraceStep] = []

    def note(self, skill: str, why: str) -> None:
        if self.listening:
            self._steps.append(TraceStep(str(skill), str(why)))

    def take(self) -> tuple[TraceStep, ...]:
        """Hand over this frame's steps and start afresh."""
        steps = tuple(self._steps)
        self._steps.clear()
        return steps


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
