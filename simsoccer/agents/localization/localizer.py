"""Localization in a match: the filter, and what the rules say about where a robot is put down."""

from math import pi

import numpy as np

from simsoccer.agents.localization.field_map import league_map
from simsoccer.agents.localization.particle_filter import LocalizationParams, ParticleFilter
from simsoccer.core.geometry import Pose
from simsoccer.core.league import League
from simsoccer.core.senses import GameState, Percepts, Sensors


class Localizer:
    def __init__(self, league: League, params: LocalizationParams, random: np.random.Generator) -> None:
        self.filter = ParticleFilter(league_map(league, 1), params, random)
        self._league = league
        self._game = GameState()

    def update(self, sensors: Sensors, percepts: Percepts, seconds: float) -> tuple[Pose, float, float]:
        """The believed pose, and the standard deviations of its position and its heading."""
        if sensors.truth is not None:
            return sensors.truth.pose, 0.0, 0.0
        estimate = self.filter
        if sensors.game is not self._game:
            self._follow_rules(self._game, sensors.game)
            self._game = sensors.game
        if sensors.left_paw or sensors.right_paw:
            estimate.jostle(seconds)
        estimate.update(sensors.odometry, seconds, percepts.landmarks, percepts.lines)
        return estimate.pose, estimate.position_sd, estimate.heading_sd

    def take_over(self, old: "Localizer") -> None:
        self._game = old._game
        self.filter.use_map(league_map(self._league, self._game.end))
        spread = old.filter.position_sd + 0.02
        self.filter.expect([old.filter.pose], Pose(spread, spread, old.filter.heading_sd + 0.02))

    def _follow_rules(self, before: GameState, now: GameState) -> None:
        field = self._league.field
        if now.end != before.end:
            self.filter.use_map(league_map(self._league, now.end))
        if now.shootout and now.state == "set" and before.state != "set":
            x = field.length / 2
            start = x - self._league.rules.shootout.mark_distance - self._league.rules.shootout.run_up
            self.filter.expect([Pose(start if now.our_kickoff else -x, 0.0, 0.0)], Pose(0.1, 0.1, 0.1))
        elif now.state == "initial" and before.state != "initial":
            self._expect_on_side_lines(-field.length / 4, field.length / 4)
        elif before.penalized and not now.penalized and not now.shootout:
            self._expect_on_side_lines(0.0, 0.3)

    def _expect_on_side_lines(self, x: float, within: float) -> None:
        y = self._league.field.width / 2
        self.filter.expect([Pose(x, y, -pi / 2), Pose(x, -y, pi / 2)], Pose(within, 0.1, 0.15))
