"""Go on with a run from its folder alone."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path

from simsoccer.core.checking import given_values
from simsoccer.core.errors import InputError
from simsoccer.lab.commands import command_line
from simsoccer.lab.optimize.ledger import Ledger
from simsoccer.lab.setup import RunSetup
from simsoccer.lab.tournament.store import Store


def stored_run(
    resume: str | Path, command: str, given: Mapping[str, object], allowed: Collection[str]
) -> tuple[Path, RunSetup]:
    """The folder and its set-up. Of what the user has `given`, only the `allowed` may differ from before."""
    folder = Path(os.path.expanduser(resume))
    folder = folder.parent if folder.name in (Store.NAME, Ledger.NAME) else folder
    for key, value in given_values(given).items():
        same_folder = key == "out" and os.path.realpath(str(value)) == os.path.realpath(resume)
        if key.strip().casefold() not in allowed and not same_folder:
            raise InputError(
                f"--resume takes '{key}' from {folder}. Leave it out. What may change is "
                f"{', '.join(allowed)}, workers and cluster."
            )
    kinds = (Ledger, Store) if command == "optimize" else (Store, Ledger)
    with next((kind for kind in kinds if os.path.isfile(folder / kind.NAME)), kinds[0])(
        folder, writing=False
    ) as database:
        setup = database.setup()
    if setup is None:
        raise InputError(
            f"{folder}: its run never started, so it holds no copy. Run the first command again."
        )
    if setup.command != command:
        line = command_line(setup.command, "--resume", folder)
        raise InputError(f"{folder}: is the folder of `simsoccer {setup.command}`. Run `{line}`.")
    return folder, setup
