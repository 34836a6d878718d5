"""The team for today's league, and what every `SoccerAgent` does there."""

import pytest

import simsoccer
from simsoccer.core.files import shipped_folder

SET_PLAYS = sorted((shipped_folder("scenarios") / "set-plays").glob("*.toml"))


def league_with(tmp_path, text=""):
    """With a short standby, which saves time."""
    (tmp_path / "league.toml").write_text(f'base = "nao2025"\nrules.standby.seconds = [2, 3]\n{text}')
    return tmp_path / "league.toml"


@pytest.mark.parametrize("scenario", SET_PLAYS, ids=lambda path: path.stem)
def test_each_plan_works_and_standing_still_does_not(scenario):
    result = simsoccer.run_scenario(scenario, team="playmaker", seeds=3)
    assert result.pass_rate > 0.6, result.summary()
    assert not simsoccer.run_scenario(scenario, team="idle", seeds=1).passed


@pytest.mark.parametrize("players", [5, 7])
def test_it_walks_in_on_the_gesture_and_kicks_off_on_the_whistle(tmp_path, players):
    league = league_with(tmp_path)
    with simsoccer.Match("playmaker", "playmaker", league=league, players=players, keepers=(3, 2)) as match:
        while match.frame.board.state != "playing":
            match.step()
        for side, keeper in ((0, 3), (players, 2)):
            roles = [belief.role for belief in match.frame.beliefs[side : side + players]]
            assert roles[keeper - 1] == "keeper"
            assert len(set(roles)) == players
        result = match.run(until=match.frame.time + 8)  # The packets still say set.
    assert [event.detail for event in result.events if event.kind == "ball_free"] == ["played"]
    assert not [event for event in result.events if event.kind in ("penalty", "fault")]


@pytest.mark.parametrize("team", ["champion", "austin2009", "chaser"])
def test_older_teams_keep_to_the_restarts(team):
    for name in "their-free-kick", "our-penalty-kick":
        runs = simsoccer.run_scenario(SET_PLAYS[0].with_stem(name), team=team, seeds=2).runs
        assert not [event for run in runs for event in run.events if event.kind == "penalty"]


@pytest.mark.parametrize("team", ["playmaker", "champion", "austin2003", "uppsala2004"])
def test_a_team_keeps_to_a_budget_that_is_far_smaller(tmp_path, team):
    league = league_with(tmp_path, "radio = { budget = 40, max_bytes = 48 }\n")
    result = simsoccer.play(team, "idle", league=league, players=3, half=15)
    assert 10 < result.stats["home"].messages <= 40
    assert "radio_breach" not in [event.kind for event in result.events]


@pytest.mark.parametrize("team", ["playmaker", "chaser"])
def test_a_shootout_is_won_against_an_empty_goal(tmp_path, team):
    options = {"league": league_with(tmp_path), "players": 2, "half": 1, "shootout": True}
    result = simsoccer.play(team, "idle", **options)
    assert result.winner == "home"
    assert result.shootout[1] == 0


TALKER = """
from simsoccer import Vec2
from simsoccer.agents.skills import Action
from simsoccer.agents.soccer_agent import SoccerAgent, TeamMessage

class Meet(TeamMessage, frozen=True):
    place: Vec2
    word: str

class Talker(SoccerAgent):
    Messages = (Meet,)

    def play(self, world):
        if world.number == 2 and round(30 * world.time) % 30 == 0:
            self.send(Meet(Vec2(1.5, -2.0), WORD))
        return Action()

    def hear(self, world, sender, message):
        self.role = f"{sender} {message.word} {message.place.x}"
"""


def talk(tmp_path, league, word):
    (tmp_path / "talker.py").write_text(TALKER.replace("WORD", repr(word)))
    (tmp_path / "talk.toml").write_text(
        f'league = "{league}"\nseconds = 4\n'
        + "".join(f'[[robots]]\nside = "home"\nnumber = {n}\nposition = [-1, {n - 2}]\n' for n in (2, 3))
        + f'[[expect]]\neventually = "role"\nwho = "home3"\nrole = "2 {word} 1.5"\n'
    )
    return simsoccer.run_scenario(tmp_path / "talk.toml", team=tmp_path / "talker.py", seeds=1)


@pytest.mark.parametrize("league", ["nao2025", "aibo2006"])
def test_a_typed_message_reaches_a_teammate(tmp_path, league):
    talk(tmp_path, league, "here").assert_passed()


def test_a_message_that_is_too_long_is_held_back_with_a_warning(tmp_path, capfd):
    result = talk(tmp_path, "nao2025", "long" * 40)
    assert not result.passed
    assert "radio_breach" not in [event.kind for event in result.runs[0].events]
    assert "does not fit this league's radio" in capfd.readouterr().err


@pytest.mark.parametrize("moment", ["ball-lost", "keeper-beaten", "nobody-behind"])
def test_it_holds_in_moments_in_which_it_once_conceded(moment):
    simsoccer.run_scenario(f"conceded/{moment}", seeds=12).assert_passed()
