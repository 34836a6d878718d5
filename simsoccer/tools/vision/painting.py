"""The masks of a folder while somebody paints them, and the table that they would give."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image as Pillow
from PIL import ImageDraw
from scipy import ndimage

from simsoccer.agents.vision.table import STEP, Cells
from simsoccer.core.errors import InputError
from simsoccer.tools.vision.dataset import (
    UNLABELLED,
    DatasetImage,
    Pixels,
    find_pictures,
    folded,
    warn_of_stray_masks,
)
from simsoccer.tools.vision.labels import read_labels
from simsoccer.tools.vision.samples import Example
from simsoccer.tools.vision.training import read_example, smaller, train

_UNDO_STEPS, _UNDO_BYTES = 50, 600_000_000
_ALIKE = 12.0  # the distance in YCbCr within which a fill takes a neighbour

Point = tuple[int, int]


class Painting:
    """Every stroke is saved as it ends. Images are read as they are reached; a broken one is passed over."""

    pixels: Pixels  # of the present image, in YCbCr
    mask: Pixels
    _classes: Pixels | None

    def __init__(self, folder: Path, *, ycbcr: bool, warn: Callable[[str], None]) -> None:
        self.pictures = find_pictures(folder, ycbcr=ycbcr, warn=warn)
        if folder.is_dir():
            warn_of_stray_masks(self.pictures, warn)
        self.number = 0
        self._warn = warn
        self._labels = read_labels(self.pictures[0].root, warn)
        self._undo: list[tuple[DatasetImage, Pixels]] = []
        self._redo: list[tuple[DatasetImage, Pixels]] = []
        self._examples: dict[DatasetImage, Example] = {}
        for picture in list(self.pictures):
            if picture.mask_path.exists() or folded(picture.name) in self._labels:
                self._open(picture)
        self.turn(0)
        self._trainer = ThreadPoolExecutor(1)
        self._training: Future[Cells] | None = None
        self._stale = bool(self._examples)
        self._cells: Cells | None = None
        self._closed = False

    @property
    def picture(self) -> DatasetImage:
        return self.pictures[self.number]

    @property
    def learning(self) -> bool:
        return self._stale or self._training is not None

    def turn(self, pages: int) -> None:
        while self.pictures:
            self.number = (self.number + pages) % len(self.pictures)
            if self._open(self.picture):
                return
            pages = min(pages, 0)
        raise InputError("none of the images can be read. Copy or save them again.")

    def begin_stroke(self) -> None:
        steps = min(_UNDO_STEPS, _UNDO_BYTES // self.mask.size)
        self._undo = [*self._undo, (self.picture, self.mask.copy())][-steps:]
        self._redo.clear()

    def brush(self, start: Point, end: Point, radius: int, value: int) -> None:
        canvas = Pillow.fromarray(self.mask)
        draw = ImageDraw.Draw(canvas)
        draw.line((start, end), value, 2 * radius + 1)
        for x, y in (start, end) if radius else ():
            draw.ellipse((x - radius, y - radius, x + radius, y + radius), value)
        self.mask = np.array(canvas)

    def fill(self, at: Point, value: int) -> None:
        """The connected pixels of about the same colour."""
        distances = np.zeros(self.mask.shape, np.float32)  # squared
        for plane, weight in zip(np.moveaxis(self.pixels, 2, 0), (0.5, 1.0, 1.0), strict=True):
            distances += ((plane - np.float32(plane[at[1], at[0]])) * weight) ** 2
        regions, _ = ndimage.label(distances < _ALIKE**2)
        self.mask[regions == regions[at[1], at[0]]] = value

    def end_stroke(self) -> None:
        self.picture.write_mask(self.mask)
        self._remember(self.picture)
        self._stale = True

    def undo(self, *, redo: bool = False) -> None:
        """It turns to the image that it changes."""
        source, target = (self._redo, self._undo) if redo else (self._undo, self._redo)
        if not source:
            return
        picture, mask = source.pop()
        if picture in self.pictures:
            self.turn(self.pictures.index(picture) - self.number)
        if picture == self.picture:  # Otherwise it can no longer be read.
            target.append((picture, self.mask))
            self.mask = mask
            self.end_stroke()

    def preview(self) -> Pixels | None:
        """This image's classes by the newest table. Call it often: it also starts the next training."""
        if self._training is not None and self._training.done():
            self._cells, self._training, self._classes = self._training.result(), None, None
        if self._stale and self._training is None:
            self._stale, examples = False, list(self._examples.values())
            if examples:
                self._training = self._trainer.submit(
                    lambda: train(examples, None, self._stop_if_closed).cells
                )
            else:
                self._cells = self._classes = None
        if self._classes is None and self._cells is not None:
            y, cb, cr = np.moveaxis(self.pixels // STEP, 2, 0)
            self._classes = self._cells[y, cb, cr]
        return self._classes

    def close(self) -> None:
        self._closed = True
        self._trainer.shutdown(wait=False, cancel_futures=True)

    def _stop_if_closed(self) -> None:
        """Python waits for the trainer before it exits."""
        if self._closed:
            raise CancelledError

    def _open(self, picture: DatasetImage) -> bool:
        try:
            example = read_example(picture, self._labels)
        except InputError as error:
            self._warn(str(error))
            self.pictures.remove(picture)
            return False
        self.pixels, mask = example.pixels, example.mask
        self.mask = np.full(self.pixels.shape[:2], UNLABELLED, np.uint8) if mask is None else mask
        self._classes = None
        self._remember(picture)
        return True

    def _remember(self, picture: DatasetImage) -> None:
        labels = self._labels.get(folded(picture.name))
        self._examples.pop(picture, None)
        if labels is not None or self.mask.any():
            self._examples[picture] = smaller(Example(self.pixels, self.mask.copy(), labels))
