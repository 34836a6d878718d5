"""The particle filter, on made-up sightings."""

from math import exp, pi, radians

import numpy as np
import pytest

from simsoccer import AgentSetup, Params
from simsoccer.agents.localization import (
    estimator,
    landmark_memory,
    likelihood,
    motion_model,
    negative_information,
    resampling,
    seeding,
)
from simsoccer.agents.localization.field_map import FieldMap, league_map
from simsoccer.agents.localization.monte_carlo import MonteCarloLocalizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particle_filter import ParticleFilter
from simsoccer.agents.localization.particles import ROWS, Mark, Particles, Seen
from simsoccer.agents.localization.warm_up import warm_up_filter
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.league_files import load_league
from simsoccer.core.params import overridden
from simsoccer.core.records import as_table, records
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import LineSighting, Percepts, Sensors, Sighting

LEAGUE = load_league("aibo2006")
NAO_LEAGUE, NAO = load_league("nao2009"), load_robot("nao")
STILL = Pose(0.0, 0.0, 0.0)
METHODS = ["unsw2006", *LocalizationParams.PRESETS]
KERNELS = estimator, landmark_memory, likelihood, motion_model, negative_information, resampling, seeding
NAO_SETUP = AgentSetup(2, 3, NAO_LEAGUE, NAO, Params(), seed=0)


def options(**changes):
    return overridden(LocalizationParams(), changes)


def new_filter(seed, end=1, **params):
    return ParticleFilter(league_map(LEAGUE, end), options(**params), np.random.default_rng(seed))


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
def test_only_sensor_resetting_recovers_from_a_kidnapping(seed):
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


@pytest.mark.parametrize("method", METHODS)
def test_every_method_recovers_from_a_kidnapping_and_doubts_until_then(method):
    estimate, after, random = new_filter(0, method=method), Pose(-1.0, 0.8, -1.0), np.random.default_rng(0)
    estimate.expect([Pose(1.0, -0.5, 0.5)], Pose(0.05, 0.05, 0.05))
    for tick in range(120):
        marks = LEAGUE.landmarks()[tick // 10 % 3 :][:2]
        estimate.update(STILL, 1 / 30, [sight(after, mark.label, mark.position, random) for mark in marks])
        if tick > 10:
            assert estimate.pose.distance_to(after) < 0.5 or estimate.position_sd > 0.5
    assert estimate.pose.distance_to(after) < 0.25
    assert abs(wrap(estimate.pose.theta - after.theta)) < radians(8)
    assert estimate.position_sd < 0.5


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_left_to_compile_during_a_match(method):
    def compiled():
        found = (each for module in KERNELS for each in vars(module).values())
        return sum(len(getattr(each, "signatures", ())) for each in found)

    warm_up_filter(options(method=method))
    before = compiled()
    look_round(new_filter(0, method=method), Pose(1, -1, 2), 3, seed=0)
    stare(nao_at(STILL, method=method), [Percepts()] * 30)
    assert compiled() == before


@pytest.mark.parametrize("weighing", ["sightings", "bearings", "fix"])
@pytest.mark.parametrize("resetting", ["guided", "sensors", "triangulation", "region"])
def test_any_mix_of_options_survives_nonsense(weighing, resetting):
    params = options(weighing=weighing, resetting=resetting, particles=10, reset_share=1.0, interval=0.0)
    random = np.random.default_rng(0)
    estimate = ParticleFilter(league_map(NAO_LEAGUE, 1), params, random)
    labels = [*league_map(NAO_LEAGUE, 1).labels, "no such thing"]
    for _ in range(40):
        seen = [
            Sighting(str(label), random.choice([0.0, 1.0, 50.0]), random.choice([0.0, 2.0]), 0.0, 0.0)
            for label in random.choice(labels, random.integers(50))
        ]
        estimate.update(STILL, 1 / 30, seen)
        assert np.isfinite(
            [estimate.pose.x, estimate.pose.y, estimate.pose.theta, estimate.position_sd]
        ).all()


def test_the_first_marker_puts_the_1999_samples_on_its_circle():
    estimate, mark = new_filter(0, method="cmu1999"), LEAGUE.landmarks()[0]
    estimate.update(STILL, 1 / 30, [Sighting(mark.label, 1.5, 0.3, 0.05, 0.02)])
    x, y = estimate.particles[:2]
    assert np.mean(abs(np.hypot(x - mark.position.x, y - mark.position.y) - 1.5) < 0.3) > 0.9
    assert x.std() > 0.4


@pytest.mark.parametrize("true", [Pose(0.4, -0.3, 2.5), Pose(-2.2, 1.6, -1.0), Pose(2.2, 1.6, 0.0)])
@pytest.mark.parametrize(("count", "range_error"), [(2, 1.0), (3, 1.3)])
def test_two_beacons_give_the_pose_and_three_give_it_without_distances(count, range_error, true):
    field_map = league_map(LEAGUE, 1)
    marks = []
    for label in range(count):
        seen = true.to_local(Vec2(*field_map.places[label])) * range_error
        marks.append(Mark(label, seen.x, seen.y))
    places, state = (field_map.places, field_map.first_place), np.array([12345])
    seeds = seeding.triangulated(10, 100, as_table(marks, Mark), *places, np.zeros(99), state, 3.0, 2.0)
    for seed in seeds.T[1::2]:
        assert seed[:4] == pytest.approx([true.x, true.y, np.cos(true.theta), np.sin(true.theta)], abs=1e-6)


def test_the_landmark_memory_merges_by_variance_follows_the_robot_and_forgets():
    memory = landmark_memory.LandmarkMemory(league_map(LEAGUE, 1), options(weighing="fix", memory_walk=0.15))
    seen = as_table([Seen(0, 1.0, 0.0, 0.1, 0.02), Seen(0, 2.0, 0.0, 0.2, 0.02)], Seen)
    memory.advance(seen, (0.0, 0.0, 0.0), 0.1)
    [mark] = records(memory.merged, Mark)
    assert mark.x == pytest.approx(1.2)
    assert mark.range_sd < 0.1
    memory.advance(seen[:0], (0.1, 0.0, 0.0), 0.1)
    [mark] = records(memory.merged, Mark)
    assert mark.x == pytest.approx(1.1, abs=0.02)
    memory.advance(seen[:0], (0.1, 0.0, 0.0), 0.1)
    assert len(memory.merged) == 0


@pytest.mark.parametrize(("way", "x"), [("largest_cluster", 1.0), ("mean", 1 / 3)])
def test_the_largest_cluster_ignores_a_smaller_one_even_across_the_wrap_of_headings(way, x):
    estimate, big = new_filter(0, estimate=way), Pose(1.0, 0.0, 3.14)
    estimate.expect([Pose(-1.0, 0.0, 3.14), big, big], Pose(0.1, 0.1, 0.2))
    assert estimate.pose.x == pytest.approx(x, abs=0.05)
    assert abs(wrap(estimate.pose.theta - big.theta)) < 0.05
    assert estimate.position_sd > 0.4


@pytest.mark.parametrize(
    ("changes", "counts"),
    [({}, True), ({"new_frame": False}, False), ({"accelerometer": (9.8, 0.0, 0.0)}, False),
     ({"head_tilt": -1.0}, False)],
)  # fmt: skip
def test_not_seeing_the_posts_rules_out_facing_them_unless_they_could_not_be_seen(changes, counts):
    localizer = MonteCarloLocalizer(NAO_SETUP, options(method="austin2009"), np.random.default_rng(0))
    localizer.filter.expect([Pose(0.0, 0.0, 0.0), Pose(0.0, 0.0, 1.57)], Pose(0.05, 0.05, 0.02))
    for tick in range(60):
        pose, _, _ = localizer.update(Sensors(tick / 30, **changes), Percepts(), 1 / 30)
    assert pose.theta == pytest.approx(1.57 if counts else 0.79, abs=0.15)


def nao_at(*poses, method="austin2009", seed=0, **changes):
    localizer = MonteCarloLocalizer(NAO_SETUP, options(method=method, **changes), np.random.default_rng(seed))
    localizer.filter.expect(poses, Pose(0.02, 0.02, 0.01))
    return localizer


def stare(localizer, percepts):
    for tick, seen in enumerate(percepts):
        pose, position_sd, _ = localizer.update(Sensors(tick / 30), seen, 1 / 30)
    return pose, position_sd


def post(true, y):
    label, place = f"post {NAO_LEAGUE.goals.colour(1)}", Vec2(3.0, y)
    return Sighting(label, true.distance_to(place), true.bearing_to(place), 0.2, 0.03)


@pytest.mark.parametrize(("changes", "lost"), [({}, True), ({"miss_chance": 1.0}, False)])
def test_a_goal_that_is_missing_makes_a_sure_robot_start_over(changes, lost):
    localizer = nao_at(STILL, **changes)
    _, position_sd = stare(localizer, [Percepts()] * 60)
    x, y, cos = localizer.filter.particles[:3]
    stayed = np.mean((np.hypot(x, y) < 0.3) & (cos > 0.95))
    assert (stayed < 0.1 and position_sd > 1) if lost else stayed == 1


@pytest.mark.parametrize(
    "percepts",
    [
        [Percepts(robots=(Sighting("opponent", 0.8, 0.0, 0.1, 0.03),)), *[Percepts()] * 5] * 10,
        [Percepts(robots=(Sighting("opponent", 0.3, 1.2, 0.1, 0.03),)), *[Percepts()] * 60],
        [Percepts(landmarks=(post(STILL, 0.7),))] * 60,
        [*[Percepts()] * 4, Percepts(landmarks=(post(STILL, 0.7), post(STILL, -0.7)))] * 12,
    ],
    ids=["a robot hides the goal", "in a crowd", "something hides one post", "vision drops most frames"],
)
def test_a_goal_that_is_only_hard_to_see_leaves_it_sure(percepts):
    pose, position_sd = stare(nao_at(STILL), percepts)
    assert pose.distance_to(STILL) < 0.2
    assert position_sd < 0.2


def test_new_particles_avoid_what_was_missing_before_the_robot_turned():
    absences = negative_information.NegativeInformation(
        league_map(NAO_LEAGUE, 1), options(miss_chance=exp(-1), memory=3.0)
    )
    seeds = np.zeros((ROWS, 2))  # On the centre spot, facing a side line and a goal.
    rows = Particles(*seeds)
    rows.sin[0] = rows.cos[1] = 1.0
    absences.look(seeds.copy(), negative_information.View(0.0, 0.4, 0.0, 0.0, 0.3, 0.3, 5.0), lost=True)
    absences.follow(Pose(0.0, 0.0, pi / 2), 2.0, (), None)
    absences.judge(seeds)
    assert rows.misfit.tolist() == [6.0, 0.0]
    absences.follow(STILL, 2.0, (), None)  # By now the view is forgotten.
    absences.judge(seeds)
    assert rows.misfit.tolist() == [6.0, 0.0]


def test_a_kidnapped_robot_that_sees_one_post_tells_which_by_the_absence_of_the_other():
    # The post is at the image's right edge. Were it the right post, the left one would show too.
    true = Pose(0.0, 0.7, 0.26)
    seen = [Percepts(landmarks=(post(true, 0.7),))] * 90

    def share_on_the_wrong_post(seed, negative_information):
        localizer = nao_at(Pose(-2.0, -1.0, 2.0), seed=seed, negative_information=negative_information)
        stare(localizer, seen)
        poses = [Pose(x, y, np.arctan2(s, c)) for x, y, c, s in localizer.filter.particles[:4].T]
        return np.mean([abs(pose.bearing_to(Vec2(3.0, 0.7)) + 0.26) > 0.15 for pose in poses])

    without, with_it = (
        np.mean([share_on_the_wrong_post(seed, on) for seed in range(20)]) for on in (False, True)
    )
    assert with_it < 0.05 < 0.15 < without


@pytest.mark.parametrize("use_lines", [True, False])
def test_a_crossing_counts_as_a_line(use_lines):
    params, corner = options(method="austin2009", use_lines=use_lines), Vec2(0.0, NAO_LEAGUE.field.width / 2)
    estimate = ParticleFilter(league_map(NAO_LEAGUE, 1), params, np.random.default_rng(0))
    true, random = Pose(0.3, 1.0, 1.57), np.random.default_rng(0)
    estimate.expect([Pose(0.0, 1.0, 1.57)], Pose(0.4, 0.05, 0.02))
    for _ in range(30):
        estimate.update(STILL, 1 / 30, [sight(true, "crossing T", corner, random)])
    assert (estimate.pose.distance_to(true) < 0.12) == use_lines
