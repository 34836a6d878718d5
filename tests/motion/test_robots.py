"""The ERS-110, the ERS-210 and the Nao."""

import re
from math import radians
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.robot_files import load_robot, robot_toml
from simsoccer.motion.biped import Legs
from simsoccer.motion.body import KinematicModel
from tests.motion.aibo import frames_of

ROBOTS = {name: load_robot(name) for name in ("ers110", "ers210", "nao")}
BODIES = {name: KinematicModel(model) for name, model in ROBOTS.items()}
NAO, NAO_BODY = ROBOTS["nao"], BODIES["nao"]
STANDING = RobotState(0.0, 0.0, 0.0)
BALL_RADIUS = 0.043


def walks(model):
    walk = model.walk
    speeds = [(walk.forward, 0, 0), (-walk.backward, 0, 0), (0, walk.sideways, 0), (0, 0, -walk.turn)]
    speeds.append((0.57 * walk.forward, -0.57 * walk.sideways, 0.57 * walk.turn))
    return [RobotState(0.0, 0.0, 0.0, *speed) for speed in speeds]


def soles(posture):
    frames = frames_of(NAO_BODY.skeleton, posture)
    return [frames[side + "AnkleRoll"] for side in "LR"]


def gap_to_ball(shapes, at):
    start, way, ball = shapes[:, 2:5], shapes[:, 5:8] - shapes[:, 2:5], np.array([at.x, at.y, BALL_RADIUS])
    share = (((ball - start) * way).sum(1) / np.maximum((way * way).sum(1), 1e-12)).clip(0, 1)
    return (np.linalg.norm(start + share[:, None] * way - ball, axis=1) - shapes[:, 8]).min() - BALL_RADIUS


@pytest.mark.parametrize("name", ROBOTS)
def test_every_figure_is_marked_and_the_robot_travels_as_one_file(name, tmp_path):
    for folder in ("robots", "robots/skeletons"):
        for line in (Path(__file__).parents[2] / folder / f"{name}.toml").read_text().splitlines():
            if re.match(r"(?!name|description)\w+ = ", line):
                assert re.search("# (sourced|estimated)", line), line
    (tmp_path / "copy.toml").write_text(robot_toml(ROBOTS[name]))
    assert load_robot(tmp_path / "copy.toml") == ROBOTS[name]


@pytest.mark.parametrize("name", ROBOTS)
def test_walks_and_motions_stay_within_the_limits_and_on_the_ground(name):
    model, body = ROBOTS[name], BODIES[name]
    low, high = np.radians([joint.limits_deg for joint in model.skeleton.joints]).T
    assert set(model.motion_durations()) == set(model.keyframes.motions)
    moments = [(state, time) for state in walks(model) for time in np.linspace(0, 1.04, 14)]
    for motion, seconds in model.motion_durations().items():
        state = replace(STANDING, motion=motion, fallen=int(motion == "get_up"))
        moments += [(replace(state, motion_time=time), 0.0) for time in np.linspace(0, seconds, 12)]
    for state, time in moments:
        posture = body.posture(state, time, 0)
        assert np.all((posture.joints >= low - 1e-9) & (posture.joints <= high + 1e-9))
        shapes = body.shapes(state, posture, detail=True)
        lowest = (np.minimum(shapes[:, 4], shapes[:, 7]) - shapes[:, 8]).min()
        assert abs(lowest) < 0.02, state


@pytest.mark.parametrize(("name", "kick"), [(name, kick) for name in ROBOTS for kick in ROBOTS[name].kicks])
def test_a_kick_meets_the_ball_in_its_window(name, kick):
    spec, body = ROBOTS[name].kicks[kick], BODIES[name]
    states = [replace(STANDING, motion=kick, motion_time=time) for time in np.linspace(*spec.window, 9)]
    shapes = [body.shapes(state, body.posture(state, 0.0, 0), detail=True) for state in states]
    lunge = 0.01 if kick in ("chest_push", "fall_forward", "yoshi") else 0.0  # A posture has none.
    assert min(gap_to_ball(each, spec.area.centre) for each in shapes) < 0.015 + lunge


@pytest.mark.parametrize("name", ROBOTS)
@pytest.mark.parametrize(("pan", "tilt"), [(0.0, 0.0), (0.6, -0.2), (-0.4, -0.55)])
def test_the_camera_points_where_the_head_is_sent(name, pan, tilt):
    head, body = ROBOTS[name].head, BODIES[name]
    posture = body.posture(replace(STANDING, pan=pan, tilt=tilt), 0.0, 0)
    pose = body.camera_pose(posture.joints)
    assert (pose.yaw, pose.pitch) == pytest.approx((pan, tilt), abs=0.01)
    assert pose.z == pytest.approx(head.pivot_height + ROBOTS[name].camera.reach * np.sin(tilt), abs=0.025)


def test_the_lower_camera_is_where_the_robots_file_has_it():
    joints = NAO_BODY.posture(STANDING, 0.0, 0).joints
    upper, lower = NAO_BODY.camera_pose(joints), NAO_BODY.camera_pose(joints, 1)
    assert upper.pitch - lower.pitch == pytest.approx(NAO.camera.dip(1))
    assert upper.z - lower.z == pytest.approx(NAO.camera.lower.drop, abs=0.002)


def test_the_kick_engine_reaches_every_state_within_half_a_millimetre():
    skeleton, biped = NAO.skeleton, NAO.skeleton.biped
    legs, stance = Legs(skeleton, biped), NAO_BODY.posture(STANDING, 0.0, 0)
    states = [frame for motion in NAO.keyframes.motions.values() for frame in motion.frames if frame.ankles]
    assert len(states) == 5 * 7
    for frame in states:
        joints = np.array(stance.joints)
        legs.reach(frame.ankles, radians(frame.groin_deg), joints)
        frames = frames_of(NAO_BODY.skeleton, replace(stance, joints=tuple(joints)))
        for side, wanted in zip("LR", frame.ankles, strict=True):
            ankle = frames[side + "AnkleRoll"]
            assert ankle[:, 3] - frames[side + "HipRoll"][:, 3] == pytest.approx(wanted, abs=5e-4), frame
        assert frames["RAnkleRoll"][2, 2] > np.cos(0.006)  # It stands on this one.
        assert legs.settle(joints)[1:] == pytest.approx((stance.pitch, 0.0), abs=0.012)


@pytest.mark.parametrize("state", walks(NAO))
def test_a_nao_walks_on_level_soles_of_which_the_planted_one_stays_put(state):
    period, step = NAO.skeleton.biped.period, 0.2
    before, after = (soles(NAO_BODY.posture(state, period / 4 + time, 0)) for time in (-step / 2, step / 2))
    (x, y, z), moved = (before[0][:, 3] + after[0][:, 3]) / 2, (after[0] - before[0])[:, 3] / step
    assert moved[:2] == pytest.approx(
        (state.turn * y - state.forward, -state.turn * x - state.left), abs=0.006
    )
    assert z == pytest.approx(NAO.skeleton.biped.ankle_height, abs=0.001)
    assert after[1][2, 3] > z + 0.01
    assert all(sole[2, 2] > np.cos(0.006) for sole in before + after)


def test_the_standing_foot_stays_put_while_a_nao_kicks():
    for kick, standing in (("forward_left", 1), ("forward_right", 0)):
        places = [
            soles(NAO_BODY.posture(replace(STANDING, motion=kick, motion_time=time), 0.0, 0))[standing][:, 3]
            for time in np.linspace(0, 3.7, 30)
        ]
        assert np.ptp(places, axis=0).max() < 0.012


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('leg = ["LHipYawPitch", "LHipRoll"', 'leg = ["LHipRoll", "LHipYawPitch"', "cannot walk"),
        ('arm = "LShoulderPitch"', 'arm = "LSholderPitch"', "Did you mean 'LShoulderPitch'"),
        ("range = [0.2, 0.8]", "range = [0.8, 0.2]", "lower value first"),
    ],
)
def test_a_mistake_in_a_biped_is_named(old, new, message, tmp_path):
    (tmp_path / "bad.toml").write_text(robot_toml(NAO).replace(old, new))
    with pytest.raises(InputError, match=message):
        load_robot(tmp_path / "bad.toml")
