from itertools import islice

import pytest

from simsoccer.core.errors import InputError
from simsoccer.lab.tournament.plan import load_entrants, read_plan
from simsoccer.lab.tournament.schedule import bracket, fixtures, pairings


def games(*arguments):
    return [(each.home + each.away, each.seed) for each in islice(fixtures(*arguments), 20)]


def test_a_pair_shares_a_seed_unless_a_team_meets_itself():
    assert games(pairings("ab"), 4, 7) == [("ab", 7), ("ba", 7), ("ab", 8), ("ba", 8)]
    assert games(pairings("aa"), 3, 7) == [("aa", 7), ("aa", 8), ("aa", 9)]


def test_more_games_only_add_to_the_end():
    assert games(pairings("abc"), None, 0)[:9] == games(pairings("abc"), 3, 0)


def test_no_two_teams_meet_twice():
    assert pairings("aab") == [("a", "a"), ("a", "b")]
    assert pairings("a", against="bcb") == [("a", "b"), ("a", "c")]


def test_the_first_teams_get_the_byes_and_are_kept_apart():
    assert bracket("abcde") == ["a", None, "d", "e", "b", None, "c", None]


def test_paths_start_from_the_file_and_arguments_overrule_it(tmp_path):
    path = tmp_path / "cup.toml"
    path.write_text(
        "teams = ['idle', {name = 'B', team = 'b.toml'}]\nleague = 'x/l.toml'\ngames = 4\nhalf = 9"
    )
    (tmp_path / "b.toml").write_text("base = 'idle'")
    plan, file = read_plan([path], {"games": 6, "half": None})
    assert (plan.games, plan.half, plan.league) == (6, 9, str(tmp_path / "x/l.toml"))
    assert list(load_entrants(plan.teams, 5, file)) == ["idle", "B"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("teams = ['idle']", "at least two"),
        ("base = 'idle'", "is one team"),
        ("teams = ['idle', 'chaser']\ngamse = 2", "Did you mean 'games'"),
        ("teams = ['idle', 'chaser']\ngames = 0", "'games' is 0"),
        ("teams = ['idle', 'idle']\nformat = 'knockout'", "each team once"),
        ("teams = ['idle', 'chasr']", "Did you mean 'chaser'"),
        ("teams = ['idle', {name = 'idle', team = 'chaser'}]", "two teams"),
    ],
)
def test_a_wrong_file_is_named_with_the_mend(tmp_path, text, words):
    (tmp_path / "cup.toml").write_text(text)

    def read():
        plan, file = read_plan([tmp_path / "cup.toml"], {})
        load_entrants(plan.teams, 5, file)

    with pytest.raises(InputError, match=f"cup.toml.*{words}"):
        read()


@pytest.mark.parametrize("name", ["knockout", "Round-Robin", "side-bias"])
def test_shipped_tournaments_load_by_name(name):
    plan, file = read_plan([name], {})
    assert load_entrants(plan.teams, 5, file)
