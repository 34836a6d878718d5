"""`simsoccer scenario`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from simsoccer.cli import flags
from simsoccer.core.errors import InputError


def scenario(
    files: Annotated[
        list[str], Argument(metavar="FILE...", help="A .toml file, a folder of them or a shipped name.")
    ],
    seeds: Annotated[int, Option(metavar="N", help="Run this many seeds, from --seed on.")] = 1,
    seed: flags.Seed = None,
    team: Annotated[str | None, Option(help="Play the home robots with this team.")] = None,
    sensors: flags.Sensors = None,
    lighting: flags.Lighting = None,
    physics: flags.Physics = None,
    agents: flags.Agents = None,
    noise: flags.Noise = None,
    timeout: flags.Timeout = None,
    view: flags.View = "none",
    listen: flags.Listen = None,
    record: flags.Record = None,
    record_detail: flags.RecordDetail = "world",
    record_robots: flags.RecordRobots = None,
    record_source: flags.RecordSource = True,
    json: flags.Json = False,
) -> None:
    """Run set-ups and check their expectations.

    Example: simsoccer scenario empty-goal --seeds 10 --team myteam.py
    """
    from simsoccer.cli.printing import console, counting, print_faults, print_json
    from simsoccer.lab.scenarios import ScenarioTrial, tagged
    from simsoccer.lab.views import Screen
    from simsoccer.match.observers import recording_wanted
    from simsoccer.onboard.streams import stdout_to_stderr

    options = {
        "sensors": sensors, "lighting": lighting, "physics": physics, "agents": agents, "noise": noise,
        "timeout": timeout,
    }  # fmt: skip
    with stdout_to_stderr():
        trials = [
            ScenarioTrial(name, seeds, seed or 0, team, options) for file in files for name in _expanded(file)
        ]
    results, recording = [], recording_wanted(record, record_detail, record_robots or (), record_source)
    with Screen(view, listen) as screen:
        for number, trial in enumerate(trials, 1):
            path = tagged(recording, f"{number}-{trial.scenario.path.stem}") if len(trials) > 1 else recording
            with stdout_to_stderr(), counting(trial.scenario.name, seeds) as advance:
                results.append(result := trial.run(screen, path, advance))
            if not (json and result.passed):
                console(stderr=json).print(result.summary(), style="green" if result.passed else "red")
            if not json:
                print_faults(next((run.faults for run in result.runs if run.faults), []))
    if json:
        print_json([result.as_dict() for result in results])
    raise Exit(0 if all(result.passed for result in results) else 1)


def _expanded(name: str) -> list[str]:
    if not Path(name).is_dir():
        return [name]
    found = sorted(str(path) for path in Path(name).iterdir() if path.suffix.casefold() == ".toml")
    if not found:
        raise InputError(f"{name}: holds no .toml file. Name a scenario, or a folder of them.")
    return found
