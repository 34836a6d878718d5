from math import pi

import pytest

from tests.referee.table import FIELD, RATE, RULES, Table, both_ways

LIMITS = RULES.penalties
TICK = 1 / RATE


def offences(table):
    return [(event.by, event.detail) for event in table.seen("penalty")]


def assert_called_after(table, seconds, who, penalty, **meetings):
    table.run(seconds, **meetings)
    assert offences(table) == []
    table.step(**meetings)
    assert offences(table) == [(table.name(who), penalty)]
    assert table.penalty(who) == penalty


@both_ways
@pytest.mark.parametrize(
    ("who", "x", "seconds"),
    [
        ("us2", 0.0, LIMITS.holding_seconds),
        ("us1", -2.4, LIMITS.keeper_holding_seconds),
        ("us1", -1.8, LIMITS.holding_seconds),
        ("us1", 2.4, LIMITS.holding_seconds),
    ],
)
def test_holding_the_ball_too_long(side, half, who, x, seconds):
    table = Table(side, half)
    table.put(who, x, 0.0)
    table.put_ball(x + 0.16, 0.0, holder=who)
    assert_called_after(table, seconds, who, "ball_holding")


@both_ways
@pytest.mark.parametrize(("pause", "penalty"), [(0.4, "ball_holding"), (0.7, None)])
def test_only_a_real_pause_starts_a_new_hold(side, half, pause, penalty):
    table = Table(side, half)
    for holder, seconds in [("us2", 2), (None, pause), ("us2", 2)]:
        table.put_ball(0.0, 0.0, holder=holder)
        table.run(seconds)
    assert table.penalty("us2") == penalty


@both_ways
def test_carrying_counts_displacement_and_not_the_path(side, half):
    table = Table(side, half)
    for x in [0.0, 0.3, -0.3, LIMITS.carry_distance - 0.01, LIMITS.carry_distance + 0.01]:
        assert table.penalty("us2") is None
        table.put("us2", x, 0.0)
        table.put_ball(x + 0.16, 0.0, holder="us2")
        table.step()
    assert table.penalty("us2") == "ball_holding"


@both_ways
def test_only_a_field_player_in_its_own_area_is_an_illegal_defender(side, half):
    table = Table(side, half)
    table.put("us1", -2.6, 0.0)
    table.put("them2", -2.2, -0.4)
    table.put("us3", -2.4, 0.66)
    table.put("us4", -2.04, 0.0)
    table.put("us2", -2.06, 0.4)
    assert_called_after(table, 0.5, "us2", "illegal_defender")


@both_ways
@pytest.mark.parametrize(
    ("pusher", "speed", "grace"), [("them2", 0.3, 3), ("them2", 0.0, 0), ("us3", 0.3, 0)]
)
def test_a_defender_pushed_in_by_an_opponent_gets_time_to_leave(side, half, pusher, speed, grace):
    table = Table(side, half)
    table.put("us2", -2.1, 0.0)
    table.put(pusher, -1.8, 0.0, pi, forward=speed)
    table.step(contacts=[("us2", pusher)])
    table.run(grace + 0.4)
    assert table.penalty("us2") is None
    table.run(1.0)
    assert table.penalty("us2") == "illegal_defender"


def shove(side, half, pusher="us2", victim="them2", x=1.0, **gait):
    """`pusher` stands at x and walks into `victim`, 0.3 m ahead of it."""
    table = Table(side, half)
    table.put(pusher, x, 0.0, **({"forward": 0.3} | gait))
    table.put(victim, x + 0.3, 0.0)
    return table, [(pusher, victim)]


@both_ways
@pytest.mark.parametrize(
    "gait", [{}, {"theta": pi, "forward": -0.2}, {"theta": -pi / 2, "forward": 0.0, "left": 0.2}]
)
def test_walking_into_an_opponent_is_pushing(side, half, gait):
    table, contacts = shove(side, half, **gait)
    assert_called_after(table, LIMITS.player_pushing_seconds, "us2", "player_pushing", contacts=contacts)


@both_ways
def test_a_keeper_is_protected_in_its_area_only(side, half):
    table, contacts = shove(side, half, victim="them1", x=2.0)
    assert_called_after(table, LIMITS.goalie_pushing_seconds, "us2", "goalie_pushing", contacts=contacts)
    table, contacts = shove(side, half, victim="them1", x=1.5)
    assert_called_after(table, LIMITS.player_pushing_seconds, "us2", "player_pushing", contacts=contacts)


@both_ways
@pytest.mark.parametrize(
    "case",
    [
        {"forward": 0.0},
        {"forward": -0.2},
        {"theta": pi / 2},
        {"motion": "get_up"},
        {"victim": "us3"},
        {"pusher": "us1", "x": -2.5},
    ],
)
def test_what_is_no_pushing(side, half, case):
    table, contacts = shove(side, half, **case)
    table.run(5, contacts=contacts)
    assert offences(table) == []


@both_ways
@pytest.mark.parametrize(
    ("ball", "pushing"), [((1.15, 0.03), False), ((1.15, 0.3), True), ((1.5, 0.0), True)]
)
def test_the_ball_between_two_robots_excuses_their_contact(side, half, ball, pushing):
    table, contacts = shove(side, half)
    table.put_ball(*ball)
    table.run(5, contacts=contacts)
    assert bool(offences(table)) == pushing


def test_two_robots_that_push_each_other_go_off_together():
    table, contacts = shove("home", 1)
    table.put("them2", 1.3, 0.0, pi, forward=0.3)
    table.run(LIMITS.player_pushing_seconds + TICK, contacts=contacts)
    assert offences(table) == [("home2", "player_pushing"), ("away2", "player_pushing")]


@pytest.mark.parametrize(("touching", "apart", "pushing"), [(3 * TICK, TICK, True), (2, 5, False)])
def test_flickering_contact_adds_up_and_separate_bumps_do_not(touching, apart, pushing):
    table, contacts = shove("home", 1)
    while table.referee.time < 20:
        table.run(touching, contacts=contacts)
        table.run(apart)
    assert bool(offences(table)) == pushing


@both_ways
@pytest.mark.parametrize("edge", [(FIELD.carpet_length / 2, 1.0), (0.0, -FIELD.carpet_width / 2)])
def test_leaving_the_carpet(side, half, edge):
    table = Table(side, half)
    table.put("us2", edge[0] * 0.999, edge[1] * 0.999)
    table.step()
    table.put("us2", edge[0] * 1.001, edge[1] * 1.001)
    assert_called_after(table, 0, "us2", "leaving")


@both_ways
def test_a_robot_that_stays_down_is_picked_up(side, half):
    table = Table(side, half)
    for fallen, seconds in [(1, 5), (0, TICK)]:
        table.put("us2", 1.0, 0.0, fallen=fallen)
        table.run(seconds)
    table.put("us2", 1.0, 0.0, fallen=-1)
    assert_called_after(table, LIMITS.fallen_seconds, "us2", "pick_up")
