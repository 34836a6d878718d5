"""The PettingZoo game, in which any set of robots learns."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from pettingzoo import ParallelEnv

from simsoccer.core.errors import InputError
from simsoccer.envs.game import Game, episode_seed
from simsoccer.envs.rendering import RENDER_MODES
from simsoccer.envs.settings import read_settings

_Value = TypeVar("_Value")


class ParallelSoccer(ParallelEnv):  # type: ignore[misc]
    """All agents stay until the episode ends. A penalised robot's actions do nothing."""

    metadata = {"name": "simsoccer_v0", "render_modes": RENDER_MODES, "is_parallelizable": True}  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        settings = read_settings(options)
        self._game = game = Game(settings, everybody=True)
        self._random = np.random.default_rng()
        self.possible_agents = list(game.names)
        self.agents: list[str] = []
        self.observation_spaces = self._named(game.observation_spaces)
        self.action_spaces = self._named(game.action_spaces)
        self.motions, self.render_mode = self._named(game.motions), settings.render_mode
        self.metadata = self.metadata | {"render_fps": game.steps_per_second}

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        if seed is not None:
            self._random = np.random.default_rng(seed)
        self._game.reset(episode_seed(seed, self._random), options)
        self.agents = list(self.possible_agents)
        return self._named(self._game.observations()), self._named(self._game.infos())

    def step(self, actions: Mapping[str, Any]) -> tuple[dict[str, Any], ...]:
        game = self._game
        if not self.agents:
            raise ResetNeeded("there is no episode. Call reset() first.")
        if not isinstance(actions, Mapping) or set(actions) != set(game.names):
            found = f"for {list(actions)}" if isinstance(actions, Mapping) else f"a {type(actions).__name__}"
            raise InputError(f"the actions are {found}. Give a dict with one for each of {game.names}.")
        rewards = game.step([actions[name] for name in game.names])
        if game.terminated or game.truncated:
            self.agents = []
        return (
            self._named(game.observations()),
            self._named(rewards),
            dict.fromkeys(game.names, game.terminated),
            dict.fromkeys(game.names, game.truncated),
            self._named(game.infos()),
        )

    def render(self) -> Any:
        return self._game.render()

    def close(self) -> None:
        self._game.close()

    def _named(self, values: Sequence[_Value]) -> dict[str, _Value]:
        return dict(zip(self._game.names, values, strict=True))
