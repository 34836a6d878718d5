"""`World`: all that a robot believes in this frame, which is all that its skills go by."""

import sys
from contextlib import suppress

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.trace import Trace
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.obstacles import Obstacle
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import KEEPER
from simsoccer.core.senses import GameState, Percepts, Sensors


class World:
    """Positions are on the field, in the frame in which this team attacks +x, unless they are `local`."""

    def __init__(self, setup: AgentSetup, trace: Trace) -> None:
        self.number = setup.number
        self.players = setup.players
        self.league = setup.league
        self.field = setup.league.field
        self.robot = setup.robot
        self.their_goal = Vec2(self.field.length / 2, 0.0)
        self.our_goal = -self.their_goal
        self.note = trace.note  # note(skill, why) adds to this frame's trace.
        self.show, self.draw = trace.show, trace.draw  # for the inspector
        self._said: set[tuple[str, str]] = set()

        self.time = 0.0  # s
        self.sensors = Sensors(0.0)
        self.percepts = Percepts()
        self.game = GameState()
        self.pose = Pose(0.0, 0.0, 0.0)
        self.position_sd = 0.0  # m
        self.heading_sd = 0.0  # rad
        self.landmark_seen = 0.0  # the time when it last saw one
        self.ball: BallEstimate | None = None  # None when this robot has lost it.
        self.last_ball: BallEstimate | None = None  # Where it last had it, however long ago.
        self.team_ball: Vec2 | None = None  # Where team-mates see it.
        self.holding = False
        self.teammates: dict[int, Report] = {}  # by number
        self.obstacles: list[Obstacle] = []

    @property
    def is_keeper(self) -> bool:
        """Number 1 keeps goal, unless it plays alone or takes a kick in a shoot-out."""
        if self.game.shootout:
            return not self.game.our_kickoff
        return self.number == KEEPER and self.players > 1

    @property
    def ball_position(self) -> Vec2 | None:
        """The robot's own ball, or else its team's."""
        return self.team_ball if self.ball is None else self.ball.position

    def cannot(self, skill: str, why: str) -> None:
        """Note that this robot cannot do what a skill was asked to. The first time, print it too."""
        self.note(skill, why)
        if (skill, why) not in self._said:
            self._said.add((skill, why))
            with suppress(OSError, ValueError):  # A closed terminal must not stop the robot.
                print(f"Warning: robot {self.number}, {skill}: {why}", file=sys.stderr)

    def nearest_opponent(self, point: Vec2) -> float:
        """Metres from `point` to the nearest opponent known; 100 if there is none."""
        least = 1e4
        for each in self.obstacles:
            if each.opponent:
                least = min(least, (each.x - point.x) ** 2 + (each.y - point.y) ** 2)
        return float(least**0.5)
