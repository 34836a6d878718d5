"""Resampling: particles are copied in proportion to their weights."""

import numpy as np

from simsoccer.agents.localization.particles import named
from simsoccer.core.compiled import Floats, allocating_kernel


@allocating_kernel
def resample(table: Floats, gaps: Floats, chance: float, independent: bool) -> None:
    """Pick along the summed weights: evenly spaced (systematic resampling), or `independent` (multinomial).

    Independent picks, in order, lie apart by exponential `gaps`, which saves a search for each.
    """
    particles, count = named(table), table.shape[1]
    weights, first, total = particles.weight, int(chance * (gaps.shape[0] - count - 1)), 0.0
    if independent:
        for i in range(count + 1):
            total += gaps[first + i]
    sources = np.empty(count, np.int64)
    source, reached, pick = 0, weights[0], 0.0
    for i in range(count):
        pick = pick + gaps[first + i] / total if independent else (i + chance) / count
        while reached < pick and source < count - 1:
            source += 1
            reached += weights[source]
        sources[i] = source
    for row in (
        particles.x, particles.y, particles.cos, particles.sin,
        particles.forward_gain, particles.left_gain, particles.turn_gain, particles.probability,
    ):  # fmt: skip
        for i in range(count):  # The old weights are spent, and their row serves as scratch space.
            weights[i] = row[sources[i]]
        for i in range(count):
            row[i] = weights[i]
    for i in range(count):
        weights[i] = 1 / count
