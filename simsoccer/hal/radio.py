"""Team radio over UDP. A packet is the team's number, the player's, and then the agent's message."""

from collections.abc import Sequence

from simsoccer.core.addresses import Address
from simsoccer.core.league import League
from simsoccer.core.senses import Message
from simsoccer.hal.datagrams import Datagrams, resolved
from simsoccer.hal.gamecontroller.packets import Control
from simsoccer.hal.notices import Notices

BASE_PORT = 10_000  # plus the team's number
_HEADER = 2
_COUNTED_SIZE = 128  # bytes in a packet, under a GameController that counts them
_RESERVE = 20  # messages of the budget that stay unused, since the count that it hears is old
_TEAM_RATE = 62_500  # bytes a second: the 500 kbit/s of 2009
_OVERHEAD = 28  # bytes of IP and UDP


class Radio:
    def __init__(
        self,
        address: Address,
        mates: Sequence[Address],
        team: int,
        player: int,
        league: League,
        notices: Notices,
        *,
        broadcast: bool = False,
    ) -> None:
        self._mates = [resolved(mate, "--radio-to", broadcast=broadcast) for mate in mates]
        self._socket = Datagrams(address, "--radio", notices, broadcast=broadcast)
        self.address = self._socket.address
        self._team, self._player, self._league, self._notices = team, player, league, notices
        self._due = -1e9

    def send(self, message: bytes, now: float, control: Control | None = None) -> None:
        """A message that is too long, or comes too soon for the league's rate or budget, is dropped."""
        rules, most = self._league.rules, self._league.radio.max_bytes
        pause = (len(message) + _HEADER + _OVERHEAD) * len(self._mates) * rules.players / _TEAM_RATE
        ours = next((each for each in control.teams if each.number == self._team), None) if control else None
        if control is not None and ours is not None and ours.messages is not None:
            most = min(most, _COUNTED_SIZE - _HEADER)
            if ours.messages <= _RESERVE:
                return
            left = max(control.seconds_left, 0) + control.first_half * rules.half_seconds
            pause = max(pause, left * max(control.players, 1) / (ours.messages - _RESERVE))
        if len(message) > most > 0:
            self._notices.say("long", f"Radio: dropping messages of over {most} bytes, which is the limit.")
        elif most and now >= self._due:
            self._due = now + pause
            for mate in self._mates:
                self._socket.send(bytes((self._team, self._player)) + message, mate)

    def receive(self) -> tuple[Message, ...]:
        """The newest message of each team-mate."""
        heard, most = {}, self._league.radio.max_bytes
        for data, (sender, _) in self._socket.receive():
            if not _HEADER <= len(data) <= _HEADER + most or data[0] != self._team or not 1 <= data[1] <= 20:
                self._notices.say(
                    "foreign", f"Radio: ignoring packets from {sender} that are not this team's."
                )
            elif data[1] != self._player:
                heard[data[1]] = Message(data[1], data[_HEADER:])
        return tuple(heard.values())

    def close(self) -> None:
        self._socket.close()
