from math import pi
from statistics import mean, stdev

import pytest
from msgspec.structs import astuple, replace

from simsoccer.core.command import REST, Command
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState
from simsoccer.core.senses import Message
from tests.physics.pitch import Pitch, walk
from tests.sensors.scene import LEAGUE, Scene, sensed

ME = RobotState(0.0, 0.0, 0.0)
TEAMS = {"sides": ["home", "home", "home", "away"]}


def test_without_noise_or_slip_odometry_adds_up_to_the_path_walked():
    pitch, scene, pose = Pitch(Pose(0.0, 0.0)), Scene(ME), Pose(0.0, 0.0)
    for scene.world in pitch.run(3, walk(0.3, 0.05, 0.8)) + pitch.run(2, walk(-0.1, -0.1, -0.5)):
        pose = pose.moved(scene.sense()[0].odometry)
    assert astuple(pose) == pytest.approx(astuple(pitch.robot.pose), abs=0.02)


def test_odometry_is_off_by_a_tenth_in_each_step_and_by_a_bias_of_each_robots_own():
    walking = replace(ME, forward=0.3)
    biases, veers = [], []
    for seed in range(5):
        scene = Scene(*[walking] * 8, noise=1.0, seed=seed)
        for frames in zip(*[scene.sense() for _ in range(100)], strict=True):
            shares = [frame.odometry.x / (0.3 * LEAGUE.tick) for frame in frames]
            assert stdev(shares) / mean(shares) == pytest.approx(0.1, rel=0.3)
            biases.append(mean(shares) - 1)
            veers.append(sum(frame.odometry.theta for frame in frames))
    assert stdev(biases) == pytest.approx(0.1, rel=0.3)
    assert stdev(veers) == pytest.approx(0.052, rel=0.3)


def test_odometry_knows_nothing_of_being_carried():
    scene = Scene(ME, noise=1.0)
    scene.sense()
    scene.world = replace(scene.world, robots=(RobotState(2.0, 1.0, 1.0),))
    assert scene.sense()[0].odometry == Pose(0.0, 0.0, 0.0)


def test_the_accelerometer_feels_gravity_a_start_a_curve_and_a_fall():
    assert sensed(ME).accelerometer == (0, 0, 9.81)
    assert sensed(replace(ME, fallen=1)).accelerometer == (0, -9.81, 0)
    assert sensed(replace(ME, fallen=-1)).accelerometer == (0, 9.81, 0)
    starting, curving = Scene(replace(ME, forward=0.04, turn=1.0)).frames(2)
    assert starting.accelerometer[0] == pytest.approx(1.2)
    assert curving.accelerometer == pytest.approx((0, 0.04, 9.81))
    shaken = [frame.accelerometer[2] for frame in Scene(ME, noise=1.0).frames(500)]
    assert stdev(shaken) == pytest.approx(0.4, rel=0.12)


def test_each_robot_feels_its_own_head_paws_chin_and_motion():
    first = replace(ME, pan=0.3, tilt=-0.2, motion="grab", left_paw=True)
    scene = Scene(first, RobotState(1.0, 1.0, 0.0, right_paw=True), ball=BallState(0.16, 0.0, holder=0))
    felt = [(s.head_pan, s.head_tilt, s.motion, s.left_paw, s.right_paw, s.chin) for s in scene.sense()]
    assert felt == [(0.3, -0.2, "grab", True, False, True), (0, 0, None, False, True, False)]


@pytest.mark.parametrize("noise", [0.0, 1.0])
def test_there_is_no_truth_among_percepts(noise):
    assert [sensors.truth for sensors in Scene(ME, ME, noise=noise).sense()] == [None, None]


@pytest.mark.parametrize(("half", "index", "end"), [(1, 0, 1), (1, 1, -1), (2, 0, -1), (2, 1, 1)])
def test_truth_is_in_the_frame_in_which_the_team_attacks_plus_x(half, index, end):
    robots = [RobotState(0.5 * number, 1.0, 0.0) for number in range(5)]
    scene = Scene(*robots, ball=BallState(1.0, 0.5, 0.2, 0.0), mode="truth", noise=1.0, half=half, off=[4])
    truth = scene.sense()[index].truth
    assert (truth.pose.x, truth.pose.y, abs(truth.pose.theta)) == (end * 0.5 * index, end, pi * (end < 0))
    assert (truth.ball, truth.ball_velocity) == (Vec2(1.0, 0.5) * end, Vec2(0.2, 0.0) * end)
    assert [pose.x for pose in truth.teammates] == [end * 0.5 * (index + 2)]
    assert [pose.x for pose in truth.opponents] == [end * 0.5 * (1 - index), end * 0.5 * (3 - index)]


def test_senses_repeat_from_their_seed():
    def frames(seed):
        return Scene(replace(ME, forward=0.2), ball=BallState(1.0, 0.0), noise=1.0, seed=seed).frames(150)

    assert frames(1) == frames(1)
    assert frames(1) != frames(2)


def test_a_scene_without_robots_senses_nothing():
    assert Scene().sense() == []


def broadcast(scene, messages):
    """The first robot sends these, one a tick. Gives each robot's inbox in the tick after each."""
    inboxes = []
    for message in messages:
        scene.suite.radio.send([Command(message=message), REST, REST, REST])
        inboxes.append([sensors.messages for sensors in scene.sense()])
    return list(zip(*inboxes, strict=True))


def test_radio_reaches_team_mates_only_100_ms_late_and_loses_one_message_in_twenty():
    sender, mate, other_mate, opponent = broadcast(
        Scene(*[ME] * 4, noise=1.0, **TEAMS), [b"%d" % tick for tick in range(2000)]
    )
    assert not any(sender + opponent)
    delays = {tick + 1 - int(message.data) for tick, inbox in enumerate(mate) for message in inbox}
    assert delays == {round(0.1 / LEAGUE.tick)}
    assert mate.count(()) / 2000 == pytest.approx(0.05, abs=0.015)
    assert mate != other_mate


def test_without_noise_radio_arrives_whole_in_the_next_tick():
    inboxes = broadcast(Scene(*[ME] * 4, **TEAMS), [b"go", b"", None] * 50)[1]
    assert inboxes == ((Message(1, b"go"),), (Message(1, b""),), ()) * 50


def test_a_message_over_the_size_limit_is_dropped_with_one_warning(capsys):
    most = bytes(LEAGUE.radio.max_bytes)
    inboxes = broadcast(Scene(*[ME] * 4, **TEAMS), [most, most + b"!", most + b"!"])[1]
    assert inboxes == ((Message(1, most),), (), ())
    out, err = capsys.readouterr()
    assert (out, err.count("home1 sent 257 bytes")) == ("", 1)


def test_a_league_without_radio_carries_nothing():
    league = replace(LEAGUE, radio=replace(LEAGUE.radio, max_bytes=0))
    assert broadcast(Scene(*[ME] * 4, league=league, **TEAMS), [b"", b"a"])[1] == ((), ())
