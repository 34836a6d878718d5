"""Words on the field cover no others, however close the robots stand."""

from itertools import combinations

import pygame
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from simsoccer.core.command import Belief
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.render.labels import ABOVE, BELOW, Labels
from simsoccer.render.picture import Picture
from tests.recording.made_up import make_frames, make_header

HEADER = make_header(players=7)
POINTS = st.tuples(st.floats(0, 199), st.floats(0, 99))


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.tuples(POINTS, st.sampled_from([0, ABOVE, BELOW]), st.integers(1, 12)), max_size=30))
def test_labels_stay_apart_in_view_and_off_what_is_kept_clear(wanted):
    surface, labels, clear = pygame.Surface((200, 100)), Labels(), pygame.Rect(90, 40, 20, 20)
    labels.keep_clear(clear)
    for at, side, letters in wanted:
        labels.add("w" * letters, 10, at, side=side, away=6)
    places = labels.draw(surface)
    assert bool(places) == bool(wanted)
    assert all(map(surface.get_rect().contains, places))
    assert not any(a.colliderect(b) for a, b in combinations([clear, *places], 2))


@pytest.mark.parametrize(("size", "least"), [((1280, 860), 42), ((480, 360), 30)])
def test_a_scrum_of_fourteen_can_be_read(size, least):
    robots = tuple(RobotState(0.3 * (n % 5), 0.3 * (n // 5), n, motion="grab") for n in range(14))
    belief = Belief(Pose(0, 0), ball=Vec2(0, 0), role="supporter")
    world = WorldState(BallState(0.45, 0.45), robots)
    frame = replace(next(make_frames(HEADER, 1)), world=world, beliefs=(belief,) * 14)
    surface = pygame.Surface(size)
    places = Picture(HEADER, size).draw(surface, frame).labels.draw(surface)
    assert len(places) >= least  # of 14 numbers, roles and motions
    assert not any(a.colliderect(b) for a, b in combinations(places, 2))
