"""The commands that read a recording: `replay` and `export`."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from simsoccer.cli import flags
from simsoccer.core.errors import InputError, RunError

if TYPE_CHECKING:
    from simsoccer.recording.reader import Recording

_LONGEST_SIDE = 4096  # pixels

File = Annotated[Path, typer.Argument(metavar="FILE", help="A recording, as `play --record` writes it.")]


def replay(
    file: Annotated[
        Path, typer.Argument(metavar="FILE | DIR", help="A recording, or a tournament's results folder.")
    ],
    at: Annotated[float, typer.Option(metavar="SECONDS", help="Start this far into the match.")] = 0.0,
    snapshot: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Save that moment as a picture, and open no window.")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="WxH", help="Of the window or picture, such as 1920x1080.")
    ] = None,
    match: Annotated[
        int | None, typer.Option(metavar="N", help="Play match N of a results folder again.")
    ] = None,
    view: flags.View = "2d",
    record: flags.Record = None,
    json: flags.Json = False,
) -> None:
    """Watch a recorded match or a match of a tournament, or save a picture of one moment.

    Example: simsoccer replay match.mcap --at 60

    Example: simsoccer replay results/first --match 7
    """
    if match is not None:
        if at or snapshot or size:
            raise InputError("--at, --snapshot and --size need a recording. Make one with --record FILE.")
        _play_again(file, match, view, record, json)
    elif (file / "results.sqlite").is_file() or file.name == "results.sqlite":
        raise InputError(f"{file}: holds many matches. Choose one with --match N; matches.csv numbers them.")
    elif record or json or view != "2d":
        raise InputError(
            "--view, --record and --json go with a results folder and --match N. Leave them out."
        )
    else:
        _watch(file, at, snapshot, size)


def _play_again(folder: Path, number: int, view: str, record: Path | None, json: bool) -> None:
    from simsoccer.cli.printing import match_progress, print_json, print_result
    from simsoccer.lab.tournament.replay import replay_match
    from simsoccer.onboard.streams import stdout_to_stderr

    with stdout_to_stderr(), match_progress() as on_frame:
        result, checked = replay_match(folder, number, view=view, record=record, on_frame=on_frame)
    if json:
        print_json(result.as_dict())
    else:
        print_result(result)
    if checked:
        print("The digest is the stored one: this was the same match.", file=sys.stderr)


def _watch(file: Path, at: float, snapshot: Path | None, size: str | None) -> None:
    from simsoccer.render.display import display_problem
    from simsoccer.render.picture import DEFAULT_SIZE, SMALLEST_SIZE
    from simsoccer.render.snapshot import save_snapshot
    from simsoccer.render.window import watch_recording

    pixels = None if size is None else _pixels(size, SMALLEST_SIZE)
    if snapshot is not None and snapshot.suffix.lower() != ".png":
        raise InputError(f"--snapshot {snapshot}: the picture is a PNG. Give a name that ends in .png.")
    with open_recording(file) as recording:
        end = round(recording.duration, 2)
        if not 0 <= at <= max(end, recording.duration):
            raise InputError(f"--at {at:g}: is not in {file}. Give a time from 0 to {end:g} seconds.")
        if snapshot is not None:
            frame = recording.frame_at(at)
            save_snapshot(recording.header, frame, snapshot, pixels or DEFAULT_SIZE, events=recording.events)
            print(f"Saved the picture at {frame.time:.1f} s to {snapshot}.", file=sys.stderr)
        elif (problem := display_problem()) is not None:
            raise RunError(f"no window can open: {problem}. Save a picture with --snapshot PNG instead.")
        else:
            watch_recording(recording, at, pixels)


def export(
    file: File,
    csv: Annotated[Path, typer.Option("--csv", metavar="OUT", help="The table to write.")],
) -> None:
    """Write a recording as a table, with a row for each body in each tick.

    Example: simsoccer export match.mcap --csv match.csv
    """
    from rich.console import Console
    from rich.progress import Progress

    from simsoccer.recording.export import export_csv

    console = Console(stderr=True)
    bar = Progress(console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal)
    with open_recording(file) as recording, bar:
        task = bar.add_task("Exporting", total=len(recording))
        rows = export_csv(recording, csv, lambda done: bar.update(task, completed=done))
    print(f"Wrote {rows:,} rows to {csv}.", file=sys.stderr)


def open_recording(file: Path) -> "Recording":
    from simsoccer.recording.reader import Recording

    recording = Recording(file)
    if recording.cut:
        print(f"{file}: was cut short; it holds the first {recording.duration:.1f} s.", file=sys.stderr)
    return recording


def _pixels(size: str, smallest: tuple[int, int]) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,5})x(\d{1,5})", size.strip().lower())
    width, height = (int(match[1]), int(match[2])) if match else (0, 0)
    if not (smallest[0] <= width <= _LONGEST_SIDE and smallest[1] <= height <= _LONGEST_SIDE):
        raise InputError(
            f"--size {size}: is no usable size. Give one from {smallest[0]}x{smallest[1]} to "
            f"{_LONGEST_SIDE}x{_LONGEST_SIDE}, such as 1280x800."
        )
    return width, height
