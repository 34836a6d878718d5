"""Which of the built-in localizers suits a field."""

import numpy as np

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.localizer import Localizer
from simsoccer.agents.localization.monte_carlo import MonteCarloLocalizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.symmetric.localizer import SymmetricLocalizer


def built_in_localizer(
    setup: AgentSetup, params: LocalizationParams, random: np.random.Generator
) -> Localizer:
    kind = SymmetricLocalizer if setup.league.symmetric else MonteCarloLocalizer
    return kind(setup, params, random)
