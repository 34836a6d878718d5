"""An objective that is one of the team's own counts or measures."""

import re
from typing import NamedTuple

from simsoccer.core.errors import InputError, shortened
from simsoccer.core.measurement import LONGEST_NAME, name_from
from simsoccer.match.result import TeamStats

_WRITTEN = re.compile(r"\s*(-?)\s*(count|measure)\s*:(.*)", re.IGNORECASE | re.DOTALL)


class OwnFigure(NamedTuple):
    sign: int  # -1 if less is better
    kind: str  # "count" or "measure"
    name: str

    @property
    def unit(self) -> str:
        """Of a gain."""
        if self.kind == "count":
            return f"{'more' if self.sign > 0 else 'fewer'} {self.name} a game"
        return f"{'higher' if self.sign > 0 else 'lower'} mean {self.name}"

    def names_in(self, stats: TeamStats) -> set[str]:
        return set(stats.counts if self.kind == "count" else stats.measures)

    def score(self, stats: TeamStats) -> float | None:
        """None for a measure that has no value."""
        if self.kind == "count":
            return float(self.sign * stats.counts.get(self.name, 0))
        return self.sign * stats.measures[self.name].mean if self.name in stats.measures else None


def own_figure(objective: str) -> OwnFigure | None:
    """What "count:NAME" or "-measure:NAME" asks for. None for any other objective."""
    if (found := _WRITTEN.fullmatch(objective)) is None:
        return None
    if (name := name_from(found[3])) is None:
        raise InputError(
            f"the objective '{shortened(objective)}' needs a name of 1 to {LONGEST_NAME} characters. "
            'Write it as in "count:pass_tried".'
        )
    return OwnFigure(-1 if found[1] else 1, found[2].casefold(), name)
