"""Random streams. Each robot and each noise source has its own, so that none disturbs another."""

from zlib import crc32

import numpy as np

_BATCH = 2048


def _sequence(seed: int, names: tuple[str, ...]) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=[crc32(name.encode()) for name in names])


def stream(seed: int, *names: str) -> np.random.Generator:
    """The generator that belongs to these names, such as ("odometry", "home2"), under this seed."""
    return np.random.default_rng(_sequence(seed, names))


def derive_seed(seed: int, *names: str) -> int:
    """A seed for these names, unrelated to that of any other names."""
    return int(_sequence(seed, names).generate_state(1)[0])


class Normals:
    """Standard normal numbers as plain floats, drawn in bulk because single draws are slow."""

    def __init__(self, generator: np.random.Generator) -> None:
        self._generator = generator
        self._batch: list[float] = []
        self._used = _BATCH

    def take(self, count: int) -> list[float]:
        start = self._used
        if start + count > _BATCH:
            self._batch = self._generator.standard_normal(_BATCH).tolist()
            start = 0
        self._used = start + count
        return self._batch[start : start + count]
