"""Sensor resetting, or reseeding: some particles are replaced by poses that fit what the robot sees.

It is how a kidnapped robot, one that was moved without being told, finds itself again.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from simsoccer.agents.localization import likelihood, seeding
from simsoccer.agents.localization.landmark_memory import LandmarkMemory
from simsoccer.agents.localization.negative_information import NegativeInformation
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import Particles
from simsoccer.agents.localization.random_generator import RandomGenerator
from simsoccer.agents.localization.triangulation import Triangulation
from simsoccer.core.compiled import Floats

_TRIES = 8  # seeds for each new particle
_ANYWHERE = 0.5  # of the particles. The rest stay, in case the view was only blocked.
_THIS_FRAME = 1e-9  # s


@dataclass
class SensorResetting(ABC):
    params: LocalizationParams
    memory: LandmarkMemory
    negative: NegativeInformation
    triangulation: Triangulation
    random: RandomGenerator

    def reset(self, particles: Floats, estimate: Floats, seen: Floats, fit: float) -> None:
        """The poorer the fit, the more particles are replaced. `seen` must not be empty."""
        params = self.params
        most = params.particles * params.reset_share
        if params.reset_always:
            self._replace(particles, round(most), estimate, seen)
        elif fit < params.reset_below:
            count = min(int(most * (1 - fit / params.reset_below) + 1), params.particles)
            self._replace(particles, count, estimate, seen)

    def reset_anywhere(self, particles: Floats) -> None:
        """Global localization: new particles go wherever negative information allows."""
        slots = self.params.particles
        seeds = seeding.anywhere(
            round(_ANYWHERE * slots), _TRIES, slots, self.random.state, *self.memory.map.limits
        )
        self.negative.judge(seeds)
        seeding.adopt(particles, seeds, _TRIES)
        rows = Particles(*particles)
        rows.weight[:], rows.misfit[:] = 1 / slots, 0.0

    @abstractmethod
    def _replace(self, particles: Floats, count: int, estimate: Floats, seen: Floats) -> None: ...


class CircleResetting(SensorResetting):
    """On the circle round one landmark. Unless it goes by this frame alone, the memory says where on it."""

    def _replace(self, particles: Floats, count: int, estimate: Floats, seen: Floats) -> None:
        params, memory, random = self.params, self.memory, self.random
        guided = params.resetting != "sensors"
        seeds = seeding.on_circles(
            count, _TRIES, params.particles, seen, memory.latest, estimate,
            *memory.places, random.normals, random.state, *memory.map.limits, guided,
        )  # fmt: skip
        self.negative.judge(seeds)
        likelihood.by_memory(seeds, memory.latest, *memory.places, params.memory if guided else _THIS_FRAME)
        seeding.adopt(particles, seeds, _TRIES)


class TriangulationResetting(CircleResetting):
    """From two or three remembered landmarks. With fewer, on a circle if `arcs` is set."""

    def _replace(self, particles: Floats, count: int, estimate: Floats, seen: Floats) -> None:
        if self.triangulation.is_possible():
            tries = 1 if self.params.reset_always else _TRIES  # One that is always on must be cheap.
            seeding.adopt(particles, self.triangulation.seeds(count * tries)[0], tries)
        elif self.params.arcs:
            super()._replace(particles, count, estimate, seen)


class RegionResetting(SensorResetting):
    """Evenly over a region round the triangulated pose."""

    def _replace(self, particles: Floats, count: int, estimate: Floats, seen: Floats) -> None:
        if (fix := self.triangulation.fix()) is not None:
            seeding.scatter(particles, count, self.random.state, *fix)


RESETTINGS: dict[str, type[SensorResetting]] = {
    "guided": CircleResetting,
    "sensors": CircleResetting,
    "triangulation": TriangulationResetting,
    "region": RegionResetting,
}
