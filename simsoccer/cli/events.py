"""`simsoccer events`."""

from collections.abc import Iterable
from itertools import groupby
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, get_args

from typer import Argument, Option

from simsoccer.cli import flags
from simsoccer.core.errors import InputError, choose

if TYPE_CHECKING:
    from simsoccer.core.game import Event
    from simsoccer.recording.reader import Recording

_COLUMNS = ("time", "half", "clock", "kind", "side", "by", "detail", "position")


def events(
    file: Annotated[Path, Argument(metavar="FILE", help="A recording, as `play --record` writes it.")],
    kind: Annotated[
        list[str] | None, Option(metavar="goal,shot", help="Only events of these kinds. Repeatable.")
    ] = None,
    side: Annotated[str | None, Option(metavar="home|away", help="Only this side's.")] = None,
    robot: Annotated[
        list[str] | None, Option("--robot", "--by", metavar="home.2", help="Only these robots'. Repeatable.")
    ] = None,
    detail: Annotated[
        list[str] | None, Option(metavar="own_goal", help="Only those with such a detail. Repeatable.")
    ] = None,
    at: Annotated[float, Option("--at", "--from", metavar="SECONDS", help="Only from this time on.")] = 0.0,
    until: Annotated[float | None, Option(metavar="SECONDS", help="Only up to this time.")] = None,
    json: flags.Json = False,
) -> None:
    """Print a recording's events, one on each line. An event has to pass every filter.

    Example: simsoccer events match.mcap --kind goal,shot --side away
    """
    from msgspec import to_builtins

    from simsoccer.cli.printing import console, print_json
    from simsoccer.cli.recordings import open_recording
    from simsoccer.core.game import EventKind
    from simsoccer.core.players import SIDES, robot_index

    kinds = {choose(each, get_args(EventKind), "--kind") for each in _listed(kind)}
    side = None if side is None else choose(side, SIDES, "--side")
    details, end = {each.casefold() for each in _listed(detail)}, inf if until is None else until
    if not 0 <= at <= end:
        raise InputError(f"from {at:g} to {end:g} s is no span. Give --at from 0, and --until after it.")
    with open_recording(file) as recording:
        players = recording.header.players
        robots = {players[robot_index(each, players, "--robot")].name for each in _listed(robot)}
        chosen = [
            event
            for event in recording.events
            if (not kinds or event.kind in kinds)
            and side in (None, event.side)
            and (not robots or event.by in robots)
            and (not details or (event.detail or "").casefold() in details)
            and (at <= event.time <= end or at <= round(event.time, 2) <= end)  # as it is printed
        ]
        if json:
            print_json(to_builtins(chosen))
        elif chosen:
            ticks = {time: list(each) for time, each in groupby(recording.events, lambda event: event.time)}
            _print_table([_COLUMNS, *(_row(event, ticks[event.time], recording) for event in chosen)])
        else:
            console(stderr=True).print(f"None of the {len(recording.events):,} events of {file} fits.")


def _listed(given: Iterable[str] | None) -> list[str]:
    return [word.strip() for each in given or () for word in each.split(",")]


def _row(event: "Event", together: "list[Event]", recording: "Recording") -> tuple[str, ...]:
    """`together` are all the events of its tick."""
    from simsoccer.core.clock import clock_at
    from simsoccer.core.errors import shortened
    from simsoccer.viewing.wording import clock

    board, place = recording.board_at(event.time), event.position
    ends_half = any(each.kind == "half_time" for each in together)  # The board shows the next one already.
    left = clock_at(together, board)
    half = 1 if ends_half else board.half
    return (
        f"{event.time:.2f}", str(half), "-" if left is None else clock(left), event.kind,
        event.side or "-", shortened(event.by or "-"), shortened(event.detail or "-"),
        "-" if place is None else f"{place.x:z.2f}, {place.y:z.2f}",
    )  # fmt: skip


def _print_table(rows: list[tuple[str, ...]]) -> None:
    """Lines are never folded, so that `grep` and `awk` can take them."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(w) if n < 3 else cell.ljust(w)
            for n, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())
