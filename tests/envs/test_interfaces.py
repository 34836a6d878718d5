"""The environments as Gymnasium and PettingZoo want them."""

import re
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test, render_test, seed_test
from pettingzoo.test.state_test import state_test as check_state
from pettingzoo.utils import parallel_to_aec

from simsoccer import InputError
from simsoccer.envs import OBSERVATIONS, SKILLS, parallel_env
from tests.lab.small import quick_options


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("Striker", {}),
        ("Keeper", {"observations": "truth", "actions": "skills"}),
        ("Dribble", {"opponent": "chaser", "actions": "commands", "reward": "sparse"}),
        ("Striker", {"observations": "pixels", "randomize_physics": 0.3, "randomize_noise": 0.5}),
        ("Scenario", {}),
        ("Match", {"players": 2, "observations": "truth"}),
    ],
)
def test_gymnasium_accepts_it(name, options):
    env = gymnasium.make(f"simsoccer/{name}-v0", **options).unwrapped
    check_env(env)


def test_gymnasium_accepts_tuning(tmp_path):
    env = gymnasium.make("simsoccer/Tune-v0", **quick_options(tmp_path)).unwrapped
    check_env(env)


@pytest.mark.filterwarnings("ignore::UserWarning")  # It passes an unknown option, and advises on style.
def test_pettingzoo_accepts_the_game(tmp_path):
    def game(**more):
        return parallel_env(**quick_options(tmp_path) | {"players": 2, "sensors": None, "frames": 2}, **more)

    def in_turns(**more):
        return parallel_to_aec(game(**more))

    parallel_api_test(game(), num_cycles=100)
    parallel_seed_test(game, num_cycles=20)
    api_test(in_turns(), num_cycles=100)
    seed_test(in_turns, num_cycles=20)
    render_test(in_turns)
    check_state(in_turns(), game(), num_cycles=100)


def test_vector_environments_agree_and_reset_themselves():
    def run(mode):
        envs = gymnasium.make_vec("simsoccer/Keeper-v0", 2, mode, frames=60, observations="truth")
        seen = [envs.reset(seed=3)[0]]
        steps = [envs.step(np.full((2, 5), 0.2, np.float32)) for _ in range(5)]
        envs.close()
        assert any((step[2] | step[3]).any() for step in steps)
        return np.array(seen + [step[0] for step in steps])

    assert np.array_equal(run("sync"), run("async"))


@pytest.mark.parametrize(
    ("actions", "action", "complaint"),
    [
        ("walk", [0, np.nan, 0, 0, 0], "home2: the action's entry 1, 'left', is nan"),
        ("walk", [0, 0, np.inf, 0, 0], "'turn', is inf"),
        ("walk", [0, 0], r"has shape \(2,\). Give 5 numbers"),
        ("walk", [[0] * 5], r"has shape \(1, 5\)"),
        ("walk", [0, [0, 0]], "Give 5 numbers"),
        ("commands", None, "is None. Give 7 numbers"),
        ("skills", len(SKILLS), "Give one whole number from 0 to 8"),
        ("skills", 1.5, "Give one whole number"),
    ],
)
def test_a_bad_action_is_refused_and_the_episode_goes_on(actions, action, complaint):
    env = gymnasium.make("simsoccer/Striker-v0", actions=actions)
    env.reset(seed=0)
    with pytest.raises(InputError, match=complaint):
        env.step(action)
    assert env.step(env.action_space.sample())[4]["time"] == pytest.approx(4 / 30)


@pytest.mark.parametrize(
    ("name", "options", "complaint"),
    [
        ("Striker", {"observation": "truth"}, "observations"),
        ("Striker", {"frames": 0}, "frames"),
        ("Striker", {"players": 3}, "'players' means nothing"),
        ("Striker", {"opponent": "chasr"}, "chaser"),
        ("Striker", {"sensors": "truth"}, "do not come from sensors 'truth'"),
        ("Match", {"learners": "home"}, "parallel_env"),
        ("Match", {"learners": "home9"}, "home9"),
        ("Scenario", {"opponent": "chaser"}, "no away robot"),
    ],
)
def test_bad_options_are_refused(name, options, complaint):
    with pytest.raises(InputError, match=complaint):
        gymnasium.make(f"simsoccer/{name}-v0", **options)


@pytest.mark.parametrize(
    ("make", "options", "key"),
    [
        (parallel_env, {"opponent": "champion"}, "opponent"),
        (parallel_env, {"team": "champion", "learners": "home"}, "team"),
        (partial(gymnasium.make, "simsoccer/Striker-v0"), {"team": "champion"}, "team"),
        (parallel_env, {"lighting": "dim"}, "lighting"),
        (parallel_env, {"noise": 0, "randomize_noise": 0.5}, "randomize_noise"),
        (partial(gymnasium.make, "simsoccer/Tune-v0"), {"hours": 2}, "hours"),
        (partial(gymnasium.make, "simsoccer/Tune-v0"), {"seed": 2}, "seed"),
    ],
)
def test_an_option_that_can_do_nothing_is_named(make, options, key):
    with pytest.warns(UserWarning, match=f"'{key}' has no effect"):
        make(**options).close()


@pytest.mark.filterwarnings("error")
def test_options_that_do_something_pass_in_silence():
    parallel_env(team="idle", opponent="idle", learners="home2", sensors="camera", lighting="dim")


def test_the_game_wants_an_action_for_each_agent():
    game = parallel_env(scenario="drills/striker-opposed")
    with pytest.raises(ResetNeeded):
        game.step({})
    game.reset(seed=0)
    with pytest.raises(InputError, match="one for each of"):
        game.step({"home2": np.zeros(5)})


def test_the_manual_explains_every_observation_and_skill():
    page = (Path(__file__).parents[2] / "docs" / "learning.md").read_text(encoding="utf-8")
    explained = set(re.findall(r"`(\w+)`", page))
    assert {re.sub(r"\d", "N", name) for name in (*OBSERVATIONS, *SKILLS)} <= explained
