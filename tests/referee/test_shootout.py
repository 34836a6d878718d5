import pytest

from simsoccer.core.players import SIDES
from tests.referee.table import GOAL_LINE, RATE, RULES, Table

SHOOTOUT = RULES.shootout
MARK = GOAL_LINE - SHOOTOUT.mark_distance
ALL_KICKS = 2 * (SHOOTOUT.kicks + SHOOTOUT.sudden_death_kicks)

both_sides = pytest.mark.parametrize("side", SIDES)


def drawn(side="home", **options):
    table = Table(side, 2, seconds_left=1 / RATE, shootout=True, **({"score": (1, 1)} | options))
    table.step()
    return table


def take_kick(table, scores):
    table.run_until("playing")
    end = 1 if table.board.kickoff == table.us else -1
    y = 0.0 if scores else 1.0
    table.roll((end * 2.6, y), (end * 2.8, y))


def our_kick(side, **options):
    table = drawn(side, **options)
    if table.board.kickoff != side:
        take_kick(table, scores=False)
    table.run_until("playing")
    table.events.clear()
    return table


def outcomes(table):
    return [event.detail for event in table.seen("shootout_kick")]


def test_there_is_no_shootout_unless_asked_for_and_level():
    won = drawn(score=(1, 2))
    assert (won.referee.finished, won.referee.winner, won.board.shootout) == (True, "away", None)
    unasked = Table(half=2, seconds_left=1)
    unasked.run(1)
    assert (unasked.referee.finished, unasked.referee.winner, unasked.board.shootout) == (True, None, None)


@both_sides
def test_only_kicker_and_keeper_take_part(side):
    table = our_kick(side)
    assert [who for who in sorted(table.index) if table.penalty(who) != "waiting"] == ["them1", "us2"]
    assert table.ball_at == pytest.approx((MARK, 0.0))
    assert table.pose("us2").x == pytest.approx(MARK - SHOOTOUT.run_up)
    assert table.pose("them1").x == pytest.approx(GOAL_LINE)
    assert (table.board.shootout, table.board.half, table.board.seconds_left) == ((0, 0), 2, SHOOTOUT.seconds)


@both_sides
def test_a_faulty_kicker_loses_its_kick_and_is_replaced(side):
    table = our_kick(side, us=[1, 3, 5])
    for who in ["us3", "us5", "us1"]:
        assert table.penalty(who) is None
        table.penalize(who, "fault")
        table.step()
        take_kick(table, scores=False)
        table.run_until("playing")
    assert outcomes(table) == ["no_kicker", "out"] * 3


@both_sides
@pytest.mark.parametrize(
    ("ball", "holder", "toucher", "outcome"),
    [
        ((2.4, 0.0), "them1", "them1", "saved"),
        ((2.4, 0.0), None, "them1", "time"),
        ((1.9, 0.0), None, "them1", "goal"),
        ((2.2, 0.0), None, "us2", "touched_in_area"),
        ((2.06, 0.0), None, "us2", "time"),  # The ball is still on the line.
        ((1.5, 0.0), "us2", "us2", "ball_holding"),
        ((1.5, 1.9), None, "us2", "out"),
        ((-2.8, 0.0), None, "us2", "out"),  # in the wrong goal
    ],
)
def test_how_a_kick_ends(side, ball, holder, toucher, outcome):
    table = our_kick(side)
    table.put_ball(*ball)
    table.step()
    if not table.events:
        table.put_ball(*ball, holder=holder)
        table.step(touches=[toucher])
        table.run_until("set")
    [kick] = table.events
    assert (kick.kind, kick.side, kick.by, kick.detail) == ("shootout_kick", side, table.name("us2"), outcome)
    assert table.board.shootout[side == "away"] == (outcome == "goal")
    assert (table.board.kickoff, table.board.score) == (table.them, (1, 1))


def test_a_kick_from_just_outside_the_area_is_fair():
    table = our_kick("home")
    table.roll((2.03, 0.0))
    table.put_ball(2.13, 0.0)
    table.step(touches=["us2"], kicker="us2")
    table.score()
    assert outcomes(table) == ["goal"]


def test_moving_before_the_whistle_is_undone():
    table = drawn()
    at_set = table.world
    for who in table.index:
        if table.penalty(who) is None:
            table.put(who, table.pose(who).x - 0.1, 0.2)
    table.put_ball(0.3, 0.3)
    table.run_until("playing")
    assert table.world == at_set


@both_sides
def test_it_stops_as_soon_as_one_side_cannot_catch_up(side):
    table = drawn(side)
    while not table.referee.finished:
        assert table.referee.winner is None
        take_kick(table, scores=table.board.kickoff == side)
    assert len(outcomes(table)) == 6
    assert (table.referee.winner, table.events[-1].detail) == (side, "kicks")
    assert (sorted(table.board.shootout), table.seen("goal")) == ([0, 3], [])


@both_sides
def test_sudden_death_gives_both_sides_their_kick(side):
    table = drawn(side)
    for _ in range(2 * SHOOTOUT.kicks):
        take_kick(table, scores=True)
    for _ in range(2):
        assert not table.referee.finished
        take_kick(table, scores=table.board.kickoff == side)
    assert (table.referee.winner, table.events[-1].detail) == (side, "sudden_death")


@pytest.mark.parametrize("scores", [True, False])
def test_a_coin_decides_when_everybody_scores_or_nobody(scores):
    table = drawn()
    for _ in range(ALL_KICKS):
        take_kick(table, scores)
    won = table.events[-1]
    assert (won.kind, won.detail, won.side) == ("shootout_won", "coin_toss", table.referee.winner)
    assert table.referee.finished
    assert table.board.shootout == (scores * ALL_KICKS // 2,) * 2


def test_the_coins_are_fair_and_an_empty_field_is_no_obstacle():
    starts, wins = 0, 0
    for seed in range(30):
        table = drawn(us=[], them=[], seed=seed)
        starts += table.board.kickoff == "home"
        table.run_until("finished")
        wins += table.referee.winner == "home"
    assert 8 <= starts <= 22
    assert 8 <= wins <= 22


@both_sides
def test_no_kicker_is_left_off_the_carpet_after_the_last_kick(side):
    table = drawn(side)
    while not table.referee.finished:
        if table.board.kickoff != side:
            take_kick(table, scores=False)
            continue
        table.run_until("playing")
        table.put("us2", 0.0, 2.5)
        table.step()
        assert outcomes(table)[-1] == "leaving"
        assert table.penalty("us2") == "waiting"
