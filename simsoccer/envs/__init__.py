"""Gymnasium and PettingZoo environments. Importing this registers them under "simsoccer/"."""

from typing import TYPE_CHECKING, Any

import gymnasium

from simsoccer.agents.learning.choices import SKILLS
from simsoccer.agents.learning.observation import OBSERVATIONS

if TYPE_CHECKING:
    from simsoccer.envs.parallel import ParallelSoccer

__all__ = ["OBSERVATIONS", "SKILLS", "parallel_env"]

for _drill in ("Striker", "Keeper", "Dribble"):
    gymnasium.register(
        f"simsoccer/{_drill}-v0", "simsoccer.envs.single:DrillEnv", kwargs={"drill": _drill.lower()}
    )
gymnasium.register("simsoccer/Match-v0", "simsoccer.envs.single:SoccerEnv")
gymnasium.register(
    "simsoccer/Scenario-v0", "simsoccer.envs.single:SoccerEnv", kwargs={"scenario": "empty-goal"}
)
gymnasium.register("simsoccer/Tune-v0", "simsoccer.envs.tune:TuneEnv")
gymnasium.register("simsoccer/Walk-v0", "simsoccer.envs.walk:WalkEnv")


def parallel_env(**options: Any) -> "ParallelSoccer":
    """The PettingZoo game. Without `learners`, every robot on the field is an agent."""
    from simsoccer.envs.parallel import ParallelSoccer

    return ParallelSoccer(**options)
