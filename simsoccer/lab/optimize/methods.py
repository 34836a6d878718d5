"""The ways of searching the unit cube for a high score. Each is a function of its seed and the scores."""

from collections.abc import Sequence
from math import log, sqrt
from typing import Protocol

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.randomness import derive_seed, stream
from simsoccer.lab.optimize.plan import Plan


class Search(Protocol):
    @property
    def centre(self) -> Floats:
        """Its best guess so far. That is never the luckiest candidate, whose score is mostly noise."""

    def ask(self) -> list[Floats]:
        """The candidates of the next generation."""

    def tell(self, scores: Sequence[float]) -> None:
        """What they scored, all on the same seeds."""


def make_search(plan: Plan, start: Floats) -> Search:
    population = plan.population or max(8, 4 + int(3 * log(len(start))))
    if plan.method == "nelder-mead":
        return NelderMead(start, plan.step)
    return (CmaEs if plan.method == "cma-es" else Spsa)(start, plan.step, population, plan.seed)


class CmaEs:
    """With its learning rates adapted to the noise."""

    def __init__(self, start: Floats, step: float, population: int, seed: int) -> None:
        from cmaes import CMA

        self._size = len(start)
        mean = np.append(start, [0.5] * (self._size == 1))  # It needs two axes.
        self._cma = CMA(
            mean, step, np.array([[0.0, 1.0]] * len(mean)), seed=derive_seed(seed, "cma-es"),
            population_size=population, lr_adapt=True,
        )  # fmt: skip
        self._asked: list[Floats] = []

    @property
    def centre(self) -> Floats:
        return np.asarray(self._cma.mean[: self._size]).clip(0, 1)

    def ask(self) -> list[Floats]:
        self._asked = [self._cma.ask() for _ in range(self._cma.population_size)]
        return [point[: self._size] for point in self._asked]

    def tell(self, scores: Sequence[float]) -> None:
        if max(scores) > min(scores):  # A tie would move it at random.
            self._cma.tell([(point, -score) for point, score in zip(self._asked, scores, strict=True)])


class Spsa:
    """Spall's method, with his exponents. Steps are divided by the usual difference, whatever its scale."""

    _SETTLING = 5  # generations by which the fall of the step is put off

    def __init__(self, start: Floats, step: float, population: int, seed: int) -> None:
        self.centre = start
        self._step, self._pairs, self._random = step, population // 2, stream(seed, "spsa")
        self._generation, self._squares = 0, 0.0
        self._signs = np.zeros((0, len(start)))

    def ask(self) -> list[Floats]:
        self._generation += 1
        self._signs = self._random.choice([-1.0, 1.0], (self._pairs, len(self.centre)))
        reach = self._step / self._generation**0.101
        return [(self.centre + way * reach * signs).clip(0, 1) for signs in self._signs for way in (1, -1)]

    def tell(self, scores: Sequence[float]) -> None:
        differences = np.subtract(scores[::2], scores[1::2])
        self._squares += (float(np.mean(differences**2)) - self._squares) / min(self._generation, 5)
        if self._squares:
            gain = 0.5 * self._step * ((1 + self._SETTLING) / (self._generation + self._SETTLING)) ** 0.602
            slope = differences @ self._signs / (self._pairs * sqrt(self._squares))
            self.centre = (self.centre + gain * slope).clip(0, 1)


class NelderMead:
    """Each generation plays the whole simplex again, with the four points that could replace its worst."""

    _MOVES = 1.0, 2.0, 0.5, -0.5  # reflection, expansion, and the contractions outside and inside

    def __init__(self, start: Floats, step: float) -> None:
        steps = np.diag(np.where(start + step > 1, -step, step))
        self._simplex = [start, *(start + steps)]  # the best first, once they have played
        self._trials: list[Floats] = []
        self._ranked = False

    @property
    def centre(self) -> Floats:
        return self._simplex[0]

    def ask(self) -> list[Floats]:
        middle = np.mean(self._simplex[:-1], axis=0)
        moves = self._MOVES if self._ranked else ()
        self._trials = [(middle + move * (middle - self._simplex[-1])).clip(0, 1) for move in moves]
        return [*self._simplex, *self._trials]

    def tell(self, scores: Sequence[float]) -> None:
        simplex, own = self._simplex, list(scores[: len(self._simplex)])
        if self._ranked:
            tried = scores[len(simplex) :]
            if (move := self._choose(own, *tried)) is None:
                self._simplex = [(simplex[int(np.argmax(own))] + point) / 2 for point in simplex]
                self._ranked = False
                self._simplex.insert(0, self._simplex.pop(int(np.argmax(own))))
                return
            simplex[-1], own[-1] = self._trials[move], tried[move]
        self._simplex = [simplex[index] for index in np.argsort(np.negative(own), kind="stable")]
        self._ranked = True

    def _choose(
        self, own: list[float], reflected: float, expanded: float, outside: float, inside: float
    ) -> int | None:
        """Which of the moves to make. None is to shrink."""
        if reflected > max(own):
            return 1 if expanded > reflected else 0
        if reflected >= min(own[:-1]):
            return 0
        if reflected > own[-1]:
            return 2 if outside >= reflected else None
        return 3 if inside > own[-1] else None
