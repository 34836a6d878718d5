"""The baseline: a keeper, and field players who each get behind the ball and kick it at the goal."""

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.approach import ApproachParams, KickTowards
from simsoccer.agents.skills.find_ball import FindBall, FindBallParams
from simsoccer.agents.skills.keeper import Keeper, KeeperParams
from simsoccer.agents.soccer_agent import SoccerAgent, SoccerParams
from simsoccer.agents.world.model import World
from simsoccer.core.params import group


class ChaserParams(SoccerParams):
    keeper: KeeperParams = group(KeeperParams)
    approach: ApproachParams = group(ApproachParams)
    find_ball: FindBallParams = group(FindBallParams)

    def unused_parameters(self) -> dict[str, str]:
        return super().unused_parameters() | {"radio.*": "this team has no radio"}


class Chaser(SoccerAgent):
    Parameters = ChaserParams
    uses_radio = False

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.keeper = Keeper(self.params.keeper)
        self.find_ball = FindBall(self.params.find_ball)
        self.kick = KickTowards(self.params.approach)

    def play(self, world: World) -> Action:
        self.role = "keeper" if world.is_keeper else "chaser"
        if world.is_keeper:
            return self.keeper.tick(world)
        if world.ball is None:
            return self.find_ball.tick(world)
        return self.kick.tick(world, world.their_goal)
