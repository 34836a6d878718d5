import re

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import simsoccer.envs  # noqa: F401 (It registers the environments.)
from simsoccer import InputError
from simsoccer.core.league_files import find_league


def episode(policy, **options):
    env = gymnasium.make("simsoccer/Walk-v0", **options)
    observation, _ = env.reset(seed=0)
    names, rewards, over = env.unwrapped.names, [], False
    while not over:
        action = policy(dict(zip(names, observation, strict=True)))
        observation, reward, terminated, truncated, _ = env.step(np.array(action, np.float32))
        rewards.append(reward)
        over = terminated or truncated
    env.close()
    return rewards, terminated, dict(zip(names, observation, strict=True))


def test_gymnasium_accepts_it():
    check_env(gymnasium.make("simsoccer/Walk-v0", randomize_physics=0.2).unwrapped)


def test_the_joints_take_their_targets_and_standing_earns_nothing():
    rewards, fell, last = episode(lambda _: [0, 0.1, 0] * 4, seconds=2)
    assert (len(rewards), fell) == (60, False)
    assert abs(sum(rewards)) < 0.02
    assert last["LFr:elvtr"] == pytest.approx(0.1, abs=0.03)


def test_a_trot_by_the_clock_earns_the_way_that_it_walks():
    def trot(seen):
        swing, lift = 0.25 * seen["clock_sin"], 0.2 * seen["clock_cos"]
        return [swing, lift, 0, -swing, -lift, 0, swing, -lift, 0, -swing, lift, 0]

    rewards, fell, _ = episode(trot, seconds=5)
    assert not fell
    assert sum(rewards) > 0.2


def test_no_referee_ends_a_long_walk(tmp_path):
    hasty = re.sub(
        r"(?m)^(half|global|local)_seconds = \d+", r"\1_seconds = 1", find_league("aibo2006").read_text()
    )
    (tmp_path / "hasty.toml").write_text(hasty)
    rewards, fell, _ = episode(lambda _: [0] * 12, league=tmp_path / "hasty.toml", seconds=3, frames=10)
    assert (len(rewards), fell) == (9, False)
    assert np.abs(rewards).max() < 0.02


def test_a_bad_action_is_refused():
    with pytest.raises(InputError, match="LFr:rotor"):
        episode(lambda _: [np.nan] * 12)
