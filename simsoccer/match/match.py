"""The one match loop: a simulation, a seat for each robot, and observers."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256
from math import inf
from pathlib import Path
from typing import Any, NoReturn, Self

import msgspec
from msgspec.msgpack import Encoder
from msgspec.structs import replace

from simsoccer.core.checking import Seconds, Spec, checked, given_values
from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.game import AgentCycle, Event, Frame
from simsoccer.core.insight import INSPECTED, TRACED, UNWATCHED
from simsoccer.core.players import SIDES, robot_index
from simsoccer.core.senses import Sensors
from simsoccer.core.stateful import Stateful
from simsoccer.match.connections import Connections
from simsoccer.match.fixture import Fixture, fixture_between
from simsoccer.match.observers import Judge, Observer, Record, Script, recording_wanted
from simsoccer.match.options import MatchOptions, match_options
from simsoccer.match.packing.recipe import recipe_of
from simsoccer.match.profiling import Profiler
from simsoccer.match.result import Result
from simsoccer.match.seat import Seat
from simsoccer.match.seats import Fault, Seats
from simsoccer.match.statistics import Statistics
from simsoccer.onboard.teams import Team
from simsoccer.recording.format import Intervened
from simsoccer.recording.writer import Recorder
from simsoccer.simulation.interventions import Intervention, Reinstate, Retire
from simsoccer.simulation.simulation import Simulation, SimulationSnapshot

_encode = Encoder().encode


@dataclass(frozen=True)
class MatchSnapshot:
    """A match at one moment, with its agents. It never changes, and may be restored any number of times."""

    time: float
    simulation: SimulationSnapshot = field(repr=False)
    teams: tuple[str, str] = field(repr=False)
    seats: list[Any] = field(repr=False)
    parts: list[Any] = field(repr=False)  # the match's own state, its observers' and its scripts'


class _Until(Spec, frozen=True):
    until: Seconds = inf


class Match(Stateful):
    """A match in progress. Use it in a `with` block, which ends its processes and its recording.

    The arguments are those of `simsoccer.play`, without the window. Agents run inline unless you ask for
    `agents="processes"` or give a real robot a `seat`. Bad input raises `InputError`.
    """

    STATE = ("teams", "faults", "_events", "_digest", "_ticks")

    def __init__(
        self,
        home: Team | str | Path | None = None,
        away: Team | str | Path | None = None,
        options: MatchOptions | None = None,
        *,
        record: Record | str | Path | None = None,
        record_detail: str = "world",
        record_robots: Sequence[str] = (),
        record_source: bool = True,
        profile: bool = False,
        seat: Mapping[str, str | Seat] | None = None,
        serve: str | int | None = None,
        gamecontroller: Sequence[str] = (),
        gamecontroller_version: int = 18,
        broadcast: bool = False,
        view: str = "none",
        on_frame: Observer | None = None,
        **given: Any,
    ) -> None:
        if view != "none":
            raise InputError(f"'view' is {view!r}, but a Match has no window. Use simsoccer.play for one.")
        if options is not None and (given or not isinstance(options, MatchOptions)):
            raise InputError("give a match's options by name, as in Match('unsw2006', 'chaser', half=120).")
        real = any(not isinstance(each, Seat) for each in (seat or {}).values())
        options = options or match_options({"agents": "processes" if real else None} | given_values(given))
        record = recording_wanted(record, record_detail, record_robots, record_source)
        connections = Connections(seat or {}, serve, gamecontroller, gamecontroller_version, broadcast)
        observers = [] if on_frame is None else [on_frame]
        self._open(fixture_between(home, away, options), connections, record, observers, (), None, profile)

    @classmethod
    def of(
        cls,
        fixture: Fixture,
        *,
        seat: Mapping[str, str | Seat] | None = None,
        record: Record | str | Path | None = None,
        observers: Sequence[Observer] = (),
        scripts: Sequence[Script] = (),
        kept: Seats | None = None,
    ) -> Self:
        """From its parts. `kept` are reusable seats, which the caller closes."""
        match = cls.__new__(cls)
        match._open(
            fixture, Connections(seat or {}), recording_wanted(record), observers, scripts, kept, False
        )
        return match

    def _open(
        self,
        fixture: Fixture,
        connections: Connections,
        record: Record | None,
        observers: Sequence[Observer],
        scripts: Sequence[Script],
        kept: Seats | None,
        profile: bool,
    ) -> None:
        self.options, self.teams = fixture.options, list(fixture.teams)
        self.assignments = fixture.assignments()
        self.header = header = fixture.header("world" if record is None else record.detail)
        self.listening = False  # Whether frames are to hold the agents' traces.
        self.inspected: set[int] = set()  # The robots whose cycles they are to hold.
        self.faults: list[Fault] = []
        self.record, self._recorded = record, _recorded_robots(record, fixture)
        self._unwatched = [UNWATCHED] * len(header.players)
        self._events: list[Event] = []
        self._digest, self._ticks, self.closed = b"", 0, False
        self.simulation = simulation = Simulation.of(fixture.setup)
        self._statistics = Statistics(header.league, header.players)
        self._profiler = profiler = Profiler(header.league.tick) if profile else None
        self._judges = [each for each in observers if isinstance(each, Judge)]
        self._parts = [
            self._statistics,
            *(each for each in (*observers, *scripts) if isinstance(each, Stateful)),
        ]
        self.observers: list[Observer] = []  # Each gets every new frame.
        with ExitStack() as stack:
            given = connections.open(fixture, record, stack, profile=profile)
            self._scripts = [*scripts, *(each for each in given.values() if isinstance(each, Script))]
            if record is not None:
                recipe = recipe_of(fixture, given, source=record.source)
                recorder = stack.enter_context(Recorder(record.path, header, sorted(self._recorded), recipe))
                simulation.on_intervention = partial(_note_intervention, recorder)
                recorder.write(self.frame)
                self.observers.append(recorder.write)
            self._seats = kept or Seats(self.options.agents, self.options.timeout, profiler=profiler)
            if kept is None:
                stack.callback(self._seats.close)
            self._seats.begin(self.assignments, header.league, given)
            self.observers += *observers, *connections.observers(header, self.frame, stack)
            self._resources = stack.pop_all()
        if profiler is not None:
            profiler.watch_simulator(
                simulation.stages() | {"guards": [(self._seats, "step")], "rest": [(self, "step")]}
            )

    @property
    def frame(self) -> Frame:
        """The latest one."""
        return self.simulation.frame

    @property
    def finished(self) -> bool:
        return self.simulation.finished or (bool(self._judges) and any(each.over for each in self._judges))

    def sense(self) -> list[Sensors]:
        """What the robots sense before the next tick. Asking again changes nothing."""
        simulation = self.simulation
        for script in self._scripts:
            while (intervention := script.next_due(simulation.frame)) is not None:
                simulation.intervene(intervention)
        return simulation.sense()

    def step(self) -> Frame:
        """Play one tick. All agents sense the same world, and all their commands apply together."""
        if self.closed:
            self._refuse_closed()
        simulation, sensed = self.simulation, self.sense()
        watched = self.listening or self.inspected or self._recorded
        levels = self._levels() if watched else self._unwatched
        commands = self._seats.step(sensed, levels)
        for index, fault in self._seats.take_faults():
            self.faults.append(fault)
            simulation.intervene(Retire(index, fault.time, fault.cause))
        frame = simulation.advance(commands)
        if watched:
            frame = simulation.frame = self._with_debug_output(frame, sensed, commands, levels)
        self._digest = sha256(self._digest + _encode(frame.world)).digest()
        self._events += frame.events
        if frame.measurements:
            self._statistics.add_measurements(frame)
        self._ticks += 1
        if self._ticks % self._statistics.interval == 0:
            self._statistics.sample(frame, simulation.last_touch)
        for observer in self.observers:
            observer(frame)
        if self.finished:
            self._seats.stop()
        return frame

    def run(self, until: float | None = None) -> Result:
        """Play to the end, or `until` so many simulated seconds have passed since the start."""
        end = checked(given_values({"until": until}), _Until, source="run").until - 1e-9
        while not self.finished and self.frame.time < end:
            self.step()
        return self.result()

    def result(self) -> Result:
        """As things stand now."""
        board, statistics, events = (
            self.frame.board,
            self._statistics,
            [*self._events, *self.simulation.pending],
        )
        return Result(
            teams=self.header.teams,
            score=board.score,
            winner=self.simulation.winner,
            shootout=board.shootout,
            finished=self.finished,
            seed=self.header.seed,
            sim_seconds=round(self.frame.time, 3),
            digest=(self._digest or sha256().digest()).hex()[:32],
            faults=list(self.faults),
            interventions=sum(event.kind == "intervention" for event in events),
            events=events,
            stats={side: statistics.of(side, self._events, self.simulation.messages[side]) for side in SIDES},
            clumping=statistics.clumping,
            heat_maps=statistics.heat_maps(),
            profile=None if self._profiler is None else self._profiler.profile(self._ticks),
        )

    def snapshot(self) -> MatchSnapshot:
        """Save everything, the agents too. Raises `InputError` if a seat cannot be copied."""
        if self.closed:
            self._refuse_closed()
        if self._profiler is not None:
            raise InputError("a match that is being profiled cannot be saved. Play it without 'profile'.")
        seats = self._seats.snapshot(self.simulation.names)
        parts = [super().snapshot(), *(part.snapshot() for part in self._parts)]
        return MatchSnapshot(self.frame.time, self.simulation.snapshot(), self.header.teams, seats, parts)

    def restore(self, snapshot: MatchSnapshot) -> None:
        """Go to a snapshot of this match, or of one with the same teams and options."""
        if self.closed:
            self._refuse_closed()
        if not isinstance(snapshot, MatchSnapshot):
            raise InputError(f"restore takes what Match.snapshot gave, not a {type(snapshot).__name__}.")
        if self.record is not None or self._profiler is not None:
            option = "profile" if self.record is None else "record"
            raise InputError(
                f"a match cannot go to another moment with '{option}'. Play it without that option."
            )
        if snapshot.teams != self.header.teams or len(snapshot.parts) != 1 + len(self._parts):
            raise InputError(
                f"that snapshot is of another match, {' v '.join(snapshot.teams)}. Give the same teams."
            )
        self._seats.check_restorable(snapshot.seats, self.simulation.names)
        self.simulation.restore(snapshot.simulation)
        own, *parts = snapshot.parts
        super().restore(own)
        for part, state in zip(self._parts, parts, strict=True):
            part.restore(state)
        self._seats.restore(snapshot.seats, self.faults)

    def intervene(self, intervention: Intervention) -> None:
        """Between ticks, as a hand would. The result counts each time."""
        self.simulation.intervene(intervention)

    def reprogram(self, robots: Sequence[int], team: Team, reason: str | None) -> Fault | None:
        """Give robots new agents. It stops at the first that fails to start, which keeps its old one."""
        for done, index in enumerate(robots):
            if (
                fault := self._seats.reprogram(index, replace(self.assignments[index], team=team))
            ) is not None:
                self.intervene(Reinstate(tuple(robots[:done]), None))
                return fault
            self.teams[index] = team
        self.intervene(Reinstate(tuple(robots), reason))
        return None

    def exchange(self, robots: Sequence[int], others: Seats, teams: Sequence[Team]) -> None:
        """Let `others`, which play these `teams`, take over these robots. They get the old seats."""
        self._seats.exchange(robots, others)
        for index, team in zip(robots, teams, strict=True):
            self.teams[index] = team

    def close(self) -> None:
        self.closed = True
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Match cannot be copied. Make another like it, and restore a snapshot in that.")

    def _levels(self) -> list[int]:
        closely, others = self.inspected | self._recorded, TRACED if self.listening else UNWATCHED
        return [INSPECTED if index in closely else others for index in range(len(self._unwatched))]

    def _with_debug_output(
        self, frame: Frame, sensed: Sequence[Sensors], commands: Sequence[Command], levels: Sequence[int]
    ) -> Frame:
        traces = tuple([command.trace for command in commands]) if self.listening else ()
        cycles = tuple(
            self._seats[index].cycle or AgentCycle(sensed[index], commands[index])
            if level == INSPECTED
            else None
            for index, level in enumerate(levels)
        )
        return replace(frame, traces=traces, cycles=cycles if self.inspected or self._recorded else ())

    def _refuse_closed(self) -> NoReturn:
        raise InputError("this match is closed. Use it within its `with` block.")


def _note_intervention(recorder: Recorder, intervention: Intervention, sensed: bool) -> None:
    if not isinstance(intervention, Retire):  # A team that fails does so again by itself.
        as_json = msgspec.json.encode(intervention, enc_hook=float).decode()
        recorder.note_intervention(Intervened(as_json, sensed))


def _recorded_robots(record: Record | None, fixture: Fixture) -> set[int]:
    if record is None or record.detail == "world":
        return set()
    players = fixture.setup.players
    return {robot_index(name, players, "--record-robot") for name in record.robots} or set(
        range(len(players))
    )
