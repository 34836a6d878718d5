"""`simsoccer rerun`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from simsoccer.cli import flags

if TYPE_CHECKING:
    from simsoccer.tools.rerun import Difference


def rerun(
    file: Annotated[Path, Argument(help="A recording made with --record-detail senses or images.")],
    robot: Annotated[str, Option(metavar="home.2", help="Whose senses to feed in.")],
    team: Annotated[str | None, Option(help="Run this team in place of the recorded one.")] = None,
    inspect: Annotated[bool, Option("--inspect", help="Open the inspector at the difference.")] = False,
    debug: Annotated[bool, Option("--debug", help="Stop in Python's debugger there.")] = False,
    json: flags.Json = False,
) -> None:
    """Feed a robot's recorded senses to today's code. Exits with 1 if a command differs.

    Example: simsoccer rerun match.mcap --robot home.2 --team changed.toml
    """
    from msgspec import to_builtins

    from simsoccer.cli.printing import counting, print_json
    from simsoccer.cli.recordings import open_recording
    from simsoccer.onboard.streams import stdout_to_stderr
    from simsoccer.tools.rerun import Rerun

    if inspect:
        from simsoccer.render.display import display_problem

        if (problem := display_problem()) is not None:
            print(f"Warning: --inspect cannot open a window: {problem.rstrip('.')}.", file=sys.stderr)
            inspect = False
    with open_recording(file) as recording:
        with stdout_to_stderr(), counting("Comparing", len(recording)) as advance:
            run = Rerun(recording, robot, team)
            found = run.first_difference(advance)
        if json:
            print_json({"robot": run.player.name, "frames": run.compared, "difference": to_builtins(found)})
        elif found is None:
            print(
                f"No difference: {run.player.name} gives the recorded command in all {run.compared:,} frames."
            )
        else:
            _print_difference(run.player.name, found)
        if found is not None and debug:
            with stdout_to_stderr():
                run.debug(found.frame)
        if found is not None and inspect:
            from simsoccer.render.window import watch_recording

            watch_recording(recording, found.time, inspect=run.index)
    raise Exit(int(found is not None))


def _print_difference(robot: str, found: "Difference") -> None:
    print(f"{robot} first differs at {found.time:.3f} s (frame {found.frame}), in: {', '.join(found.fields)}")
    for title, command in (("Recorded", found.recorded), ("Now", found.now)):
        print(f"\n{title}:")
        for name in found.fields:
            print(f"  {name} = {getattr(command, name)!r:.300}")
        for step in command.trace:
            variables = ", ".join(f"{name}={value}" for name, value in step.variables)
            print(
                f"  {'  ' * step.depth}- {step.skill}: {step.why}" + (f"  [{variables}]" if variables else "")
            )
    if found.fault is not None:
        print(f"  It {found.fault.cause}: {found.fault.message}\n{found.fault.traceback}")
