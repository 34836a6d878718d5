"""Things that a robot can do.

A skill is an object that is made once. Its `tick(world, ...)` gives this frame's `Action` and notes why.
"""

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.approach import ApproachParams, Dribble, GrabBall, KickBall, KickTowards, LineUp
from simsoccer.agents.skills.carry import CarryParams, TurnAndShoot
from simsoccer.agents.skills.find_ball import FindBall, FindBallParams
from simsoccer.agents.skills.gaze import LookAround, WatchBall, look_at
from simsoccer.agents.skills.keeper import Keeper, KeeperParams
from simsoccer.agents.skills.repertoire import Repertoire
from simsoccer.agents.skills.walking import WalkParams, WalkTo
from simsoccer.agents.world.model import World

__all__ = [
    "STAND_STILL",
    "Action",
    "ApproachParams",
    "CarryParams",
    "Dribble",
    "FindBall",
    "FindBallParams",
    "GrabBall",
    "Keeper",
    "KeeperParams",
    "KickBall",
    "KickTowards",
    "LineUp",
    "LookAround",
    "Repertoire",
    "TurnAndShoot",
    "WalkParams",
    "WalkTo",
    "WatchBall",
    "World",
    "look_at",
]
