"""The stages that work on the image alone."""

from collections.abc import Callable

import numpy as np

from simsoccer.agents.vision import segmentation
from simsoccer.agents.vision.ball import find_balls
from simsoccer.agents.vision.beacons import find_beacons, mark_green_bands
from simsoccer.agents.vision.colours import GREEN, NONE
from simsoccer.agents.vision.detections import Detections, read_detections
from simsoccer.agents.vision.field_edge import find_edge
from simsoccer.agents.vision.frame import ImageBuffers
from simsoccer.agents.vision.goals import find_goals
from simsoccer.agents.vision.lines import find_lines
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.robots import find_robots
from simsoccer.agents.vision.table import STEP, ColourTable
from simsoccer.agents.vision.vignetting import correction_table
from simsoccer.core.errors import InputError
from simsoccer.core.optics import Image

Stage = Callable[[ImageBuffers], None]
_GREYS = slice(120 // STEP, 136 // STEP)  # of Cb and of Cr
SMALLEST = 8  # px along each side of an image


class Detector:
    """Runs `stages` in order, each on the same `ImageBuffers`. Replace an entry to try another method."""

    def __init__(self, table: ColourTable, params: VisionParams, *, green_bands: bool = False) -> None:
        self.frame = ImageBuffers(SMALLEST, SMALLEST)
        self.stages: dict[str, Stage] = {
            "ring": self._ring,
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
        cells = table.box_cells if params.classifier == "boxes" else table.cells
        if green_bands:  # Dark grey must pass neither for a band nor for carpet beyond a wall.
            cells = cells.copy()
            greys = cells[:, _GREYS, _GREYS]
            greys[greys == GREEN] = NONE
        self._cells = cells.reshape(-1)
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
        if len(image.data) != frame.flat_pixels.size:
            raise ValueError(f"{image!r} holds {len(image.data)} bytes, not three for each pixel")
        frame.raw, frame.count = np.frombuffer(image.data, np.uint8), 0
        return frame

    def run(self) -> None:
        frame = self.frame
        for stage in self.stages.values():
            stage(frame)

    def detect(self, image: Image) -> Detections:
        """With no knowledge of the camera."""
        self.load(image)
        self.run()
        return read_detections(self.frame)

    def _ring(self, frame: ImageBuffers) -> None:
        if self._correction is None:
            frame.flat_pixels[:] = frame.raw
        else:
            segmentation.correct_vignetting(frame.raw, self._correction, frame.flat_pixels)

    def _classes(self, frame: ImageBuffers) -> None:
        segmentation.classify(frame.flat_pixels, self._cells, frame.flat_classes)

    def _regions(self, frame: ImageBuffers) -> None:
        runs = segmentation.find_runs(frame.flat_classes, frame.words, frame.width, frame.runs)
        frame.region_count = segmentation.connect_runs(frame.runs, runs, frame.regions)

    def _merging(self, frame: ImageBuffers) -> None:
        density = self._params.merge_density
        frame.region_count = segmentation.merge_regions(frame.regions, frame.region_count, density)

    def _edge(self, frame: ImageBuffers) -> None:
        find_edge(frame.classes, frame.view, frame.edge)

    def _beacons(self, frame: ImageBuffers) -> None:
        if self._green_bands:
            mark_green_bands(frame.pixels, frame.classes, frame.edge, frame.view)
        frame.count = find_beacons(
            frame.classes, frame.regions, frame.region_count, frame.view, self._params.beacon_confidence,
            self._green_bands, frame.found, frame.count,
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
