"""What each of the inspector's panels is given to draw."""

from collections.abc import Sequence
from dataclasses import dataclass

from simsoccer.core.game import AgentCycle, Event, Frame, MatchHeader
from simsoccer.core.insight import Insight
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.render.inspector.readings import History, Key
from simsoccer.viewing.palette import SERIES, Colour

MOST_PLOTS = 4


@dataclass(frozen=True, slots=True)
class Subject:
    """One robot in one frame."""

    header: MatchHeader
    index: int
    frame: Frame
    number: int  # the frame's, in `history`
    history: History
    cycle: AgentCycle | None
    missing: str  # why there may be no cycle
    news: Sequence[Event]
    plotted: dict[Key, Colour]

    @property
    def player(self) -> Player:
        return self.header.players[self.index]

    @property
    def model(self) -> RobotModel:
        return self.header.robot_of(self.player)

    @property
    def insight(self) -> Insight:
        return (self.cycle and self.cycle.command.insight) or Insight()

    def toggle_plot(self, key: Key) -> None:
        """One plot too many pushes the oldest out."""
        plotted = self.plotted
        if plotted.pop(key, None) is None:
            if len(plotted) == MOST_PLOTS:
                del plotted[next(iter(plotted))]
            plotted[key] = next(colour for colour in SERIES if colour not in plotted.values())
