"""Our referee's word, sent as a GameController would send it."""

from collections.abc import Mapping, Sequence

from simsoccer.core.addresses import parse_address
from simsoccer.core.controller import announced
from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame, MatchHeader, Scoreboard
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, SIDES, Side
from simsoccer.hal.datagrams import Datagrams, resolved, sending_from
from simsoccer.hal.gamecontroller import codes, packets
from simsoccer.hal.gamecontroller.packets import Control, TeamInfo
from simsoccer.hal.notices import Notices

TEAM_NUMBERS: dict[Side, int] = {"home": 1, "away": 2}
_EVERY = 0.5  # s
_NO_BUDGET = 1200  # messages that are shown in a league that does not count them
_SHOT_BITS = 16


def control_of(
    board: Scoreboard, header: MatchHeader, version: int, shots: Mapping[Side, Sequence[bool]] = {}
) -> Control:
    """`shots` has the outcome of each kick of the shoot-out that is over."""
    rules = header.league.rules
    told, size = announced(board, rules), max([header.origin.team_size, *(p.number for p in header.players)])
    fallback = version == 18 and rules.set_plays is not None and rules.set_plays.indirect == "second_play"

    def team(side: Side) -> TeamInfo:
        players, ours = [(0, 0)] * size, SIDES.index(side)
        for player, penalty, seconds in zip(
            header.players, board.penalties, told.penalty_seconds, strict=True
        ):
            if player.side == side:
                players[player.number - 1] = codes.penalty_code(penalty, version), seconds
        # Version 6 tells a team's end by its colour, so there the teams swap colours at half-time.
        red = board.end(side) == 1 if version == 6 else side == "home"
        begun, scored = int(fallback), 0
        if board.shootout is not None and version >= codes.MODERN:
            taken = shots.get(side, ())
            begun = len(taken) + (side == board.kickoff and board.state != "finished")
            scored = sum(goal << index for index, goal in enumerate(taken[:_SHOT_BITS]))
        return TeamInfo(
            TEAM_NUMBERS[side], codes.RED if red else codes.BLUE, told.score[ours] + scored.bit_count(),
            tuple(players), board.end(side),
            _NO_BUDGET if board.messages_left is None else board.messages_left[ours],
            board.keepers[ours], None, begun, scored,
        )  # fmt: skip

    return Control(
        version, size, told.state, board.half == 1, told.seconds_left,
        told.kicking and TEAM_NUMBERS[told.kicking], board.shootout is not None, (team("home"), team("away")),
        board.out_by and TEAM_NUMBERS[board.out_by], board.seconds_since_out,
        set_play=None if told.set_play == "kickoff" else told.set_play,
        secondary_seconds=told.secondary_seconds,
    )  # fmt: skip


def check_version(version: int, league: League, keepers: tuple[int, int]) -> None:
    """That packets of this version can carry such a match."""
    option = f"--gamecontroller-version is {version}"
    if version not in codes.VERSIONS:
        raise InputError(f"{option}. Give 20, 19, 18, 7 or 6.")
    lacking = {
        f"the set plays of {league.name}": league.rules.set_plays is not None,
        f"the radio budget of {league.name}": league.radio.budget is not None,
        f"a keeper other than number {KEEPER}": keepers != (KEEPER, KEEPER),
    }
    for what, needed in lacking.items():
        if needed and version < codes.MODERN:
            raise InputError(f"{option}, whose packets cannot carry {what}. Give 18, 19 or 20.")


class Announcer:
    """Sends twice a second, and at once when the packet changes. Call `check_version` first."""

    def __init__(self, targets: Sequence[str], version: int, *, broadcast: bool) -> None:
        option = "--gamecontroller"
        self._targets = [resolved(parse_address(str(each)), option, broadcast=broadcast) for each in targets]
        self._socket = Datagrams(sending_from(self._targets), option, Notices(), broadcast=broadcast)
        self._version, self._due = version, 0.0
        self.sent = 0  # packets
        self._told: Control | None = None
        self._shots: dict[Side, list[bool]] = {}

    def announce(self, header: MatchHeader, frame: Frame) -> None:
        if frame.board.shootout is None:
            self._shots.clear()
        for event in frame.events:
            if event.kind == "shootout_kick" and event.side is not None:
                self._shots.setdefault(event.side, []).append(event.detail == "goal")
        control = control_of(frame.board, header, self._version, self._shots)
        if frame.time >= self._due or control != self._told:
            self._due, self._told, self.sent = frame.time + _EVERY, control, self.sent + 1
            data = packets.write_control(control._replace(serial=self.sent))
            for target in self._targets:
                self._socket.send(data, target)

    def close(self) -> None:
        self._socket.close()
