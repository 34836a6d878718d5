"""The clock, the end of a half, and the shoot-out."""

from math import pi

import pytest
from msgspec.structs import replace

from tests.referee.nao2025.table import SHIELD, NaoTable
from tests.referee.table import both_ways


@pytest.mark.parametrize("stops", [False, True])
def test_the_clock_runs_in_ready_and_set_but_not_before_the_first_whistle(stops):
    table = NaoTable(league=replace(SHIELD, rules=replace(SHIELD.rules, clock_stops=stops)), state="ready")
    table.run_until("playing")
    assert table.board.seconds_left == 600
    table.shoot("us2", end=-1)
    before, pause = table.board.seconds_left, table.run_until("playing")
    assert before - table.board.seconds_left == pytest.approx(0 if stops else pause, abs=1)


def test_ends_and_the_kick_off_change_at_half_time():
    table = NaoTable(state="set")
    table.run_until("playing")
    assert table.run_until("initial", limit=601) == 600
    assert (table.board.half, table.board.end("home"), table.set_play) == (2, -1, ("kickoff", "them"))
    assert table.last("whistle") == (None, "half_time")
    table.run_until("standby")


def test_a_half_can_end_in_ready():
    table = NaoTable(half=2, seconds_left=3)
    table.shoot("us2")
    assert table.run_until("finished") == pytest.approx(2, abs=0.2)


@both_ways
@pytest.mark.parametrize("then", ["goal", "stops", "out", "played"])
def test_a_rolling_ball_prolongs_the_half(side, half, then):
    table = NaoTable(side, half, seconds_left=0.5)
    table.kick("us2", 4.0, 0.3, stops=False)
    assert (table.board.state, table.board.seconds_left) == ("playing", 0)
    table.move_ball(*{"goal": (4.6, 0.3), "out": (4.0, 3.1)}.get(then, (4.1, 0.3)), speed=then != "stops")
    table.step(touches=["us3"] * (then == "played"))
    assert table.board.state == ("initial" if half == 1 else "finished")
    assert table.score_line == (then == "goal", 0)
    assert table.board.set_play in (None, "kickoff")


def test_a_restart_after_time_ends_the_half():
    table = NaoTable(half=2, seconds_left=0.5)
    table.kick("us2", 2.0, 0.3, stops=False)
    table.obey(table.referee.restart("home", table.world))
    table.step()
    assert (table.board.state, table.board.seconds_left) == ("finished", 0)


def shootout(**options):
    table = NaoTable(half=2, seconds_left=0.1, shootout=True, **options)
    table.run_until("set")
    return table


def take(table, outcome):
    """The next kick. The table is turned to the side that takes it."""
    table.run_until("playing")
    kicks, ours = len(table.seen("shootout_kick")), "us" if table.board.kickoff == "home" else "them"
    kicker, keeper = ours + "2", ("them1" if ours == "us" else "us1")
    ways = {
        "goal": [(4.4, 0.4), (4.6, 0.4)], "out": [(4.4, 1.5), (4.6, 1.5)], "short": [(3.6, 0.0)],
        "post": [(4.39, 0.8)], "saved": [(4.3, 0.0)], "time": [], "second_touch": [(3.5, 0.0)],
    }  # fmt: skip
    for step, (x, y) in enumerate([(3.25, 0.0), *ways[outcome]] if ways[outcome] else []):
        table.ball = replace(table.ball, x=x, y=y, vx=-0.5 if step and outcome == "post" else 1.5)
        table.step(touches=[keeper] * (outcome == "saved") if step else [kicker])
    if len(table.seen("shootout_kick")) == kicks and outcome != "time":
        table.ball = replace(table.ball, vx=0.0)
        table.step(touches=[kicker] * (outcome == "second_touch"))
    seconds = table.until(lambda: len(table.seen("shootout_kick")) > kicks)
    assert table.seen("shootout_kick")[-1].detail == outcome
    return seconds


@pytest.mark.parametrize("keepers", [(1, 1), (3, 1), (1, 5)])
def test_all_kicks_go_at_one_goal_and_home_begins(keepers):
    table = shootout(keepers=keepers)
    for side, other, ours, theirs in (("home", "away", *keepers), ("away", "home", *keepers[::-1])):
        table.run_until("playing")
        playing = {
            p.name: r.pose
            for p, r, it in zip(table.players, table.robots, table.board.penalties, strict=True)
            if not it
        }
        kicker, keeper = playing.pop(f"{side}{2 if ours == 1 else 1}"), playing.pop(f"{other}{theirs}")
        assert (kicker.x, kicker.y, kicker.theta) == pytest.approx((2.85, 0, 0))
        assert (keeper.x, keeper.y, abs(keeper.theta)) == pytest.approx((4.5, 0, pi))
        assert (playing, table.ball.x, table.board.kickoff, table.board.end(side)) == (
            {},
            pytest.approx(3.2),
            side,
            1,
        )
        assert (table.told("us2").state, table.told("us2").shootout) == ("set", True)
        assert table.run_until("set") == 30


def test_it_stops_once_one_side_cannot_catch_up():
    table = shootout()
    for outcome in ("goal", "saved", "goal", "second_touch"):
        take(table, outcome)
    assert (table.board.shootout, table.referee.winner, table.last("shootout_won")) == (
        (2, 0),
        "home",
        ("us", "kicks"),
    )


RANKS = ["goal", "saved", "post", "out", "short", "time"]


@pytest.mark.parametrize("rank", range(5))
@pytest.mark.parametrize("winner", ["home", "away"])
def test_the_better_rank_wins_sudden_death_only(rank, winner):
    table = shootout()
    for outcome in ["saved", "short"] * 3 + RANKS[rank : rank + 2][:: 1 if winner == "home" else -1]:
        assert not table.referee.finished
        take(table, outcome)
    assert (table.referee.winner, table.last("shootout_won")[1]) == (winner, "sudden_death")


def test_a_coin_decides_after_three_level_rounds_of_sudden_death():
    table = shootout()
    for outcome in ["goal"] * 8 + ["post", "post", "short", "second_touch"]:
        assert not table.referee.finished
        take(table, outcome)
    assert table.last("shootout_won")[1] == "coin_toss"


@pytest.mark.parametrize(
    ("state", "concedes"),
    [
        ({"x": 4.3}, True),
        ({"motion": "dive_left"}, True),
        ({"fallen": 2}, True),
        ({"motion": "squat"}, False),
    ],
)
@pytest.mark.parametrize("touched", [False, True])
def test_a_keeper_that_leaves_its_line_or_its_feet_before_the_touch_concedes(state, concedes, touched):
    table = shootout()
    table.run_until("playing")
    table.step(touches=["us2"] * touched)
    table.robots[table.index["them1"]] = replace(table.robots[table.index["them1"]], **state)
    table.step()
    assert table.board.shootout == (concedes and not touched, 0)


def test_a_striker_that_leaves_the_carpet_has_had_its_kick():
    table = shootout()
    table.run_until("playing")
    table.put("us2", 3.0, 3.8)
    table.step()
    assert table.last("shootout_kick") == ("us", "leaving")


def test_a_side_that_broke_the_budget_scores_no_goal_in_the_shoot_out_either():
    table = NaoTable(half=2, seconds_left=0.1, shootout=True, score=(3, 0))
    table.referee.count_message(table.index["us2"], 129)
    table.run_until("set")
    take(table, "goal")
    assert (table.board.score, table.board.shootout) == ((0, 0), (0, 0))
