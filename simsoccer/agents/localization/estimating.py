"""Kernels that sum the particles up as one pose."""

from math import atan2, pi, sqrt

import numpy as np

from simsoccer.agents.localization.particles import COS, SIN, WEIGHT, X, Y
from simsoccer.core.compiled import Floats, allocating_kernel, kernel

METHODS = ("followed_cluster", "largest_cluster", "mean", "best_particle")
FOLLOWED_CLUSTER, LARGEST_CLUSTER, MEAN, BEST_PARTICLE = range(4)

_CLUSTER_RADIUS, _CLUSTER_COSINE = 0.6, 0.6  # m, and of the difference in heading
# m. The certainty of the largest cluster goes by its share, so a stray particle counts as no farther off.
_STRAY = 0.75
_CELLS = 10  # along x, along y and round the headings
_EDGES = np.cos(2 * pi / _CELLS * np.arange(1, _CELLS // 2))  # between cells of headings

_Cluster = tuple[float, float, float, float, float]  # weight, x, y, and the heading's cosine and sine


@kernel
def estimate(
    particles: Floats, last: Floats, method: int, length: float, width: float
) -> tuple[float, float, float, float, float, float]:
    """Give (x, y, theta, position sd, heading sd, the jump from `last`), and store the pose in `last`.

    The sds are those of all particles about that pose. The jump is in metres and radians together.
    """
    was_x, was_y, was_cos, was_sin = last[X, 0], last[Y, 0], last[COS, 0], last[SIN, 0]
    if method == LARGEST_CLUSTER:
        weight, x, y, c, s = _largest_cluster(particles, length, width)
    elif method == MEAN:
        weight, x, y, c, s = _near(particles, 0.0, 0.0, 1.0, 0.0, 1e9, -2.0)
    else:
        weight, x, y, c, s = _near(
            particles, was_x, was_y, was_cos, was_sin, _CLUSTER_RADIUS, _CLUSTER_COSINE
        )
        if weight < 0.5 or method == BEST_PARTICLE:
            best = 0
            for i in range(particles.shape[1]):
                best = i if particles[WEIGHT, i] > particles[WEIGHT, best] else best
            pose = particles[X, best], particles[Y, best], particles[COS, best], particles[SIN, best]
            rival = _near(particles, pose[0], pose[1], pose[2], pose[3], _CLUSTER_RADIUS, _CLUSTER_COSINE)
            if method == BEST_PARTICLE:
                x, y, c, s = pose
            elif rival[0] > weight:
                weight, x, y, c, s = rival
    last[X, 0], last[Y, 0], last[COS, 0], last[SIN, 0] = x, y, c, s
    spread, twist, farthest = 0.0, 0.0, _STRAY**2 if method == LARGEST_CLUSTER else 1e9
    for i in range(particles.shape[1]):
        spread += particles[WEIGHT, i] * min(
            (particles[X, i] - x) ** 2 + (particles[Y, i] - y) ** 2, farthest
        )
        twist += particles[WEIGHT, i] * 2 * (1 - particles[COS, i] * c - particles[SIN, i] * s)
    jump = sqrt((x - was_x) ** 2 + (y - was_y) ** 2 + (c - was_cos) ** 2 + (s - was_sin) ** 2)
    return x, y, atan2(s, c), sqrt(spread), sqrt(max(twist, 0.0)), jump


@kernel
def _near(
    particles: Floats, x: float, y: float, c: float, s: float, radius: float, cosine: float
) -> _Cluster:
    """The weight of the particles near a pose, and their mean."""
    total = sum_x = sum_y = sum_cos = sum_sin = 1e-12
    for i in range(particles.shape[1]):
        near = (particles[X, i] - x) ** 2 + (particles[Y, i] - y) ** 2 < radius**2
        if near and particles[COS, i] * c + particles[SIN, i] * s > cosine:
            weight = particles[WEIGHT, i]
            total += weight
            sum_x += weight * particles[X, i]
            sum_y += weight * particles[Y, i]
            sum_cos += weight * particles[COS, i]
            sum_sin += weight * particles[SIN, i]
    length = sqrt(sum_cos * sum_cos + sum_sin * sum_sin)
    return total, sum_x / total, sum_y / total, sum_cos / length, sum_sin / length


@allocating_kernel
def _largest_cluster(particles: Floats, length: float, width: float) -> _Cluster:
    """Cut the poses into cells, and average the heaviest block of 2 by 2 by 2 of them."""
    count, side = particles.shape[1], _CELLS + 1
    size = side * side * _CELLS  # A block has the index of its highest cell along each axis.
    sums, cells = np.zeros(2 * size), np.empty(count, np.int64)  # the weights in cells, and then in blocks
    for i in range(count):
        column = min(max(int((particles[X, i] / length + 0.5) * _CELLS), 0), _CELLS - 1)
        row = min(max(int((particles[Y, i] / width + 0.5) * _CELLS), 0), _CELLS - 1)
        sector = 0
        for edge in range(len(_EDGES)):
            sector += particles[COS, i] < _EDGES[edge]
        sector = sector if particles[SIN, i] >= 0 else _CELLS - 1 - sector
        cells[i] = (column * side + row) * _CELLS + sector
        sums[cells[i]] += particles[WEIGHT, i]
    heaviest = size
    for i in range(count):
        cell = cells[i]
        if sums[cell]:
            for corner in range(8):
                block = size + _beside(cell, corner, 1)
                sums[block] += sums[cell]
                heaviest = block if sums[block] > sums[heaviest] else heaviest
            sums[cell] = 0.0
    for corner in range(8):  # Mark its cells.
        cell = _beside(heaviest - size, corner, -1)
        if cell >= 0:
            sums[cell] = 1.0
    total = sum_x = sum_y = sum_cos = sum_sin = 1e-12
    for i in range(count):
        if sums[cells[i]]:
            weight = particles[WEIGHT, i]
            total += weight
            sum_x += weight * particles[X, i]
            sum_y += weight * particles[Y, i]
            sum_cos += weight * particles[COS, i]
            sum_sin += weight * particles[SIN, i]
    norm = sqrt(sum_cos * sum_cos + sum_sin * sum_sin)
    return total, sum_x / total, sum_y / total, sum_cos / norm, sum_sin / norm


@kernel
def _beside(cell: int, corner: int, way: int) -> int:
    """The cell one further along each axis whose bit is set in `corner`. Headings wrap round."""
    place = cell // _CELLS + way * ((corner & 1) * (_CELLS + 1) + (corner >> 1 & 1))
    return place * _CELLS + (cell + way * (corner >> 2)) % _CELLS
