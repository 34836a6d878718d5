"""Teams written to files, and seats for them."""

from textwrap import dedent, indent

from simsoccer.core.league_files import load_league
from simsoccer.core.players import Player
from simsoccer.core.robot_files import load_robot
from simsoccer.onboard.guard import Assignment

LEAGUE, ERS7 = load_league("aibo2006"), load_robot("ers7")
_SOURCE = """\
import os, sys, time
from simsoccer import Agent, Belief, Command, Head, Params, Pose, Walk, param
{top}
class Guest(Agent):
    class Parameters(Params):
        speed: float = param(0.2, unit="m/s", range=(0, 1), doc="How fast it walks.")
        turn: float = param(0.0, unit="rad/s", range=(-1, 1), doc="How fast it turns.")

    def step(self, sensors):
        number = self.setup.number
{step}
        return Command(Walk(self.params.speed, 0.0, self.params.turn))
"""


def write_team(folder, step="", *, top="", name="guest"):
    """A team that runs `step`, and then walks."""
    path = folder / f"{name}.py"
    path.write_text(_SOURCE.format(top=dedent(top), step=indent(dedent(step), " " * 8)), encoding="utf-8")
    return path


def assignments(team, count):
    return [Assignment(Player("home", number), team, ERS7, count, number) for number in range(1, count + 1)]


def write_package(folder, name="club"):
    """A team that is a package, and turns by a count that it keeps in a module of its own."""
    package = folder / name
    (package / "skills").mkdir(parents=True)
    (package / "__init__.py").write_text("from .team import Guest")
    (package / "state.py").write_text("COUNT = [0]")
    (package / "skills/walk.py").write_text(
        "from ..state import COUNT\ndef turn():\n    COUNT[0] += 1\n    return COUNT[0] / 100"
    )
    write_team(
        package, "return Command(Walk(0.2, 0, turn()))", top="from .skills.walk import turn", name="team"
    )
    return package
