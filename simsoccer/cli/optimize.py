"""`simsoccer optimize`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from simsoccer.cli import batches, flags


def optimize(
    file: Annotated[
        str | None, Argument(metavar="FILE.toml", help="What to tune; or a shipped experiment's name.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Keep the results here, and resume from here. [default: results/FILE]"),
    ] = None,
    resume: batches.Resume = None,
    method: Annotated[str | None, Option(metavar="cma-es|spsa|nelder-mead", help="How to search.")] = None,
    matches: Annotated[
        int | None, Option(metavar="N", help="The most matches, or a robot's trials, for the search.")
    ] = None,
    hours: Annotated[float | None, Option(metavar="H", help="The most time, with the validation.")] = None,
    validation: Annotated[int | None, Option(metavar="N", help="Fresh games that test the gain.")] = None,
    gain: Annotated[
        float | None, Option(metavar="SIZE", help="If no gain is found, say what would find one so large.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The same seed gives the same result.")] = None,
    workers: batches.Workers = None,
    cluster: batches.Cluster = None,
    json: flags.Json = False,
) -> None:
    """Tune a team, a gait or a kick, and test the gain on fresh seeds. Options overrule the file.

    Example: simsoccer optimize quick-tune --out tuned
    """
    from rich.table import Column, Table
    from rich.text import Text

    from simsoccer.cli.printing import console, print_json
    from simsoccer.lab.database import REPORT
    from simsoccer.lab.optimize.ledger import Ledger
    from simsoccer.lab.optimize.outcome import COUNTED
    from simsoccer.lab.optimize.run import optimize

    with batches.batch_progress(kept=True, at_most=True) as on_progress:
        found = optimize(
            file, out=out, workers=workers, cluster=cluster, on_progress=on_progress, method=method,
            matches=matches, hours=hours, validation=validation, gain=gain, seed=seed, resume=resume,
        )  # fmt: skip
    if found.troubled:
        counted = COUNTED[found.subject].capitalize()
        console(stderr=True).print(f"{counted} that went wrong: {found.troubled}. {found.trouble}")
    if json:
        print_json(found.as_dict())
        return
    columns = (
        Column("Parameter", overflow="fold"),
        *(Column(name, justify="right") for name in ("Start", "Tuned")),
    )
    table = Table(*columns, box=None, pad_edge=False)
    for name, value in found.tuned.items():
        table.add_row(Text(name), str(found.start[name]), str(value))
    console().print(found.title)
    console().print(table)
    console().print(found.verdict, style="bold")
    if (advice := found.validation.advice) is not None:
        with Ledger(Path(found.out), writing=False) as ledger:  # A result holds no time, so that it repeats.
            hours = advice.matches * ledger.pace() / 3600
        time = f"{hours:,.1f} hours" if hours >= 2 else f"{max(60 * hours, 1):.0f} min"
        console().print(f"{found.advice}\nAt this run's pace, that validation takes about {time}.")
    print(f"Best: {found.best}\nReport: {Path(found.out, REPORT)}")
