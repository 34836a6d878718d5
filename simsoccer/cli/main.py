"""The `simsoccer` command. Commands import what they need when they run, so that `--help` is quick."""

import errno
import io
import os
import sys
from contextlib import redirect_stderr
from typing import Annotated, TextIO, cast

import typer

from simsoccer.cli import (
    calibrate,
    compare,
    events,
    field,
    fork,
    optimize,
    play,
    program,
    recordings,
    rerun,
    robot,
    scenario,
    starting,
    tournament,
    vision,
    watch,
    whistle,
)
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.version import __version__
from simsoccer.onboard.faults import is_machine_failure
from simsoccer.onboard.streams import ForgivingStream

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command()(play.play)
app.command()(recordings.replay)
app.command()(recordings.export)
app.command()(events.events)
app.command()(starting.new)
app.command("list")(starting.list_)
app.command()(starting.doctor)
app.command()(scenario.scenario)
app.command()(rerun.rerun)
app.command()(fork.fork)
app.command()(field.field)
app.command()(watch.watch)
app.command()(tournament.tournament)
app.command()(compare.compare)
app.command()(optimize.optimize)
app.command()(calibrate.calibrate)
app.command()(whistle.whistle)
app.add_typer(program.app, name="program")
app.add_typer(vision.app, name="vision")
app.add_typer(robot.app, name="robot")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"simsoccer {__version__}")
        raise typer.Exit


@app.callback()
def simsoccer(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """A robot-soccer simulator and behaviour testbed.

    Example: simsoccer play unsw2006 chaser
    """


def main() -> None:
    """Exit with 0 when done, 1 if a run or an expectation failed, 2 for bad input and 130 after Ctrl-C."""
    for limit in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(limit, "1")  # Our arrays are small, and idle threads would spin.
    if isinstance(sys.stdout, io.TextIOWrapper):  # A team's name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Long work goes on when nobody can be told of its progress.
        with redirect_stderr(cast(TextIO, ForgivingStream(sys.stderr))):
            _run()
    finally:
        _drop_unwritten(sys.stderr)


def _run() -> None:
    try:
        try:
            app(prog_name="simsoccer")
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except (InputError, RunError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        if not is_machine_failure(error):
            raise
        if error.errno != errno.EPIPE:
            print(f"Error: the machine failed ({error}). Mend that, and run this again.", file=sys.stderr)
        _drop_unwritten(sys.stdout)
        sys.exit(1)


def _drop_unwritten(stream: TextIO | None) -> None:
    """Python would try it again on its way out, and then exit with 120."""
    try:
        if stream is not None:
            stream.flush()
    except OSError:
        assert stream is not None
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
