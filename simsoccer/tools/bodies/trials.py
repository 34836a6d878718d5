"""One robot and a ball on bare carpet, with no agent and no referee. Each trial follows from its seed."""

from collections.abc import Callable
from math import hypot, pi
from typing import Literal, NamedTuple

from simsoccer.core.command import REST, STAND, Command, Head, Walk
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.ground_truth import RobotState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.robot import GET_UP, GRAB, Area, RobotModel
from simsoccer.core.robot_files import PhysicsMode
from simsoccer.physics.backends import make_physics

Lying = Literal["left", "right", "back"]

_START = Pose(0.0, 100.0)  # far from every wall, goal and beacon
_ASIDE, _STILL = Vec2(0.0, -100.0), Vec2(0.0, 0.0)
_RUN_UP = 1.5  # s of walking that do not count
_WELL_PLACED = 0.01  # m inside a motion's area
_ARRIVAL = 0.6  # of the top speed, at most, with which it walks up to the ball
_SHOT_FROM, _SHOT_SPEED = 0.6, (0.8, 1.3)  # m and m/s, of a ball to be blocked
_AT_THE_BALL = Head(0.0, -0.8)


class Walked(NamedTuple):
    velocity: Walk  # on average, in the robot's frame
    progress: float  # m/s along its first heading
    drift: float  # m between where it ended and where its legs had it, for each metre of their way
    fell: bool


class Kicked(NamedTuple):
    way: Vec2  # m that the ball rolls, in the frame in which the robot began
    touched_at: float | None  # s into the motion
    upright: bool  # afterwards


class Bench:
    """`watcher` gets every state, in which the robot is the only one."""

    def __init__(
        self,
        league: League,
        model: RobotModel,
        physics: PhysicsMode,
        seed: int,
        watcher: Callable[[WorldState], None] | None = None,
    ) -> None:
        self._league, self._model, self._watcher = league, model, watcher
        self._random = stream(seed, "bench")
        self.physics = make_physics(physics, league, [Player("home", 1)], [model], seed)
        self.physics.place_robot(0, _START)
        self.physics.place_ball(_ASIDE, _STILL)
        self._world = self.physics.state()

    def walk(self, request: Walk, seconds: float) -> Walked:
        command = Command(request)
        self._run(command, _RUN_UP)
        start = reckoned = self._robot.pose
        forward = left = turn = way = 0.0
        fell, tick, ticks = False, self._league.tick, self._ticks(seconds)
        for _ in range(ticks):
            before = self._robot.pose
            self._step(command)
            now = self._robot
            moved = before.to_local(now.pose)
            forward, left, turn = forward + moved.x, left + moved.y, turn + wrap(now.theta - before.theta)
            reckoned = reckoned.moved(Pose(now.forward * tick, now.left * tick, now.turn * tick))
            way, fell = way + hypot(now.forward, now.left) * tick, fell or bool(now.fallen)
        seconds, drift = ticks * tick, reckoned.distance_to(self._robot.pose) / way if way else 0.0
        progress = start.to_local(self._robot.pose).x / seconds
        return Walked(Walk(forward / seconds, left / seconds, turn / seconds), progress, drift, fell)

    def kick(self, name: str) -> Kicked | None:
        """None if it needs a grab, and that failed."""
        kick = self._model.kicks[name]
        if not kick.needs_grab:
            self._walk_up(kick.area, 1.3 * self._model.walk.lag)
        elif not self._grabbed() or not self._carried(0.5):
            return None
        else:
            self._run(REST, 0.2)
        facing, ball, touched_at = self._robot.theta, self._world.ball.position, None
        self._step(Command(motion=name))
        while self._robot.motion is not None:
            touched_at = self._robot.motion_time if self._world.touches else touched_at
            self._step(REST)
        self._run(REST, 0.3)
        way = (self._resting_place() - ball).rotated(-facing)
        return Kicked(way, touched_at, not self._robot.fallen)

    def hold(self, seconds: float) -> float | None:
        """For how long it keeps the ball while it turns and steps at random. None if the grab fails."""
        if not self._grabbed():
            return None
        held, turns = 0.0, max(1, round(seconds / 0.6))
        while held < seconds - 1e-9 and self._carried(seconds / turns):
            held += seconds / turns
        return held

    def block(self, name: str) -> bool:
        """Whether a shot at some place along the spread legs stays before the robot's tail."""
        block, random = self._model.blocks[name], self._random
        (_, right), (_, left) = block.legs
        self._run(REST, 0.3)
        pose = self._robot.pose
        self._step(Command(motion=name))
        self._run(REST, max(block.window[0] - 0.3, 0.0))
        shot = pose.moved(Pose(_SHOT_FROM, random.uniform(right, left))).position
        self.physics.place_ball(shot, Vec2.polar(random.uniform(*_SHOT_SPEED), pose.theta + pi))
        self._finish_motion()
        return pose.to_local(self._resting_place()).x > -self._model.body.radius and not self._robot.fallen

    def get_up(self, lying: Lying) -> bool:
        """Whether it stands after one try."""
        side = 1 if lying == "left" or (lying == "back" and self._random.random() < 0.5) else -1
        self.physics.knock_over(0, side, back=lying == "back")
        glance = Head(self._random.uniform(-1.2, 1.2), self._random.uniform(-0.8, 0.1))
        self._run(Command(head=glance), self._random.uniform(0.3, 0.8))
        self._step(Command(head=glance, motion=GET_UP))
        self._finish_motion()
        self._run(REST, 0.4)
        return not self._robot.fallen

    @property
    def _robot(self) -> RobotState:
        return self._world.robots[0]

    def _walk_up(self, area: Area, coasting: float) -> Walk:
        """Arrive at some speed, with the ball where `coasting` seconds more will have it in the area."""
        random = self._random
        walk = Walk(max(random.uniform(-0.3, 1), 0.0) * _ARRIVAL * self._model.walk.forward)
        self._run(Command(walk, _AT_THE_BALL), 0.5)
        x, y = (random.uniform(*_inside(span)) for span in (area.x, area.y))
        self.physics.place_ball(self._robot.pose.moved(Pose(x + coasting * walk.forward, y)).position, _STILL)
        self._world = self.physics.state()
        return walk

    def _grabbed(self) -> bool:
        grab = self._model.grab
        if grab is None:
            return False
        walk = self._walk_up(grab.area, grab.window[0])
        self._step(Command(walk, motion=GRAB))
        self._finish_motion(walk)
        return self._world.ball.holder is not None

    def _carried(self, seconds: float) -> bool:
        """Mostly turning, as a robot does that aims."""
        top, (forward, left, turn) = self._model.walk, self._random.uniform(-1, 1, 3).tolist()
        walk = Walk(top.forward * max(forward, -0.4), top.sideways * left, top.turn * turn * 2)
        self._run(Command(walk if self._random.random() < 0.5 else Walk(turn=walk.turn)), seconds)
        return self._world.ball.holder is not None

    def _resting_place(self) -> Vec2:
        """Of the ball, which is by now rolling freely."""
        ball = self._world.ball
        seconds = hypot(ball.vx, ball.vy) / self._league.ball.deceleration
        return ball.position + Vec2(ball.vx, ball.vy) * (seconds / 2)

    def _finish_motion(self, walk: Walk = STAND) -> None:
        while self._robot.motion is not None:
            self._step(Command(walk))

    def _run(self, command: Command, seconds: float) -> None:
        for _ in range(self._ticks(seconds)):
            self._step(command)

    def _step(self, command: Command) -> None:
        self._world = self.physics.step((command,))
        if self._watcher is not None:
            self._watcher(self._world)

    def _ticks(self, seconds: float) -> int:
        return round(seconds / self._league.tick)


def _inside(span: tuple[float, float]) -> tuple[float, float]:
    margin = min(_WELL_PLACED, (span[1] - span[0]) / 2)
    return span[0] + margin, span[1] - margin
