"""League files that have a base, divisions, or `false` for a rule."""

import pytest
from msgspec.structs import replace

from simsoccer import InputError
from simsoccer.core.league_files import league_toml, load_league


@pytest.fixture
def write(tmp_path):
    def write(text, name="mine.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("players", "ready_delay", "pointing", "indirect"),
    [
        (None, 35, None, "two_robots"),
        (2, 35, None, "second_play"),
        (3, 35, None, "two_robots"),
        (6, 45, 5, "two_robots"),
        (7, 45, 5, "two_robots"),
    ],
)
def test_the_size_of_team_picks_the_division_also_through_a_base(
    write, players, ready_delay, pointing, indirect
):
    league = load_league("nao2025", players=players)
    signals = league.rules.signals
    assert (signals.ready_delay, signals.pointing_seconds) == (ready_delay, pointing)
    assert league.rules.set_plays.indirect == indirect
    assert load_league(write('base = "nao2025"'), players=players) == league


def test_a_file_changes_only_what_it_names_through_any_chain_of_bases(write):
    write('base = "aibo2006"\nrobot = "dog.toml"\nball.deceleration = 0.5', "lab/first.toml")
    write('base = "ers7"', "lab/dog.toml")
    league = load_league(write('BASE = "lab/first.toml"\n[Rules]\nHalf_Seconds = 60'))
    usual = load_league("aibo2006")
    assert league.robot.endswith("lab/dog.toml")
    assert replace(league, robot="ers7") == replace(
        usual, ball=replace(usual.ball, deceleration=0.5), rules=replace(usual.rules, half_seconds=60)
    )


def test_a_file_overrules_its_bases_divisions_and_its_own_replace_them(write):
    signals = load_league(
        write('base = "nao2025"\nrules.players = 7\nrules.signals.ready_delay = 3')
    ).rules.signals
    assert (signals.ready_delay, signals.pointing_seconds) == (3, 5)
    path = write('base = "nao2025"\n[[divisions]]\nplayers = [3]\nradio.budget = false')
    assert load_league(path, players=3).radio.budget is None
    assert load_league(path, players=7) == load_league("nao2025")
    assert load_league(write('base = "nao2025"\ndivisions = false'), players=7) == load_league("nao2025")


def test_false_drops_a_rule_and_turns_a_switch_off(write):
    text = 'base = "nao2025"\n[rules]\nsignals = false\nstandby = false\nball_stop = false\n'
    text += "fouls.inactive_seconds = false"
    rules = load_league(write(text), players=7).rules
    assert (rules.signals, rules.standby, rules.fouls.inactive_seconds) == (None, None, None)
    assert (rules.ball_stop, rules.clock_stops, rules.kickoff.direct_goal) == (False, False, False)


@pytest.mark.parametrize("players", [2, 5, 7])
def test_a_league_is_sent_as_one_file_that_means_the_same(write, players):
    path = write('base = "nao2025"\nradio.budget = false\nrules.signals.goal_delay = 1')
    sent = write(league_toml(path), "far/league.toml")
    assert "base" not in sent.read_text()
    assert load_league(sent, players=players) == load_league(path, players=players)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('base = "mine.toml"', "is its own 'base'"),
        ('base = "nao2052"', "in 'base'.*nao2025"),
        ("base = 2025", "'base' must be a league's name"),
        ('base = "nao2025"\nrules.standbye = false', "standbye.*standby"),
        ('base = "nao2025"\nrules.half_seconds = false', "half_seconds"),
        ('base = "nao2025"\nrules.fouls = false', "belong together"),
        ('base = "nao2025"\nrules.standby = true', "standby"),
        ('base = "nao2025"\ndivisions = 3', "divisions"),
        ('base = "nao2025"\n[[divisions]]\nradio.budget = 1', r"divisions\[1\].*'players' is missing"),
        ('base = "nao2025"\n[[divisions]]\nplayers = [8]', r"divisions\[1\].*players"),
        ('base = "nao2025"\n[[divisions]]\nplayers = [1]\nradio.budget = -1', r"divisions\[1\].*budget"),
        ('base = "nao2025"\ndivisions = [{players = [1]}, {players = [1, 2]}]', r"divisions\[2\].*earlier"),
    ],
)
def test_a_mistake_is_named(write, text, complaint):
    with pytest.raises(InputError, match=f"mine.toml.*{complaint}"):
        load_league(write(text))
