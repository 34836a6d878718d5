"""The world: physics, senses, radio and referee, advanced a tick at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from msgspec.structs import replace

from simsoccer.core.checking import checked, given_values
from simsoccer.core.command import REST, Command
from simsoccer.core.command_check import InvalidCommandError, checked_command
from simsoccer.core.copying import frozen, thawed
from simsoccer.core.errors import InputError
from simsoccer.core.game import Event, Frame, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.measurement import Measurement
from simsoccer.core.players import SIDES, Side, robot_index
from simsoccer.core.robot_files import driven_joints
from simsoccer.core.senses import GameState, Sensors
from simsoccer.core.stateful import Stateful
from simsoccer.physics.backends import make_physics
from simsoccer.referee.decisions import PlaceBall, Placement, Ruling
from simsoccer.referee.referee import Opening, Referee
from simsoccer.referee.signals import game_states
from simsoccer.sensors.radio import TeamRadio
from simsoccer.sensors.suite import SensorSuite
from simsoccer.simulation import interventions
from simsoccer.simulation.commentary import Commentator
from simsoccer.simulation.options import Setup, SimulationOptions, load_equipment

_AT_REST = Vec2(0.0, 0.0)
_ONE_GESTURE = 0.5  # s. A drag is many small moves, and is announced once.


@dataclass(frozen=True)
class SimulationSnapshot:
    """A simulation at one moment. It never changes, and may be restored any number of times."""

    time: float
    setup: Setup = field(repr=False)
    state: Any = field(repr=False)
    officials: bytes = field(repr=False)  # the referee and the commentator


class Simulation(Stateful):
    """A match without agents: you give every robot's command.

    The options are those of `simsoccer play` that describe the world: `league`, `robots`, `players`, `half`,
    `shootout`, `seed`, `sensors`, `lighting`, `physics`, `noise` and `keepers`.
    Bad input raises `InputError`.
    """

    STATE = ("frame", "pending", "messages", "_physics", "_senses", "_sensed", "_announced")

    def __init__(self, **options: Any) -> None:
        chosen = checked(given_values(options), SimulationOptions, source="options")
        self._build(Setup(chosen, load_equipment(chosen)))

    @classmethod
    def of(cls, setup: Setup) -> Self:
        simulation = cls.__new__(cls)
        simulation._build(setup)
        return simulation

    def _build(self, setup: Setup) -> None:
        options, (league, robots), start = setup.options, setup.equipment, setup.start
        self.setup, self.league, self.players = setup, league, setup.players
        self.names = tuple(player.name for player in self.players)
        self.models = [robots[player.side == "away"] for player in self.players]
        self._abilities = [
            (each.motion_durations(), driven_joints(each, options.physics)) for each in self.models
        ]
        actual_league, actual_robots = setup.actual or setup.equipment
        bodies = [actual_robots[player.side == "away"] for player in self.players]
        self._physics = make_physics(options.physics, actual_league, self.players, bodies, options.seed)
        self._senses = SensorSuite(
            league, self.players, self.models,
            mode=options.sensors, seed=options.seed, lighting=options.lighting, noise=options.noise,
            articulated=options.physics == "articulated",
        )  # fmt: skip
        self._referee = Referee(
            league,
            self.players,
            [model.body for model in self.models],
            half_seconds=options.half or league.rules.half_seconds,
            shootout=options.shootout,
            seed=options.seed,
            opening=Opening() if start is None else start.opening,
            keepers=options.keepers,
            models=self.models,
        )
        self._commentator = Commentator(league, self.players, self.models, start.holder if start else None)
        shared = [league, league.rules, league.field, *(part for r in robots for part in (r.body, r.blocks))]
        self._constants = dict(enumerate(shared))  # Snapshots refer to these, and do not copy them.
        self.pending: tuple[Event, ...] = ()  # since the last frame; the next one will hold them
        self.messages = dict.fromkeys(SIDES, 0)  # that each side has sent
        self._sensed: list[Sensors] | None = None
        self._announced: tuple[str, int | None, float] = ("", None, 0.0)  # the last intervention, and when
        self._told: Scoreboard | None = None  # the board that `_games` were made from
        self._games: list[GameState] = []
        # It is told each intervention, and whether the robots had sensed already.
        self.on_intervention: Callable[[interventions.Intervention, bool], None] | None = None
        if start is None:
            self._place(self._referee.initial_placements())
        else:
            self._physics.place_ball(start.ball, start.ball_velocity)
            for index, (_, pose) in enumerate(start.robots):
                self._physics.place_robot(index, pose)
            if start.holder is not None:
                self._physics.give_ball(start.holder)
        self.frame = Frame(0.0, self._physics.state(), self._referee.board, (None,) * len(self.players))

    @property
    def finished(self) -> bool:
        return self._referee.finished

    @property
    def winner(self) -> Side | None:
        """None until the match is finished, and after a draw."""
        return self._referee.winner

    @property
    def last_touch(self) -> int | None:
        return self._referee.last_touch

    def observe(self) -> dict[str, Sensors]:
        """What each robot senses before the next tick, by its name. Asking changes nothing."""
        return dict(zip(self.names, self.sense(), strict=True))

    def step(self, commands: Mapping[str, Command] = {}) -> Frame:
        """Play one tick, with all commands applied together. Robots that are left out stand still."""
        if not isinstance(commands, Mapping):
            raise InputError("step takes a dict of commands by name, such as {'home1': Command()}.")
        ordered = [REST] * len(self.players)
        for name, command in commands.items():
            index = (
                self.names.index(name)
                if name in self.names
                else robot_index(str(name), self.players, "commands")
            )
            try:
                ordered[index] = checked_command(command, *self._abilities[index])
            except InvalidCommandError as error:
                raise InputError(f"{self.names[index]}: {error}") from None
        return self.advance(ordered)

    def snapshot(self) -> SimulationSnapshot:
        """Save everything. After `restore`, the same commands give the same frames, bit for bit."""
        officials = frozen((self._referee, self._commentator), self._constants)
        return SimulationSnapshot(self.frame.time, self.setup, super().snapshot(), officials)

    def restore(self, snapshot: SimulationSnapshot) -> None:
        """Go to a snapshot of this simulation, or of one with the same options."""
        if not isinstance(snapshot, SimulationSnapshot):
            raise InputError(f"restore takes what Simulation.snapshot gave, not a {type(snapshot).__name__}.")
        if snapshot.setup is not self.setup and not _alike(snapshot.setup, self.setup):
            raise InputError(
                "that snapshot is of a match with other options. Give the same ones, seed and all."
            )
        super().restore(snapshot.state)
        self._referee, self._commentator = thawed(snapshot.officials, self._constants)

    @property
    def team_radio(self) -> TeamRadio:
        return self._senses.radio

    def __reduce__(self) -> tuple[Any, ...]:
        return _resumed, (self.snapshot(),)

    def sense(self) -> list[Sensors]:
        """As `observe`, in the order of `players`."""
        if self._sensed is None:
            board = self._referee.board
            if board is not self._told:
                self._told = board
                self._games = game_states(board, self.league.rules, self.players)
            self._sensed = self._senses.sense(self._referee.time, self.frame.world, board, self._games)
        return self._sensed

    def advance(self, commands: Sequence[Command]) -> Frame:
        """As `step`, with a checked command for each of `players`."""
        if self._sensed is None:  # Senses draw random numbers, whether anybody looks or not.
            self.sense()
        referee, physics, self._sensed = self._referee, self._physics, None
        self._senses.radio.send(commands)
        measured: tuple[tuple[int, Measurement], ...] = ()
        for index, command in enumerate(commands):
            if command.measurements:
                measured += tuple([(index, each) for each in command.measurements])
            if command.message is not None:
                self.messages[self.players[index].side] += 1
                referee.count_message(index, len(command.message))
        events, self.pending = self.pending, ()
        world = physics.step(commands)
        ruling = referee.step(world)
        time, board = referee.time, referee.board
        events += self._commentator.follow(time, world, board, ruling) + ruling.events
        if ruling.placements:
            self._place(ruling.placements)
            world = physics.state()
        beliefs = tuple([command.belief for command in commands])
        self.frame = Frame(time, world, board, beliefs, events, (), (), measured)
        return self.frame

    def intervene(self, intervention: interventions.Intervention) -> None:
        """Between two ticks. Senses that were taken already do not show it."""
        physics, referee = self._physics, self._referee
        if self.on_intervention is not None:
            self.on_intervention(intervention, self._sensed is not None)
        match intervention:
            case interventions.MoveBall(position, velocity):
                physics.place_ball(position, velocity)
                referee.ball_was_moved(position)
                self._announce("move_ball")
            case interventions.MoveRobot(index, pose, announced):
                physics.place_robot(index, pose)
                self._announce("move_robot" if announced else None, index)
            case interventions.KnockOver(index, fall, announced):
                physics.knock_over(index, fall)
                self._announce("knock_over" if announced else None, index)
            case interventions.Penalize(index):
                self._obey(referee.penalize(index, "pick_up", physics.state()))
                self._announce("penalize", index)
            case interventions.Restart(side):
                self._obey(referee.restart(side, physics.state()))
                self._announce("restart")
            case interventions.Reinstate(robots, reason):
                for index in robots:
                    self._obey(referee.reinstate(index, physics.state()))
                self._announce(reason)
            case interventions.Retire(index, time, cause):
                self.pending += (Event(time, "fault", self.players[index].side, self.names[index], cause),)
                self._obey(referee.penalize(index, "fault", physics.state()))
            case interventions.SwitchRadio(side, on):
                (self._senses.radio.cut.discard if on else self._senses.radio.cut.add)(side)
                self.pending += (
                    Event(referee.time, "intervention", side, detail=f"radio_{'on' if on else 'off'}"),
                )
                return
        self.frame = replace(
            self.frame, world=physics.state(), board=referee.board, events=(), measurements=()
        )

    def stages(self) -> dict[str, list[tuple[object, str]]]:
        """What a profiler times: for each stage its methods, as (owner, name)."""
        return {
            "senses": [(self._senses, "sense")],
            "physics": [(self._physics, "step")],
            "referee": [(self._referee, "step")],
        }

    def _announce(self, what: str | None, index: int | None = None) -> None:
        if what is None:
            return
        now = self._referee.time
        if (what, index) != self._announced[:2] or now - self._announced[2] > _ONE_GESTURE:
            side, name = (None, None) if index is None else (self.players[index].side, self.names[index])
            self.pending += (Event(now, "intervention", side, name, what),)
        self._announced = what, index, now

    def _obey(self, ruling: Ruling) -> None:
        self._place(ruling.placements)
        self.pending += ruling.events

    def _place(self, placements: Iterable[Placement]) -> None:
        for placement in placements:
            if isinstance(placement, PlaceBall):
                self._physics.place_ball(placement.position, _AT_REST)
            else:
                self._physics.place_robot(placement.index, placement.pose)


def _alike(one: Setup, other: Setup) -> bool:
    """A match's options say more, such as where its agents run. That makes no difference here."""
    same = all(
        getattr(one.options, key) == getattr(other.options, key)
        for key in SimulationOptions.__struct_fields__
    )
    return same and replace(one, options=other.options) == other


def _resumed(snapshot: SimulationSnapshot) -> Simulation:
    simulation = Simulation.of(snapshot.setup)
    simulation.restore(snapshot)
    return simulation
