"""The robot round a policy, and `PolicyAgent`, which makes a team of one."""

from abc import abstractmethod
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from msgspec import Meta

from simsoccer.agents.agent import Agent, AgentSetup
from simsoccer.agents.learning.choices import Choices
from simsoccer.agents.learning.controls import Controls
from simsoccer.agents.learning.observation import ObservationBuilder
from simsoccer.agents.skills.action import Action
from simsoccer.agents.soccer_agent import SoccerAgent
from simsoccer.agents.world.model import World
from simsoccer.core.checking import Spec, checked
from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.optics import Image
from simsoccer.core.senses import Sensors

Observations = Literal["truth", "beliefs", "pixels"]
Actions = Literal["walk", "commands", "skills"]
Frames = Annotated[int, Meta(ge=1, le=10_000)]


class Interface(Spec, frozen=True):
    """What a policy observes, what it answers, and for how many frames an answer holds."""

    observations: Observations = "beliefs"
    actions: Actions = "walk"
    frames: Frames = 4


class Learner(SoccerAgent):
    """In each frame: `perceive`, then `observe` and `choose` if a choice is `due`, then `answer`.

    Outside open play it obeys the referee by itself, and it gets up by itself.
    """

    def __init__(self, setup: AgentSetup, interface: Interface) -> None:
        super().__init__(setup)
        self.due = False
        self._interface, self._frames_left = interface, 0
        self._image: Image | None = None
        self._observer = ObservationBuilder(setup.league, body_only=interface.observations == "pixels")
        self._controls = (
            Choices(setup.robot)
            if interface.actions == "skills"
            else Controls(setup.robot, head=interface.actions == "commands")
        )

    def perceive(self, sensors: Sensors, playing: bool | None = None) -> None:
        """Choices are due while it believes that play is on. An environment times them all by `playing`."""
        self.perception.update(sensors, self.uses_radio)
        self._observer.read_clock(sensors.game)
        self._image = sensors.image or self._image
        playing = self.world.game.state == "playing" if playing is None else playing
        self._frames_left = self._frames_left - 1 if playing else 0
        self.due = playing and self._frames_left <= 0

    def observe(self) -> Any:
        vector = self._observer.vector(self.world)
        if self._interface.observations != "pixels":
            return vector
        width, height = self.setup.robot.camera.size
        image = np.zeros((height, width, 3), np.uint8) if self._image is None else self._image.rgb()
        return {"image": image, "body": vector}

    def choose(self, action: object) -> None:
        self._controls.choose(action)
        self._frames_left = self._interface.frames

    def take_over(self, old: Agent) -> None:
        super().take_over(old)
        if isinstance(old, Learner):
            self._observer.half_seconds = old._observer.half_seconds

    def play(self, world: World) -> Action:
        return self._controls.tick(world)

    def _open_play(self, world: World) -> Action:
        """Skills count on the reflexes. Numbers reach the legs as they are."""
        return super()._open_play(world) if self._interface.actions == "skills" else self.play(world)


class PolicyAgent(Learner):
    """A team that asks `policy`. Set the three attributes as the policy's environment had them."""

    observations: ClassVar[str] = Interface().observations
    actions: ClassVar[str] = Interface().actions
    frames: ClassVar[int] = Interface().frames

    def __init__(self, setup: AgentSetup) -> None:
        own = {key: getattr(self, key) for key in Interface.__struct_fields__}
        interface = checked(own, Interface, source=type(self).__name__)
        if interface.observations == "pixels" and not setup.camera:
            raise InputError(f"{type(self).__name__} observes pixels. Play it with --sensors camera.")
        super().__init__(setup, interface)

    @abstractmethod
    def policy(self, observation: Any) -> Any:
        """The action for an observation, both as in the environment."""

    def step(self, sensors: Sensors) -> Command:
        self.perceive(sensors)
        if self.due:
            self.choose(self.policy(self.observe()))
        return self.answer()
