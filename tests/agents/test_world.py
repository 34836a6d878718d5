"""The ball tracker, the team's ball and the radio's reports."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.teams.unsw2006 import Unsw2006
from simsoccer.agents.world.ball import BallParams, BallTracker
from simsoccer.agents.world.team import NO_CHANCE, RadioParams, Report, Teammates, encode_report, merge_balls
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState, Message, Sensors, Sighting

LEAGUE, ROBOT = load_league("aibo2006"), load_robot("ers7")
HERE = Pose(0.0, 0.0, 0.0)


class Watcher:
    def __init__(self, seed=0):
        self.tracker, self.random = BallTracker(LEAGUE, ROBOT, BallParams()), np.random.default_rng(seed)

    def see(self, place, **sensed):
        seen = None
        if place is not None:
            distance = place.length * self.random.normal(1, 0.1)
            seen = Sighting("ball", distance, self.random.normal(place.angle, 0.035), distance / 10, 0.035)
        return self.tracker.update(Sensors(0.0, **sensed), seen, HERE, 1 / 30)


@pytest.mark.parametrize("seed", range(3))
def test_a_ball_at_rest_is_placed_better_than_one_sighting_could(seed):
    watcher = Watcher(seed)
    balls = [watcher.see(Vec2(1.5, 0.5)) for _ in range(90)][30:]
    assert np.median([ball.local.distance_to(Vec2(1.5, 0.5)) for ball in balls]) < 0.06
    assert np.median([ball.velocity.length for ball in balls]) == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_shot_is_noticed_with_its_velocity(seed):
    watcher = Watcher(seed)
    for _ in range(30):
        watcher.see(Vec2(1.2, 0.3))
    for tick in range(22):
        ball = watcher.see(Vec2(1.2 - tick / 30, 0.3))
    assert ball.velocity.distance_to(Vec2(-1.0, 0.0)) < 0.35


def test_one_false_ball_neither_starts_a_track_nor_moves_one():
    watcher = Watcher()
    assert watcher.see(Vec2(2.0, 1.0)) is None
    for _ in range(30):
        watcher.see(Vec2(0.5, 0.0))
    assert watcher.see(Vec2(2.0, 1.0)).local.distance_to(Vec2(0.5, 0.0)) < 0.05


def test_an_unseen_ball_moves_with_odometry_and_is_lost_sooner_where_the_robot_looks():
    def frames_kept(pan):
        watcher = Watcher()
        for _ in range(30):
            watcher.see(Vec2(1.0, 0.0))
        balls = [watcher.see(None, head_pan=pan, odometry=Pose(0.005, 0.0, 0.0)) for _ in range(100)]
        assert balls[10].local.x == pytest.approx(0.945, abs=0.05)
        return balls.index(None)

    assert frames_kept(0.0) < 25 < 70 < frames_kept(1.4)


def test_the_team_ball_trusts_the_surer_sighting_and_drops_an_outlier():
    sightings = [(1.0, 0.1), (1.3, 0.2), (-2.0, 0.3)]
    reports = [Report(2, HERE, ball=Vec2(x, 0.0), ball_sd=sd) for x, sd in sightings]
    assert merge_balls(reports).x == pytest.approx(1.06)


def test_a_silent_team_mate_is_forgotten_with_its_ball():
    team = Teammates(RadioParams())
    team.update([Message(3, encode_report(Report(3, HERE, ball=Vec2(1.0, 1.0))))], 0.0)
    assert (list(team.reports), team.ball) == ([3], Vec2(1.0, 1.0))
    team.update([], 2.0)
    assert (team.reports, team.ball) == ({}, None)


@pytest.mark.parametrize(("own", "heard"), [(np.float32(2.5), 2.5), (math.inf, NO_CHANCE), (3, 3.0)])
def test_team_mates_hear_any_kind_of_time_to_the_ball(own, heard):
    agent = Unsw2006(AgentSetup(2, 4, LEAGUE, ROBOT, Unsw2006.Parameters(), 0))
    agent.time_to_ball = own
    message = Message(2, agent.step(Sensors(0.0, GameState("set"))).message)
    assert [each.time_to_ball for each in Teammates(RadioParams()).update([message], 0.0)] == [heard]


@settings(max_examples=60, derandomize=True)
@given(st.binary(max_size=12) | st.just(encode_report(Report(3, Pose(math.nan, 0.0)))))
def test_another_teams_messages_are_ignored(data):
    assert Teammates(RadioParams()).update([Message(3, data)], 0.0) == []


def test_where_false_balls_last_a_far_one_has_to_outlast_them():
    watcher = Watcher()
    watcher.tracker = BallTracker(load_league("nao2025"), load_robot("nao6"), BallParams())
    for _ in range(30):
        watcher.see(Vec2(1.0, 0.0))
    ys = [watcher.see(Vec2(2.0, 2.0)).local.y for _ in range(14)]
    assert max(ys[:7]) < 0.1
    assert ys[-1] > 1.6
