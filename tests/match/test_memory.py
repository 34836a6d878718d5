import gc
import tracemalloc

import pytest

from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions

TICKS = 150


def held_after(match, ticks):
    for _ in range(ticks):
        match.step()
    gc.collect()
    return tracemalloc.get_traced_memory()[0]


@pytest.mark.parametrize("sensors", ["percepts", "camera"])
def test_a_match_keeps_nothing_for_each_tick(sensors):
    with Match("unsw2006", "idle", MatchOptions(players=1, sensors=sensors)) as match:
        held_after(match, 30)  # Loads the kernels, which is slow while it is traced.
        tracemalloc.start()
        try:
            before, after = held_after(match, 30), held_after(match, TICKS)
        finally:
            tracemalloc.stop()
    assert (after - before) / TICKS < 1000  # bytes; one robot's link frames take 2,500
