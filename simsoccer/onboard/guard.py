"""Run one robot's agent so that its failures end that robot's match and nobody else's.

The guard catches exceptions, `sys.exit`, invalid commands and the hangs that `watchdog` can stop. It
is no sandbox: `os._exit` and a crash in compiled code end the process that it is in.
"""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from time import monotonic
from typing import Any, TypeVar

from msgspec import Struct, msgpack
from msgspec.structs import replace

from simsoccer.agents.agent import Agent, AgentSetup
from simsoccer.agents.trace import Trace
from simsoccer.core.command import REST, Command
from simsoccer.core.command_check import InvalidCommandError, checked_command
from simsoccer.core.geometry import Pose
from simsoccer.core.insight import INSPECTED, UNWATCHED, Insight
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.prior import Prior
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors
from simsoccer.onboard.external.agent import ExternalAgent
from simsoccer.onboard.external.process import EXIT_SECONDS, Ending, ProgramError
from simsoccer.onboard.faults import Cause, Fault, is_machine_failure, stuck_at, summary, team_traceback
from simsoccer.onboard.program import Team, team_params
from simsoccer.onboard.streams import output_is_blocked
from simsoccer.onboard.team_copy import TeamCopy
from simsoccer.onboard.tripwires import Hung
from simsoccer.onboard.watchdog import Watchdog

_Result = TypeVar("_Result")


class Assignment(Struct, frozen=True):
    """Which program runs on which robot."""

    player: Player
    team: Team
    robot: RobotModel
    players: int  # in a full team
    seed: int  # the agent's own
    camera: bool = False  # It will get images.
    joints: int = 0  # that take targets
    start: Pose | None = None  # These two as in `AgentSetup`.
    prior: Prior | None = None


class SavedAgent(Struct, frozen=True):
    assignment: Assignment
    fault: Fault | None
    data: bytes = b""  # for the team's own code to read; empty after a fault


class CannotCopyError(Exception):
    """An agent could not be saved or restored. The message says what stood in the way."""


class Guard:
    """One agent, built at once. After its first failure `fault` is set, and every command is `REST`."""

    _agent: Agent

    def __init__(
        self,
        assignment: Assignment,
        league: League,
        watchdog: Watchdog,
        old: "Guard | None" = None,
        code: TeamCopy | None = None,
    ) -> None:
        self.fault: Fault | None = None
        self._assignment = assignment
        self._watchdog, self._league = watchdog, league
        self._robot = deepcopy(
            assignment.robot
        )  # Its tables of motions can be changed, and the simulator reads them.
        self._motions = assignment.robot.motion_durations()
        self._listening: int = UNWATCHED
        self._old = getattr(old, "_agent", None)
        self.code = code or TeamCopy(assignment.team)
        self._folder = folder = self.code.folder
        limit = assignment.team.starting_limit(watchdog.timeout)
        # A program does not say when it has started, so its first answer may take that long.
        self._ready_by = monotonic() + limit if assignment.team.external else None
        if folder is not None:
            folder.enter()
        try:
            watchdog.run(self._build, league, limit)
        except BaseException as error:
            self._fail(error, 0.0, f"did not start within {limit:g} s")
        finally:
            if folder is not None:
                folder.leave()

    def step(self, sensors: Sensors, listening: int) -> Command:
        """The agent's command, checked. `listening` is UNWATCHED, TRACED or INSPECTED."""
        if self.fault is not None:
            return REST
        self._listening = listening
        watchdog, folder, limit = self._watchdog, self._folder, self._watchdog.timeout
        if self._ready_by is not None:
            limit, self._ready_by = max(limit, self._ready_by - monotonic()), None
        if folder is not None:
            folder.enter()
        try:
            return watchdog.run(self._decide, sensors, limit)
        except BaseException as error:
            self._fail(error, sensors.time, f"step did not return within {watchdog.timeout:g} s")
            return REST
        finally:
            if folder is not None:
                folder.leave()

    def save(self) -> SavedAgent:
        if self.fault is not None:
            return SavedAgent(self._assignment, self.fault)
        if self._assignment.team.external is not None:
            raise CannotCopyError("it is played by an outside program, whose memory cannot be copied")
        return SavedAgent(self._assignment, None, self._copying(self.code.save, self._agent))

    def restore(self, saved: SavedAgent) -> None:
        if saved.fault is None:
            self._agent = self._copying(self.code.restore, saved.data)
        self._assignment, self.fault = saved.assignment, saved.fault

    def _copying(self, function: Callable[[Any, dict[str, object]], _Result], value: object) -> _Result:
        """Copying may run the team's code, such as a `__getstate__`."""
        watchdog, folder = self._watchdog, self._folder
        limit = self._assignment.team.starting_limit(watchdog.timeout)
        if folder is not None:
            folder.enter()
        try:
            return watchdog.run(
                partial(function, value), {"league": self._league, "robot": self._robot}, limit
            )
        except BaseException as error:
            if error is watchdog.interruption:
                raise
            raise CannotCopyError(
                f"{summary(error).rstrip('.')}. Keep only what can be pickled in an agent"
            ) from None
        finally:
            if folder is not None:
                folder.leave()

    def close(self, patience: float = EXIT_SECONDS) -> Ending | None:
        """End the agent's program, if it has one."""
        agent = getattr(self, "_agent", None)
        return agent.process.end(patience) if isinstance(agent, ExternalAgent) else None

    def attach(self, instrument: Callable[[Player, Agent], None]) -> None:
        """Show the agent to a tool that measures it. If that fails, the fault is the team's."""
        try:
            if self.fault is None:
                instrument(self._assignment.player, self._agent)
        except Exception as error:
            self._fail(error, 0.0, "")

    def step_through(self, debugger: Callable[..., object], sensors: Sensors) -> None:
        """One unguarded step, as `debugger(agent.step, sensors)`."""
        if self._folder is not None:
            self._folder.enter()
        try:
            if self.fault is None:
                debugger(self._agent.step, sensors)
        finally:
            if self._folder is not None:
                self._folder.leave()

    def _build(self, league: League) -> None:
        seat = self._assignment
        kind = self.code.agent_class(seat.seed)
        params = team_params(seat.team, kind)
        setup = AgentSetup(
            seat.player.number,
            seat.players,
            league,
            self._robot,
            params,
            seat.seed,
            seat.camera,
            seat.joints,
            seat.start,
            seat.prior,
        )
        self._agent = kind(setup)
        if not isinstance(getattr(self._agent, "trace", None), Trace):
            raise TypeError(
                f"{kind.__name__}.__init__ must call super().__init__(setup), and leave self.trace as it is"
            )
        if self._old is not None:
            self._agent.take_over(self._old)
            self._old = None

    def _decide(self, sensors: Sensors) -> Command:
        agent = self._agent
        agent.trace.listening = self._listening
        command = checked_command(agent.step(sensors), self._motions, self._assignment.joints)
        if agent.trace.measured:
            command = replace(command, measurements=agent.trace.take_measured())
        if not self._listening:
            return command
        insight = self._insight() if self._listening == INSPECTED else None
        return replace(command, trace=agent.trace.take(), insight=insight)

    def _insight(self) -> Insight:
        values, drawings = self._agent.trace.take_shown()
        try:  # The trip through msgpack checks the types, and looking must not cause a fault.
            insight = msgpack.decode(msgpack.encode(self._agent.insight()), type=Insight)
        except Exception as error:
            insight = Insight((("insight failed", summary(error)),))
        return replace(insight, values=insight.values + values, drawings=insight.drawings + drawings)

    def _fail(self, error: BaseException, time: float, if_hung: str) -> None:
        watchdog = self._watchdog
        ending = self.close(0.0)
        if error is watchdog.interruption:
            raise error
        cause: Cause
        traceback = ""
        if isinstance(error, ProgramError):
            cause, message = error.cause, str(error)
        elif isinstance(error, Hung) and ending is not None:
            cause, message = (
                "hung",
                "its program did not answer in time. End each answer with a new line, and flush it.",
            )
        elif isinstance(error, Hung):
            cause, message, traceback = "hung", if_hung, stuck_at(error.__context__ or error)
        elif isinstance(error, InvalidCommandError):
            cause, message, traceback = "invalid_command", str(error), ""
        else:
            cause = "exited" if isinstance(error, SystemExit) else "raised"
            message, traceback = self._describe(error)
        machine = output_is_blocked() if cause == "hung" else is_machine_failure(error)
        machine = machine or (isinstance(error, ProgramError) and error.machine)
        if ending is not None and ending.errors and not traceback:
            traceback = f"The end of its standard error:\n{ending.errors}"
        self.fault = Fault(self._assignment.player.name, float(time), cause, message, traceback, machine)

    def _describe(self, error: BaseException) -> tuple[str, str]:
        """Putting an exception into words runs its `__str__`, which is the team's code as well."""
        watchdog = self._watchdog
        limit = self._assignment.team.starting_limit(watchdog.timeout)
        try:
            return watchdog.run(lambda error: (summary(error), team_traceback(error)), error, limit)
        except BaseException as other:
            if other is watchdog.interruption:
                raise
            return type(error).__name__, stuck_at(error)
