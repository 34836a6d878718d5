"""The team."""

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.approach import FINAL_APPROACH
from simsoccer.agents.teams.austin2009.attack import AttackBall
from simsoccer.agents.teams.austin2009.task import Memory, TaskParams
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.ball import BallParams
from simsoccer.agents.world.model import World
from simsoccer.core.params import group

_INTERRUPTED = 0.5  # s without a call, after which the tasks start afresh
_RANGE_ERROR = 0.3  # of a distance, at worst


class Austin2009Params(RoleTeamParams):
    vision: VisionParams = group(VisionParams, method="austin2009")
    localization: LocalizationParams = group(LocalizationParams, method="austin2009")
    ball: BallParams = group(BallParams, memory=4.0)  # It looks away from the ball at its feet.
    tasks: TaskParams = group(TaskParams)

    def unused_parameters(self) -> dict[str, str]:
        reasons = {"find_ball.*": "this team searches in its own way"}
        if self.tasks.at_ball >= FINAL_APPROACH:
            reasons["tasks.approach.arrival_speed"] = "it stops at `tasks.at_ball`, before it would slow down"
        return super().unused_parameters() | reasons


class Austin2009(RoleTeam):
    Parameters = Austin2009Params

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.memory = Memory(self.params.tasks)
        self._attack, self._attacked = AttackBall(self.memory, self.world), -1e9

    def get_ready(self, world: World) -> Action:
        self.memory.kicking_off = world.game.our_kickoff and not world.game.shootout
        return super().get_ready(world)

    def play(self, world: World) -> Action:
        world.note("PlaySoccer", world.game.state)
        ball = world.ball
        if (
            ball is not None
            and ball.position.length > world.field.circle_radius + _RANGE_ERROR * ball.distance
        ):
            self.memory.kicking_off = False
        return super().play(world)

    def attack(self, world: World) -> Action:
        if world.time - self._attacked > _INTERRUPTED:
            self._attack = AttackBall(self.memory, world)
        self._attacked = world.time
        return self._attack.tick(world)
