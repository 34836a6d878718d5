"""Learn a colour table from painted masks and object labels.

As in "UT Austin Villa 2003: A New RoboCup Four-Legged Team", labelled pixels vote in the cells round their
own, and the nearest count the most. Here rare classes also get louder votes, and every pixel votes a little
for its colour in brighter and dimmer light.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from simsoccer.agents.vision.colours import BLUE, CLASS_NAMES, CLASSES, GREEN, NAVY, NONE, WHITE
from simsoccer.agents.vision.table import SIDE, STEP, Box, Cells, ColourTable
from simsoccer.agents.vision.vignetting import Vignetting
from simsoccer.core.errors import InputError
from simsoccer.tools.vision.dataset import DatasetImage, find_pictures, folded, warn_of_stray_masks
from simsoccer.tools.vision.labels import Labels, read_labels
from simsoccer.tools.vision.samples import UNKNOWN, Example, Sampler
from simsoccer.tools.vision.vignetting_fit import corrected

Votes = NDArray[np.float32]  # for each class and cell

_GAINS = {
    0.55: 0.02,
    0.65: 0.05,
    0.77: 0.15,
    0.88: 0.4,
    1.0: 1.0,
    1.14: 0.4,
    1.3: 0.15,
    1.5: 0.05,
    1.75: 0.02,
}
_NEAR, _FAR, _FAR_WEIGHT = (1.5, 0.7, 0.7), (4.0, 2.0, 2.0), 0.03  # standard deviations, in cells
# Blue and navy lie too near to the greys of any room to be favoured as much as the rest.
_LOUDEST = {NONE: 1.0, GREEN: 1.0, WHITE: 4.0, BLUE: 2.5, NAVY: 1.0}
_LEAST_VOTE = 1e-9  # of all pixels, below which a colour is like none that was seen
_BAND = 2  # cells of Y that share their thresholds
_MOST_PIXELS = 500_000  # of one image


def read_examples(folder: Path, *, ycbcr: bool = False, warn: Callable[[str], None]) -> dict[str, Example]:
    """By file name, the images that have a mask or labels. One that cannot be read is left out."""
    pictures = find_pictures(folder, ycbcr=ycbcr, warn=warn)
    labels, examples = read_labels(pictures[0].root, warn), {}
    twice: list[Path] = []
    for picture in pictures:
        if folded(picture.name) in labels or picture.mask_path.exists():
            try:
                example = read_example(picture, labels)
            except InputError as error:
                warn(str(error))
                continue
            if example.labels is not None or example.mask is not None:
                if picture.name in examples:
                    twice.append(picture.path)
                examples[picture.name] = smaller(example)
    if twice:
        warn(
            f"{len(twice)} names are in more than one folder, and only the last is used, such as {twice[0]}."
        )
    if unused := set(labels) - {folded(each.name) for each in pictures}:
        warn(f"labels.json names {len(unused)} images that are not there, such as '{min(unused)}'.")
    warn_of_stray_masks(pictures, warn)
    if not examples:
        raise InputError(
            f"{folder}: no image is labelled. Write labels.json, or run `simsoccer vision label`."
        )
    return examples


def read_example(picture: DatasetImage, labels: dict[str, Labels]) -> Example:
    """At its full size. A mask with no paint on it counts as none."""
    pixels, own = picture.read(), labels.get(folded(picture.name))
    mask, (height, width) = picture.read_mask(pixels.shape), pixels.shape[:2]
    if own is not None and not own.fit(width, height):
        raise InputError(
            f"{picture.path}: is {width}x{height}, and labels.json puts an object outside it. "
            "Give places in this image's pixels."
        )
    return Example(pixels, mask if mask is not None and mask.any() else None, own)


def train(
    examples: Sequence[Example],
    vignetting: Vignetting | None = None,
    progress: Callable[[], None] = lambda: None,
) -> ColourTable:
    """`progress` is called after each example."""
    if vignetting is not None:
        examples = [replace(each, pixels=corrected(each.pixels, vignetting)) for each in examples]
    sampler = Sampler(examples)
    counts = np.zeros(CLASSES * SIDE**3, np.float32)
    carpets = []
    for each in examples:
        classes = sampler.classes(each)
        if (classes == GREEN).any():
            carpets.append(np.median(each.pixels[classes == GREEN], axis=0))
        y, cb, cr = (each.pixels[classes != UNKNOWN] // STEP).astype(np.int64).T
        index = ((classes[classes != UNKNOWN].astype(np.int64) * SIDE + y) * SIDE + cb) * SIDE + cr
        cells, pixels = np.unique(index, return_counts=True)
        counts[cells] += pixels
        progress()
    votes = _votes(counts.reshape(CLASSES, SIDE, SIDE, SIDE))
    winners = np.where(votes.max(axis=0) > _LEAST_VOTE, votes.argmax(axis=0), NONE).astype(np.uint8)
    carpet = tuple(np.median(carpets, axis=0).astype(int).tolist()) if carpets else None
    return ColourTable(winners, _boxes(winners, votes), vignetting, carpet)


def smaller(example: Example) -> Example:
    """Every so many pixels of a large image."""
    step = int(np.ceil(np.sqrt(example.pixels[..., 0].size / _MOST_PIXELS)))
    if step == 1:
        return example
    return Example(
        example.pixels[::step, ::step].copy(),
        None if example.mask is None else example.mask[::step, ::step].copy(),
        None if example.labels is None else example.labels.scaled(1 / step),
    )


def _votes(counts: Votes) -> Votes:
    votes, total = np.zeros_like(counts), counts.sum()
    grey = np.array([0, 128, 128])
    for colour, own in enumerate(counts):
        if not own.any():
            continue
        seen, relit = np.argwhere(own), np.zeros_like(own)
        for gain, weight in _GAINS.items():
            values = ((seen + 0.5) * STEP - grey) * gain + grey
            cells = (values // STEP).clip(0, SIDE - 1).astype(np.int64)
            np.add.at(relit, tuple(cells.T), weight * own[tuple(seen.T)])
        near, far = (ndimage.gaussian_filter(relit, spread, mode="constant") for spread in (_NEAR, _FAR))
        loudness = min(np.sqrt(total / own.sum()), _LOUDEST.get(colour, 30.0))
        votes[colour] = (near + _FAR_WEIGHT * far) * loudness / total
    return votes


def _boxes(winners: Cells, votes: Votes) -> tuple[Box, ...]:
    """For each class and band of brightness, the rectangle of chroma that holds nearly all its votes."""
    boxes = []
    for colour in range(GREEN, CLASSES):
        won = np.where(winners == colour, votes[colour], 0).reshape(-1, _BAND, SIDE, SIDE).sum(axis=1)
        for band, weights in enumerate(won):
            if weights.sum() > 1e-3 * won.sum():
                shares = [np.cumsum(weights.sum(axis=axis)) / weights.sum() for axis in (1, 0)]
                cb, cr = (
                    (
                        int(np.searchsorted(each, 0.005)) * STEP,
                        int(np.searchsorted(each, 0.995) + 1) * STEP - 1,
                    )
                    for each in shares
                )
                y = (band * _BAND * STEP, (band + 1) * _BAND * STEP - 1)
                boxes.append(Box(CLASS_NAMES[colour], y, cb, cr))
    return tuple(boxes)
