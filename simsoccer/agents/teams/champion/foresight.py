"""Weigh every way of playing the ball: a kick as the robot arrives, or a grab, a turn and a kick."""

from math import pi, radians
from typing import NamedTuple

import numpy as np

from simsoccer.agents.strategy.roles import KEEPER_ROLE
from simsoccer.agents.teams.champion.outcomes import (
    Judgement,
    Pitch,
    Robot,
    compile_kernels,
    judge_kicks,
    worth,
)
from simsoccer.agents.world.model import World
from simsoccer.core.compiled import Floats, Ints
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, param
from simsoccer.core.records import as_table

_ROUND = np.linspace(-pi, pi, 20, endpoint=False)
_ACROSS_GOAL = (-0.7, -0.35, 0.0, 0.35, 0.7)  # shares of the way to a post
_STRAIGHT = radians(15)


class OutcomeParams(Params):
    chance: float = param(0.55, unit="goals", range=(0.1, 1.0), doc="Worth of our ball on their goal line.")
    chance_reach: float = param(1.3, unit="m", range=(0.5, 3.0), doc="Distance in which it falls to a third.")
    danger: float = param(0.5, unit="goals", range=(0.1, 1.0), doc="Cost of their ball on our goal line.")
    progress: float = param(0.0257, unit="goals/m", range=(0.0, 0.08), doc="Worth of ground gained.")
    race: float = param(0.8, unit="s", range=(0.2, 3.0), doc="A lead that wins the ball 3 times in 4.")
    unseen: float = param(3.0, unit="s", range=(0.5, 8.0), doc="How soon an unseen opponent may turn up.")
    lunge: float = param(
        0.0543, range=(0.0, 0.8), doc="Share of top speed at which opponents cut off a kick."
    )
    keeper_reach: float = param(0.04, unit="m", range=(0.0, 0.2), doc="What a keeper's block adds.")
    robbed: float = param(
        0.0594, unit="1/s", range=(0.0, 4.0), doc="Rate at which a tackled robot loses the ball."
    )
    haste: float = param(0.08, unit="1/s", range=(0.0, 0.6), doc="The same with nobody near.")
    grab_bonus: float = param(0.0184, unit="goals", range=(-0.06, 0.06), doc="Its liking for a grab.")
    loyalty: float = param(0.012, unit="goals", range=(0.0, 0.06), doc="What a new plan has to gain.")


class Plan(NamedTuple):
    kick: str
    grab: bool
    heading: float  # of the ball, on the field
    value: float  # goals


class Foresight:
    def __init__(self, params: OutcomeParams, world: World) -> None:
        compile_kernels()
        league, field, robot, throw_in = world.league, world.field, world.robot, world.league.rules.throw_in
        self._params, self._mind = params, Judgement(*(getattr(params, name) for name in Judgement._fields))
        geometry = (
            field.length / 2, field.width / 2, league.goals.width / 2 - league.ball.radius,
            field.length / 2 - field.penalty_area_depth, field.penalty_area_width / 2,
            throw_in.line_y if throw_in else 0, throw_in.setback if throw_in else 0, league.ball.deceleration,
            robot.walk.forward, 0.65 * robot.body.radius + league.ball.radius,
        )  # fmt: skip
        self._pitch = Pitch(*map(float, geometry))
        self._names, kicks = list(robot.kicks), robot.kicks.values()
        self._direction = np.array([kick.direction for kick in kicks])
        self._fluffed = np.array([kick.fluffed for kick in kicks])
        self._wind_up = np.array([kick.window[0] for kick in kicks])
        self._flight = np.array(
            [(radians(kick.direction_scatter_deg), kick.range, kick.range_scatter) for kick in kicks]
        )
        self._free = np.flatnonzero([not kick.needs_grab for kick in kicks])
        self._straight = np.flatnonzero(np.abs(self._direction) < _STRAIGHT)
        self._sideways = np.flatnonzero(np.abs(self._direction) >= _STRAIGHT)

    def best(self, world: World, ball: Vec2, last: Plan | None, seconds_left: float = 1e9) -> Plan:
        """`seconds_left` is for how long it may go on holding the ball."""
        params, pose, grab = self._params, world.pose, world.robot.grab
        facing = pose.theta if world.holding else pose.position.angle_to(ball)
        robots = self._robots(world, ball)
        scramble = worth(ball.x, ball.y, 0.5, robots, self._pitch, self._mind)
        slack = (world.nearest_opponent(ball) - max(pose.distance_to(ball), 0.25)) / self._pitch.speed

        def weigh(kicks: Ints, turns: Floats, seconds: Floats, places: Floats, grabs: bool) -> Plan:
            headings, values = facing + turns + self._direction[kicks], np.empty(len(kicks))
            rows = np.column_stack((places, headings, self._flight[kicks]))  # each a `Kick`
            judge_kicks(rows, robots, self._pitch, self._mind, values)
            seconds = seconds + self._wind_up[kicks]
            kept = np.exp(-params.robbed * np.maximum(seconds - max(slack, 0.0), 0) - params.haste * seconds)
            kept *= (1 - self._fluffed[kicks]) * np.where(seconds < seconds_left, 1.0, 0.01)
            if grabs and not world.holding and grab is not None:
                kept *= 1 - grab.fumbled
            values = kept * values + (1 - kept) * (scramble - params.progress) + params.grab_bonus * grabs
            if last is not None and last.grab == grabs:
                same = (kicks == self._names.index(last.kick)) & (np.cos(headings - last.heading) > 0.97)
                values += params.loyalty * same
            row = int(values.argmax())
            return Plan(self._names[kicks[row]], grabs, wrap(float(headings[row])), float(values[row]))

        plans = []
        if len(self._free) and not world.holding:
            nothing = np.zeros(len(self._free))
            plans.append(
                weigh(self._free, nothing, nothing, np.tile((ball.x, ball.y), (len(nothing), 1)), False)
            )
        if grab is not None:
            kicks, turns, places = self._from_a_grab(world, ball, facing)
            seconds = np.abs(turns) / (grab.walk_share * world.robot.walk.turn) + 0.15 * (np.abs(turns) > 0.1)
            plans.append(
                weigh(kicks, turns, seconds + (0.0 if world.holding else grab.duration), places, True)
            )
        return max(plans, key=lambda plan: plan.value)

    def _from_a_grab(self, world: World, ball: Vec2, facing: float) -> tuple[Ints, Floats, Floats]:
        """Kicks, the turns before them, and where the ball is by then."""
        reach, goal = world.robot.body.chest + world.league.ball.radius, world.their_goal
        centre = ball - Vec2.polar(reach, facing)
        shots = [centre.angle_to(Vec2(goal.x, share * self._pitch.post)) for share in _ACROSS_GOAL]
        headings, aims = np.concatenate((_ROUND, shots)), np.array([facing, *shots[1::2]])
        sideways = np.repeat(self._sideways, len(aims))
        kicks = np.concatenate((np.repeat(self._straight, len(headings)), sideways))
        aimed = np.tile(np.arange(len(aims)) > 0, len(self._sideways))
        bodies = np.concatenate((
            np.tile(headings, len(self._straight)),
            np.tile(aims, len(self._sideways)) - aimed * self._direction[sideways],
        ))  # fmt: skip
        places = np.column_stack((centre.x + reach * np.cos(bodies), centre.y + reach * np.sin(bodies)))
        return kicks, (bodies - facing + pi) % (2 * pi) - pi, places

    def _robots(self, world: World, ball: Vec2) -> Floats:
        """Their keeper, if it is not seen, is taken to stand where a good one would."""
        field, goal = world.field, world.their_goal
        me = ball - Vec2.polar(world.robot.body.chest, world.pose.position.angle_to(ball))
        rows = [Robot(me.x, me.y, side=1.0, busy=0.6, keeps=float(world.is_keeper))]
        rows += [
            Robot(mate.pose.x, mate.pose.y, side=1.0, busy=0.5, keeps=float(mate.role == KEEPER_ROLE))
            for mate in world.teammates.values()
        ]
        opponents = [each for each in world.obstacles if each.opponent]
        in_goal = [each for each in opponents if field.in_penalty_area(each.x, each.y, 1, 0.0)]
        rows += [
            Robot(each.x, each.y, side=-1.0, busy=0.4, keeps=float(each in in_goal)) for each in opponents
        ]
        if not in_goal:
            keeper = goal + Vec2.polar(0.22, goal.angle_to(ball))
            rows.append(Robot(keeper.x, keeper.y, side=-1.0, busy=0.4, keeps=1.0))
        return as_table(rows, Robot)
