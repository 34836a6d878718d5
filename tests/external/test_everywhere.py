"""A program works wherever a team works."""

import json
import shutil
import tomllib
from pathlib import Path

import gymnasium
import pytest

import simsoccer
import simsoccer.envs
from simsoccer import InputError
from tests.external.programs import build_example, write_program
from tests.lab.small import quick_options, table

needs_a_compiler = pytest.mark.skipif(shutil.which("g++") is None, reason="there is no C++ compiler")

RACE = """
seconds = 4
ball.position = [0.0, 1.0]
robots = [{ side = "home", number = 2, position = [-0.4, 0.0], heading_deg = 0 }]
expect = [{ eventually = "in_region", who = "home2", x = [0.0, 1.0] }]
"""
TUNE = """
team = "a/team.toml"
parameters = ["speed"]
scenarios = ["race.toml"]
objective = "time"
matches = 24
games = 1
validation = 4
step = 0.4
"""


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return build_example(tmp_path_factory.mktemp("example"))


@needs_a_compiler
def test_the_cpp_example_scores_and_repeats_in_either_process_mode(example):
    simsoccer.run_scenario("empty-goal", team=example, seeds=3).assert_passed()
    played = [
        simsoccer.play(example, "idle", players=1, half=3, agents=each) for each in ("inline", "processes")
    ]
    assert played[0].faults == []
    assert played[0].digest == played[1].digest


@needs_a_compiler
def test_the_cpp_example_passes_the_checker_and_can_be_run_again(cli, example):
    ran = cli("program check --players 1 --json", example)
    assert {each["subject"] for each in json.loads(ran.out) if not each["passed"]} <= {"speed"}
    cli(
        "play --players 1 --half 1 --view none --agents inline --record a.mcap --record-detail senses",
        example,
        "idle",
    )
    assert cli("rerun a.mcap --robot home.1").status == 0


def test_a_tournament_plays_a_copy_with_the_files_that_it_reads_and_resumes_without_the_source(tmp_path):
    start = "speed = float(open('data/speed.txt').read()); open('log.txt', 'a').write('x')"
    team = write_program(tmp_path / "a", "say(walk={'forward': speed})", start=start)
    (tmp_path / "a" / "data").mkdir()
    (tmp_path / "a" / "data" / "speed.txt").write_text("0.3")
    options, out = quick_options(tmp_path) | {"workers": 1}, tmp_path / "out"
    simsoccer.tournament(team, "idle", games=1, out=out, **options)
    simsoccer.tournament(team, "idle", games=2, out=out, **options)
    first = table(out)[0]
    assert (
        first["digest"]
        == simsoccer.play(team, "idle", seed=int(first["seed"]), **quick_options(tmp_path)).digest
    )
    (tmp_path / "a" / "player").write_text("#!/bin/false")
    with pytest.raises(InputError, match=r"has changed \(player\)"):
        simsoccer.tournament(team, "idle", games=4, out=out, **options)
    shutil.rmtree(tmp_path / "a")
    simsoccer.tournament(resume=out, games=4, workers=1)
    assert [row["faults"] for row in table(out)] == ["0"] * 4


def test_optimize_tunes_a_declared_parameter_and_its_best_file_plays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    declared = "parameters.speed = { value = 0.05, range = [0.0, 0.4] }"
    write_program(tmp_path / "a", "say(walk={'forward': setup['parameters']['speed']})", toml=declared)
    Path("race.toml").write_text(RACE)
    Path("tune.toml").write_text(TUNE)
    found = simsoccer.optimize("tune.toml", out="out", workers=1)
    assert found.tuned["speed"] > 0.1
    assert tomllib.loads(Path("out/best.toml").read_text())["parameters"] == found.tuned
    shutil.rmtree("a")
    simsoccer.run_scenario("race.toml", team="out/best.toml").assert_passed()


def test_a_program_is_an_opponent_in_one_episode_after_another(tmp_path):
    team = write_program(tmp_path / "a", "say(walk={'turn': 1})")
    with gymnasium.make("simsoccer/Match-v0", opponent=str(team), players=1) as env:
        for seed in range(2):
            env.reset(seed=seed)
            assert not env.step(env.action_space.sample())[2]
