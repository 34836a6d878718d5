"""Fine-tune the network on a lab's own frames, and score it on some that it did not learn from."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import exp
from pathlib import Path
from zlib import crc32

import numpy as np
import torch
from numpy.random import Generator
from PIL import Image as Pillow

from simsoccer.agents.vision.modern.feeding import CLASSES
from simsoccer.agents.vision.modern.network import Network
from simsoccer.core.league import League
from simsoccer.core.randomness import stream
from simsoccer.core.robot import RobotModel
from simsoccer.tools.vision.dataset import planes_of
from simsoccer.tools.vision.learning.examples import Example
from simsoccer.tools.vision.learning.export import load_model
from simsoccer.tools.vision.learning.fitting import Fitting
from simsoccer.tools.vision.learning.label_files import Labelled
from simsoccer.tools.vision.learning.model import Model
from simsoccer.tools.vision.learning.random_frames import RandomFrames
from simsoccer.tools.vision.learning.spoiling import Spoiler

_REAL, _RENDERED = 12, 8  # frames in a batch. The rendered ones keep it from forgetting what the lab's lack.
_RATE = 1.5e-3
_SIZE = 640, 480
_KEPT = 1500  # frames in memory
_FEWEST_RECORDINGS = 4
_LEAST_SHOWN = 0.4  # of a box that a crop cuts


def recording_of(frame: Labelled) -> str:
    """A recording is the images of one folder whose names are the same up to their last number."""
    path = frame.picture.path
    return f"{path.parent.name}/{re.sub('[0-9]+[^0-9]*$', '', path.stem)}"


def split(frames: Sequence[Labelled], share: float) -> tuple[list[Labelled], list[Labelled]]:
    """Those to learn from, and those to hold out.

    Frames of one recording are much alike, so whole recordings are held out. With too few, the last frames.
    """
    wanted, recordings = round(share * len(frames)), defaultdict[str, list[int]](list)
    for number, frame in enumerate(frames):
        recordings[recording_of(frame)].append(number)
    held: set[int] = set()
    for name in sorted(recordings, key=lambda name: crc32(name.partition("/")[2].encode(errors="replace"))):
        if len(held) + len(recordings[name]) <= 1.2 * wanted and len(held) < wanted:
            held.update(recordings[name])
    if len(recordings) < _FEWEST_RECORDINGS or len(held) < wanted / 2:
        held = set(range(len(frames) - wanted, len(frames)))
    return [f for n, f in enumerate(frames) if n not in held], [f for n, f in enumerate(frames) if n in held]


def labelled_classes(frames: Sequence[Labelled]) -> list[int]:
    return [kind for kind in range(len(CLASSES)) if any((each.labels[:, 4] == kind).any() for each in frames)]


def adapt(
    start: Path, frames: Sequence[Labelled], league: League, robot: RobotModel, steps: int, seed: int,
    advance: Callable[[], None] = lambda: None,
) -> Model:  # fmt: skip
    torch.manual_seed(seed)
    fitting, random, network = (
        Fitting(load_model(start), steps, _RATE),
        stream(seed, "adapting"),
        Network(start),
    )
    rendered, spoiler, labelled = RandomFrames(league, robot, seed), Spoiler(random), labelled_classes(frames)

    @lru_cache(_KEPT)
    def loaded(number: int) -> Example:
        """What the network sees of a class that nobody labelled is left as it is: it may well be there."""
        planes, labels = planes_of(frames[number].picture.read()), frames[number].labels
        seen = [
            (*each.box, each.kind, 0)
            for each in network.find(planes, (0.1,) * 3)
            if each.kind not in labelled
        ]
        return Example(planes, np.vstack((labels, np.reshape(seen, (-1, 6))), dtype=np.float32))

    for _ in range(steps):
        crops = [
            _cropped(loaded(number), random) for number in random.integers(len(frames), size=_REAL).tolist()
        ]
        batch = [Example(spoiler.spoiled(planes, random.uniform(0, 0.9)), labels) for planes, labels in crops]
        fitting.step(batch + [rendered.next() for _ in range(_RENDERED)])
        advance()
    return fitting.model


def _cropped(example: Example, random: Generator) -> Example:
    """Zoomed, shifted and perhaps mirrored, at the size of a camera's image. What it leaves bare is black."""
    (planes, labels), size = (
        example,
        np.array(_SIZE) // (1 + (random.random() < 0.3 or max(example.planes.shape) < 480)),
    )
    given = np.array(planes.shape[:0:-1])
    scale = size.max() / given.max() * exp(random.uniform(-0.45, 0.4)) * np.exp(random.normal(0, 0.04, 2))
    shift = np.rint((size - given * scale) * random.random(2) + size * random.uniform(-0.08, 0.08, 2))
    first, last = np.maximum(shift, 0).astype(int), np.minimum(shift + given * scale, size).astype(int)
    out = np.full((3, size[1], size[0]), 128, np.uint8)
    out[0] = 0
    if (last <= first).any():
        return Example(out, labels[:0])
    source = (*(first - shift) / scale, *np.minimum((last - shift) / scale, given))
    for plane, target in zip(planes, out[:, first[1] : last[1], first[0] : last[0]], strict=True):
        target[...] = Pillow.fromarray(plane).resize(target.shape[::-1], Pillow.Resampling.BILINEAR, source)
    whole = labels[:, :4].reshape(-1, 2, 2) * scale + shift
    boxes = whole.clip(first, last)
    shown = np.diff(boxes, axis=1).prod(axis=(1, 2)) / np.diff(whole, axis=1).prod(axis=(1, 2))
    if random.random() < 0.5:
        out, boxes[:, :, 0] = out[:, :, ::-1].copy(), size[0] - boxes[:, ::-1, 0]
    rows = np.column_stack((boxes.reshape(-1, 4), labels[:, 4], labels[:, 5] * (shown > _LEAST_SHOWN)))
    return Example(out, rows[shown > 0].astype(np.float32))
