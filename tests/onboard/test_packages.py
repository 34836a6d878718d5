"""Teams that are packages, and the files that belong to a team."""

import sys

import pytest

from simsoccer.core.errors import InputError
from simsoccer.onboard.teams import agent_class, load_team
from tests.onboard.guests import write_package, write_team


@pytest.mark.parametrize("name", ["club", "club/", "club/__init__.py", "club/team.py", "club.team"])
@pytest.mark.parametrize("on_path", [False, True])
def test_a_package_is_a_team_by_each_of_its_names(tmp_path, monkeypatch, name, on_path):
    write_package(tmp_path)
    if on_path:
        monkeypatch.syspath_prepend(tmp_path)
    team = load_team(name, beside=tmp_path)
    assert (team.root, agent_class(team).__module__) == (tmp_path, "club.team")
    assert "club" not in sys.modules


@pytest.mark.parametrize("folder", ["club", "my club-2", "random"])
def test_relative_imports_need_no_init_file_and_no_proper_name(tmp_path, folder):
    (write_package(tmp_path, folder) / "__init__.py").unlink()
    assert agent_class(load_team(tmp_path / folder / "team.py")).__name__ == "Guest"


def test_a_file_in_a_package_still_imports_its_neighbours_by_their_own_names(tmp_path):
    club = write_package(tmp_path)
    assert load_team(write_team(club, top="import state; from club.skills import walk"))


def test_a_team_file_gets_the_package_beside_it_and_not_the_one_on_the_path(tmp_path, monkeypatch):
    for version in ("old", "new"):
        write_package(tmp_path / version)
        (tmp_path / version / "team.toml").write_text("base = 'club.team'")
    monkeypatch.syspath_prepend(tmp_path / "new")
    assert load_team(tmp_path / "old/team.toml").root == tmp_path / "old"


def test_a_folder_that_is_no_team_says_what_it_lacks(tmp_path):
    club = write_package(tmp_path)
    (club / "__init__.py").write_text("")
    with pytest.raises(InputError, match=r"__init__.py: defines no agent. Import"):
        load_team(club)
    (club / "__init__.py").unlink()
    with pytest.raises(InputError, match=r"no __init__.py.*club/team.py"):
        load_team(club)


def test_files_are_listed_by_name_folder_and_wildcard_and_add_up_over_bases(tmp_path):
    names = ["a [1].bin", "data/deep/b.txt", "speed1.txt", "speed2.txt"]
    for name in [*names, "data/.hidden", "data/__pycache__/c.pyc", "other.txt"]:
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text("")
    (tmp_path / "base.toml").write_text("base = 'idle'\nfiles = ['data', 'a [1].bin']")
    (tmp_path / "team.toml").write_text("base = 'base.toml'\nfiles = ['speed*.txt']")
    assert load_team(tmp_path / "team.toml").listed == tuple(str(tmp_path / name) for name in names)


@pytest.mark.parametrize("name", ["gone.txt", "", "*.bin", "a\\u0000"])
def test_a_listed_name_that_finds_nothing_is_refused(tmp_path, name):
    (tmp_path / "team.toml").write_text(f'base = "idle"\nfiles = ["{name}"]')
    with pytest.raises(InputError, match=r"team.toml: .*'files"):
        load_team(tmp_path / "team.toml")
