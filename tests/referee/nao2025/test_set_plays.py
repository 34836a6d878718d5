"""Free kicks and the penalty kick."""

from math import pi

import pytest

from simsoccer.core.geometry import Vec2
from tests.referee.nao2025.table import NaoTable
from tests.referee.table import both_ways


@both_ways
@pytest.mark.parametrize("y", [1, -1])
@pytest.mark.parametrize(
    ("by", "over", "set_play", "spot"),
    [
        ("us2", (2.0, 3), ("kick_in", "them"), (2.0, 3)),
        ("them2", (2.0, 3), ("kick_in", "us"), (2.0, 3)),
        ("us2", (-3.7, 3), ("kick_in", "them"), (-3.7, 3)),
        ("us2", (4.5, 2), ("goal_kick", "them"), (3.9, 1.1)),
        ("them2", (-4.5, 0.9), ("goal_kick", "us"), (-3.9, 1.1)),
        ("them1", (4.5, 0.9), ("corner_kick", "us"), (4.5, 3)),
        ("us1", (-4.5, 2), ("corner_kick", "them"), (-4.5, 3)),
    ],
)
def test_a_ball_that_goes_out_gives_a_free_kick_for_30_seconds(side, half, y, by, over, set_play, spot):
    table = NaoTable(side, half)
    table.put_out(by, over[0], y * over[1])
    assert (table.board.state, table.set_play, table.board.secondary_seconds) == ("playing", set_play, 30)
    assert table.ball_at == pytest.approx((spot[0], y * spot[1]))
    assert (table.told("us3").set_play, table.told("us3").kicking) == set_play
    assert not table.seen("whistle")
    table.put("them1", 4.3, -y * 0.5)
    assert table.until(lambda: table.set_play is None) == 30
    assert (table.last("ball_free"), table.told("us3").kicking) == ((set_play[1], "time"), None)


def test_a_ball_that_still_overlaps_the_line_is_in():
    table = NaoTable()
    table.roll((0.0, 2.9), (0.0, 3.07), (4.57, 2.0), by="us2")
    assert table.events == []


def kick_in(side="home", half=1):
    """Ours, at (0, 3)."""
    table = NaoTable(side, half)
    table.put_out("them2", 0.0, 3)
    return table


@both_ways
def test_opponents_have_10_seconds_to_withdraw_to_75_centimetres(side, half):
    table = kick_in(side, half)
    table.put("them2", 0.7, 3.0)
    table.put("them3", 0.0, 2.24)
    table.put("us2", -0.3, 3.0)
    assert table.until_penalized("them2") == pytest.approx(10, abs=0.15)
    assert (table.penalized, table.seconds("them2")) == ({"them2": "illegal_position"}, 45)


@pytest.mark.parametrize("was_near", [False, True])
def test_an_opponent_that_walks_up_to_the_ball_is_called_at_once(was_near):
    table = kick_in()
    table.put("them2", 0.5 if was_near else 2.0, 3.0)
    table.run(3)
    table.put("them2", 1.0, 3.0)
    table.run(1)
    table.put("them2", 0.6, 3.0)
    assert table.until_penalized("them2") <= 0.1


def test_a_robot_that_gets_up_or_returns_beside_the_ball_has_its_own_10_seconds():
    table = NaoTable()
    table.put("them2", 1.0, 1.0)
    table.penalize("them2", "pick_up")
    table.run(30)
    table.put_out("them3", 3.2, 3)
    table.until(lambda: not table.penalized)
    assert table.until_penalized("them2") == pytest.approx(10, abs=0.2)
    table = kick_in()
    table.put("them2", 0.5, 3.0, fallen=2, motion="get_up")
    table.run(12)
    table.put("them2", 0.5, 3.0)
    assert table.until_penalized("them2") == pytest.approx(10, abs=0.2)


@pytest.mark.parametrize(
    ("who", "after", "fallen", "penalized"),
    [("them2", 3, 0, True), ("them2", 1, 0, False), ("them2", 3, 2, False), ("us2", 3, 2, False)],
)
@pytest.mark.parametrize("to", [(0.0, 2.7), (0.0, 3.08)])
def test_a_ball_that_the_wrong_robot_moves_is_put_back(who, after, fallen, penalized, to):
    table = kick_in()
    table.run(after)
    table.put(who, 1.0, 3.0, fallen=fallen)
    table.step(touches=[who])
    table.put(who, 1.0, 3.0)  # It is up by the time that the ball has rolled.
    table.roll(to)
    assert (table.set_play, table.ball_at) == (("kick_in", "us"), pytest.approx((0, 3)))
    assert (bool(table.penalty(who)), table.board.secondary_seconds) == (penalized, 30 - after)


def test_a_kick_in_that_goes_straight_out_changes_sides():
    table = kick_in()
    table.roll((0.0, 3.0), (0.0, 3.08), by="us2")
    assert (table.last("ball_free"), table.set_play) == (("us", "played"), ("kick_in", "them"))


def test_a_ball_that_is_moved_by_hand_is_free_and_stays_there():
    table = kick_in()
    table.put_ball(1.0, 1.0)
    table.referee.ball_was_moved(Vec2(1.0, 1.0))
    table.run(1)
    assert (table.set_play, table.ball_at, table.last("ball_free")) == (None, (1, 1), ("us", "moved"))


@both_ways
@pytest.mark.parametrize(("ball_y", "set_play"), [(0.45, ("pushing_free_kick", "us")), (0.55, None)])
def test_pushing_within_half_a_metre_of_the_ball_gives_a_free_kick(side, half, ball_y, set_play):
    table = NaoTable(side, half)
    table.put_ball(1.0, ball_y)
    table.push("them2", "us2", 1.18, 0.0)
    assert (table.penalized, table.set_play) == ({"them2": "player_pushing"}, set_play)
    assert (table.ball_at, table.board.secondary_seconds) == ((1.0, ball_y), 30 if set_play else 0)


def test_a_foul_during_a_free_kick_gives_no_new_one():
    table = kick_in()
    table.push("us2", "them2", 0.1, 2.6)
    assert (table.penalized, table.set_play) == ({"us2": "player_pushing"}, ("kick_in", "us"))


def penalty_kick(side="home", half=1):
    """Ours, as ready begins. Their keeper is on its line."""
    table = NaoTable(side, half)
    table.put_ball(3.0, 1.4)
    table.push("them2", "us2", 3.1, 1.0)
    table.put("us2", 2.9, 0.0)
    table.put("them1", 4.5, 0.0, pi)
    return table


@both_ways
def test_pushing_in_ones_own_area_gives_a_penalty_kick(side, half):
    table = penalty_kick(side, half)
    assert (table.board.state, table.set_play) == ("ready", ("penalty_kick", "us"))
    assert (table.told("them3").set_play, table.told("them3").kicking) == ("penalty_kick", "them")
    assert table.run_until("set") == 30
    assert table.ball_at == pytest.approx((3.2, 0))
    table.run_until("playing")
    assert (table.last("whistle"), table.penalized) == ((None, "playing"), {"them2": "player_pushing"})
    assert table.until(lambda: table.set_play is None) == 30
    table.shoot("us2")
    assert table.last("no_goal") == ("us", "not_indirect")


def test_pushing_in_the_others_area_gives_only_a_free_kick():
    table = NaoTable()
    table.put_ball(3.0, 1.4)
    table.push("us2", "them2", 3.1, 1.0)
    assert table.set_play == ("pushing_free_kick", "them")


@both_ways
@pytest.mark.parametrize(
    ("places", "illegal"),
    [
        ({"us3": (3.0, 1.0)}, ["us3"]),
        ({"us3": (2.7, 1.0)}, []),
        ({"them3": (2.78, 1.0)}, ["them3"]),  # with its toes on the line
        ({"us2": (3.15, 0.0), "us3": (3.0, 1.0)}, ["us2"]),  # The first blocks the mark.
        ({"them1": (3.6, 0.5)}, ["them1"]),
        ({"them1": (2.0, 0.5)}, []),
    ],
)
def test_only_the_keeper_and_one_attacker_may_be_in_the_area(side, half, places, illegal):
    table = penalty_kick(side, half)
    for who, place in places.items():
        table.put(who, *place)
    table.run_until("playing")
    table.run(1)
    assert table.penalized == {"them2": "player_pushing"} | dict.fromkeys(illegal, "illegal_position_in_set")


@both_ways
def test_a_keeper_in_its_goal_area_is_put_back_on_its_line_unturned(side, half):
    table = penalty_kick(side, half)
    table.put("them1", 4.1, 0.3, 2.5)
    table.run_until("playing")
    table.run(1)
    pose = table.pose("them1")
    assert ((pose.x, pose.y, pose.theta), table.penalty("them1")) == (pytest.approx((4.5, 0.3, 2.5)), None)


@both_ways
@pytest.mark.parametrize(
    ("who", "x", "motion", "called"),
    [("them1", 4.3, None, True), ("them1", 4.5, "dive_left", True), ("them1", 4.5, "squat", False),
     ("them3", 3.5, None, True), ("us3", 3.5, None, True)],
)  # fmt: skip
def test_nobody_enters_and_the_keeper_waits_until_the_first_touch(side, half, who, x, motion, called):
    for touched in (False, True):
        table = penalty_kick(side, half)
        table.run_until("playing")
        table.step(touches=["us2"] * touched)
        table.put(who, x, 0.4, pi, motion=motion)
        table.run(0.2)
        assert (table.set_play is None) == touched
        assert table.penalty(who) == ("illegal_position" if called and not touched else None)


@both_ways
@pytest.mark.parametrize("off", [None, "them1"])
def test_a_penalty_kick_scores_directly(side, half, off):
    table = penalty_kick(side, half)
    table.run_until("playing")
    table.kick("us2", 3.6, 0.0, stops=False)
    table.put("them1", 4.5, 0.0, pi, motion="dive_left")
    table.step(touches=[off] if off else ())
    table.move_ball(4.6, 0.3)
    table.step()
    assert (table.score_line, table.set_play) == ((1, 0), ("kickoff", "them"))
