"""What happens in an episode, what is observed of it, and what it pays."""

from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded

import simsoccer
from simsoccer.envs import OBSERVATIONS, SKILLS, parallel_env
from simsoccer.match.match import Match
from simsoccer.match.options import match_options
from simsoccer.match.scenarios.run import start_scenario
from simsoccer.match.scenarios.scenario import Scenario
from tests.lab.small import quick_options
from tests.onboard.guests import write_team

STAND = np.zeros(5)
CHASING = """
from simsoccer import PolicyAgent
from simsoccer.envs import OBSERVATIONS


def chase(seen):
    return [seen[OBSERVATIONS.index("ball_cos")], 0, 2 * seen[OBSERVATIONS.index("ball_sin")], 0, 0]


class Chasing(PolicyAgent):
    def policy(self, observation):
        return chase(observation)
"""
FACING = """
seconds = 1
[ball]
position = [0.5, 0.25]
[[robots]]
side = "home"
number = 2
position = [-1.0, 0.25]
[[robots]]
side = "away"
number = 2
position = [1.0, 0.25]
heading_deg = 180
"""
THIRD = '[[robots]]\nside = "away"\nnumber = 3\nposition = [2.0, -1.0]\n'
TIMING = """
from simsoccer import PolicyAgent
from simsoccer.envs import OBSERVATIONS


class Timing(PolicyAgent):
    frames = 30

    def policy(self, observation):
        with open({log!r}, "a") as file:
            print(observation[OBSERVATIONS.index("time_left")], file=file)
        return [0] * 5
"""


def facing(folder, more):
    (folder / "facing.toml").write_text(FACING + more)
    return folder / "facing.toml"


def episode(env, act, seed=0, **options):
    (seen, _), rewards = env.reset(seed=seed, options=options), []
    while True:
        seen, reward, terminated, truncated, info = env.step(act(seen))
        rewards.append(reward)
        if terminated or truncated:
            return rewards, terminated, truncated, info


def striker(**options):
    return gymnasium.make("simsoccer/Striker-v0", **options)


def test_a_goal_terminates_and_the_clock_truncates():
    env = striker(observations="truth", actions="skills", reward="sparse")
    rewards, terminated, truncated, info = episode(env, lambda _: SKILLS.index("shoot"))
    assert (sum(rewards), rewards[-1], terminated, truncated, info["is_success"]) == (1, 1, True, False, True)
    rewards, terminated, truncated, info = episode(env, lambda _: SKILLS.index("stand"))
    assert (any(rewards), terminated, truncated, info["is_success"]) == (False, False, True, False)
    with pytest.raises(ResetNeeded):
        env.step(0)


def test_shaping_pays_for_progress_and_not_for_a_ball_that_a_hand_moves(tmp_path):
    moved = FACING + '[[interventions]]\ntime = 0.4\nmove = "ball"\nposition = [2.0, 0.25]\n'
    (tmp_path / "moved.toml").write_text(moved)
    env = gymnasium.make("simsoccer/Scenario-v0", scenario=tmp_path / "moved.toml", opponent="idle")
    assert sum(episode(env, lambda _: STAND)[0]) == pytest.approx(0, abs=0.005)
    assert 0.05 < sum(episode(env, lambda _: [1, 0, 0, 0, 0])[0]) < 0.11
    assert sum(episode(env, lambda _: [-1, 0, 0, 0, 0])[0]) < -0.02


def test_each_side_observes_in_its_own_frame(tmp_path):
    (tmp_path / "facing.toml").write_text(FACING)
    seen, _ = parallel_env(scenario=tmp_path / "facing.toml", observations="truth").reset(seed=0)
    wanted = {
        "x": (-1, -1), "y": (0.25, -0.25), "heading_cos": (1, 1), "ball_ahead": (1.5, 0.5),
        "ball_x": (0.5, -0.5), "their_goal_ahead": (3.7, 3.7), "their_goal_left": (-0.25, 0.25),
        "opponent1_ahead": (2, 2), "opponent2_known": (0, 0), "mate1_known": (0, 0),
    }  # fmt: skip
    for name, values in wanted.items():
        found = [seen[robot][OBSERVATIONS.index(name)] for robot in ("home2", "away2")]
        assert found == pytest.approx(values, abs=0.01), name


def test_beliefs_hold_no_ball_that_is_behind_the_robot(tmp_path):
    (tmp_path / "behind.toml").write_text(FACING.replace("[0.5, 0.25]", "[-2.0, 0.25]"))
    seen, _ = gymnasium.make("simsoccer/Scenario-v0", scenario=tmp_path / "behind.toml").reset(seed=0)
    assert not seen[[OBSERVATIONS.index(name) for name in ("ball_known", "ball_ahead", "ball_x")]].any()


def test_a_policy_plays_as_a_team_exactly_as_in_its_environment(tmp_path):
    (tmp_path / "team.py").write_text(CHASING)
    code = {}
    exec(CHASING, code)
    env = striker()
    episode(env, code["chase"], seed=5)
    with start_scenario(Scenario("drills/striker", team=tmp_path / "team.py"), 5)[0] as run:
        result = run.run()
    assert result.stats["home"].possession > 0
    assert result.digest == env.unwrapped._game.episode.match.result().digest


def test_the_example_network_plays_as_its_weights_say(tmp_path):
    forward = {"weight1": np.zeros((5, 4)), "bias1": np.array([1.0, 0, 0, 0, 0])}
    np.savez(tmp_path / "weights.npz", weight0=np.ones((4, 30)), bias0=np.zeros(4), **forward)
    base = (Path(__file__).parents[2] / "examples" / "network_team.py").as_posix()
    (tmp_path / "team.toml").write_text(f'base = "{base}"\n[parameters]\nweights = "weights.npz"\n')
    ahead = FACING + '[[expect]]\neventually = "in_region"\nwho = "home2"\nx = [-0.8, 0]\ny = [0, 1]\n'
    (tmp_path / "ahead.toml").write_text(ahead)
    simsoccer.run_scenario(tmp_path / "ahead.toml", team=tmp_path / "team.toml", seeds=1).assert_passed()


@pytest.mark.parametrize("half", [2, 1200])
def test_time_left_is_a_share_of_the_matchs_own_half_for_a_team_too(tmp_path, half):
    options = quick_options(tmp_path) | {"half": half}
    env = gymnasium.make("simsoccer/Match-v0", observations="truth", opponent="idle", frames=30, **options)
    seen = [env.reset(seed=0)[0], env.step(STAND)[0]]
    wanted = [1, 1 - 1 / half]
    assert [each[OBSERVATIONS.index("time_left")] for each in seen] == pytest.approx(wanted)

    (tmp_path / "team.py").write_text(TIMING.format(log=str(tmp_path / "log")))
    with Match(tmp_path / "team.py", "idle", match_options(options)) as match:
        while match.frame.board.seconds_left > half - 2 and match.frame.board.half == 1:
            match.step()
    assert np.loadtxt(tmp_path / "log") == pytest.approx(wanted)


def test_the_state_and_each_robots_truth_agree_through_both_halves(tmp_path):
    game = parallel_env(**quick_options(tmp_path) | {"half": 2}, observations="truth", frames=10)
    game.reset(seed=0)
    halves = set()
    while game.agents:
        seen = game.step({name: [1, 0, 0.3, 0, 0] for name in game.agents})[0]
        state = dict(zip(game.state_names, game.state(), strict=True))
        halves.add(state["second_half"])
        for robot, sign in ("home1", 1), ("away1", -1):
            own = dict(zip(OBSERVATIONS, seen[robot], strict=True))
            for name in "x", "y", "heading_cos", "heading_sin":
                assert own[name] == pytest.approx(sign * state[f"{robot}_{name}"], abs=1e-5)
            assert own["time_left"] == state["time_left"]
    assert halves == {0, 1}


def test_a_program_that_fails_cuts_a_drill_short_and_nobody_succeeds(tmp_path):
    team = write_team(tmp_path, "raise ValueError('oops')")
    game = parallel_env(scenario=facing(tmp_path, THIRD), opponent=team, learners=["home2", "away2"])
    game.reset(seed=0)
    with pytest.warns(RuntimeWarning, match="away3's program raised"):
        _, _, terminated, truncated, infos = game.step(dict.fromkeys(game.agents, STAND))
    assert (terminated["home2"], truncated["home2"]) == (False, True)
    assert not any(info["is_success"] for info in infos.values())


def test_a_fault_that_a_scenario_waits_for_is_its_success(tmp_path):
    team, path = (
        write_team(tmp_path, "raise ValueError"),
        facing(tmp_path, '[[expect]]\neventually = "fault"\n'),
    )
    env = gymnasium.make("simsoccer/Scenario-v0", scenario=path, opponent=team, reward="sparse")
    with pytest.warns(RuntimeWarning):
        rewards, terminated, _, info = episode(env, lambda _: STAND)
    assert (rewards, terminated, info["is_success"]) == ([1], True, True)


def test_a_match_pays_its_goals_and_ends_terminated(tmp_path):
    options = quick_options(tmp_path) | {"half": 30, "observations": "truth", "opponent": "idle"}
    env = gymnasium.make("simsoccer/Match-v0", actions="skills", reward="sparse", frames=15, **options)
    rewards, terminated, truncated, info = episode(env, lambda _: SKILLS.index("shoot"))
    assert sum(rewards) == info["goals"] - info["conceded"] > 0
    assert (terminated, truncated, info["is_success"]) == (True, False, True)


@pytest.mark.parametrize("skill", range(len(SKILLS)))
def test_every_skill_runs_on_a_nao_too(skill):
    env = striker(actions="skills", league="nao2009", frames=20)
    env.reset(seed=0)
    assert env.step(skill)[2:4] == (False, False)


def test_randomised_physics_differs_by_seed_and_repeats():
    def speed(seed, share):
        env = striker(observations="truth", randomize_physics=share, frames=45)
        before, after = env.reset(seed=seed)[0], env.step([-1, 0, 0, 0, 0])[0]
        place = [OBSERVATIONS.index("x"), OBSERVATIONS.index("y")]
        return np.linalg.norm(after[place] - before[place])

    plain, varied = ([speed(seed, share) for seed in range(6)] for share in (0, 0.4))
    assert np.std(varied) > 2 * np.std(plain)
    assert speed(2, 0.4) == varied[2]


@pytest.mark.parametrize(
    ("name", "options", "sides"),
    [
        ("Striker", {"opponent": "chaser"}, ("learner", "chaser")),
        ("Match", {"players": 2, "team": "idle", "opponent": "idle"}, ("idle + learner", "idle")),
    ],
)
def test_the_scoreboard_names_the_learner(name, options, sides):
    env = gymnasium.make(f"simsoccer/{name}-v0", **options)
    env.reset(seed=0)
    assert env.unwrapped._game.episode.match.header.teams == sides


def test_an_episode_can_be_drawn_and_recorded(cli):
    env = gymnasium.make("simsoccer/Keeper-v0", render_mode="rgb_array", frames=90)
    env.reset(seed=0)
    first = env.render()
    episode(env, lambda _: STAND, record="episode.mcap")
    assert (first.shape, first.dtype) == ((544, 960, 3), np.uint8)
    assert (first != env.render()).any()
    assert cli("export episode.mcap --csv episode.csv").status == 0


def test_tuning_pays_for_better_values():
    env = gymnasium.make("simsoccer/Tune-v0", team="chaser", parameters=["approach.arrival_speed"],
                         scenarios=["drills/striker"], objective="time", games=3)  # fmt: skip
    rewards = []
    for action in -1.0, 1.0:
        env.reset(seed=0)
        _, reward, terminated, _, info = env.step([action])
        rewards.append(reward)
    env.close()
    assert rewards[0] < rewards[1] < 0
    assert terminated
    assert list(info["values"]) == ["approach.arrival_speed"]
