"""Compile the agents' kernels, so that processes started afterwards find them in the cache."""

import sys
from contextlib import suppress

import numpy as np

from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.warm_up import warm_up_filter
from simsoccer.agents.vision.choice import open_pipeline
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world import ball_filter
from simsoccer.core.errors import InputError
from simsoccer.core.league import League
from simsoccer.core.params import overridden
from simsoccer.core.robot import RobotModel


def warm_up() -> None:
    """Those that all teams share, and those of a team that is loaded. Any other compiles as it is built."""
    for method in ("unsw2006", *LocalizationParams.PRESETS):
        warm_up_filter(overridden(LocalizationParams(), {"method": method}))
    for team in ("champion", "playmaker"):
        if outcomes := sys.modules.get(f"simsoccer.agents.teams.{team}.outcomes"):
            outcomes.compile_kernels()
    state = np.zeros(ball_filter.SIZE)
    ball_filter.restart(state, 1.0, 0.0, 0.0, 0.0, 0.1, 0.1)
    ball_filter.track(state, 0.0, 0.0, 0.0, 0.1, 0.3, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0)


def warm_up_vision(league: League, robot: RobotModel) -> None:
    """Apart from the rest, since only a match with cameras should wait for it."""
    with suppress(InputError):  # A team may have a vision of its own. If not, building it says what is wrong.
        open_pipeline(league, robot, VisionParams())
