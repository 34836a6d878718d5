"""The fast loops over pixels, against the plain way to do the same."""

import numpy as np
import pytest
from scipy import ndimage

from simsoccer.agents.vision.colours import CLASSES, ORANGE
from simsoccer.agents.vision.detector import Detector
from simsoccer.agents.vision.frame import MOST_REGIONS, ImageBuffers, Region
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.table import STEP, load_table
from simsoccer.agents.vision.vignetting import distance_powers
from simsoccer.core.records import records
from simsoccer.tools.vision.vignetting_fit import corrected

SIZES = [(8, 8), (63, 21), (64, 20), (65, 33), (208, 160)]


@pytest.mark.parametrize(("width", "height"), SIZES)
def test_each_pixel_gets_the_class_of_its_cell(width, height):
    table, frame, random = load_table(), ImageBuffers(width, height), np.random.default_rng(0)
    spread = np.linspace(0, 40, height)[:, None]  # from plain carpet to any colour
    frame.pixels[:] = random.normal(np.reshape(table.carpet, (3, 1, 1)), spread, frame.pixels.shape).clip(
        0, 255
    )
    Detector(table, VisionParams()).stages["classes"](frame)
    assert (frame.classes == table.cells[tuple(frame.pixels // STEP)]).all()


@pytest.mark.parametrize(("width", "height"), SIZES)
@pytest.mark.parametrize("patch", [3, 90])
def test_the_largest_regions_are_kept_among_specks(width, height, patch):
    frame, random = ImageBuffers(width, height), np.random.default_rng(width)
    patches = random.integers(CLASSES, size=(height, width)).repeat(3, 0).repeat(patch, 1)[:height, :width]
    patches[random.random(height) < 0.4] = 0
    specks = random.integers(CLASSES, size=patches.shape)
    frame.classes[:] = np.where(random.random(patches.shape) < 0.05, specks, patches)
    Detector(load_table(), VisionParams()).stages["regions"](frame)
    expected = []
    for colour in range(ORANGE, CLASSES):
        parts, _ = ndimage.label(frame.classes == colour, np.ones((3, 3)))
        for area, (rows, columns) in zip(
            np.bincount(parts.ravel())[1:], ndimage.find_objects(parts), strict=True
        ):
            expected += [(area, colour, columns.start, rows.start, columns.stop, rows.stop)] * int(area > 1)
    regions = records(frame.regions, Region)[: frame.region_count]
    found = [(each.area, each.colour, each.left, each.top, each.right, each.bottom) for each in regions]
    assert set(found) <= set(expected)
    assert [each[0] for each in found] == sorted((each[0] for each in expected), reverse=True)[:MOST_REGIONS]


@pytest.mark.parametrize(("width", "height"), [(88, 60), (208, 160), (321, 241)])
def test_the_ring_table_follows_the_model(width, height):
    ring = load_table().vignetting
    true = np.random.default_rng(0).integers(60, 190, (height, width, 3))
    seen = np.empty_like(true, np.uint8)
    for channel, each in enumerate(ring):
        powers, value = distance_powers(each.centre, width, height), true[..., channel]
        seen[..., channel] = np.rint(value * (1 + powers @ each.a) + powers @ each.b)
    errors = abs(corrected(seen, ring) - true)
    assert errors.mean() < 0.6
    assert errors.max() <= 6
