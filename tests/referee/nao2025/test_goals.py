"""Which goals count. The numbered examples are the rule book's, with "us" for its red team."""

from math import pi

import pytest

from tests.referee.nao2025.table import FALLBACK, SHIELD, NaoTable, changed
from tests.referee.nao2025.test_set_plays import penalty_kick
from tests.referee.table import both_ways


def dribble(table, who):
    x, y = table.ball_at
    table.put(who, x - 0.15, y, forward=0.2)
    table.step(touches=[who])
    table.put_ball(x + 0.3, y)
    table.put(who, x - 0.6, y)
    table.run(1)


def play(table, script):
    """Each word is a step: a robot's kick, or what the word says."""
    for word in script.split():
        action, _, who = word.rpartition(":")
        x, y = table.ball_at
        if word == "wait":
            table.until(lambda: table.set_play is None)
        elif word == "deflected":
            table.shoot("us2", off="them3")
        elif word == "parried":
            table.put("them1", 4.3, 0.0, pi, motion="squat")
            table.shoot("us2", off="them1")
        elif action == "dribble":
            dribble(table, who)
        elif action in ("score", "own"):
            table.shoot(who, end=1 if who.startswith("us") == (action == "score") else -1)
        elif action == "tap":
            table.put(who, x - 0.2, y)
            table.kick(who, x + 0.2, y)
        else:
            table.kick(who, x + 1.0, y)


def verdict(table):
    if table.score_line != (0, 0):
        return table.score_line
    assert table.set_play[0] == "goal_kick"
    assert (abs(table.ball_at[0]), table.ball_at[1]) == pytest.approx((3.9, 1.1))
    return f"goal kick for {table.set_play[1]}"


def free_kick(side, half, kicker, league=SHIELD):
    table = NaoTable(side, half, league=league, kicker=kicker, set_play="pushing_free_kick")
    table.step()
    return table


@both_ways
@pytest.mark.parametrize(
    ("kicker", "script", "expected"),
    [
        pytest.param("us", "us2 score:us3", (1, 0), id="1"),
        pytest.param("us", "deflected", "goal kick for them", id="2"),
        pytest.param("us", "us2 them2 score:us2", "goal kick for them", id="3"),
        pytest.param("us", "dribble:us2 dribble:us2 score:us2", "goal kick for them", id="4"),
        pytest.param("us", "us2 score:them2", "goal kick for us", id="5"),
        pytest.param("them", "wait score:us2", (1, 0), id="7"),
        pytest.param("them", "wait us2 score:us2", "goal kick for them", id="8"),
        pytest.param("them", "wait us2 score:us3", (1, 0), id="9"),
        pytest.param("them", "wait us2 them5 score:us2", "goal kick for them", id="10"),
        pytest.param("them", "wait them5 score:us2", "goal kick for them", id="11"),
        ("us", "score:us2", "goal kick for them"),
        ("us", "wait score:us2", "goal kick for them"),
        ("us", "parried", "goal kick for them"),
        ("us", "us3 parried", (1, 0)),
        ("us", "dribble:us2 score:us3", (1, 0)),
        ("us", "us2 them2 us3 them2 score:us3", (1, 0)),
        ("us", "us2 them2 score:them3", (0, 1)),
        ("us", "own:us2", (0, 1)),
        ("us", "us2 own:them2", (1, 0)),
    ],
)
def test_a_goal_needs_plays_by_two_robots_of_the_team(side, half, kicker, script, expected):
    table = free_kick(side, half, kicker)
    play(table, script)
    assert verdict(table) == expected


@both_ways
def test_example_6_the_rebound_of_a_penalty_kick_is_indirect(side, half):
    for second, expected in (("us2", "goal kick for them"), ("us3", (1, 0))):
        table = penalty_kick(side, half)
        table.run_until("playing")
        table.kick("us2", 4.2, 0.0, stops=False)
        table.put("them1", 4.5, 0.0, pi, motion="squat")
        table.step(touches=["them1"])
        table.shoot(second)
        assert verdict(table) == expected


@both_ways
@pytest.mark.parametrize(
    ("script", "expected"),
    [
        pytest.param("us2 score:us3", (1, 0), id="1"),
        pytest.param("deflected", "goal kick for them", id="2"),
        pytest.param("us2 them2 score:us2", (1, 0), id="3"),
        pytest.param("dribble:us2 score:us2", (1, 0), id="4"),
        ("us2 score:them2", (0, 1)),
    ],
)
def test_in_fallback_mode_the_same_robot_may_play_again(side, half, script, expected):
    table = free_kick(side, half, "us", FALLBACK)
    play(table, script)
    assert verdict(table) == expected


@pytest.mark.parametrize(
    ("script", "waits"), [("tap:us2 tap:us2", True), ("tap:us2 tap:them2 tap:us2", False)]
)
def test_in_fallback_mode_a_robot_has_to_part_with_the_ball_first(script, waits):
    table = free_kick("home", 1, "us", FALLBACK)
    play(table, script)
    assert table.board.indirect == (waits, False)


@both_ways
@pytest.mark.parametrize(
    ("league", "expected"),
    [
        (SHIELD, "goal kick for them"),
        (FALLBACK, (1, 0)),
        (changed(SHIELD, "set_plays", indirect="none"), "goal kick for them"),  # by `kickoff.direct_goal`
    ],
)
def test_a_kick_off_is_direct_only_in_fallback_mode(side, half, league, expected):
    table = NaoTable(side, half, league=league, state="set")
    table.run_until("playing")
    table.shoot("us2")
    assert verdict(table) == expected


@pytest.mark.parametrize("forward", [0.0, 0.25])
def test_a_shot_that_bounces_off_a_team_mate_is_still_direct(forward):
    table = free_kick("home", 1, "us")
    table.put("us3", 4.25, 0.35, forward=forward)
    table.shoot("us2", off="us3")
    assert table.last("no_goal") == ("us", "not_indirect")


@both_ways
def test_a_ball_off_a_fallen_robot_scores_only_against_its_own_team(side, half):
    for who, expected in (("us3", "goal kick for them"), ("them3", (1, 0))):
        table = NaoTable(side, half)
        table.put(who, 4.0, 0.6, fallen=2)
        table.shoot("us2", off=who)
        assert (verdict(table), table.penalized) == (expected, {})


@both_ways
def test_an_own_goal_needs_an_opponent_on_the_field(side, half):
    table = NaoTable(side, half)
    for number in range(1, 6):
        table.penalize(f"them{number}", "pick_up")
    table.shoot("us2", end=-1)
    assert (verdict(table), table.last("no_goal")) == ("goal kick for us", ("them", "no_opponent"))


@both_ways
@pytest.mark.parametrize(("ours", "ends"), [(10, False), (11, True)])
def test_a_lead_of_10_ends_the_match_and_is_told_at_once(side, half, ours, ends):
    table = NaoTable(side, half, score=(ours, 2) if side == "home" else (2, ours))
    table.shoot("us2")
    assert (table.referee.finished, table.told("us2").state) == (ends, "finished" if ends else "playing")
    if ends:
        assert (table.referee.winner, table.last("full_time")) == (side, (None, "mercy"))
