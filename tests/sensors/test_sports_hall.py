"""The frames of today's league."""

from math import pi

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from simsoccer import Match
from simsoccer.core.ground_truth import BallState
from simsoccer.sensors.camera.ball import Rolling
from simsoccer.sensors.camera.simulator import CameraSimulator
from simsoccer.sensors.camera.sports_hall import sports_hall
from tests.vision.todays_field import LEAGUE, NAO, PLAYERS, hall, world_of


def test_the_ball_rolls_without_slipping():
    rolling, turned = Rolling(0.05), Rotation.identity()
    for before, (x, y) in zip(
        [(0, 0), (0.03, 0), (0.03, 0.2)], [(0.03, 0), (0.03, 0.2), (-1, 0.5)], strict=True
    ):
        turned = Rotation.from_rotvec(np.array([before[1] - y, x - before[0], 0]) / 0.05) * turned
        assert Rotation.from_quat(rolling.follow(BallState(x, y))).approx_equal(turned)


def test_the_ball_has_black_patches_that_turn_with_it():
    cameras, world = hall(noise=0), world_of(1.0, 1.0, 0.0, BallState(1.33, 1.0))
    first, turned = (
        cameras.take(world, 0, camera=1, ball_turn=q).planes() for q in ((0, 0, 0, 1), (0.3, 0, 0, 0.954))
    )
    rows, columns = np.nonzero(first[0] > 130)
    v, u = np.indices(first[0].shape)
    on_ball = np.hypot(
        u - (columns.min() + columns.max()) / 2, v - rows.min() - np.ptp(columns) / 2
    ) < 0.4 * np.ptp(columns)
    assert 0.1 < (first[0][on_ball] < 70).mean() < 0.4
    assert (abs(first[0].astype(int) - turned[0])[on_ball] > 60).mean() > 0.15


def test_a_turning_head_leans_an_upright_post():
    def lean(before):
        luma = hall(noise=0).take(world, 0, previous=before).planes()[0].astype(float)
        still = hall(noise=0).take(world, 0).planes()[0].astype(float)
        shifts = range(-15, 16)
        return [
            min(shifts, key=lambda n: abs(np.roll(still[v], n) - luma[v])[20:-20].sum()) for v in (20, 120)
        ]

    world = world_of(3.0, 0.7, 0.0)
    top, middle = lean(world_of(3.0, 0.7, -0.08))  # It turns left, so the picture moves right.
    assert middle == pytest.approx(0, abs=1)
    assert top == pytest.approx(-0.08 * 30 * NAO.camera.readout * 299 * 100 / 240, abs=2)


def test_a_still_camera_gives_what_a_new_one_would():
    def new():
        return CameraSimulator(LEAGUE, PLAYERS, [NAO] * 3, seed=3)

    cameras = new()
    for step in range(4):
        world = world_of(0.0, 0.5, 0.0, BallState(1.0 + step / 10, 0.5))
        image = cameras.take(world, 0, step / 30)
    assert image == new().take(world, 0, 3 / 30)


def test_halls_differ_and_have_a_neighbour_at_three_metres():
    halls = [sports_hall(LEAGUE, seed) for seed in range(6)]
    assert len({each.carpet for each in halls}) == 6
    assert any(each.sunlight for each in halls)
    assert {abs(each.other_carpet) - LEAGUE.field.carpet_width for each in halls} == {3.0}


def test_full_size_is_on_request():
    image = hall(robot="nao6-full").take(world_of(0.0, 0.0, pi), 0, camera=1)
    assert (image.width, image.height, image.camera) == (640, 480, 1)


def test_a_camera_match_is_the_same_in_processes_and_after_a_snapshot():
    options = {"league": "nao2025", "sensors": "camera", "players": 1, "seed": 2, "timeout": 0}

    def beliefs(match):
        return [match.step().beliefs for _ in range(8)]

    with Match(**options) as inline, Match(**options, agents="processes") as apart:
        assert beliefs(inline) == beliefs(apart)
        saved, first = inline.snapshot(), beliefs(inline)
        inline.restore(saved)
        assert beliefs(inline) == first
        assert not inline.result().faults
