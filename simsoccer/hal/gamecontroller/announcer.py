"""Our referee's word, sent as a GameController would send it."""

from collections.abc import Sequence

from simsoccer.core.addresses import parse_address
from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame, MatchHeader, Scoreboard
from simsoccer.core.players import SIDES, Side
from simsoccer.hal.datagrams import Datagrams, resolved, sending_from
from simsoccer.hal.gamecontroller import packets
from simsoccer.hal.gamecontroller.packets import Control, TeamInfo
from simsoccer.hal.notices import Notices

TEAM_NUMBERS: dict[Side, int] = {"home": 1, "away": 2}
_EVERY = 0.5  # s
_BUDGET = 1200  # messages. Nobody counts them here.


def control_of(board: Scoreboard, header: MatchHeader, version: int, count: int = 0) -> Control:
    def team(side: Side) -> TeamInfo:
        players = [(0, 0)] * max([header.origin.team_size, *(each.number for each in header.players)])
        for player, penalty, seconds in zip(
            header.players, board.penalties, board.penalty_seconds, strict=True
        ):
            if player.side == side:
                players[player.number - 1] = packets.penalty_code(penalty, version), seconds
        # Version 6 tells a team's end by its colour, so there the teams swap colours at half-time.
        red = board.end(side) == 1 if version == 6 else side == "home"
        colour, score = packets.RED if red else packets.BLUE, board.score[SIDES.index(side)]
        return TeamInfo(TEAM_NUMBERS[side], colour, score, tuple(players), board.end(side), _BUDGET)

    return Control(
        version, header.origin.team_size, board.state, board.half == 1, board.seconds_left,
        TEAM_NUMBERS[board.kickoff], board.shootout is not None, (team("home"), team("away")),
        board.out_by and TEAM_NUMBERS[board.out_by], board.seconds_since_out, count,
    )  # fmt: skip


class Announcer:
    """Sends twice a second, and at once when the state or a penalty changes."""

    def __init__(self, targets: Sequence[str], version: int, *, broadcast: bool) -> None:
        if version not in packets.VERSIONS:
            raise InputError(f"--gamecontroller-version is {version}. Give 18, 7 or 6.")
        option = "--gamecontroller"
        self._targets = [resolved(parse_address(str(each)), option, broadcast=broadcast) for each in targets]
        self._socket = Datagrams(sending_from(self._targets), option, Notices(), broadcast=broadcast)
        self._version, self._count, self._due = version, 0, 0.0
        self._told: object = None

    def announce(self, header: MatchHeader, frame: Frame) -> None:
        news = frame.board.state, frame.board.penalties
        if frame.time >= self._due or news != self._told:
            self._due, self._told, self._count = frame.time + _EVERY, news, self._count + 1
            data = packets.write_control(control_of(frame.board, header, self._version, self._count))
            for target in self._targets:
                self._socket.send(data, target)

    def close(self) -> None:
        self._socket.close()
