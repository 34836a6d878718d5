from types import SimpleNamespace

import pytest

from simsoccer.core import pacing


@pytest.mark.parametrize(
    ("work", "pauses"),
    [
        ([0.03] * 4, [0.1, 0.07, 0.07, 0.07]),
        ([0, 0.25, 0, 0, 0], [0.1, 0, 0, 0.05, 0.1]),
        ([0, 60, 0, 0, 0], [0.1, 0, 0, 0.05, 0.1]),
    ],
    ids=["work shortens the pause", "a short delay is made up", "of a long one only a quarter second"],
)
def test_a_loop_keeps_to_real_time(monkeypatch, work, pauses):
    now, taken, pacer = 1000.0, [], pacing.Pacer(0.1)
    monkeypatch.setattr(pacing, "time", SimpleNamespace(monotonic=lambda: now))
    for seconds in work:
        now += seconds
        taken.append(pacer.pause())
        now += taken[-1]
    assert taken == pytest.approx(pauses)
