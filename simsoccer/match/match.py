"""The one match loop: sense, decide, move, judge, and tell whoever watches."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from msgspec.msgpack import Encoder
from msgspec.structs import replace

from simsoccer.core.command import REST, Command
from simsoccer.core.game import Detail, Event, Frame, MatchHeader, Mind, Origin, Penalty, Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import INSPECTED, TRACED, UNWATCHED
from simsoccer.core.randomness import derive_seed
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import GameState, Sensors
from simsoccer.core.version import __version__
from simsoccer.core.world import SIDES, Player, Side, robot_index
from simsoccer.match.commentary import Commentator
from simsoccer.match.options import Equipment, MatchOptions, absolute, load_equipment
from simsoccer.match.outside import OrderedSeat
from simsoccer.match.profiling import Profiler
from simsoccer.match.result import Result
from simsoccer.match.seats import Assignment, Fault, Seats
from simsoccer.match.statistics import Statistics
from simsoccer.onboard.teams import Team, load_team
from simsoccer.physics.backends import make_physics
from simsoccer.recording.writer import Recorder
from simsoccer.referee.decisions import PlaceBall, Placement, Ruling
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


@dataclass(frozen=True)
class Record:
    """Where to record, how much, and whose senses: names such as "home2", or none for everybody's."""

    path: str | Path
    detail: Detail = "world"
    robots: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rig:
    """What a learning environment, an emulator or a real robot changes about a match."""

    equipment: Equipment | None = None  # as the options name it, but loaded already
    actual: Equipment | None = None  # how it really behaves, which nobody is told
    noise: float | None = None  # in place of the options'
    driven: tuple[int, ...] = ()  # the robots that have no agent, and obey `Match.orders`
    real: Mapping[int, RobotModel] = field(default_factory=dict)  # what the agents of real robots are told
    seats: Seats | None = None  # reusable ones, which the caller closes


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
        record: Record | str | Path | None = None,
        start: Start | None = None,
        profile: bool = False,
        rig: Rig | None = None,
    ) -> None:
        self.listening = False  # Whether frames are to hold the agents' traces.
        self.inspected: set[int] = set()  # The robots whose minds they are to hold.
        self.watchers: list[Callable[[Frame], None]] = []  # Each gets every new frame.
        self.options, rig = options, rig or Rig()
        self.orders = dict.fromkeys(rig.driven, REST)
        self.faults: list[Fault] = []
        if record is not None and not isinstance(record, Record):
            record = Record(record)
        league, robots = rig.equipment or load_equipment(options)
        size = options.players or league.rules.players
        if start is None:
            teams = [loaded(team, options.timeout) for team in (home, away)]
            roster = [
                (Player(side, number), team)
                for side, team in zip(SIDES, teams, strict=True)
                for number in range(1, size + 1)
            ]
        else:
            roster = [(player, team) for player, team, _ in start.robots]
        players, seed = tuple(player for player, _ in roster), options.seed
        self.teams = [team for _, team in roster]  # each robot's
        origin = Origin(
            tuple(team.source or team.name for team in self.teams),
            size,
            absolute(options.league),
            options.robots and (absolute(options.robots[0]), absolute(options.robots[1])),
            "world" if record is None else record.detail,
        )
        self._recorded: set[int] = set()
        if record is not None and record.detail != "world":
            named = {robot_index(name, players, "--record-robot") for name in record.robots}
            self._recorded = named or set(range(len(players)))
        self._unwatched = [UNWATCHED] * len(players)
        self.header = header = MatchHeader(
            (_name(home), _name(away)), league, robots, players, seed, options.sensors, __version__, origin
        )
        models = [header.robot_of(player) for player in players]

        actual_league, actual_robots = rig.actual or (league, robots)
        bodies = [actual_robots[player.side == "away"] for player in players]
        self.physics = make_physics(options.physics, actual_league, players, bodies, seed)
        self.senses = SensorSuite(
            league, players, models, mode=options.sensors, seed=seed, lighting=options.lighting,
            noise=options.noise if rig.noise is None else rig.noise,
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
        self._last_intervention: tuple[str, str | None] = ("", None)
        self._intervened_at = 0.0
        self._sensed: list[Sensors] | None = None
        self._digest, self._encode = hashlib.sha256(), Encoder().encode
        self._ticks = 0
        self._told: Scoreboard | None = None
        self._games: list[GameState] = []
        self._put_down(start)
        self.frame = Frame(0.0, self.physics.state(), self._referee.board, (None,) * len(players))

        self.assignments = [
            Assignment(
                player,
                team,
                rig.real.get(index, models[index]),
                size,
                derive_seed(seed, "agent", player.name),
                self.senses.studio is not None or index in rig.real,
            )
            for index, (player, team) in enumerate(roster)
        ]
        self._profiler = profiler = Profiler(league.tick) if profile else None
        with ExitStack() as stack:
            if record is not None:
                recorder = stack.enter_context(Recorder(record.path, header, sorted(self._recorded)))
                recorder.write(self.frame)
                self.watchers.append(recorder.write)
            self._seats = rig.seats or Seats(options.agents, options.timeout, profiler=profiler)
            if rig.seats is None:
                stack.callback(self._seats.close)
            self._seats.begin(self.assignments, league, {i: OrderedSeat(self.orders, i) for i in self.orders})
            self._resources = stack.pop_all()
        if profiler is not None:
            profiler.watch_simulator({
                "senses": [(self.senses, "sense")], "physics": [(self.physics, "step")],
                "referee": [(self._referee, "step")], "guards": [(self._seats, "step")],
                "rest": [(self, "step")],
            })  # fmt: skip

    @property
    def finished(self) -> bool:
        return self._referee.finished

    def sense(self) -> list[Sensors]:
        """What the robots sense before the next tick. Asking again changes nothing."""
        if self._sensed is None:
            board = self._referee.board
            if board is not self._told:
                self._told = board
                self._games = [game_state_for(board, each, i) for i, each in enumerate(self.header.players)]
            self._sensed = self.senses.sense(self._referee.time, self.frame.world, board, self._games)
        return self._sensed

    def step(self) -> Frame:
        """Play one tick. All agents sense the same world, and all their commands apply together."""
        referee, physics = self._referee, self.physics
        sensed, self._sensed = self.sense(), None
        levels = self._levels() if self.listening or self.inspected or self._recorded else self._unwatched
        commands = self._seats.step(sensed, levels)
        self.senses.radio.send(commands)
        if faults := self._seats.take_faults():
            self._bench_faulty(faults)
        events, self._pending = self._pending, ()

        world = physics.step(self._for_physics(commands))
        ruling = referee.step(world)
        time, board = referee.time, referee.board
        events += self._commentator.follow(time, world, board) + ruling.events
        if ruling.placements:
            self._place(ruling.placements)
            world = physics.state()

        beliefs = tuple([command.belief for command in commands])
        traces = tuple([command.trace for command in commands]) if self.listening else ()
        minds = _minds(sensed, commands, levels) if self.inspected or self._recorded else ()
        self.frame = frame = Frame(time, world, board, beliefs, events, traces, minds)
        self._digest.update(self._encode(world))
        self._events += events
        self._ticks += 1
        if self._ticks % self._statistics.interval == 0:
            self._statistics.sample(frame, referee.last_touch)
        for watcher in self.watchers:
            watcher(frame)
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
            faults=list(self.faults),
            interventions=sum(event.kind == "intervention" for event in (*self._events, *self._pending)),
            events=[*self._events, *self._pending],
            stats={side: statistics.of(side, self._events) for side in SIDES},
            clumping=statistics.clumping,
            heat_maps=statistics.heat_maps(),
            profile=None if self._profiler is None else self._profiler.profile(self._ticks),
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

    def restart(self, side: Side) -> None:
        """From a kick-off for `side`."""
        self._obey(self._referee.restart(side, self.physics.state()))
        self._intervened("restart")

    def reprogram(self, robots: Sequence[int], team: Team, reason: str) -> Fault | None:
        """Give robots new agents. It stops at the first that fails to start, which keeps its old one."""
        for index in robots:
            fault = self._seats.reprogram(index, replace(self.assignments[index], team=team))
            if fault is not None:
                return fault
            self.teams[index] = team
            self._obey(self._referee.reinstate(index, self.physics.state()))
        self._intervened(reason)
        return None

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

    def _for_physics(self, commands: Sequence[Command]) -> Sequence[Command]:
        return commands

    def _levels(self) -> list[int]:
        closely, others = self.inspected | self._recorded, TRACED if self.listening else UNWATCHED
        return [INSPECTED if index in closely else others for index in range(len(self._unwatched))]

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
        # A drag is many small moves, and counts once.
        if (what, name) != self._last_intervention or self._referee.time - self._intervened_at > 0.5:
            self._pending += (Event(self._referee.time, "intervention", side, name, what),)
        self._last_intervention, self._intervened_at = (what, name), self._referee.time
        self.frame = replace(self.frame, world=self.physics.state(), board=self._referee.board, events=())

    def _take_off(self, index: int, penalty: Penalty) -> None:
        self._obey(self._referee.penalize(index, penalty, self.physics.state()))

    def _obey(self, ruling: Ruling) -> None:
        self._place(ruling.placements)
        self._pending += ruling.events

    def _bench_faulty(self, faults: list[tuple[int, Fault]]) -> None:
        for index, fault in sorted(faults, key=lambda entry: entry[0]):
            player = self.header.players[index]
            self.faults.append(fault)
            self._pending += (Event(fault.time, "fault", player.side, player.name, fault.cause),)
            self._take_off(index, "fault")


def _minds(
    sensed: Sequence[Sensors], commands: Sequence[Command], levels: Sequence[int]
) -> tuple[Mind | None, ...]:
    return tuple(
        Mind(sensors, command) if level == INSPECTED else None
        for sensors, command, level in zip(sensed, commands, levels, strict=True)
    )


def loaded(team: Team | str | Path, timeout: float) -> Team:
    return team if isinstance(team, Team) else load_team(team, timeout=timeout)


def _name(team: Team | str | Path) -> str:
    return team.name if isinstance(team, Team) else str(team)
