"""The loop that a robot runs, in a match's child process and on hardware alike."""

from functools import partial

from simsoccer.core.league import League
from simsoccer.hal.robot import Robot
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment, Guard
from simsoccer.onboard.team_copy import TeamCopy
from simsoccer.onboard.watchdog import Watchdog


class AgentRunner:
    """Drives one robot with one guarded agent, which can be replaced between frames."""

    def __init__(
        self,
        assignment: Assignment,
        league: League,
        watchdog: Watchdog,
        *,
        reusable: bool = False,
        alone: bool = False,
    ) -> None:
        self._league, self._watchdog = league, watchdog
        self._copy_of = partial(TeamCopy, reusable=reusable, alone=alone)
        self.guard = Guard(assignment, league, watchdog, code=self._copy_of(assignment.team))

    def begin(self, assignment: Assignment, league: League) -> Fault | None:
        """Start another match, with a new agent."""
        self.guard.close()
        code = self.guard.code if self.guard.code.serves(assignment.team) else self._copy_of(assignment.team)
        self._league, self.guard = league, Guard(assignment, league, self._watchdog, code=code)
        return self.guard.fault

    def run(self, robot: Robot) -> Fault | None:
        """Sense, decide and act until the robot is done or the agent fails. The caller closes the robot."""
        while self.guard.fault is None and (sensors := robot.sense()) is not None:
            command = self.guard.step(sensors, robot.listening)
            if self.guard.fault is None:
                robot.act(command)
        return self.guard.fault

    def reprogram(self, assignment: Assignment) -> Fault | None:
        """Hand over to a new agent. If that fails to start, the old one stays."""
        guard = Guard(assignment, self._league, self._watchdog, self.guard, self._copy_of(assignment.team))
        if guard.fault is None:
            self.guard.close()
            self.guard = guard
        return guard.fault
