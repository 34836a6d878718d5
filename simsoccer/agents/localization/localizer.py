"""What a team's localization has to do. `SoccerAgent.Localizer` names the class that does it."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from simsoccer.agents.agent import AgentSetup
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import Percepts, Sensors


class Localizer(ABC):
    """`params` is the team's group `localization`, and `random` the agent's own generator."""

    def __init__(self, setup: AgentSetup, params: Any, random: np.random.Generator) -> None:
        self.setup, self.params, self.random = setup, params, random

    @abstractmethod
    def update(self, sensors: Sensors, percepts: Percepts, seconds: float) -> tuple[Pose, float, float]:
        """The pose in the frame in which the team attacks +x, and the sds of its position and its heading.

        It is called in every frame, `seconds` after the last, unless the robot is given the ground truth.
        """

    def compare_balls(self, own: Vec2, told: Vec2, sender: int) -> None:  # noqa: B027 (few fields need it)
        """This robot sees the ball at `own`, in its frame, and a team-mate has just reported it at `told`."""

    def take_over(self, old: "Localizer") -> None:  # noqa: B027 (one may as well start afresh)
        """After a reload or a change of parameters, keep what the old one knew. It may be of any class."""

    def packed_particles(self) -> bytes:
        """For the inspector, as `Insight.particles` holds them."""
        return b""
