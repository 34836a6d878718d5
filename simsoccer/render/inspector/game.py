"""The inspector's tab of what a robot knows of the referee, beside what is true."""

from pygame import Rect

from simsoccer.core.controller import undelayed
from simsoccer.core.players import SIDES
from simsoccer.core.senses import GameState
from simsoccer.render.canvas import Canvas
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.text import write
from simsoccer.viewing import wording
from simsoccer.viewing.palette import GOLD, MUTED, WHITE, mix

_REMEMBERED = 10.0  # s


def game(canvas: Canvas, room: Rect, subject: Subject) -> int:
    if subject.cycle is None:
        return canvas.prose(subject.missing, room, room.top)
    small, title, y = canvas.small, mix(MUTED, GOLD, 0.5), room.top
    columns = [room.left + round(share * room.width) for share in (0.0, 0.36, 0.68, 1.0)]
    told, true = _told(subject.cycle.sensors.game), _true(subject)
    rows = [("", "IT IS TOLD", "IN TRUTH", title)]
    for name, value in told.items():
        differs = true.get(name, value) != value
        rows.append((name, value, true[name] if differs else "", GOLD if differs else WHITE))
    for *cells, colour in rows:
        for left, right, text in zip(columns, columns[1:], cells, strict=False):
            paint = MUTED if left == room.left else colour
            write(canvas.surface, text, small, paint, width=right - left - 4, topleft=(left, y))
        y += round(1.45 * small)
    y = canvas.prose(f"SIGNALS IN THE LAST {_REMEMBERED:g} S", room, y + canvas.em // 2, title)
    signals = subject.history.signals(subject.number, _REMEMBERED)
    for words, age in signals.items():
        y = canvas.prose(f"{words}, {age:.1f} s ago", room, y, WHITE)
    return y if signals else canvas.prose("No whistle or gesture.", room, y, WHITE)


def _told(state: GameState) -> dict[str, str]:
    penalty = f"{wording.plain(state.penalty)}, {state.penalty_seconds} s" if state.penalty else "-"
    return {
        "state": state.state + ", stopped" * state.stopped,
        "set play": wording.plain(state.set_play) or "-",
        "kicking team": state.kicking or "-",
        "time for it": f"{state.secondary_seconds} s",
        "time in the half": wording.clock(state.seconds_left),
        "score, ours first": f"{state.our_score} : {state.their_score}",
        "its penalty": penalty,
        "ours penalised": ", ".join(map(str, state.our_penalized)) or "-",
        "theirs penalised": ", ".join(map(str, state.their_penalized)) or "-",
        "our keeper": str(state.keeper),
        "messages left": "-" if state.messages_left is None else str(state.messages_left),
    }


def _true(subject: Subject) -> dict[str, str]:
    """What the packets can withhold."""
    side, board = subject.player.side, undelayed(subject.frame.board, subject.header.league.rules)
    ours = SIDES.index(side)
    clocks = {
        "time for it": f"{board.secondary_seconds} s",
        "time in the half": wording.clock(board.seconds_left),
    }
    # Otherwise the clocks differ only by the tick between sensing and this frame.
    return (clocks if subject.frame.board.announced else {}) | {
        "state": board.state,
        "set play": "-" if board.set_play in (None, "kickoff") else wording.plain(board.set_play),
        "kicking team": "-" if board.kicking is None else "us" if board.kicking == side else "them",
        "score, ours first": f"{board.score[ours]} : {board.score[1 - ours]}",
    }
