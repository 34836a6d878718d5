"""`simsoccer robot`: real robots, and emulators of them."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from simsoccer.cli import flags

if TYPE_CHECKING:
    from simsoccer.core.game import Frame

app = Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Drive a real Aibo or Nao, or emulate one. No physical robot has been tried.\n\n"
    "Example: simsoccer robot run aibo://192.168.1.20 --team unsw2006 --play",
)

Url = Annotated[str, Argument(metavar="URL", help="aibo://HOST[:PORT] or nao://HOST[:PORT].")]
Model = Annotated[
    str | None, Option("--robot", metavar="FILE", help="Its model. [default: the shipped one of its kind]")
]


@app.command()
def run(
    url: Url,
    team: Annotated[str, Option(help=flags.TEAM_HELP)] = "unsw2006",
    play: Annotated[bool, Option("--play", help="Play at once, with no GameController.")] = False,
    number: Annotated[int, Option(metavar="N", help="The player's; 1 usually keeps goal.")] = 2,
    side: Annotated[str, Option(metavar="home|away", help="Home is red, and first attacks blue.")] = "home",
    league: Annotated[
        str | None, Option(metavar="NAME", help="A name or a file. [default: aibo2006, or nao2009 for a Nao]")
    ] = None,
    robot: Model = None,
    players: flags.Players = None,
    table: Annotated[Path | None, Option(metavar="FILE", help="A colour table, from `vision train`.")] = None,
    seconds: Annotated[
        float | None, Option(metavar="N", help="Stop this long after the first frame.")
    ] = None,
    seed: flags.Seed = None,
    timeout: flags.Timeout = None,
    team_number: Annotated[
        int | None, Option(metavar="N", help="In the GameController. [default: 1 at home, 2 away]")
    ] = None,
    gamecontroller: Annotated[
        str | None, Option(metavar="[HOST:]PORT", help="Hear it here. [default: 127.0.0.1:3838]")
    ] = None,
    radio: Annotated[str | None, Option(metavar="[HOST:]PORT", help="Hear team-mates here.")] = None,
    radio_to: Annotated[
        list[str] | None, Option(metavar="[HOST:]PORT", help="Send to this team-mate. Repeatable.")
    ] = None,
    broadcast: Annotated[
        bool,
        Option("--broadcast", help="Hear the whole network, and broadcast to the team, as in the league."),
    ] = False,
    record: flags.Record = None,
    record_detail: flags.RecordDetail = "images",
    view: flags.View = "none",
    listen: flags.Listen = None,
    json: flags.Json = False,
) -> None:
    """Run one agent on one robot.

    Example: simsoccer robot run aibo://192.168.1.20 --team unsw2006 --play --seconds 60 --record run.mcap
    """
    from msgspec import to_builtins

    from simsoccer.cli.printing import print_faults, print_json
    from simsoccer.lab.views import Screen
    from simsoccer.onboard.streams import stdout_to_stderr
    from simsoccer.tools.robots.run import run_robot

    with stdout_to_stderr(), Screen(view, listen) as screen:
        summary = run_robot(
            url, team, on_report=lambda so_far: print(so_far.in_words(), file=sys.stderr), play=play,
            number=number, side=side, league=league, robot=robot, players=players, table=table,
            seconds=seconds, seed=seed, timeout=timeout, team_number=team_number,
            gamecontroller=gamecontroller, radio=radio, radio_to=radio_to, broadcast=broadcast,
            record=record, record_detail=record_detail,
            watch=None if screen.view == "none" else screen.follow,
        )  # fmt: skip
    if json:
        print_json(to_builtins(summary))
    else:
        print(summary.in_words())
        print_faults(summary.faults)
    raise Exit(130 if summary.interrupted else 1 if summary.faults else 0)


@app.command()
def check(
    url: Url,
    walk: Annotated[bool, Option("--walk", help="Also walk: it needs a free metre all round.")] = False,
    robot: Model = None,
    json: flags.Json = False,
) -> None:
    """Test the connection, the senses and the head. A Nao stands up for it.

    Example: simsoccer robot check aibo://192.168.1.20
    """
    from simsoccer.cli.printing import print_checks
    from simsoccer.tools.robots.check import check_robot

    raise Exit(0 if print_checks(check_robot(url, robot=robot, walk=walk), json=json) else 1)


@app.command()
def motions(
    out: Annotated[Path, Option(metavar="DIR", help="Such as the stick's data/motion.")] = Path("motions"),
    robot: Annotated[str, Option(metavar="NAME", help="ers7, ers210 or a file.")] = "ers7",
) -> None:
    """Write an Aibo's kicks and other motions as .mot files for its Memory Stick.

    Example: simsoccer robot motions --robot ers7 --out motions
    """
    from simsoccer.core.output import Kind, check_room, write_text
    from simsoccer.core.robot_files import load_robot
    from simsoccer.hal.aibo.motions import motion_files

    files, kind = motion_files(load_robot(robot)), Kind("a motion", b"#MSq")
    for name, _ in files.values():
        check_room(out / name, kind, make_folder=True)
    for motion, (name, text) in files.items():
        write_text(out / name, text, kind, make_folder=True)
        print(f"{out / name}  {motion}")


@app.command()
def emulate(
    kind: Annotated[str, Argument(metavar="aibo|nao", help="Whose protocol to speak.")],
    scenario: Annotated[
        str | None, Option(metavar="FILE", help="Its first robot is emulated. [default: an empty goal]")
    ] = None,
    seconds: Annotated[float | None, Option(metavar="N", help="In place of the scenario's.")] = None,
    seed: flags.Seed = None,
    lighting: flags.Lighting = None,
    noise: flags.Noise = None,
    listen: Annotated[
        str | None, Option(metavar="[HOST:]PORT", help="[default: a free port of 127.0.0.1]")
    ] = None,
    delay: Annotated[float | None, Option(metavar="SECONDS", help="There and back, such as 0.1.")] = None,
    bandwidth: Annotated[
        float | None, Option(metavar="MBIT/S", help="Each way; 13.5 is 802.11g. [default: no limit]")
    ] = None,
    dead_time: Annotated[
        float | None, Option(metavar="SECONDS", help="Before a Nao's walk obeys. [default: 0.8]")
    ] = None,
    loss: Annotated[float | None, Option(metavar="SHARE", help="Of camera frames, such as 0.05.")] = None,
    drop_at: Annotated[
        list[float] | None, Option(metavar="SECONDS", help="Break every connection then. Repeatable.")
    ] = None,
    drop_for: Annotated[float | None, Option(metavar="SECONDS", help="For this long. [default: 2]")] = None,
    old_state: Annotated[bool, Option("--old-state", help="An Aibo sends the older world state.")] = False,
    stock_stick: Annotated[bool, Option("--stock-stick", help="An Aibo lacks our motion files.")] = False,
    tekkotsu: Annotated[
        int | None, Option(metavar="4|5", help="Whose names an Aibo's services have. [default: 4]")
    ] = None,
    gamecontroller: flags.GameController = None,
    gamecontroller_version: flags.GameControllerVersion = 18,
    radio: Annotated[
        str | None, Option(metavar="[HOST:]PORT", help="Hear the robot's radio here, and count it.")
    ] = None,
    radio_to: Annotated[
        list[str] | None, Option(metavar="[HOST:]PORT", help="Send its team-mates' messages there.")
    ] = None,
    record: flags.Record = None,
    json: flags.Json = False,
) -> None:
    """Put a simulated robot behind the real protocol. Its clock starts when a client connects.

    Example: simsoccer robot emulate aibo --scenario empty-goal --seconds 150
    """
    from simsoccer.cli.printing import console, print_json
    from simsoccer.emulators.emulation import Emulation
    from simsoccer.onboard.signals import ended_in_order
    from simsoccer.onboard.streams import stdout_to_stderr

    options = {
        "kind": kind, "scenario": scenario, "seconds": seconds, "seed": seed, "lighting": lighting,
        "noise": noise, "listen": listen, "delay": delay, "loss": loss, "drop_at": drop_at,
        "drop_for": drop_for, "old_state": old_state, "stock_stick": stock_stick, "tekkotsu": tekkotsu,
        "bandwidth": bandwidth, "dead_time": dead_time, "radio": radio, "radio_to": radio_to,
        "gamecontroller": gamecontroller, "gamecontroller_version": gamecontroller_version,
    }  # fmt: skip
    with stdout_to_stderr(), ended_in_order():
        result = Emulation(options, record).run(
            lambda url: print(f"ready {url}", file=sys.stderr, flush=True), _print_news
        )
    if json:
        print_json([result.as_dict()])
    else:
        verdict = "passed" if result.passed else f"FAILED  {result.failures[0]}"
        console().print(f"{result.name}: {verdict}", style="green" if result.passed else "red")
    raise Exit(0 if result.passed else 1)


def _print_news(frame: "Frame") -> None:
    from simsoccer.viewing.news import news_of, stamp
    from simsoccer.viewing.wording import sentence

    for event in news_of(frame):
        print(f"{stamp(event)} {sentence(event)}", file=sys.stderr, flush=True)
