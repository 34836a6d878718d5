"""The environments under the real Stable-Baselines3, SuperSuit, RecordVideo and Minari.

    pip install stable-baselines3 supersuit moviepy "minari[create,hdf5]"
    python experiments/training_tools.py [workers] [self_play] [supersuit] [videos] [datasets]

It takes about ten minutes, and exits with 1 if a check is missed.
"""

import multiprocessing
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np
from play_quality import report

from simsoccer.envs import parallel_env

ENVIRONMENTS = {
    "Striker": {"frames": 15},
    "Keeper": {"observations": "pixels", "frames": 15},
    "Dribble": {"actions": "skills", "opponent": "chaser", "frames": 15},
    "Scenario": {"actions": "commands", "frames": 15},
    "Match": {"players": 2, "half": 10, "frames": 15},
    "Walk": {"seconds": 2, "frames": 4},
}
# Loading a model that was trained with a seed reseeds the global generators of Python, NumPy and PyTorch.
FROZEN = """
from pathlib import Path

from stable_baselines3 import PPO

from simsoccer import PolicyAgent

MODEL = PPO.load(Path(__file__).with_name("checkpoint.zip"))
with Path(__file__).with_name("loads.txt").open("a") as file:
    print("loaded", file=file)


class Frozen(PolicyAgent):
    def policy(self, observation):
        return MODEL.predict(observation)[0]
"""


def make(name: str, **options: object) -> gymnasium.Env:
    return gymnasium.make(f"simsoccer/{name}-v0", **ENVIRONMENTS.get(name, {}) | options)


def exactly(what: str, value: float, wanted: float) -> bool:
    return report(what, value, wanted, wanted)


def random_episode(env: gymnasium.Env, seed: int | None = None) -> int:
    """Gives the number of its steps."""
    env.reset(seed=seed)
    steps = 1
    while not any(env.step(env.action_space.sample())[2:4]):
        steps += 1
    return steps


def workers(folder: Path) -> Iterator[bool]:
    """PPO trains in a SubprocVecEnv, whose workers draw every step after this process has drawn in 3D."""
    from stable_baselines3 import PPO
    from stable_baselines3.common.env_checker import check_env
    from stable_baselines3.common.vec_env import SubprocVecEnv, VecMonitor

    for name in ENVIRONMENTS:
        with make(name, render_mode="rgb_array") as env:
            check_env(env, skip_render_check=False)
    for method in multiprocessing.get_all_start_methods():
        for name in "Match", "Walk":
            with make(name, render_mode="rgb_array") as used:
                random_episode(used)
                used.render()
                envs = VecMonitor(SubprocVecEnv([lambda used=used: used] * 2, method))
            envs.reset()
            seeds, ended, steps, drawn = set(), np.zeros(2, bool), 0, 0
            while not ended.all():
                *_, over, infos = envs.step(np.array([envs.action_space.sample() for _ in range(2)]))
                seeds |= {(info["seed"], number) for number, info in enumerate(infos)}
                ended, steps = ended | over, steps + 1
                drawn += sum(picture.std() > 10 for picture in envs.get_images())
            yield exactly(f"{method}, {name}: share of steps drawn", drawn / (2 * steps), 1)
            yield exactly(f"{method}, {name}: matches played twice", len(seeds) - len(dict(seeds)), 0)
            model = PPO("MlpPolicy", envs, n_steps=64, seed=0).learn(128)
            yield report(f"{method}, {name}: episodes that PPO trained on", len(model.ep_info_buffer), 2, 128)
            envs.close()


def self_play(folder: Path) -> Iterator[bool]:
    """The opponent is a real checkpoint. The trainer's exploration must not repeat, or even notice it."""
    import torch
    from stable_baselines3 import PPO
    from stable_baselines3.common.vec_env import SubprocVecEnv

    PPO("MlpPolicy", make("Striker"), n_steps=64, seed=0).learn(64).save(folder / "checkpoint.zip")
    (team := folder / "frozen.py").write_text(FROZEN)

    def loads() -> int:
        return len((folder / "loads.txt").read_text().split())

    def exploration(opponent: str | Path) -> np.ndarray:
        """What PPO adds to its actions in the first 20 steps of each of 10 episodes."""
        model, noise = PPO("MlpPolicy", make("Striker"), seed=1), []
        with make("Striker", opponent=opponent, frames=2) as env:
            for _ in range(10):
                seen = env.reset()[0]
                for _ in range(20):
                    with torch.no_grad():
                        choice = model.policy.get_distribution(torch.as_tensor(seen[None]))
                        action = choice.sample()
                    noise.append((action - choice.mode()).numpy())
                    seen = env.step(action.numpy()[0])[0]
        return np.reshape(noise, (10, -1))

    noise = exploration(team)
    yield exactly("loads in 10 episodes: a check, and the robot's", loads(), 2)
    alike = np.corrcoef(noise)[np.triu_indices(10, 1)].mean()
    yield report("correlation of exploration between episodes", alike, -0.1, 0.1)
    yield report(
        "its change from that against a built-in team", abs(noise - exploration("idle")).max(), 0, 1e-5
    )
    for method in multiprocessing.get_all_start_methods():
        before, envs = loads(), SubprocVecEnv([partial(make, "Striker", opponent=team)] * 2, method)
        PPO("MlpPolicy", envs, n_steps=192, seed=0).learn(384)
        envs.close()
        yield exactly(f"{method}: loads in 2 workers, 3 episodes each", loads() - before, 4)


def supersuit(folder: Path) -> Iterator[bool]:
    """SuperSuit multiplies a game that has been reset, and PPO trains one policy for all its robots."""
    import supersuit
    from stable_baselines3 import PPO
    from stable_baselines3.common.vec_env import VecMonitor

    for processes in 0, 2:
        game = supersuit.frame_stack_v1(
            parallel_env(players=2, half=3, frames=15, render_mode="rgb_array"), 2
        )
        game.reset()
        vector = supersuit.pettingzoo_env_to_vec_env_v1(game)
        envs = supersuit.concat_vec_envs_v1(vector, 4, processes, base_class="stable_baselines3")
        with closing(game), closing(envs):  # SuperSuit's processes would outlive an error.
            seeds = set()
            for _ in range(3):
                envs.reset()
                seeds |= {info["seed"] for info in envs.step(np.zeros((envs.num_envs, 5), np.float32))[3]}
            yield exactly(f"{processes} processes: matches in 3 rounds of 4 copies", len(seeds), 12)
            yield report(f"{processes} processes: contrast of the picture", envs.venv.render().std(), 10, 128)
            model = PPO("MlpPolicy", VecMonitor(envs), n_steps=32).learn(512)
            yield report(
                f"{processes} processes: episodes that PPO trained on", len(model.ep_info_buffer), 16, 100
            )


def videos(folder: Path) -> Iterator[bool]:
    """RecordVideo films a whole episode of each environment."""
    from imageio_ffmpeg import count_frames_and_secs

    for name in ENVIRONMENTS:
        with gymnasium.wrappers.RecordVideo(make(name, render_mode="rgb_array"), str(folder / name)) as env:
            steps = random_episode(env, 0)
        (video,) = (folder / name).glob("*.mp4")
        yield exactly(f"{name}: frames in the video", count_frames_and_secs(video)[0], steps + 1)


def datasets(folder: Path) -> Iterator[bool]:
    """Minari stores episodes with their `info`. The environment that it recovers plays them again."""
    import minari

    os.environ["MINARI_DATASETS_PATH"] = str(folder)
    for name in *ENVIRONMENTS, "Tune":
        options = {"half": 5, "games": 2} if name == "Tune" else {}
        with minari.DataCollector(make(name, **options), record_infos=True) as collector:
            for _ in range(2):
                random_episode(collector)
            about = dict.fromkeys(("algorithm_name", "description"), "random actions")
            collector.create_dataset(f"simsoccer/{name}-v0", eval_env=collector.env.spec, **about)
        dataset, repeated = minari.load_dataset(f"simsoccer/{name}-v0"), 0
        with dataset.recover_environment() as env:
            for episode in dataset.iterate_episodes():
                env.reset(seed=int(episode.infos["seed"][0]))
                rewards = [env.step(action)[1] for action in episode.actions]
                repeated += np.array_equal(rewards, episode.rewards)
        yield exactly(f"{name}: stored episodes that play again alike", repeated, 2)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (workers, self_play, supersuit, videos, datasets)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"There is no part named {min(unknown)}. Choose from: {', '.join(parts)}.")
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # The networks are too small to gain from more.
    met = []
    for name in sys.argv[1:] or parts:
        print(parts[name].__doc__, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            met += parts[name](Path(folder))
    sys.exit(not all(met))
