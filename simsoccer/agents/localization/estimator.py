"""The estimator, which sums the particles up as one pose and says how far to trust it."""

from math import atan2, cos, pi, sin, sqrt

import numpy as np

from simsoccer.agents.localization import likelihood
from simsoccer.agents.localization.landmark_memory import LandmarkMemory
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import ROWS, Particles, named
from simsoccer.core.compiled import Floats, allocating_kernel, kernel
from simsoccer.core.geometry import Pose

METHODS = ("followed_cluster", "largest_cluster", "mean", "best_particle")
FOLLOWED_CLUSTER, LARGEST_CLUSTER, MEAN, BEST_PARTICLE = range(4)

_CLUSTER_RADIUS, _CLUSTER_COSINE = 0.6, 0.6  # m, and of the difference in heading
# m. The certainty of the largest cluster goes by its share, so a stray particle counts as no farther off.
_STRAY = 0.75
_CELLS = 10  # along x, along y and round the headings
_EDGES = np.cos(2 * pi / _CELLS * np.arange(1, _CELLS // 2))  # between cells of headings
_DOUBTFUL_FIT = 0.18
_DOUBTFUL_JUMP = 0.35  # of the estimate, in metres and radians together
_DOUBTFUL_SD = 0.55  # m. Particles that one landmark has gathered may be anywhere on its circle.

_Cluster = tuple[float, float, float, float, float]  # weight, x, y, and the heading's cosine and sine


class Estimator:
    """After a poor fit, a jump or a long blindness it doubts its pose, until two landmarks agree with it."""

    def __init__(self, params: LocalizationParams, memory: LandmarkMemory) -> None:
        self._params, self._memory, self._method = params, memory, METHODS.index(params.estimate)
        self.last: Floats = np.ones((ROWS, 1))  # the estimate, as a table of one particle
        self.restart(Pose(0.0, 0.0, 0.0))

    def restart(self, pose: Pose) -> None:
        last = Particles(*self.last)
        last.x[0], last.y[0], last.cos[0], last.sin[0] = pose.x, pose.y, cos(pose.theta), sin(pose.theta)
        self._blind = 0.0  # s without a landmark
        self._doubt = False
        self.lost = False  # It doubts, and not for blindness alone.

    def update(
        self, particles: Floats, fit: float, sighted: bool, seconds: float
    ) -> tuple[Pose, float, float]:
        """The pose, and the standard deviations of its position and its heading."""
        params, memory = self._params, self._memory
        x, y, theta, position_sd, heading_sd, jump = summarise(
            particles, self.last, self._method, *memory.map.size
        )
        self._blind = 0.0 if sighted else self._blind + seconds
        upset = fit < _DOUBTFUL_FIT or jump > _DOUBTFUL_JUMP
        if upset or self._blind > params.blind_for:
            self._doubt = True
        elif self._doubt:
            self._doubt = not likelihood.is_confirmed(
                self.last, memory.latest, *memory.places, len(memory.map.standing), params.memory
            )
        self.lost = self._doubt and (self.lost or upset)
        return Pose(x, y, theta), max(position_sd, _DOUBTFUL_SD if self._doubt else 0.0), heading_sd


@kernel
def summarise(
    table: Floats, last_table: Floats, method: int, length: float, width: float
) -> tuple[float, float, float, float, float, float]:
    """Give (x, y, theta, position sd, heading sd, the jump from the last pose), and store the new one.

    The sds are those of all particles about that pose. The jump is in metres and radians together.
    """
    particles = named(table)
    last = named(last_table)
    was_x, was_y, was_cos, was_sin = last.x[0], last.y[0], last.cos[0], last.sin[0]
    if method == LARGEST_CLUSTER:
        weight, x, y, c, s = _largest_cluster(table, length, width)
    elif method == MEAN:
        weight, x, y, c, s = _near(table, 0.0, 0.0, 1.0, 0.0, 1e9, -2.0)
    else:
        weight, x, y, c, s = _near(table, was_x, was_y, was_cos, was_sin, _CLUSTER_RADIUS, _CLUSTER_COSINE)
        if weight < 0.5 or method == BEST_PARTICLE:
            best = 0
            for i in range(len(particles.x)):
                best = i if particles.weight[i] > particles.weight[best] else best
            pose = particles.x[best], particles.y[best], particles.cos[best], particles.sin[best]
            rival = _near(table, pose[0], pose[1], pose[2], pose[3], _CLUSTER_RADIUS, _CLUSTER_COSINE)
            if method == BEST_PARTICLE:
                x, y, c, s = pose
            elif rival[0] > weight:
                weight, x, y, c, s = rival
    last.x[0], last.y[0], last.cos[0], last.sin[0] = x, y, c, s
    spread, twist, farthest = 0.0, 0.0, _STRAY**2 if method == LARGEST_CLUSTER else 1e9
    for i in range(len(particles.x)):
        spread += particles.weight[i] * min((particles.x[i] - x) ** 2 + (particles.y[i] - y) ** 2, farthest)
        twist += particles.weight[i] * 2 * (1 - particles.cos[i] * c - particles.sin[i] * s)
    jump = sqrt((x - was_x) ** 2 + (y - was_y) ** 2 + (c - was_cos) ** 2 + (s - was_sin) ** 2)
    return x, y, atan2(s, c), sqrt(spread), sqrt(max(twist, 0.0)), jump


@kernel
def _near(table: Floats, x: float, y: float, c: float, s: float, radius: float, cosine: float) -> _Cluster:
    """The weight of the particles near a pose, and their mean."""
    particles = named(table)
    total = sum_x = sum_y = sum_cos = sum_sin = 1e-12
    for i in range(len(particles.x)):
        near = (particles.x[i] - x) ** 2 + (particles.y[i] - y) ** 2 < radius**2
        if near and particles.cos[i] * c + particles.sin[i] * s > cosine:
            weight = particles.weight[i]
            total += weight
            sum_x += weight * particles.x[i]
            sum_y += weight * particles.y[i]
            sum_cos += weight * particles.cos[i]
            sum_sin += weight * particles.sin[i]
    length = sqrt(sum_cos * sum_cos + sum_sin * sum_sin)
    return total, sum_x / total, sum_y / total, sum_cos / length, sum_sin / length


@allocating_kernel
def _largest_cluster(table: Floats, length: float, width: float) -> _Cluster:
    """Cut the poses into cells, and average the heaviest block of 2 by 2 by 2 of them."""
    particles = named(table)
    count, side = len(particles.x), _CELLS + 1
    size = side * side * _CELLS  # A block has the index of its highest cell along each axis.
    sums, cells = np.zeros(2 * size), np.empty(count, np.int64)  # the weights in cells, and then in blocks
    for i in range(count):
        column = min(max(int((particles.x[i] / length + 0.5) * _CELLS), 0), _CELLS - 1)
        row = min(max(int((particles.y[i] / width + 0.5) * _CELLS), 0), _CELLS - 1)
        sector = 0
        for edge in range(len(_EDGES)):
            sector += particles.cos[i] < _EDGES[edge]
        sector = sector if particles.sin[i] >= 0 else _CELLS - 1 - sector
        cells[i] = (column * side + row) * _CELLS + sector
        sums[cells[i]] += particles.weight[i]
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
            weight = particles.weight[i]
            total += weight
            sum_x += weight * particles.x[i]
            sum_y += weight * particles.y[i]
            sum_cos += weight * particles.cos[i]
            sum_sin += weight * particles.sin[i]
    norm = sqrt(sum_cos * sum_cos + sum_sin * sum_sin)
    return total, sum_x / total, sum_y / total, sum_cos / norm, sum_sin / norm


@kernel
def _beside(cell: int, corner: int, way: int) -> int:
    """The cell one further along each axis whose bit is set in `corner`. Headings wrap round."""
    place = cell // _CELLS + way * ((corner & 1) * (_CELLS + 1) + (corner >> 1 & 1))
    return place * _CELLS + (cell + way * (corner >> 2)) % _CELLS
