"""Kernels that sum the particles up as one pose."""

from math import atan2, cos, pi, sqrt

import numpy as np

from simsoccer.agents.localization.particles import COS, SIN, WEIGHT, X, Y
from simsoccer.core.compiled import Floats, kernel

METHODS = ("followed_cluster", "largest_cluster", "mean", "best_particle")
FOLLOWED_CLUSTER, LARGEST_CLUSTER, MEAN, BEST_PARTICLE = range(4)

_CLUSTER_RADIUS, _CLUSTER_COSINE = 0.6, 0.6  # m, and of the difference in heading
_CELLS = 10  # along x, along y and round the headings
_EDGES = tuple(cos(2 * pi * edge / _CELLS) for edge in range(1, _CELLS // 2))  # between cells of headings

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
    spread = twist = 0.0
    for i in range(particles.shape[1]):
        spread += particles[WEIGHT, i] * ((particles[X, i] - x) ** 2 + (particles[Y, i] - y) ** 2)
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


@kernel
def _largest_cluster(particles: Floats, length: float, width: float) -> _Cluster:
    """Cut the poses into cells, and average the heaviest block of 2 by 2 by 2 of them."""
    count, side = particles.shape[1], _CELLS + 1
    blocks, cells = np.zeros(side * side * _CELLS), np.empty(3 * count, np.int64)
    heaviest = 0  # A block is known by its highest cell along each axis.
    for i in range(count):
        column = min(max(int((particles[X, i] / length + 0.5) * _CELLS), 0), _CELLS - 1)
        row = min(max(int((particles[Y, i] / width + 0.5) * _CELLS), 0), _CELLS - 1)
        sector = 0
        for edge in _EDGES:
            sector += particles[COS, i] < edge
        sector = sector if particles[SIN, i] >= 0 else _CELLS - 1 - sector
        cells[i], cells[count + i], cells[2 * count + i] = column, row, sector
        for corner in range(8):
            block = ((column + (corner & 1)) * side + row + (corner >> 1 & 1)) * _CELLS
            block += sector if corner < 4 else (sector + 1) % _CELLS
            blocks[block] += particles[WEIGHT, i]
            if blocks[block] > blocks[heaviest]:
                heaviest = block
    column, row, sector = heaviest // _CELLS // side, heaviest // _CELLS % side, heaviest % _CELLS
    total = sum_x = sum_y = sum_cos = sum_sin = 1e-12
    for i in range(count):
        beside = 0 <= column - cells[i] <= 1 and 0 <= row - cells[count + i] <= 1
        if beside and (sector - cells[2 * count + i]) % _CELLS <= 1:
            weight = particles[WEIGHT, i]
            total += weight
            sum_x += weight * particles[X, i]
            sum_y += weight * particles[Y, i]
            sum_cos += weight * particles[COS, i]
            sum_sin += weight * particles[SIN, i]
    norm = sqrt(sum_cos * sum_cos + sum_sin * sum_sin)
    return total, sum_x / total, sum_y / total, sum_cos / norm, sum_sin / norm
