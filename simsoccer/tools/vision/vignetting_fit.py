"""Fit a camera's vignetting to its images of plain colours."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image as Pillow
from scipy.optimize import least_squares

from simsoccer.agents.vision.vignetting import (
    ChannelVignetting,
    Vignetting,
    correct_vignetting,
    correction_table,
    distance_powers,
)
from simsoccer.core.errors import InputError
from simsoccer.tools.vision.dataset import Pixels, as_image, find_pictures

_Floats = NDArray[np.float64]

_SHORTEST_SIDE, _LONGEST_SIDE = 24, 640  # px; a larger image is scaled down
_ROUGHEST = 25  # the second difference across an image, above which it shows an edge
_SAMPLES = 52  # across an image, which is averaged down to that
_FARTHEST_CENTRE = 0.2  # half diagonals from the middle
_RIDGE = 3.0  # keeps gain and offset apart when the colours are too alike to do so


def read_sheets(folder: Path, *, ycbcr: bool = False, warn: Callable[[str], None]) -> list[Pixels]:
    """A folder's images, but for those that are unreadable, far from plain or unlike the first in size."""
    images: list[Pixels] = []
    for picture in find_pictures(folder, ycbcr=ycbcr, warn=warn):
        try:
            pixels = picture.read()
        except InputError as error:
            warn(str(error))
            continue
        pixels = np.array(Pillow.fromarray(pixels).reduce(-(-max(pixels.shape) // _LONGEST_SIDE)))
        coarse = np.array(Pillow.fromarray(pixels).resize((24, 24), Pillow.Resampling.BOX), float)
        if min(pixels.shape[:2]) < _SHORTEST_SIDE:
            warn(f"{picture.path}: is too small to show vignetting, and is left out.")
        elif max(np.abs(np.diff(coarse, 2, axis)).max() for axis in (0, 1)) > _ROUGHEST:
            warn(f"{picture.path}: does not show one plain colour, and is left out.")
        elif images and pixels.shape != images[0].shape:
            warn(f"{picture.path}: differs in size from the first image, and is left out.")
        else:
            images.append(pixels)
    if not images:
        raise InputError(f"{folder}: holds no image of a plain colour. Fill the view with sheets of paper.")
    if len(images) < 3:
        warn("the correction will fit only colours like these. Add lighter, darker and other hues.")
    return images


def fit_vignetting(images: Sequence[Pixels]) -> Vignetting:
    """The images are YCbCr and of one shape. The middle of each is taken to show its true colour."""
    height, width = images[0].shape[:2]
    size = (_SAMPLES, max(4, round(_SAMPLES * height / width)))
    truths = np.array([_middle(each) for each in images])

    def channel(index: int) -> ChannelVignetting:
        planes = (Pillow.fromarray(each[..., index].astype(np.float32)) for each in images)
        return _fit_channel(
            np.array([each.resize(size, Pillow.Resampling.BOX) for each in planes]), truths[:, index]
        )

    return channel(0), channel(1), channel(2)


def corrected(pixels: Pixels, vignetting: Vignetting) -> Pixels:
    """As the agent corrects it."""
    height, width = pixels.shape[:2]
    out = np.empty(pixels.size, np.uint8)
    correct_vignetting(
        np.frombuffer(as_image(pixels).data, np.uint8), *correction_table(vignetting, width, height), out
    )
    return out.reshape(3, height, width).transpose(1, 2, 0)


def corner_error(images: Sequence[Pixels]) -> float:
    """The mean distance in YCbCr from the middle's colour to that of a corner, a 16th of each side."""
    errors = []
    for each in images:
        rows, columns = max(1, each.shape[0] // 16), max(1, each.shape[1] // 16)
        for corner in (each, each[::-1], each[:, ::-1], each[::-1, ::-1]):
            errors.append(np.linalg.norm(corner[:rows, :columns].mean(axis=(0, 1)) - _middle(each)))
    return float(np.mean(errors))


def _middle(pixels: Pixels) -> _Floats:
    y, x, half = pixels.shape[0] // 2, pixels.shape[1] // 2, max(1, min(pixels.shape[:2]) // 20)
    return np.asarray(pixels[y - half : y + half, x - half : x + half].mean(axis=(0, 1)))


def _fit_channel(planes: _Floats, truths: _Floats) -> ChannelVignetting:
    """For a given centre the model is linear in its coefficients, so only the centre is searched for."""
    _, height, width = planes.shape
    usable = ((planes > 1) & (planes < 254)).ravel()  # A clipped value says nothing.
    changes = np.concatenate([(planes - truths[:, None, None]).ravel()[usable], np.zeros(3)])
    level = truths.mean()

    def solve(centre: _Floats) -> tuple[_Floats, _Floats]:
        powers = distance_powers((centre[0], centre[1]), width, height).reshape(-1, 3)
        terms = np.concatenate([np.hstack([powers * (truth - level), powers]) for truth in truths])[usable]
        terms = np.vstack([terms, _RIDGE * np.eye(3, 6)])
        coefficients = np.linalg.lstsq(terms, changes)[0]
        return coefficients, terms @ coefficients - changes

    def residuals(centre: _Floats) -> _Floats:
        return solve(centre)[1]

    centre = least_squares(residuals, np.zeros(2), bounds=(-_FARTHEST_CENTRE, _FARTHEST_CENTRE)).x
    a, b = solve(centre)[0].reshape(2, 3)
    x, y, a1, a2, a3, b1, b2, b3 = np.round([*centre, *a, *(b - a * level)], 5).tolist()
    return ChannelVignetting((x, y), (a1, a2, a3), (b1, b2, b3))
