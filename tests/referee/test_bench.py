from math import pi

import pytest

from tests.referee.table import FIELD, RATE, RULES, SIDE_LINE, Table, both_ways

REMOVAL = RULES.penalties.removal_seconds


@both_ways
@pytest.mark.parametrize("ball_y", [1.0, -1.0])
def test_a_removed_robot_returns_on_the_halfway_line_away_from_the_ball(side, half, ball_y):
    table = Table(side, half)
    table.put_ball(0.0, ball_y)
    table.put("us2", 0.0, 2.1)
    table.step()
    seat = table.robots[table.index["us2"]]
    assert seat.y * (-1 if side == "home" else 1) == pytest.approx(FIELD.carpet_width / 2 + 0.3, abs=0.06)
    assert table.board.penalty_seconds[table.index["us2"]] == REMOVAL
    table.keep_playing(REMOVAL - 1 / RATE)
    assert (table.penalty("us2"), table.board.penalty_seconds[table.index["us2"]]) == ("leaving", 1)
    table.step()
    pose = table.pose("us2")
    assert (pose.x, pose.y, pose.theta) == pytest.approx((0.0, -ball_y * SIDE_LINE, ball_y * pi / 2))
    assert table.penalty("us2") is None
    assert [event.by for event in table.seen("return")] == [table.name("us2")]


@both_ways
def test_a_robot_parked_on_the_return_spot_is_not_landed_on(side, half):
    table = Table(side, half, us=[2], them=[2])
    table.penalize("us2", "pick_up")
    table.put("them2", 0.0, -SIDE_LINE)
    table.put_ball(0.0, 1.0)
    table.keep_playing(REMOVAL)
    pose = table.pose("us2")
    assert (pose.x, pose.y) == pytest.approx((-0.4, -SIDE_LINE))


@pytest.mark.parametrize("size", [4, 7])
def test_everybody_goes_off_in_one_tick_and_comes_back_in_one(size):
    numbers = range(1, size + 1)
    table = Table(us=numbers, them=numbers)
    for count, who in enumerate(table.index):
        table.put(who, 3.1, count * 0.4 - 2.5)
    assert len(table.step().placements) == 2 * size
    assert table.board.penalties == ("leaving",) * 2 * size
    for tick in range(round(REMOVAL * RATE)):
        table.roll((0.5 if tick % 2 else -0.5, 1.0), by="us1")
    assert len({event.time for event in table.seen("return")}) == 1
    assert table.board.penalties == (None,) * 2 * size


@pytest.mark.parametrize("state", ["initial", "ready", "set", "playing", "finished"])
@pytest.mark.parametrize("penalty", ["fault", "pick_up"])
def test_all_robots_can_be_taken_off_on_request_in_any_state(state, penalty):
    table = Table(state=state, half_seconds=2, shootout=True)
    world = table.world  # The match has only this one to give, however many requests it makes.
    for index in range(8):
        table.obey(table.referee.penalize(index, penalty, world))
    assert table.board.penalties == (penalty,) * 8
    assert all(abs(robot.y) > FIELD.carpet_width / 2 for robot in table.robots)
    assert len(table.seen("penalty")) == (0 if penalty == "fault" else 8)
    if penalty == "fault":
        table.run_until("finished")
        assert table.board.penalties == ("fault",) * 8


@both_ways
def test_a_stoppage_clears_penalties_but_not_faults(side, half):
    table = Table(side, half)
    table.penalize("us2", "pick_up")
    table.penalize("us3", "pick_up")
    table.penalize("us3", "fault")
    table.penalize("us3", "pick_up")
    table.score()
    assert (table.penalty("us2"), table.penalty("us3")) == (None, "fault")
    assert abs(table.pose("us2").y) == pytest.approx(SIDE_LINE)
    assert table.board.penalty_seconds == (0,) * 8


def test_half_time_clears_penalties_and_leaves_a_faulty_robot_on_its_seat():
    table = Table(seconds_left=1)
    table.penalize("us2", "pick_up")
    table.penalize("us3", "fault")
    seat = table.robots[table.index["us3"]]
    table.run_until("initial")
    assert (table.penalty("us2"), table.penalty("us3")) == (None, "fault")
    after_half_time = list(table.robots)
    table.apply(table.referee.initial_placements())
    assert table.robots == after_half_time
    assert table.robots[table.index["us3"]] == seat


def test_a_penalty_runs_only_in_play():
    table = Table(state="set")
    table.penalize("us2", "pick_up")
    table.run_until("playing")
    assert table.board.penalty_seconds[table.index["us2"]] == REMOVAL


def test_a_removed_robot_cannot_walk_back_on():
    table = Table()
    table.penalize("us2", "pick_up")
    seat = table.pose("us2")
    table.put("us2", seat.x, seat.y + 0.1)
    table.step()
    assert table.pose("us2") == seat


def test_neither_side_always_gets_the_better_of_a_joint_return():
    on_the_line = []
    for seed in range(40):
        table = Table(us=[2], them=[2], seed=seed)
        table.penalize("us2", "pick_up")
        table.penalize("them2", "pick_up")
        table.roll((2.6, 0.1), (2.8, 0.1))
        on_the_line.append(table.pose("us2").x == 0)
    assert 12 <= sum(on_the_line) <= 28
