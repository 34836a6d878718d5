"""Train a striker with PPO, test it, and make a team of it. First: pip install stable-baselines3

python examples/train_striker.py [STEPS [SEED]]
simsoccer scenario drills/striker --team striker/team.toml
"""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env

import simsoccer
from simsoccer.envs import OBSERVATIONS

OUT = Path("striker")
ALONE = OBSERVATIONS.index("keeper")  # The later entries never change in this drill, but do in a match.
FRESH = range(1_000_000, 1_000_200)


def striker() -> gym.Env[Any, Any]:
    env = gym.make("simsoccer/Striker-v0")
    space = gym.spaces.Box(env.observation_space.low[:ALONE], env.observation_space.high[:ALONE])
    return gym.wrappers.TransformObservation(env, lambda observation: observation[:ALONE], space)


def share_scored(env: gym.Env[Any, Any], act: Callable[[Any], Any]) -> float:
    scored = 0
    for seed in FRESH:
        (observation, info), over = env.reset(seed=seed), False
        while not over:
            observation, _, terminated, truncated, info = env.step(act(observation))
            over = terminated or truncated
        scored += info["is_success"]
    return scored / len(FRESH)


def save_team(model: PPO) -> Path:
    *hidden, last = *model.policy.mlp_extractor.policy_net[::2], model.policy.action_net
    arrays = {
        f"{kind}{n}": getattr(layer, kind).detach().numpy()
        for n, layer in enumerate([*hidden, last])
        for kind in ("weight", "bias")
    }
    OUT.mkdir(exist_ok=True)
    np.savez(OUT / "weights.npz", **arrays)
    shutil.copy(Path(__file__).with_name("network_team.py"), OUT)
    (OUT / "team.toml").write_text('base = "network_team.py"\n\n[parameters]\nweights = "weights.npz"\n')
    return OUT / "team.toml"


def main(steps: int = 600_000, seed: int = 0) -> None:
    torch.set_num_threads(1)  # The network is too small to gain from more.
    model = PPO(
        "MlpPolicy", make_vec_env(striker, 8, seed), n_steps=512, batch_size=256, gamma=0.985, seed=seed,
        learning_rate=lambda left: 6e-4 * left, policy_kwargs={"log_std_init": -0.7}, verbose=1,
    )  # fmt: skip
    team, env = save_team(model.learn(steps, log_interval=10)), striker()
    env.action_space.seed(seed)
    print(f"Random actions score in {share_scored(env, lambda _: env.action_space.sample()):.1%}")
    print(f"PPO scores in {share_scored(env, lambda seen: model.predict(seen, deterministic=True)[0]):.1%}")
    played = simsoccer.run_scenario("drills/striker", team=team, seed=FRESH.start, seeds=len(FRESH))
    print(f"As the team {team} it scores in {played.pass_rate:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
