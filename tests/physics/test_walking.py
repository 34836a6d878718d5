from math import exp, pi, radians
from statistics import mean, stdev

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.command import REST, Command, Head, Walk
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.robot import GET_UP
from tests.physics.pitch import ERS7, LEAGUE, ORIGIN, STEADY, STILL, TICK, Pitch, do, inside, speed, walk

WALK, HEAD = ERS7.walk, ERS7.head


def velocity(before, after):
    """Over the carpet, in the robot's frame."""
    turned = wrap(after.theta - before.theta)
    step = Pose(before.x, before.y, before.theta + turned / 2).to_local(after.pose)
    return step.x / TICK, step.y / TICK, turned / TICK


def cruise(command):
    before, after = Pitch(Pose(0.0, 0.0, 1.0)).run(1.5, command)[-2:]
    return velocity(before.robots[0], after.robots[0])


@pytest.mark.parametrize(
    ("asked", "made"),
    [
        ((9, 0, 0), (WALK.forward, 0, 0)),
        ((-9, 0, 0), (-WALK.backward, 0, 0)),
        ((0, 9, 0), (0, WALK.sideways, 0)),
        ((0, -9, 0), (0, -WALK.sideways, 0)),
        ((0, 0, 9), (0, 0, WALK.turn)),
        ((0, 0, -9), (0, 0, -WALK.turn)),
        ((1e300, 0, 0), (WALK.forward, 0, 0)),
        ((0.2, -0.05, 0.5), (0.2, -0.05, 0.5)),
    ],
)
def test_a_robot_walks_as_asked_up_to_its_top_speeds(asked, made):
    assert cruise(walk(*asked)) == pytest.approx(made, abs=0.005)


def test_top_speeds_together_are_scaled_down_to_the_envelope_and_keep_their_direction():
    forward, left, turn = cruise(walk(WALK.forward, WALK.sideways, WALK.turn))
    shares = forward / WALK.forward, left / WALK.sideways, turn / WALK.turn
    assert shares == pytest.approx([3**-0.5] * 3, abs=0.02)


def test_the_legs_follow_a_small_request_with_their_lag():
    pitch = Pitch(ORIGIN)
    pitch.run(WALK.lag, walk(0.1))
    assert pitch.robot.forward == pytest.approx(0.1 * (1 - exp(-1)))


def test_speed_changes_no_faster_than_the_limits_and_comes_to_a_full_stop():
    pitch = Pitch(ORIGIN)
    worlds = [pitch.world, *pitch.run(1, walk(9)), *pitch.run(1, walk(-9)), *pitch.run(2)]
    changes = np.diff([world.robots[0].x for world in worlds], 2) / TICK**2
    assert max(abs(changes)) == pytest.approx(WALK.acceleration, rel=0.02)
    assert pitch.step().robots[0].pose == worlds[-1].robots[0].pose
    turns = [world.robots[0].turn for world in pitch.run(1, walk(turn=9))]
    assert max(np.diff(turns)) / TICK == pytest.approx(radians(WALK.turn_acceleration_deg))


def test_feet_slip_without_the_legs_knowing():
    pitch = Pitch(Pose(-10.0, 5.0), model=ERS7)
    robots = [world.robots[0] for world in pitch.run(41, walk(0.3))][30:]
    speeds = [velocity(*robots[tick : tick + 2])[0] for tick in range(7, len(robots) - 1, 15)]
    assert mean(speeds) == pytest.approx(0.3, rel=0.02)
    assert stdev(speeds) == pytest.approx(0.3 * WALK.slip, rel=0.25)
    assert (pitch.robot.forward, pitch.robot.turn) == pytest.approx((0.3, 0))
    assert abs(pitch.robot.theta) > 0.01


@pytest.mark.parametrize("moved", range(4))
def test_a_command_moves_its_own_robot_and_no_other(moved):
    poses = [Pose(-1.0, 1.0), Pose(1.0, 1.0, pi), Pose(-1.0, -1.0), Pose(1.0, -1.0, pi)]
    pitch = Pitch(*poses)
    pitch.run(1, *[Command(Walk(0.3), Head(0.5)) if index == moved else REST for index in range(4)])
    for index, (pose, robot) in enumerate(zip(poses, pitch.world.robots, strict=True)):
        assert pose.to_local(robot.pose).x == pytest.approx(0.26 * (index == moved), abs=0.02)
        assert robot.pan == 0.5 * (index == moved)


def scrum(seed):
    poses = [Pose(*(-0.5 * np.array([np.cos(a), np.sin(a)])).tolist(), a) for a in np.arange(8) * pi / 4]
    pitch, worlds = Pitch(*poses, ball=STILL, model=ERS7, seed=seed), []
    for tick in range(180):
        bearings = [robot.pose.bearing_to(pitch.ball.position) for robot in pitch.world.robots]
        motion = ("grab", "dive", None, None)[tick // 30 % 4]
        worlds.append(pitch.step(*[Command(Walk(0.4, 0.0, 2 * each), motion=motion) for each in bearings]))
    return worlds


def test_a_scrum_repeats_from_its_seed_and_nothing_ends_up_inside_a_robot():
    worlds = scrum(1)
    assert worlds == scrum(1)
    assert worlds != scrum(2)
    assert any(world.contacts for world in worlds)
    for world in worlds:
        assert speed(world.ball) <= LEAGUE.ball.top_speed
        for robot in world.robots:
            assert not inside(robot.pose, world.ball.position)
            assert sum(robot.position.distance_to(other.pose) < 0.17 for other in world.robots) == 1


def test_robots_that_meet_head_on_block_each_other_and_feel_it():
    pitch = Pitch(Pose(-0.3, 0.0), Pose(0.3, 0.0, pi))
    worlds = pitch.run(1.2, walk(0.3), walk(0.3))
    home, away = pitch.world.robots
    assert away.x - home.x == pytest.approx(2 * (ERS7.body.head_centre + ERS7.body.head_radius), abs=0.01)
    assert home.forward == pytest.approx(0.3, abs=0.01)
    assert worlds[0].contacts == ()
    assert all(world.contacts == ((0, 1),) for world in worlds[-10:])
    assert (home.left_paw, home.right_paw, away.left_paw, away.right_paw) == (True,) * 4


def test_one_robot_pushes_a_standing_one_slowly_and_two_push_it_faster():
    def pushed(*pushers):
        pitch = Pitch(Pose(0.0, 0.0, pi / 2), *pushers)
        pitch.run(2, REST, *[walk(left=-1.0)] * len(pushers))
        return pitch.robot.x

    one, two = pushed(Pose(-0.19, 0.0, pi / 2)), pushed(Pose(-0.19, 0.0, pi / 2), Pose(-0.38, 0.0, pi / 2))
    assert 0.01 < one < 0.6 * 2 * WALK.sideways
    assert two > 1.2 * one


def test_a_wall_stops_a_robot_and_presses_its_paws_until_it_backs_off():
    pitch = Pitch(Pose(2.6, 0.0))
    pitch.run(1.5, walk(0.3))
    assert pitch.robot.x == pytest.approx(3.0 - 0.175, abs=0.005)
    assert (pitch.robot.left_paw, pitch.robot.right_paw, pitch.world.contacts) == (True, True, ())
    pitch.run(0.6, walk(-0.3))
    assert (pitch.robot.left_paw, pitch.robot.right_paw) == (False, False)


@pytest.mark.parametrize("side", [1, -1])
def test_a_beacon_at_one_shoulder_presses_that_paw_only(side):
    worlds = Pitch(Pose(1.0, 1.95 - side * 0.095)).run(1.2, walk(0.3))
    pressed = {(world.robots[0].left_paw, world.robots[0].right_paw) for world in worlds}
    assert pressed == {(False, False), (side > 0, side < 0)}


@pytest.mark.parametrize("sign", [1, -1])
def test_the_head_moves_at_its_own_speed_up_to_its_limits_and_stays_there(sign):
    pitch, command = Pitch(ORIGIN), Command(head=Head(9.0 * sign, 9.0 * sign))
    pitch.run(0.1, command)
    speeds = sign * radians(HEAD.pan_speed_deg), sign * radians(HEAD.tilt_speed_deg)
    assert (pitch.robot.pan / 0.1, pitch.robot.tilt / 0.1) == pytest.approx(speeds)
    pitch.run(1, command)
    pitch.run(0.2)
    assert (pitch.robot.pan, pitch.robot.tilt) == (
        sign * radians(HEAD.pan_deg),
        radians(HEAD.tilt_deg[sign > 0]),
    )


def test_a_robot_that_is_put_down_stands_still_and_upright():
    pitch = Pitch(ORIGIN)
    pitch.run(1, walk(0.3, 0.0, 1.0))
    pitch.physics.knock_over(0, 1)
    pitch.arrange(Pose(1.0, -1.0, 2.0))
    pitch.run(0.3)
    assert (pitch.robot.x, pitch.robot.y, pitch.robot.theta) == pytest.approx((1.0, -1.0, 2.0))
    assert pitch.robot.fallen == 0


def test_a_fallen_robot_neither_walks_nor_kicks_until_it_has_got_up():
    pitch = Pitch(ORIGIN, ball=Vec2(0.18, 0.0))
    assert pitch.step(do(GET_UP)).robots[0].motion is None
    pitch.physics.knock_over(0, -1)
    pitch.run(1, Command(Walk(0.3), motion="dive"))
    assert (pitch.robot.x, pitch.robot.fallen, pitch.ball.x) == (0, -1, 0.18)
    worlds = pitch.perform(GET_UP)
    lying = sum(world.robots[0].fallen != 0 for world in worlds) * TICK
    assert lying == pytest.approx(ERS7.falls.get_up_duration, abs=TICK)
    pitch.run(1, walk(-0.2))
    assert pitch.robot.x < -0.1


@pytest.mark.parametrize("side", [1, -1])
def test_a_robot_falls_away_from_one_that_walks_into_its_side(side):
    wobbly = replace(STEADY, falls=replace(ERS7.falls, rate=20.0))
    pitch = Pitch(ORIGIN, Pose(0.0, side * 0.4, -side * pi / 2), model=wobbly)
    pitch.run(1.2, REST, walk(0.4))
    assert [robot.fallen for robot in pitch.world.robots] == [-side, 0]
    pitch.arrange(ORIGIN, Pose(-0.45, 0.0))
    pitch.run(1, REST, walk(0.4))
    assert pitch.world.contacts
    assert [robot.fallen for robot in pitch.world.robots] == [0, 0]
