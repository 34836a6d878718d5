"""Every built-in team plays, in every league."""

import pytest

import simsoccer
from simsoccer.core.files import shipped_names
from simsoccer.onboard.teams import builtin_teams

HOME = {
    "austin2003": "aibo2003",
    "uppsala2004": "aibo2003",
    "cmu1999": "aibo1999",
    "austin2009": "nao2009",
    "playmaker": "nao2025",
}
PLAYING = [name for name in builtin_teams() if name != "idle"]


def attack(tmp_path, team, league, expected, seeds):
    """A keeper and two field players, with the ball in the other half."""
    robots = {1: [-1.2, 0.0], 2: [-0.1, 0.3], 3: [-0.6, -0.5]}
    (tmp_path / "attack.toml").write_text(
        f'league = "{league}"\nseconds = 120\nball.position = [0.6, [-0.2, 0.2]]\n'
        + "".join(f'[[robots]]\nside = "home"\nnumber = {n}\nposition = {at}\n' for n, at in robots.items())
        + f"[[expect]]\n{expected}"
    )
    return simsoccer.run_scenario(tmp_path / "attack.toml", team=team, seeds=seeds)


@pytest.mark.parametrize("team", PLAYING)
def test_it_scores_in_its_own_league(tmp_path, team):
    result = attack(tmp_path, team, HOME.get(team, "aibo2006"), 'eventually = "goal"\nside = "home"', 3)
    assert result.pass_rate > 0.6, result.summary()


@pytest.mark.parametrize("league", shipped_names("leagues"))
@pytest.mark.parametrize("team", PLAYING)
def test_it_moves_the_ball_upfield_with_skills_that_the_robot_has(tmp_path, capsys, team, league):
    attack(tmp_path, team, league, 'eventually = "in_region"\nx = [0.9, 5]', 1).assert_passed()
    assert "Warning" not in capsys.readouterr().err


def test_idle_stays_where_it_is_and_so_fails_that_test(tmp_path):
    assert not attack(tmp_path, "idle", "aibo2006", 'eventually = "in_region"\nx = [0.9, 5]', 1).passed
    attack(
        tmp_path,
        "idle",
        "aibo2006",
        'always = "in_region"\nwho = "home2"\nx = [-0.11, -0.09]\nbefore = 20',
        1,
    ).assert_passed()
