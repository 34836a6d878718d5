"""The one match loop: sense, decide, move, judge, and tell whoever watches."""

import hashlib
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from msgspec.msgpack import Encoder
from msgspec.structs import replace

from simsoccer.core.game import Event, Frame, MatchHeader, Penalty, Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.randomness import derive_seed
from simsoccer.core.senses import GameState
from simsoccer.core.version import __version__
from simsoccer.core.world import SIDES, Player, Side
from simsoccer.match.commentary import Commentator
from simsoccer.match.options import MatchOptions, load_equipment
from simsoccer.match.result import Result
from simsoccer.match.seats import Assignment, Fault, open_seats
from simsoccer.match.statistics import Statistics
from simsoccer.onboard.teams import Team, load_team
from simsoccer.physics.planar import PlanarPhysics
from simsoccer.physics.protocol import Physics
from simsoccer.recording.writer import Recorder
from simsoccer.referee.decisions import PlaceBall, Placement
from simsoccer.referee.referee import Opening, Referee
from simsoccer.referee.signals import game_state_for
from simsoccer.sensors.suite import SensorSuite

_AT_REST = Vec2(0.0, 0.0)


@dataclass(frozen=True)
class Start:
    """A match that begins from a given situation and not from the side lines. In the world's frame."""

    robots: tuple[tuple[Player, Team, Pose], ...]
    ball: Vec2
    ball_velocity: Vec2
    opening: Opening


class Match:
    """A match in progress. Use it in a `with` block, which ends its processes and its recording.

    With a `start`, its robots play, and `home` and `away` only name the sides.
    """

    def __init__(
        self,
        home: Team | str | Path,
        away: Team | str | Path,
        options: MatchOptions,
        *,
        record: str | Path | None = None,
        start: Start | None = None,
    ) -> None:
        self.listening = False  # Whether frames are to hold the agents' traces.
        league, robots = load_equipment(options)
        size = options.players or league.rules.players
        if start is None:
            teams = [_loaded(team, options.timeout) for team in (home, away)]
            roster = [
                (Player(side, number), team)
                for side, team in zip(SIDES, teams, strict=True)
                for number in range(1, size + 1)
            ]
        else:
            roster = [(player, team) for player, team, _ in start.robots]
        players, seed = tuple(player for player, _ in roster), options.seed
        self.header = header = MatchHeader(
            (_name(home), _name(away)), league, robots, players, seed, options.sensors, __version__
        )
        models = [header.robot_of(player) for player in players]

        self.physics: Physics = PlanarPhysics(league, players, models, seed)
        self.senses = SensorSuite(
            league, players, models, mode=options.sensors, noise=options.noise, seed=seed,
            lighting=options.lighting,
        )  # fmt: skip
        self._referee = Referee(
            league,
            players,
            [model.body for model in models],
            half_seconds=options.half or league.rules.half_seconds,
            shootout=options.shootout,
            seed=seed,
            opening=Opening() if start is None else start.opening,
        )
        self._commentator = Commentator(league, players)
        self._statistics = Statistics(league, players)
        self._events: list[Event] = []
        self._pending: tuple[Event, ...] = ()  # since the last frame
        self._faults: list[Fault] = []
        self._digest, self._encode = hashlib.sha256(), Encoder().encode
        self._ticks = 0
        self._told: Scoreboard | None = None
        self._games: list[GameState] = []
        self._put_down(start)
        self.frame = Frame(0.0, self.physics.state(), self._referee.board, (None,) * len(players))

        assignments = [
            Assignment(player, team, model, size, derive_seed(seed, "agent", player.name))
            for (player, team), model in zip(roster, models, strict=True)
        ]
        with ExitStack() as stack:
            self._recorder = None if record is None else stack.enter_context(Recorder(record, header))
            self._seats = open_seats(options.agents, assignments, league, timeout=options.timeout)
            stack.callback(self._seats.close)
            if self._recorder is not None:
                self._recorder.write(self.frame)
            self._resources = stack.pop_all()

    @property
    def finished(self) -> bool:
        return self._referee.finished

    def step(self) -> Frame:
        """Play one tick. All agents sense the same world, and all their commands apply together."""
        referee, physics = self._referee, self.physics
        board = referee.board
        if board is not self._told:
            self._told = board
            self._games = [game_state_for(board, player, i) for i, player in enumerate(self.header.players)]
        sensed = self.senses.sense(referee.time, self.frame.world, board, self._games)
        commands = self._seats.step(sensed, self.listening)
        self.senses.radio.send(commands)
        if faults := self._seats.take_faults():
            self._bench_faulty(faults)
        events, self._pending = self._pending, ()

        world = physics.step(commands)
        ruling = referee.step(world)
        time, board = referee.time, referee.board
        events += self._commentator.follow(time, world, board) + ruling.events
        if ruling.placements:
            self._place(ruling.placements)
            world = physics.state()

        beliefs = tuple([command.belief for command in commands])
        traces = tuple([command.trace for command in commands]) if self.listening else ()
        self.frame = frame = Frame(time, world, board, beliefs, events, traces)
        self._digest.update(self._encode(world))
        self._events += events
        self._ticks += 1
        if self._ticks % self._statistics.interval == 0:
            self._statistics.sample(frame, referee.last_touch)
        if self._recorder is not None:
            self._recorder.write(frame)
        return frame

    def run(self) -> Result:
        """Play to the end."""
        while not self.finished:
            self.step()
        return self.result()

    def result(self) -> Result:
        """As things stand now."""
        board, statistics = self._referee.board, self._statistics
        return Result(
            teams=self.header.teams,
            score=board.score,
            winner=self._referee.winner,
            shootout=board.shootout,
            finished=self.finished,
            seed=self.header.seed,
            sim_seconds=round(self._referee.time, 3),
            digest=self._digest.hexdigest()[:32],
            faults=list(self._faults),
            interventions=sum(event.kind == "intervention" for event in self._events),
            events=list(self._events),
            stats={side: statistics.of(side, self._events) for side in SIDES},
            clumping=statistics.clumping,
            heat_maps=statistics.heat_maps(),
        )

    def move_ball(self, position: Vec2, velocity: Vec2 = _AT_REST) -> None:
        """This and the next methods interfere between ticks, as a hand would. The result counts each time."""
        self.physics.place_ball(position, velocity)
        self._referee.ball_was_moved(position)
        self._intervened("move_ball")

    def move_robot(self, index: int, pose: Pose) -> None:
        self.physics.place_robot(index, pose)
        self._intervened("move_robot", index)

    def knock_over(self, index: int) -> None:
        self.physics.knock_over(index, 1)
        self._intervened("knock_over", index)

    def penalize(self, index: int) -> None:
        self._take_off(index, "pick_up")
        self._intervened("penalize", index)

    def switch_radio(self, side: Side, *, on: bool) -> None:
        (self.senses.radio.cut.discard if on else self.senses.radio.cut.add)(side)
        self._pending += (
            Event(self._referee.time, "intervention", side, detail="radio_on" if on else "radio_off"),
        )

    def close(self) -> None:
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _put_down(self, start: Start | None) -> None:
        if start is None:
            self._place(self._referee.initial_placements())
            return
        self.physics.place_ball(start.ball, start.ball_velocity)
        for index, (_, _, pose) in enumerate(start.robots):
            self.physics.place_robot(index, pose)

    def _place(self, placements: Iterable[Placement]) -> None:
        for placement in placements:
            if isinstance(placement, PlaceBall):
                self.physics.place_ball(placement.position, _AT_REST)
            else:
                self.physics.place_robot(placement.index, placement.pose)

    def _intervened(self, what: str, index: int | None = None) -> None:
        player = None if index is None else self.header.players[index]
        side, name = (None, None) if player is None else (player.side, player.name)
        self._pending += (Event(self._referee.time, "intervention", side, name, what),)
        self.frame = replace(self.frame, world=self.physics.state(), board=self._referee.board, events=())

    def _take_off(self, index: int, penalty: Penalty) -> None:
        ruling = self._referee.penalize(index, penalty, self.physics.state())
        self._place(ruling.placements)
        self._pending += ruling.events

    def _bench_faulty(self, faults: list[tuple[int, Fault]]) -> None:
        for index, fault in sorted(faults, key=lambda entry: entry[0]):
            player = self.header.players[index]
            self._faults.append(fault)
            self._pending += (Event(fault.time, "fault", player.side, player.name, fault.cause),)
            self._take_off(index, "fault")


def _loaded(team: Team | str | Path, timeout: float) -> Team:
    return team if isinstance(team, Team) else load_team(team, timeout=timeout)


def _name(team: Team | str | Path) -> str:
    return team.name if isinstance(team, Team) else str(team)
