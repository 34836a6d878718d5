"""Where the robot is."""

from simsoccer.agents.localization.localizer import Localizer

__all__ = ["Localizer"]
