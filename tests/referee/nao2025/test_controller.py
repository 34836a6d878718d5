"""What the GameController tells, and when; and the radio's budget."""

import pytest

from tests.referee.nao2025.table import CUP, SHIELD, NaoTable
from tests.referee.table import both_ways


def whistled(side="home", half=1, **options):
    table = NaoTable(side, half, state="set", **options)
    table.run_until("playing")
    return table


@both_ways
@pytest.mark.parametrize(("league", "seconds", "then"), [(SHIELD, 35, "ready"), (CUP, 45, "set")])
def test_ready_is_told_late(side, half, league, seconds, then):
    table = NaoTable(side, half, league=league, state="standby")
    table.run_until("ready")
    assert (table.told("us2").state, table.told("us2").kicking) == ("standby", "us")
    assert table.until(lambda: table.told("us2").state != "standby") == seconds
    assert (table.told("us2").state, table.told("us2").secondary_seconds) == (then, 45 - seconds)


@both_ways
@pytest.mark.parametrize("taken", [False, True])
def test_playing_is_told_15_seconds_late_even_if_the_ball_is_free(side, half, taken):
    table = whistled(side, half)
    whistle, before = table.referee.time, table.told("us2")
    if taken:
        table.kick("us2", 1.0, 0.0)
    table.run(12)
    assert table.told("us2") == before
    assert (before.state, before.kicking, before.seconds_left) == ("set", "us", 600)
    table.until(lambda: table.told("us2").state == "playing")
    assert table.referee.time - whistle == pytest.approx(15)
    assert (table.told("us2").kicking, table.told("us2").seconds_left) == (None, 585)


@both_ways
def test_a_goal_is_whistled_at_once_and_told_15_seconds_late(side, half):
    table = NaoTable(side, half)
    table.shoot("us2")
    assert (table.last("whistle"), table.score_line, table.board.state) == ((None, "goal"), (1, 0), "ready")
    table.run(14)
    told = table.told("us2")
    assert (told.state, told.our_score, told.kicking) == ("playing", 0, None)
    assert told.seconds_left == table.board.seconds_left == 585
    table.run(1)
    told = table.told("us2")
    assert (told.state, told.our_score, told.kicking, told.secondary_seconds) == ("ready", 1, "them", 30)


def test_a_goal_during_a_pretended_set_shows_playing_and_still_hides_the_goal():
    table = whistled()
    table.kick("us2", 1.0, 0.0)
    table.shoot("us3")
    assert (table.told("us2").state, table.told("us2").our_score) == ("playing", 0)
    assert table.until(lambda: table.told("us2").our_score) == 15


def dives_at_the_ball(table):
    table.put("us3", 1.0, 0.5, motion="dive_left")
    table.step(touches=["us3"])


@pytest.mark.parametrize(
    ("happens", "ends"),
    [
        (lambda table: table.put_out("us2", 1.0, 3), True),
        (dives_at_the_ball, True),
        (lambda table: table.push("us3", "them2", 1.1, 0.3), True),  # with a free kick
        (lambda table: table.push("us3", "them2", 1.1, 2.0), False),
        (lambda table: table.penalize("us3", "pick_up"), False),
        (lambda table: table.referee.count_message(0, 129), False),
    ],
)
def test_only_what_is_impossible_in_set_ends_its_pretence(happens, ends):
    table = whistled()
    table.kick("us2", 1.0, 0.0)
    happens(table)
    table.step()
    assert table.told("us2").state == ("playing" if ends else "set")
    assert table.told("them2").their_penalized == ((3,) if table.penalized else ())


def test_a_penalty_stands_still_in_a_pretended_set_and_its_end_gives_the_game_away():
    table = NaoTable()
    table.penalize("us2", "pick_up")
    table.run(35)
    table.obey(table.referee.restart("home", table.world))
    table.run_until("playing")
    left = table.seconds("us2")
    table.run(3)
    assert table.told("us2").penalty_seconds == left == table.seconds("us2") + 3
    table.until(lambda: not table.penalized)
    assert table.told("us2").state == "playing"


def test_pushing_ends_a_pretended_standby():
    table = NaoTable(state="standby")
    table.run_until("ready")
    table.push("us3", "them2", 1.1, 2.0)
    assert table.told("us2").state == "ready"


@both_ways
@pytest.mark.parametrize("kind", ["kick_in", "penalty_kick"])
def test_the_champions_cup_hides_who_kicks_and_the_referee_points_for_5_seconds(side, half, kind):
    for league, kicking, gesture in ((SHIELD, "us", False), (CUP, None, True)):
        table = NaoTable(side, half, league=league)
        table.put_ball(3.0, 1.4)
        table.put_out("them2", 1.0, 3) if kind == "kick_in" else table.push("them2", "us2", 3.1, 1.0)
        told = table.told("us2")
        assert (told.set_play, told.kicking, told.our_kickoff) == (kind, kicking, not gesture)
        assert table.board.gesture == (table.them if gesture else None)
        assert table.until(lambda table=table: not table.board.gesture) == pytest.approx(5 * gesture, abs=0.1)


def test_the_champions_cup_tells_who_kicks_off():
    assert NaoTable(league=CUP, state="ready").told("them2").kicking == "them"


@both_ways
@pytest.mark.parametrize(("sizes", "breach"), [([128] * 1201, "too_many"), ([1, 129], "too_long")])
def test_one_message_too_many_or_too_long_sets_the_score_to_0_for_good(side, half, sizes, breach):
    table = NaoTable(side, half, score=(2, 2))
    for size in sizes[:-1]:
        table.referee.count_message(table.index["us2"], size)
    table.run(0.1)
    assert table.score_line == (2, 2)
    assert (table.told("us3").messages_left, table.told("them3").messages_left) == (1201 - len(sizes), 1200)
    table.referee.count_message(table.index["us4"], sizes[-1])
    table.step()
    assert (table.score_line, table.last("radio_breach")) == ((0, 2), ("us", breach))
    table.shoot("us2")
    assert (table.score_line, table.set_play) == ((0, 2), ("kickoff", "them"))


def test_a_breach_shows_even_while_the_news_is_withheld():
    table = whistled(score=(2, 1))
    table.referee.count_message(table.index["us2"], 129)
    table.step()
    told = table.told("us2")
    assert (told.state, told.our_score, told.their_score) == ("set", 0, 1)


def test_messages_count_from_standby_on_but_not_in_initial_or_a_shoot_out():
    table, counted = NaoTable(half=2, state="initial", half_seconds=1, shootout=True, us=[2], them=[1]), {}
    while not table.referee.finished:
        board, moment = table.board, "shootout" if table.board.shootout else table.board.state
        if moment not in counted:
            table.referee.count_message(0, 10)
            table.run(0.1)
            counted[moment] = board.messages_left[0] - table.board.messages_left[0]
        table.step()
    assert counted == {"initial": 0, "standby": 1, "ready": 1, "set": 1, "playing": 1, "shootout": 0}
