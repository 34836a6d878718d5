"""The PettingZoo game, in which any set of robots learns."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from pettingzoo import ParallelEnv

from simsoccer.agents.learning.observation import Vector
from simsoccer.core.errors import InputError
from simsoccer.envs.game import Game
from simsoccer.envs.rendering import RENDER_MODES
from simsoccer.envs.resets import Seeds, checked_seed
from simsoccer.envs.settings import read_settings
from simsoccer.envs.state import StateView

_Value = TypeVar("_Value")


class ParallelSoccer(ParallelEnv):  # type: ignore[misc]
    """All agents stay until the episode ends. A penalised robot's actions do nothing."""

    metadata = {"name": "simsoccer_v0", "render_modes": RENDER_MODES, "is_parallelizable": True}  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        settings = read_settings(options)
        self._game = game = Game(settings, everybody=True)
        self._seeds = Seeds()
        self.possible_agents = list(game.names)
        self.observation_spaces = self._named(game.observation_spaces)
        self.action_spaces = self._named(game.action_spaces)
        self.motions, self.render_mode = self._named(game.motions), settings.render_mode
        self.metadata = self.metadata | {"render_fps": game.steps_per_second}
        league = game.stage.equipment[0]
        self._state = StateView(league, game.stage.players, settings.half or league.rules.half_seconds)
        self.state_space, self.state_names = self._state.space, self._state.names

    @property
    def agents(self) -> list[str]:
        return list(self._game.names) if self._game.under_way else []

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        if (seed := checked_seed(seed)) is not None:
            self._seeds.random = np.random.default_rng(seed)
        episode = self._game.reset(self._seeds.draw(seed), options)
        return self._named(episode.observations()), self._named(episode.infos())

    def step(self, actions: Mapping[str, Any]) -> tuple[dict[str, Any], ...]:
        game = self._game
        if game.episode.over:
            raise ResetNeeded("the episode is over. Call reset() first.")
        if not isinstance(actions, Mapping) or set(actions) != set(game.names):
            found = f"for {list(actions)}" if isinstance(actions, Mapping) else f"a {type(actions).__name__}"
            raise InputError(f"the actions are {found}. Give a dict with one for each of {game.names}.")
        episode, rewards = game.step([actions[name] for name in game.names])
        return (
            self._named(episode.observations()),
            self._named(rewards),
            dict.fromkeys(game.names, episode.terminated),
            dict.fromkeys(game.names, episode.truncated),
            self._named(episode.infos()),
        )

    def state(self) -> Vector:
        """The truth about the ball, the clock and every robot. `state_names` names the entries."""
        return self._state.of(self._game.episode.match.frame)

    def render(self) -> Any:
        return self._game.render()

    def close(self) -> None:
        self._game.close()

    def _named(self, values: Sequence[_Value]) -> dict[str, _Value]:
        return dict(zip(self._game.names, values, strict=True))
