"""The agent that stands for a program: it passes each frame on, and returns the program's answer."""

from typing import ClassVar, NoReturn

from msgspec.structs import replace

from simsoccer.agents.agent import Agent, AgentSetup
from simsoccer.agents.localization.choice import built_in_localizer
from simsoccer.agents.perception import Perception
from simsoccer.agents.world.model import World
from simsoccer.core.command import WEAKEST_KICK, Belief, Command
from simsoccer.core.geometry import clamp
from simsoccer.core.insight import Insight
from simsoccer.core.measurement import gather, measurement
from simsoccer.core.params import describe
from simsoccer.core.senses import Sensors
from simsoccer.motion.falls import FallDetector
from simsoccer.onboard.external import messages
from simsoccer.onboard.external.declaration import ExternalProgram
from simsoccer.onboard.external.messages import Answer, Beliefs, Intention, NonsenseError, OtherRobot
from simsoccer.onboard.external.process import ProgramError, ProgramProcess

_LONGEST_ROLE = 32  # characters, so that a report fits the radio


class ExternalAgent(Agent):
    program: ClassVar[ExternalProgram]

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self._world = World(setup, self.trace)
        self._perception: Perception | None = None
        if self.program.input == "beliefs":
            localizer = built_in_localizer(setup, self.params.localization, self.random)
            self._perception = Perception(setup, self.params, localizer, self._world)
        self._falls, self._answer = FallDetector(), Answer()
        self.process = ProgramProcess(self.program)
        self.process.tell(messages.setup_line(self._setup_message()))

    def step(self, sensors: Sensors) -> Command:
        beliefs = None
        if self._perception is not None:
            self._perception.update(sensors, True)
            sensors, beliefs = replace(sensors, percepts=self._world.percepts), self._beliefs(sensors)
        line = self.process.ask(messages.sensors_line(sensors, self.trace.listening, beliefs))
        try:
            self._answer = answer = messages.read_answer(line)
        except NonsenseError as error:
            raise ProgramError("invalid_command", str(error)) from None
        self.trace.extend(answer.trace or ())
        if answer.counts or answer.measures:
            self._measure(answer)
        return answer.command() if self._perception is None else self._completed(answer, self._perception)

    def take_over(self, old: Agent) -> None:
        if isinstance(old, ExternalAgent) and old._perception and self._perception:
            self._perception.localizer.take_over(old._perception.localizer)

    def insight(self) -> Insight:
        given = self._answer.insight or Insight()
        if self._perception is None:
            return given
        return replace(self._perception.insight(), values=given.values, drawings=given.drawings)

    def stages(self) -> dict[str, list[tuple[object, str]]]:
        ours: list[tuple[object, str]] = [] if self._perception is None else [(self._perception, "update")]
        return {"world model": ours, "behaviour": [(self.process, "ask")]}

    def __reduce__(self) -> NoReturn:
        raise TypeError("a running program cannot be copied")

    def _measure(self, answer: Answer) -> None:
        measured = self.trace.measured
        for name, times in (answer.counts or {}).items():
            gather(measured, measurement("count", name, times))
        for name, values in (answer.measures or {}).items():
            for value in values if isinstance(values, tuple) else (values,):  # JSON writes NaN as null.
                gather(measured, measurement("measure", name, value))

    def _setup_message(self) -> messages.SetupMessage:
        setup, declared = self.setup, self.program.declared
        values = {each.name: each.value for each in describe(self.params) if each.name in declared}
        return messages.SetupMessage(
            "setup", messages.PROTOCOL, setup.number, setup.players, setup.seed, setup.league.tick,
            self.program.input, setup.camera, setup.joints, values, setup.robot.motion_durations(),
            setup.robot.range_finders, tuple(setup.league.landmarks()), setup.league,
            replace(setup.robot, keyframes=None, articulated=None), setup.start, setup.prior,
        )  # fmt: skip

    def _beliefs(self, sensors: Sensors) -> Beliefs:
        world = self._world
        return Beliefs(
            world.pose, world.position_sd, world.heading_sd, world.ball, world.last_ball, world.team_ball,
            world.holding, self._falls.update(sensors.accelerometer, sensors.motion),
            tuple(report for _, report in sorted(world.teammates.items())),
            tuple(OtherRobot(each.position, each.opponent) for each in world.obstacles),
            world.game.state, world.restart, world.may_score,
        )  # fmt: skip

    def _completed(self, answer: Answer, perception: Perception) -> Command:
        """With our belief and our report to the team, unless the program gave its own."""
        world, intention, message = self._world, answer.intention or Intention(), answer.message
        if message is None and world.time >= perception.radio.due:
            role = intention.role[:_LONGEST_ROLE]
            message = perception.report(True, role, intention.time_to_ball, intention.request)
        if answer.motion is not None:
            perception.ball_tracker.strength = clamp(answer.command().strength, WEAKEST_KICK, 1.0)
        world.destination = intention.destination
        ours = Belief(world.pose, world.position_sd, world.heading_sd, world.ball_position, intention.role)
        return replace(answer.command(), message=message, belief=answer.belief or ours)


def agent_class_of(program: ExternalProgram) -> type[Agent]:
    return type("Program", (ExternalAgent,), {"program": program, "Parameters": program.parameters_class()})
