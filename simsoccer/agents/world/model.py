"""`World`: all that a robot believes in this frame, which is all that its skills go by."""

import sys
from contextlib import suppress

from msgspec.structs import replace

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.trace import Trace
from simsoccer.agents.world.attachments import TeamMessage
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.game import Restart
from simsoccer.agents.world.obstacles import Obstacle
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league import Field, League
from simsoccer.core.senses import GameState, Percepts, Sensors


class World:
    """Positions are on the field, in the frame in which this team attacks +x, unless they are `local`."""

    def __init__(self, setup: AgentSetup, trace: Trace) -> None:
        self.number = setup.number
        self.players = setup.players
        self.league = setup.league
        self.field = setup.league.field
        self.own_area = _barred_area(setup.league)  # the field, with the area that only the keeper enters
        self.robot = setup.robot
        self.their_goal = Vec2(self.field.length / 2, 0.0)
        self.our_goal = -self.their_goal
        self.note = trace.note  # note(skill, why) adds to this frame's trace.
        self.show, self.draw = trace.show, trace.draw  # for the inspector
        self.count, self.measure = trace.count, trace.measure  # for the match's result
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
        self.as_told: Report | None = None  # On a radio budget: this robot as its team predicts it.
        self.obstacles: list[Obstacle] = []
        self.inbox: list[tuple[int, TeamMessage]] = []  # this frame's typed messages, each with its sender
        self.destination: Vec2 | None = None  # Where it is walking. Team-mates predict it by that.
        # In a league with set plays:
        self.restart: Restart | None = None  # the kick-off or set play, until the ball is free
        self.may_score = True  # Whether a goal by this robot would count.
        self.has_played = False  # It alone has played the ball since the restart, so another has to.

    @property
    def is_keeper(self) -> bool:
        """Whether it keeps goal. It does not if it plays alone, or takes a kick in a shoot-out."""
        if self.game.shootout:
            return not self.game.our_kickoff
        return self.number == self.game.keeper and self.players > 1

    @property
    def ball_position(self) -> Vec2 | None:
        """The robot's own ball, or else its team's."""
        return self.team_ball if self.ball is None else self.ball.position

    @property
    def ball_stop(self) -> Vec2 | None:
        """Where the robot's own ball will come to rest."""
        if (ball := self.ball) is None or not (ball.velocity.x or ball.velocity.y):
            return None if ball is None else ball.position
        way = ball.velocity * (ball.velocity.length / (2 * self.league.ball.deceleration))
        return ball.position + way.rotated(self.pose.theta)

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


def _barred_area(league: League) -> Field:
    """With set plays anybody may enter the penalty area, but only a few the goal area."""
    field = league.field
    if league.rules.set_plays is None:
        return field
    depth, width = field.goal_area_depth, field.goal_area_width
    return replace(
        field, penalty_area_depth=depth, penalty_area_width=width, goal_area_depth=0.0, goal_area_width=0.0
    )
