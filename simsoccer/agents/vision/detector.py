"""The stages that work on the image alone."""

from collections.abc import Callable
from functools import lru_cache
from threading import get_ident

import numpy as np

from simsoccer.agents.vision import exposure, segmentation
from simsoccer.agents.vision.ball import find_balls
from simsoccer.agents.vision.beacons import find_beacons, mark_green_bands
from simsoccer.agents.vision.circle import find_ellipse
from simsoccer.agents.vision.colours import GREEN, NONE
from simsoccer.agents.vision.detections import Detections, read_detections
from simsoccer.agents.vision.field_edge import find_edge
from simsoccer.agents.vision.frame import LARGEST_FAINT, Bytes, ImageBuffers, shared_pixels
from simsoccer.agents.vision.goals import find_goals
from simsoccer.agents.vision.lines import find_lines
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.robots import find_robots
from simsoccer.agents.vision.table import STEP, ColourTable, green_box
from simsoccer.agents.vision.vignetting import correct_vignetting, correction_table
from simsoccer.core.compiled import Ints
from simsoccer.core.errors import InputError
from simsoccer.core.optics import Image

Stage = Callable[[ImageBuffers], None]
_GREYS = slice(120 // STEP, 136 // STEP)  # of Cb and of Cr
SMALLEST = 8  # px along each side of an image


@lru_cache(maxsize=4)  # Robots with one table share its cells, and so the processor's cache.
def _look_up(table: ColourTable, classifier: str, green_bands: bool) -> tuple[Bytes, Ints]:
    """The cells as `classify` wants them, and their `green_box`."""
    cells = table.box_cells if classifier == "boxes" else table.cells
    if green_bands:  # Dark grey must pass neither for a band nor for carpet beyond a wall.
        cells = cells.copy()
        greys = cells[:, _GREYS, _GREYS]
        greys[greys == GREEN] = NONE
    return cells.transpose(1, 2, 0).flatten(), green_box(cells, table.carpet)


class Detector:
    """Runs `stages` in order, each on the same `ImageBuffers`. Replace an entry to try another method."""

    def __init__(self, table: ColourTable, params: VisionParams, *, green_bands: bool = False) -> None:
        self.frame = ImageBuffers(SMALLEST, SMALLEST)
        self.stages: dict[str, Stage] = {
            "ring": self._ring,
            "exposure": self._exposure,
            "classes": self._classes,
            "regions": self._regions,
            "merging": self._merging,
            "edge": self._edge,
            "beacons": self._beacons,
            "ball": self._ball,
            "goals": self._goals,
            "robots": self._robots,
        }
        if params.lines:
            self.stages["lines"] = self._lines
        self._params, self._green_bands = params, green_bands
        if params.classifier == "boxes" and not table.boxes:
            raise InputError("the colour table has no 'boxes'. Add some, or use the classifier 'nearest'.")
        self._cells, self._carpet = _look_up(table, params.classifier, green_bands)
        self._usual = table.carpet[0] if table.carpet else 0
        self._lens = table.vignetting if params.ring else None
        self._correction = None if self._lens is None else correction_table(self._lens, SMALLEST, SMALLEST)

    def load(self, image: Image) -> ImageBuffers:
        """Start on an image. A caller that knows the camera's pose then writes it into the frame's `view`."""
        frame = self.frame
        if image.width != frame.width or image.height != frame.height:
            if min(image.width, image.height) < SMALLEST:
                raise ValueError(f"an image must be at least {SMALLEST} pixels each way, not {image!r}")
            frame = self.frame = ImageBuffers(image.width, image.height)
            if self._lens is not None:
                self._correction = correction_table(self._lens, image.width, image.height)
        frame.flat_pixels, frame.pixels = shared_pixels(image.width, image.height, get_ident())
        if len(image.data) != frame.flat_pixels.size:
            raise ValueError(f"{image!r} holds {len(image.data)} bytes, not three for each pixel")
        frame.raw, frame.count = np.frombuffer(image.data, np.uint8), 0
        frame.circle_confidence = 0.0
        return frame

    def run(self) -> None:
        frame = self.frame
        for stage in self.stages.values():
            stage(frame)

    def detect(self, image: Image) -> Detections:
        """With no knowledge of the camera."""
        frame = self.load(image)
        frame.gain, frame.level = 1.0, 0  # The last image may be from anywhere.
        self.run()
        if self._params.lines:
            find_ellipse(frame)
        return read_detections(frame)

    def _ring(self, frame: ImageBuffers) -> None:
        if self._correction is None:
            frame.flat_pixels[:] = frame.raw
        else:
            correct_vignetting(frame.raw, *self._correction, frame.flat_pixels)

    def _exposure(self, frame: ImageBuffers) -> None:
        """With no carpet in view, the light is taken to be as it was."""
        if level := exposure.carpet_level(frame.pixels, self._cells, frame.view, self._usual):
            frame.gain = exposure.gain_for(level, self._usual)
            frame.level = int(level * frame.gain)
        if frame.gain != 1:
            exposure.amplify(frame.pixels, frame.gain)

    def _classes(self, frame: ImageBuffers) -> None:
        segmentation.classify(frame.flat_pixels, self._cells, self._carpet, frame.flat_classes)

    def _regions(self, frame: ImageBuffers) -> None:
        runs = segmentation.find_runs(frame.padded_classes, frame.width, frame.height, frame.runs)
        frame.region_count = segmentation.connect_runs(frame.runs, runs, frame.regions)

    def _merging(self, frame: ImageBuffers) -> None:
        density = self._params.merge_density
        frame.region_count = segmentation.merge_regions(frame.regions, frame.region_count, density)

    def _edge(self, frame: ImageBuffers) -> None:
        find_edge(frame.classes, frame.view, frame.edge)

    def _beacons(self, frame: ImageBuffers) -> None:
        if self._green_bands:
            mark_green_bands(frame.pixels, frame.classes, frame.edge, frame.view)
        least_band = LARGEST_FAINT * frame.unit if frame.gain > 1 else 0.0
        frame.count = find_beacons(
            frame.classes, frame.regions, frame.region_count, frame.view, self._params.beacon_confidence,
            least_band, self._green_bands, frame.found, frame.count,
        )  # fmt: skip

    def _goals(self, frame: ImageBuffers) -> None:
        frame.count = find_goals(
            frame.classes, frame.regions, frame.region_count, frame.edge, frame.view, frame.found, frame.count
        )

    def _ball(self, frame: ImageBuffers) -> None:
        frame.count = find_balls(
            frame.pixels, frame.classes, frame.regions, frame.region_count, frame.edge, frame.view,
            self._params.ball_confidence, frame.found, frame.count,
        )  # fmt: skip

    def _robots(self, frame: ImageBuffers) -> None:
        frame.count = find_robots(
            frame.classes, frame.regions, frame.region_count, frame.edge, frame.view, frame.found, frame.count
        )

    def _lines(self, frame: ImageBuffers) -> None:
        frame.count = find_lines(frame.classes, frame.edge, frame.view, frame.found, frame.count)
