"""The NAO V6's walk, kicks, dives and get-ups."""

from math import pi

import numpy as np
import pytest
from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.ground_truth import ON_BACK, ON_FRONT, RobotState
from simsoccer.core.robot_files import load_robot
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.jersey import number_rows
from tests.motion.aibo import frames_of
from tests.motion.test_robots import gap_to_ball, walks

NAO6 = load_robot("nao6")
BODY, DURATIONS = KinematicModel(NAO6), NAO6.motion_durations()
STANDING = RobotState(0.0, 0.0, 0.0)
GET_UPS = [("get_up", 1), ("get_up", -1), ("get_up", ON_FRONT), ("get_up_back", ON_BACK)]


def shapes(time=0.0, body=BODY, **state):
    robot = replace(STANDING, **state)
    return body.shapes(robot, body.posture(robot, time, 0), detail=True)


def span(rows, axis):
    ends = rows[:, [2 + axis, 5 + axis]]
    return (ends.min(1) - rows[:, 8]).min(), (ends.max(1) + rows[:, 8]).max()


@pytest.mark.parametrize(("motion", "fallen"), GET_UPS + [(name, 0) for name in NAO6.kicks | NAO6.blocks])
def test_a_motion_is_smooth_within_the_limits_and_on_the_ground(motion, fallen):
    low, high = np.radians([joint.limits_deg for joint in NAO6.skeleton.joints]).T
    before = shapes(fallen=fallen)
    for time in np.arange(0, DURATIONS[motion] + 1e-6, 0.025):
        state = replace(STANDING, motion=motion, motion_time=time, fallen=fallen)
        joints = BODY.posture(state, 0.0, 0).joints
        assert np.all((joints >= low - 1e-9) & (joints <= high + 1e-9))
        now = shapes(motion=motion, motion_time=time, fallen=fallen)
        assert abs(span(now, 2)[0]) < 0.01
        assert abs(now - before).max() < 0.11
        before = now
    after = {"dive_left": 1, "dive_right": -1}.get(motion, 0)
    assert before == pytest.approx(shapes(fallen=after), abs=0.003)
    assert (
        abs(shapes(motion=motion, motion_time=0.45 * DURATIONS[motion], fallen=fallen) - shapes()).max()
        > 0.04
    )


@pytest.mark.parametrize("name", NAO6.kicks)
def test_a_kick_meets_the_ball_in_its_window(name):
    kick = NAO6.kicks[name]
    moments = [shapes(motion=name, motion_time=time) for time in np.linspace(*kick.window, 9)]
    assert (
        min(gap_to_ball(each, kick.area.centre) for each in moments)
        < 0.01
        < gap_to_ball(shapes(), kick.area.centre)
    )


@pytest.mark.parametrize("name", NAO6.blocks)
def test_a_block_is_drawn_where_the_ball_meets_it(name):
    block = NAO6.blocks[name]
    rows = shapes(motion=name, motion_time=block.window[0])
    low = rows[np.minimum(rows[:, 4], rows[:, 7]) - rows[:, 8] < 0.1]
    assert span(low, 1) == pytest.approx(sorted(y for _, y in block.legs), abs=0.06)


@pytest.mark.parametrize("robot", ["nao6", "nao", "ers7"])
@pytest.mark.parametrize(("fallen", "nose"), [(ON_FRONT, -1), (ON_BACK, 1)])
def test_any_robot_can_lie_on_its_front_or_back(robot, fallen, nose):
    body = KinematicModel(load_robot(robot))
    posture = body.posture(replace(STANDING, fallen=fallen), 0.0, 0)
    assert (posture.pitch, posture.roll) == pytest.approx((nose * pi / 2, 0.0), abs=0.1)
    assert span(shapes(body=body, fallen=fallen), 2)[0] == pytest.approx(0.0, abs=1e-6)


@pytest.mark.parametrize("state", walks(NAO6))
def test_it_takes_four_steps_a_second_and_the_planted_foot_stays_put(state):
    def ankles(time):
        frames = frames_of(NAO6.skeleton, BODY.posture(state, time, 0))
        return np.array([frames[side + "AnkleRoll"][:, 3] for side in "LR"])

    lifts = [np.diff(ankles(0.125 + 0.25 * step)[:, 2])[0] for step in range(4)]
    assert lifts == pytest.approx([0.014, -0.014] * 2, abs=0.002)
    (x, y, _), moved = ankles(0.125)[0], (ankles(0.175) - ankles(0.075))[0] / 0.1
    assert moved[:2] == pytest.approx(
        (state.turn * y - state.forward, -state.turn * x - state.left), abs=0.015
    )


def test_the_number_reads_rightly_from_the_front_and_from_behind():
    rows = number_rows(NAO6.skeleton, 7)
    for facing in (1, -1):
        points = rows[facing * rows[:, 2] > 0][:, 2:8].reshape(-1, 3)
        assert np.all(abs(abs(points[:, 0]) - 0.055) < 0.005)  # on the jersey
        assert facing * points[points[:, 2].argmin(), 1] < 0  # A seven's foot is on the reader's left.
    assert len({number_rows(NAO6.skeleton, number).tobytes() for number in range(1, 21)}) == 20
    assert len(number_rows(load_robot("nao").skeleton, 7)) == 0


def test_a_skeleton_can_have_a_base(tmp_path):
    (tmp_path / "mine.toml").write_text('base = "nao6"\nskeleton = "quick.toml"')
    (tmp_path / "quick.toml").write_text('base = "nao6"\nbiped.period = 0.4')
    wanted = replace(NAO6.skeleton, biped=replace(NAO6.skeleton.biped, period=0.4))
    assert load_robot(tmp_path / "mine.toml").skeleton == wanted
    for base, message in (('"quick.toml"', "its own 'base'"), ('"noa6"', "nao6"), ("6", "in quotes")):
        (tmp_path / "quick.toml").write_text(f"base = {base}")
        with pytest.raises(InputError, match=rf"quick\.toml.*{message}"):
            load_robot(tmp_path / "mine.toml")
