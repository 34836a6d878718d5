"""The attacker: a decision tree for each zone of the field picks how to play the ball."""

from math import copysign, degrees, radians

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import (
    ApproachParams,
    Dribble,
    GrabBall,
    KickBall,
    KickTowards,
    is_barred,
)
from simsoccer.agents.skills.carry import CarryParams, TurnAndShoot
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.teams.unsw2006.obstacle_grid import ObstacleGrid
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, group, param
from simsoccer.core.robot import GRAB

_DRIBBLE = "dribble"
_COMMITTED = 0.3  # m from the ball, within which the choice stands


class AttackerParams(Params):
    approach: ApproachParams = group(ApproachParams)
    carry: CarryParams = group(CarryParams)
    defensive_zone: float = param(0.4, range=(0.0, 1.0), doc="Share of the field's length that is defensive.")
    offensive_zone: float = param(0.6, range=(0.0, 1.0), doc="Share from which on it is offensive.")
    edge: float = param(0.25, unit="m", range=(0.0, 0.8), doc="Width of the strips along the side lines.")
    contested: float = param(
        0.45, unit="m", range=(0.0, 1.5), doc="An opponent this near the ball contests it."
    )
    dribble_deg: float = param(
        20.0, unit="deg", range=(0.0, 60.0), doc="Error in heading up to which it may dribble."
    )


class Attacker:
    """Run it while the robot has `world.ball`."""

    def __init__(self, params: AttackerParams, grid: ObstacleGrid) -> None:
        self.params, self.grid = params, grid
        self._grab, self._kick = GrabBall(params.approach), KickBall(params.approach)
        self._dribble, self._kick_towards = Dribble(params.approach), KickTowards(params.approach)
        self._turn_and_shoot = TurnAndShoot(params.carry)
        self._kicks: Repertoire | None = None
        self._choice, self._why, self._chosen_at = GRAB, "", -1e9

    def tick(self, world: World) -> Action:
        ball, kicks = world.ball, self._kicks or Repertoire(world.robot)
        self._kicks = kicks
        if world.holding:
            target = self.target(world, world.pose.position)
            world.note("Attacker", "it holds the ball")
            if target is world.their_goal:
                return self._turn_and_shoot.tick(world)
            return self._turn_and_shoot.tick(world, target)
        if ball is None or world.sensors.motion in world.robot.kicks:
            world.note("Attacker", "kicking")
            return STAND_STILL
        if is_barred(world, ball):
            world.note("Attacker", "in a shoot-out it may not touch the ball in the area")
            return STAND_STILL
        if world.time - self._chosen_at > (0.2 if ball.distance > _COMMITTED else 1.5):
            self._chosen_at = world.time
            self._choice, self._why = self.choose(world, ball, kicks)
        world.note("Attacker", self._why)
        if self._choice == _DRIBBLE:
            return self._dribble.tick(world, self.target(world, ball.position))
        if self._choice != GRAB:
            return self._kick.tick(world, self._choice)
        if kicks.can_grab:
            return self._grab.tick(world)
        return self._kick_towards.tick(world, self.target(world, ball.position))

    def target(self, world: World, ball: Vec2) -> Vec2:
        """The goal; but from a far corner, where the goal is a slit, the space before it."""
        goal = world.their_goal
        if abs(ball.y) - world.league.goals.width / 2 > 2.5 * (goal.x - ball.x) and abs(ball.y) > 0.6:
            return Vec2(goal.x - 0.55, 0.0)
        return goal

    def choose(self, world: World, ball: BallEstimate, kicks: Repertoire) -> tuple[str, str]:
        """A kick's name, "grab" or "dribble", and the reason."""
        params, place = self.params, ball.position
        turn = wrap(place.angle_to(self.target(world, place)) - world.pose.theta - ball.bearing)
        off, progress = degrees(abs(turn)), place.x / world.field.length + 0.5
        contested = self.grid.is_taken(place, params.contested)
        paw = kicks.towards(copysign(radians(65), turn), radians(25))
        head = kicks.towards(copysign(radians(35), turn), radians(15))
        if world.game.shootout:
            return GRAB, "a penalty kick"
        if abs(place.y) > world.field.width / 2 - params.edge and progress < 0.85:
            inwards = -copysign(1.0, place.y) * turn > 0  # A kick towards the target also leaves the line.
            if paw and inwards and 35 <= off < 70:
                return paw, "on the edge: a paw kick sends it in and upfield"
            return GRAB, "on the edge: any other kick could put it out"
        if progress < params.defensive_zone:
            if paw and 45 <= off < 70:
                return paw, "defensive zone: a paw kick sends it upfield"
            if head and 20 <= off < 45:
                return head, "defensive zone: a head kick sends it upfield"
            if off < params.dribble_deg and contested:
                return kicks.forward or _DRIBBLE, "defensive zone: it already faces upfield"
            return GRAB, "defensive zone: no quick kick fits"
        if progress < params.offensive_zone:
            if paw and contested and 45 <= off < 110:
                return paw, "midfield: contested, and a paw kick fits"
            if head and contested and 20 <= off < 45:
                return head, "midfield: contested, and a head kick fits"
            if contested and off < params.dribble_deg:
                return kicks.forward or _DRIBBLE, "midfield: contested, and it faces the goal"
            return GRAB, "midfield: there is time to grab"
        if paw and self.target(world, place) is not world.their_goal and 30 <= off < 75:
            return paw, "in the corner: a paw kick centres it"
        before_goal = (
            world.their_goal.x - place.x < 0.25 and abs(place.y) < world.league.goals.width / 2 - 0.08
        )
        if before_goal and abs(wrap(world.pose.theta + ball.bearing)) < radians(45):
            return _DRIBBLE, "on the goal line: walk it in"
        return GRAB, "offensive zone: grab, to aim"
