"""Where those who are not on the ball stand: in open play, and at each restart, for and against.

Each function gives a place for each role, the most needed first.
"""

from math import copysign

from simsoccer.agents.skills.restarts import SAFETY
from simsoccer.agents.world.game import Restart
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.params import Params, param

Places = dict[str, Vec2]
STRIKER = "striker"  # It is on the ball, or takes the kick.
_AT_THE_GATES = 2.2  # m from our goal, within which the ball matters more than any opponent
_WALL_GAP = 0.36  # m between two in a wall


class FormationParams(Params):
    defender_share: float = param(
        0.42, range=(0.2, 0.8), doc="How far the defender stands from the goal towards the ball."
    )
    defender_limit: float = param(
        -1.53, unit="m", range=(-3.0, 0.5), doc="The x beyond which it does not follow."
    )
    support_behind: float = param(
        1.08, unit="m", range=(0.6, 2.5), doc="How far behind the ball the midfielder waits."
    )
    forward_ahead: float = param(
        2.28, unit="m", range=(0.8, 3.5), doc="How far ahead of the ball a forward waits."
    )
    forward_wide: float = param(1.15, unit="m", range=(0.3, 2.4), doc="How far from the long axis it waits.")
    forward_limit: float = param(
        0.964, unit="m", range=(0.6, 2.5), doc="How near to their goal line it goes."
    )
    forward_back: float = param(
        1.76, unit="m", range=(-1.0, 3.0), doc="The x behind which it does not follow."
    )
    cover: float = param(
        0.5,
        unit="m",
        range=(0.0, 1.5),
        doc="How much nearer to our goal than any opponent the defender stays.",
    )
    mark_within: float = param(
        3.6, unit="m", range=(0.0, 6.0), doc="An opponent this near to our goal is marked."
    )


class Formation:
    def __init__(self, params: FormationParams) -> None:
        self._params = params
        self._side = 1.0  # of the field on which the ball has been lately

    def places(self, world: World, ball: Vec2) -> Places:
        self._side = copysign(1.0, ball.y) if abs(ball.y) > 0.6 else self._side
        restart = world.restart
        if restart is None:
            places = self.open_play(world, ball)
        elif restart.kind == "kickoff":
            return self.kickoff(world, bool(restart.ours))
        elif restart.kind == "penalty_kick":
            return self.penalty_kick(world, restart)
        else:
            places = (
                self.our_free_kick(world, restart, ball)
                if restart.ours
                else self.their_free_kick(world, ball)
            )
        return {role: _playable(world, place) for role, place in places.items()}

    def refined(self, world: World, role: str, place: Vec2, ball: Vec2) -> Vec2:
        """A robot's own place, moved for the opponents that it knows. Roles are shared out before that."""
        restart = world.restart
        if restart is not None and restart.kind in ("kickoff", "penalty_kick"):
            return place
        attacking = bool(restart.ours) if restart else ball.x > 0.2 * world.their_goal.x
        if role in ("forward", "winger") or (role == "midfielder" and restart and restart.ours):
            place = self._free(world, ball, place)
        elif role == "defender" and self._params.cover:
            place = self._cover(world, ball, place)
        elif role == ("back" if len(world.teammates) > 4 else "midfielder") and not attacking:
            place = self._to_mark(world, ball) or place
        return _playable(
            world, place if restart is None or restart.ours else _outside(world, ball, place, 0.0)
        )

    def open_play(self, world: World, ball: Vec2) -> Places:
        params, goal, side, end = self._params, world.our_goal, self._side, world.their_goal.x
        to_ball = ball - goal
        defender = goal + to_ball * max(params.defender_share, min(1.1 / max(to_ball.length, 0.1), 0.8))
        defender = Vec2(min(defender.x, params.defender_limit * end / 4.5), defender.y - 0.15 * side)
        ahead = min(
            max(ball.x + params.forward_ahead, params.forward_back * end / 4.5), end - params.forward_limit
        )
        behind = ball + Vec2.polar(params.support_behind, ball.angle_to(goal)) + Vec2(0.0, -0.55 * side)
        if ball.x < -0.55 * end:  # There is no room behind the ball.
            behind = Vec2(ball.x + 0.5, ball.y - 1.2 * side)
        return {
            "defender": defender,
            "forward": Vec2(ahead, -side * params.forward_wide + 0.3 * ball.y),
            "midfielder": behind,
            "back": Vec2(defender.x + 0.5, defender.y - 1.3 * side),
            "winger": Vec2(max(ahead - 0.9, ball.x - 0.3), side * 1.6 - 0.45 * ball.y),
        }

    def our_free_kick(self, world: World, restart: Restart, ball: Vec2) -> Places:
        """The first kick cannot score, so a receiver waits where the second can."""
        places, end, side = self.open_play(world, ball), world.their_goal.x, self._side
        if restart.kind == "corner_kick":
            near, far = Vec2(end - 1.3, 0.9 * side), Vec2(end - 1.9, -0.5 * side)
        elif restart.kind == "goal_kick":
            near, far = Vec2(-0.45 * end, 1.9 * side), Vec2(0.0, 0.3 * side)
        else:
            near, far = Vec2(min(ball.x + 1.0, end - 1.6), ball.y - 1.6 * side), places["forward"]
        if len(world.teammates) > 3:
            return places | {"forward": far, "midfielder": near}
        return {"forward": near, "defender": places["defender"], "midfielder": far}

    def their_free_kick(self, world: World, ball: Vec2) -> Places:
        """A wall just outside the circle, of two if the ball is near our goal. The others cover and mark."""
        rules, places = world.league.rules.set_plays, self.open_play(world, ball)
        assert rules is not None
        radius = rules.distance + SAFETY + 0.1
        line = Pose(ball.x, ball.y, ball.angle_to(world.our_goal + Vec2(0.7, 0.0)))
        wall = {STRIKER: line.to_field(Vec2(radius, 0.0))}
        if ball.x < -0.3 * world.their_goal.x and abs(ball.y) < world.field.width / 2 - 0.2:
            wall["wall"] = line.to_field(Vec2(radius, copysign(_WALL_GAP, ball.y)))
        return wall | {role: _outside(world, ball, place, 0.5) for role, place in places.items()}

    def kickoff(self, world: World, ours: bool) -> Places:
        end, circle = world.their_goal.x, world.field.circle_radius
        half, line = world.field.width / 2, -0.2 - SAFETY
        first = Vec2(-0.42, 0.0) if ours else Vec2(-circle - 0.2 - SAFETY, 0.0)
        return {
            STRIKER: first,
            "forward": Vec2(line, 0.45 * half),
            "defender": Vec2(-0.6 * end, 0.1 * half),
            "midfielder": Vec2(line, -0.45 * half) if ours else Vec2(-0.35 * end, -0.3 * half),
            "back": Vec2(-0.5 * end, -0.45 * half),
            "winger": Vec2(-0.3 * end, 0.4 * half) if ours else Vec2(line, -0.55 * half),
        }

    def penalty_kick(self, world: World, restart: Restart) -> Places:
        """Round the penalty area, for the rebound."""
        field, sign = world.field, 1.0 if restart.ours else -1.0
        edge = sign * (field.length / 2 - field.penalty_area_depth - 0.2 - SAFETY)
        mark = restart.spot or Vec2(0.0, 0.0)
        return {
            STRIKER: mark - Vec2(0.45, 0.0) if restart.ours else Vec2(edge, 0.45),
            "defender": Vec2(-0.3 * world.their_goal.x, 0.0) if restart.ours else Vec2(edge, -0.45),
            "forward": Vec2(edge, 0.9) if restart.ours else Vec2(0.0, 0.5),
            "midfielder": Vec2(edge, -1.1),
            "back": Vec2(-0.4 * world.their_goal.x, 1.0) if restart.ours else Vec2(edge, 1.3),
            "winger": Vec2(sign * 0.3 * world.their_goal.x, -1.2),
        }

    def _cover(self, world: World, ball: Vec2, place: Vec2) -> Vec2:
        """On the goal's side of an opponent that waits behind the defender for a pass."""
        goal, cover = world.our_goal, self._params.cover
        deepest = _deepest_opponent(world, ball)
        if (
            deepest is None
            or goal.distance_to(ball) < _AT_THE_GATES
            or goal.distance_to(deepest) > goal.distance_to(place) + cover
        ):
            return place
        return (
            deepest
            + Vec2.polar(cover, deepest.angle_to(goal))
            + Vec2.polar(cover / 2, deepest.angle_to(ball))
        )

    def _to_mark(self, world: World, ball: Vec2) -> Vec2 | None:
        """A place on the goal's side of the most dangerous opponent that is not at the ball."""
        goal = world.our_goal
        nearest = _deepest_opponent(world, ball)
        if nearest is None or goal.distance_to(nearest) > self._params.mark_within:
            return None
        return nearest + Vec2.polar(0.45, nearest.angle_to(goal)) + Vec2.polar(0.25, nearest.angle_to(ball))

    def _free(self, world: World, ball: Vec2, place: Vec2) -> Vec2:
        """Moved aside if an opponent stands in the way of a pass to it."""
        lane = Pose(ball.x, ball.y, ball.angle_to(place))
        length = ball.distance_to(place)
        for each in world.obstacles:
            if (
                each.opponent
                and 0.6 < (at := lane.to_local(each.position)).x < length + 0.5
                and abs(at.y) < 0.45
            ):
                return lane.to_field(Vec2(length, at.y - copysign(0.8, at.y)))
        return place


def _outside(world: World, ball: Vec2, place: Vec2, more: float) -> Vec2:
    """Of the circle round a free kick, by `more` metres."""
    rules = world.league.rules.set_plays
    radius = (rules.distance if rules else 0.0) + SAFETY + more
    return place if place.distance_to(ball) > radius else ball + Vec2.polar(radius, ball.angle_to(place))


def _deepest_opponent(world: World, ball: Vec2) -> Vec2 | None:
    """Of those that are not at the ball, the one nearest to our goal."""
    waiting = [
        each.position for each in world.obstacles if each.opponent and each.position.distance_to(ball) > 1.0
    ]
    return min(waiting, key=world.our_goal.distance_to, default=None)


def _playable(world: World, place: Vec2) -> Vec2:
    """On the field, and outside the own goal area, which holds only a few."""
    field = world.field
    x, y = (
        clamp(place.x, 0.3 - field.length / 2, field.length / 2 - 0.3),
        clamp(place.y, 0.2 - field.width / 2, field.width / 2 - 0.2),
    )
    if field.in_goal_area(x, y, -1, 0.3):
        x = (field.goal_area_depth or field.penalty_area_depth) + 0.3 - field.length / 2
    return Vec2(x, y)
