"""Scenario files as people write them. tests/lab/test_scenarios.py runs them."""

import shutil

import pytest

from simsoccer.core.errors import InputError
from simsoccer.core.league_files import find_league
from simsoccer.match.scenarios.scenario import Scenario
from tests.onboard.guests import write_team

ROBOT = '[[robots]]\nside = "home"\nnumber = 2\nteam = "idle"\nposition = [-1.0, 1.0]\n'


def load(folder, text, encoding="utf-8"):
    (folder / "case.toml").write_text(text, encoding, newline="\r\n")
    return Scenario(folder / "case.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_is_the_same_however_it_was_saved(tmp_path, encoding):
    clean = load(tmp_path, f'name = "Été"\n{ROBOT}[[expect]]\nnever = "goal"\nby = "home2"')
    untidy = ROBOT.replace('side = "home"', ' Side=" HOME "').replace(".0", "").replace("2", "2.0")
    other = load(tmp_path, f'NAME = "Été "\n{untidy}[[Expect]]\nnever = "goal "\nby = "home2"', encoding)
    assert (other.file, other.start(0)) == (clean.file, clean.start(0))


def test_paths_start_from_the_file_and_may_come_from_windows(tmp_path):
    (tmp_path / "parts").mkdir()
    team = write_team(tmp_path / "parts")
    shutil.copy(find_league("aibo2003"), tmp_path / "parts/hall.toml")
    scenario = load(tmp_path, "league = 'parts\\hall.toml'\n" + ROBOT.replace('"idle"', "'parts\\guest.py'"))
    assert (scenario.league.name, scenario.teams[0].file) == ("aibo2003", str(team.resolve()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seconds = 2,5", "decimals with a point"),
        ('[game]\nstate = "finished"', "Choose from: initial, playing, ready, set"),
        (ROBOT + "heading_deg = [0, 9000]", "over a full turn"),
        (ROBOT * 15, "at most 14 entries"),
        # None of these could ever happen, so `never` would pass in silence.
        ('[[expect]]\nnever = "grab"\ndetail = "long"', "'detail' means nothing with 'grab'"),
        ('[[expect]]\nnever = "half_time"\nside = "home"', "'side' means nothing with 'half_time'"),
        ('[[expect]]\nnever = "shootout_won"\ndetail = "cointoss"', "'coin_toss'"),
        (ROBOT + '[[expect]]\nnever = "kickoff"\nby = "home2"', "'by' means nothing with 'kickoff'"),
        (ROBOT + '[[expect]]\nnever = "goal"\nby = ""', "unknown robot in 'by'"),
        (ROBOT + '[[expect]]\nnever = "near_ball"\nwho = "home"\nwithin = 1\ncount = 2', "names only 1"),
    ],
)
def test_a_mistake_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"case.toml: .*{message}"):
        load(tmp_path, text)
