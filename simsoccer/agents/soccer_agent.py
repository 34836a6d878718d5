"""`SoccerAgent`: the stages that every team shares, from senses to a world model and back to a command."""

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

from simsoccer.agents.agent import Agent, AgentSetup
from simsoccer.agents.localization.localizer import Localizer
from simsoccer.agents.localization.particle_filter import LocalizationParams
from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.gaze import GazeParams, LookAround, WatchBall
from simsoccer.agents.skills.reflexes import BackOff, KeepInBounds, ReflexParams, Relocalize
from simsoccer.agents.strategy.kickoff import TakeKickoffPlace
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.ball import BallParams, BallTracker
from simsoccer.agents.world.model import World
from simsoccer.agents.world.obstacles import ObstacleParams, Obstacles
from simsoccer.agents.world.team import NO_CHANCE, RadioParams, Report, Teammates, encode_report
from simsoccer.core.command import Belief, Command
from simsoccer.core.insight import Insight
from simsoccer.core.params import Params, group
from simsoccer.core.robot import GET_UP
from simsoccer.core.senses import Sensors
from simsoccer.motion.falls import FallDetector

if TYPE_CHECKING:
    from simsoccer.agents.vision.eyes import Eyes

_FRESH = 0.5  # s for which a sighting is worth telling the team
_OPPONENTS_TOLD = 3


class SoccerParams(Params):
    """Subclass it to add a team's own."""

    vision: VisionParams = group(VisionParams)
    localization: LocalizationParams = group(LocalizationParams)
    ball: BallParams = group(BallParams)
    obstacles: ObstacleParams = group(ObstacleParams)
    radio: RadioParams = group(RadioParams)
    gaze: GazeParams = group(GazeParams)
    reflexes: ReflexParams = group(ReflexParams)


class SoccerAgent(Agent):
    """Keeps `self.world` up to date, obeys the referee and gets up after a fall. A team writes `play`.

    It sets `self.role` and `self.time_to_ball` if its team-mates should know them.
    """

    Parameters: ClassVar[type[Params]] = SoccerParams
    uses_radio = True

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        params: SoccerParams = self.params
        self.role = ""
        self.time_to_ball = NO_CHANCE
        self.request = 0
        self.world = world = World(setup, self.trace)
        self.eyes = self._open_eyes() if setup.camera else None
        self.localizer = Localizer(setup.league, setup.robot, params.localization, self.random)
        self.ball_tracker = BallTracker(setup.league, setup.robot, params.ball)
        self._teammates, self._obstacles = Teammates(params.radio), Obstacles(params.obstacles)
        world.teammates, world.obstacles = self._teammates.reports, self._obstacles.all
        self._take_place = TakeKickoffPlace()
        self._watch_ball, self._look_around = WatchBall(params.gaze), LookAround()
        self._back_off, self._keep_in_bounds = BackOff(params.reflexes), KeepInBounds(params.reflexes)
        self._relocalize = Relocalize(params.reflexes)
        self._falls = FallDetector()
        self._next_report = 0.0
        self._started = False

    @abstractmethod
    def play(self, world: World) -> Action:
        """What to do in open play. An action without a head keeps the eyes on the ball."""

    def get_ready(self, world: World) -> Action:
        """What to do before a kick-off."""
        return self._take_place.tick(world)

    def step(self, sensors: Sensors) -> Command:
        world = self.world
        self._perceive(sensors)
        action = self._behave(world)
        if not isinstance(action, Action):
            raise TypeError(f"play must return an Action, such as a skill's tick(world), not {action!r:.60}")
        head = action.head or self._watch_ball.tick(world)
        message = self._report(world) if world.time >= self._next_report else None
        belief = Belief(world.pose, world.position_sd, world.heading_sd, world.ball_position, self.role)
        return Command(action.walk, head, action.motion, message, belief)

    def take_over(self, old: Agent) -> None:
        if isinstance(old, SoccerAgent):
            self.role = old.role
            self.localizer.take_over(old.localizer)

    def insight(self) -> Insight:
        world = self.world
        insight = Insight(
            particles=self.localizer.filter.packed() if world.sensors.truth is None else b"",
            own_ball=None if world.ball is None else world.ball.position,
            team_ball=world.team_ball,
            teammates=tuple(each.position for each in world.obstacles if not each.opponent),
            opponents=tuple(each.position for each in world.obstacles if each.opponent),
            heard=tuple(report.in_words() for _, report in sorted(world.teammates.items())),
        )
        return insight if self.eyes is None else self.eyes.shown_in(insight, world.percepts)

    def _open_eyes(self) -> "Eyes":
        from simsoccer.agents.vision.eyes import Eyes  # Without a camera, vision is never loaded.

        return Eyes(self.setup.league, self.setup.robot, self.params.vision)

    def _perceive(self, sensors: Sensors) -> None:
        world, percepts, now = self.world, sensors.percepts, sensors.time
        if sensors.image is not None:
            self.eyes = self.eyes or self._open_eyes()
            felt = sensors.accelerometer if sensors.motion is None else None
            percepts = self.eyes.look(sensors.image, sensors.joints, sensors.game.uniform, felt)
        seconds = now - world.time if self._started else world.league.tick
        if not self._started:
            self._started, world.landmark_seen = True, now
        world.time, world.sensors, world.percepts, world.game = now, sensors, percepts, sensors.game
        world.holding = sensors.chin
        pose, world.position_sd, world.heading_sd = self.localizer.update(sensors, percepts, seconds)
        world.pose = pose
        if percepts.landmarks or sensors.truth is not None or sensors.game.penalized:
            world.landmark_seen = now

        if sensors.game.penalized or sensors.game.state in ("initial", "ready"):
            self.ball_tracker.forget()  # One or the other is about to be picked up.
        world.ball = self.ball_tracker.update(sensors, percepts.ball, pose, seconds)
        world.last_ball = self.ball_tracker.last

        if percepts.robots:
            self._obstacles.see(percepts.robots, pose, now)
        if sensors.sonar and world.robot.sonar is not None:
            self._obstacles.feel(sensors.sonar, world.robot.sonar, pose, world.field, now)
        if self.uses_radio:
            for report in self._teammates.update(sensors.messages, now):
                self._obstacles.hear(report.pose, report.opponents, now)
            world.team_ball = self._teammates.ball
        if sensors.truth is not None:
            self._obstacles.know(sensors.truth.teammates, sensors.truth.opponents, now)

    def _behave(self, world: World) -> Action:
        game, sensors = world.game, world.sensors
        if game.penalized:
            world.note("Wait", "penalised")
            return STAND_STILL
        if self._falls.update(sensors.accelerometer, sensors.motion):
            world.note("GetUp", "it has fallen")
            return Action(motion=GET_UP)
        if game.state == "playing":
            action = self._relocalize.tick(world) or self.play(world)
        elif game.state == "ready":
            action = self.get_ready(world)
        else:
            world.note("Wait", game.state)
            return Action(head=self._look_around.tick(world))
        if type(action) is Action and action.motion is None:
            return self._keep_in_bounds.tick(world, self._back_off.tick(world, action))
        return action

    def _report(self, world: World) -> bytes | None:
        now, ball = world.time, world.ball
        self._next_report = now + self.params.radio.interval
        self._obstacles.forget_old(now)
        if not (self.uses_radio and world.league.radio.max_bytes) or world.game.penalized:
            return None
        seen, seen_sd = None, 1.0
        if ball is not None and ball.age < _FRESH:
            seen, seen_sd = ball.position, world.position_sd + ball.distance * (0.1 + world.heading_sd)
        opponents = [each.position for each in world.obstacles if each.opponent and now - each.seen < _FRESH]
        told = tuple(opponents[:_OPPONENTS_TOLD]) if world.position_sd < 0.3 else ()
        return encode_report(
            Report(
                world.number,
                world.pose,
                self.role,
                self.time_to_ball,
                seen,
                seen_sd,
                world.holding,
                told,
                self.request,
            )
        )
