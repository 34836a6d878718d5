"""`Tune-v0`: an optimisation's objective, for outside optimisers."""

import warnings
from pathlib import Path
from statistics import fmean
from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector.utils import CloudpickleWrapper

from simsoccer.agents.learning.controls import numbers
from simsoccer.agents.learning.observation import Vector
from simsoccer.core.checking import native
from simsoccer.core.errors import RunError
from simsoccer.envs.copies import ProcessLocal
from simsoccer.envs.resets import SeededEnv, reset_options
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.optimize.plan import Plan, Task, read_plan, task_from
from simsoccer.lab.optimize.subjects import make_objective
from simsoccer.lab.plans import stated_keys

_SEED_ROOM = 2**52  # The games of one step take seeds that count up from the episode's.
_OF_A_SEARCH = set(Plan.__struct_fields__) - set(Task.__struct_fields__) | {"seed"}


class TuneEnv(SeededEnv[Vector, Vector]):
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
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        own_task = file is None and ("team" in options or "robot" in options)
        request = task_from(options) if own_task else read_plan(file or "quick-tune", options)
        self._objective, self._games = make_objective(request), request.task.games
        for key in sorted(stated_keys(options) & _OF_A_SEARCH):
            mend = "Give it to reset()" if key == "seed" else "The search is your optimiser's"
            warnings.warn(f"options: '{key}' has no effect on Tune-v0. {mend}.", stacklevel=2)
        self._workers, self._cluster = native(workers), cluster
        self._runner: ProcessLocal[Runner] = ProcessLocal()
        self._runner.put(Runner(self._workers, cluster))
        self._seed: int | None = None  # of the episode
        self.parameters = tuple(axis.name for axis in self._objective.space.axes)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (len(self.parameters),), np.float32)
        self.observation_space = gymnasium.spaces.Box(-1.0, 1.0, (len(self.parameters),), np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """The observation is the action that stands for the team's own values."""
        reset_options(options)
        self._seed = seed = self._episode_seed(seed) % _SEED_ROOM
        space = self._objective.space
        unplayed = np.zeros(len(self._objective.trials(seed, self._games)))
        info = {"seed": seed, "values": {axis.name: axis.start for axis in space.axes}, "scores": unplayed}
        return (2 * space.start - 1).astype(np.float32), info

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        if (seed := self._seed) is None:
            raise ResetNeeded("there is no episode. Call reset() first.")
        objective, point = self._objective, np.array(numbers(action, self.parameters))
        values = objective.space.values((point + 1) / 2)
        wanted = [(values, trial) for trial in objective.trials(seed, self._games)]
        runner = self._runner.get() or self._runner.put(Runner(self._workers, self._cluster))
        scores = [score for score in objective.scores(runner, wanted) if score is not None]
        if len(scores) < len(wanted):
            raise RunError(f"{values} could not be scored: {objective.trouble}")
        self._seed = None
        info = {"seed": seed, "values": values, "scores": np.array(scores, float)}
        return point.astype(np.float32), fmean(scores), True, False, info

    def render(self) -> None:
        warnings.warn("Tune-v0 has no picture: its matches are played in other processes.", stacklevel=2)

    def close(self) -> None:
        if (runner := self._runner.take()) is not None:
            runner.close()

    def __getstate__(self) -> dict[str, Any]:
        # Plain pickle cannot name a function of the user's objective file.
        objective: Any = self._objective
        return vars(self) | {"_objective": CloudpickleWrapper(objective)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state | {"_objective": state["_objective"].fn})
