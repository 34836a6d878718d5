"""A robot-soccer simulator and behaviour testbed.

Names load on first use, so that a robot can run its agent without loading the simulator.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from simsoccer.core.version import __version__ as __version__

if TYPE_CHECKING:
    from simsoccer.agents.agent import Agent as Agent
    from simsoccer.agents.agent import AgentSetup as AgentSetup
    from simsoccer.agents.learning.learner import PolicyAgent as PolicyAgent
    from simsoccer.core.command import Belief as Belief
    from simsoccer.core.command import Command as Command
    from simsoccer.core.command import Head as Head
    from simsoccer.core.command import JointTargets as JointTargets
    from simsoccer.core.command import Walk as Walk
    from simsoccer.core.errors import InputError as InputError
    from simsoccer.core.errors import RunError as RunError
    from simsoccer.core.geometry import Pose as Pose
    from simsoccer.core.geometry import Vec2 as Vec2
    from simsoccer.core.params import Params as Params
    from simsoccer.core.params import group as group
    from simsoccer.core.params import param as param
    from simsoccer.core.senses import Sensors as Sensors
    from simsoccer.lab.compare import compare as compare
    from simsoccer.lab.forks.run import fork as fork
    from simsoccer.lab.optimize.run import optimize as optimize
    from simsoccer.lab.play import play as play
    from simsoccer.lab.scenarios import run_scenario as run_scenario
    from simsoccer.lab.tournament.run import tournament as tournament
    from simsoccer.match.match import Match as Match
    from simsoccer.match.result import Result as Result
    from simsoccer.match.seat import CommandSeat as CommandSeat
    from simsoccer.simulation.simulation import Simulation as Simulation
    from simsoccer.tools.bodies.calibration import calibrate as calibrate
    from simsoccer.web.notebook import open_recording as open_recording

_HOMES = {
    "Agent": "agents.agent",
    "AgentSetup": "agents.agent",
    "Belief": "core.command",
    "Command": "core.command",
    "CommandSeat": "match.seat",
    "Head": "core.command",
    "InputError": "core.errors",
    "JointTargets": "core.command",
    "Match": "match.match",
    "Params": "core.params",
    "PolicyAgent": "agents.learning.learner",
    "Pose": "core.geometry",
    "Result": "match.result",
    "RunError": "core.errors",
    "Sensors": "core.senses",
    "Simulation": "simulation.simulation",
    "Vec2": "core.geometry",
    "Walk": "core.command",
    "calibrate": "tools.bodies.calibration",
    "compare": "lab.compare",
    "fork": "lab.forks.run",
    "group": "core.params",
    "open_recording": "web.notebook",
    "optimize": "lab.optimize.run",
    "param": "core.params",
    "play": "lab.play",
    "run_scenario": "lab.scenarios",
    "tournament": "lab.tournament.run",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'simsoccer' has no attribute {name!r}")
    return getattr(import_module(f"simsoccer.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
