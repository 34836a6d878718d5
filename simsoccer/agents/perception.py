"""The stages from senses to beliefs: vision, localization, the ball, other robots and the radio."""

from typing import TYPE_CHECKING

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.localizer import Localizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.ball import BallParams, BallTracker
from simsoccer.agents.world.model import World
from simsoccer.agents.world.obstacles import ObstacleParams, Obstacles
from simsoccer.agents.world.team import NO_CHANCE, RadioParams, Report, Teammates, encode_report
from simsoccer.core.insight import Insight
from simsoccer.core.params import Params, group
from simsoccer.core.senses import Sensors

if TYPE_CHECKING:
    from simsoccer.agents.vision.pipeline import VisionPipeline

_FRESH = 0.5  # s for which a sighting is worth telling the team
_OPPONENTS_TOLD = 3
_TIDY_EVERY = 0.19  # s between two looks for obstacles to forget, where no report is due


class PerceptionParams(Params):
    vision: VisionParams = group(VisionParams)
    localization: LocalizationParams = group(LocalizationParams)
    ball: BallParams = group(BallParams)
    obstacles: ObstacleParams = group(ObstacleParams)
    radio: RadioParams = group(RadioParams)

    def unused_parameters(self) -> dict[str, str]:
        chosen, reasons = self.localization, {}
        if chosen.weighing != "bearings":
            reasons["bearing_tolerance"] = "`localization.weighing` is not bearings"
        if not chosen.use_lines:
            reasons["line_noise"] = "`localization.use_lines` is false"
        if not chosen.negative_information:
            reasons["miss_chance"] = "`localization.negative_information` is false"
        if chosen.resetting != "triangulation":
            reasons["arcs"] = "`localization.resetting` is not triangulation"
        if chosen.weighing == "sightings" and chosen.resetting in ("guided", "sensors"):
            reasons["memory_walk"] = reasons["memory_turn"] = "this way of localizing does not triangulate"
        if chosen.weighing == "bearings" and chosen.reset_always and chosen.resample_below:
            reasons["reset_below"] = "`localization.reset_always` is true"
        no_lines = {} if self.vision.lines else {"vision.crossings": "`vision.lines` is false"}
        return {f"localization.{name}": why for name, why in reasons.items()} | no_lines


class Perception:
    """Keeps `world` up to date."""

    def __init__(
        self, setup: AgentSetup, params: PerceptionParams, localizer: Localizer, world: World
    ) -> None:
        self._world, self._vision_params = world, params.vision
        self.vision = self._open_vision() if setup.camera else None
        self.localizer = localizer
        self.ball_tracker = BallTracker(setup.league, setup.robot, params.ball)
        self.teammates, self.obstacles = Teammates(params.radio), Obstacles(params.obstacles)
        world.teammates, world.obstacles = self.teammates.reports, self.obstacles.all
        self.report_due = 0.0  # when to call `report` again
        self._radio, self._started = params.radio, False

    def update(self, sensors: Sensors, uses_radio: bool) -> None:
        world, percepts, now, game = self._world, sensors.percepts, sensors.time, sensors.game
        if sensors.image is not None:
            self.vision = self.vision or self._open_vision()
            felt = sensors.accelerometer if sensors.motion is None else None
            percepts = self.vision.look(sensors.image, sensors.joints, game.uniform, felt)
        seconds = now - world.time
        if not self._started:
            self._started, world.landmark_seen, seconds = True, now, world.league.tick
        world.time, world.sensors, world.percepts = now, sensors, percepts
        world.game, world.holding = game, sensors.chin
        if sensors.truth is None:
            pose, world.position_sd, world.heading_sd = self.localizer.update(sensors, percepts, seconds)
        else:
            pose, world.position_sd, world.heading_sd = sensors.truth.pose, 0.0, 0.0
        world.pose = pose
        if percepts.landmarks or sensors.truth is not None or game.penalized:
            world.landmark_seen = now

        tracker, obstacles, teammates = self.ball_tracker, self.obstacles, self.teammates
        if game.penalized or game.state in ("initial", "ready"):
            tracker.forget()  # One or the other is about to be picked up.
        world.ball = tracker.update(sensors, percepts.ball, pose, seconds)
        world.last_ball = tracker.last

        if percepts.robots and now >= obstacles.due:
            obstacles.see(percepts.robots, pose, now)
        if sensors.sonar and world.robot.sonar is not None:
            obstacles.feel(sensors.sonar, world.robot.sonar, pose, world.field, now)
        if uses_radio:
            if sensors.messages or now >= teammates.due:
                for report in teammates.update(sensors.messages, now):
                    obstacles.hear(report.pose, report.opponents, now)
            world.team_ball = teammates.ball
        if sensors.truth is not None:
            obstacles.know(sensors.truth.teammates, sensors.truth.opponents, now)

    def report(self, uses_radio: bool, role: str, time_to_ball: float, request: int) -> bytes | None:
        """The message that tells the team what this robot believes and intends."""
        world = self._world
        now, ball = world.time, world.ball
        self.report_due = now + (self._radio.interval if uses_radio else _TIDY_EVERY)
        self.obstacles.forget_old(now)
        if not (uses_radio and world.league.radio.max_bytes) or world.game.penalized:
            return None
        seen, seen_sd = None, 1.0
        if ball is not None and ball.age < _FRESH:
            seen, seen_sd = ball.position, world.position_sd + ball.distance * (0.1 + world.heading_sd)
        opponents = [each.position for each in world.obstacles if each.opponent and now - each.seen < _FRESH]
        told = tuple(opponents[:_OPPONENTS_TOLD]) if world.position_sd < 0.3 else ()
        # A team may have set infinity or one of numpy's numbers, and a report can carry neither.
        seconds = max(-NO_CHANCE, min(NO_CHANCE, float(time_to_ball)))
        return encode_report(
            Report(world.number, world.pose, role, seconds, seen, seen_sd, world.holding, told, request)
        )

    def insight(self) -> Insight:
        world = self._world
        insight = Insight(
            particles=self.localizer.packed_particles() if world.sensors.truth is None else b"",
            own_ball=None if world.ball is None else world.ball.position,
            team_ball=world.team_ball,
            teammates=tuple(each.position for each in world.obstacles if not each.opponent),
            opponents=tuple(each.position for each in world.obstacles if each.opponent),
            heard=tuple(report.in_words() for _, report in sorted(world.teammates.items())),
        )
        return insight if self.vision is None else self.vision.shown_in(insight, world.percepts)

    def _open_vision(self) -> "VisionPipeline":
        from simsoccer.agents.vision.pipeline import (
            VisionPipeline,
        )  # Without a camera, vision is never loaded.

        return VisionPipeline(self._world.league, self._world.robot, self._vision_params)
