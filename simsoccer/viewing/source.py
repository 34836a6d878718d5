"""`Source`: a match that can be watched."""

from typing import Protocol

from simsoccer.core.game import Frame, MatchHeader


class Source(Protocol):
    listening: bool  # Whether frames should hold traces.
    inspected: set[int]  # The robots whose cycles they should hold.

    @property
    def header(self) -> MatchHeader: ...

    @property
    def frame(self) -> Frame:
        """The latest one."""

    @property
    def finished(self) -> bool: ...

    def step(self) -> Frame: ...
