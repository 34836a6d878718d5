"""`simsoccer new`, `list` and `doctor`."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from simsoccer.cli import flags
from simsoccer.core.errors import InputError

_STYLES = {"ok": "green", "warning": "yellow", "error": "red"}


def new(name: Annotated[str, Argument(help="The team's name.")], league: flags.League = None) -> None:
    """Write a starter team to NAME.py, or a strategy of automata to NAME.xml. It never overwrites a file.

    For a league with set plays, the starter builds on the team playmaker.

    Example: simsoccer new myteam --league nao2025
    """
    from importlib.resources import files

    from simsoccer.core.league_files import load_league
    from simsoccer.core.output import Kind, whole_file
    from simsoccer.lab.commands import command_line

    path = Path(name if name.casefold().endswith((".py", ".xml")) else f"{name}.py")
    if not path.stem.strip(" .") or path.name.casefold() in (".py", ".xml"):
        raise InputError(f"'{name}' is no name for a file. Try: simsoccer new myteam")
    set_plays = league is not None and load_league(league).rules.set_plays is not None
    starter = files("simsoccer.lab") / ("starter_set_plays.py" if set_plays else "starter.py")
    if path.suffix.casefold() == ".xml":
        starter = files("simsoccer.agents.strategy") / "uppsala2004.xml"
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already, and is left alone. Choose another name.")
    with whole_file(path, Kind("empty", rb"\Z")) as file:
        file.write(starter.read_bytes())
    watch = ["play", path, "playmaker" if set_plays else "chaser", *(["--league", league] if league else [])]
    print(f"Wrote {path}. Watch it with: {command_line(*watch)}")


def list_(
    what: Annotated[
        str | None,
        Argument(help="teams, leagues, robots, scenarios or experiments; or a team or robot, to tune."),
    ] = None,
    json: flags.Json = False,
) -> None:
    """List what is built in, or the parameters of a team or an articulated robot.

    Example: simsoccer list unsw2006
    """
    from simsoccer.cli.printing import console, print_json
    from simsoccer.lab.installation import built_in

    things = built_in()
    if what is not None:
        if (kind := what.strip().casefold()) not in things:
            _list_parameters(what, json)
            return
        things = {kind: things[kind]}
    if json:
        print_json(things)
        return
    for kind, described in things.items():
        console().print(kind.capitalize(), style="bold")
        for name, description in described.items():
            print(f"  {name:24}{description}")


def _list_parameters(name: str, json: bool) -> None:
    from simsoccer.cli.printing import print_json
    from simsoccer.lab.optimize.subjects import parameters_of
    from simsoccer.onboard.streams import stdout_to_stderr

    with stdout_to_stderr():
        parameters = parameters_of(name)
    if json:
        print_json([each._asdict() | {"unused": bool(each.unused)} for each in parameters])
        return
    if not parameters:
        print(f"{name} has no parameters.")
    for each in parameters:
        value = str(each.value).lower() if isinstance(each.value, bool) else each.value
        unit = "" if each.unit == "1" else f" {each.unit}"
        limits = "" if each.range is None else f" ({each.range[0]:g} to {each.range[1]:g})"
        print(f"{f'{each.name} = {value}{unit}{limits}':62} {each.doc}")


def doctor(json: flags.Json = False) -> None:
    """Check the installation: libraries, a short match, the display, OpenGL and the extras.

    Example: simsoccer doctor
    """
    from msgspec import to_builtins

    from simsoccer.cli.printing import console, print_json
    from simsoccer.lab.installation import examine

    findings = []
    for finding in examine():
        findings.append(finding)
        if not json:
            console().print(f"{finding.status:9}", style=_STYLES[finding.status], end="")
            print(f"{finding.subject}: {finding.detail}", flush=True)
    if json:
        print_json(to_builtins(findings))
    raise Exit(int(any(finding.status == "error" for finding in findings)))
