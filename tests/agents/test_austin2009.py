from math import radians

import pytest

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.teams.austin2009 import Austin2009
from simsoccer.agents.teams.austin2009.kick_choice import choose_kick, choose_target
from simsoccer.agents.world.obstacles import Obstacle
from simsoccer.core.command import Command
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import INSPECTED
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors, Truth
from simsoccer.physics.planar import PlanarPhysics

LEAGUE, NAO = load_league("nao2009"), load_robot("nao")
STILL = Vec2(0.0, 0.0)


def agent(robot=NAO):
    return Austin2009(AgentSetup(2, 1, LEAGUE, robot, Austin2009.Parameters(), 0))


@pytest.mark.parametrize(
    ("degrees", "y", "kick"),
    [
        (10, 0.04, "forward_left"),
        (10, -0.04, "forward_right"),
        (50, 0.0, "angled_right"),
        (80, 0.0, "outside_in_right"),
        (80, 0.13, "inside_out_left"),
        (-170, -0.03, "backward_right"),
    ],
)
def test_the_kick_goes_by_heading_and_the_leg_by_the_ball(degrees, y, kick):
    assert choose_kick(NAO.kicks, radians(degrees), Vec2(0.2, y)) == kick


def test_other_robots_use_the_kicks_that_they_have():
    ahead = Vec2(0.2, 0.0)
    assert choose_kick(load_robot("ers7").kicks, 0.0, ahead) == "dive"
    assert choose_kick(load_robot("ers110").kicks, 0.0, ahead) is None


def test_it_aims_past_a_robot_and_does_not_shoot_from_the_kick_off():
    world, ball = agent().world, Vec2(2.0, 0.0)
    assert choose_target(world, ball, kicking_off=False) == world.their_goal
    assert choose_target(world, STILL, kicking_off=True).x < 2.0
    world.obstacles.append(Obstacle(2.8, 0.0, True, 0.0))
    assert 0.3 < abs(choose_target(world, ball, kicking_off=False).y) < LEAGUE.goals.width / 2


def test_the_trace_is_the_tree_of_tasks_with_head_and_body_side_by_side():
    robot, truth = agent(), Truth(Pose(1.0, 0.0, 0.0), Vec2(1.4, 0.0), STILL)
    robot.trace.listening = INSPECTED
    for tick in range(60):
        command = robot.step(Sensors(tick * LEAGUE.tick, truth=truth))
        steps = {step.skill: step for step in robot.trace.take()}
        if tick == 0:
            assert "ScanField" in steps
            assert command.walk == Command().walk
    depths = [steps[name].depth for name in ("PlaySoccer", "AttackBall", "ChooseAndKick", "AlignAndKick")]
    assert depths == sorted(set(depths))
    assert steps["TrackBall"].depth == steps["AlignAndKick"].depth
    assert "kick" in dict(steps["AlignAndKick"].variables)
    assert command.walk.forward > 0
    assert command.head.camera == 1


@pytest.mark.parametrize("name", ["nao", "ers210", "ers110", "ers7"])
@pytest.mark.parametrize("start", [Pose(1.2, 0.3, 0.0), Pose(2.0, -0.6, 1.6), Pose(2.5, 0.1, 3.0)])
def test_every_robot_gets_the_ball_into_the_goal_from_any_side(name, start):
    model = load_robot(name)
    robot, physics = agent(model), PlanarPhysics(LEAGUE, [Player("home", 2)], [model], 0)
    physics.place_robot(0, start)
    physics.place_ball(Vec2(2.0, 0.0), STILL)
    world = physics.state()
    for tick in range(90 * 30):
        me, ball = world.robots[0], world.ball
        truth = Truth(me.pose, ball.position, Vec2(ball.vx, ball.vy))
        step = Pose(me.forward * LEAGUE.tick, me.left * LEAGUE.tick, me.turn * LEAGUE.tick)
        world = physics.step(
            [robot.step(Sensors(tick * LEAGUE.tick, odometry=step, motion=me.motion, truth=truth))]
        )
        if ball.x > 3.05:
            break
    assert ball.x > 3.05
    assert abs(ball.y) < LEAGUE.goals.width / 2
