"""`simsoccer play`."""

from typing import Annotated

from typer import Argument, Option

from simsoccer.cli import flags
from simsoccer.core.errors import InputError


def play(
    home: Annotated[
        str | None, Argument(help=f"{flags.TEAM_HELP} [default: the league's, or unsw2006]")
    ] = None,
    away: Annotated[str | None, Argument(help="Likewise. [default: the league's, or chaser]")] = None,
    league: flags.League = None,
    robots: flags.Robots = None,
    players: flags.Players = None,
    keepers: flags.Keepers = None,
    half: flags.Half = None,
    shootout: flags.Shootout = None,
    seed: flags.Seed = None,
    sensors: flags.Sensors = None,
    lighting: flags.Lighting = None,
    physics: flags.Physics = None,
    agents: flags.Agents = "processes",
    noise: flags.Noise = None,
    timeout: flags.Timeout = None,
    view: flags.View = "2d",
    listen: flags.Listen = None,
    record: flags.Record = None,
    record_detail: flags.RecordDetail = "world",
    record_robots: flags.RecordRobots = None,
    record_source: flags.RecordSource = True,
    serve: Annotated[
        str | None, Option(metavar="[HOST:]PORT", help="Let spectators watch, and play in real time.")
    ] = None,
    profile: Annotated[
        bool, Option("--profile", help="Time each stage of both teams, with the agents inline.")
    ] = False,
    seat: Annotated[
        list[str] | None,
        Option(metavar="home.2=URL", help="A real robot plays there, in real time. Repeatable."),
    ] = None,
    gamecontroller: flags.GameController = None,
    gamecontroller_version: flags.GameControllerVersion = 18,
    broadcast: Annotated[
        bool, Option("--broadcast", help="Let --gamecontroller be a broadcast address.")
    ] = False,
    json: flags.Json = False,
) -> None:
    """Play a match.

    Example: simsoccer play unsw2006 chaser --half 120 --seed 7 --record match.mcap
    """
    from simsoccer.cli.printing import match_progress, print_json, print_result
    from simsoccer.lab.play import play
    from simsoccer.onboard.streams import stdout_to_stderr

    with stdout_to_stderr(), match_progress() as on_frame:
        result = play(
            home, away, view=view, record=record, on_frame=on_frame, league=league, robots=robots,
            players=players, half=half, shootout=shootout, seed=seed, sensors=sensors, physics=physics,
            agents=agents, noise=noise, lighting=lighting, timeout=timeout, keepers=keepers,
            record_detail=record_detail, record_robots=record_robots or (), serve=serve, profile=profile,
            seat=_seats(seat or []), gamecontroller=gamecontroller or (),
            gamecontroller_version=gamecontroller_version, broadcast=broadcast,
            listen=listen, record_source=record_source,
        )  # fmt: skip
    if json:
        print_json(result.as_dict())
    else:
        print_result(result)


def _seats(given: list[str]) -> dict[str, str]:
    seats: dict[str, str] = {}
    for each in given:
        name, found, url = each.partition("=")
        if not found or "://" in name or name in seats:
            raise InputError(f"--seat is '{each}'. Give each player once, as in home.2=aibo://192.168.1.20.")
        seats[name] = url
    return seats
