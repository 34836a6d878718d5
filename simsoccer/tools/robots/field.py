"""A real robot's referee and team-mates, over the network."""

from contextlib import ExitStack, closing
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.addresses import LOOPBACK, parse_address
from simsoccer.core.checking import Spec
from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.senses import GameState, Message, Sensors
from simsoccer.hal.gamecontroller import packets
from simsoccer.hal.gamecontroller.announcer import TEAM_NUMBERS
from simsoccer.hal.gamecontroller.listener import Listener, starting_state
from simsoccer.hal.notices import Notices
from simsoccer.hal.radio import BASE_PORT, Radio
from simsoccer.motion.falls import lean


class FieldOptions(Spec, frozen=True, kw_only=True):
    play: bool = False
    team_number: Annotated[int, Meta(ge=0, le=254)] | None = None
    gamecontroller: str | None = None
    radio: str | None = None
    radio_to: tuple[str, ...] = ()
    broadcast: bool = False


class FieldNetwork:
    """`stack` closes its sockets. With `broadcast` they are open to the network, on the league's ports."""

    def __init__(
        self,
        options: FieldOptions,
        player: Player,
        players: int,
        league: League,
        notices: Notices,
        stack: ExitStack,
    ) -> None:
        team = TEAM_NUMBERS[player.side] if options.team_number is None else options.team_number
        host = "0.0.0.0" if options.broadcast else LOOPBACK
        self._game = replace(starting_state(player, playing=True), messages_left=league.radio.budget)
        self._listener: Listener | None = None
        self._radio: Radio | None = None
        if options.play and options.gamecontroller is not None:
            raise InputError("--play means that there is no GameController. Remove it, or --gamecontroller.")
        if not options.play:
            address = parse_address(options.gamecontroller or f"{host}:{packets.PORT}")
            self._listener = stack.enter_context(
                closing(Listener(address, team, player, league, notices, players))
            )
        if options.radio is not None or options.radio_to or options.broadcast:
            address = parse_address(options.radio or f"{host}:{BASE_PORT + team}")
            mates = [parse_address(each) for each in options.radio_to]
            if options.broadcast and not mates:
                mates = [("255.255.255.255", address[1])]
            radio = Radio(address, mates, team, player.number, league, notices, broadcast=options.broadcast)
            self._radio = stack.enter_context(closing(radio))

    def game(self) -> GameState:
        game = self._told()
        budget = None if self._radio is None else self._radio.budget
        return game if budget is None else replace(game, messages_left=budget.left)

    def inbox(self) -> tuple[Message, ...]:
        if self._radio is not None and self._radio.budget is not None:
            self._radio.budget.follow(self._told())
        return () if self._radio is None else self._radio.receive()

    def tell(self, sensors: Sensors, command: Command, *, paused: bool) -> None:
        listener = self._listener
        if listener is not None:
            listener.report(command.belief, fallen=lean(sensors.accelerometer) is not None, paused=paused)
        if self._radio is not None and command.message is not None:
            self._radio.send(command.message, sensors.time, None if listener is None else listener.control)

    def _told(self) -> GameState:
        return self._game if self._listener is None else self._listener.game
