"""A field with a few robots on it, for tests of physics."""

from msgspec.structs import replace

from simsoccer.core.command import REST, Command, Walk
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot import GRAB
from simsoccer.core.robot_files import load_robot
from simsoccer.physics.planar import PlanarPhysics

LEAGUE = load_league("aibo2006")
ERS7 = load_robot("ers7")
TICK, RADIUS = LEAGUE.tick, LEAGUE.ball.radius
# For tests in which chance is not the subject.
STEADY = replace(
    ERS7,
    walk=replace(ERS7.walk, slip=0.0),
    falls=replace(ERS7.falls, rate=0.0),
    grab=replace(ERS7.grab, fumbled=0.0),
    kicks={name: replace(kick, fluffed=0.0) for name, kick in ERS7.kicks.items()},
)
ORIGIN, STILL, ASIDE = Pose(0.0, 0.0), Vec2(0.0, 0.0), Vec2(-2.0, 1.6)


def walk(forward=0.0, left=0.0, turn=0.0):
    return Command(walk=Walk(forward, left, turn))


def do(motion):
    return Command(motion=motion)


def inside(pose, point, model=ERS7):
    """Whether `point` is within the trunk of a robot at `pose`."""
    local, outline = pose.to_local(point), model.body.outline
    return all(
        (bx - ax) * (local.y - ay) - (by - ay) * (local.x - ax) > 0
        for (ax, ay), (bx, by) in zip(outline, outline[1:] + outline[:1], strict=True)
    )


class Pitch:
    """Robots play for home and away in turn."""

    def __init__(self, *poses, ball=ASIDE, model=STEADY, seed=0, league=LEAGUE):
        players = [Player(("home", "away")[index % 2], index // 2 + 1) for index in range(len(poses))]
        self.physics = PlanarPhysics(league, players, [model] * len(poses), seed)
        self.model, self._tick = model, league.tick
        self.arrange(*poses, ball=ball)

    def arrange(self, *poses, ball=ASIDE, velocity=STILL):
        for index, pose in enumerate(poses):
            self.physics.place_robot(index, pose)
        self.physics.place_ball(ball, velocity)
        self.world = self.physics.state()

    @property
    def ball(self):
        return self.world.ball

    @property
    def robot(self):
        return self.world.robots[0]

    def step(self, *commands):
        self.world = self.physics.step([*commands, *[REST] * (len(self.world.robots) - len(commands))])
        return self.world

    def run(self, seconds, *commands):
        return [self.step(*commands) for _ in range(round(seconds / self._tick))]

    def perform(self, motion):
        """Let the first robot run a motion to its end."""
        worlds = [self.step(do(motion))]
        while self.robot.motion is not None:
            worlds.append(self.step())
        return worlds

    def grab(self):
        """Put the ball before the first robot, which grabs until it has it."""
        for _ in range(8):
            self.physics.place_ball(self.robot.pose.to_field(self.model.grab.area.centre), STILL)
            self.perform(GRAB)
            if self.ball.holder == 0:
                return
        raise AssertionError("eight grabs in a row failed")


def speed(ball):
    return Vec2(ball.vx, ball.vy).length
