"""The attacker's state machine."""

from math import copysign, radians

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import ApproachParams, GrabBall, KickBall, KickTowards
from simsoccer.agents.skills.carry import HoldTimer
from simsoccer.agents.skills.gaze import LookAround, look_at
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.skills.walking import WalkTo, outside_own_area, steer
from simsoccer.agents.teams.austin2003.global_map import GlobalMap
from simsoccer.agents.teams.austin2003.kick_choice import KickChoiceParams, Plan, choose_kick
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head, Walk
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.params import Params, group, param
from simsoccer.core.robot import RELEASE

HEAD_SCAN, TURNING, TO_UNSEEN, TO_SEEN = (
    "HeadScanForBall",
    "TurningForBall",
    "WalkingToUnseenBall",
    "WalkingToSeenBall",
)
PINCH, KICKING, RECOVER, STOPPED = "ChinPinchTurn", "Kicking", "RecoverFromKick", "StoppedToSeeBall"
_SPARE = 0.25  # s before the limit on holding
_LOW, _HIGH = radians(-40), radians(-12)  # the two layers of the scan


class AttackerParams(Params):
    approach: ApproachParams = group(ApproachParams)
    kicks: KickChoiceParams = group(KickChoiceParams)
    scan_for: float = param(1.4, unit="s", range=(0.2, 6.0), doc="Time of the head scan before it turns.")
    aim_tolerance: float = param(
        0.1, unit="rad", range=(0.02, 0.5), doc="Error in aim at which the turn ends."
    )


class Attacker:
    def __init__(self, params: AttackerParams, global_map: GlobalMap) -> None:
        self.state = HEAD_SCAN
        self._params, self._map = params, global_map
        self._entered = self._last_tick = self._planned = -1e9
        self._hold = HoldTimer()
        self._turned = 0.0  # rad, by odometry, in this state
        self._plan: Plan | None = None
        self._kicks: Repertoire | None = None
        self._grab, self._kick, self._line_up = (
            GrabBall(params.approach),
            KickBall(params.approach),
            KickTowards(params.approach),
        )
        self._walk_to, self._look_around = WalkTo(), LookAround()

    def tick(self, world: World) -> Action:
        state = self._next_state(world)
        if state != self.state or world.time - self._last_tick > 0.5:
            self.state, self._entered, self._turned = state, world.time, 0.0
        if world.holding:
            self._hold.tick(world.time)
        self._last_tick = world.time
        self._turned += world.sensors.odometry.theta
        world.note("Attacker", state)
        if world.ball is not None and state in (TO_SEEN, PINCH):
            return self._play_ball(world, world.ball)
        return self._look_for_ball(world, state)

    def _next_state(self, world: World) -> str:
        lasted = world.time - self._entered
        if world.sensors.motion in world.robot.kicks:
            return KICKING
        if self.state == KICKING:
            return RECOVER  # The tracker has moved the ball to where that kick sends it.
        if world.ball is not None:
            return PINCH if world.holding else TO_SEEN
        if world.percepts.ball is not None or (self.state == STOPPED and lasted < 0.15):
            return STOPPED
        told = self._map.ball
        if told is not None and world.team_ball is not None and world.pose.distance_to(told.position) > 0.4:
            return TO_UNSEEN
        if self.state in (TURNING, STOPPED) or (self.state == HEAD_SCAN and lasted > self._params.scan_for):
            return TURNING
        return HEAD_SCAN

    def _look_for_ball(self, world: World, state: str) -> Action:
        last, lasted = world.last_ball, world.time - self._entered
        if state == STOPPED:
            glimpse = world.percepts.ball
            return Action(
                head=look_at(world, glimpse.position)
                if glimpse
                else Head(world.sensors.head_pan, world.sensors.head_tilt)
            )
        if state == TO_UNSEEN and self._map.ball is not None:
            place = self._map.ball.position
            walk = self._walk_to.tick(
                world, outside_own_area(world, place), world.pose.position.angle_to(place)
            ).walk
            return Action(walk, self._look_around.tick(world, world.pose.bearing_to(place), 0.7, _HIGH))
        if state == HEAD_SCAN:
            near = last is not None and last.distance < 0.4 and lasted < self._params.scan_for / 2
            return Action(
                Walk(-float(near)), self._look_around.tick(world, width=1.2, tilt=_LOW if near else _HIGH)
            )
        if state != TURNING:
            return STAND_STILL
        if abs(self._turned) > 7 and lasted % 12 < 6:  # The report only turns, and waits to be told.
            post = Vec2(copysign(world.field.length / 4, lasted % 24 - 12), 0.0)
            return Action(self._walk_to.tick(world, post).walk, self._look_around.tick(world))
        side = 1.0 if last is None else copysign(1.0, last.bearing if lasted < 0.1 else self._turned)
        return Action(Walk(turn=side * min(2.0, world.robot.walk.turn)), Head(0.0, 1.4 * _HIGH))

    def _play_ball(self, world: World, ball: BallEstimate) -> Action:
        kicks = self._kicks = self._kicks or Repertoire(world.robot)
        just_pinched = self.state == PINCH and self._entered == world.time
        stale = self.state == TO_SEEN and world.time - self._planned > (0.3 if ball.distance > 0.3 else 1.0)
        if self._plan is None or just_pinched or stale:
            crowded = self._map.opponents_within(ball.position, self._params.kicks.opponent_near) > 0
            self._plan, self._planned = (
                choose_kick(world, ball, kicks, crowded, self._params.kicks),
                world.time,
            )
        plan = self._plan
        world.note("DetermineAndSetKick", plan.why)
        if self.state == PINCH:
            return self._pinch_turn(world, plan)
        if plan.turn is None and plan.kick is not None:
            return self._kick.tick(world, plan.kick)
        return self._grab.tick(world) if kicks.can_grab else self._line_up.tick(world, plan.target)

    def _pinch_turn(self, world: World, plan: Plan) -> Action:
        if plan.turn is None or plan.kick is None:
            return Action(motion=plan.kick or RELEASE)
        left = plan.turn - self._turned
        aimed = wrap(world.pose.bearing_to(plan.target) - world.robot.kicks[plan.kick].direction)
        if abs(wrap(aimed - left)) < 0.6 and abs(left) < 2.0:  # Localization says when to stop.
            left = aimed
        turning = abs(world.sensors.odometry.theta) / world.league.tick
        # The ball stays held until the kick meets it, so late in a turn only a quick kick will do.
        kicks, limit = world.robot.kicks, world.league.rules.penalties.holding_seconds
        time_left = limit - _SPARE - self._hold.seconds
        alike = [name for name in kicks if abs(kicks[name].direction - kicks[plan.kick].direction) < 0.1]
        quickest = min(alike, key=lambda name: kicks[name].window[0])
        if kicks[quickest].window[0] > time_left:
            return Action(motion=quickest if abs(left) < 1.2 else RELEASE)
        if abs(left) < self._params.aim_tolerance and turning < 0.7:
            return Action(motion=plan.kick if kicks[plan.kick].window[0] <= time_left else quickest)
        return Action(steer(world, 0.0, 0.0, 1.3 * left))
