"""Robots put on the field by fiat, and what they sense there."""

from simsoccer.core.game import Scoreboard
from simsoccer.core.ground_truth import BallState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState
from simsoccer.sensors.suite import SensorSuite

LEAGUE = load_league("aibo2006")
ERS7 = load_robot("ers7")
NO_BALL = BallState(-30.0, -30.0)


class Scene:
    """Robots play for home and away in turn, unless `sides` says otherwise."""

    def __init__(
        self, *robots, ball=NO_BALL, noise=0.0, mode="percepts", seed=0, sides=None, off=(), half=1,
        league=LEAGUE,
    ):  # fmt: skip
        count = len(robots)
        sides = sides or [("home", "away")[index % 2] for index in range(count)]
        players = [Player(side, sides[: index + 1].count(side)) for index, side in enumerate(sides)]
        self.suite = SensorSuite(league, players, [ERS7] * count, mode=mode, noise=noise, seed=seed)
        self.world = WorldState(ball, robots)
        penalties = tuple("leaving" if index in off else None for index in range(count))
        self.board = Scoreboard("playing", half, 600, (0, 0), "home", penalties, (0,) * count)

    def sense(self):
        return self.suite.sense(0.0, self.world, self.board, [GameState()] * len(self.world.robots))

    def frames(self, count):
        """What the first robot senses in so many ticks."""
        return [self.sense()[0] for _ in range(count)]


def sensed(*robots, **options):
    return Scene(*robots, **options).sense()[0]


def seen(*robots, **options):
    return sensed(*robots, **options).percepts
