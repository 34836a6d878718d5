"""Each offence in play, its time, and where the robot waits."""

from math import pi

import pytest

from tests.referee.nao2025.table import RATE, SHIELD, NaoTable, changed
from tests.referee.table import both_ways


def stands(x, y, theta=0.0, **state):
    def offend(table, who):
        table.put(who, x, y, theta, **state)
        return table.until_penalized(who)

    return offend


def holds(table, who, x=1.0):
    table.put(who, x, 1.0)
    table.put_ball(x + 0.16, 1.0, holder=who)
    return table.until_penalized(who, touches=[who])


def handles(table, who):
    table.put(who, 1.0, 1.0, motion="dive_left")
    table.put_ball(1.0, 1.5)
    return table.until_penalized(who, touches=[who])


def crowds(table, who):
    table.put("us4", -4.2, 0.6)
    table.put("us5", -4.2, -0.6)
    table.run(1)
    return stands(-3.85, 1.0)(table, who)


OFFENCES = {  # how it is committed, its penalty, the seconds until the call, and whether the time rises
    "pushing": (lambda table, who: table.push(who, "them2", 1.5, 1.0), "player_pushing", 1.5, True),
    "holding": (holds, "ball_holding", 3, True),
    "arms": (handles, "playing_with_arms", 0, True),
    "off the carpet": (stands(1.0, 3.75), "leaving", 0, True),
    "into a post": (stands(4.34, 0.8, forward=0.2), "leaving", 5, True),
    "into the net": (stands(4.89, 0.3, forward=0.2), "leaving", 5, True),
    "stance": (stands(1.0, 1.0, motion="squat"), "stance", 10, True),
    "fourth in the goal area": (crowds, "illegal_position", 0, True),
    "fallen": (stands(1.0, 1.0, fallen=2), "fallen", 5, False),
}


@both_ways
@pytest.mark.parametrize("offence", OFFENCES)
def test_an_offence_costs_45_seconds_beside_the_penalty_mark(side, half, offence):
    offend, penalty, seconds, rises = OFFENCES[offence]
    table = NaoTable(side, half, league=changed(SHIELD, "stuck", global_seconds=100))
    assert offend(table, "us2") == pytest.approx(seconds + 0.2, abs=0.21)
    assert (table.penalized, table.seconds("us2")) == ({"us2": penalty}, 45)
    pose = table.pose("us2")
    assert (pose.x, pose.y, pose.theta) == pytest.approx((-3.2, 3.5, -pi / 2))
    offend(table, "us3")
    assert table.seconds("us3") == (55 if rises else 45)
    second = table.pose("us3")
    assert (second.x, second.y) == (pytest.approx(-3.2, abs=0.5), pytest.approx(3.5, abs=0.02))
    called = table.seen("penalty")[0].time
    table.until(lambda: not table.penalty("us2"))
    assert table.referee.time - called == pytest.approx(45)
    assert table.pose("us2") == pose  # It walks back by itself.


@both_ways
def test_a_robot_waits_by_the_nearer_side_line_and_is_put_back_if_it_walks(side, half):
    table = NaoTable(side, half)
    stands(-1.0, -3.75)(table, "them2")
    table.put("them2", 3.2, -3.3, forward=0.2)
    table.step()
    pose = table.pose("them2")
    assert (pose.x, pose.y, pose.theta) == pytest.approx((3.2, -3.5, pi / 2))


def test_times_rise_for_each_team_alone_and_on_into_the_second_half():
    table, leave = NaoTable(seconds_left=5), stands(1.0, 3.75)
    for who, seconds in (("us2", 45), ("us3", 55), ("them2", 45), ("us4", 65)):
        leave(table, who)
        assert table.seconds(who) == seconds
    table.run_until("initial")
    assert not table.penalized
    table.run_until("ready")
    leave(table, "us2")
    assert table.seconds("us2") == 75


def test_a_penalty_runs_in_ready_and_stands_still_in_set():
    table = NaoTable(state="ready")
    table.penalize("us2", "pick_up")
    ready = table.run_until("set")
    table.run_until("playing")
    assert table.until(lambda: not table.penalized) == pytest.approx(45 - ready)


def test_a_pick_up_keeps_the_time_served_and_lasts_45_seconds_in_all():
    table = NaoTable(state="set")
    table.put("us2", 2.0, 0.0)
    table.run_until("playing")
    stands(1.0, 3.75)(table, "us3")
    table.run(10)
    table.penalize("us2", "pick_up")
    table.penalize("us3", "pick_up")
    assert (table.seconds("us2"), table.seconds("us3")) == (35, 35)


@both_ways
def test_a_robot_is_inactive_unless_it_walks_searches_or_watches_the_ball(side, half):
    table = NaoTable(side, half, strict=True, us=[2, 3], them=[2, 3])
    table.put("us2", -2.0, 0.0, pi)
    table.put("us3", -2.0, 2.0, pan=-0.8)
    table.put("them2", 2.0, 2.0, turn=0.5)
    for tick in range(11 * RATE):
        table.put("them3", 2.0, -2.0, pan=0.5 * (tick // RATE % 2))
        table.step()
    assert table.penalized == {"us2": "inactive"}
    assert table.seen("penalty")[0].time == pytest.approx(10.2, abs=0.21)
    assert (table.seconds("us2"), table.told("us2").penalty) == (45, "inactive")


@both_ways
@pytest.mark.parametrize(("bumped", "tries"), [(False, 2), (True, 3)])
def test_a_robot_has_two_tries_to_get_up_or_three_if_it_is_disturbed(side, half, bumped, tries):
    table, tried = NaoTable(side, half), 0
    while not table.penalized and tried < 5:
        tried += 1
        for tick in range(4 * RATE):
            table.put("us2", 1.0, 1.0, fallen=2, motion="get_up", motion_time=tick / RATE)
            table.step(contacts=[("us2", "us3")] * (bumped and tried == 1))
        table.put("us2", 1.0, 1.0, fallen=2)
        table.run(0.5)
    assert (tried, table.penalized) == (tries, {"us2": "fallen"})


@both_ways
@pytest.mark.parametrize("keeper", [1, 4])
def test_the_keeper_of_any_number_may_hold_and_handle_in_its_area(side, half, keeper):
    keepers = (keeper, 2) if side == "home" else (2, keeper)
    table = NaoTable(side, half, keepers=keepers)
    assert (table.told("us3").keeper, table.told("them3").keeper) == (keeper, 2)
    for who in (f"us{keeper}", f"us{5 - keeper}"):
        table.put(who, -3.5, int(who[-1]) / 3, motion="dive_left")
        table.step(touches=[who])
    assert table.penalized == {f"us{5 - keeper}": "playing_with_arms"}
    assert holds(table, f"us{keeper}", x=-2.8) == pytest.approx(10, abs=0.1)  # with its heel on the line
    assert holds(NaoTable(side, half, keepers=keepers), f"us{keeper}", x=-2.7) == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(
    ("pusher", "place", "state", "victim", "ball"),
    [
        pytest.param("us2", (1.0, 0.0), {"forward": 0.2}, "us3", (0, 2), id="team-mates"),
        pytest.param("us2", (1.0, 0.0), {}, "them2", (0, 2), id="standing"),
        pytest.param(
            "us2", (1.0, 0.0), {"forward": 0.2, "motion": "step_left"}, "them2", (0, 2), id="kicking"
        ),
        pytest.param("us2", (1.0, 0.0), {"forward": 0.2}, "them2", (1.12, 0.1), id="ball between"),
        pytest.param("us1", (-3.5, 0.0), {"forward": 0.2}, "them2", (-2.5, 0.1), id="keeper"),
        pytest.param("us2", (1.0, 0.0, pi / 2), {"forward": 0.1, "left": -0.2}, "them2", (1.3, 1), id="side"),
    ],
)
def test_what_is_not_pushing(pusher, place, state, victim, ball):
    table = NaoTable()
    table.put(pusher, *place, **state)
    table.put(victim, place[0] + 0.24, place[1], pi)
    table.put_ball(*ball)
    table.run(4, contacts=[(pusher, victim)])
    assert not table.penalized


def test_a_push_that_fells_is_called_at_once_and_only_on_the_one_who_began():
    table = NaoTable()
    table.put("us2", 1.0, 1.0, forward=0.1)
    table.put("them2", 1.2, 1.0, pi)
    table.run(0.2, contacts=[("us2", "them2")])
    table.put("them2", 1.2, 1.0, pi, forward=0.25)
    table.run(0.2, contacts=[("us2", "them2")])
    table.put("them2", 1.2, 1.0, pi, fallen=-2)
    table.run(0.1)
    assert table.penalized == {"us2": "player_pushing"}


@both_ways
def test_a_fourth_robot_that_is_pushed_into_its_goal_area_has_5_seconds(side, half):
    table = NaoTable(side, half)
    table.put("us4", -4.2, 0.6)
    table.put("us5", -4.2, -0.6)
    table.put("us2", -3.75, 0.0)
    table.put("them2", -3.55, 0.0, pi, forward=0.2)
    table.run(0.5, contacts=[("us2", "them2")])
    assert stands(-3.9, 0.0)(table, "us2") == pytest.approx(5.1, abs=0.15)
