"""The Gymnasium environments in which one robot learns."""

from typing import Any

from simsoccer.core.errors import InputError
from simsoccer.core.league_files import load_league
from simsoccer.envs.game import Game
from simsoccer.envs.rendering import RENDER_MODES
from simsoccer.envs.resets import SeededEnv
from simsoccer.envs.settings import read_settings

_LONG_FIELD = 7.5  # m. On a longer one, the drills of the Aibos' field would be far from the goals.


class SoccerEnv(SeededEnv[Any, Any]):
    """A match, or a scenario. `motions` names what an action's "motion" entry chooses among."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": 8}  # noqa: RUF012 (Gymnasium's own attribute)

    def __init__(self, **options: Any) -> None:
        super().__init__()
        settings = read_settings(options)
        self._game = game = Game(settings)
        if len(game.names) > 1:
            raise InputError(
                f"options: 'learners' names {len(game.names)} robots. Name one, or use parallel_env()."
            )
        self.observation_space, self.action_space = game.observation_spaces[0], game.action_spaces[0]
        self.motions, self.render_mode = game.motions[0], settings.render_mode
        self.metadata = self.metadata | {"render_fps": game.steps_per_second}

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        episode = self._game.reset(self._episode_seed(seed), options)
        return episode.observations()[0], episode.infos()[0]

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        episode, (reward,) = self._game.step((action,))
        return episode.observations()[0], reward, episode.terminated, episode.truncated, episode.infos()[0]

    def render(self) -> Any:
        return self._game.render()

    def close(self) -> None:
        self._game.close()


class DrillEnv(SoccerEnv):
    """A shipped drill. Naming an `opponent` puts one of its robots on the field."""

    def __init__(self, drill: str, **options: Any) -> None:
        if "scenario" in options:
            raise InputError("options: a drill has its own 'scenario'. Use simsoccer/Scenario-v0 for yours.")
        opposed = "" if options.get("opponent") is None else "-opposed"
        league = read_settings(options).league
        folder = "nao-drills" if league and load_league(league).field.length > _LONG_FIELD else "drills"
        super().__init__(scenario=f"{folder}/{drill}{opposed}", **options)
