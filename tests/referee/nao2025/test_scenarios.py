"""The referee with real physics, through scenario files."""

from pathlib import Path

import pytest

import simsoccer
from simsoccer.match.scenarios.capture import save_situation
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.simulation.simulation import Simulation

FOLDER = Path(__file__).with_name("scenarios")
ROBOT = '[[robots]]\nside = "{}"\nnumber = 2\nteam = "idle"\nposition = [1, {}]\n'


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_scenario(path):
    simsoccer.run_scenario(path).assert_passed()


def scenario(folder, text):
    (folder / "case.toml").write_text(text)
    return Scenario(folder / "case.toml")


def test_robots_know_where_they_start_on_a_symmetric_field_unless_the_file_says_not(tmp_path):
    def starts(top, own=""):
        text = top + "\n" + ROBOT.format("home", 1) + ROBOT.format("away", -1) + own
        return [
            each.start and (each.start.x, each.start.y)
            for each in scenario(tmp_path, text).fixture(0).assignments()
        ]

    assert starts('league = "nao2025"') == [(1, 1), (-1, 1)]
    assert starts('league = "nao2025"\ngame.half = 2', "knows_pose = false") == [(-1, -1), None]
    assert starts('league = "nao2025"\nknows_pose = false', "knows_pose = true") == [None, (-1, 1)]
    assert starts('league = "aibo2006"') == [None, None]


def test_a_saved_situation_keeps_its_set_play_and_keepers(tmp_path):
    text = 'league = "nao2025"\nball.position = [1, 3]\n'
    text += '[game]\nset_play = "kick_in"\nkickoff = "away"\nkeepers = [2, 4]\n'
    fixture = scenario(tmp_path, text + ROBOT.format("home", 1)).fixture(0)
    game = Scenario(save_situation(fixture.header(), Simulation.of(fixture.setup).step(), tmp_path)).file.game
    assert (game.set_play, game.kickoff, game.keepers) == ("kick_in", "away", (2, 4))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('game.set_play = "kick_in"', "aibo2006 has no kick_in"),
        ('game.state = "standby"', "aibo2006 has no standby"),
        ('league = "nao2025"\ngame.set_play = "penalty_kick"', 'Give state = "set"'),
        ('league = "nao2025"\ngame.set_play = "kick_in"\nball.position = [0, 3.3]', "is out"),
        ('league = "nao2025"\ngame.set_play = "kick_in"\nball.velocity = [1, 0]', "lies still"),
        ('league = "nao2025"\nplayers = 3\ngame.keepers = [4, 1]', "in 'game'.*number 4, but a team has 3"),
    ],
)
def test_a_game_that_cannot_be_is_refused(tmp_path, text, complaint):
    with pytest.raises(simsoccer.InputError, match=complaint):
        scenario(tmp_path, text)
