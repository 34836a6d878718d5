"""Things that a robot can do.

A skill is an object that is made once. Its `tick(world, ...)` gives this frame's `Action` and notes why.
"""

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.approach import Dribble, GrabBall, KickBall, KickTowards
from simsoccer.agents.skills.attention import Attention
from simsoccer.agents.skills.carry import TurnAndShoot
from simsoccer.agents.skills.find_ball import FindBall
from simsoccer.agents.skills.gaze import LookAround
from simsoccer.agents.skills.interception import DivingKeeper, Intercept
from simsoccer.agents.skills.keeper import Keeper
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.skills.shared_search import SharedSearch
from simsoccer.agents.skills.stepping import StepAndKick, TakePlace
from simsoccer.agents.skills.walking import WalkTo
from simsoccer.agents.world.model import World

__all__ = [
    "Action",
    "Attention",
    "DivingKeeper",
    "Dribble",
    "FindBall",
    "GrabBall",
    "Intercept",
    "Keeper",
    "KickBall",
    "KickTowards",
    "LookAround",
    "Repertoire",
    "SharedSearch",
    "StepAndKick",
    "TakePlace",
    "TurnAndShoot",
    "WalkTo",
    "World",
]
