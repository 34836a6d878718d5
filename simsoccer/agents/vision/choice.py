"""Which kind of vision a team gets in a league."""

from typing import Protocol

from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.errors import InputError
from simsoccer.core.insight import Insight
from simsoccer.core.league import League
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Percepts, Sensors


class Pipeline(Protocol):
    surveyed: bool  # Whether it looked for everything in the last frame, and not only for the ball.

    def perceive(self, sensors: Sensors) -> Percepts:
        """Call it only with an image."""

    def shown_in(self, insight: Insight, percepts: Percepts) -> Insight: ...


def uses_network(league: League, params: VisionParams) -> bool:
    """InputError if the chosen vision cannot see this league."""
    patched, white = league.ball.colour == "black_and_white", "white" in league.goals.colours
    network = params.detector == "network" or (params.detector == "auto" and (patched or white))
    cannot = f"league '{league.name}' cannot be seen by"
    if not network and (patched or white):
        raise InputError(
            f"{cannot} a colour table, as it has no coloured {'ball' if patched else 'goals'}. "
            'Leave out `vision.detector = "colours"`, or use --sensors percepts.'
        )
    if network and not (league.symmetric and league.goals.frame is not None):
        raise InputError(
            f"{cannot} the network, which knows only round posts of one colour and no beacons. "
            + ("Use --sensors percepts." if patched or white else 'Leave out `vision.detector = "network"`.')
        )
    if network and not patched and not params.model:
        raise InputError(
            f"{cannot} the shipped network, which knows no {league.ball.colour} ball. "
            "Name a model that does as `vision.model`, or use --sensors percepts."
        )
    if unused := "table" if network and params.table else "model" if params.model and not network else "":
        raise InputError(
            f"`vision.{unused}` is set, but league '{league.name}' is seen by "
            f"{'a network' if network else 'a colour table'}. Leave it out."
        )
    return network


def open_pipeline(league: League, robot: RobotModel, params: VisionParams) -> Pipeline:
    if uses_network(league, params):
        from simsoccer.agents.vision.modern.pipeline import ModernPipeline

        return ModernPipeline(league, robot, params)
    from simsoccer.agents.vision.pipeline import VisionPipeline

    return VisionPipeline(league, robot, params)
