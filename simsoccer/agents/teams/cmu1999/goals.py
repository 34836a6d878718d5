"""Finding a goal by sight alone."""

from simsoccer.agents.world.model import World
from simsoccer.core.senses import Gap


def goal_in_view(world: World, end: int) -> Gap | None:
    """The largest stretch that shows of their goal (+1) or ours (-1)."""
    colour = world.league.goals.colour(end * world.game.end)
    return max(
        (gap for gap in world.percepts.gaps if gap.colour == colour), key=lambda gap: gap.width, default=None
    )
