import gc
import weakref

import pytest

from simsoccer.core.league_files import load_league
from simsoccer.physics.shapes import SPACES_BETWEEN_COLLECTIONS, build_space


@pytest.fixture
def rare_full_rounds():
    """As in a program that holds many objects."""
    before = gc.get_threshold()
    gc.set_threshold(*before[:2], 10**9)
    yield
    gc.set_threshold(*before)


def test_the_spaces_of_ended_matches_do_not_pile_up(rare_full_rounds):
    league = load_league("aibo2006")
    space = build_space(league)
    space.on_collision(1, None, pre_solve=print)  # as in a match, which ties it into a cycle
    gc.collect()  # It is now as old as a long match makes it, and only a full round frees it.
    ended = weakref.ref(space)
    del space
    for _ in range(SPACES_BETWEEN_COLLECTIONS):
        build_space(league)
    assert ended() is None
