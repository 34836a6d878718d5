"""Results and progress on the terminal. Users' text is never read as markup."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

import msgspec
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from simsoccer.core.game import Frame
from simsoccer.match.profiling import Profile
from simsoccer.match.result import Result, TeamStats
from simsoccer.onboard.faults import Fault
from simsoccer.tools.checks import Check

_ROWS: dict[str, Callable[[TeamStats], object]] = {
    "Possession": lambda stats: f"{stats.possession:.0%}",
    "Ball in the far third": lambda stats: f"{stats.time_by_zone['offensive']:.0f} s",
    "Kicks": lambda stats: stats.kicks,
    "Passes, completed": lambda stats: f"{stats.passes}, {stats.passes_completed}",
    "Shots on target": lambda stats: stats.shots,
    "Saves": lambda stats: stats.saves,
    "Own goals": lambda stats: stats.own_goals,
    "Balls out": lambda stats: stats.balls_out,
    "Penalties": lambda stats: sum(stats.penalties.values()),
    "Messages": lambda stats: stats.messages,
    "Median pose error": lambda stats: (
        "-" if stats.pose_error is None else f"{stats.pose_error:.2f} m, {stats.heading_error_deg:.1f} deg"
    ),
}


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_json(value: object) -> None:
    print(json.dumps(value))


def print_result(result: Result) -> None:
    out, (home, away) = console(), result.teams
    shootout = "" if result.shootout is None else " ({}:{} in the shoot-out)".format(*result.shootout)
    stopped = "" if result.finished else " (stopped early)"
    out.print(f"{home} {result.score[0]} : {result.score[1]} {away}{shootout}{stopped}", style="bold")
    table = Table("", box=None, pad_edge=False)
    for team in result.teams:
        table.add_column(Text(team), justify="right")
    for label, figure in _ROWS.items():
        table.add_row(label, *(str(figure(stats)) for stats in result.stats.values()))
    for label, *cells in _own_rows(list(result.stats.values())):
        table.add_row(Text(label), *cells)
    out.print(table)
    for team, stats in zip(result.teams, result.stats.values(), strict=True):
        for reason, count in stats.refused_measurements.items():
            out.print(f"Left out of the counts and measures of {team}: {count:,} for {reason}.")
    out.print(f"Seed {result.seed}, {result.sim_seconds:.0f} s simulated, digest {result.digest}")
    if result.interventions:
        out.print(f"Interventions: {result.interventions}. The seed alone will not repeat this match.")
    if result.profile is not None:
        _print_profile(result.profile, result.teams)
    print_faults(result.faults)


def _own_rows(sides: list[TeamStats]) -> Iterator[list[str]]:
    """What the teams have counted and measured."""
    for name in sorted({name for side in sides for name in side.counts}):
        yield [name, *(str(side.counts.get(name, "-")) for side in sides)]
    for name in sorted({name for side in sides for name in side.measures}):
        found = (side.measures.get(name) for side in sides)
        yield [name, *(f"mean {each.mean:z.4g} of {each.count}" if each else "-" for each in found)]


def _print_profile(profile: Profile, names: tuple[str, str]) -> None:
    out, teams = console(), list(profile.teams.values())
    table = Table("Microseconds a step", box=None, pad_edge=False)
    for side in profile.teams:
        table.add_column(Text(names[side == "away"]), justify="right")
    stages = sorted(dict.fromkeys(name for team in teams for name in team.stages_us), key="rest".__eq__)
    for stage in stages:
        table.add_row(Text(stage), *(f"{team.stages_us.get(stage, 0.0):.1f}" for team in teams))
    table.add_row("all", *(f"{sum(team.stages_us.values()):.1f}" for team in teams))
    table.add_row("slowest", *(f"{1000 * team.slowest_ms:.0f}" for team in teams))
    missed = (f"{team.missed_frames} of {team.frames}" for team in teams)
    table.add_row(f"Frames of {profile.frame_ms:.0f} ms missed", *missed)
    out.print()
    out.print(table)
    simulator = ", ".join(f"{stage} {cost:.0f}" for stage, cost in profile.simulator_us.items())
    out.print(f"The simulator, in microseconds a tick: {simulator}")


def print_faults(faults: list[Fault]) -> None:
    """A traceback that several robots share is printed once."""
    out, shown = console(), set()
    for fault in faults:
        out.print(f"Fault: {fault.robot} {fault.cause} at {fault.time:.2f} s: {fault.message}", style="red")
        if fault.traceback and fault.traceback not in shown:
            shown.add(fault.traceback)
            out.print(fault.traceback.rstrip())


@contextmanager
def match_progress() -> Iterator[Callable[[Frame], None] | None]:
    """On a terminal, a line with the clock and the score that is rewritten as the match goes on."""
    if not sys.stderr.isatty():
        yield None
        return
    shown = None

    def show(frame: Frame) -> None:
        nonlocal shown
        board = frame.board
        if (now := (board.seconds_left // 10, board.score)) != shown:
            shown = now
            minutes, seconds = divmod(board.seconds_left, 60)
            line = f"Half {board.half}, {minutes}:{seconds:02} left, {board.score[0]} : {board.score[1]}"
            print(f"{line:40}", end="\r", file=sys.stderr)

    try:
        yield show
    finally:
        if shown is not None:
            print(" " * 40, end="\r", file=sys.stderr)


@contextmanager
def counting(what: str, total: int) -> Iterator[Callable[[], None]]:
    """On a terminal, a bar that the function given out advances by one, and that vanishes at the end."""
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
    )
    with Progress(
        *columns,
        console=console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=False,
    ) as progress:
        yield partial(progress.advance, progress.add_task(what, total=total))


def print_checks(checks: Iterable[Check], *, json: bool) -> bool:
    """Each as it comes. Gives whether all passed."""
    done = []
    for each in checks:
        done.append(each)
        if not json:
            console().print(
                "ok      " if each.passed else "FAILED  ", style="green" if each.passed else "red", end=""
            )
            print(f"{each.subject}: {each.detail}", flush=True)
    if json:
        print_json(msgspec.to_builtins(done))
    return all(each.passed for each in done)
