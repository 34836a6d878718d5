"""`Tune-v0`: an optimisation's objective, for outside optimisers."""

from pathlib import Path
from statistics import fmean
from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded

from simsoccer.agents.learning.controls import numbers
from simsoccer.agents.learning.observation import Vector
from simsoccer.core.errors import RunError
from simsoccer.envs.game import episode_seed
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.optimize.plan import read_plan, task_from
from simsoccer.lab.optimize.subjects import make_objective

_SEED_ROOM = 2**52  # The games of one step take seeds that count up from the episode's.


class TuneEnv(gymnasium.Env[Vector, Vector]):
    """An episode is one step. The action's entries run from -1 to 1 over the ranges of `parameters`.

    The task is an optimisation's `file`, or its keys as options; with both, the options overrule the file.
    """

    metadata = {"render_modes": []}  # noqa: RUF012 (Gymnasium's own attribute)

    def __init__(
        self,
        file: str | Path | None = None,
        *,
        workers: int = 1,
        cluster: str | None = None,
        render_mode: None = None,
        **options: Any,
    ) -> None:
        own_task = file is None and ("team" in options or "robot" in options)
        request = task_from(options) if own_task else read_plan(file or "quick-tune", options)
        self._objective, self._games = make_objective(request), request.task.games
        self._runner = Runner(workers, cluster)
        self._seed: int | None = None
        self.parameters = tuple(axis.name for axis in self._objective.space.axes)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (len(self.parameters),), np.float32)
        self.observation_space = gymnasium.spaces.Box(-1.0, 1.0, (len(self.parameters),), np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """The observation is the action that stands for the team's own values."""
        super().reset(seed=seed)
        self._seed = episode_seed(seed, self.np_random) % _SEED_ROOM
        return (2 * self._objective.space.start - 1).astype(np.float32), {"seed": self._seed}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        if self._seed is None:
            raise ResetNeeded("there is no episode. Call reset() first.")
        objective, point = self._objective, np.array(numbers(action, self.parameters))
        values = objective.space.values((point + 1) / 2)
        wanted = [(values, trial) for trial in objective.trials(self._seed, self._games)]
        scores = [score for score in objective.scores(self._runner, wanted) if score is not None]
        if len(scores) < len(wanted):
            raise RunError(f"{values} could not be scored: {objective.trouble}")
        info = {"seed": self._seed, "values": values, "scores": np.array(scores)}
        self._seed = None
        return point.astype(np.float32), fmean(scores), True, False, info

    def close(self) -> None:
        self._runner.close()
