"""`simsoccer fork`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from simsoccer.cli import flags
from simsoccer.core.errors import InputError

if TYPE_CHECKING:
    from simsoccer.lab.forks.outcome import Fork, Share
    from simsoccer.match.result import Result

_FUTURES_LISTED = 8


def fork(
    file: Annotated[Path, Argument(help="A recording, or a results folder with --match.")],
    at: Annotated[float, Option(metavar="SECONDS", help="The moment, since the match began.")],
    seconds: Annotated[float, Option(metavar="N", help="How long to play on.")] = 10.0,
    match: Annotated[int | None, Option(metavar="N", help="The match's number in that folder.")] = None,
    team: Annotated[
        list[str] | None, Option(metavar="home=TEAM", help="New code for a side, or for a robot. Repeatable.")
    ] = None,
    seeds: Annotated[
        int | None, Option(metavar="N", help="Play so many futures, each with fresh noise.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first future, or the only one.")] = None,
    view: flags.View = "none",
    listen: flags.Listen = None,
    save: Annotated[Path | None, Option(metavar="FILE.toml", help="Keep the moment as a scenario.")] = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Processes. [default: one for each core]")
    ] = None,
    json: flags.Json = False,
) -> None:
    """Play on from a moment of a stored match. It runs the code that the recording names or carries.

    Example: simsoccer fork match.mcap --at 58 --seconds 10 --team home=mine.py --seeds 50
    """
    from simsoccer.cli.printing import counting, print_faults, print_json
    from simsoccer.lab.commands import command_line
    from simsoccer.lab.forks.run import fork
    from simsoccer.onboard.streams import stdout_to_stderr

    with stdout_to_stderr():
        found = fork(
            file, at=at, seconds=seconds, match=match, team=_teams(team or []), seeds=seeds, seed=seed,
            view=view, listen=listen, save=save, workers=workers, counting=counting,
        )  # fmt: skip
    if json:
        print_json(found.as_dict())
        return
    home, away = (found.baseline or found.runs)[0].teams
    how, score = "Roughly" if found.inexact else "Exactly", "{} : {}".format(*found.score)
    print(f"{how} from {found.at:.2f} s, at {home} {score} {away}, for {seconds:g} s.")
    if len(found.runs) == 1:
        for title, runs in (("Old code", found.baseline), ("New code" if team else "Played on", found.runs)):
            if runs:
                print(f"{title}: {_goals(found, runs[0])}")
    else:
        _print_futures(found)
    faults = ([each for each in run.faults if team or each.time >= found.at] for run in found.runs)
    print_faults(next(filter(None, faults), []))
    if save is not None:
        print(f"Wrote {save}. Try a team there: {command_line('scenario', save, '--seeds', 20)} --team TEAM")


def _teams(given: list[str]) -> dict[str, str]:
    teams: dict[str, str] = {}
    for each in given:
        who, found, team = each.partition("=")
        if not (found and team) or who in teams:
            raise InputError(
                f"--team is '{each}'. Name each side or robot once, as in home=mine.py or away.1=mine.py."
            )
        teams[who] = team
    return teams


def _goals(found: "Fork", run: "Result") -> str:
    goals = [
        f"{event.side} scores at {event.time:.2f} s, off {event.by}"
        for event in run.events
        if event.kind == "goal" and event.time > found.at + 1e-6
    ]
    return "; ".join(goals) or "no goal"


def _print_futures(found: "Fork") -> None:
    from rich.table import Table

    from simsoccer.cli.printing import console
    from simsoccer.core.players import SIDES

    headings = ["Share"] if found.baseline is None else ["Old code", "New code", "Difference"]
    table = Table(f"In {len(found.runs)} futures", *headings, box=None, pad_edge=False)
    for side in SIDES:
        scoring = found.scoring(side)
        cells = [_shown(each, "") for each in (scoring.baseline, scoring.runs) if each is not None]
        table.add_row(
            f"{side} scores", *cells, *([_shown(scoring.difference, "+")] if scoring.difference else [])
        )
    console().print(table)
    print("In brackets are 95% intervals.")
    for side in SIDES:
        if futures := [str(run.seed) for run in found.runs if found.scores(run, side)]:
            some = ", ".join(futures[:_FUTURES_LISTED]) + ", ..." * (len(futures) > _FUTURES_LISTED)
            print(f"To watch {side} score, replace --seeds with --view 2d and one --seed of {some}")


def _shown(share: "Share", sign: str) -> str:
    low, high = share.interval
    return f"{share.value:{sign}.0%} ({low:{sign}.0%} to {high:{sign}.0%})"
