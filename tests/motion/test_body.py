from math import cos, hypot, radians, sin

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import astuple, replace

from simsoccer.core.ground_truth import RobotState
from simsoccer.core.skeleton import Mount, Neck
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.kinematics import MATERIALS
from tests.motion.aibo import BODY, ERS7, SKELETON, STANDING, TROT, examples, lowest, walking, within_limits


def camera(pan, tilt):
    return BODY.true_camera_pose(BODY.posture(replace(STANDING, pan=pan, tilt=tilt), 0.0, 0))


def angles(low, high):
    return st.floats(low, high).map(radians)


@examples(150)
@given(pan=angles(-87, 87), tilt=angles(-89, 0))
def test_the_camera_points_where_it_is_told(pan, tilt):
    pose = camera(pan, tilt)
    assert (pose.yaw, pose.pitch) == pytest.approx((pan, tilt), abs=1e-6)


@examples(100)
@given(pan=angles(-88, 88), tilt=angles(-90, 45))
def test_beyond_its_limits_the_neck_comes_close(pan, tilt):
    pose = camera(pan, tilt)
    assert within_limits(BODY.posture(replace(STANDING, pan=pan, tilt=tilt), 0.0, 0))
    assert sin(tilt) * sin(pose.pitch) + cos(tilt) * cos(pose.pitch) * cos(pose.yaw - pan) > cos(radians(10))


@examples(100)
@given(gaze=st.tuples(angles(-88, 88), angles(-25, 20)) | st.tuples(angles(-40, 40), angles(-55, 0)))
def test_the_camera_is_near_where_agents_assume_it(gaze):
    (pan, tilt), head, reach = gaze, ERS7.head, ERS7.camera.reach
    level = reach * cos(tilt)
    assumed = head.pivot_x + level * cos(pan), level * sin(pan), head.pivot_height + reach * sin(tilt)
    assert np.linalg.norm(np.subtract(astuple(camera(pan, tilt))[:3], assumed)) < 0.025


def test_a_ball_at_the_chest_can_be_seen():
    pose, radius = camera(0.0, radians(-55)), 0.042
    ahead, up = ERS7.body.chest + radius - pose.x, radius - pose.z
    off_axis = abs(np.arctan2(up, ahead) - pose.pitch)
    assert hypot(ahead, up) > radius + 0.005
    assert off_axis < np.arcsin(radius / hypot(ahead, up))


@examples(100)
@given(
    state=walking(), time=st.floats(0, 1.6), motion=st.sampled_from([None, *ERS7.kicks, *ERS7.blocks, "grab"])
)
def test_joint_angles_alone_give_the_cameras_true_pose(state, time, motion):
    posture = BODY.posture(replace(state, pan=0.7, tilt=-0.3, motion=motion, motion_time=time), time, 3)
    assert astuple(BODY.camera_pose(posture.joints)) == pytest.approx(astuple(BODY.true_camera_pose(posture)))


def test_noisy_angles_give_a_pose_about_as_noisy():
    joints, random = BODY.posture(STANDING, 0.0, 0).joints, np.random.default_rng(0)
    poses = [astuple(BODY.camera_pose(joints + random.normal(0, radians(0.5), 18))) for _ in range(200)]
    errors = np.sqrt(np.mean(np.subtract(poses, astuple(camera(0.0, 0.0))) ** 2, axis=0))
    assert max(errors[:3]) < 0.002
    assert max(errors[3:]) < radians(1)
    with pytest.raises(ValueError, match="18 joints, but 0"):
        BODY.camera_pose(())


def test_the_camera_bobs_with_the_gait():
    postures = [BODY.posture(RobotState(0, 0, 0, 0.3), time, 0) for time in np.linspace(0, TROT.period, 40)]
    _, _, z, _, pitch, roll = np.ptp([astuple(BODY.true_camera_pose(each)) for each in postures], axis=0)
    assert 0.002 < z < 0.008
    assert radians(1) < pitch < roll < radians(3)


def test_another_neck_and_a_second_camera_need_only_another_file():
    cameras = (*SKELETON.cameras, Mount("NECK:nod", (0.08, 0, -0.03), pitch_deg=-40))
    skeleton = replace(SKELETON, cameras=cameras, neck=Neck("NECK:pan", nod="NECK:nod"), trot=None)
    upright = tuple(replace(j, rest_deg=0) if j.name == "NECK:tilt" else j for j in SKELETON.joints)
    body = KinematicModel(replace(ERS7, skeleton=replace(skeleton, joints=upright)))
    joints = body.posture(RobotState(0, 0, 0, 0.2, pan=0.5, tilt=0.2), 0.0, 0).joints
    upper, lower = body.camera_pose(joints), body.camera_pose(joints, 1)
    assert (upper.yaw, upper.pitch, lower.pitch) == pytest.approx((0.5, 0.2, 0.2 - radians(40)), abs=0.01)


@pytest.mark.parametrize("detail", [False, True])
def test_the_shapes_stand_on_the_ground_within_the_outline(detail):
    shapes, body = BODY.shapes(STANDING, BODY.posture(STANDING, 0.0, 0), detail), ERS7.body
    assert lowest(shapes) == pytest.approx(0, abs=0.001)
    assert len(shapes) > 30 if detail else len(shapes) <= 12
    assert {MATERIALS[int(material)] for material in shapes[:, 1]} == {"shell", "dark", "uniform"}
    ends, radii = shapes[:, 2:8].reshape(-1, 3), np.repeat(shapes[:, 8], 2)
    assert max(abs(ends[:, 1]) + radii) <= body.half_width
    assert min(ends[:, 0] - radii) >= min(x for x, _ in body.outline)
    assert max(ends[:, 0] + radii) <= body.head_centre + body.head_radius
    assert max(ends[:, 2] + radii) == pytest.approx(body.height, abs=0.025)


def test_the_shapes_go_where_the_robot_is():
    posture = BODY.posture(STANDING, 0.0, 0)
    here, there = (BODY.shapes(state, posture) for state in (STANDING, RobotState(1, 2, radians(90))))
    assert there[:, 2:5] == pytest.approx(np.c_[1 - here[:, 3], 2 + here[:, 2], here[:, 4]])
