"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

TEAM_HELP = "A built-in name, a .py, .xml or .toml file, or a module."

League = Annotated[
    str | None, Option(metavar="NAME", help="A league's name or .toml file. [default: aibo2006]")
]
Robots = Annotated[
    tuple[str, str] | None, Option(metavar="HOME AWAY", help="Each side's robot: a name or a .toml file.")
]
Players = Annotated[int | None, Option(metavar="N", help="Robots in each team, 1 to 7.")]
Keepers = Annotated[
    tuple[int, int] | None, Option(metavar="HOME AWAY", help="Each side's keeper's number. [default: 1 1]")
]
Half = Annotated[float | None, Option(metavar="SECONDS", help="The length of each half.")]
Shootout = Annotated[bool | None, Option("--shootout", help="Settle a draw with a shoot-out.")]
Seed = Annotated[int | None, Option(metavar="N", help="The same seed gives the same match. [default: 0]")]
Sensors = Annotated[
    str | None, Option(metavar="truth|percepts|camera", help="What robots sense. [default: percepts]")
]
Lighting = Annotated[
    str | None,
    Option(metavar="NAME", help="For cameras: normal, bright, dim, warm or uneven. [default: normal]"),
]
Physics = Annotated[
    str | None, Option(metavar="planar|articulated", help="How bodies move. [default: planar]")
]
Agents = Annotated[
    str | None, Option(metavar="inline|processes", help="Run all agents in one process, or each in its own.")
]
Noise = Annotated[
    float | None, Option(metavar="FACTOR", help="Scale the senses' noise; 0 is none. [default: 1]")
]
Timeout = Annotated[
    float | None,
    Option(metavar="SECONDS", help="An agent's step that takes longer has hung; 0 is no limit. [default: 5]"),
]
View = Annotated[str, Option(metavar="2d|3d|web|none", help="The window, or a page for a browser.")]
Listen = Annotated[
    str | None, Option(metavar="[HOST:]PORT", help="Where --view web serves. [default: 127.0.0.1:7301]")
]
Record = Annotated[Path | None, Option(metavar="FILE", help="Write a recording, such as match.mcap.")]
RecordDetail = Annotated[
    str, Option(metavar="world|senses|images", help="Also record senses and traces, or those and images.")
]
RecordRobots = Annotated[
    list[str] | None, Option("--record-robot", metavar="home.2", help="Only this robot's senses. Repeatable.")
]
RecordSource = Annotated[
    bool, Option("--record-source/--no-record-source", help="Keep your teams' files in it, for fork.")
]
Json = Annotated[bool, Option("--json", help="Print the result as one JSON value.")]
GameController = Annotated[
    list[str] | None,
    Option("--gamecontroller", metavar="[HOST:]PORT", help="Send the referee's word there. Repeatable."),
]
GameControllerVersion = Annotated[int, Option(metavar="20|19|18|7|6", help="The format of those packets.")]
