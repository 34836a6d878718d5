"""Poses computed from two or three remembered landmarks."""

from typing import NamedTuple

import numpy as np

from simsoccer.agents.localization import likelihood, seeding
from simsoccer.agents.localization.estimator import FOLLOWED_CLUSTER, summarise
from simsoccer.agents.localization.landmark_memory import LandmarkMemory
from simsoccer.agents.localization.negative_information import NegativeInformation
from simsoccer.agents.localization.particles import NEVER, ROWS
from simsoccer.agents.localization.random_generator import RandomGenerator
from simsoccer.core.compiled import Floats

_FIX_SEEDS = 32  # triangulations that are averaged
_FIX_POSITION_SD, _FIX_HEADING_SD = 0.12, 0.08  # m and rad, added to their spread
_WORST_FIX = 0.01  # of the sum of their likelihoods


class Fix(NamedTuple):
    """The pose that the remembered landmarks alone give, in metres and radians."""

    x: float
    y: float
    theta: float
    position_sd: float
    heading_sd: float


class Triangulation:
    def __init__(
        self, particles: int, memory: LandmarkMemory, negative: NegativeInformation, random: RandomGenerator
    ) -> None:
        self._particles, self._memory, self._negative, self._random = particles, memory, negative, random
        self._last_fix = np.ones((ROWS, 1))

    def is_possible(self) -> bool:
        return len(self._memory.merged) >= 2

    def seeds(self, count: int) -> tuple[Floats, float]:
        """So many weighed seeds, and the sum of their likelihoods."""
        memory, random = self._memory, self._random
        seeds = seeding.triangulated(
            count, self._particles, memory.merged, *memory.places,
            random.normals, random.state, *memory.map.limits,
        )  # fmt: skip
        self._negative.judge(seeds)
        return seeds, likelihood.by_memory(seeds, memory.merged, *memory.places, NEVER)

    def fix(self) -> Fix | None:
        """None if the landmarks are too few, or disagree."""
        if not self.is_possible():
            return None
        seeds, total = self.seeds(_FIX_SEEDS)
        if total < _WORST_FIX:
            return None
        x, y, theta, position_sd, heading_sd, _ = summarise(
            seeds, self._last_fix, FOLLOWED_CLUSTER, *self._memory.map.size
        )
        return Fix(x, y, theta, position_sd + _FIX_POSITION_SD, heading_sd + _FIX_HEADING_SD)
