"""`simsoccer calibrate`."""

from math import degrees
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from simsoccer.cli import flags

if TYPE_CHECKING:
    from simsoccer.tools.bodies.calibration import Calibration


def calibrate(
    robot: Annotated[str, Argument(metavar="ROBOT", help="A robot's name or .toml file.")],
    physics: flags.Physics = None,
    league: Annotated[
        str | None, Option(metavar="NAME", help="Whose ball and tick to use. [default: the robot's own]")
    ] = None,
    trials: Annotated[int | None, Option(metavar="N", help="Tries of each motion. [default: 20]")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first trial's seed. [default: 0]")] = None,
    write: Annotated[
        Path | None, Option(metavar="FILE.toml", help="Write a robot whose planar model has these figures.")
    ] = None,
    json: flags.Json = False,
) -> None:
    """Measure a robot's walk, kicks, grab, blocks and getting up.

    Example: simsoccer calibrate ers210 --physics articulated --write measured.toml
    """
    from rich.text import Text

    from simsoccer.cli.printing import console, print_json
    from simsoccer.tools.bodies.calibration import calibrate

    with console(stderr=True).status("Measuring") as status:
        found = calibrate(
            robot, write=write, on_progress=lambda what: status.update(Text(f"Measuring: {what}")),
            physics=physics, league=league, trials=trials, seed=seed,
        )  # fmt: skip
    if json:
        print_json(found.as_dict())
        return
    _show(found)
    if write is not None:
        print(f"Robot: {write}")


def _show(found: "Calibration") -> None:
    from rich.table import Column, Table
    from rich.text import Text

    from simsoccer.cli.printing import console

    print(f"{found.robot} on {found.physics} physics")
    print(
        f"Walk: {found.forward_speed:.3f} m/s forward, {found.backward_speed:.3f} backward, "
        f"{found.sideways_speed:.3f} sideways; {degrees(found.turn_speed):.0f} deg/s turning"
    )
    print(f"Odometry error: {found.odometry_error:.0%} of the way. Falls while walking: {found.falls}")
    columns = (
        Column(name, justify="right") for name in (f"Works, of {found.trials}", "Range, m", "Direction, deg")
    )
    table = Table("Motion", *columns, box=None, pad_edge=False)
    for name, kick in found.kicks.items():
        figures = []
        if kick.range is not None and kick.range_scatter is not None:
            figures.append(f"{kick.range:.2f} +- {kick.range * kick.range_scatter:.2f}")
            figures.append(f"{kick.direction_deg:z.0f} +- {kick.direction_scatter_deg:.0f}")
        table.add_row(Text(name), f"{kick.success:.0%}", *figures)
    shares = {"grab": found.grab, "carry": found.carry} | found.blocks
    for name, share in (shares | {f"get_up ({lying})": each for lying, each in found.get_up.items()}).items():
        if share is not None:
            table.add_row(Text(name), f"{share:.0%}")
    console().print(table)
