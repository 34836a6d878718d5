"""The commands that read a recording: `replay` and `export`."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import combinations
from math import ceil, inf
from pathlib import Path
from tempfile import TemporaryDirectory
from time import sleep
from typing import TYPE_CHECKING, Annotated, cast

import typer

from simsoccer.cli import flags
from simsoccer.cli.pictures import check_png, picture_size
from simsoccer.cli.watch import print_event, print_score
from simsoccer.core.errors import InputError, RunError, choose

if TYPE_CHECKING:
    from pygame import Surface

    from simsoccer.core.game import Frame
    from simsoccer.recording.reader import Recording
    from simsoccer.render.overlays import Overlay

_VIDEO_SIZE = (1280, 720)
_LARGE_PAGE = 20_000_000  # bytes, which is about what mail will carry
_OVERLAYS = ("cones", "beliefs")  # A recording's traces are in the inspector.


def replay(
    file: Annotated[
        Path, typer.Argument(metavar="FILE | DIR", help="A recording, or a tournament's results folder.")
    ],
    at: Annotated[float, typer.Option(metavar="SECONDS", help="Start this far into the match.")] = 0.0,
    snapshot: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Save that moment as a picture, and open no window.")
    ] = None,
    video: Annotated[
        Path | None, typer.Option(metavar="MP4|GIF", help="Save a video from --at on, and open no window.")
    ] = None,
    highlights: Annotated[
        Path | None, typer.Option(metavar="MP4|GIF", help="Save the goals as one video, and open no window.")
    ] = None,
    until: Annotated[float | None, typer.Option(metavar="SECONDS", help="End the video here.")] = None,
    fps: Annotated[
        float | None, typer.Option(metavar="N", help="The video's frames a second. [default: one a tick]")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="WxH", help="Of the window, picture or video, such as 1920x1080.")
    ] = None,
    camera: Annotated[
        str | None, typer.Option(metavar="NAME", help="With --view 3d: broadcast, orbit, top, goal or eyes.")
    ] = None,
    robot: Annotated[
        str | None, typer.Option(metavar="home.2", help="Inspect this robot. --camera eyes are its eyes.")
    ] = None,
    overlay: Annotated[
        list[str] | None,
        typer.Option(metavar="cones|beliefs", help="Lay this over the 2D field. Repeatable."),
    ] = None,
    match: Annotated[
        int | None, typer.Option(metavar="N", help="Play match N of a results folder again.")
    ] = None,
    view: Annotated[
        str,
        typer.Option(
            metavar="2d|3d|web|none",
            help="Of the window, picture or video. web is a browser; none prints events.",
        ),
    ] = "2d",
    listen: flags.Listen = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --match: keep a recording of that match.")
    ] = None,
    json: flags.Json = False,
) -> None:
    """Watch a recorded match or a match of a tournament, or save a picture or a video.

    Example: simsoccer replay match.mcap --at 60

    Example: simsoccer replay match.mcap --at 60 --until 70 --view 3d --video goal.mp4

    Example: simsoccer replay results/first --match 7 --highlights goals.mp4
    """
    look = _Look.checked(size, view, camera, robot, overlay or [], listen)
    _check_company(snapshot, video, highlights, until, fps)
    saving = snapshot is not None or video is not None or highlights is not None
    if look.view == "web" and (saving or size):
        raise InputError(
            "--view web makes no picture or video, and its page fits the browser. Use --view 2d."
        )
    if look.view == "none" and not saving and (size or robot or overlay):
        option = "--size" if size else "--robot" if robot else "--overlay"
        raise InputError(f"{option} is for a picture or a window. Leave it out, or leave out --view none.")

    def show(path: Path) -> None:
        with open_recording(path) as recording:
            check_time("--at", at, 0, recording)
            if snapshot is not None:
                _save_snapshot(recording, look, at, snapshot)
            elif video is not None:
                _save_video(recording, look, at, until, fps, video)
            elif highlights is not None:
                _save_highlights(recording, look, at, until, fps, highlights)
            elif look.view == "web":
                _serve(recording, look, at, listen)
            elif look.view != "none":
                _watch(recording, look, at)
            elif not json:
                _print_events(recording, at)
            if match is None and (json or (look.view == "none" and not saving)):
                print_score(recording.header, recording.frame(-1), json=json)

    if match is None:
        if (file / "results.sqlite").is_file() or file.name == "results.sqlite":
            raise InputError(
                f"{file}: holds many matches. Choose one with --match N; matches.csv numbers them."
            )
        if record is not None:
            raise InputError(f"--record goes with --match N, and {file} is no results folder. Leave it out.")
        show(file)
    elif saving or at or size or camera or robot or overlay:  # These need all of the match at hand.
        with TemporaryDirectory() as folder:
            path = record or Path(folder, f"match-{match}.mcap")
            _play_again(file, match, "none", path, json, robot, kept=record is not None)
            show(path)
    else:
        _play_again(file, match, look.view, record, json, listen=listen)


def _play_again(
    folder: Path,
    number: int,
    view: str,
    record: Path | None,
    json: bool,
    robot: str | None = None,
    *,
    kept: bool = True,
    listen: str | None = None,
) -> None:
    from simsoccer.cli.printing import match_progress, print_json, print_result
    from simsoccer.lab.tournament.replay import replay_match
    from simsoccer.onboard.streams import stdout_to_stderr

    with stdout_to_stderr(), match_progress() as on_frame:
        result, checked = replay_match(
            folder,
            number,
            view=view,
            listen=listen,
            record=record,
            on_frame=on_frame,
            inspected=robot,
            record_source=kept,
        )
    if json:
        print_json(result.as_dict())
    else:
        print_result(result)
    if checked:
        print("The digest is the stored one: this was the same match.", file=sys.stderr)


@dataclass(frozen=True, slots=True)
class _Look:
    """How a recording is to be shown."""

    size: tuple[int, int] | None
    view: str
    camera: str
    robot: str | None
    overlays: "list[Overlay]"

    @classmethod
    def checked(
        cls,
        size: str | None,
        view: str,
        camera: str | None,
        robot: str | None,
        overlays: list[str],
        listen: str | None,
    ) -> "_Look":
        from simsoccer.lab.views import checked_view
        from simsoccer.render.gl.view import CAMERAS

        view = checked_view(view, listen, "--view")
        if camera is not None and view != "3d":
            raise InputError("--camera is for the 3D view. Add --view 3d.")
        if overlays and view == "3d":
            raise InputError("--overlay is for the 2D view. Leave it out, or leave out --view 3d.")
        chosen = [cast("Overlay", choose(name, _OVERLAYS, "--overlay")) for name in overlays]
        return cls(picture_size(size), view, choose(camera or CAMERAS[0], CAMERAS, "--camera"), robot, chosen)

    def drawn(self, recording: "Recording") -> tuple[str, int | None]:
        """The view that this machine can draw, and the robot to inspect."""
        from simsoccer.core.players import robot_index
        from simsoccer.render.gl.view import drawable_view

        index = None if self.robot is None else robot_index(self.robot, recording.header.players, "--robot")
        return drawable_view("3d" if self.view == "3d" else "2d"), index


def _check_company(
    snapshot: Path | None, video: Path | None, highlights: Path | None, until: float | None, fps: float | None
) -> None:
    outputs = {"--snapshot": snapshot, "--video": video, "--highlights": highlights}
    if len(given := [option for option, path in outputs.items() if path is not None]) > 1:
        raise InputError(f"{' and '.join(given)} do not go together. Run the command once for each.")
    video = video or highlights
    for name, value in ("--until", until), ("--fps", fps):
        if value is not None and video is None:
            raise InputError(f"{name} is for a video. Add --video FILE, or leave it out.")
    check_png("--snapshot", snapshot)
    if video is not None:
        from simsoccer.render.video import check_video

        check_video(video, given[0])


def check_time(option: str, time: float, earliest: float, recording: "Recording") -> None:
    end = round(recording.duration, 2)
    if not earliest <= time <= max(end, recording.duration):
        raise InputError(
            f"{option} {time:g}: is no usable time in {recording.path}. "
            f"Give one from {earliest:g} to {end:g} seconds."
        )


def _pictures(
    recording: "Recording", look: _Look, frames: "Iterator[Frame]", size: tuple[int, int]
) -> "Iterator[Surface]":
    from simsoccer.render.inspector.inspector import Inspector
    from simsoccer.render.snapshot import pictures
    from simsoccer.viewing.news import recorded_news

    view, robot = look.drawn(recording)
    inspector = None if robot is None else Inspector(recording.header, robot, recording)
    return pictures(
        recording.header, frames, size, look.overlays, recorded_news(recording),
        view=view, camera=look.camera, inspector=inspector,
    )  # fmt: skip


def _save_snapshot(recording: "Recording", look: _Look, at: float, path: Path) -> None:
    from simsoccer.render.layout import DEFAULT_SIZE
    from simsoccer.render.snapshot import save_png

    frame = recording.frame_at(at)
    (picture,) = _pictures(recording, look, iter([frame]), look.size or DEFAULT_SIZE)
    save_png(picture, path)
    print(f"Saved the picture at {frame.time:.1f} s to {path}.", file=sys.stderr)


def _save_video(
    recording: "Recording", look: _Look, at: float, until: float | None, fps: float | None, path: Path
) -> None:
    from simsoccer.cli.printing import counting
    from simsoccer.render.video import save_video

    end, rate = _end_and_rate(recording, at, until, fps)
    times, size = _times(at, end, rate), look.size or _VIDEO_SIZE
    with counting("Drawing", len(times)) as advance:
        save_video(_pictures(recording, look, _frames(recording, times, advance), size), path, size, rate)
    print(f"Saved {len(times) / rate:.1f} s of video to {path}.", file=sys.stderr)


def _save_highlights(
    recording: "Recording", look: _Look, at: float, until: float | None, fps: float | None, path: Path
) -> None:
    from simsoccer.cli.printing import counting
    from simsoccer.render.highlights import dressed, highlights
    from simsoccer.render.video import save_video

    end, rate = _end_and_rate(recording, at, until, fps)
    subject, cuts = highlights(recording.events, at, end)
    times, size = [_times(cut.start, cut.end, rate) for cut in cuts], look.size or _VIDEO_SIZE

    def pictures(advance: Callable[[], None]) -> "Iterator[Surface]":
        for cut, own in zip(cuts, times, strict=True):  # Each has its own camera, which does not pan in.
            drawn = _pictures(recording, look, _frames(recording, own, advance), size)
            yield from (dressed(picture, cut, time) for picture, time in zip(drawn, own, strict=True))

    with counting("Drawing", count := sum(map(len, times))) as advance:
        save_video(pictures(advance), path, size, rate)
    what = "the last moments" if subject == "end" else f"{len(cuts)} {subject}{'s' * (len(cuts) > 1)}"
    lack = {"goal": "", "shot": "There was no goal. ", "end": "There was no goal, and no shot on target. "}
    print(f"{lack[subject]}Saved {what}, in {count / rate:.1f} s of video, to {path}.", file=sys.stderr)


def _end_and_rate(
    recording: "Recording", at: float, until: float | None, fps: float | None
) -> tuple[float, float]:
    from simsoccer.render.video import MOST_FPS

    if until is not None:
        check_time("--until", until, at, recording)
    rate = min(recording.header.league.ticks_per_second, MOST_FPS) if fps is None else fps
    if not 1 <= rate <= MOST_FPS:
        raise InputError(f"--fps {rate:g}: is no usable rate. Give one from 1 to {MOST_FPS}.")
    return recording.duration if until is None else until, rate


def _times(start: float, end: float, rate: float) -> list[float]:
    return [start + number / rate for number in range(max(1, ceil((end - start) * rate - 1e-6)))]


def _frames(recording: "Recording", times: list[float], advance: Callable[[], None]) -> "Iterator[Frame]":
    for time in times:
        yield recording.frame_at(time)
        advance()


def _watch(recording: "Recording", look: _Look, at: float) -> None:
    from simsoccer.render.display import display_problem
    from simsoccer.render.window import watch_recording

    view, robot = look.drawn(recording)
    if (problem := display_problem()) is not None:
        raise RunError(f"no window can open: {problem}. Use --snapshot PNG, --video MP4 or --view none.")
    watch_recording(recording, at, look.size, view, robot, look.overlays, look.camera)


def _serve(recording: "Recording", look: _Look, at: float, listen: str | None) -> None:
    from simsoccer.onboard.signals import ended_in_order
    from simsoccer.web.replay import ReplayPage, fragment

    robot = look.drawn(recording)[1]
    with ReplayPage(recording, listen) as page:
        with _exporting(recording, "Reading") as progress:
            page.load(progress)
        with suppress(KeyboardInterrupt), ended_in_order():
            page.announce(
                fragment(at, None if robot is None else recording.header.players[robot].name, look.overlays)
            )
            print("Ctrl-C ends this.", file=sys.stderr, flush=True)
            while True:
                sleep(1)


def _print_events(recording: "Recording", at: float) -> None:
    from simsoccer.viewing.news import recorded_news

    for event in recorded_news(recording):
        if event.time >= at:
            print_event(event, f"  (at {event.time:.1f} s)")


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording, as `play --record` writes it.")],
    csv: Annotated[
        Path | None, typer.Option("--csv", metavar="OUT", help="A table: a row for each body in each tick.")
    ] = None,
    foxglove: Annotated[
        Path | None,
        typer.Option(metavar="OUT.mcap", help="Poses, a 3D scene and images, for Foxglove or Lichtblick."),
    ] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="One page that plays the match, with no network.")
    ] = None,
    at: Annotated[float | None, typer.Option(metavar="SECONDS", help="Begin the page here.")] = None,
    until: Annotated[float | None, typer.Option(metavar="SECONDS", help="End the page here.")] = None,
) -> None:
    """Write a recording as a page, as a table, or as a file for Foxglove or Lichtblick.

    Example: simsoccer export match.mcap --html match.html

    Example: simsoccer export match.mcap --csv match.csv

    Example: simsoccer export match.mcap --foxglove view.mcap
    """
    from simsoccer.core.output import check_room
    from simsoccer.recording.export import export_csv

    given = {"--html": html, "--csv": csv, "--foxglove": foxglove}
    outs = {option: path for option, path in given.items() if path is not None}
    if not outs:
        raise InputError(
            "export: nothing says what to write. Add --html OUT.html, --csv OUT.csv or --foxglove OUT.mcap."
        )
    for (one, path), (other, second) in combinations(outs.items(), 2):
        if os.path.realpath(path) == os.path.realpath(second):
            raise InputError(f"{path}: is named by both {one} and {other}. Give each its own file.")
    if (at is not None or until is not None) and list(outs) != ["--html"]:
        raise InputError("--at and --until cut only a page. Use them with --html alone.")
    if html is not None:
        from simsoccer.web.export import PAGE, export_html

        check_room(html, PAGE)
    if foxglove is not None:
        from simsoccer.render.foxglove.export import EXPORTED, export_foxglove

        check_room(foxglove, EXPORTED)
    with open_recording(file) as recording:
        if csv is not None:
            with _exporting(recording) as progress:
                rows = export_csv(recording, csv, progress)
            print(f"Wrote {rows:,} rows to {csv}.", file=sys.stderr)
        if foxglove is not None:
            with _exporting(recording) as progress:
                messages = export_foxglove(recording, foxglove, progress)
            print(f"Wrote {messages:,} messages to {foxglove}.", file=sys.stderr)
        if html is not None:
            check_time("--at", at := at or 0.0, 0, recording)
            if until is not None:
                check_time("--until", until, at, recording)
            with _exporting(recording) as progress:
                size = export_html(recording, html, at, inf if until is None else until, progress)
            advice = " --at and --until make it smaller." * (size > _LARGE_PAGE)
            print(f"Wrote {size / 1e6:.1f} MB to {html}. Any browser opens it.{advice}", file=sys.stderr)


@contextmanager
def _exporting(recording: "Recording", title: str = "Exporting") -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    bar = Progress(console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal)
    with bar:
        task = bar.add_task(title, total=len(recording))
        yield lambda done: bar.update(task, completed=done)


def open_recording(file: Path) -> "Recording":
    from simsoccer.recording.reader import Recording

    recording = Recording(file)
    if recording.cut:
        print(f"{file}: was cut short; it holds the first {recording.duration:.1f} s.", file=sys.stderr)
    return recording
