"""What the guards of a strategy's automata can ask about the game."""

from math import pi
from typing import Annotated

from msgspec import Meta

from simsoccer.agents.automata.vocabulary import predicate, timeout
from simsoccer.agents.strategy.roles import ATTACKER, DEFENDER, field_players, is_for_keeper
from simsoccer.agents.world.model import World
from simsoccer.core.checking import Metres, Seconds
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.params import Params, param

_COMING = 0.3  # m/s
_Players = Annotated[int, Meta(ge=0)]


class FactParams(Params):
    attacker_bonus: float = param(
        0.25, unit="m", range=(0.0, 1.5), doc="The present attacker counts as this much closer to the ball."
    )
    wrong_side_cost: float = param(
        0.3, unit="m", range=(0.0, 1.5), doc="Added for standing between the ball and the far goal."
    )
    unseen_cost: float = param(0.5, unit="m", range=(0.0, 3.0), doc="Added for not seeing the ball.")
    close_to_goal: float = param(1.2, unit="m", range=(0.2, 4.0), doc="What `closeToGoal` means.")


class Facts:
    """The first four are those of the Uppsala Underdogs."""

    def __init__(self, params: FactParams) -> None:
        self.role = ""  # this robot's
        self._params = params

    @predicate
    def ball_visible(self, world: World) -> bool:
        return world.ball is not None

    @predicate
    def closest_to_ball(self, world: World) -> bool:
        """Among the field players. While the ball is lost, the attacker stays the closest."""
        ball, mates = world.ball_position, field_players(world)
        if world.holding:
            return True
        if ball is None:
            rivals = [mate.number for mate in mates if mate.role == ATTACKER]
            return world.number < min(rivals) and self.role == ATTACKER if rivals else True
        mine = self._way(world.pose, self.role, world.ball is not None, ball)
        if not world.teammates:  # With no radio it gives way to a team-mate that it sees at the ball.
            reach = min(0.45, world.pose.distance_to(ball) - 0.3)
            return all(each.opponent or each.position.distance_to(ball) > reach for each in world.obstacles)
        for mate in mates:
            theirs = self._way(mate.pose, mate.role, mate.ball is not None, ball)
            if (mate.role == ATTACKER) != (self.role == ATTACKER):
                # Records are old. An attacker has walked on since, and another may not yet know its luck.
                theirs += self._params.attacker_bonus * (-0.5 if mate.role == ATTACKER else 1.0)
            if (theirs, mate.number) < (mine, world.number):
                return False
        return True

    @predicate
    def close_to_goal(self, world: World) -> bool:
        return world.pose.distance_to(world.their_goal) < self._params.close_to_goal

    @predicate
    def closest_to_own_goal(self, world: World) -> bool:
        """Among the field players who do not attack."""
        goal = world.our_goal
        mine = goal.distance_to(world.pose) - 0.3 * (self.role == DEFENDER), world.number
        return all(
            mine < (goal.distance_to(mate.pose) - 0.3 * (mate.role == DEFENDER), mate.number)
            for mate in field_players(world)
            if mate.role != ATTACKER
        )

    @predicate
    def ball_known(self, world: World) -> bool:
        return world.ball_position is not None

    @predicate
    def ball_within(self, world: World, metres: Metres) -> bool:
        return world.ball is not None and world.ball.distance < metres

    @predicate
    def ball_coming(self, world: World) -> bool:
        return world.ball is not None and world.ball.velocity.x < -_COMING

    @predicate
    def ball_in_own_half(self, world: World) -> bool:
        return (ball := world.ball_position) is not None and ball.x < 0

    @predicate
    def keepers_ball(self, world: World) -> bool:
        """Whether the ball lies in the own penalty area, where this robot may not go."""
        return (ball := world.ball_position) is not None and not world.holding and is_for_keeper(world, ball)

    @predicate
    def holding_ball(self, world: World) -> bool:
        return world.holding

    @predicate
    def opponent_near_ball(self, world: World, metres: Metres = 0.45) -> bool:
        return (ball := world.ball_position) is not None and world.nearest_opponent(ball) < metres

    @predicate
    def is_goalkeeper(self, world: World) -> bool:
        return world.is_keeper

    @predicate
    def players_at_least(self, world: World, count: _Players) -> bool:
        """Counting itself and those that it hears."""
        return len(world.teammates) + 1 >= count

    @predicate
    def losing(self, world: World) -> bool:
        return world.game.our_score < world.game.their_score

    @predicate
    def last_seconds(self, world: World, seconds: Seconds) -> bool:
        return world.game.half == 2 and world.game.seconds_left <= seconds

    @timeout
    def time_to_ball(self, world: World) -> float:
        return world.pose.distance_to(world.ball_position or world.pose) / world.robot.walk.forward

    def _way(self, pose: Pose, role: str, sees: bool, ball: Vec2) -> float:
        """The distance to the ball, in metres, with bonus and costs."""
        params = self._params
        way = pose.distance_to(ball) - params.attacker_bonus * (role == ATTACKER)
        turn = abs(pose.position.angle_to(ball)) / pi
        return way + params.wrong_side_cost * turn + params.unseen_cost * (not sees)
