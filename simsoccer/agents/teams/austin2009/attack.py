"""Playing the ball: walk to it, look up, choose a kick, adjust, and kick."""

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.approach import Dribble, LineUp, circle_ball, known_ball, walk_to_ball
from simsoccer.agents.teams.austin2009.head import ScanField, TrackBall
from simsoccer.agents.teams.austin2009.kick_choice import choose_kick, choose_target
from simsoccer.agents.teams.austin2009.search import FindBall
from simsoccer.agents.teams.austin2009.task import Calls, Memory, Task
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import wrap

_AWAY = 0.2  # m more than `at_ball`, at which the ball has to be chased again
_BEHIND = 0.25  # rad off the line from the goal through the ball
_ALONE = 2.0  # m from the ball, beyond which an opponent does not hurry it
_CHOOSE_AGAIN = 1.0  # rad between the chosen kick and the target


class AttackBall(Task):
    def call(self, world: World) -> Calls:
        if world.sensors.motion in world.robot.kicks:
            self.why = "kicking"
            return (TrackBall,)
        if world.ball is None:
            self.why = "the ball is lost"
            return (FindBall,)
        if world.ball.distance < self.memory.params.at_ball:
            self.why = "at the ball"
            return (ChooseAndKick,)
        at_ball = any(isinstance(task, ChooseAndKick) for task in self.subtasks)
        if at_ball and world.ball.distance < self.memory.params.at_ball + _AWAY:
            return None
        self.why = "the ball is far"
        return (ChaseBall,)


class ChaseBall(Task):
    """It leaves the head to the agent, which watches the ball and glances at landmarks."""

    def act(self, world: World) -> Action:
        ball, approach = known_ball(world), self.memory.params.approach
        error = wrap(ball.position.angle_to(world.their_goal) - world.pose.theta - ball.bearing)
        if abs(error) < _BEHIND or world.nearest_opponent(ball.position) < ball.distance:
            return Action(walk_to_ball(world, approach))
        world.note("GoBehindBall", "no opponent is nearer to it")
        return Action(circle_ball(world, approach, error))


class ChooseAndKick(Task):
    def call(self, world: World) -> Calls:
        if world.time - self.began < self.memory.params.look_for:
            self.why = "looking up, to be sure of the goal's bearing"
            return (ScanField,)
        self.why = "it has looked round"
        return AlignAndKick, TrackBall


class AlignAndKick(Task):
    """A robot without kicks pushes the ball."""

    def __init__(self, memory: Memory, world: World) -> None:
        super().__init__(memory, world)
        self._line_up, self._push = LineUp(memory.params.approach), Dribble(memory.params.approach)
        self.target = world.their_goal
        if world.robot.kicks:
            self.target = choose_target(world, known_ball(world).position, kicking_off=memory.kicking_off)
        self.kick: str | None = None

    def call(self, world: World) -> Calls:
        ball, kicks = known_ball(world), world.robot.kicks
        direction = wrap(ball.position.angle_to(self.target) - world.pose.theta - ball.bearing)
        room = min(world.nearest_opponent(ball.position), _ALONE)
        spare = self.memory.params.patience * room
        if self.kick is None or abs(wrap(direction - kicks[self.kick].direction)) > _CHOOSE_AGAIN + spare:
            self.kick = choose_kick(kicks, direction, ball.local, spare)
        self.why = self.kick or "it has no kick"
        return None

    def act(self, world: World) -> Action:
        if self.kick is None:
            return self._push.tick(world, self.target)
        params, reach = self.memory.params, world.robot.kicks[self.kick].range
        shot = known_ball(world).position.distance_to(world.their_goal) < reach
        return self._line_up.tick(
            world, self.target, self.kick, params.close_aim if shot else params.loose_aim
        )
