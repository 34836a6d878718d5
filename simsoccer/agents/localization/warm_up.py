"""Compile beforehand what a filter will need, so that no step of a match waits for the compiler."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.likelihood import by_centre
from simsoccer.agents.localization.negative_information import View
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particle_filter import ParticleFilter
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import Sighting


@lru_cache(maxsize=16)
def warm_up_filter(params: LocalizationParams) -> None:
    """A lost robot sees one landmark, and then two until it is sure again."""
    marks, true = [("one", Vec2(2.0, 0.0)), ("other", Vec2(0.0, 2.0))], Pose(0.0, 0.0, 0.0)
    seen = [Sighting(label, 2.0, true.bearing_to(place), 0.01, 0.01) for label, place in marks]
    view = View(0.0, 0.1, 0.0, 0.0, 0.5, 0.5, 5.0) if params.negative_information else None
    field_map = FieldMap(marks, (5.0, 5.0), heights={"one": 0.1, "other": 0.1})
    estimate = ParticleFilter(field_map, replace(params, interval=0.0), np.random.default_rng(0))
    for frame in range(20):
        if frame == 10:
            estimate.expect([true], Pose(0.01, 0.01, 0.01))
            estimate.update(true, params.blind_for + 1.0, ())
        estimate.update(true, 0.01, seen if frame else seen[:1], (), view)
    by_centre(estimate.particles.copy(), 1.0, 0.0, 1.0, 1.0)
    if view is not None:  # Then both are missing.
        for _, place in marks:
            estimate.update(true, 0.5, (), (), view._replace(pan=true.bearing_to(place)))
