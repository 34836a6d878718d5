"""The team."""

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.reflexes import ReflexParams
from simsoccer.agents.strategy.parts import RoleParams
from simsoccer.agents.teams.cmu1999.attacker import Attacker, AttackerParams
from simsoccer.agents.teams.cmu1999.keeper import SightKeeper
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.model import World
from simsoccer.core.params import group


class Cmu1999Params(RoleTeamParams):
    vision: VisionParams = group(VisionParams, method="cmu1999")
    localization: LocalizationParams = group(LocalizationParams, method="cmu1999")
    roles: RoleParams = group(RoleParams, method="cmu1999")
    reflexes: ReflexParams = group(ReflexParams, lost_sd=5.0)  # It has its own rule for stopping to look.
    attacker: AttackerParams = group(AttackerParams)

    def unused_parameters(self) -> dict[str, str]:
        keeper = [f"keeper.{name}" for name in vars(self.keeper) if name != "depth"]
        reasons = dict.fromkeys(keeper, "this team's keeper steers by sight")
        reasons["find_ball.*"] = "this team searches in its own way"
        reasons["attacker.approach.margin"] = "this team only pushes the ball"
        if self.roles.method == "cmu1999":
            reasons["radio.*"] = "these roles need no radio"
        return super().unused_parameters() | reasons


class Cmu1999(RoleTeam):
    Parameters = Cmu1999Params
    Keeper = SightKeeper

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.uses_radio = self.params.roles.method != "cmu1999"
        self.attacker = Attacker(self.params.attacker, self.random)

    def get_ready(self, world: World) -> Action:
        self.attacker.expect_kickoff()
        return super().get_ready(world)

    def attack(self, world: World) -> Action:
        return self.attacker.tick(world)
