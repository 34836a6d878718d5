"""Whistles and gestures, as robots notice them."""

from math import pi
from statistics import mean

import pytest
from msgspec.structs import replace

from simsoccer.core.game import Scoreboard
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.sensors.signals import RefereeSignals

LEAGUE, NAO = load_league("nao2025"), load_robot("nao6")
QUIET = replace(
    LEAGUE, rules=replace(LEAGUE.rules, signals=replace(LEAGUE.rules.signals, stray_whistle_seconds=None))
)
BOARD = Scoreboard("playing", 1, 600, (0, 0), "home", (), ())
ROW = WorldState(BallState(0.0, 0.0), tuple(RobotState(x, 0.0, 0.0) for x in (-4.0, 0.0, 4.0)))


def signals(league=QUIET, robots=3, noise=1.0):
    return RefereeSignals(league, [Player("home", n + 1) for n in range(robots)], [NAO] * robots, 1, noise)


def whistles(senses, count, world=ROW, state="playing"):
    """For each whistle, the level at each robot that heard it within half a second."""
    heard = []
    for number in range(count):
        board = replace(BOARD, whistles=number + 1, state=state)
        assert senses.hear(number, world, board) == {}
        heard.append(senses.hear(number + 0.5, world, board))
    return heard


def test_each_robot_misses_at_least_a_tenth_of_the_whistles_and_not_the_same_ones():
    heard = whistles(signals(), 3000)
    for robot in range(3):
        assert 0.1 <= mean(robot not in each for each in heard) <= 0.15
    assert mean(not each for each in heard) < 0.01


def test_without_noise_every_whistle_is_heard_and_no_other():
    assert all(len(each) == 3 for each in whistles(signals(LEAGUE, noise=0.0), 50))
    senses = signals(LEAGUE, noise=0.0)
    assert not any(senses.hear(time, ROW, BOARD) for time in range(5000))


def test_a_goal_is_whistled_from_that_end_and_play_from_the_halfway_line():
    [start] = whistles(signals(noise=0.0), 1)
    [goal] = whistles(signals(noise=0.0), 1, replace(ROW, ball=BallState(4.6, 0.0)), "ready")
    assert start[1] > start[0] == start[2]
    assert goal[2] > goal[1] > goal[0]


def test_the_next_field_whistles_every_few_minutes_and_mostly_more_softly():
    senses = signals(LEAGUE)
    strays = [heard for time in range(36_000) if (heard := senses.hear(time, ROW, BOARD))]
    assert 36_000 / len(strays) == pytest.approx(180, rel=0.2)
    far = [each[1] for each in strays if 1 in each]
    near = [each[1] for each in whistles(signals(), 200) if 1 in each]
    assert mean(far) < mean(near) - 6
    assert max(far) > min(near)


def sightings(robot, gesture="ready", half=1, frames=300):
    senses, world = signals(robots=1), WorldState(BallState(0.0, 0.0), (robot,))
    return [
        seen[0]
        for _ in range(frames)
        if (seen := senses.see(world, replace(BOARD, gesture=gesture, half=half)))
    ]


LOOKING = RobotState(0.0, -1.0, pi / 2, tilt=0.25)


def test_a_gesture_is_seen_in_some_frames_where_the_referee_stands():
    seen = sightings(LOOKING)
    assert 60 < len(seen) < 120
    assert {each.label for each in seen} == {"ready"}
    assert mean(each.distance for each in seen) == pytest.approx(4.35, abs=0.2)


@pytest.mark.parametrize(
    "change", [{"pan": 0.6}, {"tilt": -0.3}, {"theta": -pi / 2}, {"fallen": 2}, {"y": 2.6}]
)
def test_it_is_not_seen_by_a_robot_that_looks_elsewhere_or_is_too_near(change):
    assert sightings(replace(LOOKING, **change)) == []


@pytest.mark.parametrize(
    ("defenders", "half", "way"),
    [("home", 1, "left"), ("away", 1, "right"), ("home", 2, "right"), ("away", 2, "left")],
)
def test_the_arm_points_at_the_defenders_goal(defenders, half, way):
    assert {each.label for each in sightings(LOOKING, defenders, half)} == {f"pointing {way}"}


def test_an_arm_that_points_along_the_line_of_sight_does_not_show():
    along_the_line = RobotState(-3.5, 3.0, 0.1, tilt=0.3)
    assert sightings(along_the_line)
    assert not sightings(along_the_line, "home")
