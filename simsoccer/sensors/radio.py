"""Team radio: late, lossy and limited in size."""

import sys
from collections import deque
from collections.abc import Sequence

from simsoccer.core.command import Command
from simsoccer.core.league import League
from simsoccer.core.players import Player, Side
from simsoccer.core.randomness import stream
from simsoccer.core.senses import Message
from simsoccer.core.stateful import Stateful


class TeamRadio(Stateful):
    STATE = ("cut", "_luck", "_tick", "_in_flight")

    def __init__(self, league: League, players: Sequence[Player], seed: int, noise: float) -> None:
        self.cut: set[Side] = set()  # Sides that hear nothing.
        self._players = players
        self._max_bytes = league.radio.max_bytes
        self._delay = max(1, round(noise * league.radio.delay / league.tick))  # ticks
        self._loss = noise * league.radio.loss
        self._luck = [stream(seed, "radio", player.name) for player in players]
        self._mates = [
            [index for index, other in enumerate(players) if other.side == player.side and other != player]
            for player in players
        ]
        self._tick = 0
        self._in_flight: deque[tuple[int, int, Message]] = deque()  # tick of arrival, sender, message
        self._warned: set[str] = set()

    def send(self, commands: Sequence[Command]) -> None:
        """Put this tick's messages on the air, and let a tick pass."""
        for index, command in enumerate(commands):
            if command.message is None:
                continue
            player = self._players[index]
            if len(command.message) <= self._max_bytes and self._max_bytes:
                self._in_flight.append(
                    (self._tick + self._delay, index, Message(player.number, command.message))
                )
            elif self._max_bytes and player.side not in self._warned:
                self._warned.add(player.side)
                print(
                    f"{player.name} sent {len(command.message)} bytes by radio, but the league allows "
                    f"{self._max_bytes}. Messages that long are dropped.",
                    file=sys.stderr,
                )
        self._tick += 1

    def just_sent(self) -> list[tuple[int, bytes]]:
        """The messages of the last `send`, each with its sender's index."""
        due = self._tick - 1 + self._delay
        return [(sender, message.data) for tick, sender, message in self._in_flight if tick == due]

    def receive(self) -> list[tuple[Message, ...]]:
        """What reaches each robot in this tick."""
        inboxes: list[tuple[Message, ...]] = [()] * len(self._players)
        while self._in_flight and self._in_flight[0][0] <= self._tick:
            _, sender, message = self._in_flight.popleft()
            for mate in self._mates[sender]:
                if self._luck[sender].random() >= self._loss and self._players[mate].side not in self.cut:
                    inboxes[mate] += (message,)
        return inboxes
