"""Compile the agents' kernels, so that processes started afterwards find them in the cache."""

import numpy as np

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.particle_filter import LocalizationParams, ParticleFilter
from simsoccer.agents.world import ball_filter
from simsoccer.core.geometry import Vec2


def warm_up() -> None:
    ParticleFilter(
        FieldMap([("mark", Vec2(0.0, 0.0))], (1.0, 1.0)), LocalizationParams(), np.random.default_rng(0)
    )
    state = np.zeros(ball_filter.SIZE)
    ball_filter.restart(state, 1.0, 0.0, 0.0, 0.0, 0.1, 0.1)
    ball_filter.track(state, 0.0, 0.0, 0.0, 0.1, 0.3, 0.0, 0.0, 0.0, 0.0)
