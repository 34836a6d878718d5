"""The decisions of one tick, gathered so that each placement knows of the ones before it."""

from collections.abc import Iterable

from simsoccer.core.game import Event, EventKind
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.players import Side
from simsoccer.core.randomness import stream
from simsoccer.referee.decisions import PLAY_ON, PlaceBall, Placement, PlaceRobot, Ruling
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.spots import Circle, Region, free_spot


class PendingDecisions:
    """Rules write into it between `open` and `close`. `world` is as it was before any placement."""

    def __init__(self, lineup: Lineup, seed: int) -> None:
        self._lineup = lineup
        self._seed = seed
        self.world = WorldState(BallState(0.0, 0.0))
        self.tick = 0
        self._ball: Vec2 | None = None
        self._robots: dict[int, Pose | None] = {}  # None while a robot is in the referee's hands
        self._events: list[Event] = []

    def open(self, world: WorldState, tick: int) -> None:
        self.world = world
        self.tick = tick

    def close(self) -> Ruling:
        if self._ball is None and not self._robots and not self._events:
            return PLAY_ON
        placements: list[Placement] = [] if self._ball is None else [PlaceBall(self._ball)]
        placements += [PlaceRobot(index, pose) for index, pose in self._robots.items() if pose is not None]
        ruling = Ruling(tuple(placements), tuple(self._events))
        self._ball, self._robots, self._events = None, {}, []
        return ruling

    def announce(
        self,
        kind: EventKind,
        *,
        side: Side | None = None,
        by: int | None = None,
        detail: str | None = None,
        position: Vec2 | None = None,
    ) -> None:
        """Note an event. Its side is that of the robot `by`, unless given."""
        name = None
        if by is not None:
            player = self._lineup.players[by]
            name, side = player.name, side or player.side
        time = self.tick / self._lineup.league.ticks_per_second
        self._events.append(Event(time, kind, side, name, detail, position))

    @property
    def ball_position(self) -> Vec2:
        return self.world.ball.position if self._ball is None else self._ball

    def put_ball(self, position: Vec2) -> None:
        """Exactly there: the caller sees to it that the spot is free."""
        self._ball = position

    def put_robot(self, index: int, pose: Pose) -> None:
        """Exactly there: the caller sees to it that the spot is free."""
        self._robots[index] = pose

    def moves(self, index: int) -> bool:
        """Whether this robot is being carried in this tick."""
        return index in self._robots

    def arranged(self) -> WorldState:
        """The world with the robots where they have been put so far."""
        robots = list(self.world.robots)
        for index, pose in self._robots.items():
            if pose is not None:
                robots[index] = RobotState(pose.x, pose.y, pose.theta)
        return WorldState(self.world.ball, tuple(robots))

    def lift(self, indices: Iterable[int]) -> None:
        """Pick up robots that are about to be placed, so that they are in nobody's way."""
        for index in indices:
            self._robots[index] = None

    def put_ball_near(self, wanted: Vec2) -> Vec2:
        """On the nearest free spot in the field, which is returned."""
        league = self._lineup.league
        self._ball = free_spot(
            league,
            wanted,
            league.ball.radius,
            taken=self._robot_circles(),
            allowed=lambda spot: league.field.clearance(spot.x, spot.y) >= 0,
            prefer=(-wanted).angle,
        )
        return self._ball

    def put_robot_near(self, index: int, wanted: Pose, allowed: Region | None = None) -> Pose:
        """On the nearest free spot that is allowed (by default, the field); for choice towards its goal."""
        self._robots[index] = None
        league = self._lineup.league
        spot = free_spot(
            league,
            wanted.position,
            self._lineup.radii[index],
            taken=[*self._robot_circles(), (self.ball_position, league.ball.radius)],
            allowed=allowed or self._on_field,
            prefer=Vec2(-self._lineup.ends[index], 0.0).angle,
        )
        self._robots[index] = pose = Pose(spot.x, spot.y, wanted.theta)
        return pose

    def in_fair_order(self, indices: list[int]) -> list[int]:
        """For robots with an equal claim: an order that favours no side and no place in the list."""
        if len(indices) < 2:
            return indices
        named = sorted(indices, key=lambda index: self._lineup.players[index].name)
        draw = stream(self._seed, "referee", "order", str(self.tick)).permutation(len(named))
        return [named[place] for place in draw]

    def _on_field(self, spot: Vec2) -> bool:
        """No farther out than the lines, so that a robot's first step is not off the carpet."""
        field = self._lineup.league.field
        return field.clearance(spot.x, spot.y) >= -field.line_width / 2

    def _robot_circles(self) -> list[Circle]:
        places = (self._robots.get(index, robot) for index, robot in enumerate(self.world.robots))
        return [
            (place.position, radius)
            for place, radius in zip(places, self._lineup.radii, strict=True)
            if place is not None
        ]
