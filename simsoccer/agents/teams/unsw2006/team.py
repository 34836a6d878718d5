"""The team."""

from typing import ClassVar

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills import Action
from simsoccer.agents.teams.unsw2006.attacker import Attacker, AttackerParams
from simsoccer.agents.world.model import World
from simsoccer.core.params import group


class Unsw2006Params(RoleTeamParams):
    attacker: AttackerParams = group(AttackerParams)


class Unsw2006(RoleTeam):
    """Its `Attacker` can be replaced like the other parts."""

    Parameters = Unsw2006Params
    Attacker: ClassVar[type[Attacker]] = Attacker

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.attacker = self.Attacker(self.params.attacker)

    def attack(self, world: World) -> Action:
        return self.find_ball.tick(world) if world.ball is None else self.attacker.tick(world)
