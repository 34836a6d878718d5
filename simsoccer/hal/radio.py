"""Team radio over UDP. A packet is the team's number, the player's, and then the agent's message."""

from collections.abc import Sequence

from msgspec.structs import replace

from simsoccer.core.addresses import Address
from simsoccer.core.controller import is_counted
from simsoccer.core.league import League
from simsoccer.core.rules import MAX_PLAYERS
from simsoccer.core.senses import GameState, Message
from simsoccer.hal.datagrams import Datagrams, resolved
from simsoccer.hal.gamecontroller.packets import Control
from simsoccer.hal.notices import Notices

BASE_PORT = 10_000  # plus the team's number
_HEADER = 2
_COUNTED_SIZE = 128  # bytes in a packet, under a GameController that counts them
_RESERVE = 20  # messages of the budget that stay unused, since the count that it hears is old
_TEAM_RATE = 62_500  # bytes a second: the 500 kbit/s of 2009
_OVERHEAD = 28  # bytes of IP and UDP


def packet_of(team: int, player: int, message: bytes) -> bytes:
    return bytes((team, player)) + message


def as_agents_see(league: League) -> League:
    """Where a GameController checks a packet's size, the header leaves that much less for a message."""
    if league.radio.budget is None:
        return league
    return replace(league, radio=replace(league.radio, max_bytes=max(league.radio.max_bytes - _HEADER, 0)))


class Budget:
    """The team's messages left: the GameController's count, or the robot's own if that is lower.

    The GameController's is up to half a second old, and the robot's own lacks the packets that it has missed.
    """

    def __init__(self, messages: int) -> None:
        self.left = self._full = messages
        self._told: int | None = None
        self.counts = False

    def follow(self, game: GameState) -> None:
        told, self.counts = game.messages_left, is_counted(game.state, shootout=game.shootout)
        before_the_game = game.state == "initial" and game.half == 1 and not game.shootout
        if told is None:
            self.left = self._full if before_the_game else self.left
        elif before_the_game or self._told is None or told > self._told:  # Added time brings more.
            self.left = told
        else:
            self.left = min(self.left, told)
        self._told = told

    def count(self) -> None:
        self.left = max(self.left - self.counts, 0)


class Radio:
    """With a budget, agents pace themselves as in the simulator. Without one, the radio paces them."""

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
        self.budget = None if league.radio.budget is None else Budget(league.radio.budget)

    def send(self, message: bytes, now: float, control: Control | None = None) -> None:
        """A message that would break the league's limits is dropped."""
        if self._is_legal(message, self.budget) if self.budget else self._is_due(message, now, control):
            for mate in self._mates:
                self._socket.send(packet_of(self._team, self._player, message), mate)

    def receive(self) -> tuple[Message, ...]:
        """With a budget, every message that has come. Without one, the newest of each team-mate."""
        heard, most = [], self._league.radio.max_bytes
        for data, (sender, _) in self._socket.receive():
            if not _HEADER <= len(data) <= _HEADER + most or data[0] != self._team or not 1 <= data[1] <= 20:
                self._notices.say(
                    "foreign", f"Radio: ignoring packets from {sender} that are not this team's."
                )
            elif data[1] != self._player:
                heard.append(Message(data[1], data[_HEADER:]))
                if self.budget is not None:
                    self.budget.count()
        return tuple(heard if self.budget else {each.sender: each for each in heard}.values())

    def _is_legal(self, message: bytes, budget: Budget) -> bool:
        most = self._league.radio.max_bytes
        if len(message) + _HEADER > most:
            self._notices.say(
                "long",
                f"Radio: holding back a message of {len(message)} bytes. With the {_HEADER} bytes of "
                f"its header it is over the league's {most}, which would cost the team its score.",
            )
            return False
        if budget.counts and budget.left < MAX_PLAYERS:  # Each team-mate may be sending at this moment.
            self._notices.say(
                "budget",
                f"Radio: holding back messages, since the team has only {budget.left} left. "
                "One too many would cost it its score.",
            )
            return False
        budget.count()
        return True

    def _is_due(self, message: bytes, now: float, control: Control | None) -> bool:
        rules, most = self._league.rules, self._league.radio.max_bytes
        pause = (len(message) + _HEADER + _OVERHEAD) * len(self._mates) * rules.players / _TEAM_RATE
        ours = next((each for each in control.teams if each.number == self._team), None) if control else None
        if control is not None and ours is not None and ours.messages is not None:
            most = min(most, _COUNTED_SIZE - _HEADER)
            if ours.messages <= _RESERVE:
                return False
            left = max(control.seconds_left, 0) + control.first_half * rules.half_seconds
            pause = max(pause, left * max(control.players, 1) / (ours.messages - _RESERVE))
        if len(message) > most > 0:
            self._notices.say("long", f"Radio: dropping messages of over {most} bytes, which is the limit.")
        elif most and now >= self._due:
            self._due = now + pause
            return True
        return False

    def close(self) -> None:
        self._socket.close()
