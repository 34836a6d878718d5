"""`SoccerAgent`: the stages that every team shares, from senses to a world model and back to a command."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from simsoccer.agents.agent import Agent, AgentSetup
from simsoccer.agents.localization.choice import built_in_localizer
from simsoccer.agents.perception import Perception, PerceptionParams
from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.gaze import GazeParams, LookAround, WatchBall
from simsoccer.agents.skills.persistence import Persistence, PersistenceParams
from simsoccer.agents.skills.reflexes import BackOff, KeepInBounds, ReflexParams, Relocalize
from simsoccer.agents.skills.restarts import look_at_referee, obey_restart
from simsoccer.agents.strategy.kickoff import TakeKickoffPlace
from simsoccer.agents.world.attachments import TeamMessage
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.command import WEAKEST_KICK, Belief, Command, Head
from simsoccer.core.geometry import clamp
from simsoccer.core.insight import Insight
from simsoccer.core.params import Params, group, param
from simsoccer.core.robot import GET_UP
from simsoccer.core.senses import Sensors
from simsoccer.motion.falls import FallDetector

__all__ = ["SoccerAgent", "SoccerParams", "TeamMessage"]


class SoccerParams(PerceptionParams):
    """Subclass it to add a team's own."""

    luck: int = param(0, range=(0, 1_000_000), doc="Only reseeds its random numbers: a placebo for tuning.")
    gaze: GazeParams = group(GazeParams)
    reflexes: ReflexParams = group(ReflexParams)
    persistence: PersistenceParams = group(PersistenceParams)

    def unused_parameters(self) -> dict[str, str]:
        never = (
            {}
            if self.persistence.seconds
            else dict.fromkeys(
                ("persistence.beyond", "persistence.without_ball"), "`persistence.seconds` is 0"
            )
        )
        return super().unused_parameters() | never


class SoccerAgent(Agent):
    """Keeps `self.world` up to date, obeys the referee and gets up after a fall. A team writes `play`.

    It sets `self.role` and `self.time_to_ball` if its team-mates should know them, and may set
    `Localizer` to a subclass of `simsoccer.agents.localization.Localizer`.
    """

    Parameters: ClassVar[type[Params]] = SoccerParams
    Localizer: ClassVar[Any] = None  # the built-in one that suits the field
    Messages: ClassVar[tuple[type[TeamMessage], ...]] = ()
    uses_radio = True

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        params: SoccerParams = self.params
        if params.luck:
            self.random = np.random.default_rng([setup.seed, params.luck])
        self.role = "" if setup.prior is None else setup.prior.role
        self.time_to_ball = NO_CHANCE
        self.request = 0
        self.world = World(setup, self.trace)
        localizer = (self.Localizer or built_in_localizer)(setup, params.localization, self.random)
        self.perception = Perception(setup, params, localizer, self.world)
        self.perception.radio.kinds = self.Messages
        self._persistence = Persistence(params.persistence, self.trace)
        self._take_place = TakeKickoffPlace()
        self._watch_ball, self._look_around = WatchBall(params.gaze), LookAround()
        self._back_off, self._keep_in_bounds = BackOff(params.reflexes), KeepInBounds(params.reflexes)
        self._relocalize = Relocalize(params.reflexes)
        self._falls = FallDetector()

    @abstractmethod
    def play(self, world: World) -> Action:
        """What to do in open play. An action without a head keeps the eyes on the ball."""

    def get_ready(self, world: World) -> Action:
        """What to do before a kick-off."""
        return self._take_place.tick(world)

    def send(self, message: TeamMessage) -> None:
        """Tell the team, as soon as the budget allows. Its class must be one of `Messages`."""
        self.perception.radio.send(message)

    def hear(self, world: World, sender: int, message: TeamMessage) -> None:
        """Called for each message that a team-mate has sent with `send`, in any state of the game."""

    def step(self, sensors: Sensors) -> Command:
        self.perception.update(sensors, self.uses_radio)
        return self.answer()

    def answer(self) -> Command:
        """The command for the frame that it has just perceived."""
        world = self.world
        for sender, heard in world.inbox:
            self.hear(world, sender, heard)
        action = self._behave(world)
        head = action.head or self._look(world)
        message = self._report(world) if world.time >= self.perception.radio.due else None
        belief = Belief(world.pose, world.position_sd, world.heading_sd, world.ball_position, self.role)
        if action.motion is None:
            return Command(action.walk, head, None, message, belief)
        self.perception.ball_tracker.strength = clamp(action.strength, WEAKEST_KICK, 1.0)
        return Command(action.walk, head, action.motion, message, belief, strength=action.strength)

    def take_over(self, old: Agent) -> None:
        if isinstance(old, SoccerAgent):
            self.role = old.role
            self.perception.localizer.take_over(old.perception.localizer)

    def insight(self) -> Insight:
        return self.perception.insight()

    def stages(self) -> dict[str, list[tuple[object, str]]]:
        perception = self.perception
        return {
            "vision": [] if perception.vision is None else [(perception.vision, "perceive")],
            "localization": [(perception.localizer, "update")],
            "world model": [(perception, "update")],
            "behaviour": [(self, "_behave")],
        }

    def _behave(self, world: World) -> Action:
        game, sensors = world.game, world.sensors
        if game.penalized:
            world.note("Wait", "penalised")
            if world.league.rules.set_plays is None:
                return STAND_STILL
            fallen = self._falls.update(sensors.accelerometer, sensors.motion)  # It may get up, and no more.
            return Action(
                head=Head(sensors.head_pan, sensors.head_tilt, sensors.camera),
                motion=GET_UP if fallen else None,
            )
        if self._falls.update(sensors.accelerometer, sensors.motion):
            world.destination = None
            world.note("GetUp", "it has fallen")
            return Action(motion=GET_UP)
        if game.state in ("playing", "ready") and not game.stopped:
            action = self._open_play(world) if game.state == "playing" else self._make_ready(world)
            return action if world.restart is None else obey_restart(world, world.restart, action)
        world.note("Wait", game.state)
        world.destination = None
        if game.state == "standby":
            return Action(head=look_at_referee(world))
        return Action(head=self._look_around.tick(world))

    def _look(self, world: World) -> Head:
        """Where to look while the action leaves that open."""
        return self._watch_ball.tick(world)

    def _make_ready(self, world: World) -> Action:
        return self._made_safe(world, self.get_ready(world))

    def _open_play(self, world: World) -> Action:
        if (action := self._persistence.held(world)) is None:
            action = self._made_safe(world, self._relocalize.tick(world) or self.play(world))
            self._persistence.keep(world, action)
        return action

    def _made_safe(self, world: World, action: Action) -> Action:
        if not isinstance(action, Action):
            raise TypeError(f"play must return an Action, such as a skill's tick(world), not {action!r:.60}")
        if action.motion is not None:
            return action
        return self._keep_in_bounds.tick(world, self._back_off.tick(world, action))

    def _report(self, world: World) -> bytes | None:
        return self.perception.report(self.uses_radio, self.role, self.time_to_ball, self.request)
