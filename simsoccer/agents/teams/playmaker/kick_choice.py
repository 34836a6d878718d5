"""Which kick, in which direction and how hard: a shot, a pass, a dribble or a clearance."""

from math import copysign, pi, radians, tau
from typing import NamedTuple

import numpy as np

from simsoccer.agents.teams.playmaker.outcomes import Option, Robot, Situation, compile_kernels, judge
from simsoccer.agents.teams.playmaker.roles import as_seen
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, param
from simsoccer.core.records import as_row, column, width

_DIRECTIONS = 28
_LENGTHS = (0.5, 1.0, 1.7, 2.8)  # m
_ACCURATE = 0.1  # rad of scatter
_LONG_BALLS = (3.7, 4.6, 5.4)  # m, only upfield
_AT_THE_BALL = 0.2  # m from a robot's centre
_ROUND_THE_BALL = 1.25  # s for each radian
_WORTH, _RECEIVER = column(Option, "worth"), column(Option, "receiver")
_GOAL_POINTS = (-0.8, -0.55, -0.3, 0.0, 0.3, 0.55, 0.8)  # shares of half the goal's width


class KickChoiceParams(Params):
    goal: float = param(1.0, range=(0.6, 2.0), doc="The worth of a shot that goes in.")
    possession: float = param(0.0054, range=(0.0, 0.15), doc="The worth of having the ball anywhere.")
    progress: float = param(
        0.124, range=(0.03, 0.25), doc="What each half of the field's length adds to that."
    )
    chance: float = param(0.408, range=(0.15, 0.7), doc="What it adds right before their goal.")
    danger: float = param(0.0, range=(0.0, 1.0), doc="The cost of playing the ball to right before our goal.")
    caution: float = param(0.69, range=(0.1, 1.5), doc="The weight of what the opponents gain.")
    rebound: float = param(
        0.333, range=(0.0, 0.8), doc="The share of their keeper's saves that come back to us."
    )
    blocked: float = param(0.0, range=(0.0, 0.5), doc="The same of kicks into a robot close by.")
    race: float = param(
        1.61, unit="s", range=(0.4, 4.0), doc="The lead with which a race for the ball is mostly won."
    )
    unseen: float = param(
        11.0, unit="s", range=(4.0, 25.0), doc="In which an opponent that it has not seen is at the ball."
    )
    keeper_reach: float = param(
        0.677, unit="m", range=(0.2, 1.1), doc="How far to each side their keeper saves."
    )
    foresight: float = param(
        1.0, unit="s", range=(0.0, 2.5), doc="For how long an opponent comes on before a kick."
    )
    time_cost: float = param(0.006, unit="1/s", range=(0.0, 0.04), doc="Of each second until the kick.")
    pressure_cost: float = param(
        0.0547, unit="1/s", range=(0.0, 0.2), doc="The same once an opponent could be at the ball."
    )
    own_delay: float = param(
        1.67, unit="s", range=(0.0, 6.0), doc="Added to its own time to the ball, so that it rather passes."
    )
    tolerance: float = param(
        0.12, unit="rad", range=(0.05, 0.3), doc="How far off its aim may be when it kicks."
    )
    loyalty: float = param(
        0.025, range=(0.0, 0.1), doc="By how much another kick must be better than the chosen one."
    )


class KickPlan(NamedTuple):
    kick: str
    direction: float  # rad, on the field
    strength: float
    tolerance: float  # rad
    target: Vec2
    purpose: str  # "shot", "pass", "dribble" or "duel"
    receiver: int | None  # the number of the team-mate for a pass
    seconds: float  # until the kick
    worth: float


class KickChoice:
    """Tries some 500 combinations of kick, direction and length."""

    def __init__(self, params: KickChoiceParams, world: World) -> None:
        self._params = params
        kicks = {name: kick for name, kick in world.robot.kicks.items() if not kick.needs_grab}
        self._names, self._kicks = list(kicks), list(kicks.values())
        self._turns = np.array([kick.direction for kick in self._kicks])[:, None]
        self._spots = np.array([kick.area.centre.angle for kick in self._kicks])[:, None]
        self._windups = np.array(
            [kick.window[0] + 0.5 * (not kick.in_step) + 2 * kick.fluffed for kick in self._kicks]
        )[:, None]
        self._ranges = np.array([kick.range for kick in self._kicks])[:, None]
        self._full_lengths = sorted({kick.range for kick in self._kicks})
        # Kicks that scatter alike share their outcomes.
        scatters = [(radians(kick.direction_scatter_deg), kick.range_scatter) for kick in self._kicks]
        kinds = [(aside > _ACCURATE, round(further, 1)) for aside, further in scatters]
        distinct = sorted(set(kinds))
        self._families = [distinct.index(kind) for kind in kinds]
        self._scatter = [scatters[kinds.index(kind)] for kind in distinct]
        self._fan = np.array(
            [(tau * n / _DIRECTIONS, length) for n in range(_DIRECTIONS) for length in _LENGTHS]
            + [(tau * n / _DIRECTIONS, length) for n in range(-3, 4) for length in _LONG_BALLS]
        )
        compile_kernels()

    def best(self, world: World, ball: Vec2, chosen: KickPlan | None) -> KickPlan | None:
        """None if the robot has no kick."""
        if not self._kicks:
            return None
        params, pose = self._params, world.pose
        mates = [mate for mate in world.teammates.values() if mate.number != world.game.keeper]
        places = [as_seen(world, mate) for mate in mates]
        aims = self._aims(world, ball, places, chosen)
        options = np.zeros((len(self._scatter), len(aims), width(Option)))
        options[:, :, :2] = aims
        for family, (aside, further) in enumerate(self._scatter):
            options[family, :, 2:4] = aside + 0.6 * params.tolerance + world.heading_sd / 2, further
        robots = [(place.x, place.y, 1.0) for place in places] + _opponents(world, ball, params.foresight)
        judge(
            as_row(self._situation(world, ball)),
            np.array(robots).reshape(-1, width(Robot)),
            options.reshape(-1, width(Option)),
        )

        # A row for each kick, and a column for each aim.
        around = np.abs(
            (aims[:, 0] - self._turns + self._spots - pose.position.angle_to(ball) + pi) % tau - pi
        )
        distance = pose.distance_to(ball)
        walking = max(distance - 0.2, 0.0) / world.robot.walk.forward
        seconds = (
            walking + self._windups + _ROUND_THE_BALL * np.maximum(around - min(distance - 0.2, 1.2), 0.0)
        )
        pressed = world.restart is None
        spare = max(world.nearest_opponent(ball) - 0.3, 0.0) / world.robot.walk.forward if pressed else 1e3
        worths = options[self._families, :, _WORTH] - params.time_cost * seconds
        worths -= params.pressure_cost * np.maximum(seconds - max(spare, walking), 0.0)
        worths[aims[:, 1] > self._ranges + 1e-6] = -np.inf
        if chosen is not None:
            worths[self._names.index(chosen.kick), -1] += params.loyalty * (2 if distance < 0.3 else 1)
        row, place = divmod(int(np.argmax(worths)), len(aims))
        direction, length = aims[place].tolist()
        target = ball + Vec2.polar(length, direction)
        receiver = int(options[self._families[row], place, _RECEIVER])
        shot = target.x > world.their_goal.x
        in_a_duel = spare < seconds[row, place] + 1.0 and distance < 0.6
        purpose = "shot" if shot else "pass" if receiver >= 0 else "duel" if in_a_duel else "dribble"
        return KickPlan(
            self._names[row], wrap(direction), min(length / self._kicks[row].range, 1.0),
            params.tolerance * (0.7 if shot else 1.0), target, purpose,
            mates[receiver].number if purpose == "pass" else None,
            float(seconds[row, place]), float(worths[row, place]),
        )  # fmt: skip

    def _aims(self, world: World, ball: Vec2, mates: list[Vec2], chosen: KickPlan | None) -> np.ndarray:
        """Rows of a direction and a length. The last is that of the chosen kick."""
        goal, half = world.their_goal, world.league.goals.width / 2
        lengths = [length for length in self._full_lengths if length > goal.distance_to(ball) - half]
        aims = [
            (ball.angle_to(Vec2(goal.x, share * half)), length)
            for share in _GOAL_POINTS
            for length in lengths
        ]
        places = [mate + Vec2(ahead, 0.0) for mate in mates for ahead in (0.0, 0.6)]
        aims += [(ball.angle_to(place), ball.distance_to(place)) for place in places]
        if chosen is not None:
            aims.append(
                (ball.angle_to(chosen.target), chosen.strength * world.robot.kicks[chosen.kick].range)
            )
        return np.concatenate([self._fan, aims]) if aims else self._fan

    def _situation(self, world: World, ball: Vec2) -> Situation:
        params, field = self._params, world.field
        unseen = params.unseen if len(world.game.their_penalized) < world.players - 1 else 60.0
        alone = not any(number != world.game.keeper for number in world.teammates)
        return Situation(
            ball.x, ball.y, field.length / 2, field.width / 2, world.league.goals.width / 2,
            world.league.ball.deceleration, 0.9 * world.robot.walk.forward, float(world.may_score),
            params.own_delay + (0.0 if world.may_score or alone else 8.0), params.keeper_reach,
            unseen, params.race, params.goal, params.caution,
            params.possession, params.progress, params.chance, params.danger, params.rebound, params.blocked,
        )  # fmt: skip


def _opponents(world: World, ball: Vec2, foresight: float) -> list[tuple[float, float, float]]:
    """The nearest walks at the ball until the kick. A keeper that it has not seen is in its goal."""
    goal, rows = world.their_goal, []
    seen = [each for each in world.obstacles if each.opponent]
    keeper = min(seen, key=lambda each: goal.distance_to(each.position), default=None)
    if keeper is None or goal.distance_to(keeper.position) > 1.2:
        keeper = None
        if world.game.their_keeper not in world.game.their_penalized and world.players > 1:
            rows.append((goal.x - 0.3, copysign(min(0.1 * abs(world.pose.y), 0.3), world.pose.y), -2.0))
    nearest = min(seen, key=lambda each: ball.distance_to(each.position), default=None)
    way = foresight * world.robot.walk.forward + min(
        max(world.pose.distance_to(ball) - _AT_THE_BALL, 0.0), 0.5
    )
    for each in seen:
        place, gap = each.position, ball.distance_to(each.position) - _AT_THE_BALL
        if each is nearest and each is not keeper and gap > 0 and world.restart is None:
            place += Vec2.polar(min(way, gap), place.angle_to(ball))
        rows.append((place.x, place.y, -2.0 if each is keeper else -1.0))
    return rows
