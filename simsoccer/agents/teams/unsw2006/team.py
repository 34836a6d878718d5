"""The team."""

from typing import ClassVar

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills.action import Action
from simsoccer.agents.teams.unsw2006.attacker import Attacker, AttackerParams
from simsoccer.agents.teams.unsw2006.obstacle_grid import GridParams, ObstacleGrid
from simsoccer.agents.teams.unsw2006.off_the_ball import OffTheBall, OffTheBallParams
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import group


class Unsw2006Params(RoleTeamParams):
    attacker: AttackerParams = group(AttackerParams)
    grid: GridParams = group(GridParams)
    off_the_ball: OffTheBallParams = group(OffTheBallParams)

    def unused_parameters(self) -> dict[str, str]:
        return super().unused_parameters() | self._without_places("off_the_ball.*")


class Unsw2006(RoleTeam):
    """Its `Attacker` can be replaced like the other parts."""

    Parameters = Unsw2006Params
    Attacker: ClassVar[type[Attacker]] = Attacker

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.grid = ObstacleGrid(self.params.grid)
        self.attacker = self.Attacker(self.params.attacker, self.grid)
        self.off_the_ball = OffTheBall(self.params.off_the_ball, self.grid)

    def play(self, world: World) -> Action:
        if not world.is_keeper:
            self.grid.update(world)
        return super().play(world)

    def keep_place(self, world: World, ball: Vec2) -> Action:
        home = self.places.get(self.role)
        return (home and self.off_the_ball.tick(world, home, ball)) or super().keep_place(world, ball)

    def attack(self, world: World) -> Action:
        return self.find_ball.tick(world) if world.ball is None else self.attacker.tick(world)
