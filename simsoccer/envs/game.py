"""Episodes for any set of learners: what the Gymnasium and PettingZoo environments share."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from simsoccer.agents.learning.choices import SKILLS
from simsoccer.agents.learning.controls import Controls
from simsoccer.agents.learning.observation import ObservationBuilder
from simsoccer.core.robot import RobotModel
from simsoccer.envs.copies import EpisodeHolder, SavedEpisode
from simsoccer.envs.episode import Episode
from simsoccer.envs.rendering import Renderer
from simsoccer.envs.resets import advising_own_files, recording_path
from simsoccer.envs.settings import Settings
from simsoccer.envs.stage import Stage


class Game:
    """Every list has one item for each of `names`."""

    def __init__(self, settings: Settings, *, everybody: bool = False) -> None:
        self._settings, self.stage = settings, Stage(settings, everybody=everybody)
        league, models = self.stage.equipment
        players = [self.stage.players[index] for index in self.stage.learners]
        robots = [models[player.side == "away"] for player in players]
        self.names = [player.name for player in players]
        self.motions = [Controls(robot, head=False).motions for robot in robots]
        self.action_spaces = [self._action_space(robot) for robot in robots]
        self.observation_spaces = [self._observation_space(robot) for robot in robots]
        self.steps_per_second = league.ticks_per_second / settings.frames
        self._episode: EpisodeHolder[Episode] = EpisodeHolder()
        self._renderer = Renderer(settings.render_mode, self.steps_per_second)

    @property
    def episode(self) -> Episode:
        """The last that was begun, even if it is over."""
        return self._episode.current(self._resume)

    @property
    def under_way(self) -> bool:
        return self._episode.has_one and not self.episode.over

    def reset(self, seed: int, options: object) -> Episode:
        record = recording_path(options, seed)
        self._end_episode()
        with advising_own_files():
            episode = self._episode.put(self._begin(seed, record, Episode.start))
        self._renderer.keep_up(episode.match, episode.events)
        return episode

    def step(self, actions: Sequence[object]) -> tuple[Episode, list[float]]:
        episode = self.episode
        rewards = episode.step(actions)
        self._renderer.keep_up(episode.match, episode.events)
        return episode, rewards

    def render(self) -> NDArray[np.uint8] | None:
        return self._renderer.render(self.episode.match, self.episode.events)

    def close(self) -> None:
        with ExitStack() as stack:  # A recording that cannot be completed must not leave processes behind.
            stack.callback(self._renderer.close)
            stack.callback(self.stage.close)
            self._end_episode()

    def _resume(self, saved: SavedEpisode) -> Episode:
        return self._begin(saved.seed, None, lambda episode: episode.resume(saved))

    def _begin(self, seed: int, record: str | Path | None, prepare: Callable[[Episode], None]) -> Episode:
        opened = self.stage.begin(seed, record)
        try:
            prepare(episode := Episode(opened, self._settings))
        except BaseException:
            opened.match.close()
            raise
        return episode

    def _end_episode(self) -> None:
        if (episode := self._episode.take()) is not None:
            episode.match.close()

    def _action_space(self, robot: RobotModel) -> spaces.Space[Any]:
        if self._settings.actions == "skills":
            return spaces.Discrete(len(SKILLS))
        names = Controls(robot, head=self._settings.actions == "commands").names
        return spaces.Box(-1.0, 1.0, (len(names),), np.float32)

    def _observation_space(self, robot: RobotModel) -> spaces.Space[Any]:
        pixels = self._settings.observations == "pixels"
        observer = ObservationBuilder(self.stage.equipment[0], body_only=pixels)
        vector = spaces.Box(observer.low, observer.high, dtype=np.float32)
        width, height = robot.camera.size
        image = spaces.Box(0, 255, (height, width, 3), np.uint8) if pixels else None
        return vector if image is None else spaces.Dict({"image": image, "body": vector})
