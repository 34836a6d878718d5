"""The built-in localizer: the particle filter, and what the rules say about where a robot is put down."""

from math import pi, radians, tan

import numpy as np

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.field_map import league_map
from simsoccer.agents.localization.localizer import Localizer
from simsoccer.agents.localization.negative_information import View
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particle_filter import ParticleFilter
from simsoccer.agents.localization.warm_up import warm_up_filter
from simsoccer.core.geometry import Pose
from simsoccer.core.senses import GameState, Percepts, Sensors

_SURE_SHARE = 0.75  # of the camera's angles and range: near their ends a landmark is often missed
_UPRIGHT = 7.0  # m/s^2 that the accelerometer reads upwards, at least
_JUST_BEGUN = 1.0  # s. A program that is started later is no longer where the scenario began.


class MonteCarloLocalizer(Localizer):
    def __init__(self, setup: AgentSetup, params: LocalizationParams, random: np.random.Generator) -> None:
        super().__init__(setup, params, random)
        warm_up_filter(params)
        self.filter = ParticleFilter(league_map(setup.league, 1), params, random)
        self._league, self._robot = setup.league, setup.robot
        self._counts_absence = params.negative_information
        self._game, self._start = GameState(), setup.start

    def update(self, sensors: Sensors, percepts: Percepts, seconds: float) -> tuple[Pose, float, float]:
        estimate = self.filter
        if sensors.game is not self._game:
            self._follow_rules(self._game, sensors.game)
            self._game = sensors.game
        if self._start is not None:
            if sensors.time < _JUST_BEGUN:
                estimate.expect([self._start], Pose(0.05, 0.05, 0.03))
            self._start = None
        if sensors.left_paw or sensors.right_paw:
            estimate.jostle(seconds)
        view = self._view(sensors, percepts) if self._counts_absence else None
        estimate.update(sensors.odometry, seconds, percepts.landmarks, percepts.lines, view)
        return estimate.pose, estimate.position_sd, estimate.heading_sd

    def take_over(self, old: Localizer) -> None:
        if not isinstance(old, MonteCarloLocalizer):
            return
        self._game = old._game
        self.filter.use_map(league_map(self._league, self._game.end))
        spread = old.filter.position_sd + 0.02
        self.filter.expect([old.filter.pose], Pose(spread, spread, old.filter.heading_sd + 0.02))

    def packed_particles(self) -> bytes:
        return self.filter.packed()

    def _view(self, sensors: Sensors, percepts: Percepts) -> View | None:
        """None if not seeing a landmark says nothing: there was no image, or the body is not steady."""
        if not sensors.new_frame or sensors.game.penalized or sensors.accelerometer[2] < _UPRIGHT:
            return None
        if sensors.motion:
            return None
        head, camera = self._robot.head, self._robot.camera
        across, up = (tan(_SURE_SHARE * radians(angle) / 2) for angle in camera.view_deg)
        pan, tilt = float(sensors.head_pan), float(sensors.head_tilt)
        height = head.pivot_height - (camera.lower.drop if sensors.camera and camera.lower else 0.0)
        reach = _SURE_SHARE * camera.landmark_range
        return View(head.pivot_x, height, pan, tilt, across, up, reach, percepts.robots)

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
        field = self._league.field
        y = field.width / 2 - (self._robot.body.radius if field.wall_height else 0.0)
        self.filter.expect([Pose(x, y, -pi / 2), Pose(x, -y, pi / 2)], Pose(within, 0.1, 0.15))
