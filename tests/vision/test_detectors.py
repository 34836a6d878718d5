"""The stages that need no camera pose, on drawn pictures."""

import numpy as np
import pytest
from scipy import ndimage

from simsoccer.agents.vision.colours import CLASS_NAMES, CLASSES, NONE, ORANGE
from simsoccer.agents.vision.detector import Detector
from simsoccer.agents.vision.frame import ImageBuffers, Region
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.checking import checked
from simsoccer.core.records import records
from simsoccer.tools.vision.dataset import as_image
from simsoccer.tools.vision.labels import Labels
from simsoccer.tools.vision.samples import Example
from simsoccer.tools.vision.training import train
from tests.vision.drawn import PAINT, WHITE, Drawing, lessons


@pytest.fixture(scope="module")
def table():
    return train(
        [Example(each.ycbcr(), None, checked(each.labels, Labels, source="")) for each in lessons().values()]
    )


@pytest.fixture
def detect(table):
    return lambda drawing, **params: Detector(table, VisionParams(**params)).detect(as_image(drawing.ycbcr()))


def test_regions_are_the_connected_components(table):
    frame, random = ImageBuffers(61, 37), np.random.default_rng(1)
    frame.classes[:] = np.kron(random.integers(CLASSES, size=(8, 7)), np.ones((5, 9), int))[:37, :61]
    Detector(table, VisionParams()).stages["regions"](frame)
    expected = []
    for colour in range(ORANGE, CLASSES):
        parts, _ = ndimage.label(frame.classes == colour, np.ones((3, 3)))
        expected += [(colour, area) for area in np.bincount(parts.ravel())[1:]]
    regions = records(frame.regions, Region)[: frame.region_count]
    assert sorted((region.colour, region.area) for region in regions) == sorted(expected)


@pytest.mark.parametrize("classifier", ["nearest", "boxes"])
def test_a_ball_split_by_a_seam_is_one_ball(detect, classifier):
    drawing = Drawing().ball(200, 170, 20)
    drawing.draw.rectangle((196, 150, 197, 189), WHITE)
    ball = detect(drawing, classifier=classifier).ball
    assert (ball.x, ball.y, ball.r) == pytest.approx((200, 170, 20), abs=0.7)


def test_the_circle_of_a_hidden_or_cut_ball_is_recovered(detect):
    hidden = Drawing().ball(200, 170, 24)
    hidden.draw.rectangle((204, 140, 230, 200), WHITE)
    for drawing, expected in ((hidden, (200, 170, 24)), (Drawing().ball(2, 200, 30), (2, 200, 30))):
        ball = detect(drawing).ball
        assert (ball.x, ball.y, ball.r) == pytest.approx(expected, abs=1.5)


def test_what_lies_beyond_the_edge_or_flat_on_the_carpet_is_ignored(detect):
    drawing = Drawing().ball(200, 80, 12)
    drawing.draw.rectangle((30, 20, 130, 60), PAINT["blue"])
    drawing.draw.rectangle((260, 100, 266, 230), PAINT["yellow"])
    found = detect(drawing)
    assert found.ball is None
    assert not found.of_kind("goal")
    assert [point.y for point in found.edge] == pytest.approx([100] * len(found.edge), abs=1)


@pytest.mark.parametrize(
    "bands", [("blue", "yellow"), ("yellow", "pink"), ("green", "pink"), ("pink", "green")]
)
def test_a_beacon_of_any_two_colours_is_no_goal(detect, bands):
    found = detect(Drawing().beacon(*bands, 200))
    assert [each.colours for each in found.of_kind("beacon")] == [bands]
    assert not found.of_kind("goal")


def test_a_goal_with_a_crossbar_has_two_posts(detect):
    found = detect(Drawing().goal("blue", 60))
    assert [each.colours for each in found.of_kind("goal")] == [("blue",)]
    assert [each.end.x for each in found.of_kind("post")] == pytest.approx([60, 178], abs=3)


@pytest.mark.parametrize(("shape", "start"), [("L", (160, 140)), ("T", (20, 126))])
def test_lines_and_their_crossing(detect, shape, start):
    found = detect(Drawing().line(*start, 310, 155).line(160, 140, 60, 235))
    assert len(found.of_kind("line")) == 2
    (crossing,) = found.crossings
    assert (crossing.shape, crossing.at.x, crossing.at.y) == (
        shape,
        pytest.approx(160, abs=4),
        pytest.approx(140, abs=3),
    )


def test_a_stage_can_be_replaced(table):
    detector = Detector(table, VisionParams())
    detector.stages["classes"] = lambda frame: frame.classes.fill(NONE)
    assert detector.detect(as_image(Drawing().ball(200, 170, 20).ycbcr())).ball is None


def test_painting_a_little_of_each_colour_is_enough():
    pixels = Drawing().ball(100, 180, 25).goal("yellow", 150).ycbcr()
    mask = np.zeros((240, 320), np.uint8)
    mask[178:182, 98:102], mask[70:80, 152:156] = ORANGE, CLASS_NAMES.index("yellow")
    other = Drawing().ball(250, 200, 10).goal("yellow", 20).ycbcr()
    found = Detector(train([Example(pixels, mask)]), VisionParams()).detect(as_image(other))
    assert found.ball.r == pytest.approx(10, abs=1)
    assert len(found.of_kind("goal")) == 1
