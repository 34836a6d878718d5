"""The team."""

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.keeper import KeeperParams
from simsoccer.agents.strategy.parts import PositioningParams, RoleParams
from simsoccer.agents.teams.austin2003.attacker import Attacker, AttackerParams
from simsoccer.agents.teams.austin2003.global_map import GlobalMap, GlobalMapParams
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.model import World
from simsoccer.core.params import group


class Austin2003Params(RoleTeamParams):
    vision: VisionParams = group(VisionParams, method="austin2003")
    localization: LocalizationParams = group(LocalizationParams, method="austin2003")
    roles: RoleParams = group(RoleParams, method="austin2003")
    positioning: PositioningParams = group(PositioningParams, method="austin2003")
    # It stays in its goal, and clears with a kick whenever one goes anywhere upfield.
    keeper: KeeperParams = group(KeeperParams, depth=0.14, reach=0.14, hurry_within=2.0, hurry_deg=45.0)
    global_map: GlobalMapParams = group(GlobalMapParams)
    attacker: AttackerParams = group(AttackerParams)

    def unused_parameters(self) -> dict[str, str]:
        return super().unused_parameters() | {"find_ball.*": "this team searches in its own way"}


class Austin2003(RoleTeam):
    Parameters = Austin2003Params

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.global_map = GlobalMap(self.params.global_map)
        self.attacker = Attacker(self.params.attacker, self.global_map)

    def play(self, world: World) -> Action:
        self.global_map.update(world)
        if world.team_ball is not None and self.global_map.ball is not None:
            world.team_ball = self.global_map.ball.position
        return super().play(world)

    def attack(self, world: World) -> Action:
        return self.attacker.tick(world)
