"""`simsoccer compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from simsoccer.cli import batches, flags

if TYPE_CHECKING:
    from simsoccer.lab.compare import Comparison


def compare(
    first: Annotated[
        str | None, Argument(metavar="A", help=f"The team in question. {flags.TEAM_HELP}")
    ] = None,
    second: Annotated[str | None, Argument(metavar="B", help="The team to compare it with.")] = None,
    against: Annotated[
        list[str] | None, Option(metavar="TEAM", help="Both play this team, and not each other. Repeatable.")
    ] = None,
    gain: Annotated[
        float | None, Option(metavar="GOALS", help="The gain a game that is worth finding. [default: 0.5]")
    ] = None,
    alpha: Annotated[
        float | None, Option(metavar="P", help="The risk of calling an equal team better. [default: 0.05]")
    ] = None,
    beta: Annotated[
        float | None, Option(metavar="P", help="The risk of missing the gain. [default: 0.05]")
    ] = None,
    limit: Annotated[
        int | None, Option(metavar="N", help="Give up after N games for each pairing. [default: 1000]")
    ] = None,
    games: Annotated[
        int | None, Option(metavar="N", help="Play exactly N games for each pairing, and use the t-test.")
    ] = None,
    hours: batches.Hours = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Keep the matches and a report here, and resume from here.")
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
    """Play until it is known whether team A is better than team B.

    Example: simsoccer compare unsw2006 chaser --half 120
    """
    from simsoccer.cli.printing import console, print_json
    from simsoccer.lab.compare import compare

    with batches.batch_progress(kept=bool(out or resume), at_most=games is None) as on_progress:
        found = compare(
            first, second, against=against or (), gain=gain, alpha=alpha, beta=beta, limit=limit, games=games,
            hours=hours, out=out, workers=workers, cluster=cluster, on_progress=on_progress, league=league,
            robots=robots, players=players, half=half, shootout=shootout, seed=seed, sensors=sensors,
            physics=physics, agents=agents, noise=noise, lighting=lighting, timeout=timeout, resume=resume,
            keepers=keepers,
        )  # fmt: skip
    batches.print_trouble(found.trouble)
    if json:
        print_json(found.as_dict())
    else:
        console().print(batches.standings_table(found.standings))
        batches.print_causes([row for row in found.conceded if row.team in found.teams])
        batches.print_own(found.own_figures, found.commits)
        _print_differences(found)
        console().print(_verdict(found), style="bold")
        console().print(_evidence(found))
        if found.trouble.example:
            console().print("Some matches went wrong, as shown above. Correct that, and compare again.")
        if found.out is not None:
            batches.print_files(found.out)
    if not found.pairs and found.trouble.crashed + found.trouble.hung:
        raise Exit(1)


def _print_differences(found: "Comparison") -> None:
    from rich.table import Column, Table
    from rich.text import Text

    from simsoccer.cli.printing import console
    from simsoccer.lab.analysis.figures import is_share, label

    if not (real := [each for each in found.differences if each.differs]):
        if found.differences:
            console().print(f"None of {len(found.differences)} figures of play differs beyond luck.\n")
        return
    heads = (Column(Text(name), justify="right", overflow="fold") for name in (*found.teams, "Difference"))
    table = Table("What differs", *heads, box=None, pad_edge=False)
    for each in real:
        unit = "%" if is_share(each.figure) else ""
        means = (f"{mean:.2f}{unit}" for mean in (each.first, each.second))
        table.add_row(Text(label(each.figure)), *means, f"{each.low:+z.2f} to {each.high:+z.2f}")
    rest = len(found.differences) - len(real)
    meaning = f"Means a game, or shares of the time. The intervals hold together. Undecided figures: {rest}."
    console().print(table, meaning, "", sep="\n")


def _verdict(found: "Comparison") -> str:
    first, second = found.teams
    field = f", against {', '.join(found.against)}" if found.against else ""
    if found.verdict == "better":
        return f"{first} is better than {second}{field}."
    if found.verdict == "not_better":
        how = (
            f"a gain of {found.sequential.gain:g} goals a game is ruled out"
            if found.sequential
            else "it is worse"
        )
        return f"{first} is not better than {second}{field}: {how}."
    more = "--hours" if found.out_of_time else "--limit" if found.sequential else "--games"
    advice = "" if found.trouble.example else f" Raise {more}."
    return f"Undecided: these games do not tell whether {first} is better than {second}{field}.{advice}"


def _evidence(found: "Comparison") -> str:
    text = f"{found.mean:+z.2f} goals a game, over {found.pairs} pairs ({found.games} games)."
    if found.sequential is not None:
        (low, high), llr = found.sequential.bounds, found.sequential.llr
        return (
            f"{text} The evidence is {llr:+z.2f}, with not better at {low:+.2f} and better at {high:+.2f}.\n"
            "A test that stops early overstates a difference. Measure its size with --games N."
        )
    test = found.t_test
    if test is None or test.low is None:
        return f"{text} They are too few or too alike for an interval."
    t = "" if test.t is None else f"t = {test.t:.2f}, "
    return f"{text} Confidence interval: {test.low:+z.2f} to {test.high:+z.2f}; {t}p = {test.p_value:.3g}."
