"""`Clipper`: the observer that cuts a clip of each goal while the match is played."""

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.lab.analysis.analyst import Analyst
from simsoccer.lab.analysis.records import LEAD_IN
from simsoccer.web.clip import make_clip

_LEAD_OUT = 1.5  # s after the goal


class Clipper:
    """It must get each frame after its `analyst`, whose goals and frames it uses."""

    def __init__(self, header: MatchHeader, analyst: Analyst) -> None:
        self._header, self._goals, self._frames = header, analyst.goals, analyst.recent
        self._clips: list[bytes] = []

    def __call__(self, frame: Frame) -> None:
        cut = len(self._clips)
        if cut < len(self._goals) and frame.time >= self._goals[cut].time + _LEAD_OUT:
            self._cut()

    def clips(self) -> tuple[bytes, ...]:
        """One for each goal, once the match is over."""
        while len(self._clips) < len(self._goals):
            self._cut()
        return tuple(self._clips)

    def _cut(self) -> None:
        start = self._goals[len(self._clips)].time - LEAD_IN - self._header.league.tick / 2
        self._clips.append(make_clip(self._header, self._frames.since(start)))
