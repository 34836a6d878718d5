"""`simsoccer play`."""

from typing import Annotated

from typer import Argument, Option

from simsoccer.cli import flags


def play(
    home: Annotated[str, Argument(help=flags.TEAM_HELP)] = "unsw2006",
    away: Annotated[str, Argument(help=flags.TEAM_HELP)] = "chaser",
    league: flags.League = None,
    robots: flags.Robots = None,
    players: flags.Players = None,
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
    record: flags.Record = None,
    record_detail: flags.RecordDetail = "world",
    record_robots: flags.RecordRobots = None,
    serve: Annotated[
        str | None, Option(metavar="[HOST:]PORT", help="Let spectators watch, and play in real time.")
    ] = None,
    profile: Annotated[
        bool, Option("--profile", help="Time each stage of both teams, with the agents inline.")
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
            agents=agents, noise=noise, lighting=lighting, timeout=timeout,
            record_detail=record_detail, record_robots=record_robots or (), serve=serve, profile=profile,
        )  # fmt: skip
    if json:
        print_json(result.as_dict())
    else:
        print_result(result)
