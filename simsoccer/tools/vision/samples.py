"""Give a class to as many of an image's pixels as its mask and its object labels allow.

Labels say nothing of carpet and lines. The carpet is taken to be the usual colour of the images' lower
halves, and white to be what is much brighter than that and nearly grey.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from simsoccer.agents.vision.colours import BLUE, CLASS_NAMES, GREEN, NONE, ORANGE, PINK, WHITE, YELLOW
from simsoccer.tools.vision.dataset import NO_CLASS, UNLABELLED, Pixels
from simsoccer.tools.vision.labels import Box, Labels

UNKNOWN = 255
Area = NDArray[np.bool_]

# The usual hue of each colour, as the angle of (Cb, Cr), and how far from it cameras put it. In degrees.
_HUES = {YELLOW: (160, 22), BLUE: (-35, 35), PINK: (80, 35), GREEN: (-135, 45)}
_GREY = 10  # Colours nearer than this to no chroma have no hue to speak of.


@dataclass(frozen=True, slots=True)
class Example:
    pixels: Pixels  # YCbCr, of shape (height, width, 3)
    mask: Pixels | None = None
    labels: Labels | None = None


class _Colours:
    """Pixels as brightness, and as chroma in the complex plane."""

    def __init__(self, pixels: Pixels) -> None:
        self.y = pixels[..., 0].astype(np.float32)
        self.chroma = (pixels[..., 1] - np.float32(128)) + 1j * (pixels[..., 2] - np.float32(128))
        self.strength = np.abs(self.chroma)

    def near(self, hue: float, within: float) -> Area:
        along = (self.chroma * np.exp(-1j * np.radians(hue))).real
        return np.asarray((along > self.strength * np.cos(np.radians(within))) & (self.strength > _GREY))

    def like(self, typical: "_Colours", within: float, weakest: float) -> Area:
        """Of much the same hue, and not much paler for its brightness."""
        vivid = self.strength * (typical.y + 30) > weakest * typical.strength * (self.y + 30)
        return np.asarray(self.near(float(np.angle(typical.chroma, deg=True)), within) & vivid)


class Sampler:
    """It first looks over all the examples, for the carpet's colour and for those that were painted."""

    def __init__(self, examples: Iterable[Example]) -> None:
        floor: list[Pixels] = []
        painted: dict[int, list[Pixels]] = {}
        for each in examples:
            floor.append(each.pixels[len(each.pixels) // 2 :: 4, ::4].reshape(-1, 3))
            if each.mask is not None:
                for colour in set(np.unique(each.mask).tolist()) - {UNLABELLED, NO_CLASS, WHITE}:
                    painted.setdefault(colour, []).append(each.pixels[each.mask == colour])
        self._carpet = _typical(painted.pop(GREEN, floor))
        self._painted = [_typical(parts) for parts in painted.values()]

    def classes(self, example: Example) -> Pixels:
        """A class for each pixel, or UNKNOWN."""
        mask = example.mask
        if mask is not None and mask.all():
            return np.where(mask == NO_CLASS, np.uint8(NONE), mask)
        colours = _Colours(example.pixels)
        classes = self._background(colours)
        if example.labels is None:  # An object may be painted in part, or in another image only.
            for typical in self._painted:
                classes[colours.like(typical, 20, 0.6)] = UNKNOWN
        else:
            _mark_objects(classes, colours, example.labels)
        if mask is not None:
            classes[mask != UNLABELLED] = mask[mask != UNLABELLED]
            classes[mask == NO_CLASS] = NONE
        return classes

    def _background(self, colours: _Colours) -> Pixels:
        carpet = self._carpet
        classes = np.full(colours.y.shape, NONE, np.uint8)
        pale = colours.strength < 0.1 * colours.y + 4
        if carpet.strength > _GREY:
            bright = colours.y > min(1.25 * float(carpet.y) + 10, 200.0)
            classes[colours.like(carpet, 28, 0.45) & (colours.y > 0.3 * carpet.y)] = GREEN
            classes[bright & (pale | colours.like(carpet, 60, 0.0) & (classes != GREEN))] = WHITE
        else:
            classes[pale & (colours.y > 0.4 * carpet.y)] = GREEN
            classes[pale & (colours.y > (carpet.y + 2 * 255) / 3)] = WHITE
        return classes


def _typical(parts: list[Pixels]) -> _Colours:
    return _Colours(np.median(np.concatenate(parts), axis=0).astype(np.uint8))


def _mark_objects(classes: Pixels, colours: _Colours, labels: Labels) -> None:
    rows, columns = np.indices(classes.shape) + 0.5
    carpet = classes == GREEN

    def inside(box: Box | None, margin: float = 0.0) -> Area:
        if box is None:
            return np.ones(classes.shape, bool)
        x0, y0, x1, y1 = box
        across = (columns > x0 - margin) & (columns < x1 + margin)
        return np.asarray(across & (rows > y0 - margin) & (rows < y1 + margin))

    balls = [(ball, np.hypot(columns - ball.x, rows - ball.y)) for ball in labels.balls]
    taken = np.zeros(classes.shape, bool)
    for ball, distance in balls:
        taken |= distance < 1.25 * ball.r + 2
    parts: list[tuple[str, Box | None, bool]]
    parts = [(goal.colour, goal.box, goal.optional) for goal in labels.goals]
    for beacon in labels.beacons:
        upper = lower = beacon.box
        if beacon.box is not None:
            x0, y0, x1, y1 = beacon.box
            upper, lower = (x0, y0, x1, (y0 + y1) / 2), (x0, (y0 + y1) / 2, x1, y1)
        parts += [(beacon.top, upper, beacon.optional), (beacon.bottom, lower, beacon.optional)]

    for _, box, _ in parts:
        if box is not None:
            classes[inside(box, 3) & (classes == NONE)] = UNKNOWN
    for name, box, optional in parts:
        colour = CLASS_NAMES.index(name)
        alike = colours.near(*_HUES[colour]) & ~taken & (~carpet | (colour == GREEN))
        body = _body(alike & inside(box), colours.strength)
        classes[ndimage.binary_dilation(body, iterations=3) & ~carpet & (classes == NONE)] = UNKNOWN
        if not (optional and box is None):
            classes[body] = colour

    for ball, distance in balls:
        classes[(distance < 1.25 * ball.r + 2) & (classes == NONE)] = UNKNOWN
        disc = distance < max(0.9 * ball.r, 1.0)
        if disc.any():  # Highlights, seams and whatever hides the ball are less red than the rest.
            redness = colours.chroma.imag
            classes[disc & (redness > max(0.4 * np.percentile(redness[disc], 85), _GREY))] = ORANGE


def _body(alike: Area, strength: NDArray[np.float32]) -> Area:
    """Among pixels of the right hue, the large and vivid patches."""
    solid = ndimage.binary_opening(alike, np.ones((2, 2), bool))
    if not solid.any():
        return np.asarray(solid)
    vivid = solid & (strength > 0.6 * np.percentile(strength[solid], 97))
    patches, count = ndimage.label(vivid)
    weights = ndimage.sum_labels(strength**2, patches, range(1, count + 1))
    return np.isin(patches, 1 + np.flatnonzero(weights >= 0.25 * weights.max()))
