import heapq
from contextlib import suppress
from math import degrees, radians

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.core.command import Head
from simsoccer.core.ground_truth import Posture
from simsoccer.core.robot_files import load_robot
from simsoccer.hal.anatomy import Anatomy
from simsoccer.hal.nao.accelerometer import Accelerometer
from simsoccer.hal.nao.calls import Window
from simsoccer.hal.nao.limits import path_within_shell, within_shell
from simsoccer.hal.nao.protocol import decode, read_picture
from simsoccer.hal.notices import WireError
from simsoccer.hal.timing import History, RobotClock
from tests.motion.aibo import frames_of

IMAGE = [4, 2, 2, 9, 12, 500_000, bytearray(range(16)), 1, 0.49, -0.38, -0.49, 0.38]


def test_yuv422_becomes_three_planes():
    picture = read_picture(IMAGE)
    assert (picture.time, picture.camera, picture.view_deg) == (12.5, 1, (56.1, 43.5))
    assert decode(picture, (4, 2)).planes()[:, 0].tolist() == [[0, 2, 4, 6], [1, 1, 5, 5], [3, 3, 7, 7]]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.integers(0, 11), st.one_of(st.none(), st.integers(-9, 2**40), st.floats(), st.text(), st.binary()))
def test_a_damaged_image_is_read_or_refused(item, value):
    with suppress(WireError):
        assert len(decode(read_picture([*IMAGE[:item], value, *IMAGE[item + 1 :]]), (4, 2)).data) == 24


def test_joints_are_taken_at_the_moment_of_the_image():
    clock, history = RobotClock(), History()
    assert clock.local(100.0, 5.0) == 5.0
    assert clock.local(100.1, 5.3) == pytest.approx(5.1, abs=0.001)  # It was held up on the way.
    assert clock.local(0.0, 9.0) == 9.0  # The robot has started again.
    for time, angle in (5.0, 0.0), (5.2, 1.0), (5.4, 3.0):
        history.add(time, [angle])
    assert [history.at(time)[0] for time in (5.1, 5.3, 6.0)] == pytest.approx([0.5, 2.0, 3.0])


@pytest.mark.parametrize(
    ("given", "allowed"),
    [
        ({"HeadYaw": 0, "HeadPitch": 40}, 29.51),
        ({"HeadYaw": -87.49, "HeadPitch": 29.5}, 11.46),
        ({"HeadYaw": 87.49, "HeadPitch": -38}, -18.91),
        ({"LAnklePitch": -48.13, "LAnkleRoll": -22}, -10.31),
        ({"RAnklePitch": -40.11, "RAnkleRoll": -22}, -12.61),
        ({"RAnklePitch": -30, "RAnkleRoll": 18}, 18),
    ],
)
def test_a_joint_keeps_to_what_its_neighbour_allows(given, allowed):
    *_, angle = within_shell({name: radians(angle) for name, angle in given.items()}).values()
    assert degrees(angle) == pytest.approx(allowed)


def test_either_camera_is_sensed_to_look_where_it_was_sent_as_far_as_the_shell_allows():
    anatomy = Anatomy(load_robot("nao"))
    for camera, tilt, reachable in (0, -0.1, True), (0, -0.9, False), (1, -0.77, True), (1, -1.3, False):
        for pan in np.linspace(-1.9, 1.9, 20).tolist():
            neck = anatomy.neck(Head(pan, tilt), camera, within_shell)
            joints = [neck.get(*each) for each in zip(anatomy.names, anatomy.stance, strict=True)]
            gaze = anatomy.gaze(joints, camera)
            assert within_shell(neck) == neck
            assert gaze[0] == pytest.approx(pan, abs=0.02)
            assert not reachable or gaze[1] == pytest.approx(tilt, abs=0.02)


def test_every_kick_fits_the_shell_with_its_standing_leg_unchanged_and_its_foot_off_the_ground():
    anatomy = Anatomy(load_robot("nao"))
    corners = np.array([[x, y, -0.04519, 1] for x in (-0.05, 0.1) for y in (-0.045, 0.045)]).T

    def lowest(angles, side):
        joints = [angles.get(*each) for each in zip(anatomy.names, anatomy.stance, strict=True)]
        frames = frames_of(anatomy.skeleton, Posture(tuple(joints), 0.0, radians(-9), 0.0))
        return (frames[f"{side}AnkleRoll"] @ corners)[2].min()

    for kick in anatomy.model.kicks:
        keys, (swinging, standing) = anatomy.keys(kick), "LR" if kick.endswith("left") else "RL"
        paths = path_within_shell(keys.angles)
        assert paths[f"{standing}AnkleRoll"] == pytest.approx(keys.angles[f"{standing}AnkleRoll"])
        for time in np.linspace(0.5, 3.7, 161):
            angles = {name: np.interp(time, keys.times, path) for name, path in paths.items()}
            assert within_shell(angles) == pytest.approx(angles)
            if round(100 * time) % 10 == 0 and 1.5 <= time <= 2.7:
                assert lowest(angles, swinging) > lowest(angles, standing), (kick, time)


@pytest.mark.parametrize("left_sign", [1, -1])
def test_either_accelerometer_tells_on_which_side_it_lies(left_sign):
    accelerometer = Accelerometer(-9.8)
    assert accelerometer.read((1.5, 0.0, -9.7), 0.0) == (-1.5, 0.0, 9.7)
    assert accelerometer.read((0.0, -9.8 * left_sign, 0.0), radians(-90)) == (0.0, -9.8, 0.0)
    assert accelerometer.read((0.0, 1.0 * left_sign, -9.7), 0.1) == (0.0, 1.0, 9.7)


@pytest.mark.parametrize(
    ("latency", "transfer", "least_rate"),
    [(0.005, 0.091, 10), (0.005, 0.038, 24), (0.2, 0.002, 29), (0.1, 0.023, 29)],
)
def test_the_window_fills_a_link_without_queueing_in_it(latency, transfer, least_rate):
    """A minute on a link that takes `transfer` seconds for each image."""
    window, coming, free, due, took = Window(), [], 0.0, 0.0, []
    for now in np.arange(0, 60, 0.002).tolist():
        while coming and coming[0][0] <= now:
            _, asked, place = heapq.heappop(coming)
            window.answered(now - asked, place)
            took.append(now - asked)
        if now >= due and len(coming) < window.size:
            due, free = max(due + 1 / 36, now), max(free, now + latency / 2) + transfer
            heapq.heappush(coming, (free + latency / 2, now, len(coming) + 1))
    assert len(took) / 60 > least_rate
    assert np.mean(took[-100:]) < latency + transfer + 0.06
