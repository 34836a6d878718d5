import pytest

from simsoccer.motion.falls import FallDetector

UPRIGHT, ON_LEFT = (0, 0, 9.8), (0, -9.8, 0)


@pytest.mark.parametrize(
    ("reading", "side"),
    [
        (ON_LEFT, "left"),
        ((0, 9.8, 0), "right"),
        ((-9.8, 0, 0), "front"),
        ((9.8, 0, 0), "back"),
        ((1, 1, -9.7), "upside_down"),
        ((5.5, 6, 5.5), "right"),
        ((-4.9, 0, 8.5), None),  # a steep stance
        ((0, 9, 9.8), None),  # a shove
    ],
)
def test_the_fifth_reading_tells_which_way_it_lies(reading, side):
    detector = FallDetector()
    assert [detector.update(reading) for _ in range(5)] == [None] * 4 + [side]


def test_jolts_and_kicks_are_no_falls():
    detector = FallDetector()
    assert not any(detector.update(reading) for reading in ([ON_LEFT] * 4 + [UPRIGHT]) * 3)
    assert not any(detector.update(ON_LEFT, "dive") for _ in range(20))


def test_a_fall_lasts_until_it_is_upright():
    detector = FallDetector()
    for _ in range(5):
        detector.update(ON_LEFT)
    assert detector.update(ON_LEFT, "get_up") == "left"
    assert detector.update(UPRIGHT) is None
