"""Things that a robot can do.

A skill is an object that is made once. Its `tick(world, ...)` gives this frame's `Action` and notes why.
"""

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.approach import Dribble, GrabBall, KickBall, KickTowards
from simsoccer.agents.skills.carry import TurnAndShoot
from simsoccer.agents.skills.find_ball import FindBall
from simsoccer.agents.skills.gaze import LookAround
from simsoccer.agents.skills.keeper import Keeper
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.skills.walking import WalkTo
from simsoccer.agents.world.model import World

__all__ = [
    "Action",
    "Dribble",
    "FindBall",
    "GrabBall",
    "Keeper",
    "KickBall",
    "KickTowards",
    "LookAround",
    "Repertoire",
    "TurnAndShoot",
    "WalkTo",
    "World",
]
