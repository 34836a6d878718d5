"""The scoreboard and the events of a clip, in the words and shapes that the page shows."""

from collections.abc import Sequence

from msgspec import Struct

from simsoccer.core.game import Event, Frame, MatchHeader, Scoreboard
from simsoccer.core.league import League
from simsoccer.core.players import Side
from simsoccer.viewing import calls, wording
from simsoccer.viewing.news import MARKED_SET_PLAYS, news_of, stamp
from simsoccer.web.privacy import public
from simsoccer.web.shapes import Describer, Shape, css

Board = tuple[int, dict[str, object]]  # a sample's number, and the entries that change there

_MARKS = {
    "goal": "goal",
    "no_goal": "no_goal",
    "half_time": "break",
    "fault": "fault",
    "radio_breach": "fault",
}


class Report(Struct, array_like=True):
    time: float
    side: Side | None
    mark: str  # on the timeline: goal, no_goal, set_play, restart, penalty, fault, break, or none
    clock: str
    text: str


def reports_of(frames: Sequence[Frame]) -> list[Report]:
    return [
        Report(round(frame.time, 4), event.side, _mark(event), stamp(event), public(wording.sentence(event)))
        for frame in frames
        for event in news_of(frame)
    ]


def _mark(event: Event) -> str:
    if event.kind == "set_play":
        return "set_play" if event.detail in MARKED_SET_PLAYS else "restart"
    return "penalty" if event.kind == "penalty" and event.detail != "fault" else _MARKS.get(event.kind, "")


def boards_of(header: MatchHeader, frames: Sequence[Frame]) -> list[Board]:
    boards: list[Board] = []
    before: Scoreboard | None = None
    shown: dict[str, object] = {}
    for number, frame in enumerate(frames):
        if frame.board != before:
            before, entries = frame.board, _entries(header, frame)
            changes = {key: value for key, value in entries.items() if shown.get(key) != value}
            shown = entries
            if changes:
                boards.append((number, changes))
    return boards


def _entries(header: MatchHeader, frame: Frame) -> dict[str, object]:
    board = frame.board
    return {
        "score": board.score,
        "clock": wording.clock(board.seconds_left),
        "period": wording.period(board),
        "state": wording.state(board),
        "finished": board.state == "finished",
        "keepers": board.keepers,
        "notes": [wording.messages(left) for left in board.messages_left or ()],  # for each team
        "calls": [(text, css(ink), css(plate)) for text, ink, plate in calls.announcements(frame, ())],
        "off": [  # for each robot: why, and for how long
            penalty and (wording.plain(penalty), wording.time_off(board, index))
            for index, penalty in enumerate(board.penalties)
        ],
        "zone": _zone(header.league, board),
        "referee": _referee(header.league, board),
    }


def _zone(league: League, board: Scoreboard) -> list[Shape]:
    if (zone := calls.zone(league, board)) is None:
        return []
    pen, (x, y) = Describer().at(zone.centre.x, zone.centre.y), (zone.reach.x, zone.reach.y)
    if zone.circle:
        pen.disc((*zone.colour, 60), (0, 0), x)
        pen.disc(zone.colour, (0, 0), x, rim=calls.ZONE_RIM)
    else:
        pen.box((*zone.colour, 60), (-x, -y), (x, y))
        pen.line(zone.colour, [(-x, -y), (x, -y), (x, y), (-x, y), (-x, -y)], calls.ZONE_RIM)
    return pen.shapes


def _referee(league: League, board: Scoreboard) -> list[Shape]:
    """The referee shows only while giving a signal."""
    pen = Describer()
    for colour, a, b, radius in calls.referee(league, board) if board.gesture else ():
        pen.stroke(colour, a[:2], b[:2], radius)
    return pen.shapes
