from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.hal.nao.protocol import decode, read_picture
from simsoccer.hal.notices import WireError
from simsoccer.hal.timing import History, RobotClock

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
