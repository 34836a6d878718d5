"""The attacker's five modes. They work with no localization, and better with it."""

from math import copysign, pi, radians

import numpy as np

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.approach import ApproachParams, Dribble, circle_ball, walk_to_ball
from simsoccer.agents.skills.gaze import HORIZON_TILT, LookAround, look_at
from simsoccer.agents.skills.walking import steer
from simsoccer.agents.teams.cmu1999.goals import goal_in_view
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head, Walk
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.params import Params, group, param

_ORIGIN = Pose(0.0, 0.0, 0.0)


class AttackerParams(Params):
    approach: ApproachParams = group(ApproachParams)
    act_for: float = param(
        40.0, unit="s", range=(0.0, 200.0), doc="Least time of play between two stops to look."
    )
    look_for: float = param(15.0, unit="s", range=(1.0, 30.0), doc="Longest stop to look.")
    good_position: float = param(
        0.5, unit="m", range=(0.05, 2.0), doc="Largest uncertainty of a usable position."
    )
    good_heading_deg: float = param(30.0, unit="deg", range=(2.0, 90.0), doc="The same for the heading.")
    close: float = param(0.4, unit="m", range=(0.2, 1.0), doc="From this near it circles or pushes the ball.")
    goal_memory: float = param(
        6.0, unit="s", range=(0.5, 30.0), doc="How long a goal that was seen is known."
    )
    back_up: float = param(0.4, unit="m", range=(0.0, 2.0), doc="How far it walks back for a lost ball.")
    rush: float = param(
        0.4, range=(0.0, 0.5), doc="Share of the field's length that it rushes at a kick-off."
    )


class Attacker:
    def __init__(self, params: AttackerParams, random: np.random.Generator) -> None:
        self._params, self._random = params, random
        self._dribble, self._look_around = Dribble(params.approach), LookAround()
        self._walked = _ORIGIN  # by odometry alone
        self._goal: tuple[Vec2, float] | None = None  # in that frame, and when it was seen
        self._rush_from: Pose | None = None
        self._acting_since, self._looking_since = 0.0, -1e9
        self._lost_at: tuple[Pose, float] | None = None
        self._wander = Walk(), 0.0  # and until when

    def expect_kickoff(self) -> None:
        self._rush_from, self._goal = self._walked, None

    def tick(self, world: World) -> Action:
        self._walked = self._walked.moved(world.sensors.odometry)
        if (seen := goal_in_view(world, 1)) is not None:
            self._goal = self._walked.to_field(Vec2.polar(world.field.length / 3, seen.middle)), world.time
        ball, params = world.ball, self._params
        good = world.position_sd < params.good_position and world.heading_sd < radians(
            params.good_heading_deg
        )
        if self._rush_from is not None and ball is not None:
            if (
                self._rush_from.distance_to(self._walked) < params.rush * world.field.length
                and ball.distance < 0.8
            ):
                world.note("Kickoff", "rushing straight ahead")
                ahead = self._walked.to_local(self._rush_from.to_field(Vec2(world.field.length, 0.0)))
                return self._dribble.tick(world, world.pose.to_field(ahead))
            self._rush_from = None
        if self._stops_to_look(world, good):
            world.note("StopToLook", "it has acted for long enough, and is not sure where it is")
            turning = world.time - self._looking_since > 3
            return Action(Walk(turn=0.5 * turning), self._look_around.tick(world))
        if ball is None:
            return self._search(world)
        self._lost_at = None
        return self._play_ball(world, ball, good)

    def _stops_to_look(self, world: World, good: bool) -> bool:
        """The two constraints. It never stops on the way to a ball, since being at the ball comes first."""
        now, params, ball = world.time, self._params, world.ball
        if not good and now - self._looking_since < params.look_for:
            self._acting_since = now
            return True
        self._looking_since = -1e9
        if (
            not good
            and now - self._acting_since > params.act_for
            and (ball is None or ball.distance < params.close)
        ):
            self._looking_since = now
        return self._looking_since == now

    def _play_ball(self, world: World, ball: BallEstimate, good: bool) -> Action:
        params, goal = self._params, None
        recent = self._goal is not None and world.time - self._goal[1] < params.goal_memory
        if good:
            goal = world.their_goal
        elif recent and self._goal is not None:
            goal = world.pose.to_field(self._walked.to_local(self._goal[0]))
        if ball.distance > params.close:
            world.note("Approaching", "skewed, to arrive behind the ball" if good else "straight at the ball")
            return (
                self._dribble.tick(world, world.their_goal)
                if good
                else Action(walk_to_ball(world, params.approach))
            )
        head = look_at(world, ball.local)
        if not good and world.time % 1.6 < 0.7:
            head = Head(0.0, HORIZON_TILT)  # for the goal
        if goal is None:
            world.note("Circling", "to the right, until it sees the goal")
            return Action(circle_ball(world, params.approach, 0.5), head)
        error = wrap(ball.position.angle_to(goal) - world.pose.theta - ball.bearing)
        if abs(error) > 0.6:
            world.note("Circling", "the short way round")
        else:
            world.note("Scoring", "by its pose" if good else "by sight")
        action = self._dribble.tick(world, goal)
        return Action(action.walk, action.head if good else head)

    def _search(self, world: World) -> Action:
        now, last, walk = world.time, world.last_ball, world.robot.walk
        if world.percepts.ball is not None:
            world.note("HeadSearching", "checking a glimpse")
            return Action(head=look_at(world, world.percepts.ball.position))
        start, lost = self._lost_at = self._lost_at or (self._walked, now)
        if last is not None and last.age < now - lost + 4:
            backing = (
                self._params.back_up / walk.backward if last.distance < self._params.back_up + 0.4 else 0.0
            )
            if now - lost < backing + 1:
                world.note("HeadSearching", "backing up, in case it has walked past the ball")
                head = self._look_around.tick(
                    world, width=1.2, tilt=-0.55 if now - lost < backing / 2 else -0.25
                )
                return Action(Walk(-float(now - lost < backing)), head)
            if now - lost < backing + 1 + 2 * pi / min(walk.turn, 2.0):
                world.note("Searching", "turning to where it last saw the ball")
                side = copysign(1.0, start.to_local(self._walked.to_field(last.local)).y)
                return Action(Walk(turn=side * min(walk.turn, 2.0)), Head(0.0, -0.25))
        if now > self._wander[1] or (self._wander[0].forward and world.sensors.chest_infrared < 0.2):
            if self._wander[0].forward:
                angle = self._random.uniform(-2 * pi, 2 * pi)
                self._wander = (
                    steer(world, 0.0, 0.0, copysign(0.5, angle)),
                    now + abs(angle) / min(walk.turn, 2.0),
                )
            else:
                self._wander = (
                    Walk(1.0),
                    now + self._random.uniform(0.1, 0.5) * world.field.width / walk.forward,
                )
        world.note("Searching", "at random")
        return Action(self._wander[0], self._look_around.tick(world, width=0.9, tilt=-0.25))
