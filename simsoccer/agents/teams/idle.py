"""Stands still."""

from simsoccer.agents.agent import Agent
from simsoccer.core.command import REST, Command
from simsoccer.core.senses import Sensors


class Idle(Agent):
    def step(self, sensors: Sensors) -> Command:
        self.trace.note("Idle", "it never moves")
        return REST
