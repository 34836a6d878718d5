"""What `tournament`, `compare` and `optimize` share: their options, their progress and their tables."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

if TYPE_CHECKING:
    from rich.console import RenderableType

    from simsoccer.lab.analysis.figures import Conceded
    from simsoccer.lab.analysis.own import OwnFigures
    from simsoccer.lab.progress import Progress, Trouble
    from simsoccer.lab.standings import Row

_LOG_SECONDS = 60.0  # between lines of progress, when there is no terminal
_ROWS_WHILE_PLAYING = 12
_MOST_COLUMNS, _CAUSES_IN_A_LINE = 4, 3

Hours = Annotated[float | None, Option(metavar="H", help="Start no more matches after this long.")]
Workers = Annotated[int | None, Option(metavar="N", help="Matches at a time. [default: one for each core]")]
Cluster = Annotated[
    str | None, Option(metavar="ADDRESS", help="Play on a Dask cluster, such as tcp://127.0.0.1:8786.")
]
Resume = Annotated[
    Path | None,
    Option(metavar="DIR", help="Go on with the run in this folder, from its own copy of the teams."),
]
FirstSeed = Annotated[int | None, Option(metavar="N", help="The first pair's seed. [default: 0]")]


def standings_table(rows: Sequence["Row"]) -> "RenderableType":
    from rich.table import Column, Table
    from rich.text import Text

    figures = (
        Column(name, justify="right") for name in ("Played", "Won", "Drawn", "Lost", "Goals", "Points")
    )
    table = Table(Column("Team", overflow="fold"), *figures, box=None, pad_edge=False)
    for row in rows:
        cells = (row.played, row.won, row.drawn, row.lost, f"{row.goals_for}:{row.goals_against}", row.points)
        table.add_row(Text(row.team), *map(str, cells))
    return table


def print_own(rows: Sequence["OwnFigures"], commits: Mapping[str, str]) -> None:
    """What the teams have counted and measured, and which commits they are."""
    from rich.table import Column, Table
    from rich.text import Text

    from simsoccer.cli.printing import console
    from simsoccer.onboard.checkouts import short_commit

    heads = (Column(Text(row.team), justify="right", overflow="fold") for row in rows)
    table = Table(Column("Own figures", overflow="fold"), *heads, box=None, pad_edge=False)
    for name in sorted({name for row in rows for name in row.counts}):
        cells = (f"{row.counts[name]:.2f}" if name in row.counts else "-" for row in rows)
        table.add_row(Text(f"{name}, a game"), *cells)
    for name in sorted({name for row in rows for name in row.measures}):
        cells = (f"{row.measures[name].mean:z.4g}" if name in row.measures else "-" for row in rows)
        table.add_row(Text(f"{name}, mean"), *cells)
    if table.row_count:
        console().print(table, "", sep="\n")
    for row in rows:
        for reason, count in row.refused.items():
            console().print(f"Left out of the counts and measures of {row.team}: {count:,} for {reason}.")
    for name, commit in commits.items():
        console().print(f"{name} played the commit {short_commit(commit)}.")


def print_causes(rows: Sequence["Conceded"]) -> None:
    """A column for each team, or for many teams a line with the commonest causes of each."""
    from collections import Counter

    from rich.table import Column, Table
    from rich.text import Text

    from simsoccer.cli.printing import console
    from simsoccer.lab.analysis.figures import cause_label

    if not (rows := [row for row in rows if row.goals]):
        return
    title = "Before conceded goals"
    if len(rows) > _MOST_COLUMNS:
        table = Table(Column("Team", overflow="fold"), "Conceded", title, box=None, pad_edge=False)
        for row in rows:
            top = list(row.causes.items())[:_CAUSES_IN_A_LINE]
            listed = ", ".join(f"{cause_label(cause).lower()} {count}" for cause, count in top)
            table.add_row(Text(row.team), str(row.goals), listed)
    else:
        teams = (Column(Text(row.team), justify="right", overflow="fold") for row in rows)
        table = Table(title, *teams, box=None, pad_edge=False)
        table.add_row("All goals", *(str(row.goals) for row in rows))
        for cause, _ in sum((Counter(row.causes) for row in rows), Counter[str]()).most_common():
            table.add_row(cause_label(cause), *(str(row.causes.get(cause, 0)) for row in rows))
    console().print("", table, "A goal may have several causes.\n", sep="\n")


def print_trouble(trouble: "Trouble") -> None:
    if listed := _troubles(trouble):
        print(f"Matches that went wrong: {listed}. {trouble.example}", file=sys.stderr)


def print_files(out: str) -> None:
    from simsoccer.lab.commands import command_line
    from simsoccer.lab.database import REPORT
    from simsoccer.lab.tournament.store import GOALS

    print(f"Report: {Path(out, REPORT)}\nEvery goal: {Path(out, GOALS)}")
    print(f"Watch a match: {command_line('replay', out, '--match', 1)}")


@contextmanager
def batch_progress(*, kept: bool, at_most: bool = False) -> Iterator[Callable[["Progress"], None]]:
    """A bar and the standings on a terminal, and elsewhere a line now and then.

    `kept` says whether the matches outlast Ctrl-C, and `at_most` whether the run may stop before its plan.
    """
    from rich.console import Group
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.text import Text

    from simsoccer.cli.printing import console
    from simsoccer.onboard.streams import stdout_to_stderr

    terminal, logged, troubled = console(stderr=True), time.monotonic(), 0
    live = Live(console=terminal, transient=True, auto_refresh=False, redirect_stdout=False)

    def show(progress: "Progress") -> None:
        nonlocal logged, troubled
        line, trouble = _line(progress, "at most " * at_most), progress.trouble
        count = trouble.crashed + trouble.hung + trouble.with_faults
        if count and not troubled:
            terminal.print(f"Trouble. {trouble.example}".partition("\n")[0])
        # A log gets a line at the first trouble, the second, the fourth and so on.
        worse, troubled = count.bit_length() > troubled.bit_length(), count
        if terminal.is_terminal:
            bar = ProgressBar(progress.planned, progress.done, width=60)
            table = standings_table(progress.standings[:_ROWS_WHILE_PLAYING])
            live.start()
            live.update(Group(table if progress.standings else "", bar, Text(f"\n{line}")), refresh=True)
        elif worse or time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            print(line, file=sys.stderr)

    try:
        with stdout_to_stderr():
            try:
                yield show
            finally:
                live.stop()
    except KeyboardInterrupt:
        resume = "What has finished is kept: the same command resumes."
        print("Stopped.", resume if kept else "With --out DIR, a run can be resumed.", file=sys.stderr)
        raise Exit(130) from None


def _line(progress: "Progress", at_most: str) -> str:
    planned = f" of {at_most}{progress.planned}" if progress.planned else ""
    parts = [f"{progress.done}{planned} {progress.counted}"]
    if progress.seconds_left is not None:
        minutes, seconds = divmod(round(progress.seconds_left), 60)
        parts.append(f"{at_most}{minutes // 60}:{minutes % 60:02}:{seconds:02} left")
    listed = _troubles(progress.trouble)
    return ". ".join(filter(None, (", ".join(parts), listed and f"Gone wrong: {listed}", progress.note)))


def _troubles(trouble: "Trouble") -> str:
    counts = {"crashed": trouble.crashed, "hung": trouble.hung, "with a robot's fault": trouble.with_faults}
    return ", ".join(f"{count} {what}" for what, count in counts.items() if count)
