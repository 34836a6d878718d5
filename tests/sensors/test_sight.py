from math import atan2, cos, degrees, hypot, pi, radians, sin
from statistics import mean, stdev

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from tests.sensors.scene import ERS7, LEAGUE, Scene, seen, sensed

ME = RobotState(0.0, 0.0, 0.0)
MARKS = {mark.label: mark.position for mark in LEAGUE.landmarks()}


def labels(sightings):
    return {sighting.label for sighting in sightings}


def anywhere(random):
    return RobotState(
        *random.uniform((-2.9, -1.9, -pi), (2.9, 1.9, pi)).tolist(),
        pan=random.uniform(-1.5, 1.5),
        tilt=random.uniform(-0.6, 0.2),
    )


@pytest.mark.parametrize("pan", [0.0, 1.2, -0.7])
@pytest.mark.parametrize(
    ("off", "visible"), [(0, True), (28, True), (-28, True), (29, False), (-29, False), (180, False)]
)
def test_the_view_is_as_wide_as_the_cameras_and_turns_with_the_head(pan, off, visible):
    camera = Vec2(ERS7.head.pivot_x, 0.0) + Vec2.polar(ERS7.camera.reach, pan)
    ball = camera + Vec2.polar(1.5, pan + radians(off))
    assert (seen(replace(ME, pan=pan), ball=BallState(ball.x, ball.y)).ball is not None) == visible


@pytest.mark.parametrize(
    ("distance", "tilt", "visible"),
    [
        (0.3, 0, False),
        (0.3, -30, True),
        (0.16, -65, True),
        (2, -30, False),
        (2, 25, False),
        (3.4, 0, True),
        (4.1, 0, False),
    ],
)
def test_a_ball_is_seen_only_at_the_right_tilt_and_within_range(distance, tilt, visible):
    ball = seen(replace(ME, tilt=radians(tilt)), ball=BallState(distance, 0.0)).ball
    assert (ball is not None) == visible


def test_without_noise_every_sighting_is_exact():
    random, scene, counts = np.random.default_rng(0), Scene(ME, ME, ME), np.zeros(5)
    for _ in range(600):
        robots = tuple(anywhere(random) for _ in range(3))
        scene.world = WorldState(BallState(*random.uniform(-1.5, 1.5, 2).tolist()), robots)
        percepts, pose = scene.sense()[0].percepts, robots[0].pose
        truths = MARKS | {"ball": scene.world.ball, "opponent": robots[1], "teammate": robots[2]}
        balls = [percepts.ball] * (percepts.ball is not None)
        for sighting in (*balls, *percepts.landmarks, *percepts.robots):
            assert pose.to_field(sighting.position).distance_to(truths[sighting.label]) < 1e-9
        for line in percepts.lines:
            ends = pose.to_field(line.start), pose.to_field(line.end)
            assert any(
                all(end.distance_to(end.nearest_on_segment(*true)) < 1e-9 for end in ends)
                for true in LEAGUE.field.lines()
            )
        for gap in percepts.gaps:
            left, right = (MARKS[f"post {gap.colour} {side}"] for side in ("left", "right"))
            assert gap.width > 0
            for bearing in (gap.left, gap.right):
                y = pose.y + (left.x - pose.x) * np.tan(pose.theta + bearing)
                assert abs(y) <= abs(right.y) + 1e-6
        counts += [
            len(each) for each in (balls, percepts.landmarks, percepts.robots, percepts.lines, percepts.gaps)
        ]
    assert min(counts) > 20


def test_landmarks_are_named_as_seen_from_the_field():
    marks = {mark.label: mark for mark in seen(ME).landmarks}
    assert set(marks) == {"goal blue", "post blue left", "post blue right"}
    assert marks["post blue left"].bearing > 0 > marks["post blue right"].bearing
    assert labels(seen(replace(ME, pan=1.0)).landmarks) == {"beacon blue/pink"}
    assert labels(seen(replace(ME, pan=1.0, tilt=-0.5)).landmarks) == set()
    assert labels(seen(replace(ME, pan=0.42)).landmarks) == {"post blue left"}


def test_a_robot_hides_the_ball_and_robots_behind_it():
    ball, screen, behind = BallState(1.5, 0.0), RobotState(0.8, 0.0, 0.0), RobotState(1.8, 0.0, 0.0)
    percepts = seen(ME, screen, behind, ball=ball)
    assert (percepts.ball, labels(percepts.robots)) == (None, {"opponent"})
    percepts = seen(ME, replace(screen, y=0.13), behind, ball=ball)
    assert labels([percepts.ball, *percepts.robots]) == {"ball", "opponent", "teammate"}
    assert seen(ME, replace(screen, y=0.13, theta=pi / 2), ball=ball).ball is None  # Side on, it is wider.


def test_a_beacon_shows_over_a_far_robot_but_not_over_a_near_one():
    me = RobotState(1.35, -1.0, pi / 2)
    assert "beacon blue/pink" in labels(seen(me, RobotState(1.35, 1.0, 0.0)).landmarks)
    assert "beacon blue/pink" not in labels(seen(me, RobotState(1.35, -0.6, 0.0)).landmarks)


def test_a_penalised_robot_is_blind_and_unseen_and_a_fallen_one_is_blind():
    ball, other = BallState(1.5, 0.0), RobotState(0.8, 0.0, 0.0)
    percepts = seen(ME, other, ball=ball, off=[1])
    assert (percepts.ball.distance, percepts.robots) == (1.5, ())
    for blind in (seen(ME, ball=ball, off=[0]), seen(replace(ME, fallen=1), ball=ball)):
        assert (blind.ball, blind.landmarks, blind.lines, blind.gaps) == (None, (), (), ())


@pytest.mark.parametrize("end", [1, -1])
def test_a_keeper_splits_the_goal_into_gaps(end):
    def gaps(*keepers):
        facing = pi * (end < 0)
        keepers = [RobotState(end * x, end * y, facing + pi) for x, y in keepers]
        found = seen(RobotState(end * 1.2, 0.0, facing), *keepers).gaps
        assert {gap.colour for gap in found} <= {LEAGUE.goals.colour(end)}
        return [edge for gap in found for edge in (gap.right, gap.left)]

    post, flank = atan2(0.4, 1.5), atan2(0.09, 1.35)
    assert gaps() == pytest.approx([-post, post])
    assert gaps((2.55, 0.0)) == pytest.approx([-post, -flank, flank, post], abs=0.005)
    assert gaps((2.55, 0.3)) == pytest.approx([-post, atan2(0.21, 1.35)], abs=0.02)
    assert gaps((2.55, 0.0), (2.3, 0.1), (2.5, 0.28)) == pytest.approx([-post, -flank], abs=0.005)
    assert gaps((1.6, 0.0)) == []


def test_a_goal_shows_no_gap_from_behind():
    assert seen(RobotState(3.8, 0.0, pi)).gaps == ()


def test_only_the_piece_of_a_line_that_is_in_view_is_reported():
    [line] = seen(RobotState(-1.0, 0.0, 0.0)).lines
    assert (line.start.x, line.end.x) == pytest.approx((1.0, 1.0))
    assert sorted((line.start.y, line.end.y)) == pytest.approx([-0.444, 0.444], abs=0.005)
    assert seen(RobotState(-1.9, 0.0, 0.0)).lines == ()
    assert seen(RobotState(-1.0, 0.0, 0.0), RobotState(-0.5, 0.0, 0.0)).lines == ()


@pytest.mark.parametrize(("distance", "noise"), [(0.7, 1.0), (3.0, 1.0), (2.0, 0.5)])
def test_the_measured_noise_is_that_of_the_robots_file(distance, noise):
    me = RobotState(-0.5, 0.0, 0.0)
    frames = Scene(me, ball=BallState(distance - 0.5, 0.0), noise=noise).frames(2500)
    balls = [frame.percepts.ball for frame in frames if frame.percepts.ball]
    goals = [mark for frame in frames for mark in frame.percepts.landmarks if mark.label == "goal blue"]
    for sightings, true, missed in ((balls, distance, 0.1), (goals, 3.2, 0.16)):
        assert 1 - len(sightings) / len(frames) == pytest.approx(missed * noise, abs=0.02)
        sightings = [
            each for each in sightings if abs(each.distance / true - 1) < 0.45 and abs(each.bearing) < 0.16
        ]
        distances, bearings = np.array([(each.distance, each.bearing) for each in sightings]).T
        assert distances.mean() == pytest.approx(true, rel=0.01)
        assert distances.std() == pytest.approx(0.1 * noise * true, rel=0.06)
        assert degrees(bearings.std()) == pytest.approx(2 * noise, rel=0.06)
        assert abs(np.corrcoef(distances, bearings)[0, 1]) < 0.07
        assert abs(np.corrcoef(distances[1:], distances[:-1])[0, 1]) < 0.07
        assert mean(each.distance_sd for each in sightings) == pytest.approx(distances.std(), rel=0.07)


def test_false_balls_turn_up_now_and_then_and_only_in_the_view():
    frames = Scene(replace(ME, pan=1.0), noise=1.0).frames(9000)
    balls = [frame.percepts.ball.position for frame in frames if frame.percepts.ball]
    assert len(balls) == pytest.approx(ERS7.noise.false_balls * 9000 * LEAGUE.tick, rel=0.45)
    camera = Vec2(0.1 + 0.081 * cos(1.0), 0.081 * sin(1.0))
    assert all(abs(camera.angle_to(ball) - 1.0) < radians(28.5) for ball in balls)
    assert stdev(hypot(ball.x, ball.y) for ball in balls) > 0.5


def test_mirrored_robots_sense_the_same():
    def numbers(sensors):
        percepts = sensors.percepts
        sightings = [percepts.ball] * (percepts.ball is not None) + [*percepts.landmarks, *percepts.robots]
        values = [value for each in sightings for value in (each.distance, each.bearing)]
        values += [value for gap in percepts.gaps for value in (gap.left, gap.right)]
        values += [
            value for line in percepts.lines for end in (line.start, line.end) for value in (end.x, end.y)
        ]
        return sorted([*values, sensors.infrared, sensors.chest_infrared])

    random, scene = np.random.default_rng(1), Scene(ME, ME, ME, ME)
    for _ in range(200):
        robots = []
        for robot in (anywhere(random), anywhere(random)):
            robots += [robot, replace(robot, x=-robot.x, y=-robot.y, theta=robot.theta + pi)]
        scene.world = WorldState(BallState(0.0, 0.0), tuple(robots))
        home, away, *_ = scene.sense()
        assert numbers(home) == pytest.approx(numbers(away), abs=1e-6)
        assert labels(home.percepts.robots) == labels(away.percepts.robots)


def test_infrared_measures_to_the_first_thing_in_its_beam():
    def ranges(*robots, **options):
        sensors = sensed(*robots, **options)
        return sensors.infrared, sensors.chest_infrared

    assert ranges(ME) == (1.5, 0.9)
    assert ranges(RobotState(2.4, 0.0, 0.0)) == pytest.approx((0.43, 0.5), abs=0.016)
    assert ranges(RobotState(1.35, 1.4, pi / 2)) == pytest.approx((0.319, 0.39))
    assert ranges(ME, RobotState(0.7, 0.0, 0.0)) == pytest.approx((0.39, 0.47), abs=0.02)
    assert ranges(replace(ME, tilt=0.5), RobotState(0.7, 0.0, 0.0))[0] == 1.5
    assert ranges(replace(ME, tilt=-pi / 6))[0] == pytest.approx(ERS7.head.pivot_height * 2 - 0.081)
    assert ranges(ME, ball=BallState(0.5, 0.0)) == pytest.approx((1.5, 0.348))
    assert ranges(ME, ball=BallState(0.156, 0.0))[1] == 0.1


def test_infrared_is_noisy():
    readings = [frame.chest_infrared for frame in Scene(ME, ball=BallState(0.5, 0.0), noise=1.0).frames(600)]
    assert stdev(readings) == pytest.approx(0.1 * 0.348, rel=0.1)
