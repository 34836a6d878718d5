"""Articulated physics as users meet it: matches, `calibrate`, robot files and tuning."""

import json
from pathlib import Path

import numpy as np
import pytest

import simsoccer
from simsoccer import InputError
from simsoccer.core import robot_files
from simsoccer.core.robot_files import as_articulated, load_robot
from simsoccer.lab.optimize import run
from simsoccer.recording.reader import Recording

SHORT = {"physics": "articulated", "players": 2, "half": 2}


def test_a_seed_gives_one_match_in_either_process_mode():
    inline, processes, other = (
        simsoccer.play("unsw2006", "chaser", seed=seed, agents=agents, **SHORT)
        for seed, agents in ((4, "inline"), (4, "processes"), (5, "inline"))
    )
    assert inline.faults == []
    assert inline.digest == processes.digest != other.digest


@pytest.mark.parametrize("sensors", ["percepts", "camera"])
def test_an_unchanged_team_scores_and_the_recording_keeps_its_joints(tmp_path, sensors):
    file = tmp_path / "goal.mcap"
    options = {"physics": "articulated", "sensors": sensors, "record": file}
    # One run in ten misses the goal.
    assert any(simsoccer.run_scenario("empty-goal", seed=seed, **options).passed for seed in range(2))
    with Recording(file) as recording:
        postures = [frame.world.postures[0] for frame in recording]
    assert np.ptp([posture.joints[0] for posture in postures]) > 0.5
    assert all(0.03 < posture.height < 0.15 for posture in postures)


@pytest.mark.parametrize("line", ["play --view none --league nao2009", "calibrate ers110"])
def test_a_robot_without_a_model_is_refused(cli, line):
    ran = cli(f"{line} --physics articulated")
    assert ran.status == 2
    assert "no articulated model" in ran.err
    assert "ers210, ers7" in ran.err


def test_without_mujoco_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setattr(robot_files, "find_spec", lambda name: None)
    ran = cli("play --view none --physics articulated")
    assert (ran.status, "pip install 'simsoccer[articulated]'" in ran.err) == (2, True)


def test_the_planar_model_follows_what_calibrate_writes(cli):
    Path("slow.toml").write_text('base = "ers210"\n[articulated.gait]\nforward_step = 0.02\n')
    found = json.loads(
        cli("calibrate slow.toml --physics articulated --trials 2 --write own.toml --json").out
    )
    assert 0.05 < found["forward_speed"] < 0.17
    assert found["kicks"]["front_power"]["range"] > 0.5
    planar = simsoccer.calibrate("own.toml", trials=4)
    assert planar.forward_speed == pytest.approx(found["forward_speed"], rel=0.06)
    assert load_robot("own.toml").kicks["front_power"].range == found["kicks"]["front_power"]["range"]

    ran = cli("calibrate ers210 --write slow.toml")
    assert (ran.status, "left alone" in ran.err) == (2, True)
    assert Path("slow.toml").read_text().startswith("base")


def test_a_robots_file_changes_its_base_key_by_key(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "first.toml").write_text('base = "ERS7"\nwalk.forward = 0.3\n')
    (tmp_path / "sub/second.toml").write_text('base = "../first.toml"\n[Walk]\nbackward = 0.1\n')
    model, ers7 = load_robot(tmp_path / "sub/second.toml"), load_robot("ers7")
    assert (model.walk.forward, model.walk.backward, model.walk.sideways) == (0.3, 0.1, ers7.walk.sideways)
    assert model.kicks == ers7.kicks


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('base = "own.toml"', "is its own 'base'"),
        ('base = "ers8"', "in 'base'.*Did you mean 'ers7'"),
        ('base = "ers7"\narticulated.gait.perod = 0.5', "'perod'.*Did you mean 'period'"),
        ('base = "ers7"\narticulated.torque = nan', "'articulated.torque' is nan"),
        ('base = "nao"\narticulated = "ers210"', "in 'articulated'"),
    ],
)
def test_a_mistake_in_a_robots_file_is_named(tmp_path, text, message):
    (tmp_path / "own.toml").write_text(text)
    with pytest.raises(InputError, match=f"own.toml: .*{message}"):
        load_robot(tmp_path / "own.toml")


def test_optimize_mends_a_poor_gait_and_writes_a_robot(tmp_path, monkeypatch, runner):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "Runner", lambda workers, cluster: runner)
    Path("slow.toml").write_text('base = "ers210"\n[articulated.gait]\nforward_step = 0.015\n')
    Path("plan.toml").write_text(
        'robot = "slow.toml"\nparameters = ["gait.forward_step"]\ngames = 1\nmatches = 24\nvalidation = 4\n'
    )
    progress = []
    found = simsoccer.optimize("plan.toml", out="out", on_progress=progress.append)
    assert found.validation.gain
    assert "in 4 fresh trials" in found.verdict
    assert {each.counted for each in progress} == {"trials"}
    tuned = load_robot("out/best.toml")
    assert tuned.articulated.gait.forward_step > 0.015
    assert tuned.walk.forward == tuned.articulated.walk.forward != load_robot("ers210").walk.forward


def test_the_learned_gait_is_faster_on_the_same_motors():
    learned, published = (as_articulated(load_robot(name)) for name in ("ers210-learned", "ers210"))
    assert learned.skeleton == published.skeleton
    assert learned.articulated.torque == published.articulated.torque
    assert learned.articulated.friction == published.articulated.friction
    speeds = [
        simsoccer.calibrate(name, physics="articulated", trials=1, seed=50).forward_speed
        for name in ("ers210-learned", "ers210")
    ]
    assert speeds[0] > 1.15 * speeds[1]
