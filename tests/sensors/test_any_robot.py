"""The senses and commands that robots other than the Aibo need."""

from math import radians

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer import Command, InputError, JointTargets, Pose, Simulation, Vec2, Walk
from simsoccer.core.robot import FootSensors, Gyro
from simsoccer.core.robot_files import load_robot, robot_toml
from simsoccer.simulation.interventions import MoveBall, MoveRobot

GYRO = Gyro(range_deg=500, noise_deg=1, bias_deg=0.1)


def alone(tmp_path, robot="ers7", changes=None, **options):
    (tmp_path / "robot.toml").write_text(robot_toml(replace(load_robot(robot), **changes or {})))
    simulation = Simulation(players=1, robots=(str(tmp_path / "robot.toml"),) * 2, **options)
    simulation.intervene(MoveRobot(0, Pose(-1.0, 0.0)))
    return simulation


def run(simulation, command, ticks):
    return [(simulation.step({"home1": command}), simulation.observe()["home1"])[1] for _ in range(ticks)]


@pytest.mark.parametrize("physics", ["planar", "articulated"])
def test_a_gyro_adds_up_to_the_true_turn(tmp_path, physics):
    simulation = alone(tmp_path, changes={"gyro": GYRO}, physics=physics)
    felt = run(simulation, Command(Walk(turn=1.0)), 60)
    turned = simulation.frame.world.robots[0].theta
    assert turned > 1
    assert sum(each.gyro[2] for each in felt) / 30 == pytest.approx(turned, rel=0.15)
    assert run(alone(tmp_path, physics=physics), Command(), 1)[0].gyro is None


def test_the_feet_bear_the_robots_weight_and_joints_are_sensed_without_a_camera(tmp_path):
    simulation = alone(tmp_path, changes={"foot_sensors": FootSensors(0.05)}, physics="articulated")
    felt = run(simulation, Command(), 30)[-1]
    assert len(felt.foot_loads) == 4
    assert sum(felt.foot_loads) == pytest.approx(9.81 * load_robot("ers7").body.mass, rel=0.1)
    assert felt.joints == pytest.approx(simulation.frame.world.postures[0].joints, abs=radians(4))


def test_joints_follow_their_targets_only_while_they_are_stiff(tmp_path):
    simulation = alone(tmp_path, physics="articulated")
    stance = simulation.frame.world.postures[0]
    saved, heights = simulation.snapshot(), []
    for stiffness in (), np.zeros(len(stance.joints)):
        simulation.restore(saved)
        run(simulation, Command(joints=JointTargets(stance.joints, stiffness)), 45)
        heights.append(simulation.frame.world.postures[0].height)
    assert heights[0] == pytest.approx(stance.height, abs=0.005)
    assert heights[1] < stance.height - 0.01
    with pytest.raises(
        InputError, match=f"has 1 numbers. Give one for each of the robot's {len(stance.joints)}"
    ):
        simulation.step({"home1": Command(joints=JointTargets((0.0,)))})
    with pytest.raises(InputError, match="Use --physics articulated"):
        alone(tmp_path).step({"home1": Command(joints=JointTargets(stance.joints))})


@pytest.mark.parametrize("physics", ["planar", "articulated"])
def test_a_weaker_kick_rolls_less_far(tmp_path, physics):
    simulation = alone(tmp_path, physics=physics, seed=1)
    kick = simulation.models[0].kicks["head_left"]
    start = Vec2(-1.0, 0.0) + kick.area.centre
    simulation.intervene(MoveBall(start))
    saved, rolled = simulation.snapshot(), []
    for strength in 1.0, 0.3:
        simulation.restore(saved)
        run(simulation, Command(motion="head_left", strength=strength), 1)
        run(simulation, Command(), 180)
        rolled.append(simulation.frame.world.ball.position.distance_to(start))
    assert 0.1 < rolled[1] / rolled[0] < 0.6


def test_images_come_by_camera_and_ranges_and_contacts_by_name(tmp_path):
    camera = load_robot("nao").camera
    both = replace(camera, lower=replace(camera.lower, at_once=True))
    simulation = alone(tmp_path, "nao", {"camera": both}, league="nao2009", sensors="camera")
    felt = next(each for each in run(simulation, Command(), 3) if each.new_frame)
    assert felt.images.keys() == {0, 1}
    assert felt.images[0] is felt.image
    assert felt.images[1].data != felt.image.data
    assert (simulation.models[0].range_finders, felt.ranges) == (("left_sonar", "right_sonar"), felt.sonar)

    simulation = alone(tmp_path)
    simulation.intervene(MoveBall(Vec2(-1.0, 0.0) + simulation.models[0].grab.area.centre))
    felt = run(simulation, Command(motion="grab"), 25)[-1]
    assert (felt.contacts, felt.ranges) == (("chin",), (felt.infrared, felt.chest_infrared))
