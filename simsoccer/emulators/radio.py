"""Joins the emulated robot's radio to the simulated one, so that the referee counts what it sends."""

from collections import deque
from collections.abc import Sequence

from simsoccer.core.addresses import parse_address
from simsoccer.emulators.body import EmulatedBody
from simsoccer.hal.datagrams import Datagrams, resolved
from simsoccer.hal.gamecontroller.announcer import TEAM_NUMBERS
from simsoccer.hal.notices import Notices
from simsoccer.hal.radio import packet_of

_MOST_WAITING = 100  # messages. One goes on the air in each tick.


class RadioBridge:
    def __init__(self, body: EmulatedBody, address: str, targets: Sequence[str], notices: Notices) -> None:
        self._targets = [resolved(parse_address(each), "--radio-to", broadcast=False) for each in targets]
        self._socket = Datagrams(parse_address(address), "--radio", notices)
        self.address = self._socket.address
        self._body, self._notices, player = body, notices, body.run.header.players[0]
        self._team, self._number = TEAM_NUMBERS[player.side], player.number
        self._waiting: deque[bytes] = deque(maxlen=_MOST_WAITING)

    def exchange(self) -> None:
        """Call it before each tick."""
        body, header = self._body, packet_of(self._team, self._number, b"")
        radio = body.run.header.league.radio
        for data, _ in self._socket.receive():
            if not data.startswith(header):
                self._notices.say(
                    "foreign",
                    f"Radio: ignoring packets that are not player {self._number}'s of team {self._team}.",
                )
            elif radio.budget is not None and len(data) > radio.max_bytes:
                self._waiting.append(data)  # A GameController measures the whole packet.
            else:
                self._waiting.append(data[len(header) :])
        body.message = self._waiting.popleft() if self._waiting else None
        for message in body.sensed.messages:
            for target in self._targets:
                self._socket.send(packet_of(self._team, message.sender, message.data), target)

    def close(self) -> None:
        self._socket.close()
