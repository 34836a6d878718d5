"""Everything that users' programs and files may rely on, as {owner: words}.

`python -m tests.promises.surface` adds what is new to interface.txt. It never removes anything.
"""

import inspect
import json
import subprocess
import sys
import typing
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import gymnasium
from typer.main import get_command

from simsoccer import Agent, AgentSetup, Params
from simsoccer.agents.skills import World
from simsoccer.agents.trace import Trace
from simsoccer.cli.main import app
from simsoccer.core.files import shipped_folder, shipped_names
from simsoccer.core.params import describe
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import builtin_teams, load_team, loaded_params
from simsoccer.simulation.options import load_equipment

PROMISED = Path(__file__).with_name("interface.txt")
MODULES = [
    "simsoccer",
    "simsoccer.envs",
    "simsoccer.agents.localization",
    "simsoccer.agents.skills",
    "simsoccer.agents.soccer_agent",
    "simsoccer.agents.teams.champion",
    "simsoccer.agents.teams.playmaker",
    "simsoccer.agents.teams.unsw2006",
    "simsoccer.agents.teams.uppsala2004",
]
# Members by which simsoccer's own classes work together. The manual does not offer them.
INTERNAL = {
    "Attacker",
    "Keeper",
    "Positioning",
    "Roles",
    "PRESETS",
    "answer",
    "choose",
    "observe",
    "perceive",
    "STATE",
    "advance",
    "await_ready",
    "begin",
    "can_restore",
    "cycle",
    "cycles",
    "intervene",
    "last_touch",
    "receive",
    "of",
    "reprogram",
    "exchange",
    "team_radio",
    "recipe",
    "reseed",
    "send",
}
# Internal classes whose fields are the keys of a file, the options of a function, or JSON.
TABLES = {
    "match options": "match.options:MatchOptions",
    "scenario file": "match.scenarios.format:ScenarioFile",
    "tournament file": "lab.tournament.plan:Plan",
    "optimisation file": "lab.optimize.plan:Plan",
    "labels file": "tools.vision.labels:Labels",
    "calibrate options": "tools.bodies.calibration:Conditions",
    "environment options": "envs.settings:Settings",
    "Walk-v0 options": "envs.walk:WalkSettings",
    "robot run --json": "tools.robots.run:RunSummary",
    "robot check --json": "tools.checks:Check",
}
JSON_COMMANDS = [
    "list",
    "list chaser",
    "doctor",
    "play chaser idle --half 1 --view none --agents inline --record a.mcap --record-detail senses",
    "rerun a.mcap --robot home.1",
    "scenario empty-goal",
    "events a.mcap",
    "fork a.mcap --at 1 --seconds 0.1 --team home=idle",
]


def found(path):
    module, name = path.split(":")
    return getattr(import_module(f"simsoccer.{module}"), name)


def arguments(function):
    """With its place, if an argument can be given by place."""
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return [
        f"{place}:{each.name}" if each.kind == each.POSITIONAL_OR_KEYWORD else each.name
        for place, each in enumerate(given)
    ]


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("simsoccer.")


def is_public(name):
    return not name.startswith("_") and name not in INTERNAL


def fields(kind):
    hints = typing.get_type_hints(kind)
    return {name: hint for name, hint in hints.items() if is_public(name)}


def keys(hint, prefix="", within=()):
    """The dotted names of all that a value of this type holds."""
    if not (inspect.isclass(hint) and is_ours(hint)):
        return [key for inner in typing.get_args(hint) for key in keys(inner, prefix, within)]
    found = []
    for name, inner in {} if hint in within else fields(hint).items():
        found += keys(inner, f"{prefix}{name}.", (*within, hint)) or [prefix + name]
    return found


def python_names():
    for module in map(import_module, MODULES):
        yield module.__name__, module.__all__
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing):
                yield f"{name}()", arguments(thing)
                returned = inspect.signature(thing).return_annotation
                if (
                    inspect.isclass(returned)
                    and is_ours(returned)
                    and returned.__name__ not in module.__all__
                ):
                    yield f"{name}() gives", [*keys(returned), *(name for name, _ in members(returned))]
            elif inspect.isclass(thing) and not issubclass(thing, Exception):
                yield from described(name, thing)
            elif isinstance(thing, tuple):
                yield name, [f"{place}:{entry}" for place, entry in enumerate(thing)]


def members(kind):
    own = [vars(base).items() for base in kind.__mro__ if is_ours(base)]
    return [
        (name, member)
        for items in own
        for name, member in items
        if is_public(name) or (name == "send" and issubclass(kind, Agent))
    ]


def described(name, kind):
    is_parameters = name.endswith("Params")  # Their names are those of the teams' parameters.
    if not is_parameters:
        yield f"{name}()", arguments(kind)
        yield name, [*keys(kind), *(member for member, _ in members(kind))]
        for member, function in members(kind):
            if inspect.isfunction(function):
                yield f"{name}.{member}()", arguments(function)


def attributes_of_a_world():
    league, (robot, _) = load_equipment(MatchOptions())
    world = World(AgentSetup(2, 4, league, robot, Params(), 0), Trace())
    return [name for name in dir(world) if hasattr(world, name)]


def commands(command=None, name="simsoccer"):
    command = command or get_command(app)
    flags = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts)]
    places = [each for each in command.params if each.param_type_name == "argument"]
    inner = getattr(command, "commands", {})
    yield f"$ {name}", [*(flag for flag in flags if flag[0] == "-"), *map(str, range(len(places))), *inner]
    for word, each in inner.items():
        yield from commands(each, f"{name} {word}")


def json_keys(value, prefix=""):
    if isinstance(value, list):
        return [key for item in value for key in json_keys(item, prefix)]
    if isinstance(value, dict) and value:
        return [
            key
            for name, item in value.items()
            for key in json_keys(item, f"{prefix}{name}.") or [prefix + name]
        ]
    return []


def surface(run):
    """`run` gives the standard output of a command line."""
    parts = [*python_names(), *commands()]
    parts += [(name, keys(found(path))) for name, path in TABLES.items()]
    for line in JSON_COMMANDS:
        owner = " ".join(line.split()[:2] if line.startswith("list") else line.split()[:1])
        parts.append((f"{owner} --json", json_keys(json.loads(run(f"{line} --json")))))
    parts += [
        (f"team {name}", [each.name for each in describe(loaded_params(load_team(name)))])
        for name in builtin_teams()
    ]
    parts += [(folder, shipped_names(folder)) for folder in ("leagues", "robots", "scenarios", "experiments")]
    parts += [
        ("World", filter(is_public, attributes_of_a_world())),
        ("drills", [path.stem for path in shipped_folder("scenarios").glob("drills/*.toml")]),
        ("environments", [name for name in gymnasium.registry if name.startswith("simsoccer/")]),
        ("export --csv", found("recording.export:COLUMNS").split(",")),
        ("matches.csv", found("lab.tournament.table:COLUMNS")),
        ("goals.csv", found("lab.tournament.table:GOAL_COLUMNS")),
        ("causes of goals", found("lab.analysis.causes:CAUSES")),
        ("event kinds", typing.get_args(found("core.game:EventKind"))),
    ]
    whole = {}
    for owner, words in parts:
        whole.setdefault(owner, set()).update(words)
    return {owner: words for owner, words in whole.items() if words}


def promised():
    whole = {}
    for line in PROMISED.read_text().splitlines():
        owner, words = line.split(" | ")
        whole.setdefault(owner, set()).update(words.split())
    return whole


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        now = surface(
            lambda line: subprocess.check_output(
                [sys.executable, "-m", "simsoccer", *line.split()], cwd=folder
            )
        )
    before = promised()
    new = {owner: now[owner] - before.get(owner, set()) for owner in sorted(now)}
    with PROMISED.open("a") as file:
        file.writelines(f"{owner} | {' '.join(sorted(words))}\n" for owner, words in new.items() if words)
