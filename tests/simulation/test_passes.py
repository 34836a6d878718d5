"""Passes as events, and falls that are dives."""

import pytest
from msgspec.structs import replace

from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.referee.decisions import PLAY_ON, PlaceBall, Ruling
from simsoccer.simulation.commentary import Commentator

PLAYERS = [Player("home", 2), Player("home", 3), Player("away", 2)]
BOARD = Scoreboard("playing", 1, 600, (0, 0), "home", (None,) * 3, (0,) * 3)


class Booth:
    """home2 has the ball on the centre spot."""

    def __init__(self, mate=(0.3, 2.0), board=BOARD):
        self.commentator = Commentator(load_league("nao2025"), PLAYERS, [load_robot("nao6")] * 3)
        self.robots = [RobotState(-0.2, 0.0, 0.0), RobotState(*mate, 0.0), RobotState(3.0, -2.0, 0.0)]
        self.board = board

    def tick(self, velocity=(0.0, 0.0), touches=(), kicker=None, ruling=PLAY_ON):
        world = WorldState(BallState(0.0, 0.0, *velocity), tuple(self.robots), touches, kicker)
        events = self.commentator.follow(1.0, world, self.board, ruling)
        return [(event.kind, event.by, event.detail) for event in events if event.kind != "kick"]

    def kick(self, velocity=(0.0, 1.1)):
        return self.tick(velocity, (0,), 0)


def test_a_kick_towards_a_team_mate_is_a_pass_and_its_touch_completes_it_once():
    booth = Booth()
    assert booth.kick() == [("pass", "home2", "home3")]
    assert booth.tick() == []
    assert booth.tick(touches=(1,)) == [("pass_completed", "home3", "home2")]
    assert booth.tick(touches=(1,)) == []


@pytest.mark.parametrize("velocity", [(0.0, -1.1), (1.1, 0.0), (0.0, 0.6)])
def test_a_kick_elsewhere_or_a_tap_is_none(velocity):
    assert Booth().kick(velocity) == []


def test_nor_is_one_towards_a_penalized_robot():
    assert Booth(board=replace(BOARD, penalties=(None, "inactive", None))).kick() == []


@pytest.mark.parametrize(
    "first",
    [
        {"touches": (2,)},
        {"touches": (0,)},
        {"touches": (1, 2)},
        {"ruling": Ruling((PlaceBall(Vec2(0.0, 3.0)),))},
    ],
)
def test_a_pass_fails_if_anybody_else_is_first(first):
    booth = Booth()
    booth.kick()
    assert booth.tick(**first) + booth.tick(touches=(1,)) == []


@pytest.mark.parametrize(("indirect", "kind"), [((False, True), "shot"), ((True, False), "pass")])
def test_a_ball_for_a_team_mate_before_the_goal_is_a_pass_while_no_goal_would_count(indirect, kind):
    [event] = Booth((3.8, 0.3), replace(BOARD, indirect=indirect)).kick((1.75, 0.0))
    assert event[0] == kind


@pytest.mark.parametrize(("motion", "events"), [("dive_left", []), (None, [("fall", "away2", None)])])
def test_a_dive_is_no_fall(motion, events):
    booth = Booth()
    booth.robots[2] = replace(booth.robots[2], motion=motion)
    booth.tick()
    booth.robots[2] = replace(booth.robots[2], motion=None, fallen=1)
    assert booth.tick() == events
