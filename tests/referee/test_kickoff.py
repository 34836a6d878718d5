from math import pi

import pytest
from msgspec.structs import replace

from simsoccer.referee.decisions import PlaceBall, PlaceRobot
from tests.referee.table import BODY, FIELD, GOAL_LINE, LEAGUE, RULES, SIDE_LINE, Table, both_ways

SEVEN = range(1, 8)


def lined_up(side, half, **options):
    """In ready, with everybody in a legal place for our kick-off."""
    table = Table(side, half, state="ready", kickoff=side, **options)
    for who, x, y in [("1", 2.5, 0.0), ("2", 1.5, 0.0), ("3", 1.5, 0.8), ("4", 1.5, -0.8)]:
        table.put("us" + who, -x, y)
        table.put("them" + who, x, y, pi)
    table.put("us2", -0.25, 0.0)
    return table


def placed(table):
    return [event.by for event in table.seen("placed")]


@both_ways
@pytest.mark.parametrize("size", [1, 4, 5, 7])
def test_robots_enter_from_the_side_lines_of_their_own_half(side, half, size):
    table = Table(side, half, us=range(1, size + 1), them=SEVEN, state="initial")
    for number in range(1, size + 1):
        pose = table.pose(f"us{number}")
        assert -GOAL_LINE < pose.x < 0
        assert abs(pose.y) == pytest.approx(SIDE_LINE, abs=FIELD.line_width / 2)
        assert pose.theta == pytest.approx(-pi / 2 if pose.y > 0 else pi / 2)


def test_a_motionless_match_passes_through_the_states_on_time():
    table = Table(state="initial", half_seconds=10)
    for half, side in [(1, "home"), (2, "away")]:
        assert table.run_until("ready") == RULES.kickoff.initial_seconds
        assert table.run_until("set") == RULES.kickoff.ready_seconds
        assert table.run_until("playing") == RULES.kickoff.set_seconds
        assert (table.board.half, table.board.kickoff, table.board.seconds_left) == (half, side, 10)
        assert table.pose("us1").x == pytest.approx(-GOAL_LINE)
        assert table.robots[table.index["us1"]].x * (1 if half == 1 else -1) < 0
        assert table.run_until("initial" if half == 1 else "finished") == 10
    assert [event.kind for event in table.events if event.kind != "placed"] == [
        *("ready", "kickoff", "half_time"),
        *("ready", "kickoff", "full_time"),
    ]
    assert table.events[-1].time == table.referee.time == 116
    assert table.referee.winner is None


@both_ways
def test_ready_ends_early_once_all_stand_in_legal_places(side, half):
    table = lined_up(side, half)
    assert table.run_until("set") == 3
    table.run_until("playing")
    assert placed(table) == []
    assert table.pose("us2").x == pytest.approx(-0.25)
    assert [event.kind for event in table.events] == ["ready", "kickoff"]


@pytest.mark.parametrize("gait", [{"forward": -0.1}, {"left": 0.1}, {"turn": 0.5}])
def test_ready_waits_for_a_robot_that_still_walks(gait):
    table = lined_up("home", 1)
    table.put("them3", 1.5, 0.8, **gait)
    table.run(10)
    table.put("them3", 1.5, 0.8)
    assert table.run_until("set") == 1


def test_ready_does_not_wait_for_a_robot_that_is_off():
    table = lined_up("home", 1)
    table.penalize("them2", "fault")
    assert table.run_until("set") == 3


@both_ways
@pytest.mark.parametrize(
    ("who", "x", "y", "theta"),
    [
        ("us1", -1.9, 0.0, 0.0),  # keeper out of its area
        ("us1", -2.8, 0.0, 0.0),  # keeper behind the goal line
        ("us2", -0.17, 0.0, 0.0),  # kicker in the circle
        ("us2", -0.182, 0.0, pi),  # kicker with its tail on the spot
        ("us2", 0.1, 0.5, 0.0),  # kicker over the halfway line
        ("us3", -1.0, 0.8, 0.0),  # a second robot forward
        ("us3", -2.1, 0.5, 0.0),  # field player in the area
        ("us3", -2.0, 1.8, 0.0),  # still on the side line
        ("them2", 0.5, 0.0, pi),  # the defending side has no kicker
    ],
)
def test_only_the_illegal_robot_is_placed_by_hand(side, half, who, x, y, theta):
    table = lined_up(side, half, league=quick_league())
    table.put(who, x, y, theta)
    assert table.run_until("set") == 4
    table.run_until("playing")
    assert placed(table) == [table.name(who)]
    assert table.pose("us2").x > -1.0  # There is a kicker, whether it walked or was placed.


def quick_league():
    return replace(LEAGUE, rules=replace(RULES, kickoff=replace(RULES.kickoff, ready_seconds=4)))


@both_ways
def test_seven_a_side_are_placed_legally_and_alike(side, half):
    table = Table(side, half, us=SEVEN, them=SEVEN, state="set", kickoff=side)
    table.run_until("playing")
    assert len(placed(table)) == 14  # Once each: the whistle found nobody illegal.
    assert -0.7 < table.pose("us2").x < -FIELD.circle_radius - BODY.radius
    reference = Table(us=SEVEN, them=SEVEN, state="set")
    reference.step()
    for who in table.index:
        assert table.pose(who).distance_to(reference.pose(who)) < 1e-9
        if who != "us2":
            assert abs(table.pose(who).x) >= RULES.kickoff.others_behind


@both_ways
def test_a_robot_parked_on_a_spot_makes_the_placed_one_stand_beside_it(side, half):
    usual = Table(side, half, state="set", kickoff=side)
    usual.step()
    spot = usual.pose("us3")
    table = lined_up(side, half, league=quick_league())
    table.put("us4", spot.x, spot.y)
    table.put("us3", 1.0, 1.0)
    table.run_until("playing")
    assert placed(table) == [table.name("us3")]
    assert 2 * BODY.radius <= table.pose("us3").distance_to(spot) < 0.5


@both_ways
def test_a_lone_number_one_may_keep_goal_or_kick_off(side, half):
    for ours, theirs in [(-0.25, 1.5), (-2.5, 2.5)]:
        table = Table(side, half, us=[1], them=[1], state="ready", kickoff=side)
        table.put("us1", ours, 0.0)
        table.put("them1", theirs, 0.0)
        assert table.run_until("set") == 3
        assert placed(table) == []


@both_ways
def test_moving_or_touching_the_ball_before_the_whistle_gains_nothing(side, half):
    table = lined_up(side, half)
    table.score(by="us2")
    table.run_until("set")
    assert table.ball_at == (0, 0)
    table.put("them2", 0.0, 0.05)
    table.put_ball(-0.3, 0.4, holder="them2")
    table.step(touches=["them2"])
    table.run_until("playing")
    assert placed(table) == [table.name("them2")]
    assert (table.ball_at, table.ball.holder, table.referee.last_touch) == ((0, 0), None, None)
    assert table.board.score == (0, 0)


@pytest.mark.parametrize("state", ["initial", "ready"])
def test_what_leaves_the_carpet_outside_play_is_put_back(state):
    table = Table(state=state)
    table.put("us2", -1.35, 2.05)
    table.put_ball(3.2, 1.0)
    ruling = table.step()
    assert {type(placement) for placement in ruling.placements} == {PlaceBall, PlaceRobot}
    assert table.pose("us2").y <= SIDE_LINE + FIELD.line_width
    assert table.penalty("us2") is None
