"""`simsoccer rerun`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from simsoccer.cli import flags

if TYPE_CHECKING:
    from simsoccer.tools.rerun import Difference, Findings


def rerun(
    file: Annotated[Path, Argument(help="A recording made with --record-detail senses or images.")],
    robot: Annotated[str, Option(metavar="home.2", help="Whose senses to feed in.")],
    team: Annotated[str | None, Option(help="Run this team in place of the recorded one.")] = None,
    at: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Show the decision at this time, and compare from it on."),
    ] = None,
    inspect: Annotated[
        bool, Option("--inspect", help="Open the inspector at --at, or the first difference.")
    ] = False,
    debug: Annotated[bool, Option("--debug", help="Stop in Python's debugger there.")] = False,
    json: flags.Json = False,
) -> None:
    """Feed a robot's recorded senses to today's code. Exits with 1 if a command differs.

    Example: simsoccer rerun match.mcap --robot home.2 --team changed.toml
    """
    from msgspec import to_builtins

    from simsoccer.cli.printing import counting, print_json
    from simsoccer.cli.recordings import check_time, open_recording
    from simsoccer.onboard.streams import stdout_to_stderr
    from simsoccer.tools.rerun import Rerun

    if inspect:
        from simsoccer.render.display import display_problem

        if (problem := display_problem()) is not None:
            print(f"Warning: --inspect cannot open a window: {problem.rstrip('.')}.", file=sys.stderr)
            inspect = False
    with open_recording(file) as recording:
        if at is not None:
            check_time("--at", at, 0, recording)
        with stdout_to_stderr(), counting("Comparing", len(recording)) as advance:
            run = Rerun(recording, robot, team)
            found = run.compare(at, advance)
        if json:
            answer = {"robot": run.player.name, "frames": found.alike, "difference": found.first}
            more = {"compared": found.compared, "differences": found.spans, "moment": found.moment}
            print_json(to_builtins(answer | more | {"fault": found.fault}))
        else:
            _print_findings(run.player.name, found)
        stop = found.moment or found.first
        if stop is not None and debug:
            with stdout_to_stderr():
                run.debug(stop.frame)
        if stop is not None and inspect:
            from simsoccer.render.window import watch_recording

            watch_recording(recording, stop.time, inspect=run.index)
    raise Exit(int(found.first is not None))


def _print_findings(robot: str, found: "Findings") -> None:
    first, moment, fault = found.first, found.moment, found.fault
    if moment is not None and moment is not first:
        print(f"{robot} gives the recorded command at {moment.time:.3f} s (frame {moment.frame}).")
        _print_commands(moment, ["walk", "head", "motion"])
        print()
    since = "" if moment is None else f" from {moment.time:.3f} s on"
    if first is None:
        print(f"No difference: {robot} gives the recorded command in all {found.compared:,} frames{since}.")
        return
    verb = "differs" if first is moment else "first differs"
    print(f"{robot} {verb} at {first.time:.3f} s (frame {first.frame}), in: {', '.join(first.fields)}")
    _print_commands(first, first.fields)
    print(f"\n{sum(span.frames for span in found.spans):,} of {found.compared:,} frames{since} differ:")
    for span in found.spans:
        fields = ", ".join(f"{name} ({count:,})" for name, count in span.fields.items())
        print(f"  {span.start:8.2f} to {span.end:8.2f} s  {span.frames:6,}  {fields}")
    if fault is not None:
        print(f"\nIt {fault.cause} at {fault.time:.2f} s, which ends the comparison: {fault.message}")
        print(fault.traceback)


def _print_commands(found: "Difference", fields: list[str]) -> None:
    both = [("Recorded", found.recorded), ("Now", found.now)]
    same = not found.fields and found.recorded.trace == found.now.trace
    for title, command in [("Recorded, and now", found.now)] if same else both:
        print(f"\n{title}:")
        for name in fields:
            print(f"  {name} = {getattr(command, name)!r:.300}")
        for step in command.trace:
            variables = ", ".join(f"{name}={value}" for name, value in step.variables)
            print(
                f"  {'  ' * step.depth}- {step.skill}: {step.why}" + (f"  [{variables}]" if variables else "")
            )
