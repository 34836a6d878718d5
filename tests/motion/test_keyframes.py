import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.robot import GET_UP, GRAB
from simsoccer.motion.body import KinematicModel
from tests.motion.aibo import BODY, ERS7, SKELETON, STANDING, feet, lowest, within_limits

DURATIONS = ERS7.motion_durations()


def during(name, seconds, side=1):
    return replace(STANDING, motion=name, motion_time=seconds, fallen=side * (name == GET_UP))


def posture(name, seconds, side=1):
    return BODY.posture(during(name, seconds, side), 0.0, 0)


@pytest.mark.parametrize(("name", "duration"), DURATIONS.items())
def test_a_motion_keeps_to_limits_and_speeds_stays_on_the_ground_and_ends_standing(name, duration):
    motions = ERS7.keyframes.motions
    assert motions[motions[name].mirror_of or name].frames[-1].at == duration
    times = np.linspace(0, duration, 61)
    postures = [posture(name, time) for time in times]
    assert all(map(within_limits, postures))
    speeds = np.degrees(np.abs(np.diff([each.joints for each in postures], axis=0))).max(axis=0) / times[1]
    hurried = [j.name for j, speed in zip(SKELETON.joints, speeds, strict=True) if speed > j.speed_deg]
    assert hurried == (["NECK:tilt"] if name == GRAB else [])  # A grab aims beyond the ball, to press on it.
    assert speeds.max() > 100
    assert max(abs(lowest(BODY.shapes(STANDING, each, detail=True))) for each in postures) < 0.005
    end, standing = postures[-1], BODY.posture(STANDING, 0.0, 0)
    assert end.joints == pytest.approx(standing.joints)
    assert (end.height, end.pitch, end.roll) == pytest.approx((standing.height, standing.pitch, 0), abs=1e-3)


@pytest.mark.parametrize(("name", "kick"), ERS7.kicks.items())
def test_a_kick_reaches_the_ball_in_its_window(name, kick):
    radius, gaps = 0.042, []
    for time in np.linspace(*kick.window, 7):
        shapes = BODY.shapes(STANDING, posture(name, time), detail=True)
        points = np.linspace(shapes[:, 2:5], shapes[:, 5:8], 5)
        distances = np.linalg.norm(points - (kick.area.centre.x, kick.area.centre.y, radius), axis=2)
        gaps.append((distances - shapes[:, 8] - radius).min())
    assert min(gaps) < 0.005


@pytest.mark.parametrize(("side", "sign", "paw"), [("left", 1, 1), ("right", -1, 0)])
def test_side_kicks_swing_the_way_that_the_ball_goes(side, sign, paw):
    head, leg = f"head_{side}", f"upenn_{side}"
    before, after = (BODY.true_camera_pose(posture(head, time)).y for time in ERS7.kicks[head].window)
    assert (after - before) * sign > 0.05
    before, after = (feet(posture(leg, time))[paw, 1] for time in ERS7.kicks[leg].window)
    assert (after - before) * sign > 0.05


@pytest.mark.parametrize(("name", "block"), ERS7.blocks.items())
def test_a_block_spreads_the_paws_to_where_physics_has_them(name, block):
    paws = feet(posture(name, sum(block.window) / 2))
    for x, y in block.legs:
        assert y == 0 or np.linalg.norm(paws - (x, y, 0.012), axis=1).min() < 0.035


@pytest.mark.parametrize("side", [1, -1])
def test_a_fallen_robot_lies_on_that_side_until_it_gets_up(side):
    lying = BODY.posture(replace(STANDING, fallen=side), 5.0, 0)
    assert lying == posture(GET_UP, 0.0, side)
    left, right = feet(lying)[:2, 2]
    assert (right - left) * side > 0.1
    assert posture(GET_UP, 1.5, side).roll == 0


def test_keyframes_stretch_to_the_duration_and_a_motion_without_any_stands():
    dive = ERS7.kicks["dive"]
    body = KinematicModel(
        replace(ERS7, kicks={"dive": replace(dive, duration=2 * dive.duration), "mine": dive})
    )
    assert body.posture(during("dive", 0.6), 0.0, 0).joints == pytest.approx(posture("dive", 0.3).joints)
    assert body.posture(during("mine", 0.3), 0.0, 0) == body.posture(STANDING, 0.0, 0)
