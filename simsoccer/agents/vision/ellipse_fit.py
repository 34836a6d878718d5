"""Fit an ellipse to points in an image, of which many may belong to other things."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.compiled import Floats

_TRIES, _CANDIDATES = 600, 20
_LINE_TRIES, _LINE_SHARE = 60, 0.2  # of the points
_LEAST_POINTS = 16
_THINNEST = 2.5  # times the tolerance, of the shorter half axis


def fit_ellipse(points: Floats, tolerance: float) -> Iterator[tuple[Floats, Floats]]:
    """By RANSAC, the likeliest first. Each is its centre, and its two half axes as rows.

    Any flat ellipse fits a long stretch of a straight line, so it also tries without the longest one or two.
    """
    random = np.random.default_rng(0)  # An image always gives the same.
    for _ in range(3):
        if len(points) < _LEAST_POINTS:
            return
        yield from _ellipses(points, tolerance, random)
        first, second = points[random.integers(len(points), size=(2, _LINE_TRIES))]
        normals = (second - first) @ [[0, 1], [-1, 0]]
        apart = abs(normals @ points.T - (normals * first).sum(axis=1, keepdims=True))
        on_lines = apart < tolerance * np.linalg.norm(normals, axis=1, keepdims=True)
        on_line = on_lines[on_lines.sum(axis=1).argmax()]
        if on_line.mean() < _LINE_SHARE:
            return
        points = points[~on_line]


def _ellipses(
    points: Floats, tolerance: float, random: np.random.Generator
) -> Iterator[tuple[Floats, Floats]]:
    middle, scale = points.mean(axis=0), points.std()
    x, y = ((points - middle) / scale).T
    one, zero = np.ones_like(x), np.zeros_like(x)
    terms = np.array([x * x, x * y, y * y, x, y, one])
    by_x, by_y = np.array([2 * x, y, zero, one, zero, zero]), np.array([zero, x, 2 * y, zero, one, zero])

    def are_near(conics: Floats) -> NDArray[np.bool_]:
        """By Sampson's distance."""
        slopes = (conics @ by_x) ** 2 + (conics @ by_y) ** 2
        return np.asarray((conics @ terms) ** 2 < slopes * (tolerance / scale) ** 2)

    picks = random.integers(len(x), size=(_TRIES, 5))
    conics = np.linalg.svd(terms.T[picks])[2][:, -1]
    conics = conics[[_shape(each, tolerance / scale) is not None for each in conics]]
    for conic in conics[np.argsort(-are_near(conics).sum(axis=1), kind="stable")[:_CANDIDATES]]:
        for _ in range(3):
            if (near := are_near(conic)).sum() < _LEAST_POINTS:
                break
            conic = np.linalg.svd(terms.T[near], full_matrices=False)[2][-1]
        else:
            if (shape := _shape(conic, tolerance / scale)) is not None:
                yield middle + scale * shape[0], scale * shape[1]


def _shape(conic: Floats, tolerance: float) -> tuple[Floats, Floats] | None:
    """None unless it is an ellipse, and plumper than two lines side by side."""
    a, b, c, d, e, f = conic
    if (determinant := 4 * a * c - b * b) < 1e-9:
        return None
    centre = np.array([b * e - 2 * c * d, b * d - 2 * a * e]) / determinant
    values, ways = np.linalg.eigh([[a, b / 2], [b / 2, c]])
    squares = -(f + (d * centre[0] + e * centre[1]) / 2) / values
    return (centre, (ways * np.sqrt(squares)).T) if squares.min() > (_THINNEST * tolerance) ** 2 else None
