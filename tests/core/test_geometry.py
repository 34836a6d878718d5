from math import cos, pi, sin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.core.geometry import Pose, Vec2, clamp, wrap
from simsoccer.core.randomness import Normals, derive_seed, stream

few = settings(max_examples=40, derandomize=True, database=None, deadline=None)
lengths, angles = st.floats(-10, 10), st.floats(-20, 20)
points, poses = st.builds(Vec2, lengths, lengths), st.builds(Pose, lengths, lengths, angles)


def same(a, b):
    return a.distance_to(b) < 1e-9 and abs(wrap(getattr(a, "theta", 0) - getattr(b, "theta", 0))) < 1e-9


def test_left_is_plus_y_and_angles_run_anticlockwise():
    north = Pose(1.0, 1.0, pi / 2)
    assert same(north.to_local(Vec2(0.0, 3.0)), Vec2(2.0, 1.0))
    assert north.bearing_to(Vec2(0.0, 1.0)) == pytest.approx(pi / 2)
    assert same(north.moved(Pose(1.0, 0.5, pi)), Pose(0.5, 2.0, -pi / 2))
    assert same(north.for_end(-1), Pose(-1.0, -1.0, -pi / 2))
    assert [clamp(value, -1, 1) for value in (-2, 0.5, 2)] == [-1, 0.5, 1]


@few
@given(angles)
def test_wrapping_keeps_the_direction(angle):
    wrapped = wrap(angle)
    assert -pi <= wrapped <= pi
    assert (cos(wrapped), sin(wrapped)) == pytest.approx((cos(angle), sin(angle)), abs=1e-9)


@few
@given(poses, points)
def test_the_ways_into_and_out_of_a_local_frame_agree(pose, point):
    local = pose.to_local(point)
    assert same(pose.to_field(local), point)
    assert same(local, (point - pose.position).rotated(-pose.theta))
    assert same(local, Vec2.polar(pose.distance_to(point), pose.bearing_to(point)))
    assert same(local, pose.for_end(-1).to_local(-point))


@few
@given(poses, poses, poses)
def test_steps_compose(pose, first, second):
    assert same(pose.moved(first).moved(second), pose.moved(first.moved(second)))


@few
@given(points, points, points, st.floats(0, 1))
def test_no_point_of_a_segment_is_nearer_than_the_nearest(point, start, end, share):
    nearest = point.nearest_on_segment(start, end)
    assert start.distance_to(nearest) + nearest.distance_to(end) == pytest.approx(start.distance_to(end))
    assert point.distance_to(nearest) <= point.distance_to(start + share * (end - start)) + 1e-9


def test_each_seed_and_name_has_a_stream_of_its_own():
    keys = [(0, "slip", "home1"), (0, "slip", "away1"), (0, "radio", "home1"), (1, "slip", "home1")]
    assert len({stream(*key).random() for key in keys * 2}) == len(keys)
    assert len({derive_seed(*key) for key in keys * 2}) == len(keys)


def test_normals_are_never_handed_out_twice():
    normals = Normals(stream(0))
    assert len({value for _ in range(2000) for value in normals.take(3)}) == 6000
