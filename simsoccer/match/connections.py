"""What ties a match to the world outside: real robots, spectators and a GameController's packets."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.players import robot_index
from simsoccer.match.fixture import Fixture
from simsoccer.match.observers import Observer, RealTime, Record
from simsoccer.match.seat import Seat
from simsoccer.match.spectators import Server, listen
from simsoccer.recording.writer import check_recordable


@dataclass
class Connections:
    """As the options of `play` with the same names. A `seat` is a real robot's URL, or a `Seat`."""

    seat: Mapping[str, str | Seat] = field(default_factory=dict)
    serve: str | int | None = None
    gamecontroller: Sequence[str] | str | int = ()
    gamecontroller_version: int = 18
    broadcast: bool = False

    def open(
        self, fixture: Fixture, record: Record | None, stack: ExitStack, *, profile: bool
    ) -> dict[int, Seat]:
        """Gives the seats by index. Call it before a recording replaces an older one, since it may fail."""
        self._listener = None if self.serve is None else stack.enter_context(listen(str(self.serve)))
        self._announcer = None
        league, models = fixture.equipment
        if targets := self.gamecontroller:
            from simsoccer.hal.gamecontroller.announcer import Announcer, check_version

            check_version(self.gamecontroller_version, league, fixture.options.keepers)
            targets = [str(targets)] if isinstance(targets, str | int) else targets
            self._announcer = Announcer(targets, self.gamecontroller_version, broadcast=self.broadcast)
            stack.callback(self._announcer.close)
        players = fixture.setup.players
        chosen = {robot_index(name, players, "--seat"): seat for name, seat in self.seat.items()}
        if len(chosen) < len(self.seat):
            raise InputError("--seat names a player or a robot twice. Keep one.")
        seats = {index: seat for index, seat in chosen.items() if isinstance(seat, Seat)}
        urls = {index: str(url) for index, url in chosen.items() if index not in seats}
        self._real_time = bool(urls or targets)
        if urls:
            from simsoccer.match.real_robot import connect_seats

            if fixture.options.agents == "inline" or profile:
                raise InputError(
                    "--seat needs --agents processes, and no --profile: an agent inline could hold up a stop."
                )
            if record is not None:  # before a robot is woken
                check_recordable(Path(record.path))
            bodies = [models[player.side == "away"] for player in players]
            seats |= connect_seats(urls, bodies, fixture.options.timeout, stack)
        return seats

    def observers(self, header: MatchHeader, first: Frame, stack: ExitStack) -> list[Observer]:
        observers: list[Observer] = []
        if self._announcer is not None:
            observers.append(partial(self._announcer.announce, header))
        if self._listener is not None:
            server = stack.enter_context(Server(self._listener, header, first))
            observers.append(server.publish)
            print(f"Serving. Watch with: simsoccer watch {server.address}", file=sys.stderr, flush=True)
        return [*observers, RealTime(header.league.tick)] if self._real_time else observers
