"""Random streams. Each robot and each noise source has its own, so that none disturbs another."""

from collections.abc import Sequence
from typing import Any
from zlib import crc32

import numpy as np

from simsoccer.core.stateful import Stateful

_BATCH = 256
_TICKS_AHEAD = 64


def _sequence(seed: int, names: tuple[str, ...]) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=[crc32(name.encode()) for name in names])


def stream(seed: int, *names: str) -> np.random.Generator:
    """The generator that belongs to these names, such as ("odometry", "home2"), under this seed."""
    return np.random.default_rng(_sequence(seed, names))


def derive_seed(seed: int, *names: str) -> int:
    """A seed for these names, unrelated to that of any other names."""
    return int(_sequence(seed, names).generate_state(1)[0])


class Normals(Stateful):
    """Standard normal numbers as plain floats, drawn in bulk because single draws are slow."""

    STATE = ("_generator", "_batch", "_used")

    def __init__(self, generator: np.random.Generator) -> None:
        self._generator = generator
        self._batch: list[float] = []
        self._used = _BATCH

    def reseed(self, random: np.random.Generator) -> None:
        super().reseed(random)
        self._used = _BATCH

    def take(self, count: int) -> list[float]:
        start = self._used
        if start + count > _BATCH:
            self._batch = self._generator.standard_normal(_BATCH).tolist()
            start = 0
        self._used = start + count
        return self._batch[start : start + count]


class RandomBuffers(Stateful):
    """Random numbers for a kernel that serves several robots, drawn ahead from each robot's own generator.

    Robot i takes at most `per_tick` from `normals[i]` and `uniforms[i]`, from `used[i]` on, and moves that.
    """

    STATE = ("_generators", "used", "_ticks_left")

    def __init__(self, generators: Sequence[np.random.Generator], per_tick: int, *, uniforms: bool = False):
        self.normals = np.zeros((len(generators), _TICKS_AHEAD * per_tick))
        self.uniforms = np.zeros_like(self.normals) if uniforms else self.normals[:, :0]
        self.used = np.full(len(generators), self.normals.shape[1], dtype=np.int64)
        self._generators = list(generators)
        self._drawn: tuple[Any, Any] | None = None  # a copy, shared by snapshots until the next draw
        self._ticks_left = 0

    def tick(self) -> None:
        """Call it before each use."""
        if not self._ticks_left:
            for index, used in enumerate(self.used.tolist()):
                self._generators[index].standard_normal(out=self.normals[index, :used])
                self._generators[index].random(out=self.uniforms[index, :used])
            self.used[:] = 0
            self._ticks_left, self._drawn = _TICKS_AHEAD, None
        self._ticks_left -= 1

    def reseed(self, random: np.random.Generator) -> None:
        super().reseed(random)
        self.used[:], self._ticks_left = self.normals.shape[1], 0

    def snapshot(self) -> Any:
        self._drawn = self._drawn or (self.normals.copy(), self.uniforms.copy())
        return super().snapshot(), self._drawn

    def restore(self, snapshot: Any) -> None:
        state, drawn = snapshot
        super().restore(state)
        if drawn is not self._drawn:
            self.normals[...], self.uniforms[...] = self._drawn = drawn
