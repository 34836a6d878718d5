"""The keeper, which steers by the two goals. Its believed pose only says whether it starts in its goal."""

from math import radians, tan

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.gaze import HORIZON_TILT, LookAround, look_at
from simsoccer.agents.skills.keeper import KeeperParams
from simsoccer.agents.skills.walking import steer
from simsoccer.agents.teams.cmu1999.goals import goal_in_view
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head, Walk

WATCHING, CHASING, SEEKING, RETURNING, ENTERING, FACING = (
    "watching", "running at the ball", "turning until it sees its goal", "running at its goal",
    "its goal fills the view", "turning until it sees the other goal",
)  # fmt: skip
_AHEAD = Head(0.0, HORIZON_TILT)


class SightKeeper:
    def __init__(self, params: KeeperParams) -> None:
        self.state = WATCHING
        self._depth = params.depth
        self._look_around = LookAround()
        self._walked = 0.0  # m, or rad when turning, by odometry, in this state
        self._last_tick = -1e9

    def tick(self, world: World) -> Action:
        if world.time - self._last_tick > 1:  # After a kick-off it is in its goal, and after a penalty not.
            self.state = WATCHING if world.pose.distance_to(world.our_goal) < 1 else SEEKING
        self._last_tick, step = world.time, world.sensors.odometry
        self._walked += abs(step.theta) if self.state in (SEEKING, FACING) else step.x
        if (state := self._next_state(world)) != self.state:
            self.state, self._walked = state, 0.0
        world.note("Keeper", state)
        ball, own, turn = world.ball, goal_in_view(world, -1), min(world.robot.walk.turn, 1.2)
        if state == CHASING and ball is not None:
            return Action(steer(world, ball.bearing, 1.0, ball.bearing), look_at(world, ball.local))
        if state in (RETURNING, ENTERING):
            bearing = own.middle if own is not None and state == RETURNING else 0.0
            return Action(steer(world, bearing, 1.0, bearing / 2), _AHEAD)
        if state in (SEEKING, FACING):
            return Action(Walk(turn=turn), _AHEAD)
        return Action(head=self._look_around.tick(world)) if ball is None else STAND_STILL

    def _next_state(self, world: World) -> str:
        state, ball, reach = self.state, world.ball, 1.4 * world.field.penalty_area_depth
        view = radians(world.robot.camera.view_deg[0])
        if state == WATCHING:
            return (
                CHASING if ball is not None and ball.distance < reach and abs(ball.bearing) < 1.3 else state
            )
        if state == CHASING:
            return SEEKING if ball is None or ball.age > 0.3 or self._walked > reach else state
        if state == FACING:
            other = goal_in_view(world, 1)
            return WATCHING if (other is not None and other.middle < 0.15) or self._walked > 3.8 else state
        if state == ENTERING:
            fills_from = world.league.goals.width / 2 / tan(0.4 * view)
            blocked = world.sensors.left_paw or world.sensors.right_paw
            return FACING if self._walked > fills_from - self._depth or blocked else state
        own = goal_in_view(world, -1)
        if own is not None:
            self._walked = 0.0
            return ENTERING if own.width > 0.8 * view and abs(own.middle) < 0.15 else RETURNING
        if state == SEEKING and self._walked > 7:  # It may stand in the goal, or beside it.
            return FACING
        return SEEKING if self._walked > 0.15 else state
