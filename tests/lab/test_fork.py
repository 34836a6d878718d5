"""`fork` goes to a moment exactly, with the old code or with new."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from mcap.reader import make_reader

import simsoccer
from simsoccer.core.files import shipped_folder
from simsoccer.lab.forks.outcome import paired_difference, share
from simsoccer.simulation.interventions import MoveBall

ROOT = Path(__file__).resolve().parents[2]
MINE = "from simsoccer.agents.teams.unsw2006 import Unsw2006\n\n\nclass Mine(Unsw2006):\n    pass\n"
STILL = MINE.replace("pass", "def play(self, world):\n        return simsoccer.agents.skills.Action()")
STILL = f"import simsoccer.agents.skills\n{STILL}"


def goals(events):
    return [event for event in events if event.kind == "goal"]


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    """A folder with a team and its recording, the match's result, and a moment 5 s before its first goal."""
    folder = tmp_path_factory.mktemp("played")
    (folder / "mine.py").write_text(MINE)
    options = {"half": 30, "players": 2, "agents": "inline", "seed": 3}
    result = simsoccer.play(folder / "mine.py", "idle", record=folder / "match.mcap", **options)
    return folder, result, goals(result.events)[0].time - 5


@pytest.fixture
def moved(played, tmp_path, monkeypatch):
    """The same in the current folder."""
    shutil.copytree(played[0], tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return played[1:]


def test_it_ends_as_the_match_did_though_the_team_was_edited(moved):
    result, at = moved
    Path("mine.py").write_text(STILL)
    fork = simsoccer.fork("match.mcap", at=at, seconds=1000)
    assert not fork.inexact
    assert (fork.runs[0].digest, fork.runs[0].events) == (result.digest, result.events)


def test_new_code_has_the_beliefs_that_it_would_have_had(moved):
    fork = simsoccer.fork("match.mcap", at=moved[1], team={"home": "unsw2006"}, seeds=2)
    assert [run.digest for run in fork.runs] == [run.digest for run in fork.baseline]
    assert fork.runs[0].digest != fork.runs[1].digest
    assert (fork.runs[0].teams, fork.baseline[0].teams) == (("unsw2006", "idle"), ("mine.py", "idle"))


def test_the_command_compares_old_and_new_code_on_the_same_futures(moved, cli):
    Path("still.py").write_text(STILL)
    line = f"fork match.mcap --at {moved[1] - 2} --seconds 12 --team home=still.py --seeds 12"
    found = json.loads(cli(f"{line} --json --workers 2").out)
    assert not any(run["score"][0] for run in found["runs"])
    scored = sum(run["score"][0] > 0 for run in found["baseline"])
    assert found["scoring"]["home"]["difference"]["value"] == -scored / 12 < 0
    assert found["runs"][0]["sim_seconds"] == pytest.approx(moved[1] + 10, abs=0.05)
    alone = simsoccer.fork("match.mcap", at=moved[1] - 2, seconds=12, seed=7)
    assert alone.runs[0].digest == found["baseline"][7]["digest"]


def test_a_recording_shows_no_path_and_says_what_it_carries(tmp_path, capfd):
    (tmp_path / "secret.py").write_text(MINE)
    for source in True, False:
        options = {"half": 1, "players": 1, "agents": "inline", "record_source": source}
        simsoccer.play(tmp_path / "secret.py", "idle", record=tmp_path / "m.mcap", **options)
        assert ("carries the source of secret.py" in capfd.readouterr().err) == source
        with simsoccer.open_recording(tmp_path / "m.mcap") as recording:
            assert (json.loads(recording.recipe())["teams"][0] is not None) == source
            assert recording.header.program_of(0) == str(tmp_path / "secret.py")
        with open(tmp_path / "m.mcap", "rb") as file:
            held = [message.data for _, _, message in make_reader(file).iter_messages()]
        assert tmp_path.name.encode() not in b"".join([*held, (tmp_path / "m.mcap").read_bytes()])
    assert not simsoccer.fork(tmp_path / "m.mcap", at=2, seconds=1).inexact
    (tmp_path / "secret.py").unlink()
    with pytest.raises(simsoccer.InputError, match=r"does not carry.*--team home=TEAM"):
        simsoccer.fork(tmp_path / "m.mcap", at=2)
    assert simsoccer.fork(tmp_path / "m.mcap", at=2, seconds=1, team={"home": "chaser"}).baseline is None


@pytest.mark.parametrize("sensed", [False, True])
def test_interventions_are_made_again_before_the_moment_and_after_it(tmp_path, sensed):
    with simsoccer.Match("chaser", "idle", players=1, half=8, record=tmp_path / "m.mcap") as match:
        for time in 14, 18:
            match.run(until=time)
            if sensed:
                match.sense()
            match.intervene(MoveBall(simsoccer.Vec2(0.1 * time - 1, 0.2)))
        digest = match.run().digest
    assert simsoccer.fork(tmp_path / "m.mcap", at=16, seconds=500).runs[0].digest == digest


def test_a_scenario_with_ranges_and_beliefs_is_forked_exactly(tmp_path):
    scenario = shipped_folder("scenarios") / "set-plays" / "our-kick-in.toml"
    [run] = simsoccer.run_scenario(scenario, seed=2, record=tmp_path / "m.mcap").runs
    fork = simsoccer.fork(
        tmp_path / "m.mcap", at=8, seconds=run.sim_seconds - 8.01, team={"home": "playmaker"}
    )
    assert fork.runs[0].digest == run.digest


def test_a_tournaments_match_is_forked_from_its_folder(tmp_path, cli):
    Path("mine.py").write_text(MINE)
    assert cli("tournament mine.py idle --games 2 --half 30 --players 2 --workers 1 --out night").status == 0
    Path("mine.py").write_text(STILL)
    found = json.loads(cli("fork night --match 1 --at 25 --seconds 900 --json").out)
    assert found["exact"]
    assert found["runs"][0]["digest"] in Path("night/matches.csv").read_text()
    assert cli("fork night --match 1 --at 25 --save kept/moment.toml").status == 0
    shutil.rmtree("night")
    assert simsoccer.run_scenario("kept/moment.toml").runs[0].faults == []


def test_a_program_is_forked_by_playing_again(tmp_path):
    subprocess.run(["make", "-sC", ROOT / "examples" / "cpp"], check=True)
    team, options = ROOT / "examples" / "cpp" / "team.toml", {"half": 4, "players": 1, "agents": "inline"}
    result = simsoccer.play(team, "idle", record=tmp_path / "m.mcap", **options)
    fork = simsoccer.fork(tmp_path / "m.mcap", at=12, seconds=200, team={"home": team})
    assert fork.runs[0].digest == fork.baseline[0].digest == result.digest


def test_a_recording_of_the_first_release_starts_from_its_places_and_beliefs(capfd):
    stored = next((ROOT / "tests" / "promises" / "stored" / "1").glob("*.mcap"))
    with simsoccer.open_recording(stored) as recording:
        at = recording.duration / 2
        earlier = [event for event in recording.events if event.time <= at]
    fork = simsoccer.fork(stored, at=at, seconds=2, team={"home": "chaser"})
    assert "Not exact" in capfd.readouterr().err
    assert fork.runs[0].events[: len(earlier)] == earlier
    assert fork.runs[0].sim_seconds == pytest.approx(at + 2, abs=0.1)


def test_unseeded_code_is_found_out(tmp_path, capfd):
    (tmp_path / "dice.py").write_text(
        "import os\nfrom simsoccer import Agent, Command, Walk\n\nclass Dice(Agent):\n"
        "    def step(self, sensors):\n        return Command(Walk(0.1, 0.0, os.urandom(1)[0] / 200))\n"
    )
    simsoccer.play(tmp_path / "dice.py", "idle", half=3, players=1, record=tmp_path / "m.mcap")
    assert "gone otherwise" in simsoccer.fork(tmp_path / "m.mcap", at=3, seconds=1).inexact
    assert "Not exact" in capfd.readouterr().err


def test_a_saved_moment_gives_the_goal_again_and_makes_the_conceding_side_home(moved, cli):
    assert "Wrote" in cli(f"fork match.mcap --at {moved[1]} --save moment.toml").out
    assert cli("fork match.mcap --at 1 --save moment.toml").status == 2
    Path("match.mcap").unlink()
    Path("mine.py").unlink()
    result = simsoccer.run_scenario("moment.toml", seeds=6)
    assert result.runs[0].teams[0] == "idle"
    assert result.pass_rate <= 0.5


def test_a_wrong_belief_is_kept_by_a_scenario(tmp_path):
    (tmp_path / "wrong.toml").write_text(
        'league = "nao2025"\nseconds = 0.1\ngame.half = 2\n'
        '[[robots]]\nside = "home"\nnumber = 2\nposition = [2, 1]\n'
        'believes = { position = [-2, -1], heading_deg = 180, ball = [-1.5, -1], role = "defender" }\n'
    )
    simsoccer.run_scenario(tmp_path / "wrong.toml", record=tmp_path / "m.mcap")
    with simsoccer.open_recording(tmp_path / "m.mcap") as recording:
        [belief] = recording.frame(1).beliefs
    assert belief.pose.distance_to(simsoccer.Vec2(2, 1)) < 0.1  # Home attacks -x now.
    assert belief.ball.distance_to(simsoccer.Vec2(1.5, 1)) < 0.1


@pytest.mark.parametrize(
    ("more", "says"),
    [
        ("--at 5000", "is over after"),
        ("--at -1", "'at'"),
        ("--at 1 --seeds 0", "'seeds'"),
        ("--at 1 --team chaser", "home=mine.py"),
        ("--at 1 --team guest=chaser", "--team"),
        ("--at 1 --team home=nobody", "nobody"),
        ("--at 1 --seeds 3 --view 2d", "--seed N"),
        ("--at 1 --save moment.txt", ".toml"),
        ("--at 1 --save mine.py", ".toml"),
    ],
)
def test_bad_input_is_refused(moved, cli, more, says):
    ran = cli(f"fork match.mcap {more}")
    assert ran.status == 2
    assert says in ran.err


@pytest.mark.parametrize(("old", "fixed", "broken"), [(0.5, 0.4, 0.1), (0.9, 0.03, 0.0), (0.2, 0.0, 0.02)])
def test_the_intervals_hold_the_truth_in_95_of_100(old, fixed, broken):
    random, held = np.random.default_rng(0), []
    truth = (1 - old) * broken - old * fixed
    for _ in range(600):
        before = random.random(30) < old
        after = before ^ (random.random(30) < np.where(before, fixed, broken))
        low, high = paired_difference(after.tolist(), before.tolist()).interval
        least, most = share(before.tolist()).interval
        held.append((low <= truth <= high, least <= old <= most))
    assert np.mean(held, axis=0).min() > 0.92
