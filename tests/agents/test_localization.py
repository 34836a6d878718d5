"""The particle filter, on made-up sightings."""

from math import radians

import numpy as np
import pytest

from simsoccer.agents.localization.field_map import FieldMap, league_map
from simsoccer.agents.localization.particle_filter import LocalizationParams, ParticleFilter
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.league import load_league
from simsoccer.core.senses import LineSighting, Sighting

LEAGUE = load_league("aibo2006")
STILL = Pose(0.0, 0.0, 0.0)


def new_filter(seed, end=1, **params):
    return ParticleFilter(league_map(LEAGUE, end), LocalizationParams(**params), np.random.default_rng(seed))


def sight(pose, label, place, random):
    distance = pose.distance_to(place) * random.normal(1, 0.1)
    return Sighting(
        label, distance, random.normal(pose.bearing_to(place), radians(2)), distance / 10, radians(2)
    )


def look_round(estimate, pose, seconds, seed, end=1):
    """One landmark at a time, as a sweeping head sees them."""
    random, marks = np.random.default_rng(seed), LEAGUE.landmarks()[:4]
    for tick in range(30 * seconds):
        mark = marks[tick // 10 % 4]
        estimate.update(STILL, 1 / 30, [sight(pose, mark.label, mark.position * end, random)])


@pytest.mark.parametrize("end", [1, -1])
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_itself_from_nothing_and_knows_that_it_has(seed, end):
    estimate, true = new_filter(seed, end), Pose(1.1, -0.7, 2.0)
    assert estimate.position_sd > 1
    look_round(estimate, true, 5, seed, end)
    assert estimate.pose.distance_to(true) < 0.15
    assert abs(wrap(estimate.pose.theta - true.theta)) < radians(5)
    assert estimate.position_sd < 0.15


@pytest.mark.parametrize("seed", range(3))
def test_only_sensor_resetting_recovers_from_being_carried(seed):
    errors = []
    for reset_below in (LocalizationParams().reset_below, 0.0):
        estimate, after = new_filter(seed, reset_below=reset_below), Pose(-1.0, 0.8, -1.0)
        estimate.expect([Pose(1.0, -0.5, 0.5)], Pose(0.05, 0.05, 0.05))
        look_round(estimate, after, 4, seed)
        errors.append(estimate.pose.distance_to(after))
    assert errors[0] < 0.25 < 1.0 < errors[1]


def test_walking_blind_follows_odometry_and_grows_unsure():
    estimate = new_filter(0)
    estimate.expect([STILL], Pose(0.01, 0.01, 0.01))
    for _ in range(150):
        estimate.update(Pose(0.01, 0.0, 0.0), 1 / 30, [])
    assert estimate.pose.distance_to(Vec2(1.5, 0.0)) < 0.1
    assert estimate.position_sd > 0.15


def test_a_line_fixes_the_distance_to_it():
    estimate = new_filter(0)
    estimate.expect([Pose(-0.8, 0.0, 0.0)], Pose(0.35, 0.01, 0.01))
    for _ in range(60):
        estimate.update(STILL, 1 / 30, [], [LineSighting(Vec2(0.6, -0.3), Vec2(0.6, 0.3))])
    assert estimate.pose.x == pytest.approx(-0.6, abs=0.06)


def test_landmarks_that_look_alike_are_told_apart_by_another():
    marks = [("post", Vec2(2.0, 1.0)), ("post", Vec2(-2.0, -1.0)), ("flag", Vec2(2.0, -1.0))]
    estimate = ParticleFilter(FieldMap(marks, (5.0, 3.0)), LocalizationParams(), np.random.default_rng(0))
    true, random = Pose(0.5, 0.3, 0.0), np.random.default_rng(1)
    for _ in range(150):
        estimate.update(STILL, 1 / 30, [sight(true, *marks[0], random), sight(true, *marks[2], random)])
    assert estimate.pose.distance_to(true) < 0.2
