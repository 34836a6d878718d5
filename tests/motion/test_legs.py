from itertools import product
from math import radians

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simsoccer.core.ground_truth import Posture, RobotState
from simsoccer.motion.legs import leg_angles, leg_row
from tests.motion.aibo import (
    BODY,
    HIGH,
    LOW,
    SKELETON,
    STANDING,
    TROT,
    examples,
    feet,
    walking,
    within_limits,
)  # fmt: skip

ROWS = [leg_row(SKELETON, leg) for leg in TROT.legs]


def foot(leg, angles):
    """By the general tree, which shares no code with the inverse."""
    return feet(Posture((*angles,) * 4 + (0.0,) * 6, 0.0, 0.0, 0.0))[leg]


def limits(leg):
    return LOW[3 * leg : 3 * leg + 3], HIGH[3 * leg : 3 * leg + 3]


@pytest.mark.parametrize(("leg", "ahead", "left"), [(0, 1, 1), (1, 1, -1), (2, -1, 1), (3, -1, -1)])
def test_joints_have_tekkotsus_order_and_signs(leg, ahead, left):
    straight = foot(leg, (0, 0, 0))
    assert straight == pytest.approx((0.065 * ahead, 0.0672 * left, -0.138), abs=0.01)
    assert (foot(leg, (0.5, 0, 0)) - straight)[0] * ahead > 0.05
    assert (foot(leg, (0, 0.5, 0)) - straight)[1] * left > 0.05
    assert (foot(leg, (0, 0, 0.5)) - straight)[0] * ahead > 0.025


@examples(400)
@given(leg=st.integers(0, 3), shares=st.tuples(*[st.floats(0, 1)] * 3))
def test_inverse_then_forward_kinematics_reach_every_reachable_point(leg, shares):
    low, high = limits(leg)
    target = foot(leg, low + shares * (high - low))
    angles = leg_angles(ROWS[leg], *target)
    assert np.all((low <= angles) & (angles <= high))
    assert np.linalg.norm(foot(leg, angles) - target) < 1e-4


GRID = np.array([foot(0, angles) for angles in product(*np.linspace(*limits(0), 12).T)])


@examples(100)
@given(offset=st.tuples(*[st.floats(-0.2, 0.2)] * 3))
def test_any_other_point_is_projected_to_a_near_reachable_one(offset):
    target, (low, high) = np.add(offset, SKELETON.joints[0].offset), limits(0)
    angles = leg_angles(ROWS[0], *target)
    assert np.all((low <= angles) & (angles <= high))
    assert np.linalg.norm(foot(0, angles) - target) < np.linalg.norm(GRID - target, axis=1).min() + 0.002


@examples(100)
@given(state=walking(), start=st.floats(0, 1200), index=st.integers(0, 13))
def test_the_gait_keeps_within_the_limits_and_does_not_jump(state, start, index):
    postures = [BODY.posture(state, start + TROT.period * step / 40, index) for step in range(41)]
    assert all(map(within_limits, postures))
    assert np.abs(np.diff([posture.joints for posture in postures], axis=0)).max() < radians(12)
    assert postures[-1].joints == pytest.approx(postures[0].joints, abs=1e-6)


@examples(200)
@given(state=walking(), share=st.floats(0.01, 0.99), pair=st.sampled_from([(0, 3), (1, 2)]))
def test_feet_on_the_ground_move_backwards_at_the_walking_velocity(state, share, pair):
    time, moment = (share * TROT.ground_fraction + pair[0] / 2) * TROT.period, 1e-4
    before, after = (feet(BODY.posture(state, each, 0))[list(pair)] for each in (time, time + moment))
    for (x, y, z), velocity in zip(before, (after - before) / moment, strict=True):
        assert z == pytest.approx(TROT.legs[0].radius, abs=5e-4)
        ground = (-state.forward + state.turn * y, -state.left - state.turn * x, 0)
        assert velocity == pytest.approx(ground, abs=0.001)


def test_the_other_diagonal_swings_clear_of_the_ground():
    heights = feet(BODY.posture(RobotState(0, 0, 0, 0.2), TROT.period / 4, 0))[:, 2] - TROT.legs[0].radius
    assert heights == pytest.approx([0, *TROT.clearance, 0], abs=1e-4)


def test_walking_fades_into_standing_and_robots_do_not_march_in_step():
    still = BODY.posture(STANDING, 0.0, 0)
    assert BODY.posture(STANDING, 7.3, 5) == still
    assert BODY.posture(RobotState(0, 0, 0, 1e-4), 0.1, 0).joints == pytest.approx(still.joints, abs=1e-3)
    assert len({BODY.posture(RobotState(0, 0, 0, 0.3), 1.0, index) for index in range(14)}) == 14
