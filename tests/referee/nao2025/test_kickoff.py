"""Standby, ready and set, the kick-off and the drop ball."""

from math import pi

import pytest

from tests.referee.nao2025.table import CUP, SHIELD, NaoTable
from tests.referee.table import both_ways


@both_ways
def test_a_half_begins_on_the_side_lines_with_standby_and_a_gesture(side, half):
    table = NaoTable(side, half, state="initial", seed=half)
    for who in table.index:
        pose = table.pose(who)
        assert abs(pose.y) == pytest.approx(3.0)
        assert (pose.x < 0) == who.startswith("us")
        assert pose.theta == pytest.approx(-pi / 2 if pose.y > 0 else pi / 2)
    table.run_until("standby")
    assert 10 <= table.run_until("ready") <= 120
    assert table.board.gesture == "ready"
    assert table.until(lambda: table.board.gesture is None) == pytest.approx(2, abs=0.1)
    assert table.board.seconds_left == 600


def test_standby_lasts_another_time_in_each_match():
    waits = [NaoTable(state="standby", seed=seed, us=[1], them=[1]).run_until("ready") for seed in range(8)]
    assert len(set(waits)) == 8
    assert max(waits) - min(waits) > 40


@both_ways
@pytest.mark.parametrize(("league", "seconds"), [(SHIELD, 35), (CUP, 45)])
def test_motion_in_standby_holds_the_whole_team_in_place(side, half, league, seconds):
    table = NaoTable(side, half, league=league, state="standby")
    pose, other = table.pose("us3"), table.pose("them3")
    table.put("them3", other.x, other.y, other.theta, pan=1.0, fallen=2, motion="get_up")
    table.put("us3", pose.x, pose.y, pose.theta, forward=0.1)
    table.run(2)
    assert table.penalized == {f"us{number}": "motion_in_standby" for number in range(1, 6)}
    assert table.pose("us3").distance_to(pose) < 1e-9
    table.put("them3", other.x, other.y, other.theta)
    table.run_until("ready")
    assert table.until(lambda: not table.penalized) == pytest.approx(seconds, abs=0.1)


@both_ways
def test_ready_lasts_45_seconds_while_anybody_walks_and_set_ends_with_a_whistle(side, half):
    table = NaoTable(side, half, state="ready")
    table.put_ball(2.0, 1.0)
    table.put("us2", -2.0, 1.0, forward=0.1)
    assert (table.set_play, table.board.secondary_seconds) == (("kickoff", "us"), 45)
    assert table.run_until("set") == 45
    assert table.ball_at == (0, 0)
    table.put("us2", -2.0, 1.0)
    table.run_until("playing")
    assert (table.last("whistle"), table.last("kickoff")) == ((None, "playing"), ("us", None))
    assert not table.penalized


def test_ready_ends_early_once_all_stand_still():
    assert NaoTable(state="ready").run_until("set") < 10


@both_ways
@pytest.mark.parametrize(
    ("places", "illegal"),
    [
        ({"us2": (0.4, 0.0)}, []),  # the kick-off player, beyond its half in the circle
        ({"us2": (0.4, 0.0), "us3": (0.3, 0.5)}, ["us3"]),
        ({"us2": (-0.4, 0.0), "us3": (-0.3, 0.5)}, []),
        ({"us2": (-0.05, 0.0)}, ["us2"]),  # on the centre mark
        ({"us2": (-0.09, 1.5)}, []),  # with its toes on the halfway line
        ({"us2": (-0.05, 1.5)}, ["us2"]),
        ({"them2": (0.9, 0.0)}, []),
        ({"them2": (0.85, 0.0)}, ["them2"]),  # with its toes on the circle
        ({"them2": (0.05, 1.5)}, ["them2"]),
        ({"them1": (4.75, 0.0)}, []),  # in its own goal
        ({"them1": (4.75, 1.5)}, ["them1"]),
        ({"us2": (-2.0, 3.1)}, []),
        ({"us2": (-2.0, 3.3)}, ["us2"]),
        ({"us2": (-4.2, 0.5), "us3": (-4.2, -0.5)}, []),
        ({"us2": (-4.2, 0.5), "us3": (-4.2, -0.5), "us4": (-3.95, 0.9)}, ["us4"]),  # nearest to the border
    ],
)
def test_an_illegal_position_in_set_costs_15_seconds_of_play(side, half, places, illegal):
    table = NaoTable(side, half, state="set")
    for who, (x, y) in places.items():
        table.put(who, x, y, 0.0 if who.startswith("us") else pi)
    table.run_until("playing")
    assert table.penalized == dict.fromkeys(illegal, "illegal_position_in_set")
    assert table.until(lambda: not table.penalized) == (15 if illegal else 0)


def test_a_last_step_into_the_circle_is_an_illegal_position_in_set():
    table = NaoTable(state="set")
    table.run(0.5)
    table.put("them2", 0.8, 0.0, pi)
    table.run_until("playing")
    assert table.penalized == {"them2": "illegal_position_in_set"}


@both_ways
@pytest.mark.parametrize("moves", [{"forward": 0.1}, {"turn": 0.5}, {"motion": "forward_left"}])
def test_motion_in_set_costs_15_seconds_of_play_in_place(side, half, moves):
    table = NaoTable(side, half, state="set")
    table.run(1.5)
    table.put("them2", 2.0, 1.0, **moves)
    table.put("them3", 2.0, -1.0, pan=1.0, fallen=2, motion="get_up")
    table.run(0.2)
    assert table.penalized == {"them2": "motion_in_set"}
    table.put("them3", 2.0, -1.0)
    table.put("them2", 1.8, 1.0, forward=0.1)
    table.run_until("playing")
    assert table.until(lambda: not table.penalized) == 15
    assert (table.pose("them2").x, table.pose("them2").y) == pytest.approx((2.0, 1.0))


def test_a_robot_that_is_penalized_in_place_can_neither_turn_nor_kick():
    table = NaoTable(state="set")
    table.run(1.5)
    table.put("us2", -0.3, 0.0, turn=1.0)
    table.run_until("playing")
    for state in ({"theta": 0.5, "turn": 1.0}, {"motion": "forward_left"}):
        table.put("us2", -0.3, 0.0, **state)
        table.step()
        assert (table.pose("us2").theta, table.robots[table.index["us2"]].motion) == (0, None)


def test_a_ball_that_is_moved_in_set_is_put_back():
    table = NaoTable(state="set")
    table.run(1)
    table.put_ball(0.3, 0.0)
    table.run_until("playing")
    assert table.ball_at == (0, 0)


def test_a_robot_that_is_just_back_from_a_penalty_may_be_on_the_border_in_set():
    table = NaoTable(state="ready")
    table.penalize("us2", "pick_up")
    table.put("us3", -2.0, -1.0, forward=0.1)
    table.run_until("set")
    table.put("us3", -2.0, -1.0)
    table.run_until("playing")
    assert abs(table.pose("us2").y) == pytest.approx(3.5)
    assert not table.penalized


@both_ways
def test_the_ball_is_free_after_10_seconds(side, half):
    table = NaoTable(side, half, state="set")
    table.run_until("playing")
    assert table.board.secondary_seconds == 10
    table.run(5)
    table.put("them2", 0.7, 0.0, pi)
    table.run(0.1)
    assert (table.penalized, table.seconds("them2")) == ({"them2": "illegal_position"}, 45)
    assert table.until(lambda: table.set_play is None) == pytest.approx(4.9)
    assert table.last("ball_free") == ("us", "time")
    table.put("them3", 0.4, 0.0, pi)
    table.run(1)
    assert table.penalty("them3") is None


@both_ways
def test_the_ball_is_free_once_it_has_clearly_been_moved(side, half):
    table = NaoTable(side, half, state="set")
    table.run_until("playing")
    table.roll((0.0, 0.0), (0.04, 0.0), by="us2")
    assert table.set_play == ("kickoff", "us")
    table.roll((0.2, 0.0))
    assert (table.set_play, table.last("ball_free")) == (None, ("us", "played"))


@both_ways
def test_only_the_kick_off_player_may_take_it(side, half):
    table = NaoTable(side, half, state="set")
    table.put("us2", 0.3, 0.3)
    table.run_until("playing")
    table.roll((0.0, 0.0), (0.5, -0.3), by="us3")
    assert (table.penalized, table.ball_at) == ({"us3": "illegal_position"}, (0, 0))
    table.kick("us2", -1.0, 0.0)
    assert table.set_play is None


@both_ways
def test_global_game_stuck_gives_a_drop_ball(side, half):
    table = NaoTable(side, half, state="set")
    table.run_until("playing")
    table.kick("us2", 1.0, 0.5)
    assert table.run_until("ready") == pytest.approx(29, abs=0.2)  # The kick took a second.
    assert (table.last("game_stuck"), table.last("ready")) == ((None, "global"), (None, None))
    assert (table.board.drop_ball, table.told("us2").kicking, table.told("them2").kicking) == (
        True,
        None,
        None,
    )
    table.put("us2", -0.6, 0.0)
    table.put("them2", 0.6, 0.0, pi)
    table.run_until("playing")
    assert table.penalized == dict.fromkeys(["us2", "them2"], "illegal_position_in_set")
    assert (table.last("kickoff"), table.set_play, table.ball_at) == ((None, "drop_ball"), None, (0, 0))
    table.shoot("them3", end=-1)
    assert table.last("no_goal") == ("them", "not_indirect")


def test_the_game_is_not_stuck_before_the_first_touch_or_while_somebody_searches():
    table = NaoTable(state="set")
    table.run_until("playing")
    table.run(60)
    table.kick("us2", 1.0, 0.5)
    for y in (-1.0, 1.0, -1.0):
        table.put("them2", 3.0, y, forward=0.2)
        table.run(20)
    assert not table.seen("game_stuck")


@both_ways
def test_local_game_stuck_removes_the_nearest_robot_for_45_seconds(side, half):
    table = NaoTable(side, half)
    table.put("us2", -0.25, 0.0)
    table.put("them2", 0.3, 0.0, pi)
    assert table.until_penalized("us2") == pytest.approx(30, abs=0.1)
    assert (table.penalized, table.seconds("us2")) == ({"us2": "local_game_stuck"}, 45)
