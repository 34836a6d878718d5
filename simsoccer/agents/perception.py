"""The stages from senses to beliefs: vision, hearing, localization, the ball, other robots and the radio."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec.structs import replace

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.localizer import Localizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.vision.choice import Pipeline, open_pipeline
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.ball import BallParams, BallTracker
from simsoccer.agents.world.correspondent import Correspondent
from simsoccer.agents.world.game import GameTracker, WhistleParams
from simsoccer.agents.world.model import World
from simsoccer.agents.world.obstacles import ObstacleParams, Obstacles
from simsoccer.agents.world.team import RadioParams, Report, encode_report
from simsoccer.core.geometry import Pose
from simsoccer.core.insight import Insight
from simsoccer.core.params import Params, group
from simsoccer.core.prior import Prior
from simsoccer.core.senses import GameState, Message, Sensors, Sound

if TYPE_CHECKING:
    from simsoccer.agents.hearing.whistle import WhistleDetector


class PerceptionParams(Params):
    vision: VisionParams = group(VisionParams)
    localization: LocalizationParams = group(LocalizationParams)
    ball: BallParams = group(BallParams)
    obstacles: ObstacleParams = group(ObstacleParams)
    radio: RadioParams = group(RadioParams)
    whistle: WhistleParams = group(WhistleParams)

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
        self._whistle_params = params.whistle.detector
        self._whistle_detector: WhistleDetector | None = None
        self.localizer = localizer
        self.ball_tracker = BallTracker(setup.league, setup.robot, params.ball)
        self.game_tracker = GameTracker(params.whistle, world) if setup.league.rules.set_plays else None
        self.obstacles = Obstacles(params.obstacles)
        self.radio = Correspondent(params.radio, world, self.game_tracker)
        world.obstacles = self.obstacles.all
        self._started, self._symmetric, self._prior = False, setup.league.symmetric, setup.prior
        self._minor_landmark = setup.league.minor_landmark

    def update(self, sensors: Sensors, uses_radio: bool) -> None:
        if sensors.sound is not None and (level := self._hear(sensors.sound)) is not None:
            sensors = replace(sensors, percepts=replace(sensors.percepts, whistle=level))
        world, percepts, now, game = self._world, sensors.percepts, sensors.time, sensors.game
        if sensors.image is not None:
            self.vision = self.vision or self._open_vision()
            percepts = self.vision.perceive(sensors)
            if (given := sensors.percepts).whistle is not None or given.gesture is not None:
                percepts = replace(percepts, whistle=given.whistle, gesture=given.gesture)
        seconds = now - world.time
        if not self._started:
            self._started, world.landmark_seen, seconds = True, now, world.league.tick
            if self._prior is not None and now < world.league.tick:
                sensors = self._with_prior(self._prior, sensors)
        world.time, world.sensors, world.percepts = now, sensors, percepts
        world.holding, tracker, obstacles = sensors.chin, self.ball_tracker, self.obstacles
        heard = self.radio.listen(sensors) if uses_radio else ()
        if self.game_tracker is None:
            world.game = game
        else:
            game = self._follow_game(self.game_tracker, sensors, heard)
            if game is not sensors.game:
                sensors = replace(sensors, game=game)
        if sensors.truth is None:
            pose, world.position_sd, world.heading_sd = self.localizer.update(sensors, percepts, seconds)
        else:
            pose, world.position_sd, world.heading_sd = sensors.truth.pose, 0.0, 0.0
        world.pose = pose
        marks = percepts.landmarks
        sighted = marks and (len(marks) > 1 or marks[0].label != self._minor_landmark)
        if sighted or sensors.truth is not None or game.penalized:
            world.landmark_seen = now

        if game.penalized or game.state in ("initial", "ready"):
            tracker.forget()  # One or the other is about to be picked up.
        world.ball = tracker.update(sensors, percepts.ball, pose, seconds)
        world.last_ball = tracker.last

        due = now >= obstacles.due and (sensors.image is None or self.vision is None or self.vision.surveyed)
        if due and obstacles.patience and sensors.new_frame:
            obstacles.look(
                percepts.robots, pose, sensors.head_pan, world.robot.camera, world.teammates.values(), now
            )
        elif due and percepts.robots:
            obstacles.see(percepts.robots, pose, now)
        if sensors.sonar and (due or not obstacles.patience) and world.robot.sonar is not None:
            obstacles.feel(sensors.sonar, world.robot.sonar, pose, world.field, now)
        for report in heard:
            obstacles.hear(report.pose, report.opponents, now)
            if (
                self._symmetric
                and report.ball
                and (ball := world.ball)
                and ball.age < 1
                and not ball.velocity.x
            ):
                self.localizer.compare_balls(ball.local, report.ball, report.number)
        if sensors.truth is not None:
            obstacles.know(sensors.truth.teammates, sensors.truth.opponents, now)

    def report(self, uses_radio: bool, role: str, time_to_ball: float, request: int) -> bytes | None:
        """Call it from `radio.due` on. Gives the message for the team, if one is to be sent."""
        self.obstacles.forget_old(self._world.time)
        return self.radio.speak(uses_radio, role, time_to_ball, request)

    def _hear(self, sound: Sound) -> float | None:
        """The level in dB of a whistle that this buffer lets it recognise."""
        detector = self._whistle_detector
        if detector is None or (detector.rate, detector.channels) != (sound.rate, sound.channels):
            from simsoccer.agents.hearing.whistle import WhistleDetector  # Without sound, it is never loaded.

            detector = WhistleDetector(sound.rate, sound.channels, self._whistle_params)
            self._whistle_detector = detector
        return max((blast.level for blast in detector.hear(sound)), default=None)

    def _with_prior(self, prior: Prior, sensors: Sensors) -> Sensors:
        """Its team-mates' last reports arrive with the first frame."""
        if prior.ball is not None:
            self.ball_tracker.assume(prior.pose.to_local(prior.ball))
        self.obstacles.know((), (Pose(each.x, each.y, 0.0) for each in prior.opponents), sensors.time)
        reports = (Report(number, pose, role, ball=prior.team_ball) for number, pose, role in prior.teammates)
        return replace(sensors, messages=tuple(Message(each.number, encode_report(each)) for each in reports))

    def _follow_game(self, games: GameTracker, sensors: Sensors, heard: Sequence[Report]) -> GameState:
        world, tracker = self._world, self.ball_tracker
        if tracker.has_kicked:
            tracker.has_kicked = False
            games.note_play()
        games.update(sensors.game, sensors.percepts, heard, sensors.time)
        if games.ball_was_placed:
            games.ball_was_placed = False
            tracker.forget()
            self.radio.forget_ball()
        if games.urgent:
            self.radio.due = sensors.time
        return world.game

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

    def _open_vision(self) -> Pipeline:
        return open_pipeline(self._world.league, self._world.robot, self._vision_params)
