"""`simsoccer tournament`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from simsoccer.cli import batches, flags

if TYPE_CHECKING:
    from simsoccer.lab.tournament.run import Tournament

_DECIDED = {"wins": "on wins", "goals": "on total goals", "shootout": "in a shoot-out", "entry": "by default"}


def tournament(
    teams: Annotated[
        list[str] | None,
        Argument(metavar="TEAM... | FILE.toml", help="Two or more teams, or a tournament's file."),
    ] = None,
    against: Annotated[
        list[str] | None, Option(metavar="TEAM", help="Play only against these; give it once for each.")
    ] = None,
    knockout: Annotated[bool, Option("--knockout", help="The loser of each tie is out.")] = False,
    games: Annotated[
        int | None,
        Option(metavar="N", help="For each pairing. [default: 10; knock-out: 2; with --hours: no limit]"),
    ] = None,
    hours: batches.Hours = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The results folder. [default: one under results/]")
    ] = None,
    resume: batches.Resume = None,
    workers: batches.Workers = None,
    cluster: batches.Cluster = None,
    league: flags.League = None,
    robots: flags.Robots = None,
    players: flags.Players = None,
    keepers: flags.Keepers = None,
    half: flags.Half = None,
    shootout: flags.Shootout = None,
    seed: batches.FirstSeed = None,
    sensors: flags.Sensors = None,
    lighting: flags.Lighting = None,
    physics: flags.Physics = None,
    agents: flags.Agents = None,
    noise: flags.Noise = None,
    timeout: flags.Timeout = None,
    json: flags.Json = False,
) -> None:
    """Play a tournament, and write its report. The same command again resumes it.

    Example: simsoccer tournament unsw2006 chaser idle --games 20 --half 120 --out results/first
    """
    from simsoccer.cli.printing import print_json
    from simsoccer.lab.tournament.run import tournament

    with batches.batch_progress(kept=True) as on_progress:
        played = tournament(
            *teams or (), against=against or (), format="knockout" if knockout else None, games=games,
            hours=hours, resume=resume,
            out=out, workers=workers, cluster=cluster, on_progress=on_progress, league=league, robots=robots,
            players=players, half=half, shootout=shootout, seed=seed, sensors=sensors, physics=physics,
            agents=agents, noise=noise, lighting=lighting, timeout=timeout, keepers=keepers,
        )  # fmt: skip
    batches.print_trouble(played.trouble)
    if json:
        print_json(played.as_dict())
    else:
        _print(played)
    if played.matches and played.trouble.crashed + played.trouble.hung == played.matches:
        raise Exit(1)


def _print(played: "Tournament") -> None:
    from simsoccer.cli.printing import console
    from simsoccer.lab.commands import command_line

    out = console()
    out.print(batches.standings_table(played.standings))
    batches.print_causes(played.conceded)
    batches.print_own(played.own_figures, played.commits)
    for tie in played.ties:
        out.print(f"Round {tie.round}: {tie.winner} beat {tie.loser} {_DECIDED[tie.by]}.")
    if played.champion is not None:
        out.print(f"Champion: {played.champion}", style="bold")
    earlier = f", {played.resumed} of them from earlier runs" if played.resumed else ""
    out.print(f"{played.matches} of {played.planned} matches{earlier}.")
    if not played.finished:
        out.print(f"The time ran out. Play on with: {command_line('tournament', '--resume', played.out)}")
    batches.print_files(played.out)
