"""A tabletop match: a referee, and bodies that move only when a test or the referee moves them."""

from itertools import combinations

import pytest
from msgspec.structs import replace

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import SIDES, Player, other_side
from simsoccer.core.robot_files import load_robot
from simsoccer.referee.decisions import PlaceBall
from simsoccer.referee.referee import Opening, Referee

LEAGUE = load_league("aibo2006")
BODY = load_robot("ers7").body
FIELD, RULES, RATE = LEAGUE.field, LEAGUE.rules, LEAGUE.ticks_per_second
GOAL_LINE, SIDE_LINE = FIELD.length / 2, FIELD.width / 2
WHOLLY_OVER = FIELD.line_width / 2 + LEAGUE.ball.radius

both_ways = pytest.mark.parametrize(("side", "half"), [(side, half) for side in SIDES for half in (1, 2)])


class Table:
    """Seen by `side`: it attacks +x, its robots are "us1", "us2"..., and the others "them1"...

    Robots start out of each other's way and far from the ball, where they break no rule of play.
    """

    def __init__(
        self,
        side="home",
        half=1,
        *,
        us=(1, 2, 3, 4),
        them=(1, 2, 3, 4),
        league=LEAGUE,
        body=BODY,
        half_seconds=600,
        shootout=False,
        seed=0,
        state="playing",
        keepers=(1, 1),
        model=None,
        **opening,
    ):
        self.us, self.them, self.league, self.body = side, other_side(side), league, body
        numbers = {self.us: us, self.them: them}
        self.players = [Player(team, number) for team in SIDES for number in numbers[team]]
        self.index = {
            f"{'us' if player.side == side else 'them'}{player.number}": index
            for index, player in enumerate(self.players)
        }
        self.referee = Referee(
            league,
            self.players,
            [body] * len(self.players),
            half_seconds=half_seconds,
            shootout=shootout,
            seed=seed,
            opening=Opening(state=state, half=half, **opening),
            keepers=keepers,
            models=[model] * len(self.players) if model else (),
        )
        self.ball = BallState(0.0, 0.0)
        self.robots = [RobotState(0.0, 0.0, 0.0)] * len(self.players)
        self.events = []
        self.apply(self.referee.initial_placements())

    @property
    def board(self):
        return self.referee.board

    @property
    def end(self):
        return self.board.end(self.us)

    @property
    def world(self):
        return WorldState(self.ball, tuple(self.robots))

    @property
    def ball_at(self):
        return (self.ball.x * self.end, self.ball.y * self.end)

    def name(self, who):
        return self.players[self.index[who]].name

    def pose(self, who):
        return self.robots[self.index[who]].pose.for_end(self.end)

    def penalty(self, who):
        return self.board.penalties[self.index[who]]

    def put(self, who, x, y, theta=0.0, **state):
        pose = Pose(x, y, theta).for_end(self.end)
        self.robots[self.index[who]] = RobotState(pose.x, pose.y, pose.theta, **state)

    def put_ball(self, x, y, holder=None):
        self.ball = BallState(x * self.end, y * self.end, holder=self.index.get(holder))

    def step(self, touches=(), kicker=None, contacts=()):
        world = WorldState(
            self.ball,
            tuple(self.robots),
            tuple(self.index[who] for who in touches),
            self.index.get(kicker),
            tuple(tuple(sorted(self.index[who] for who in pair)) for pair in contacts),
        )
        return self.obey(self.referee.step(world))

    def run(self, seconds, **meetings):
        for _ in range(round(seconds * self.league.ticks_per_second)):
            self.step(**meetings)

    def keep_playing(self, seconds):
        """Pass time with a ball that is touched and moves, so that the game is not stuck."""
        toucher = next(who for who in self.index if self.penalty(who) is None)
        y = self.ball_at[1]
        for tick in range(round(seconds * RATE)):
            self.put_ball(0.5 if tick % 2 else -0.5, y)
            self.step(touches=[toucher])

    def run_until(self, state, limit=120):
        """The seconds that it took."""
        rate = self.league.ticks_per_second
        for tick in range(round(limit * rate) + 1):
            if self.board.state == state:
                return tick / rate
            self.step()
        pytest.fail(f"still {self.board.state}, not {state}, after {limit} s")

    def roll(self, *path, by=None):
        """Move the ball through these points, one a tick. `by` touches it at the first."""
        for count, (x, y) in enumerate(path):
            self.put_ball(x, y)
            ruling = self.step(touches=[by] if by and count == 0 else ())
        return ruling

    def score(self, end=1, by=None):
        return self.roll((end * (GOAL_LINE - 0.1), 0.0), (end * (GOAL_LINE + 0.1), 0.0), by=by)

    def penalize(self, who, penalty):
        return self.obey(self.referee.penalize(self.index[who], penalty, self.world))

    def seen(self, kind):
        return [event for event in self.events if event.kind == kind]

    def obey(self, ruling):
        self.events += ruling.events
        if ruling.placements:
            self.apply(ruling.placements)
        return ruling

    def apply(self, placements):
        """Every placement in every test is checked for overlap here."""
        placed = []
        for placement in placements:
            if isinstance(placement, PlaceBall):
                self.ball = BallState(placement.position.x, placement.position.y)
                placed.append("ball")
            else:
                pose = placement.pose
                self.robots[placement.index] = RobotState(pose.x, pose.y, pose.theta)
                if self.ball.holder == placement.index:
                    self.ball = replace(self.ball, holder=None)
                placed.append(placement.index)
        assert len(set(placed)) == len(placed), "a body was placed twice"
        self._assert_free(set(placed))

    def _assert_free(self, placed):
        league, radius = self.league, self.body.radius
        circles = {index: (robot.position, radius) for index, robot in enumerate(self.robots)}
        for first, second in combinations(circles, 2):
            if first in placed or second in placed:
                assert circles[first][0].distance_to(circles[second][0]) >= 2 * radius, (first, second)
        for index, robot in enumerate(self.robots):
            if index in placed or "ball" in placed:
                assert self._ball_clear_of(robot), index
        circles["ball"] = (self.ball.position, league.ball.radius)
        for centre, size in (circles[key] for key in placed):
            for beacon in league.beacons:
                assert centre.distance_to(Vec2(*beacon.position)) >= size + beacon.radius
            for wall in league.goal_walls(1) + league.goal_walls(-1):
                gap = centre.distance_to(centre.nearest_on_segment(*wall))
                assert gap >= size + league.goals.wall_thickness / 2

    def _ball_clear_of(self, robot):
        ball = robot.pose.to_local(self.ball.position)
        corners = [Vec2(*corner) for corner in self.body.outline]
        edges = zip(corners, corners[1:] + corners[:1], strict=True)
        gap = min(ball.distance_to(ball.nearest_on_segment(*edge)) for edge in edges)
        return gap >= self.league.ball.radius and ball.length > self.body.half_width
