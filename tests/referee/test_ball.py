import pytest

from simsoccer.core.ground_truth import BallState
from tests.referee.table import BODY, GOAL_LINE, RULES, SIDE_LINE, WHOLLY_OVER, Table, both_ways

LINE_Y, LINE_END = RULES.throw_in.line_y, RULES.throw_in.line_end_x
OUT_X, OUT_Y = GOAL_LINE + 0.1, SIDE_LINE + 0.1


@both_ways
def test_a_goal_needs_the_whole_ball_over_the_line(side, half):
    table = Table(side, half)
    table.roll((2.5, 0.1), (GOAL_LINE + WHOLLY_OVER - 0.001, 0.1), by="us2")
    assert table.events == []
    table.roll((GOAL_LINE + WHOLLY_OVER + 0.001, 0.1))
    table.run(1)
    [goal] = table.seen("goal")
    assert (goal.side, goal.by, goal.detail) == (side, table.name("us2"), None)
    assert table.board.score == ((1, 0) if side == "home" else (0, 1))
    assert (table.board.state, table.board.kickoff) == ("ready", table.them)


@both_ways
def test_a_defenders_last_touch_makes_an_own_goal(side, half):
    table = Table(side, half)
    table.score(by="them3")
    [goal] = table.seen("goal")
    assert (goal.side, goal.by, goal.detail) == (side, table.name("them3"), "own_goal")


@both_ways
@pytest.mark.parametrize(
    "path",
    [
        [(2.65, 0.5), (2.8, 0.3)],  # jumps the side wall
        [(2.6, 0.6), (2.72, 0.6), (2.72, 0.2), (2.8, 0.2)],  # drifts in behind the line
        [(2.6, 0.3), (2.72, 0.3), (2.6, 0.5), (2.8, 0.5)],  # was in the mouth once, then goes wide
    ],
)
def test_a_goal_is_scored_only_through_the_mouth(side, half, path):
    table = Table(side, half)
    table.roll(*path, by="us2")
    assert [event.kind for event in table.events] == ["ball_out"]


def test_a_scenario_can_score_in_its_first_tick():
    table = Table()
    table.ball = BallState(OUT_X, 0.0, vx=4.5)
    table.step()
    assert table.board.score == (1, 0)


@both_ways
def test_an_attacker_cannot_carry_the_ball_in_but_a_defender_can(side, half):
    for holder, kind in [("us2", "ball_out"), ("them1", "goal")]:
        table = Table(side, half)
        table.roll((2.65, 0.1))
        table.put_ball(OUT_X, 0.1, holder=holder)
        table.step(touches=[holder])
        assert (table.events[0].kind, table.events[0].by) == (kind, table.name(holder))
        assert table.ball_at == pytest.approx((0.0, LINE_Y) if kind == "ball_out" else (OUT_X, 0.1))


THROW_INS = [
    # from, to, last touch, line, where it is put
    ((0.5, 1.7), (0.5, OUT_Y), "us2", "side_line", (0.5 - RULES.throw_in.setback, LINE_Y)),
    ((0.5, -1.7), (0.5, -OUT_Y), "them2", "side_line", (0.5 + RULES.throw_in.setback, -LINE_Y)),
    ((0.5, 1.7), (0.5, OUT_Y), None, "side_line", (0.5, LINE_Y)),
    ((-2.0, 1.7), (-2.0, OUT_Y), "us2", "side_line", (-LINE_END, LINE_Y)),
    ((2.6, 1.0), (OUT_X, 1.0), "us2", "end_line", (0.0, LINE_Y)),
    ((2.6, -1.0), (OUT_X, -1.0), "them2", "end_line", (RULES.throw_in.corner[0], -RULES.throw_in.corner[1])),
    ((2.6, 1.0), (OUT_X, 1.0), None, "end_line", (LINE_END, LINE_Y)),
    ((2.74, 1.78), (2.84, 1.88), "us2", "end_line", (0.0, LINE_Y)),  # past both lines, this one first
    ((2.68, 1.84), (2.78, 1.94), None, "side_line", (LINE_END, LINE_Y)),
]


@both_ways
@pytest.mark.parametrize(("start", "finish", "by", "line", "spot"), THROW_INS)
def test_throw_in_at_its_spot_or_beside_a_robot_parked_there(side, half, start, finish, by, line, spot):
    table = Table(side, half, us=[2], them=[2])
    table.put("us2", -1.0, 0.0)
    table.put("them2", 1.0, 0.0)
    table.roll(start, finish, by=by)
    [out] = table.events
    assert (out.kind, out.by, out.detail) == ("ball_out", by and table.name(by), line)
    assert table.ball_at == pytest.approx(spot)
    assert out.position == table.ball.position
    assert (table.board.state, table.board.out_by, table.referee.last_touch) == ("playing", out.side, None)

    table.put("us2", *spot)
    table.roll(start, finish, by=by)
    assert BODY.radius < table.ball.position.distance_to(out.position) < 0.3


def test_a_ball_that_touches_the_line_is_in():
    table = Table()
    table.roll((0.0, 1.7), (0.0, SIDE_LINE + WHOLLY_OVER - 0.001), (GOAL_LINE + WHOLLY_OVER - 0.001, 1.0))
    assert table.events == []


@both_ways
@pytest.mark.parametrize(
    ("touches", "kicker", "holder", "last"),
    [
        (["us2", "them2"], "them2", "us2", "them2"),
        (["them2", "us2"], None, "us2", "us2"),
        (["us2", "them2"], None, None, None),
        (["us2", "us3"], None, None, "us3"),  # the nearer one
    ],
)
def test_last_touch_when_several_robots_meet_the_ball(side, half, touches, kicker, holder, last):
    table = Table(side, half)
    table.step(touches=["us4"])
    table.put("us3", -0.15, 0.0)
    table.put_ball(0.0, 0.0, holder=holder)
    table.step(touches=touches, kicker=kicker)
    assert table.referee.last_touch == table.index.get(last)


@both_ways
def test_a_goal_on_the_last_tick_counts(side, half):
    table = Table(side, half, seconds_left=2 / 30)
    table.score(by="us2")
    assert [event.kind for event in table.events] == ["goal", "half_time" if half == 1 else "full_time"]
    assert table.referee.winner == (None if half == 1 else side)
