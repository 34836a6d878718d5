"""Each kind of environment, with short episodes, behind one interface."""

import gymnasium
import numpy as np
import pytest

from simsoccer.envs import parallel_env
from tests.lab.small import quick_options


class Driver:
    """Gives the first agent's view of a PettingZoo game."""

    def __init__(self, env):
        self.env, self.parallel = env, not isinstance(env, gymnasium.Env)

    def reset(self, **arguments):
        return self._own(self.env.reset(**arguments))

    def step(self):
        if self.parallel:
            return self._own(self.env.step(dict.fromkeys(self.env.possible_agents, np.full(5, 0.2))))
        return self.env.step(np.full(self.env.action_space.shape, 0.2, np.float32))

    def to_the_end(self):
        while True:
            yield (step := self.step())
            if step[2] or step[3]:
                return

    def _own(self, values):
        return [each["home1"] for each in values] if self.parallel else values


@pytest.fixture(params=["Keeper", "Match", "parallel", "Walk", "Tune"])
def kind(request):
    return request.param


@pytest.fixture
def make(kind, tmp_path):
    made, quick = [], quick_options(tmp_path)
    match = quick | {"observations": "truth", "frames": 15}
    (tmp_path / "own.py").write_text("def goals(result, side):\n    return 1.0\n")
    usual = {
        "Keeper": {"observations": "truth", "frames": 90},
        "Match": match | {"opponent": "chaser"},
        "parallel": match,
        "Walk": {"seconds": 0.2, "frames": 3},
        "Tune": quick | {"objective": f"{tmp_path / 'own.py'}:goals", "games": 2},
    }[kind]

    def make(**options):
        options = usual | options
        env = (
            parallel_env(**options)
            if kind == "parallel"
            else gymnasium.make(f"simsoccer/{kind}-v0", **options)
        )
        made.append(env)
        return Driver(env)

    yield make
    for env in made:
        env.close()


@pytest.fixture(autouse=True)
def _no_screen(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
