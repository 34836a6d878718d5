"""Localization on a field whose halves look the same. One robot walks by a script, with simulated senses."""

from math import pi, sin

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer import AgentSetup, Pose, Vec2
from simsoccer.agents.localization.choice import built_in_localizer
from simsoccer.agents.localization.monte_carlo import MonteCarloLocalizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.symmetric.localizer import SymmetricLocalizer
from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import wrap
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState
from simsoccer.sensors.suite import SensorSuite

LEAGUE = load_league("nao2025")
BOARD = Scoreboard("playing", 1, 600, (0, 0), "home", (None,), (0,))
SEEDS = range(3)
BOTH_ROBOTS = pytest.mark.parametrize("model", ["nao6", "nao"])


class Walker:
    def __init__(self, pose, *, knows=True, number=2, model="nao6", seed=0, noise=1.0, **game):
        robot, params = load_robot(model), LocalizationParams()
        self.setup = AgentSetup(number, 5, LEAGUE, robot, params, seed, start=pose if knows else None)
        self.localizer = built_in_localizer(self.setup, params, np.random.default_rng(seed))
        self.suite = SensorSuite(
            LEAGUE, [Player("home", number)], [robot], mode="percepts", noise=noise, seed=seed
        )
        self.pose, self.game, self.time = pose, GameState(**game), 0.0

    def tell(self, **changes):
        self.game = replace(self.game, **changes)

    def run(self, seconds, forward=0.0, turn=0.0, *, sweep=1.0, fallen=0, blocked=False):
        """The errors of its position."""
        errors, tick = [], LEAGUE.tick
        for _ in range(round(seconds / tick)):
            pose = self.pose = (
                self.pose if blocked else self.pose.moved(Pose(forward * tick, 0.0, turn * tick))
            )
            pan = sweep * sin(1.5 * self.time)
            robot = RobotState(pose.x, pose.y, pose.theta, forward, 0.0, turn, pan, -0.25, fallen=fallen)
            robot = replace(robot, left_paw=True, tilt=0.6) if blocked else robot  # It sees no ground.
            [sensors] = self.suite.sense(
                self.time, WorldState(BallState(30.0, 30.0), (robot,)), BOARD, [self.game]
            )
            self.belief, self.sd, _ = self.localizer.update(sensors, sensors.percepts, tick)
            errors.append(self.belief.distance_to(pose))
            self.time += tick
        return errors

    def is_at(self, pose):
        return self.belief.distance_to(pose) < 0.2 and abs(wrap(self.belief.theta - pose.theta)) < 0.15

    @property
    def knows(self):
        return self.is_at(self.pose)

    def hears(self, sender, ball, times):
        for _ in range(times):
            self.localizer.compare_balls(self.pose.to_local(ball), ball, sender)
            self.run(0.2)


def flipped(**game):
    """A robot that is sure of the mirror image of its pose."""
    walker = Walker(Pose(2.0, 1.0, pi), **game)
    walker.pose = walker.pose.for_end(-1)
    walker.run(3)
    assert walker.is_at(walker.pose.for_end(-1))
    return walker


def test_the_field_chooses_the_localizer():
    assert type(Walker(Pose(0.0, 0.0, 0.0)).localizer) is SymmetricLocalizer
    setup = AgentSetup(2, 3, load_league("nao2009"), load_robot("nao6"), LocalizationParams(), 0)
    assert (
        type(built_in_localizer(setup, LocalizationParams(), np.random.default_rng(0))) is MonteCarloLocalizer
    )


@BOTH_ROBOTS
@pytest.mark.parametrize("noise", [0.0, 1.0, 2.0])
def test_it_keeps_track_through_both_halves_with_its_head_still(model, noise):
    errors = Walker(Pose(0.0, -2.0, 0.0), model=model, noise=noise).run(50, 0.25, 0.125, sweep=0.0)
    assert np.median(errors) < 0.12 * max(noise, 1.0)
    assert max(errors) < 0.8


@pytest.mark.parametrize("number", [1, 2, 7])
def test_it_knows_where_it_enters_in_each_half(number):
    walker = Walker(LEAGUE.entry_pose(number), knows=False, number=number, state="initial")
    assert max(walker.run(1)) < 0.3
    walker.tell(state="playing")
    walker.run(20, 0.2)
    walker.pose = LEAGUE.entry_pose(number)
    walker.tell(state="initial", half=2, end=-1)
    assert max(walker.run(1)) < 0.3


@BOTH_ROBOTS
@pytest.mark.parametrize("shift", [0.0, -0.7, 0.7])
@pytest.mark.parametrize("side", [0, 1])
def test_it_finds_out_beside_which_line_it_was_put(side, shift, model):
    walker = Walker(Pose(3.0, 2.0, 1.0), model=model, seed=side)
    walker.run(2)
    place = LEAGUE.return_poses()[side]
    walker.pose = Pose(place.x + shift, place.y, place.theta)
    walker.tell(penalized=True, penalty="player_pushing")
    walker.run(4, sweep=0.0)
    walker.tell(penalized=False, penalty=None)
    walker.run(6, 0.2)
    assert walker.knows


@pytest.mark.parametrize("penalty", ["motion_in_set", "motion_in_standby"])
def test_a_penalty_in_place_leaves_its_pose(penalty):
    walker = Walker(Pose(-1.0, 0.5, 0.0))
    walker.run(1)
    walker.tell(penalized=True, penalty=penalty)
    errors = walker.run(1)
    walker.tell(penalized=False, penalty=None)
    assert max(errors + walker.run(1)) < 0.2


@BOTH_ROBOTS
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("start", [Pose(0.2, 0.1, 1.5), Pose(2.5, -1.0, 0.3), Pose(-1.5, 2.0, -2.0)])
def test_it_recovers_from_a_fall_and_from_a_push_without_flipping(start, seed, model):
    walker = Walker(start, seed=seed, model=model)
    walker.run(2)
    walker.run(2, fallen=2)
    walker.pose = walker.pose.moved(Pose(0.4, -0.2, 0.8))
    walker.run(2, fallen=2)
    walker.run(6)
    assert walker.knows
    walker.pose = walker.pose.moved(Pose(-0.6, 0.6, -0.5))
    walker.run(8, turn=0.4)
    assert walker.knows


@BOTH_ROBOTS
@pytest.mark.parametrize("seed", range(6))
def test_told_nothing_it_says_so_and_then_finds_its_pose_or_the_mirror_image(seed, model):
    pose = Pose(*np.random.default_rng(seed).uniform(-1, 1, 3) * (4.2, 2.8, pi))
    walker = Walker(pose, knows=False, seed=seed, model=model)
    walker.run(LEAGUE.tick)
    assert walker.sd > 0.5 or walker.knows or walker.is_at(pose.for_end(-1))
    walker.run(10, turn=0.6)
    assert walker.knows or walker.is_at(walker.pose.for_end(-1))
    assert walker.sd < 0.3


@BOTH_ROBOTS
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("heading", [-0.9, 0.4, 2.0])
def test_legs_that_turn_while_the_body_is_held_do_not_flip_it(heading, seed, model):
    walker = Walker(Pose(0.1, -0.45, heading), seed=seed, model=model)
    walker.run(3)
    walker.run(1.5, turn=0.85, blocked=True)
    walker.run(6, turn=-0.5)
    assert walker.knows


def test_two_team_mates_mend_a_flip_and_one_does_not_cause_one():
    walker, ball = flipped(), Vec2(-1.5, -1.0)
    walker.hears(3, ball, 10)
    assert not walker.knows
    walker.hears(4, ball, 1)
    assert walker.knows
    walker.hears(3, ball, 10)
    assert walker.knows


def test_a_ball_near_the_centre_spot_mends_nothing():
    walker = flipped()
    for sender in (1, 3, 4):
        walker.hears(sender, Vec2(0.3, 0.2), 5)
    assert not walker.knows


def test_one_team_mate_is_enough_for_a_robot_that_was_lost():
    walker = Walker(Pose(2.0, 0.5, 0.0), knows=False)
    walker.run(5)
    walker.hears(3, Vec2(3.0, 0.5), 2)
    assert walker.knows


@pytest.mark.parametrize(("set_play", "mended"), [(None, True), ("penalty_kick", False)])
def test_at_a_kick_off_it_is_in_its_own_half(set_play, mended):
    walker = flipped(state="ready", set_play=set_play)
    walker.tell(state="set")
    walker.run(2)
    assert walker.knows == mended


@pytest.mark.parametrize(("kicks", "x"), [(True, 2.85), (False, -4.5)])
def test_it_knows_its_place_in_a_shoot_out(kicks, x):
    walker = Walker(Pose(0.0, 2.0, 1.0))
    walker.run(1)
    walker.pose = Pose(x, 0.0, 0.0)
    walker.tell(state="set", shootout=True, our_kickoff=kicks)
    assert max(walker.run(1)) < 0.2


def test_the_keeper_notices_that_it_was_put_on_its_line():
    walker = Walker(Pose(-4.0, 0.3, 0.0), number=1, state="ready", set_play="penalty_kick", our_kickoff=False)
    walker.run(3)
    walker.pose = Pose(-4.5, 0.3, 0.0)
    walker.tell(state="set")
    walker.run(1)
    assert walker.knows


def test_a_reloaded_team_keeps_its_side():
    walker = Walker(Pose(2.0, 1.0, 2.0))
    walker.run(3, 0.2)
    old, walker.localizer = walker.localizer, SymmetricLocalizer(walker.setup, LocalizationParams(), None)
    walker.localizer.take_over(old)
    assert max(walker.run(2)) < 0.2
