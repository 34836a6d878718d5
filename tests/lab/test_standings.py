from types import SimpleNamespace

from simsoccer.lab.games import Game
from simsoccer.lab.standings import Row, Standings


def game(home, away, ours, theirs, winner=None):
    winner = winner or (None if ours == theirs else "home" if ours > theirs else "away")
    return Game(1, 1, home, away, 0, "played", SimpleNamespace(score=(ours, theirs), winner=winner))


def rows(teams, *games):
    standings = Standings(teams)
    for each in games:
        standings.add(each)
    return standings.rows()


def test_a_win_is_three_points_and_a_draw_one():
    assert rows("abc", game("a", "b", 0, 2), game("b", "a", 1, 1)) == [
        Row("b", played=2, won=1, drawn=1, goals_for=3, goals_against=1, points=4),
        Row("a", played=2, drawn=1, lost=1, goals_for=1, goals_against=3, points=1),
        Row("c"),
    ]


def test_level_teams_are_ranked_by_difference_then_goals_then_entry():
    games = [game("a", "z", 1, 0), game("b", "z", 1, 0), game("c", "z", 5, 4), game("d", "z", 2, 0)]
    assert [row.team for row in rows("zbacd", *games)] == list("dcbaz")


def test_a_shootout_gives_the_win_but_no_goals():
    assert rows("ab", game("a", "b", 0, 0, winner="away"))[0] == Row("b", played=1, won=1, points=3)


def test_a_game_without_a_result_counts_for_nobody():
    assert rows("ab", Game(1, 1, "a", "b", 0, "hung", None)) == [Row("a"), Row("b")]


def test_a_game_against_itself_counts_once_from_the_home_side():
    assert rows("aa", game("a", "a", 1, 2)) == [Row("a", played=1, lost=1, goals_for=1, goals_against=2)]
