"""The percepts of a robot with a `[detection]` table."""

from math import pi

import numpy as np
import pytest

from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState
from simsoccer.sensors.suite import SensorSuite

LEAGUE, NAO6 = load_league("nao2025"), load_robot("nao6")
NO_BALL = BallState(-30.0, -30.0)
BEFORE_THE_GOAL = RobotState(1.2, 0.0, 0.0, tilt=-0.2)


def frames(
    *robots, count=1, ball=NO_BALL, noise=0.0, mode="percepts", off=(), league=LEAGUE, models=None, seed=0
):
    """The first robot's percepts. Robots play for home and away in turn."""
    players = [Player(("home", "away")[index % 2], index // 2 + 1) for index in range(len(robots))]
    suite = SensorSuite(league, players, models or [NAO6] * len(robots), mode=mode, noise=noise, seed=seed)
    penalties = tuple("leaving" if index in off else None for index in range(len(robots)))
    board = Scoreboard("playing", 1, 600, (0, 0), "home", penalties, (0,) * len(robots))
    world, games = WorldState(ball, robots), [GameState()] * len(robots)
    return [suite.sense(0.0, world, board, games)[0].percepts for _ in range(count)]


def seen(*robots, **options):
    return frames(*robots, **options)[0]


def labels(sightings):
    return sorted(each.label for each in sightings)


def is_on_the_map(robot, sighting, within):
    place = robot.pose.to_field(sighting.position)
    return any(
        mark.label == sighting.label and mark.position.distance_to(place) < within
        for mark in LEAGUE.landmarks()
    )


def is_on_a_line(robot, piece, within):
    ends = [robot.pose.to_field(end) for end in (piece.start, piece.end)]
    return any(
        all(end.distance_to(end.nearest_on_segment(*line)) < within for end in ends)
        for line in LEAGUE.field.lines()
    )


@pytest.mark.parametrize("options", [{}, {"mode": "truth", "noise": 1.0}])
def test_without_noise_every_percept_is_exact_and_posts_look_alike(options):
    for percepts in frames(BEFORE_THE_GOAL, count=200, **options):
        assert (
            labels(percepts.landmarks)
            == ["crossing L"] * 2 + ["crossing T"] * 2 + ["penalty mark"] + ["post white"] * 2
        )
        assert all(is_on_the_map(BEFORE_THE_GOAL, each, 1e-6) for each in percepts.landmarks)
        assert len(percepts.lines) >= 5
        assert all(is_on_a_line(BEFORE_THE_GOAL, each, 1e-6) for each in percepts.lines)
        assert (percepts.ball, percepts.gaps) == (None, ())


def test_the_circle_is_found_by_an_arc_with_its_centre_out_of_view():
    assert "circle" in labels(seen(RobotState(-2.0, 0.0, 0.52, tilt=-0.2)).landmarks)
    assert labels(seen(RobotState(-2.0, 0.0, 0.0)).landmarks) == ["circle", "crossing X", "crossing X"]
    assert "circle" not in labels(seen(RobotState(-3.6, 0.0, 0.0)).landmarks)


@pytest.mark.parametrize(
    ("ahead", "found"), [(0.3, True), (0.8, True), (4.9, True), (5.1, False), (-1.0, False)]
)
def test_both_cameras_look_for_the_ball_at_once(ahead, found):
    ball = seen(RobotState(-2.0, 0.0, 0.0, tilt=-0.2), ball=BallState(ahead - 2.0, 0.0)).ball
    assert (ball and ball.distance) == (pytest.approx(ahead) if found else None)


def test_a_jersey_is_made_out_only_near_by():
    others = (
        RobotState(2.0, 0.5, 0.0),
        RobotState(2.0, -0.5, 0.0),
        RobotState(3.6, 0.0, 0.0),
        RobotState(4.2, 1.6, 0.0),
    )
    assert labels(seen(RobotState(0.0, 0.0, 0.0), *others).robots) == ["opponent", "robot", "teammate"]


def test_a_robot_hides_the_ball_and_cuts_a_line_short():
    me, other, ball = RobotState(-2.0, 0.0, 0.0), RobotState(-1.0, 0.0, 0.0), BallState(0.5, 0.0)
    free, blocked = seen(me, ball=ball), seen(me, other, ball=ball)
    assert (free.ball is None, blocked.ball is None) == (False, True)
    whole, part = (
        [p.start.distance_to(p.end) for p in each.lines if abs(p.start.x - 2) < 1e-6]
        for each in (free, blocked)
    )
    assert 0.3 < part[0] < whole[0] / 2


@pytest.mark.parametrize(
    ("pan", "distance", "found"), [(0.0, 0.4, True), (pi / 2, 0.4, False), (pi / 2, 2.0, True)]
)
def test_its_shoulder_hides_what_lies_close_beside_it(pan, distance, found):
    ball = Vec2.polar(distance, pan)
    assert (
        seen(RobotState(0.0, 0.0, 0.0, pan=pan), ball=BallState(ball.x, ball.y)).ball is not None
    ) == found


@pytest.mark.parametrize("model", ["nao6", "nao"])
def test_a_penalised_robot_on_the_carpet_sees_and_is_seen(model):
    waiting, other, models = (
        RobotState(-3.2, 3.5, -pi / 2),
        RobotState(-3.2, 2.2, pi / 2),
        [load_robot(model)] * 2,
    )
    assert labels(seen(waiting, other, off=[0], models=models).robots) == ["opponent"]
    assert labels(seen(other, waiting, off=[1], models=models).robots) == ["opponent"]
    assert not seen(other, RobotState(-3.2, 4.0, 0.0), off=[1], models=models).robots


def test_in_an_older_league_it_also_sees_what_is_told_by_colour():
    percepts = seen(RobotState(0.0, 0.0, 0.0), league=load_league("nao2009"))
    assert sum(label.startswith(("goal", "post")) for label in labels(percepts.landmarks)) == 3
    assert percepts.gaps
    assert percepts.lines
    beacons = seen(RobotState(0.0, 0.0, 0.95, tilt=-0.1), league=load_league("aibo2006")).landmarks
    assert any(label.startswith("beacon") for label in labels(beacons))


def test_an_older_robot_keeps_its_percepts_beside_a_new_one():
    nao, robots = load_robot("nao"), (BEFORE_THE_GOAL, RobotState(-3.0, 0.0, 0.0))
    mixed, alone = (frames(*robots, count=30, noise=1.0, models=[nao, other]) for other in (NAO6, nao))
    assert mixed == alone


@pytest.fixture(scope="module")
def noisy():
    """Of several robots, since each has its own error of calibration."""
    scene = {"count": 500, "noise": 1.0, "ball": BallState(2.2, 0.2)}
    return [each for seed in range(12) for each in frames(BEFORE_THE_GOAL, seed=seed, **scene)]


def test_things_are_found_at_their_rates_and_misses_last(noisy):
    found = np.array([each.ball is not None for each in noisy])
    marks = [
        any(it.label == "penalty mark" and abs(it.bearing) < 0.05 for it in each.landmarks) for each in noisy
    ]
    assert (found.mean(), np.mean(marks)) == pytest.approx((0.9, 0.8), abs=0.035)
    assert (~found[1:])[~found[:-1]].mean() > 0.6  # A miss follows a miss. By chance that would be 0.1.


@pytest.mark.parametrize("distance", [0.4, 1.0, 3.0])
@pytest.mark.parametrize("speed", [0.0, 0.27])
def test_the_standard_deviations_are_honest(distance, speed):
    me, ball = RobotState(0.0, 0.0, 0.0, forward=speed, tilt=-0.2), Vec2.polar(distance, 0.2)
    scene = {"count": 150, "noise": 1.0, "ball": BallState(ball.x, ball.y)}
    balls = [each.ball for seed in range(12) for each in frames(me, seed=seed, **scene) if each.ball]
    scores = np.array(
        [((it.distance - distance) / it.distance_sd, wrap(it.bearing - 0.2) / it.bearing_sd) for it in balls]
    )
    assert (np.abs(scores) < 1).mean(axis=0) == pytest.approx([0.68, 0.68], abs=0.1)


def test_distance_errors_grow_with_the_square_of_the_distance_and_last(noisy):
    near = np.array(
        [each.ball.distance for each in noisy if each.ball and abs(each.ball.distance - 1.02) < 0.2]
    )
    far = [
        it.distance
        for each in noisy
        for it in each.landmarks
        if it.label == "crossing L" and it.distance > 2.3
    ]
    assert np.std(far) > 4 * np.std(near)
    assert np.corrcoef(near[1:], near[:-1])[0, 1] > 0.6


def test_false_percepts_of_each_kind_fill_one_frame_in_thirty_and_last():
    """It looks off the field, at a robot's feet, so whatever it finds is false."""
    me, other = RobotState(0.0, 3.1, pi / 2, tilt=-0.2), RobotState(0.0, 4.6, 0.0)
    kinds = [
        {*labels(each.landmarks), *["line"] * len(each.lines), *["ball"] * bool(each.ball)}
        for each in frames(me, other, count=9000, noise=1.0)
    ]
    assert set().union(*kinds) == {"ball", "line", "penalty mark", "post white"}
    false = np.array([bool(each) for each in kinds])
    assert 1 / 30 < false.mean() < 0.12
    assert false[1:][false[:-1]].mean() > 0.6
