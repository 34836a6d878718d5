"""One robot's end of the GameController: it hears the game's state, and answers."""

import select
import threading
import time

from msgspec.structs import replace

from simsoccer.core.addresses import Address
from simsoccer.core.command import Belief
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.senses import GameState, Uniform
from simsoccer.hal.datagrams import Datagrams
from simsoccer.hal.gamecontroller import codes, packets
from simsoccer.hal.gamecontroller.packets import Control, TeamInfo
from simsoccer.hal.notices import Notices, WireError

_ANSWER_EVERY, _SILENCE = 0.9, 5.0  # s


def starting_state(player: Player, *, playing: bool) -> GameState:
    home = player.side == "home"
    return GameState(
        "playing" if playing else "initial", end=1 if home else -1, uniform="red" if home else "blue"
    )


def game_state(control: Control, team: int, player: Player, league: League) -> GameState:
    """What a simulated robot in this league is told. What the packet lacks goes by the player's side."""
    ours, theirs = control.teams[:: 1 if control.teams[0].number == team else -1]
    if ours.number != team:
        numbers = " and ".join(str(each.number) for each in control.teams)
        raise WireError(f"a game of the teams {numbers}, but --team-number is {team}")
    code, seconds = ours.penalties[player.number - 1]
    known = codes.COLOURS[: 2 if league.rules.set_plays is None else None]
    game = GameState(
        state=control.state,
        half=1 if control.first_half else 2,
        seconds_left=max(control.seconds_left, 0),
        our_score=_score(ours),
        their_score=_score(theirs),
        our_kickoff=control.kicking == team,
        penalized=code != 0,
        end=ours.end or (1 if (player.side == "home") == control.first_half else -1),
        shootout=control.shootout,
        out_by_us=control.out_by == team,
        seconds_since_out=control.seconds_since_out,
        uniform=known[ours.colour] if ours.colour < len(known) else _stand_in(theirs, player),
        keeper=ours.keeper,
        messages_left=None if league.radio.budget is None else ours.messages,
        stopped=control.stopped,
    )
    if league.rules.set_plays is None:  # Its teams know no standby.
        return replace(game, state="initial", stopped=True) if game.state == "standby" else game
    return replace(
        game,
        set_play=control.set_play,
        kicking=None if control.kicking is None else "us" if control.kicking == team else "them",
        secondary_seconds=max(control.secondary_seconds, 0),
        penalty=codes.penalty_of(code, control.version),
        penalty_seconds=seconds,
        our_penalized=_penalized(ours, control),
        their_penalized=_penalized(theirs, control),
        their_keeper=theirs.keeper,
    )


def _score(team: TeamInfo) -> int:
    """Without the goals of a shoot-out."""
    return max(team.score - team.scored.bit_count(), 0)


def _stand_in(theirs: TeamInfo, player: Player) -> Uniform:
    """For a colour that the league does not have: red or blue, but not the opponent's."""
    red = theirs.colour == codes.BLUE or (theirs.colour != codes.RED and player.side == "home")
    return "red" if red else "blue"


def _penalized(team: TeamInfo, control: Control) -> tuple[int, ...]:
    """Every number beyond the team's size is a substitute's, and is not missed on the field."""
    return tuple(
        number
        for number, (code, _) in enumerate(team.penalties, 1)
        if code and (number <= control.players or codes.penalty_of(code, control.version) != "waiting")
    )


class Listener:
    """It listens on a thread, so a penalty counts at once, whatever the agent is doing.

    It keeps to the first GameController that names its team, until that one falls silent.
    """

    def __init__(
        self,
        address: Address,
        team: int,
        player: Player,
        league: League,
        notices: Notices,
        players: int | None = None,
    ) -> None:
        """`players` is the size of a team that the agent reckons with."""
        self.players = players
        self.game = starting_state(player, playing=False)
        self.control: Control | None = None
        self._team, self._player, self._league, self._notices = team, player, league, notices
        self._socket = Datagrams(address, "--gamecontroller", notices)
        self.address = self._socket.address
        self._sender: Address | None = None
        self._heard = self._answered = time.monotonic() - _ANSWER_EVERY
        self._belief: Belief | None = None
        self._fallen = self._paused = False
        self._ball_seen: float | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._listen, name="simsoccer GameController", daemon=True)
        self._thread.start()

    def report(self, belief: Belief | None, *, fallen: bool, paused: bool) -> None:
        """What the return packets are to say. `paused` is by the robot's own button."""
        self._belief, self._fallen = belief, fallen
        if belief is not None and belief.ball is not None:
            self._ball_seen = time.monotonic()
        if paused != self._paused and self.control is not None and self.control.version < codes.MODERN:
            message = packets.PENALISE if paused else packets.UNPENALISE
            self._send(packets.old_return(self._team, self._player.number, message), 0)
        self._paused = paused

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        self._socket.close()

    def _listen(self) -> None:
        while not self._closed.is_set():
            select.select([self._socket], [], [], 0.1)
            for data, sender in self._socket.receive():
                if not data.startswith(packets.RETURN_HEADER):  # Old versions answer on the same port.
                    self._hear(data, sender)
            now = time.monotonic()
            if now - self._heard > _SILENCE:
                then = "Add --play to play without one" if self.control is None else "Its last word stands"
                self._notices.say("silent", f"No GameController is heard on port {self.address[1]}. {then}.")
            elif self.control is not None and now - self._answered >= _ANSWER_EVERY:
                self._answered = now
                self._answer(self.control.version, now)

    def _hear(self, data: bytes, sender: Address) -> None:
        say, now = self._notices.say, time.monotonic()
        try:
            control = packets.read_control(data)
            game = game_state(control, self._team, self._player, self._league)
        except WireError as error:
            say("control", f"GameController: ignoring {error}, from {sender[0]}.")
            return
        if (followed := self._sender) is not None and sender != followed:
            if now - self._heard <= _SILENCE:
                say(
                    "rival",
                    f"Two GameControllers name team {self._team}. The robot keeps to {_named(followed)} "
                    f"and ignores {_named(sender)}. End the wrong one.",
                )
                return
            say(
                f"following {sender}",
                f"The GameController at {_named(followed)} is silent. The robot follows {_named(sender)}.",
            )
        if control.teams[0].end is None:
            say(
                "end",
                "The GameController does not say which goal is whose, so --side decides: "
                f"the robot attacks the {'blue' if game.end == 1 else 'yellow'} goal in this half.",
            )
        if self._league.rules.set_plays is not None and control.version < codes.MODERN:
            say(
                "old",
                f"The GameController sends version {control.version}, which has no set plays, standby or "
                f"budget. Run one of version 18 or later for {self._league.name}.",
            )
        elif self._league.rules.set_plays is not None and self.players not in (None, control.players):
            say(
                "players",
                f"The GameController has {control.players} players a side, but the agent was told of "
                f"{self.players}. The rules depend on that, so add --players {control.players}.",
            )
        self.game, self.control, self._sender, self._heard = game, control, sender, now

    def _answer(self, version: int, now: float) -> None:
        team, number = self._team, self._player.number
        if version >= codes.MODERN:
            age = None if self._ball_seen is None else now - self._ball_seen
            self._send(
                packets.new_return(team, number, self._fallen, self._belief, age), packets.RETURN_DISTANCE
            )
        elif version == 7:  # Version 6 has no word for being alive.
            self._send(packets.old_return(team, number, packets.ALIVE), 0)

    def _send(self, data: bytes, distance: int) -> None:
        if self._sender is not None and self.address[1] + distance < 65536:
            self._socket.send(data, (self._sender[0], self.address[1] + distance))


def _named(address: Address) -> str:
    return f"{address[0]}:{address[1]}"
