"""Random numbers in a form that kernels can use quickly."""

import numpy as np

from simsoccer.agents.localization.seeding import uniform


class RandomGenerator:
    """Tables that are drawn once, and the `state` of a small generator that picks stretches of them."""

    def __init__(self, random: np.random.Generator, particles: int) -> None:
        self.normals = random.standard_normal(6 * particles + 8192)
        self.state = random.integers(1, 2**31 - 1, size=1, dtype=np.int64)
        spare, size = np.random.default_rng(self.state), 3 * particles + 4096
        self.uniforms = spare.uniform(-1, 1, size)
        self.exponentials = spare.standard_exponential(size)

    def uniform(self) -> float:
        """From 0 to 1."""
        return uniform(self.state)
