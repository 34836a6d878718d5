"""The rules in which the walled leagues and the Nao league differ from 2006."""

from math import pi

import pytest

from simsoccer.core.league_files import load_league
from tests.referee.table import BODY, Table, both_ways

NAO = load_league("nao2009")
walled = pytest.mark.parametrize(
    "league", [load_league("aibo1999"), load_league("aibo2003")], ids=["1999", "2003"]
)


def table_in(league, *seen_by, **options):
    squad = range(1, league.rules.players + 1)
    return Table(*seen_by, us=squad, them=squad, league=league, **options)


def wait(table, seconds, **meetings):
    for _ in range(round(seconds * table.league.ticks_per_second)):
        table.step(**meetings)


def kicked_off(side="home", half=1):
    table = table_in(NAO, side, half, state="set", kickoff=side)
    table.run_until("playing")
    return table


def clearance(table, who):
    pose = table.pose(who)
    return table.league.field.clearance(pose.x, pose.y)


@walled
@both_ways
def test_robots_enter_and_are_placed_within_the_walls(league, side, half):
    table = table_in(league, side, half, state="initial")
    assert all(clearance(table, who) >= BODY.radius for who in table.index)
    table.run_until("playing")
    assert all(clearance(table, who) >= BODY.radius for who in table.index if not who.endswith("1"))
    assert all(table.pose(who).x < 0 for who in table.index if who.startswith("us"))


@walled
def test_the_bench_is_beyond_the_wall_and_the_return_within_it(league):
    table = table_in(league)
    table.penalize("us2", "pick_up")
    assert clearance(table, "us2") < -league.field.wall_thickness - BODY.radius
    wait(table, league.rules.penalties.removal_seconds, touches=["them2"])
    assert table.penalty("us2") is None
    assert clearance(table, "us2") == pytest.approx(BODY.radius, abs=0.05)


@walled
def test_what_a_hand_puts_beyond_a_wall_does_not_stay_there(league):
    table, beyond = table_in(league), league.field.width / 2 + 0.12
    table.put("us2", 0.4, beyond)
    table.roll((0.8, beyond))
    assert table.penalty("us2") == "leaving"
    assert league.field.clearance(*table.ball_at) > league.ball.radius


@pytest.mark.parametrize(
    ("who", "spot", "legal"),
    [
        ("us2", (-0.3, 0.0), True),
        ("us3", (-0.2, 1.0), True),
        ("them2", (0.9, 1.0), False),
        ("them2", (1.3, 1.0), True),
    ],
)
def test_nao_kickoff_places(who, spot, legal):
    table = table_in(NAO, state="set")
    table.put(who, *spot)
    table.run_until("playing")
    assert (table.name(who) not in [event.by for event in table.seen("placed")]) == legal


def test_only_one_nao_may_enter_the_circle():
    table = table_in(NAO, state="set")
    table.put("us2", -0.2, 0.5)
    table.put("us3", -0.3, 0.0)
    table.run_until("playing")
    assert (table.pose("us2").x, table.pose("us2").y, table.pose("us3").x) == pytest.approx((-1.2, 0.7, -0.3))


@both_ways
@pytest.mark.parametrize(("shot_from", "counts"), [(0.5, False), (0.8, True)])
def test_a_shot_from_within_the_circle_cannot_score(side, half, shot_from, counts):
    table = kicked_off(side, half)
    table.roll((shot_from, 0.0), (2.9, 0.3), (3.1, 0.3), by="us2")
    assert len(table.seen("goal")) == sum(table.board.score) == counts
    assert (table.board.state, table.board.kickoff) == ("ready", table.them)


def test_a_nao_keeper_returns_at_once():
    table = kicked_off()
    table.penalize("us1", "pick_up")
    table.penalize("us2", "pick_up")
    wait(table, 0.1)
    assert (table.penalty("us1"), table.penalty("us2"), table.pose("us1").x) == (None, "pick_up", 0.0)


def test_a_nao_game_is_stuck_only_after_a_first_touch():
    table = kicked_off()
    wait(table, 40)
    assert not table.seen("game_stuck")
    table.step(touches=["us2"])
    wait(table, 31)
    assert [event.detail for event in table.seen("game_stuck")] == ["global"]


@both_ways
def test_a_stuck_nao_keeper_goes_to_its_mark(side, half):
    table = kicked_off(side, half)
    table.put("them1", 2.8, 0.0, pi)
    table.put_ball(2.55, 0.0)
    wait(table, 30, touches=["them1"])
    assert (table.pose("them1").x, *table.ball_at) == pytest.approx((1.2, 2.55, 0.0))


def take_kick(table, seconds, x, *, touch=True):
    """The ball is played to `x` after `seconds`, and lies there until the kick ends."""
    table.run_until("playing")
    way, kicker = (1, "us2") if table.board.kickoff == table.us else (-1, "them2")
    wait(table, seconds)
    table.roll((way * 1.2, 0.3), (way * min(x, 2.9), 0.3), (way * x, 0.3), by=kicker if touch else None)
    while table.board.state == "playing":
        table.step()


@pytest.mark.parametrize(
    ("first", "second", "touch", "outcome"),
    [
        ((5, 3.1), (2, 3.1), True, ("sudden_death", 1)),
        ((2, 3.1), (3, 3.1), True, None),
        ((1, 2.2), (1, 2.0), True, ("sudden_death", 0)),
        ((1, 2.2), (1, 2.22), True, None),
        ((1, 1.2), (1, 1.2), False, ("coin_toss", None)),
    ],
)
def test_sudden_death_goes_to_the_faster_goal_or_the_nearer_miss(first, second, touch, outcome):
    table = table_in(NAO, half=2, seconds_left=0.1, shootout=True)
    wait(table, 0.2)
    for _ in range(2 * NAO.rules.shootout.kicks):
        take_kick(table, 0, 3.1)
    assert table.board.seconds_left == 120
    take_kick(table, *first, touch=touch)
    take_kick(table, *second, touch=touch)
    assert [event.detail for event in table.seen("shootout_won")] == ([outcome[0]] if outcome else [])
    if outcome and outcome[1] is not None:
        assert table.referee.winner == table.seen("shootout_kick")[outcome[1]].side
