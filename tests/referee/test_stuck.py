import pytest
from msgspec.structs import replace

from simsoccer.core.league_files import load_league
from tests.referee.table import RATE, RULES, SIDE_LINE, Table, both_ways

LOCAL, GLOBAL = RULES.stuck.local_seconds, RULES.stuck.global_seconds
every_league = pytest.mark.parametrize(
    "league",
    [load_league(name) for name in ("aibo1999", "aibo2003", "aibo2006", "nao2009")],
    ids=lambda each: each.name,
)


@both_ways
def test_the_nearest_robot_is_moved_from_a_ball_that_goes_nowhere(side, half):
    table = Table(side, half)
    table.put_ball(1.0, 0.5)
    table.put("us2", 0.84, 0.5)
    table.put("them2", 1.25, 0.5)
    table.run(LOCAL - 1 / RATE, touches=["them2"])
    assert table.events == []
    table.run(5, touches=["them2"])
    [stuck] = table.events
    assert (stuck.kind, stuck.detail, stuck.by) == ("game_stuck", "local", table.name("us2"))
    assert (table.pose("us2").x, table.pose("us2").y) == pytest.approx((0.0, -SIDE_LINE))
    assert (table.ball_at, table.penalty("us2")) == ((1.0, 0.5), None)


@both_ways
def test_a_keeper_stuck_in_its_area_stays_and_the_ball_is_thrown_in(side, half):
    table = Table(side, half, us=[1], them=[])
    table.put_ball(-2.3, 0.2)
    table.put("us1", -2.46, 0.2)
    table.run(LOCAL, touches=["us1"])
    assert [event.detail for event in table.seen("game_stuck")] == ["local"]
    assert table.pose("us1").x == pytest.approx(-2.46)
    assert table.ball_at == (-RULES.throw_in.line_end_x, RULES.throw_in.line_y)


def test_progress_starts_the_count_again():
    table = Table()
    for x in (0.0, RULES.stuck.progress + 0.01):
        table.put_ball(x, 0.0)
        table.put("us2", x - 0.16, 0.0)
        table.run(LOCAL - 1, touches=["us2"])
    assert table.events == []


@both_ways
def test_an_untouched_ball_gives_a_kickoff_to_the_side_whose_half_it_is_in(side, half):
    table = Table(side, half)
    table.put_ball(-0.5, 0.0)
    table.run(10)
    table.step(touches=["them2"])
    assert table.run_until("ready") == GLOBAL
    assert [event.detail for event in table.seen("game_stuck")] == ["global"]
    assert (table.board.kickoff, table.board.score) == (side, (0, 0))


def test_kickoffs_alternate_while_the_ball_stays_on_the_halfway_line():
    table = Table(us=[], them=[])
    table.run(3 * GLOBAL + 15)
    assert [event.side for event in table.seen("ready")] == ["away", "home", "away"]


def overdue_table(league, ball_speed):
    """A robot has stood at the ball for all but a tick of the time allowed, and now the ball moves."""
    table = Table(league=league, us=[2], them=[])
    table.put_ball(0.5, 0.0)
    table.put("us2", 0.34, 0.0)
    table.run(league.rules.stuck.local_seconds - 1 / league.ticks_per_second, touches=["us2"])
    table.ball = replace(table.ball, vx=ball_speed)
    return table


def let_roll(table):
    """Until it stops, and a second more."""
    league = table.league
    while table.ball.vx:
        table.step()
        speed = max(table.ball.vx - league.ball.deceleration * league.tick, 0.0)
        table.ball = replace(table.ball, x=table.ball.x + speed * league.tick, vx=speed)
    table.run(1)


@every_league
def test_a_ball_that_is_kicked_in_time_is_not_stuck(league):
    table = overdue_table(league, 0.5)
    let_roll(table)
    assert table.events == []


@every_league
def test_a_ball_that_stops_short_is_stuck_once_it_has_stopped(league):
    table = overdue_table(league, 0.15)
    table.run(0.2)
    assert table.events == []
    let_roll(table)
    assert [event.detail for event in table.seen("game_stuck")] == ["local"]


@every_league
def test_jostling_the_ball_does_not_put_the_call_off_for_long(league):
    table = overdue_table(league, 0.1)
    table.run(3, touches=["us2"])
    assert [event.detail for event in table.seen("game_stuck")] == ["local"]


@every_league
def test_an_untouched_ball_may_roll_to_its_end(league):
    table = Table(league=league, us=[2], them=[])
    table.put_ball(0.3, 0.0)
    table.step(touches=["us2"])
    table.run(league.rules.stuck.global_seconds - 0.1)
    table.ball = replace(table.ball, vx=0.5)
    table.run(1)
    assert table.events == []
    let_roll(table)
    assert [event.detail for event in table.seen("game_stuck")] == ["global"]
