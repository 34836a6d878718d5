import json
from pathlib import Path

import pytest

import simsoccer


def test_the_starter_team_scores_and_is_never_overwritten(cli):
    assert cli("new mine").status == 0
    simsoccer.run_scenario("empty-goal", team="mine.py", seeds=3).assert_passed()
    Path("mine.py").write_text("precious")
    ran = cli("new mine.py")
    assert (ran.status, Path("mine.py").read_text()) == (2, "precious")


def test_the_starter_for_todays_league_takes_a_kick_in_and_scores(cli):
    assert "playmaker --league nao2025" in cli("new mine --league nao2025").out
    assert simsoccer.run_scenario("set-plays/our-kick-in", team="mine.py", seeds=3).pass_rate > 0.6
    assert cli("new other --league nao2052").status == 2
    assert not Path("other.py").exists()


@pytest.mark.parametrize("name", ["", ".py", "no/such/folder"])
def test_a_name_that_cannot_be_written_is_refused(cli, name):
    assert cli("new", name).status == 2
    assert not list(Path().iterdir())


def test_list_describes_everything_built_in(cli):
    things = json.loads(cli("list --json").out)
    assert {"idle", "chaser", "unsw2006"} <= set(things["teams"])
    assert len(things["scenarios"]) >= 15
    assert all(description for kind in things.values() for description in kind.values())
    assert "ers7" in cli("list Robots").out


def test_list_gives_a_teams_parameters_as_its_file_sets_them(cli):
    Path("deep.toml").write_text('base = "chaser"\n[parameters]\nkeeper.depth = 0.1')
    assert "keeper.depth = 0.1 m (0.05 to 0.6)" in cli("list deep.toml").out


def test_doctor_warns_of_a_missing_extra_and_fails_on_a_broken_library(cli, monkeypatch):
    monkeypatch.setattr("simsoccer.lab.installation._EXTRAS", {"cluster": "not_installed"})
    ran = cli("doctor")
    assert ran.status == 0
    assert "pip install 'simsoccer[cluster]'" in ran.out
    monkeypatch.setattr("simsoccer.lab.installation._LIBRARIES", ("not_installed",))
    assert cli("doctor").status == 1
