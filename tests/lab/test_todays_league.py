"""Tournaments and environments in a league that has a base, divisions and other keepers."""

from pathlib import Path

import gymnasium
import pytest

import simsoccer
import simsoccer.envs
from tests.lab.small import table

TALKER = str(Path(__file__).parents[1] / "referee/nao2025/scenarios/talker.py")
HASTY = """base = "nao2025"
team = "idle"
rules.standby.seconds = [0, 0]
rules.kickoff = { ready_seconds = 1, set_seconds = 0.5, longest_set_seconds = false }
rules.signals.playing_delay = 0
"""


@pytest.fixture
def league(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/first.toml").write_text(HASTY)
    (tmp_path / "lab/mine.toml").write_text('base = "first.toml"\nradio.budget = 50')
    return str(tmp_path / "lab/mine.toml")


def test_a_tournament_keeps_its_league_and_keepers_and_shows_the_new_figures(league, tmp_path):
    out, options = tmp_path / "out", {"league": league, "players": 2, "keepers": (2, 1), "half": 1}
    simsoccer.tournament(TALKER, "idle", games=2, out=out, workers=1, **options)
    row = table(out)[0]
    alone = simsoccer.play(row["home"], row["away"], seed=int(row["seed"]), view="none", **options)
    assert row["digest"] == alone.digest
    assert [event.kind for event in alone.events].count("radio_breach") == 1
    for side, stats in alone.stats.items():
        assert (row[f"{side}_messages"], row[f"{side}_passes_completed"]) == (str(stats.messages), "0")
    assert "Passes completed" in (out / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("keepers", "learner"), [((1, 1), "home3"), ((3, 1), "home2")])
def test_an_environment_has_the_leagues_team_and_trains_a_field_player(league, keepers, learner):
    with gymnasium.make("simsoccer/Match-v0", league=league, players=3, keepers=keepers, half=1) as env:
        env.reset(seed=0)
        game = env.unwrapped._game
        assert (game.names, game.episode.match.header.teams) == ([learner], ("idle + learner", "idle"))
        assert game.episode.match.frame.board.keepers == keepers
        for _ in range(30):
            if env.step(env.action_space.sample())[2]:
                break
        assert game.episode.match.finished


def test_the_keepers_drill_is_laid_out_for_the_large_field(league):
    """A keeper that stands still lets some of its shots in."""
    with gymnasium.make("simsoccer/Keeper-v0", league=league, observations="truth", frames=300) as env:
        saved = []
        for seed in range(8):
            env.reset(seed=seed)
            saved.append(env.step(0 * env.action_space.sample())[4]["is_success"])
    assert 0 < sum(saved) < 7


def test_every_robot_can_learn_through_both_halves_and_a_shoot_out(league):
    game = simsoccer.envs.parallel_env(
        league=league, players=2, keepers=(2, 1), half=1, shootout=True, frames=150
    )
    game.reset(seed=0)
    while game.agents:
        infos = game.step({name: 0 * game.action_space(name).sample() for name in game.agents})[4]
    game.close()
    assert sum(info["is_success"] for info in infos.values()) == 2


def test_a_league_whose_team_does_not_exist_is_named(tmp_path):
    (tmp_path / "odd.toml").write_text('base = "aibo2006"\nname = "odd"\nteam = "champoin"')
    with pytest.raises(simsoccer.InputError, match=r"league odd: in 'team'.*champion"):
        simsoccer.play(league=tmp_path / "odd.toml", view="none")
