"""A team's file as the opponent, as in self-play."""

import multiprocessing
import pickle
import random

import gymnasium
import numpy as np
import pytest

import simsoccer.envs  # noqa: F401 (It registers the environments.)
from tests.lab.small import has_ended

PLAIN = """
import os
from pathlib import Path
from simsoccer import PolicyAgent

with Path(__file__).with_name("loads.txt").open("a") as file:
    print(os.getpid(), file=file)


def speed():
    return 0.5


class Frozen(PolicyAgent):
    def policy(self, observation):
        return [speed(), 0, 0, 0, 0]
"""
RESEEDING = """
import random
import numpy as np

random.seed(0)
np.random.seed(0)


def speed():
    return random.random() * np.random.random()
"""


def opposed(folder, more=""):
    (folder / "frozen.py").write_text(PLAIN + more)
    return {"opponent": folder / "frozen.py", "observations": "truth", "frames": 15}


def loads(folder):
    return list(map(int, (folder / "loads.txt").read_text().split()))


def play(env, seed):
    env.reset(seed=seed)
    return env.step(np.zeros(5))[0]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("more", ["", RESEEDING], ids=["inline", "in a process"])
def test_it_loads_once_repeats_from_a_seed_and_leaves_the_trainers_numbers_alone(tmp_path, more):
    random.seed(1)
    np.random.seed(1)
    with gymnasium.make("simsoccer/Striker-v0", **opposed(tmp_path, more)) as env:
        seen = [play(env, seed) for seed in (3, 4, 3)]
        assert len(loads(tmp_path)) == 2  # the check, and the robot's own
        with pickle.loads(pickle.dumps(env)) as twin:
            seen += [play(twin, 3), play(twin, 3)]
        seen.append(play(env, 3))
    assert len(loads(tmp_path)) == 3
    assert [np.array_equal(each, seen[0]) for each in seen] == [True, False, True, True, True, True]
    assert (random.random(), np.random.random()) == (
        random.Random(1).random(),
        np.random.RandomState(1).random(),
    )
    assert all(map(has_ended, loads(tmp_path))) == bool(more)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_daemonic_worker_gets_an_opponents_process_of_its_own(tmp_path):
    with gymnasium.make("simsoccer/Striker-v0", **opposed(tmp_path, RESEEDING)) as env:
        wanted = play(env, 3)
        made = iter([pickle.loads(pickle.dumps(env))])  # The vector closes the first that it is given.
        envs = gymnasium.vector.AsyncVectorEnv([lambda: next(made, env)], context="fork")
        for _ in range(2):
            envs.reset(seed=3)
            assert np.array_equal(envs.step(np.zeros((1, 5)))[0][0], wanted)
        envs.close()
        assert np.array_equal(play(env, 3), wanted)
    assert len(loads(tmp_path)) == 3
