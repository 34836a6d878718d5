"""A ball that lies still near a robot is played."""

import pytest

from simsoccer.agents.skills import Keeper
from simsoccer.agents.skills.approach import ApproachParams, outward_error, walk_to_ball
from simsoccer.agents.skills.find_ball import CheckFeet
from simsoccer.agents.skills.reflexes import Relocalize
from simsoccer.agents.world.ball import BallParams, BallTracker
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import GameState, Sensors, Sighting
from tests.agents.test_parts import SETUP, world_at

TICK = SETUP.league.tick


class Watcher:
    """A ball tracker that has just seen the ball straight ahead."""

    def __init__(self, distance):
        self.tracker, self.time = BallTracker(SETUP.league, SETUP.robot, BallParams()), 0.0
        self.run(0.5, Sighting("ball", distance, 0.0, 0.01, 0.02))

    def run(self, seconds, seen=None, **sensed):
        for _ in range(round(seconds / TICK)):
            self.time += TICK
            ball = self.tracker.update(Sensors(self.time, **sensed), seen, Pose(0.0, 0.0, 0.0), TICK)
        return ball


def test_a_kicked_ball_that_does_not_show_is_sought_where_it_lay():
    watcher = Watcher(0.18)
    assert watcher.run(0.8, motion="dive").distance > 0.5
    assert watcher.run(0.6) is None
    assert watcher.tracker.last.distance == pytest.approx(0.18, abs=0.02)


def test_a_kicked_ball_that_shows_is_followed():
    watcher = Watcher(0.18)
    ahead = watcher.run(0.8, motion="dive").distance
    watcher.run(0.1, Sighting("ball", ahead + 0.05, 0.0, 0.07, 0.02))
    assert watcher.run(0.5).distance > ahead


def test_walking_against_a_robot_brings_the_ball_no_nearer():
    ball = Watcher(0.3).run(0.4, odometry=Pose(0.01, 0.0, 0.0), left_paw=True)
    assert ball.distance == pytest.approx(0.3, abs=0.01)


def test_a_ball_that_is_called_out_is_given_up_at_once_and_found_again():
    watcher, out = Watcher(1.0), GameState(seconds_since_out=0)
    assert watcher.run(TICK, game=out) is None
    assert watcher.run(0.1, Sighting("ball", 2.0, 0.3, 0.2, 0.02), game=out).distance == pytest.approx(2.0)


def test_it_faces_a_team_ball_at_its_side_and_looks_down_but_not_for_ever():
    world, check = world_at(Pose(0.0, 0.0, 0.0)), CheckFeet()
    world.team_ball = Vec2(0.0, 0.2)
    action = check.tick(world)
    assert action.walk.turn > 0 > action.walk.left
    assert action.head.tilt < -0.4
    world.time = 2.5
    assert check.tick(world) is None


def test_doubt_about_its_place_waits_for_a_look_at_a_ball_close_by():
    world = world_at(Pose(0.0, 0.0, 0.0))
    world.position_sd = 0.55
    assert Relocalize().tick(world) is not None
    world.team_ball = Vec2(0.25, 0.0)
    assert Relocalize().tick(world) is None


@pytest.mark.parametrize(
    ("pose", "ball", "position_sd"),
    [
        (Pose(-2.58, -0.6, -2.1), Vec2(-2.7, -0.85), 0.1),  # behind it, just outside its area
        (Pose(-2.5, 0.0, 0.0), Vec2(-2.2, 0.0), 0.55),  # with no landmark in view
        (Pose(-2.35, 0.0, 3.1), Vec2(-2.63, 0.0), 0.1),  # in the goal's mouth
    ],
)
def test_the_keeper_does_not_go_on_staring_at_a_ball(pose, ball, position_sd):
    world, keeper = world_at(pose, ball), Keeper()
    world.position_sd = position_sd
    reasons = []
    world.note = lambda _, why: reasons.append(why)
    for _ in range(45):
        keeper.tick(world)
    assert "clearing the ball" in reasons


@pytest.mark.parametrize(("position_sd", "turns"), [(0.1, False), (0.55, True)])
def test_the_keeper_turns_on_with_the_ball_while_unsure_which_way_is_upfield(position_sd, turns):
    world, keeper = world_at(Pose(-2.4, 0.0, 0.36), Vec2(-2.25, 0.06)), Keeper()
    world.position_sd, world.holding = position_sd, True
    assert (abs(keeper.tick(world).walk.turn) > 1) == turns


@pytest.mark.parametrize("end", [1, -1])
@pytest.mark.parametrize("side", [1, -1])
def test_it_leaves_the_goal_before_it_walks_to_a_ball_beside_it(end, side):
    pose = Pose(2.75 * end, 0.2 * side, 1.57 * side)
    world = world_at(pose, Vec2(2.74 * end, 0.52 * side))
    walk = walk_to_ball(world, ApproachParams())
    assert Vec2(walk.forward, walk.left).rotated(pose.theta).x * end < -0.1


def test_it_does_not_try_to_come_along_the_line_through_the_goal():
    assert outward_error(world_at(Pose(2.3, 0.5, 0.0), Vec2(2.7, 0.5))) == 0
    assert outward_error(world_at(Pose(2.3, 1.2, 0.0), Vec2(2.7, 1.2))) != 0
