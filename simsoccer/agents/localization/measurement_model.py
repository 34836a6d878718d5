"""Measurement models: the ways of weighing the particles by what the robot sees."""

from abc import ABC, abstractmethod

from simsoccer.agents.localization import likelihood
from simsoccer.agents.localization.field_map import CELL
from simsoccer.agents.localization.landmark_memory import LandmarkMemory
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.triangulation import Triangulation
from simsoccer.core.compiled import Floats

_FIRST_FIT = 0.4
_FIX_CAUTION = 2.0  # factor on a fix's position sd when weighing
_FIX_SHARED, _FIX_FOLLOWS = 0.55, 0.2  # of that sd, the share that stays; of the way to each new one


class MeasurementModel(ABC):
    def __init__(self, params: LocalizationParams, memory: LandmarkMemory) -> None:
        self._params, self._memory = params, memory
        self.restart()

    def restart(self) -> None:
        self.fit = _FIRST_FIT  # How well recent sightings fitted, from 0 to 1.
        self.least_sd = 0.0  # m. The position is known no better, however close the particles lie.

    @abstractmethod
    def weigh(
        self, particles: Floats, estimate: Floats, seen: Floats, lines: Floats, seconds: float
    ) -> tuple[float, float]:
        """Give the effective share of the particles, and the fit by which to decide on sensor resetting."""

    def _by_sightings(self, particles: Floats, seen: Floats, lines: Floats) -> tuple[float, float]:
        """Also updates `fit` and the latest sightings, so other models do it with the estimate alone."""
        params, memory = self._params, self._memory
        self.fit, effective, total = likelihood.by_sightings(
            particles, memory.latest, *memory.places, memory.map.line_distances,
            seen, lines, self.fit, params.outlier, params.line_noise, CELL,
        )  # fmt: skip
        return effective, total


class SightingModel(MeasurementModel):
    """By the range and bearing of each landmark, and by each line."""

    def weigh(
        self, particles: Floats, estimate: Floats, seen: Floats, lines: Floats, seconds: float
    ) -> tuple[float, float]:
        effective, total = self._by_sightings(particles, seen, lines)
        at_once = self._params.resetting == "sensors" and len(seen)
        return effective, total ** (1 / len(seen)) if at_once else self.fit


class BearingModel(MeasurementModel):
    """By the bearings of the remembered landmarks."""

    def weigh(
        self, particles: Floats, estimate: Floats, seen: Floats, lines: Floats, seconds: float
    ) -> tuple[float, float]:
        self._by_sightings(estimate, seen, lines)
        if not len(seen):
            return 1.0, self.fit
        memory = self._memory
        likelihood.by_bearings(
            particles, memory.merged, *memory.places, self._params.bearing_tolerance, seconds
        )
        return 0.0, self.fit


class FixModel(MeasurementModel):
    """By nearness to a triangulated pose."""

    def __init__(
        self, params: LocalizationParams, memory: LandmarkMemory, triangulation: Triangulation
    ) -> None:
        super().__init__(params, memory)
        self._triangulation = triangulation

    def weigh(
        self, particles: Floats, estimate: Floats, seen: Floats, lines: Floats, seconds: float
    ) -> tuple[float, float]:
        self._by_sightings(estimate, seen, lines)
        if not len(seen) or (fix := self._triangulation.fix()) is None:
            return 1.0, self.fit
        # One fix after another rests on much the same sightings, so their errors do not average out.
        self.least_sd += _FIX_FOLLOWS * (_FIX_SHARED * fix.position_sd - self.least_sd)
        sds = _FIX_CAUTION * fix.position_sd, fix.heading_sd
        return likelihood.by_fix(particles, fix.x, fix.y, fix.theta, *sds, self._params.outlier), self.fit


def make_measurement_model(
    params: LocalizationParams, memory: LandmarkMemory, triangulation: Triangulation
) -> MeasurementModel:
    match params.weighing:
        case "bearings":
            return BearingModel(params, memory)
        case "fix":
            return FixModel(params, memory, triangulation)
    return SightingModel(params, memory)
