"""Compile the agents' kernels, so that processes started afterwards find them in the cache."""

import numpy as np

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.particle_filter import LocalizationParams, ParticleFilter
from simsoccer.agents.world import ball_filter
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.robot import RobotModel


def warm_up() -> None:
    ParticleFilter(
        FieldMap([("mark", Vec2(0.0, 0.0))], (1.0, 1.0)), LocalizationParams(), np.random.default_rng(0)
    )
    state = np.zeros(ball_filter.SIZE)
    ball_filter.restart(state, 1.0, 0.0, 0.0, 0.0, 0.1, 0.1)
    ball_filter.track(state, 0.0, 0.0, 0.0, 0.1, 0.3, 0.0, 0.0, 0.0, 0.0)


def warm_up_vision(league: League, robot: RobotModel) -> None:
    """Apart from the rest, since only a match with cameras should wait for it."""
    from simsoccer.agents.vision.eyes import Eyes
    from simsoccer.agents.vision.params import VisionParams

    Eyes(league, robot, VisionParams())
